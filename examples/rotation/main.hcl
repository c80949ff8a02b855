# The twelve area-management plans of Framework 18, projected from 2004 through
# 2019 with the parameters of Hart (2005). plans.hcl holds the plans, and
# start.hcl what stands in for the 2004 survey.

variable "data" {
  type        = string
  default     = "data"
  description = "Folder that holds the tables."
}

variable "sams_runs" {
  type        = number
  default     = 400 # as in Hart (2005)
  description = "Simulated futures for each plan."
}

input "areas" {
  path   = "${var.data}/areas.csv"
  source = "Areas of Hart (2005). Their sizes are not published: ours are round guesses that add up to the surveyed regions."
}

input "recruitment" {
  path   = "${var.data}/recruitment_2005.csv"
  source = "Hart (2005), table 1a"
}

locals {
  # Hart (2005), table 1b, and its text for incidental mortality.
  regions = {
    GB = { linf = 152.46, k = 0.3374, weight = { intercept = -11.6038, slope = 3.1221 }, efficiency = 0.4, incidental = 0.225 }
    MA = { linf = 151.84, k = 0.2997, weight = { intercept = -12.2484, slope = 3.2641 }, efficiency = 0.6, incidental = 0.03 }
  }
  natural_mortality = 0.1
  selectivity       = { alpha = 9.692, beta = 0.1016 }
  cull_size         = 90
  discard_mortality = 0.2

  # Ours: the report gives no unit for recruitment. Its stock is in scallops per
  # survey tow, so we expand recruits as its landings equation expands the catch.
  tow_area = 8 / 6076
  areas = with_column(input.areas, "recruit_scale", [
    for a in rows(input.areas) : a.area_nm2 / (local.tow_area * local.regions[a.region].efficiency) / 1e6
  ])
}

stage "growth" "growth" {
  for_each = local.regions
  figures  = false

  bins  = { edges = range(40, 155, 5) }
  curve = { linf = each.value.linf, k = each.value.k, linf_sd = 0, k_sd = 0 }
}

stage "sams" "projection" {
  for_each = local.plans
  figures  = each.key == "Delmarva3" # the comparison draws every plan

  first_year = 2004
  last_year  = 2019
  draws      = var.sams_runs
  areas      = local.areas
  plan       = each.value

  dynamic "biology" {
    for_each = local.regions
    labels   = [biology.key]
    content {
      growth             = stage.growth[biology.key].model
      weight             = biology.value.weight
      natural_mortality  = local.natural_mortality
      selectivity        = local.selectivity
      cull_size          = local.cull_size
      discard_mortality  = local.discard_mortality
      incidental         = biology.value.incidental
      incidental_by_size = false
      dredge_efficiency  = biology.value.efficiency

      start         = where(stage.history.final_sizes, { biology = biology.key })
      start_biomass = cell(stage.survey[biology.key].index, "biomass")
      start_cv      = cell(stage.survey[biology.key].index, "biomass_cv")
    }
  }

  recruitment {
    covariance = input.recruitment
  }

  # Table 1b's beta has no unit, so it is derived from the ground swept in a day.
  fleet {
    alpha = 43183
  }
  effort_follows = "biomass"
}

stage "plan_comparison" "plans" {
  plans = { for name, projection in stage.projection : name => projection.summary }

  # The periods of tables 3a and 3b.
  period "short" {
    first_year = 2006
    last_year  = 2007
  }
  period "long" {
    first_year = 2006
    last_year  = 2019
  }
}

locals {
  long_term = { for p in rows(where(stage.plans.periods, { period = "long" })) : p.plan => p.landings }
}

output "best_plan" {
  value       = [for plan, landings in local.long_term : plan if landings == max(values(local.long_term)...)][0]
  description = "The plan with the highest mean landings over 2006-2019"
  headline    = 1
}

output "gain_over_no_action" {
  value       = local.long_term[output.best_plan] / local.long_term.NoAction - 1
  description = "The fraction by which those landings exceed No Action's"
  headline    = 2
}

text "stand_in" {
  title = "How to read this"
  body  = "The 2004 survey's sizes and the areas' extents are not public, so stand-ins take their place. Compare the order of the plans, not the level of their results."
}
