# US Atlantic sea scallops, from the tows of the NEFSC dredge survey, set up as in NEFSC (2014).
# Section and table numbers are that report's. An assumption marked "ours" is not in it.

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

variable "tune_cvs" {
  type        = bool
  default     = true
  description = "Scale the dredge survey's CVs to the fit, as section B6 does. Without it only the sample sizes are tuned."
}

variable "density_dependence" {
  type        = bool
  default     = false
  description = "Let the natural mortality of juveniles rise with their number (section B6)."
}

locals {
  first_year = 1979 # of the lined survey dredge

  units = {
    MA = {
      region            = "MA"
      m                 = var.m_ma
      plus_group        = 135 # mm: the bin that holds L∞ (section B6)
      incidental        = 0.1 # section B4
      dredge_efficiency = 0.6 # of the commercial dredge (section B4)

      # The periods are section B6's, but for its domed selectivity up to 1979.
      # The report only draws the 50% sizes. The last is that of NEFSC's GeoSAMS (Growth.cfg); the others are ours.
      growth = { 1979 = "MA 2001-2009", 1986 = "MA 1988+1993", 1998 = "MA 2001-2009", 2009 = "MA 2010-2012" }
      l50    = { 1979 = 75, 1998 = 88, 2002 = 95, 2005 = 103 }
    }
    GB-open = {
      region            = "GB"
      m                 = 0.16
      plus_group        = 135
      incidental        = 0.2
      dredge_efficiency = 0.5

      # Section B6 gives these periods and sizes.
      growth = { 1979 = "GB-open 2001-2012", 1986 = "GB 1988+1993", 1999 = "GB-open 2001-2012" }
      l50    = { 1979 = 75, 1999 = 90, 2005 = 100 }
    }
    GB-closed = {
      region            = "GB"
      m                 = 0.16
      plus_group        = 145
      incidental        = 0.2
      dredge_efficiency = 0.5

      # Since 1999 the fleet has taken larger scallops here than in the open areas (section B6); 112 mm is GeoSAMS's.
      growth = { 1979 = "GB-open 2001-2012", 1987 = "GB 1988+1993", 1996 = "GB-closed 2001-2012" }
      l50    = { 1979 = 75, 1999 = 112 }
    }
  }
}

input "video" {
  path   = "data/drop_camera_survey.csv"
  source = "NEFSC (2014), table B5.2"
}

input "habcam" {
  path   = "data/habcam_survey.csv"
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
