# How far our estimates are from those of the assessment itself, over all its years.

input "dredge" {
  path   = "data/dredge_survey.csv"
  source = "NEFSC (2014), table B5.1"
}

locals {
  # The table has Georges Bank as a whole, so a year counts only if both its units were surveyed.
  unit_indices = concat([
    for name, unit in local.units :
    mutate(select(stage.dredge[name].index, ["year", "abundance", "biomass"]), { region = unit.region, units = length(where(local.regions, { region = unit.region })) })
  ]...)
  region_indices = sum_by(filter(local.unit_indices, count() == units, ["year", "region"]), ["year", "region"], ["abundance", "biomass"])
}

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
  ours       = local.region_indices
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
