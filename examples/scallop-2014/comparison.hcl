# How far our estimates are from those of the assessment itself, over all its years.

module "fit_errors" {
  source = "../modules/scallop-errors"

  quantities = ["biomass", "f"]
  published  = rename(input.published, { biomass_mt = "biomass" })
  ours = concat([
    for region, fit in merge(stage.fit, { total = stage.whole }) :
    with_column(select(fit.years, ["year", "biomass", "f"]), "region", region)
  ]...)
}

output "errors" {
  value       = module.fit_errors.errors
  description = "Median and worst relative error of the yearly biomass and F, against table B6.1"
}

module "survey_errors" {
  source = "../modules/scallop-errors"

  quantities = ["abundance", "biomass"]
  published  = rename(input.dredge, { abundance_millions = "abundance", biomass_mt = "biomass" })
  ours       = concat([for region, survey in stage.dredge : with_column(select(survey.index, ["year", "abundance", "biomass"]), "region", region)]...)
}

output "survey_errors" {
  value       = module.survey_errors.errors
  description = "The same for the expanded dredge survey, against table B5.1"
}

table "errors" {
  section = "Estimates"
  rank    = 23
  title   = "Errors against the published estimates"
  caption = "Each year's error is |ours/published − 1|, against table B6.1 of NEFSC (2014)."
  table   = output.errors
}

table "survey_errors" {
  section = "Surveys"
  rank    = 80
  title   = "Errors against the published dredge survey"
  caption = "Each year's error is |ours/published − 1|, against table B5.1 of NEFSC (2014)."
  table   = output.survey_errors
}
