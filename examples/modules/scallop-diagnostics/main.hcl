# What a review panel asks of the fits. Section B6 ran the peels, profiles and
# sensitivity runs; the other checks are ours.

variable "fits" {
  description = "The casa stage of each unit."
}

variable "whole" {
  description = "The combine stage of the whole stock."
}

variable "units" {
  description = "For each unit its incidental mortality, and its region if that is not its name."
}

variable "m_values" {
  type        = list(number)
  description = "The natural mortalities to profile over."
}

variable "slow" {
  type        = bool
  description = "Also run the bootstrap, the self-test and MCMC, and 100 jitters."
}

variable "mcmc" {
  type        = object({ target_accept = optional(number), draws = optional(number) })
  default     = {}
  description = "Settings of the sampler, where its defaults do not serve."
}

locals {
  peels = 7 # section B6
}

# Are the estimates revised in one direction as years are added?

stage "retrospective" "retro" {
  for_each = var.units

  model      = var.fits[each.key].model
  peels      = local.peels
  quantities = ["biomass", "f", "recruits"]
}

stage "retrospective" "retro_whole" {
  model      = var.whole.model
  peels      = local.peels
  quantities = ["biomass", "f", "recruits"]
}

output "mohn_rho" {
  value       = cell(stage.retro_whole.rho, "rho", { quantity = "biomass" })
  description = "Mohn's rho for whole-stock biomass, over seven peels"
}

# Which natural mortality, and which catchability, do the data favour?

stage "profile" "m_profile" {
  for_each = var.units

  model      = var.fits[each.key].model
  over       = "natural_mortality"
  values     = var.m_values
  quantities = ["biomass", "f"]
}

# Tables B6.2-B6.4 run from 0.4 to 1.2 on a scale where 0.5 is expected. Here 1 is expected.
stage "profile" "q_profile" {
  for_each = var.units

  model      = var.fits[each.key].model
  over       = "q[dredge]"
  values     = [0.8, 1.2, 1.6, 2, 2.4]
  priors     = false
  quantities = ["biomass", "f"]
}

# Is each fit the best one, are its residuals random, and can it predict?

stage "jitter" "jitter" {
  for_each = var.units

  model = var.fits[each.key].model
  draws = var.slow ? 100 : 10
}

stage "residuals" "residuals" {
  for_each = var.units

  model = var.fits[each.key].model
}

stage "hindcast" "hindcast" {
  for_each = var.units

  model = var.fits[each.key].model
  peels = local.peels
}

# Which single observations does the last year depend on?

stage "influence" "influence" {
  for_each = var.units

  model = var.fits[each.key].model
}

# The sensitivity runs of section B6.

locals {
  other_m = { MA = { low = 0.15, high = 0.25 }, GB = { low = 0.12, high = 0.2 } }

  # The CV of the prior on each survey that a unit has by the last year.
  prior_cvs = { for unit, fit in var.fits : unit => {
    for survey in column(fit.catchability, "survey") : "q_prior_cv[${survey}]" => { dredge = 0.15, video = 0.15, habcam = 0.1 }[survey]
  } }

  sensitivity_runs = ["low M", "high M", "loose priors", "tight priors", "no priors", "no incidental", "double incidental"]

  sensitivity_settings = { for name, unit in var.units : name => {
    "low M"             = { natural_mortality = local.other_m[lookup(unit, "region", name)].low }
    "high M"            = { natural_mortality = local.other_m[lookup(unit, "region", name)].high }
    "loose priors"      = { for prior, cv in local.prior_cvs[name] : prior => cv * 2 }
    "tight priors"      = { for prior, cv in local.prior_cvs[name] : prior => cv / 2 }
    "no priors"         = {}
    "no incidental"     = { incidental = 0 }
    "double incidental" = { incidental = unit.incidental * 2 }
  } }
}

stage "variant" "variant" {
  for_each = merge([for unit in keys(var.units) : {
    for run in local.sensitivity_runs : "${unit}: ${run}" => { unit = unit, run = run }
  }]...)

  model  = var.fits[each.value.unit].model
  set    = local.sensitivity_settings[each.value.unit][each.value.run]
  priors = each.value.run != "no priors"
}

stage "compare" "sensitivity" {
  for_each = var.units

  runs = merge(
    { base = var.fits[each.key].years },
    { for run in local.sensitivity_runs : run => stage.variant["${each.key}: ${run}"].years },
  )
}

# Uncertainty beyond the standard errors.

locals {
  slow_units = var.slow ? keys(var.units) : []
}

stage "bootstrap" "bootstrap" {
  for_each = local.slow_units

  model = var.fits[each.key].model
}

stage "self_test" "self_test" {
  for_each = local.slow_units

  model = var.fits[each.key].model
}

stage "mcmc" "posterior" {
  for_each = local.slow_units

  model         = var.fits[each.key].model
  target_accept = var.mcmc.target_accept
  draws         = var.mcmc.draws
}
