variable "data" {
  type        = string
  default     = "data"
  description = "A folder with the files that README.md lists. The default is simulated."
}

locals {
  source = "Golden king crab, eastern Aleutians: GMACS model 23.1c (github.com/GMACS-project/GMACS_Models), or a simulated stand-in"

  # GMACS's data file holds several tables. Each is read by its lines, and the
  # checks below stop the run if the tables have moved.
  gmacs = "${var.data}/EAG_23_1c.dat"
}

input "seasons" {
  path        = local.gmacs
  source      = local.source
  delimiter   = " "
  header_line = 33
  last_line   = 97
  short_rows  = true
  columns     = { "#Ins" = "first_season", N = "date" } # the header's words do not match the columns
}

input "retained" {
  path        = local.gmacs
  source      = local.source
  delimiter   = " "
  header_line = 116
  last_line   = 159
}

input "total" {
  path        = local.gmacs
  source      = local.source
  delimiter   = " "
  header_line = 162
  last_line   = 195
}

input "groundfish" {
  path        = local.gmacs
  source      = local.source
  delimiter   = " "
  header_line = 199
  last_line   = 232
  columns     = { discard_motality = "discard_mortality" }
}

# Not cpue.csv, whose CVs include the added CVs that GMACS estimated.
input "cpue" {
  path        = local.gmacs
  source      = local.source
  delimiter   = " "
  header_line = 255
  last_line   = 301
  columns     = { "#index" = "series", index = "abundance", cv = "abundance_cv" }
}

input "matrix" {
  path   = "${var.data}/matrix.csv"
  source = "The growth matrix that GMACS fitted to tags, moult probability included, or a simulated stand-in"
}

input "retained_sizes" {
  path   = "${var.data}/retained_sizes.csv"
  source = local.source
}

input "retained_samples" {
  path   = "${var.data}/retained_samples.csv"
  source = local.source
}

input "total_sizes" {
  path   = "${var.data}/total_sizes.csv"
  source = local.source
}

input "total_samples" {
  path   = "${var.data}/total_samples.csv"
  source = local.source
}

locals {
  # The share of the year before the middle of the fishery.
  timings = with_column(rename(select(input.seasons, ["date"]), { date = "timing" }), "year", range(local.first_year, local.last_year + 1))

  # units is 1 for tonnes, and 2 for thousands of crabs.
  retained = [for r in rows(input.retained) : {
    year = r.year, cv = r.cv, weight = r.units == 1 ? r.obs : null, number = r.units == 2 ? r.obs / 1000 : null
  }]
  total = select(rename(input.total, { obs = "weight" }), ["year", "weight", "cv"])

  # The share that dies changes with the mix of trawls and pots, so these are the dead.
  groundfish = [for r in rows(input.groundfish) : { year = r.year, cv = r.cv, weight = r.obs * r.discard_mortality }]

  # GMACS's numbers for the series.
  catch_rates = { observers_1995 = 1, observers_2005 = 2, fish_tickets = 3 }
}

check "tables_in_place" {
  condition = alltrue(concat(
    [for r in rows(input.retained) : r.type == 1 && r.fleet == 1 && r.mult == 1 && r.discard_mortality == local.handling_mortality],
    [for r in rows(input.total) : r.type == 0 && r.fleet == 1 && r.mult == 1 && r.units == 1],
    [for r in rows(input.groundfish) : r.type == 2 && r.fleet == 2 && r.mult == 1 && r.units == 1],
    [for r in rows(input.cpue) : r.fleet == 1 && r.unit == 2 && contains(values(local.catch_rates), r.series)],
  ))
  message = "The tables of ${local.gmacs} are not those of model 23.1c. Set their lines, types and units in data.hcl."
}
