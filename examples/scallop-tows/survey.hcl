# The three surveys, as numbers in the stock (section B5).

locals {
  unit_strata = { for unit in keys(local.units) : unit => [for s in column(where(local.strata, { unit = unit }), "stratum") : tostring(s)] }
  rock_chains = {
    "rock chains, in the files" = { factor = 1, strata = ["6490o", "6500o", "6510o", "6520o", "6520c", "6651c", "6661c", "6710c"] }
    "rock chains"               = { factor = 1.31, strata = ["6740c"] }
  }
}

stage "survey" "dredge" {
  for_each = local.units

  tows     = between(local.tows, "year", local.first_year, var.last_year)
  strata   = local.strata
  within   = { unit = each.key }
  bins     = { edges = range(30, 185, 5) }
  min_size = 40 # the lined dredge holds all from this height
  weight   = local.weights[each.key]

  tow_area          = 8 / 6076 # an 8 ft dredge, towed for 1 nm
  efficiency        = { sand = 0.41, mixed = 0.34, gravel = 0.27 }
  outside_allowance = { MA = 0.10, GB = 0.04 }[each.value.region]

  # Section B5 multiplies the catches on hard ground before 2004 by 1.31, for the rock chains
  # used since. The files already hold that factor, but for stratum 6740c: one scallop
  # counts 1.3 times as much there as elsewhere. So the others take only its error.
  dynamic "adjustment" {
    for_each = { for name, chains in local.rock_chains : name => chains if length(setintersection(chains.strata, local.unit_strata[each.key])) > 0 }
    labels   = [adjustment.key]
    content {
      factor    = adjustment.value.factor
      cv        = 0.2
      strata    = sort(setintersection(adjustment.value.strata, local.unit_strata[each.key]))
      last_year = 2003
    }
  }

  unsampled    = "impute" # as the report does, though it uses GAMs
  min_coverage = 0.8      # ours; it drops the survey of 1989 on Georges Bank, which section B5 calls incomplete
  single_tow   = "borrow" # ours: a stratum with one tow takes the CV of the others

  outside_warning = 1 # such tows belong to no unit, so the check below warns once for all
}

locals {
  # Each unit's coverage has the same shares, which are of the whole survey's catch.
  years_outside = [for y in rows(stage.dredge["MA"].coverage) : y.year if y.outside_share > 0.25]
}

check "strata_cover_the_catch" {
  condition = length(local.years_outside) == 0
  severity  = "warning"
  message   = "Tows outside the strata, which are left out, have over 25% of the survey's catch in ${join(", ", local.years_outside)}."
}

locals {
  # The middle day of each survey (appendix B5, table 2).
  survey_days = {
    MA = { dredge = 173, video = 162, habcam = 177 }
    GB = { dredge = 197, video = 199, habcam = 184 }
  }

  # The cameras' tables are already expanded. The video survey misses small scallops, by a curve that
  # the report does not print. Ours: they weigh little, so we fit its biomass, with its density's CV.
  video  = mutate(rename(input.video, { abundance_millions = "abundance", biomass_mt = "biomass" }), { abundance_cv = cv, biomass_cv = cv })
  habcam = rename(input.habcam, { krig_millions = "abundance", krig_n_cv = "abundance_cv" })
}
