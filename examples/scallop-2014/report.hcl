# Our estimates beside those of the assessment itself. No fit sees this input.

input "published" {
  path   = "${var.data}/casa_estimates.csv"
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
  title = "Atlantic sea scallops, ${local.first_year}-${var.last_year}"
  names = {
    "stage.whole" = "Whole stock"
    rotation      = "Rotation"
    fixed_days    = "Fixed days"
    no_rotation   = "No rotation"
  }
  sections = { (local.records_section) = ["stage.discards", "stage.meats", "stage.anomaly", "stage.efficiency", "stage.rings"] }
}
