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

module "comparison" {
  source = "../modules/scallop-comparison"

  fits             = stage.fit
  whole            = stage.whole
  published        = input.published
  survey           = local.region_indices
  published_survey = input.dredge
}

output "errors" { value = module.comparison.errors }
output "survey_errors" { value = module.comparison.survey_errors }
