# Reference points, status and catch options. Every default here is ours: a
# stock's own come from its benchmark.

variable "advice" {
  type        = bool
  default     = true
  description = "Give reference points and catch options. They need cw.dat, and are left out without it."
}

variable "stock_recruit" {
  type        = string
  default     = null
  description = "beverton_holt or ricker, for F_MSY from that curve. The default is the proxy F40%, with mean recruitment."
}

variable "b_lim" {
  type        = number
  default     = null
  description = "The SSB in t below which the forecast counts its risk. The default is the lowest estimated."
}

variable "catches" {
  type        = list(number)
  default     = []
  description = "Further catches in t for the table of options."
}

locals {
  advice = var.advice && contains(column(input.data, "quantity"), "catch_weight") ? ["stock"] : []
}

stage "stock_recruit" "curve" {
  for_each = var.stock_recruit == null ? [] : local.advice

  years           = stage.fit.years
  lag             = local.fit.first_age
  form            = var.stock_recruit
  errors          = "lognormal"
  bias_correction = true
}

stage "age_per_recruit" "reference" {
  for_each = local.advice

  model         = stage.fit.model
  stock_recruit = var.stock_recruit == null ? null : stage.curve[each.key].model
}

stage "status" "status" {
  for_each = local.advice

  years        = stage.fit.years
  points       = stage.reference[each.key].points
  exact_points = true # ours: per-recruit points have no distribution
}

stage "age_forecast" "options" {
  for_each = local.advice

  model    = stage.fit.model
  limit    = var.b_lim == null ? min(column(stage.fit.years, "biomass")...) : var.b_lim
  target_f = { f_msy = cell(stage.reference[each.key].points, "f_msy") }
  target_catch = merge(
    { last_catch = cell(stage.fit.years, "catch", { year = local.fit.last_catch_year }) },
    { for c in var.catches : "${c} t" => c },
  )
}
