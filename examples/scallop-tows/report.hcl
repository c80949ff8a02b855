# Our estimates beside those of the assessment itself. No fit sees this input.

input "published" {
  path   = "data/casa_estimates.csv"
  source = "NEFSC (2014), table B6.1"
}

module "report" {
  source = "../modules/scallop-report"

  published = input.published
  fits      = stage.fit
  whole     = stage.whole
  last_year = var.last_year
  summary   = { biomass = output.biomass, biomass_ma = output.biomass_ma, f = output.f }
}

report {
  title = "Atlantic sea scallops, ${local.first_year}-${var.last_year}, from the survey's tows"
  names = {
    "stage.whole" = "Whole stock"
    status_quo    = "Status quo"
    closures_kept = "Closures kept"
    all_open      = "All open"
  }
}
