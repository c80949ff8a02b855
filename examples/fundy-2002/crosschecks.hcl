# Two simpler views of the same stock: natural mortality straight from the
# clappers, and the catch-survey analysis (CSA) that earlier assessments used.

locals {
  die_off = "Smith and Lundy (2002) describe a mass mortality from spring 1989 into 1990."
}

stage "clapper_mortality" "clappers" {
  survey          = rename(input.survey, { recruited_millions = "live", clappers_millions = "clappers" })
  separation_days = 231 # Merrill and Posgay's value, as in figure 17

  accept = { "data.high-mortality[1990]" = local.die_off }
}

locals {
  csa_survey = rename(input.survey, {
    recruited_millions = "recruited"
    recruits_millions  = "recruits"
    mean_meat_g        = "mean_weight"
  })

  # CSA needs a survey in every year, so it is left out if one is missing.
  complete = alltrue([for year in rows(input.survey) : year.recruited_millions != null && year.recruits_millions != null && year.clappers_millions != null])

  # The three fits to 1981-2001 in table 15. The unlined dredge, which counts the
  # recruited, catches 59 for every 41 in the lined one. Without an M, it varies by year.
  csa_fits = {
    equal_q    = { q_ratio = 1, m = 0.1 }
    q_ratio    = { q_ratio = 1.43, m = 0.1 }
    variable_m = { q_ratio = 1.43, m = null }
  }
}

check "csa" {
  condition = local.complete
  message   = "A year has no survey, so the catch-survey analysis is left out."
  severity  = "warning"
}

stage "catch_survey" "csa" {
  for_each = local.complete ? local.csa_fits : {}

  survey            = local.csa_survey
  catch             = rename(input.survey, { csa_catch_millions = "catch" })
  q_ratio           = each.value.q_ratio
  natural_mortality = each.value.m

  # Clappers show the deaths of the year before their survey. Table 15 does not
  # say which estimate of figure 17 it used; the popcorn model is our choice,
  # because the die-off was far from equilibrium.
  mortality = each.value.m != null ? null : rename(
    select(where_not(stage.clappers.years, { m_popcorn = null }), ["start_year", "m_popcorn"]),
    { start_year = "year", m_popcorn = "m" },
  )
  accept = each.value.m != null ? {} : { "data.high-mortality[M in 1989]" = local.die_off }
}

stage "bootstrap" "csa_intervals" {
  for_each = local.complete ? ["equal_q"] : []

  model  = stage.csa[each.key].model
  method = "parametric" # with two parameters a year, the residuals are too small to resample
  draws  = 500
}

output "csa_q" {
  value       = local.complete ? cell(stage.csa["equal_q"].parameters, "q") : null
  se          = local.complete ? cell(stage.csa["equal_q"].parameters, "q_se") : null
  description = "Catchability by CSA, equal for recruits and recruited, at M = 0.1 (published: 0.2704)"
}
