# Reference points and stock status (sections B7 and B8).

variable "regions" {
  description = "For each region the biology of a fit, and its years of biomass and recruits."
}

variable "whole" {
  description = "The combine stage of the whole stock."
}

variable "last_year" {
  type        = number
  description = "Last year of data."
}

variable "draws" {
  type        = number
  description = "Draws of the stochastic yield model."
}

locals {
  cull_size         = 90  # mm (section B7)
  discard_mortality = 0.2 # section B7

  discard_mortality_sd = 0.15
  incidental_cv        = 0.75
  separation_sd        = 12 # weeks that a clapper lasts, which sets the spread of M
}

stage "per_recruit" "per_recruit" {
  for_each = var.regions

  biology           = each.value.biology
  cull_size         = local.cull_size
  discard_mortality = local.discard_mortality
}

stage "stock_recruit" "recruitment" {
  for_each = var.regions

  years     = each.value.years
  form      = "beverton_holt"   # section B7
  errors    = "square_root"     # section B7
  lag       = 2                 # ours: recruits of 20 to 70 mm are about two years old (section B3)
  last_year = var.last_year - 1 # ours: the last year's recruits have barely been surveyed

  # Ours: with an early last_year the recruits may never level off. The curve
  # must then reach half its height within the biomass seen, and is flagged.
  gamma_limit = 1
}

# The uncertainties are section B7's. Weights and selectivity vary only where
# the fit has standard errors for them: it fixes selectivity, and the report
# prints no covariance for its weight relations.
stage "sym" "sym" {
  draws = var.draws

  dynamic "region" {
    for_each = var.regions
    labels   = [region.key]
    content {
      biology              = region.value.biology
      stock_recruit        = stage.recruitment[region.key].model
      cull_size            = local.cull_size
      discard_mortality    = local.discard_mortality
      discard_mortality_sd = local.discard_mortality_sd
      incidental_cv        = local.incidental_cv
      separation_sd        = local.separation_sd
    }
  }
}

stage "status" "status" {
  years        = var.whole.years
  region       = "total"
  points       = stage.sym.points
  distribution = stage.sym.quantiles
  threshold    = 0.5 # of B_MSY (section B8)
}

locals {
  reference = row(stage.sym.points, { region = "total" })
  status    = row(stage.status.current, { year = var.last_year })
}

output "p_overfished" {
  value       = local.status.p_overfished
  description = "Probability that the last year's biomass was below half of B_MSY"
  headline    = 3
}

output "p_overfishing" {
  value       = local.status.p_overfishing
  description = "Probability that the last year's fishing mortality was above F_MSY"
  headline    = 4
}

output "b_msy" {
  value       = local.reference.b_msy
  low         = local.reference.b_msy_low
  high        = local.reference.b_msy_high
  unit        = "t"
  description = "B_MSY, the biomass at MSY, with the middle 95% of the draws"
  headline    = 5
}

output "f_msy" {
  value       = local.reference.f_msy
  low         = local.reference.f_msy_low
  high        = local.reference.f_msy_high
  unit        = "1/yr"
  description = "F_MSY, the fishing mortality at MSY, with the middle 95% of the draws"
  headline    = 6
}

output "msy" {
  value       = local.reference.msy
  low         = local.reference.msy_low
  high        = local.reference.msy_high
  unit        = "t"
  description = "Maximum sustainable yield of meats, with the middle 95% of the draws"
  headline    = 7
}

# Projections share these.
output "cull_size" {
  value = local.cull_size
}

output "discard_mortality" {
  value = local.discard_mortality
}

text "status" {
  section = "Stock status"
  rank    = 10
  body    = <<-TEXT
    In ${var.last_year} the stock ${local.status.overfished ? "was" : "was not"} overfished, and overfishing
    ${local.status.overfishing ? "was" : "was not"} occurring. Biomass was ${round(100 * local.status.b_ratio)}% of B_MSY
    (${output.b_msy} t), and fishing mortality was ${round(100 * local.status.f_ratio)}% of F_MSY (${output.f_msy} per year).
    The probability of being overfished was ${output.p_overfished}, and of overfishing ${output.p_overfishing}.

    Any F from ${round(local.reference.f_near_low, 2)} to ${round(local.reference.f_near_high, 2)} gives a yield within 2% of
    MSY (${output.msy} t).
  TEXT
}
