# How far our estimates are from those of the assessment itself, over all its years.

module "comparison" {
  source = "../modules/scallop-comparison"

  fits             = stage.fit
  whole            = stage.whole
  published        = input.published
  survey           = concat([for region, survey in stage.dredge : with_column(select(survey.index, ["year", "abundance", "biomass"]), "region", region)]...)
  published_survey = input.dredge
}

output "errors" { value = module.comparison.errors }
output "survey_errors" { value = module.comparison.survey_errors }
