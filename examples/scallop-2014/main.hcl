# US Atlantic sea scallops, 1979-2013, from the tables of NEFSC (2014).
# Section and table numbers are that report's. An assumption marked "ours" is not in it.

variable "data" {
  type        = string
  default     = "data"
  description = "Folder that holds the published tables."
}

variable "last_year" {
  type        = number
  default     = 2013
  description = "Last year of data to fit."
  validation {
    condition     = var.last_year >= 1990 && var.last_year == floor(var.last_year)
    error_message = "The last year must be a whole number, 1990 or later."
  }
}

variable "m_ma" {
  type        = number
  default     = 0.2
  description = "Natural mortality in the Mid-Atlantic, per year (section B3)."
}

locals {
  first_year = 1979 # of the lined survey dredge

  # The report splits Georges Bank into open and closed areas, but prints its
  # dredge survey only for the whole bank.
  units = {
    MA = {
      m                 = var.m_ma
      landings_from     = ["MA"]
      plus_group        = 135 # mm: the bin that holds L∞ (section B6)
      incidental        = 0.1 # section B4
      dredge_efficiency = 0.6 # of the commercial dredge (section B4)

      # The periods are section B6's, but for its domed selectivity up to 1979.
      # The report only draws the 50% sizes. The last is that of NEFSC's GeoSAMS (Growth.cfg); the others are ours.
      growth = { 1979 = "MA 2001-2009", 1986 = "MA 1988+1993", 1998 = "MA 2001-2009", 2009 = "MA 2010-2012" }
      l50    = { 1979 = 75, 1998 = 88, 2002 = 95, 2005 = 103 }
    }
    GB = {
      m                 = 0.16
      landings_from     = ["GB", "SNE"] # Southern New England counts with Georges Bank (section B3)
      plus_group        = 140
      incidental        = 0.2
      dredge_efficiency = 0.5

      # Section B6 gives these periods and sizes for the open areas.
      growth = { 1979 = "GB 2001-2012", 1986 = "GB 1988+1993", 1999 = "GB 2001-2012" }
      l50    = { 1979 = 75, 1999 = 90, 2005 = 100 }
    }
  }
}

input "landings" {
  path   = "${var.data}/landings.csv"
  source = "NEFSC (2014), table B4.1"
}

input "dredge" {
  path   = "${var.data}/dredge_survey.csv"
  source = "NEFSC (2014), table B5.1"
}

input "video" {
  path   = "${var.data}/drop_camera_survey.csv"
  source = "NEFSC (2014), table B5.2"
}

input "habcam" {
  path   = "${var.data}/habcam_survey.csv"
  source = "NEFSC (2014), table B5.3"
}

output "biomass" {
  value       = cell(stage.whole.years, "biomass", { year = var.last_year })
  se          = cell(stage.whole.years, "biomass_se", { year = var.last_year })
  unit        = "t"
  description = "Meat weight of the whole stock on July 1 of the last year, 40 mm and up"
  headline    = 1
}

output "f" {
  value       = cell(stage.whole.years, "f", { year = var.last_year })
  se          = cell(stage.whole.years, "f_se", { year = var.last_year })
  unit        = "1/yr"
  description = "Fully recruited fishing mortality of the whole stock in the last year"
  headline    = 2
}

output "biomass_ma" {
  value       = cell(stage.fit["MA"].years, "biomass", { year = var.last_year })
  se          = cell(stage.fit["MA"].years, "biomass_se", { year = var.last_year })
  unit        = "t"
  description = "Mid-Atlantic biomass in the last year"
}

output "biomass_gb" {
  value       = cell(stage.fit["GB"].years, "biomass", { year = var.last_year })
  se          = cell(stage.fit["GB"].years, "biomass_se", { year = var.last_year })
  unit        = "t"
  description = "Georges Bank biomass in the last year"
}
