# The first stages of an assessment: discards, meat weights, dredge efficiency
# and growth, from raw records. Those records are not public, so the files here
# are SIMULATED; data/README.md gives their layouts. To use real ones, replace a
# file, name it in real_records, and set published_only = false.

variable "published_only" {
  type        = bool
  default     = true
  description = "Assess the stock with the report's own efficiencies, discards, growth and meat weights. If false, the estimates from the records take their place."
}

variable "real_records" {
  type        = map(string)
  default     = {}
  description = "The simulated files that you have replaced with real ones, each with its source, as in { increments = \"Our ageing lab, 2024\" }. They are no longer flagged."
  validation {
    condition = length(setsubtract(keys(var.real_records), [
      "observer_trips", "fleet_landings", "survey_meats", "observer_meats", "observer_heights",
      "monthly_landings", "paired_tows", "paired_images", "increments",
    ])) == 0
    error_message = "Each key must be a simulated file that data/README.md lists, without its .csv."
  }
}

locals {
  published_efficiency = { sand = 0.41, gravel = 0.27 } # section B5

  published_growth = {
    for g in rows(input.growth) : "${g.region} ${g.shells}" => { linf = g.linf_mm, k = g.k, linf_sd = g.linf_sd, k_sd = g.k_sd }
  }

  # Section B3: ln(meat weight) = intercept + slope × ln(height).
  published_weights = {
    MA = { intercept = -9.33, slope = 2.66 }
    GB = { intercept = -8.79, slope = 2.55 }
  }
}

# What the rest of the assessment takes from this file.
locals {
  # Of the survey dredge.
  efficiency_sand   = var.published_only ? local.published_efficiency.sand : cell(stage.efficiency.estimates, "q", { bottom = "sand" })
  efficiency_gravel = var.published_only ? local.published_efficiency.gravel : cell(stage.efficiency.estimates, "q", { bottom = "gravel" })

  # A year that the records lack keeps its published discards. The simulated
  # ones start in 1992, the first year with an estimate for the dredge fleets.
  published_discards = rename(input.discards, { discards_mt = "discards" })
  recorded_years = {
    for region in keys(local.units) : region => var.published_only ? [] : distinct(column(where(input.fleet_landings, { region = region }), "year"))
  }
  discards = var.published_only ? local.published_discards : concat(
    concat([for region, years in local.recorded_years : where_not(where(local.published_discards, { region = region }), { year = years })]...),
    select(stage.discards.totals, ["year", "region", "discards"]),
  )

  growth  = var.published_only ? local.published_growth : { for shells, fit in stage.rings : shells => fit.curve }
  weights = var.published_only ? local.published_weights : { for region, fit in stage.meats : region => fit.relation }

  # Ours: the report only draws its meat-weight anomalies, so in their place we have zeros.
  anomalies = var.published_only ? table(flatten([
    for region in keys(local.units) : [
      for year in range(local.first_year, var.last_year + 1) : { year = year, region = region, anomaly = 0 }
    ]
  ])) : concat([for region, fit in stage.anomaly : with_column(fit.years, "region", region)]...)
}

input "growth" {
  path   = "${var.data}/growth.csv"
  source = "NEFSC (2014), table B3.1"
}

input "discards" {
  path   = "${var.data}/discards.csv"
  source = "NEFSC (2014), appendix B2"
}

input "discards_by_fleet" {
  path   = "${var.data}/discards_by_fleet.csv"
  source = "NEFSC (2014), appendix B2, tables 1 and 2"
}

# Discards (appendix B2)

input "observer_trips" {
  path      = "${var.data}/observer_trips.csv"
  source    = lookup(var.real_records, "observer_trips", "Simulated from the discards in NEFSC (2014), appendix B2")
  simulated = !contains(keys(var.real_records), "observer_trips")
}

input "fleet_landings" {
  path      = "${var.data}/fleet_landings.csv"
  source    = lookup(var.real_records, "fleet_landings", "Simulated from the landings in NEFSC (2014), table B4.1")
  simulated = !contains(keys(var.real_records), "fleet_landings")
}

stage "discards" "discards" {
  trips    = input.observer_trips
  landings = input.fleet_landings
  by       = ["region", "gear", "mesh"]
  total_by = ["region"]
}

