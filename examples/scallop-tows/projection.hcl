# Four years of projections (section B9, appendix B10). The areas are the three
# fitted units, and the plans are ours, so that they suit any last year.

variable "sams_runs" {
  type        = number
  default     = 1000
  description = "Simulated futures for each plan."
}

variable "start_from_survey" {
  type        = bool
  default     = true
  description = "Start each area from the last survey's sizes, as section B9 does, and not from the fitted sizes."
}

locals {
  sams_last_year = var.last_year + 4

  # Section B9 starts from each area's surveyed sizes, scaled to its fitted biomass. Ours: that summer's
  # stock stands for January's, and an area whose last survey was dropped starts from its fitted sizes.
  sams_sizes    = { for unit, survey in stage.dredge : unit => where(survey.sizes, { year = var.last_year }) }
  sams_surveyed = { for unit, sizes in local.sams_sizes : unit => var.start_from_survey && length(sizes) > 0 }
  sams_fitted   = { for unit, fit in stage.fit : unit => row(fit.years, { year = var.last_year }) }

  sams_plans = {
    # Each unit keeps its F of the last year.
    status_quo = [for unit, fit in stage.fit : { area = unit, rule = "f", value = cell(fit.years, "f", { year = var.last_year }) }]

    # The fleet shares F_MSY over the open areas, with Georges Bank's closures kept or lifted.
    closures_kept = [
      { area = "MA", rule = "open" },
      { area = "GB-open", rule = "open" },
      { area = "GB-closed", rule = "closed" },
      { rule = "open_f", value = output.f_msy },
    ]
    all_open = [
      { area = "MA", rule = "open" },
      { area = "GB-open", rule = "open" },
      { area = "GB-closed", rule = "open" },
      { rule = "open_f", value = output.f_msy },
    ]
  }
}

stage "sams" "projection" {
  for_each = ["status_quo", "closures_kept", "all_open"]
  figures  = each.key == "status_quo" # the comparison draws every plan

  first_year = var.last_year + 1
  last_year  = local.sams_last_year
  draws      = var.sams_runs
  plan       = local.sams_plans[each.key]
  max_f      = max(3, [for rule in local.sams_plans.status_quo : rule.value]...) # fitted F passes 3 in the 1990s
  areas = [
    for name, unit in local.units :
    { area = name, region = unit.region, biology = name, area_nm2 = sum(column(where(local.strata, { unit = name }), "area_nm2")) }
  ]

  dynamic "biology" {
    for_each = local.units
    labels   = [biology.key]
    content {
      fit               = stage.fit[biology.key].biology
      start             = local.sams_surveyed[biology.key] ? local.sams_sizes[biology.key] : null
      start_biomass     = local.sams_surveyed[biology.key] ? local.sams_fitted[biology.key].biomass : null
      start_cv          = local.sams_fitted[biology.key].biomass_se / local.sams_fitted[biology.key].biomass
      separation_sd     = 12 # weeks: M is as uncertain as in the reference points (section B9)
      cull_size         = module.advice.cull_size
      discard_mortality = module.advice.discard_mortality
    }
  }

  # Ours: appendix B10 gives the start a standard error of 15,000 t in 2013. We keep that CV.
  start_biomass_se = 15000 / 132561 * output.biomass

  # Ours: the fitted recruits stand in for the survey's. The first year has none of its own.
  recruitment {
    history = between(rename(stage.whole.units, { unit = "area" }), "year", local.first_year + 1, null)
  }

  fleet {
    alpha = 43183 # NEFSC (2007), appendix B11, table 2
  }
  effort_follows = "catch_rate"

  f_msy = output.f_msy
  threshold "total" {
    biomass = output.b_msy / 2 # section B8
    f       = output.f_msy
  }
}

stage "plan_comparison" "plans" {
  plans = { for name, projection in stage.projection : name => projection.summary }
}

locals {
  sams_landings = row(stage.projection["status_quo"].percentiles, { scope = "total", quantity = "landings", year = local.sams_last_year })
}

output "projected_landings" {
  value       = local.sams_landings.mean
  low         = local.sams_landings.p05
  high        = local.sams_landings.p95
  unit        = "t"
  description = "Mean landings in the last projected year at the last fitted F, with the middle 90% of the runs"
}
