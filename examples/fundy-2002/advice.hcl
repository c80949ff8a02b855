# The decision tables of Smith and Lundy (2002). A year stands for the season
# that starts in its October: 2001 is 2001/02.

locals {
  f_01   = 0.14 # from yield per recruit at M = 0.1
  b_crit = 2300 # t; the mean biomass at F0.1 without a strong year class

  this_season = [300, 350, 400, 450, 500, 600, 700, 800, 900, 1000]
  next_season = [500, 600, 700, 800, 900, 1000]
}

# Tables 21 and 22: each catch this season, followed by each next season.
stage "delay_difference_projection" "two_seasons" {
  for_each          = { m_as_now = 0.07, m_tripled = 0.21 }
  posterior         = stage.fit.posterior
  natural_mortality = each.value
  figures           = false # 60 options are too many to draw one by one

  harvest = flatten([for c in setproduct(local.this_season, local.next_season) : [
    { option = "${c[0]} then ${c[1]}", year = local.last_year, catch = c[0] },
    { option = "${c[0]} then ${c[1]}", year = local.last_year + 1, catch = c[1] },
  ]])
}

stage "decision_table" "overfishing" {
  f_limit = local.f_01
  figures = false

  state "m_as_now" { projections = [stage.two_seasons["m_as_now"].model] }
  state "m_tripled" { projections = [stage.two_seasons["m_tripled"].model] }
}

locals {
  risks = concat(
    where(stage.overfishing.years, { year = local.last_year, option = [for c in local.this_season : "${c} then 500"] }),
    where(stage.overfishing.years, { year = local.last_year + 1, option = [for c in local.next_season : "400 then ${c}"] }),
  )
}

table "catch_options" {
  title   = "Catch options for two seasons"
  caption = "Median F with its 95% interval, if M stays as it is. Next season's catches follow the quota of 400 t this season."
  section = "Projections"
  rank    = 60
  table   = where(local.risks, { state = "m_as_now" })

  column { name = "year" }
  column { name = "catch" }
  column { name = "f" }
  column {
    name  = "p_over"
    label = "P(F over 0.14)"
  }
}

figure "risk_by_catch" {
  title   = "Risk of overfishing against the catch"
  caption = "The probability that F exceeds 0.14 against the catch, this season and next, with a line for each natural mortality. Next season's follows the quota of 400 t this season. This season's does not depend on M, so its lines coincide."
  section = "Projections"
  rank    = 60
  panels  = "year"
  x_label = "Catch (t)"
  y_label = "Probability"

  layer {
    table = local.risks
    x     = "catch"
    y     = "p_over"
    group = "state"
  }
}

# Table 23: how long the strong year class lasts. The report assumes "average
# non-peak recruitment, mortality and growth", but names only 1989 to 1991, for
# mortality. The other years left out are ours: those of the two booms.
locals {
  years    = column(input.survey, "year")
  non_peak = setsubtract(local.years, [1987, 1988, 2000, 2001])
}

stage "delay_difference_projection" "four_seasons" {
  posterior     = stage.fit.posterior
  m_years       = setsubtract(local.years, [1989, 1990, 1991])
  recruit_years = local.non_peak
  growth_years  = local.non_peak

  harvest = flatten([for c in setproduct([400, 600, 800], [1000, 1500, 2000]) : [
    for ahead in range(4) : { option = "${c[0]} then ${c[1]}", year = local.last_year + ahead, catch = c[min(ahead, 1)] }
  ]])
}

stage "decision_table" "low_biomass" {
  biomass_limit = local.b_crit
  first_year    = local.last_year + 1 # this season's biomass is past helping

  state "non_peak" { projections = [stage.four_seasons.model] }
}

output "p_over_300" {
  value       = cell(stage.overfishing.years, "p_over", { state = "m_as_now", option = "300 then 500", year = local.last_year })
  description = "Probability that 300 t this season takes F over 0.14 (published: 0.35)"
  headline    = 2
}

output "p_over_500" {
  value       = cell(stage.overfishing.years, "p_over", { state = "m_as_now", option = "500 then 500", year = local.last_year })
  description = "Probability that 500 t this season takes F over 0.14 (published: 0.75)"
  headline    = 3
}