locals {
  # Fleets and regions are sampled independently, so their variances add. The
  # report gives a CV for each fleet; those that discarded under 1 t are left out.
  discard_variances = flatten([
    for region, years in local.recorded_years : contains(years, var.last_year) ?
    [pow(cell(stage.discards.totals, "discards_se", { year = var.last_year, region = region }), 2)] :
    [for f in rows(where(input.discards_by_fleet, { year = var.last_year, region = region })) : pow(f.cv * f.discards_mt, 2) if f.discards_mt != null]
  ])
}

output "discards" {
  value       = sum([for region in keys(local.units) : cell(local.discards, "discards", { year = var.last_year, region = region })])
  se          = length(local.discard_variances) > 0 ? sqrt(sum(local.discard_variances)) : null
  unit        = "t"
  description = "Meats discarded in the last year in both regions, dead or alive"
}

# Meat weights (appendix B3)

input "survey_meats" {
  path      = "${var.data}/survey_meats.csv"
  source    = lookup(var.real_records, "survey_meats", "Simulated from the relations in NEFSC (2014), section B3 and appendix B3")
  simulated = !contains(keys(var.real_records), "survey_meats")
}

input "observer_meats" {
  path      = "${var.data}/observer_meats.csv"
  source    = lookup(var.real_records, "observer_meats", "Simulated from the seasons described in NEFSC (2014), appendix B3")
  simulated = !contains(keys(var.real_records), "observer_meats")
}

input "observer_heights" {
  path      = "${var.data}/observer_heights.csv"
  source    = lookup(var.real_records, "observer_heights", "Simulated with observer_meats.csv")
  simulated = !contains(keys(var.real_records), "observer_heights")
}

input "monthly_landings" {
  path      = "${var.data}/monthly_landings.csv"
  source    = lookup(var.real_records, "monthly_landings", "Simulated from the landings in NEFSC (2014), table B4.1")
  simulated = !contains(keys(var.real_records), "monthly_landings")
}

stage "meat_weight" "meats" {
  for_each = local.units

  shells   = where(input.survey_meats, { region = each.key })
  station  = ["year", "station"] # the numbers start again each year
  min_size = 70                  # smaller meats cannot be weighed to the gram

  # Four of the models in table 1. The lowest AIC gives the results.
  candidate "height" {
    terms  = "log(height)"
    random = "slope"
  }

  candidate "depth" {
    terms  = "log(height) + log(depth)"
    random = "slope"
  }

  candidate "depth, one slope" {
    terms  = "log(height) + log(depth)"
    random = "intercept"
  }

  candidate "interaction and latitude" {
    terms  = "log(height) * log(depth) + latitude"
    random = "slope"
  }
}

stage "meat_anomaly" "anomaly" {
  for_each = local.units

  model    = stage.meats[each.key].model
  samples  = where(input.observer_meats, { region = each.key })
  heights  = where(input.observer_heights, { region = each.key })
  landings = where(input.monthly_landings, { region = each.key })
}

# Efficiency of the survey dredge (appendix B4)

input "paired_tows" {
  path      = "${var.data}/paired_tows.csv"
  source    = lookup(var.real_records, "paired_tows", "Simulated from model M5 in NEFSC (2014), appendix B4")
  simulated = !contains(keys(var.real_records), "paired_tows")
}

input "paired_images" {
  path      = "${var.data}/paired_images.csv"
  source    = lookup(var.real_records, "paired_images", "Simulated with paired_tows.csv")
  simulated = !contains(keys(var.real_records), "paired_images")
}

stage "efficiency" "efficiency" {
  stations = input.paired_tows
  images   = input.paired_images
  bottoms  = ["sand", "gravel"]
}

output "efficiency_sand" {
  value       = local.efficiency_sand
  se          = var.published_only ? null : cell(stage.efficiency.estimates, "q_se", { bottom = "sand" })
  description = "Share of the scallops in its path that the survey dredge catches on sand"
}

output "efficiency_gravel" {
  value       = local.efficiency_gravel
  se          = var.published_only ? null : cell(stage.efficiency.estimates, "q_se", { bottom = "gravel" })
  description = "Share of the scallops in its path that the survey dredge catches on gravel"
}

# Growth (section B3)

input "increments" {
  path      = "${var.data}/increments.csv"
  source    = lookup(var.real_records, "increments", "Simulated from the curves in NEFSC (2014), table B3.1")
  simulated = !contains(keys(var.real_records), "increments")
}

stage "growth_fit" "rings" {
  for_each = distinct(flatten([for unit in local.units : values(unit.growth)]))

  increments = where(input.increments, { collection = each.key })
  correlated = false # table B3.1 gives no correlation
}
