# The population model: a size-structured fit to each unit, and their sum (section B6).

locals {
  bins = { for name, unit in local.units : name => { edges = range(20, unit.plus_group + 5, 5) } }

  # Ours: a survey's design CV leaves out changes in its efficiency from year to year.
  extra_cv = 0.1

  # A finding of the review is accepted only where the report finds the like in its own fit.
  accepted = {
    MA = {
      "review.q-prior[dredge]" = "NEFSC (2014, section B6) finds the same: over 1.6, with the model under the survey where year classes are strong."
      "review.q-prior[habcam]" = "NEFSC (2014, section B6) finds the same: over 1.2."
    }
    GB = { "review.q-prior[habcam]" = "NEFSC (2014, section B6) finds 1.06 to 1.32 for the three surveys in the open areas, though 0.78 for HabCam in the closed." }
  }
}

stage "growth" "growth" {
  for_each = merge([for name, unit in local.units : { for shells in distinct(values(unit.growth)) : shells => name }]...)

  bins  = local.bins[each.value]
  curve = local.growth[each.key]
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

  # Without initial_sizes, the stock starts in equilibrium. That is ours: the
  # report starts from survey sizes, which it does not print. scallop-tows has them.

  dynamic "growth" {
    for_each = each.value.growth
    content {
      from  = tonumber(growth.key)
      model = stage.growth[growth.value].model
    }
  }

  # Ours: recruits are 20 to 70 mm, and their number can vary widely.
  recruitment {
    bins = 10
    penalty "independent" {
      sd = 1
    }
  }

  fishery {
    landings          = rename(where(input.landings, { region = each.value.landings_from }), { region = "part", landings_mt = "landings" })
    discards          = where(local.discards, { region = each.key })
    discard_mortality = 0.2 # section B4
    anomalies         = where(local.anomalies, { region = each.key })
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
  # The priors' CVs are section B6's. Its tuning of the surveys' CVs is left out: without
  # sizes, the model has as many parameters as the dredge has values.
  survey "dredge" {
    index    = where_not(local.dredge[each.key], { year = local.incomplete_surveys[each.key] })
    timing   = local.survey_days[each.key].dredge / 365
    measure  = "both" # ours: without sizes, the mean weight tells growth from recruitment
    extra_cv = local.extra_cv
    q_prior  = { mean = 1, cv = 0.15 }
  }

  survey "video" {
    index    = where(local.video, { region = each.key })
    timing   = local.survey_days[each.key].video / 365
    measure  = "biomass"
    extra_cv = local.extra_cv
    q_prior  = { mean = 1, cv = 0.15 }
  }

  survey "habcam" {
    index    = where(local.habcam, { region = each.key })
    timing   = local.survey_days[each.key].habcam / 365
    measure  = "both"
    extra_cv = local.extra_cv
    q_prior  = { mean = 1, cv = 0.10 }
  }
}

stage "combine" "whole" {
  years  = { for unit, fit in stage.fit : unit => fit.years }
  models = { for unit, fit in stage.fit : unit => fit.model }
}
