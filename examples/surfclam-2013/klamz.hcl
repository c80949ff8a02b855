# KLAMZ for the south and for Georges Bank, as far as the published tables allow.
# Appendix A5 fits 1981-2011, with surveys of new and old recruits that it shows
# only in figures. Here are six surveys, and landings for those six years, so
# this shows the method and does not repeat that fit.

locals {
  surveys = distinct(column(input.survey, "year"))
  areas = {
    south = { region = "south", years = local.surveys, seed = 1 }
    # Georges Bank was not sampled in 2005; its value in table 1 is borrowed.
    north = { region = "GBK", years = setsubtract(local.surveys, [2005]), seed = 2 }
  }

  # Landings with incidental deaths. Ours: a straight line between survey years.
  known_catch = { for name, area in local.areas : name => {
    for year in local.surveys : year => cell(stage.swept.regions, "catch", { region = area.region, year = year })
  } }
  gaps = [for i in range(1, length(local.surveys)) : { from = local.surveys[i - 1], to = local.surveys[i] }]
  catch = { for name, known in local.known_catch : name => concat(
    flatten([for gap in local.gaps : [for year in range(gap.from, gap.to) : {
      year     = year
      landings = known[gap.from] + (known[gap.to] - known[gap.from]) * (year - gap.from) / (gap.to - gap.from)
    }]]),
    [{ year = local.last_year, landings = known[local.last_year] }],
  ) }

  # The dredge's efficiency sets the scale. It is left to its prior, or held at
  # each of appendix A9's states of nature.
  states = { low_q = 0.11, base_q = 0.33, high_q = 0.39 }
  runs = { for run in setproduct(keys(local.areas), concat(["prior"], keys(local.states))) :
    "${run[0]} ${run[1]}" => { area = run[0], q = run[1] == "prior" ? null : local.states[run[1]] }
  }
}

stage "klamz" "fit" {
  for_each          = local.runs
  figures           = each.value.q == null # the states of nature only rescale these
  catch             = local.catch[each.value.area]
  natural_mortality = 0.15 # appendix A5
  reference_year    = 1999 # appendix A9
  recent_years      = 1

  accept = each.value.area == "north" ? { "review.highest-f" = "Georges Bank was hardly fished: appendix A8 has no landings there in the survey years 1997 to 2008." } : {}

  # Ours: the appendices print no growth parameters. These stand for a clam with
  # K = 0.2 a year whose weight rises by a quarter in the year before it recruits.
  growth {
    rho = exp(-0.2)
    j   = 0.8
  }

  # Appendix A5 gives this variance for Georges Bank. Using it for the south is ours.
  recruitment {
    model = "random_walk"
    sd    = sqrt(exp(-4.65))
  }

  # Ours: one index cannot tell new recruits from old, so the first two years'
  # growth, and with it their age structure, is held near the third's.
  initial {
    growth_years = 2
    growth_sd    = 0.1
  }

  # Swept-area biomass before any correction for efficiency, which is then its Q.
  # In appendix A5 it gives only the scale; here it must give the trend too.
  survey "dredge" {
    index = rename(
      where(stage.swept.regions, { region = local.areas[each.value.area].region, year = local.areas[each.value.area].years }),
      { raw_biomass = "value", raw_biomass_cv = "cv" },
    )
    timing  = 0.5
    q       = each.value.q
    q_prior = each.value.q == null ? { mean = 0.234, cv = 1.32 } : null
  }
}

stage "retrospective" "retro" {
  model = stage.fit["south prior"].model
  peels = 6
}

stage "profile" "scale" {
  model  = stage.fit["south prior"].model
  over   = "q[dredge]"
  values = [0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 1]
}

stage "jitter" "starts" {
  model = stage.fit["south prior"].model
}

# Ours: the default method. The appendix resamples residuals, which gives intervals that are too narrow.
stage "bootstrap" "intervals" {
  model = stage.fit["south prior"].model
}

output "klamz_depletion" {
  value       = cell(stage.fit["south prior"].estimates, "value", { name = "recent_over_reference" })
  se          = cell(stage.fit["south prior"].estimates, "se", { name = "recent_over_reference" })
  description = "Southern biomass in the last year over that of 1999, by KLAMZ with our assumptions; overfished is below 0.25"
}
