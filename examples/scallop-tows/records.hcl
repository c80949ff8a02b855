# What the report estimated from raw records: growth, meat weights and discards.

input "growth" {
  path   = "data/growth.csv"
  source = "NEFSC (2014), table B3.1"
}

input "discards" {
  path   = "data/discards.csv"
  source = "NEFSC (2014), appendix B2"
}

locals {
  growth = {
    for g in rows(input.growth) : "${g.region} ${g.shells}" => { linf = g.linf_mm, k = g.k, linf_sd = g.linf_sd, k_sd = g.k_sd }
  }

  # Section B3: ln(meat weight) = intercept + slope × ln(height).
  weights = {
    MA        = { intercept = -9.33, slope = 2.66 }
    GB        = { intercept = -8.79, slope = 2.55 }
    GB-open   = { intercept = -9.37, slope = 2.65 }
    GB-closed = { intercept = -8.26, slope = 2.45 }
  }

  # Discards are published by region. Ours: each unit discards at its region's ratio to the landings.
  regions         = table([for name, unit in local.units : { unit = name, region = unit.region }])
  region_landings = sum_by(join(local.landings, local.regions, ["unit"]), ["year", "region"], ["landings_mt"])
  published_ratios = select(
    mutate(join(input.discards, local.region_landings, ["year", "region"]), { discard_ratio = discards_mt / landings_mt }),
    ["year", "region", "discard_ratio"],
  )

  # Ours: later years take the mean ratio of the last five that are published.
  last_discards = max(column(input.discards, "year")...)
  recent_ratios = mean_by(between(local.published_ratios, "year", local.last_discards - 4, null), ["region"], ["discard_ratio"])
  discard_ratios = between(concat(
    local.published_ratios,
    [for year in range(local.last_discards + 1, max(local.last_discards, var.last_year) + 1) : with_column(local.recent_ratios, "year", year)]...
  ), "year", null, var.last_year)
}
