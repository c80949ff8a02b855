# Our estimates beside those of the assessment itself, and a summary in words.

variable "published" {
  type        = table
  description = "NEFSC (2014), table B6.1."
}

variable "fits" {
  description = "The casa stage of each unit."
}

variable "whole" {
  description = "The combine stage of the whole stock."
}

variable "last_year" {
  type        = number
  description = "Last year of data."
}

variable "summary" {
  type        = object({ biomass = number, biomass_ma = number, f = number })
  description = "The last year's biomass, biomass_ma and f."
}

report {
  names = {
    MA          = "Mid-Atlantic"
    GB          = "Georges Bank"
    "GB-open"   = "Georges Bank, open areas"
    "GB-closed" = "Georges Bank, closed areas"
    SNE         = "Southern New England"
  }
}

locals {
  whole = "Whole stock"

  estimated = concat([
    for region, years in merge({ for unit, fit in var.fits : unit => fit.years }, { total = var.whole.years }) :
    with_column(select(years, ["year", "biomass", "biomass_se", "f", "f_se"]), "region", region == "total" ? local.whole : region)
  ]...)
  published = concat(
    where(var.published, { region = keys(var.fits) }),
    with_column(where(var.published, { region = "total" }), "region", local.whole),
  )
}

figure "biomass_beside_published" {
  title   = "Biomass beside the published estimates"
  caption = "Our biomass by year, as a line in its 95% interval, and that of NEFSC (2014) as points, for each unit and their total."
  section = "Estimates"
  rank    = 21
  panels  = "region"
  x_label = "Year"
  y_label = "Biomass (t)"

  layer {
    mark  = "line"
    table = local.estimated
    x     = "year"
    y     = "biomass"
    se    = "biomass_se"
    label = "Pecten"
  }

  layer {
    mark  = "points"
    table = local.published
    x     = "year"
    y     = "biomass_mt"
    label = "NEFSC (2014)"
  }
}

figure "f_beside_published" {
  title   = "Fishing mortality beside the published estimates"
  caption = "Our fully recruited F by year, as a line in its 95% interval, and that of NEFSC (2014) as points. F depends on the selectivity, which we fix and the report estimates."
  section = "Estimates"
  rank    = 22
  panels  = "region"
  x_label = "Year"
  y_label = "F (1/yr)"

  layer {
    mark  = "line"
    table = local.estimated
    x     = "year"
    y     = "f"
    se    = "f_se"
    label = "Pecten"
  }

  layer {
    mark  = "points"
    table = local.published
    x     = "year"
    y     = "f"
    label = "NEFSC (2014)"
  }
}

text "summary" {
  section = "Stock status"
  rank    = 11 # after the verdict of scallop-advice
  body    = <<-TEXT
    On July 1, ${var.last_year} the stock held ${var.summary.biomass} t of meats, of which ${var.summary.biomass_ma} t were in the
    Mid-Atlantic. Fully recruited fishing mortality was ${var.summary.f} per year.

    The standard errors take natural mortality, growth and fishery selectivity as known, so they are too small.
  TEXT
}
