# Male golden king crab in the eastern Aleutians. "Control" is the control file of
# GMACS's model 23.1c, of which only assumptions are taken. A year starts on July 1.

locals {
  first_year = 1960
  last_year  = 2023
  bins       = { edges = range(100.5, 181, 5) } # mm of carapace length

  handling_mortality = 0.2   # the data file
  mature_size        = 115.5 # control
}

stage "growth" "moult" {
  bins   = local.bins
  matrix = input.matrix
}

stage "casa" "fit" {
  first_year = local.first_year
  last_year  = local.last_year
  bins       = local.bins
  start      = "unfished" # control

  # Ours: the curve through the control's weights, and the length that has its plus group's.
  weight            = { intercept = ln(1.445e-4), slope = 3.28113 }
  plus_group_height = 185.3

  natural_mortality = 0.22 # control
  min_size          = 100.5
  biomass_timing    = 0

  growth {
    from  = local.first_year
    model = stage.moult.model
  }

  # At the year's end (the data file). The matrix already holds those that skip it.
  moult { timing = 1 }

  # Mature biomass is counted on February 15 (the data file), with a knife edge.
  spawning {
    timing = 229 / 365
    l50    = local.mature_size
    slope  = 10
  }

  recruitment {
    bins     = 5                       # control
    estimate = { alpha = 2, beta = 2 } # ours: GMACS has a gamma distribution
    penalty "independent" { sd = 0.5 } # control
  }

  # The directed pot fishery. The weights on its catches are the control's, and every start is ours.
  fishery {
    pulse             = true
    timings           = local.timings
    discard_mortality = local.handling_mortality
    assume_zero       = { catch = range(local.first_year, 1981) } # it began in 1981

    dynamic "selectivity" {
      for_each = [local.first_year, 2005] # control: the fishery was rationalised in 2005
      content {
        from     = selectivity.value
        l50      = 130
        slope    = 0.1
        estimate = { l50 = 2, slope = 2 }
      }
    }
    retention {
      from     = local.first_year
      l50      = 135
      slope    = 0.3
      estimate = { l50 = 2, slope = 2 }
    }

    # The samples give each year's weight within its series. Francis's method sets their level afresh.
    catch "retained" {
      amounts           = local.retained
      likelihood_weight = 4
      sizes             = input.retained_sizes
      samples           = input.retained_samples
      reweight          = "francis"
    }
    catch "total" {
      amounts           = local.total
      likelihood_weight = 2
      sizes             = input.total_sizes
      samples           = input.total_samples
      reweight          = "francis"
    }
  }

  fleet "groundfish" {
    bycatch           = true
    pulse             = true
    timings           = local.timings
    discard_mortality = 1                                         # the amounts are of dead crabs
    assume_zero       = { catch = range(local.first_year, 1991) } # as in GMACS: there are no records

    selectivity {
      from = local.first_year
      form = "flat" # control
    }
    retention {
      from = local.first_year
      form = "none"
    }
    catch "discarded" { amounts = local.groundfish }
  }

  # Legal crabs per pot, each series with its own catchability and added CV (control).
  dynamic "survey" {
    for_each = local.catch_rates
    labels   = [survey.key]
    content {
      fleet    = "fishery"
      index    = select(where(input.cpue, { series = survey.value }), ["year", "abundance", "abundance_cv"])
      extra_cv = 0.2
      estimate = { extra_cv = 2 }
    }
  }
}

# Maturity, the dates, retention and the groundfish bycatch all come with the biology.
stage "per_recruit" "spr" {
  biology = stage.fit.biology
  spr     = [35]
  max_f   = 10
  f_step  = 0.05
}

output "mature_biomass" {
  value       = cell(stage.fit.years, "spawning_biomass", { year = local.last_year })
  se          = cell(stage.fit.years, "spawning_biomass_se", { year = local.last_year })
  unit        = "t"
  description = "Mature male biomass on February 15 of the 2023 season"
  headline    = 1
}

output "f_35" {
  value       = cell(stage.spr.points, "f", { point = "f_35%" })
  unit        = "1/yr"
  description = "Directed F that leaves 35% of the unfished mature biomass per recruit"
  headline    = 2
}

output "f" {
  value       = cell(stage.fit.years, "f", { year = local.last_year })
  se          = cell(stage.fit.years, "f_se", { year = local.last_year })
  unit        = "1/yr"
  description = "Directed F in the 2023 season"
}
