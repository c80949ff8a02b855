# How far our estimates are from those of the assessment itself, over all its years.

variable "fits" {
  description = "The casa stage of each unit."
}

variable "whole" {
  description = "The combine stage of the whole stock."
}

variable "published" {
  type        = table
  description = "NEFSC (2014), table B6.1."
}

variable "survey" {
  type        = table
  description = "Our expanded dredge survey, with the columns year, region, abundance and biomass."
}

variable "published_survey" {
  type        = table
  description = "NEFSC (2014), table B5.1."
}

module "fit" {
  source = "../scallop-errors"

  quantities = ["biomass", "f"]
  published  = rename(var.published, { biomass_mt = "biomass" })
  ours = concat([
    for region, fit in merge(var.fits, { total = var.whole }) :
    with_column(select(fit.years, ["year", "biomass", "f"]), "region", region)
  ]...)
}

module "survey" {
  source = "../scallop-errors"

  quantities = ["abundance", "biomass"]
  published  = rename(var.published_survey, { abundance_millions = "abundance", biomass_mt = "biomass" })
  ours       = var.survey
}

output "errors" {
  value       = module.fit.errors
  description = "Median and worst relative error of the yearly biomass and F, against table B6.1"
}

output "survey_errors" {
  value       = module.survey.errors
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
