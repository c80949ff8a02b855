# The 2004 survey's sizes by area are not public. Ours: in their place stands a
# projection of 1985-2003 from bare ground, with mean recruitment and the
# estimated history of fishing. main.hcl scales it to that survey's biomass.

input "casa" {
  path   = "${var.data}/casa_estimates.csv"
  source = "NEFSC (2014), table B6.1"
}

input "dredge" {
  path   = "${var.data}/dredge_survey.csv"
  source = "NEFSC (2014), table B5.1"
}

stage "expand" "survey" {
  for_each = local.regions
  figures  = false

  means      = where(input.dredge, { region = each.key, year = 2004 })
  area       = sum(column(where(input.areas, { region = each.key }), "area_nm2"))
  tow_area   = local.tow_area
  efficiency = each.value.efficiency
}

locals {
  elephant_trunk_recruits = row(input.recruitment, { area = "ET", other_area = "ET" })
}

stage "sams" "history" {
  figures = false

  first_year = 1985
  last_year  = 2003
  draws      = 1
  areas      = with_column(local.areas, "share", [for a in rows(input.areas) : 1 / length(where(input.areas, { region = a.region }))])

  # Each area has its assessment unit's F, but for the Mid-Atlantic closures of
  # 1998-2000 (NEFSC 2014, section B4).
  plan = flatten([
    for a in rows(input.areas) : [
      for year in range(1985, 2004) : {
        area  = a.area
        year  = year
        rule  = "f"
        value = contains(["HCS", "VB"], a.area) && contains([1998, 1999, 2000], year) ? 0 : cell(input.casa, "f", { region = a.casa_unit, year = year })
      }
    ]
  ])

  dynamic "biology" {
    for_each = local.regions
    labels   = [biology.key]
    content {
      growth             = stage.growth[biology.key].model
      weight             = biology.value.weight
      natural_mortality  = local.natural_mortality
      selectivity        = local.selectivity
      cull_size          = local.cull_size
      discard_mortality  = local.discard_mortality
      incidental         = biology.value.incidental
      incidental_by_size = false
      start              = [{ lower = 40, upper = 45, number = 0 }]
    }
  }

  recruitment {
    covariance = input.recruitment
    random     = false

    # The surveys of 2002 and 2003 found extremely high densities of small scallops
    # in the Elephant Trunk (NEFSC 2014, section B4). Ours: two SDs above the log mean.
    known = [
      for year in [2002, 2003] : {
        area     = "ET"
        year     = year
        recruits = exp(local.elephant_trunk_recruits.log_mean + 2 * sqrt(local.elephant_trunk_recruits.log_covariance))
      }
    ]
  }
}
