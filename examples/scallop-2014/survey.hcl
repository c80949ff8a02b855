# The three surveys, as numbers in the stock (section B5).

locals {
  # Areas are in nm². The report prints Georges Bank's; table B5.1 implies the
  # Mid-Atlantic's, and that on average 23% of Georges Bank's catch per tow is from gravel.
  grounds = {
    MA = { area = 8644, gravel = 0, outside = 0.10 }
    GB = { area = 6416, gravel = 0.23, outside = 0.04 }
  }

  # The middle day of each survey (appendix B5, table 2).
  survey_days = {
    MA = { dredge = 173, video = 162, habcam = 177 }
    GB = { dredge = 197, video = 199, habcam = 184 }
  }

  # The cameras' tables are already expanded. The video survey misses small scallops, by a curve that
  # the report does not print. Ours: they weigh little, so we fit its biomass, with its density's CV.
  video  = mutate(rename(input.video, { abundance_millions = "abundance", biomass_mt = "biomass" }), { abundance_cv = cv, biomass_cv = cv })
  habcam = rename(input.habcam, { krig_millions = "abundance", krig_n_cv = "abundance_cv", krig_mt = "biomass", krig_mt_cv = "biomass_cv" })

  # Table B5.1's own expansion holds each stratum's efficiency. Other efficiencies need ours, below.
  dredge = { for region in keys(local.units) : region => var.published_only ? select(
    rename(where(input.dredge, { region = region }), { abundance_millions = "abundance", n_cv = "abundance_cv", biomass_mt = "biomass", kg_cv = "biomass_cv" }),
    ["year", "abundance", "abundance_cv", "biomass", "biomass_cv"],
  ) : stage.dredge[region].index }

  # Section B5: only the South Channel and part of the southeast were added to an unfinished survey.
  incomplete_surveys = { MA = [], GB = [1989] }
}

stage "expand" "dredge" {
  for_each = local.grounds

  means             = select(where(input.dredge, { region = each.key }), ["year", "n_per_tow", "n_cv", "kg_per_tow", "kg_cv"])
  area              = each.value.area
  tow_area          = 8 / 6076 # an 8 ft dredge, towed for 1 nm
  efficiency        = 1 / (each.value.gravel / local.efficiency_gravel + (1 - each.value.gravel) / local.efficiency_sand)
  outside_allowance = each.value.outside
}
