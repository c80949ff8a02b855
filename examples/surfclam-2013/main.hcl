# Atlantic surfclams in US federal waters, 1997-2011: swept-area biomass and
# catch over biomass, as in appendix A8 of NEFSC's assessment.

variable "data" {
  type        = string
  default     = "data"
  description = "Folder that holds the published tables."
}

input "survey" {
  path   = "${var.data}/survey_and_landings.csv"
  source = "NEFSC, Atlantic surfclam assessment (data through 2011), appendix A8, tables 1 and 2"
}

input "regions" {
  path   = "${var.data}/regions.csv"
  source = "NEFSC, Atlantic surfclam assessment (data through 2011), appendix A8, table 1"
}

locals {
  last_year = max(column(input.survey, "year")...)
  landings  = with_column(input.survey, "landings", [for kt in column(input.survey, "landings_kt") : kt * 1000], "t")
}

# Clams of 120 mm and up. Every value is from table 1 or 2.
stage "expand" "swept" {
  means   = rename(input.survey, { cv = "kg_cv" })
  regions = input.regions
  groups  = { south = ["SVA", "DMV", "NJ", "LI", "SNE"] }

  tow_area      = 0.15 * 5 / 6076 # 0.15 nm with a 5 ft dredge
  efficiency    = 0.234
  efficiency_cv = 1.32 # one error for all regions, so summing does not shrink it

  # These are independent between regions.
  tow_area_cv = 0.1
  area_cv     = 0.1
  habitat_cv  = 0.1
  outside_cv  = 0.1

  landings   = local.landings
  incidental = 0.12 # clams killed but not landed, at its upper bound
  catch_cv   = 0.1
  level      = 0.8
}

output "biomass" {
  value       = cell(stage.swept.index, "biomass", { year = local.last_year }) / 1000
  low         = cell(stage.swept.index, "biomass_low", { year = local.last_year }) / 1000
  high        = cell(stage.swept.index, "biomass_high", { year = local.last_year }) / 1000
  unit        = "thousand t"
  description = "Swept-area biomass of all regions in the last survey, with 80% limits"
  headline    = 1
}

output "biomass_cv" {
  value       = cell(stage.swept.index, "biomass_cv", { year = local.last_year })
  description = "CV of that biomass"
}

output "f_nj" {
  value       = cell(stage.swept.regions, "f", { year = local.last_year, region = "NJ" })
  low         = cell(stage.swept.regions, "f_low", { year = local.last_year, region = "NJ" })
  high        = cell(stage.swept.regions, "f_high", { year = local.last_year, region = "NJ" })
  unit        = "1/yr"
  description = "Catch over biomass off New Jersey in the last survey, with 80% limits"
  headline    = 2
}
