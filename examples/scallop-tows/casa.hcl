# The population model: a size-structured fit to each unit, and their sum (section B6).

locals {
  bins = { for name, unit in local.units : name => { edges = range(20, unit.plus_group + 5, 5) } }

  # Ours: a survey's design CV leaves out changes in its efficiency from year to year.
  extra_cv = 0.1

  # A finding of the review is accepted only where the report finds the same in its own fit.
  accepted = {
    MA = {
      "review.q-prior[dredge]" = "NEFSC (2014, section B6) finds the same: over 1.6, with the model under the survey where year classes are strong."
      "review.q-prior[habcam]" = "NEFSC (2014, section B6) finds the same: over 1.2."
    }
    GB-open   = {}
    GB-closed = { "review.q-prior[dredge]" = "NEFSC (2014, section B6) finds 1.36, with the model under the survey in 1998-2010." }
  }
}

stage "growth" "growth" {
  for_each = merge([for name, unit in local.units : {
    for shells in distinct(values(unit.growth)) : "${name}: ${shells}" => { unit = name, shells = shells }
  }]...)

  bins  = local.bins[each.value.unit]
  curve = local.growth[each.value.shells]
}

stage "casa" "fit" {
  for_each = local.units

  first_year           = local.first_year
  last_year            = var.last_year
  bins                 = local.bins[each.key]
  weight               = local.weights[each.key]
  natural_mortality    = each.value.m
  plus_group_mortality = 1.5                       # section B3
  plus_group_height    = each.value.plus_group + 6 # ours: the report only draws the plus group's weights

  accept = { for subject, reason in local.accepted[each.key] : subject => reason if subject != "review.q-prior[habcam]" || var.last_year >= 2012 } # its first year in both regions

  # Appendix B9 takes the first year's sizes from the survey. Too little of Georges
  # Bank was sampled in 1979, so there the stock starts in equilibrium, which is ours.
  initial_sizes = each.key == "MA" ? where(stage.dredge[each.key].sizes, { year = local.first_year }) : null

  dynamic "growth" {
    for_each = each.value.growth
    content {
      from  = tonumber(growth.key)
      model = stage.growth["${each.key}: ${growth.value}"].model
    }
  }

  # Ours: recruits are 20 to 70 mm, and their number can vary widely.
  recruitment {
    bins     = 10
    alpha    = 1.001        # ours, after a first fit ran to its bound of 1: the survey counts nothing under 40 mm
    estimate = { beta = 1 } # the other shape of their size distribution, from phase 1
    penalty "independent" {
      sd = 1
    }
  }

  # Section B6's experiment. It only draws the slope, so that is ours.
  dynamic "density_dependence" {
    for_each = var.density_dependence ? ["on"] : []
    content {
      l50       = 80
      slope     = 0.1
      reduction = 0.5
      rate      = 0.0001
      estimate  = { rate = 2 }
    }
  }

  fishery {
    landings          = rename(where(local.landings, { unit = each.key }), { landings_mt = "landings" })
    discards          = where(local.discard_ratios, { region = each.value.region })
    discard_mortality = 0.2  # section B4
    cv                = 0.05 # section B6
    max_f             = 3    # ours: appendix B9 suggests it, but does not say what the assessment used
    incidental        = each.value.incidental
    dredge_efficiency = each.value.dredge_efficiency

    # Ours: no discards are published before 1989.
    assume_zero = { discards = range(1979, 1989) }

    # The fishery's sizes are not public, so selectivity is fixed. The slope is GeoSAMS's for the Mid-Atlantic.
    dynamic "selectivity" {
      for_each = each.value.l50
      content {
        from  = tonumber(selectivity.key)
        l50   = selectivity.value
        slope = 0.2
      }
    }
  }

  # Each survey is expanded to the stock, so its catchability should be near 1.
  # The priors' CVs are section B6's.
  survey "dredge" {
    index    = stage.dredge[each.key].index
    timing   = local.survey_days[each.value.region].dredge / 365
    extra_cv = local.extra_cv
    q_prior  = { mean = 1, cv = 0.15 }
    sizes    = stage.dredge[each.key].sizes

    # One rule of weighting for every unit and year: section B6 tunes the CVs and the sample
    # sizes to the fit. The 800 to which it then raises the Mid-Atlantic's was for its own fit.
    # The cameras' series are too short to tune.
    variance    = var.tune_cvs ? "scaled" : "given"
    sample_size = 100 # where the tuning starts
    reweight    = "implied"
  }

  # The video survey is published for Georges Bank only as a whole.
  dynamic "survey" {
    for_each = each.key == "MA" ? ["video"] : []
    labels   = [survey.value]
    content {
      index    = where(local.video, { region = each.key })
      measure  = "biomass"
      timing   = local.survey_days[each.value.region].video / 365
      extra_cv = local.extra_cv
      q_prior  = { mean = 1, cv = 0.15 }
    }
  }

  survey "habcam" {
    index    = where(local.habcam, { region = each.key })
    timing   = local.survey_days[each.value.region].habcam / 365
    extra_cv = local.extra_cv
    q_prior  = { mean = 1, cv = 0.10 }
  }
}

stage "combine" "whole" {
  years  = { for unit, fit in stage.fit : unit => fit.years }
  models = { for unit, fit in stage.fit : unit => fit.model }
}
