# A state-space assessment at age, from a folder of Lowestoft files and SAM's model.cfg.

variable "data" {
  type        = string
  default     = "data/simulated"
  description = "Folder with cn.dat, survey.dat, nm.dat, sw.dat, mo.dat and model.cfg, and any of the optional files. The default stock is simulated."
}

variable "catch_unit" {
  type        = number
  default     = 1000
  description = "Fish in one unit of cn.dat."
}

variable "last_year" {
  type        = number
  default     = null
  description = "End the assessment in this year. The default is the last year of the data."
}

variable "accept" {
  type        = map(string)
  default     = {}
  description = "Findings of the review to go on with, each with its reason."
}

input "data" {
  path   = var.data
  format = "lowestoft"
  source = "The catch, surveys and biology at age, in Lowestoft files"
}

input "config" {
  path   = var.data
  format = "sam_config"
  source = "The model's settings, in SAM's model.cfg"
}

stage "catch_at_age" "fit" {
  data       = input.data
  config     = input.config
  catch_unit = var.catch_unit
  last_year  = var.last_year
  accept     = var.accept
}

locals {
  fit  = row(stage.fit.summary, {})
  last = row(stage.fit.years, { year = local.fit.last_year })
}

output "ssb" {
  value       = local.last.biomass
  se          = local.last.biomass_se
  unit        = "t"
  description = "Spawning stock biomass in the last year"
  headline    = 1
}

output "fbar" {
  value       = local.last.f
  se          = local.last.f_se
  unit        = "1/yr"
  description = "Mean fishing mortality of the reference ages in the last year"
  headline    = 2
}

output "recruits" {
  value       = local.last.recruits * 1000
  se          = local.last.recruits_se * 1000
  unit        = "thousands"
  description = "Number at the first age in the last year"
  headline    = 3
}

output "objective" {
  value       = local.fit.objective
  description = "Negative log marginal likelihood"
}
