# The tows, strata and landings: from NEFSC's files as it publishes them, or from a tidy folder.

variable "nefsc" {
  type        = string
  default     = "nefsc"
  description = "Folder that holds NEFSC's files, or into which `pecten fetch` puts them."
}

variable "nefsc_url" {
  type        = string
  default     = "https://raw.githubusercontent.com/NEFSC/READ-PDP-GeoSAMS"
  description = "Where NEFSC's repository, or a mirror of it, serves its files by commit."
}

variable "data" {
  type        = string
  default     = ""
  description = "A tidy folder of tows.csv, strata.csv and landings.csv, to read in place of NEFSC's files."
}

remote "tows" {
  url       = "${var.nefsc_url}/16cd1dc46fd44c10775c7bd4400a4a7214d38c2a/Data/"
  into      = var.nefsc
  checksums = "data/tows.sha256"
}

remote "strata" {
  url       = "${var.nefsc_url}/07a0ab1795fc8cedeb095330926b59c78f1c787f/Shapefiles/Shellfish/"
  into      = var.nefsc
  checksums = "data/strata.sha256"
}

locals {
  tidy         = var.data != ""
  size_columns = [for mm in range(30, 185, 5) : "n${mm}"]
}

# NEFSC's files have no header. Their date is the same in every year, so the year comes from the file's name.
input "tows" {
  path        = local.tidy ? "${var.data}/tows.csv" : "${var.nefsc}/bin5mm*.csv"
  names       = local.tidy ? null : concat(["date", "utm_x", "utm_y", "lat", "lon", "depth_m"], local.size_columns)
  file_column = local.tidy ? null : "file"
  source      = "NOAA NEFSC sea scallop dredge survey, from github.com/NEFSC/READ-PDP-GeoSAMS"
}

input "strata" {
  path   = local.tidy ? "${var.data}/strata.csv" : "${var.nefsc}/Shellfish_Strata.shp"
  source = "NOAA NEFSC shellfish strata, from github.com/NEFSC/READ-PDP-GeoSAMS"
}

input "landings" {
  path   = local.tidy ? "${var.data}/landings.csv" : "${var.nefsc}/Landings_75-19nh.csv"
  names  = local.tidy ? null : ["year", "closed", "open", "ma"]
  source = "NOAA NEFSC landings by assessment unit, from github.com/NEFSC/READ-PDP-GeoSAMS"
}

input "strata_parts" {
  path   = "data/strata_parts.csv"
  source = "The scallop survey's strata, with the bottom types of NEFSC (2014), section B5. Ours: a part under 5% of a stratum joins the rest."
}

input "zones" {
  path   = "data/zones.geojson"
  source = "The three closed areas of 1994, approximately, and the Canadian water east of Area II"
}

stage "assign" "strata" {
  for_each = local.tidy ? [] : ["nefsc"]

  points   = with_column(input.tows, "tow", range(1, length(input.tows) + 1))
  column   = "part"
  polygons = where(input.strata, { stratum = distinct([for part in column(input.strata_parts, "part") : tonumber(substr(part, 0, 4))]) })
  label    = "stratum"

  closure_label = "zone"
  closures      = input.zones
}

# What the rest of the assessment takes from this file.
locals {
  # The files hold densities per m2: the number in a standard tow of 4,516 m2, over that area and an efficiency of 0.4.
  tows = local.tidy ? input.tows : mutate(
    mutate(
      left_join(stage.strata["nefsc"].points, select(input.strata_parts, ["part", "stratum"]), ["part"]),
      { year = tonumber(regex("bin5mm([0-9]{4})", file)[0]) },
    ),
    { for n in local.size_columns : n => col(n) * 1806.368 },
  )

  strata = local.tidy ? input.strata : sum_by(
    join(rename(where_not(stage.strata["nefsc"].strata, { closure = "Canada" }), { stratum = "part" }), input.strata_parts, ["part"]),
    ["stratum", "unit", "bottom"], ["area_nm2"],
  )

  landings = local.tidy ? input.landings : concat([
    for unit, name in { MA = "ma", GB-open = "open", GB-closed = "closed" } :
    with_column(rename(select(input.landings, ["year", name]), { (name) = "landings_mt" }), "unit", unit)
  ]...)
}
