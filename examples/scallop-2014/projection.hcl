# Four years of projections by area, under three plans (section B9, appendix B10).
#
#   rotation     the report's example: 31 open-area days for each of 350 vessels
#                in 2014, then an open-area F of 0.48
#   fixed_days   ours: the same rotation, with 2014's days in every year
#   no_rotation  ours: all but the habitat closures are open, at the whole stock's F of 2013
#
# The report gives no F for an access area. Ours is 0.4, the middle of the ramp in Hart (2005).

variable "sams_runs" {
  type        = number
  default     = 1000
  description = "Simulated futures for each plan."
}

input "plans" {
  path   = "${var.data}/plans.csv"
  source = "The rotation is that of NEFSC (2014), section B9; the other plans are ours"
}

input "areas" {
  path   = "${var.data}/areas.csv"
  source = "Areas of NEFSC (2007), appendix B11. Their sizes are not published: ours are assumed, and divide the HabCam subregions that two areas share."
}

input "habcam_subregions" {
  path   = "${var.data}/habcam_subregions.csv"
  source = "NEFSC (2014), appendix B6"
}

input "recruitment" {
  path   = "${var.data}/recruitment_2007.csv"
  source = "NEFSC (2007), appendix B11, table 1"
}

locals {
  sams_last_year = var.last_year + 4

  # The plans' days are the limited-access fleet's. General-category vessels land another 6-7% of the
  # total (section B4). Ours: they add that share to the days. A rule set by F already holds all fleets.
  general_category = 0.065
  sams_plans       = mutate(input.plans, { value = rule == "days" ? value / (1 - local.general_category) : value })

  # Section B9 starts from the survey's sizes, which the report does not print; scallop-tows takes them from
  # the tows. Ours: each area starts with its region's fitted sizes, in proportion to its HabCam biomass of 2013.
  sams_habcam = where(input.habcam_subregions, { year = 2013 })
  sams_parts  = { for a in rows(input.areas) : a.area => where(local.sams_habcam, { subregion = split(" ", a.subregions) }) }
  sams_areas = [
    for a in rows(input.areas) : {
      area          = a.area
      region        = a.region
      area_nm2      = a.area_nm2
      share         = a.fraction * sum(column(local.sams_parts[a.area], "sm_mt")) / sum(column(where(local.sams_habcam, { region = a.region }), "sm_mt"))
      start_cv      = sqrt(sum([for p in rows(local.sams_parts[a.area]) : pow(p.sm_mt * p.sm_mt_cv, 2)])) / sum(column(local.sams_parts[a.area], "sm_mt"))
      recruit_scale = a.area_nm2 # ours: the published recruitments are read as densities
    }
  ]
}

stage "sams" "projection" {
  for_each = setsubtract(column(input.plans, "plan"), ["all"])
  figures  = each.key == "rotation" # the comparison draws every plan

  first_year = var.last_year + 1
  last_year  = local.sams_last_year
  draws      = var.sams_runs
  areas      = local.sams_areas
  plan       = where(local.sams_plans, { plan = ["all", each.key] })

  dynamic "biology" {
    for_each = local.units
    labels   = [biology.key]
    content {
      fit               = stage.fit[biology.key].biology
      separation_sd     = 12 # weeks: M is as uncertain as in the reference points (section B9)
      cull_size         = module.advice.cull_size
      discard_mortality = module.advice.discard_mortality

      # Ours: the published recruitment has no unit, so its mean is scaled to the fit's.
      mean_recruits = mean(column(between(stage.fit[biology.key].years, "year", local.first_year + 1, null), "recruits"))
    }
  }
  start_biomass_se = 15000 # appendix B10

  recruitment {
    covariance = input.recruitment
  }

  fleet {
    alpha = 43183 # NEFSC (2007), appendix B11, table 2; the 2014 refit is not printed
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

  period "short" {
    first_year = var.last_year + 1
    last_year  = var.last_year + 2
  }
  period "long" {
    first_year = var.last_year + 1
    last_year  = local.sams_last_year
  }
}

locals {
  sams_landings = row(stage.projection["rotation"].percentiles, { scope = "total", quantity = "landings", year = local.sams_last_year })
}

output "projected_landings" {
  value       = local.sams_landings.mean
  low         = local.sams_landings.p05
  high        = local.sams_landings.p95
  unit        = "t"
  description = "Mean landings in the last projected year under the rotation, with the middle 90% of the runs"
}
