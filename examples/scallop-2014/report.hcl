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
