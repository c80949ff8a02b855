# The report's section on the stages of records.hcl: their estimates beside the published values.

locals {
  records_section = "Estimates from raw records"

  beside_published = table(concat(
    [for bottom, published in local.published_efficiency : {
      quantity  = "Dredge efficiency on ${bottom}"
      estimate  = cell(stage.efficiency.estimates, "q", { bottom = bottom })
      se        = cell(stage.efficiency.estimates, "q_se", { bottom = bottom })
      published = published
    }],
    [for region, fit in stage.meats : {
      quantity  = "Exponent of meat weight, ${region}"
      estimate  = cell(fit.relation, "slope")
      se        = cell(fit.relation, "slope_se")
      published = local.published_weights[region].slope
    }],
    flatten([for name, label in { linf = "L∞ in mm", k = "K per year" } : [for shells, fit in stage.rings : {
      quantity  = "${label}, ${shells}"
      estimate  = cell(fit.curve, name)
      se        = cell(fit.curve, "${name}_se")
      published = local.published_growth[shells][name]
    }]]),
    [for d in rows(join(where(stage.discards.totals, { year = var.last_year }), input.discards, ["year", "region"])) : {
      quantity  = "Discards of ${d.year} in t, ${d.region}"
      estimate  = d.discards
      se        = d.discards_se
      published = d.discards_mt
    }],
  ))
}

text "records" {
  section = local.records_section
  rank    = 100
  body    = <<-TEXT
    The records behind the published discards, meat weights, dredge efficiency and growth are not public. The files
    that ship in their place are simulated from the published values, so they show the methods and are no evidence.

    ${var.published_only ? "Nothing in this section enters the assessment." : "These estimates enter the assessment."}
  TEXT
}

table "records" {
  section = local.records_section
  rank    = 101
  title   = "Estimates beside the published values"
  caption = "The published values are those of NEFSC (2014)."
  table   = mutate(local.beside_published, { published = tostring(published) }) # with the digits as printed

  column { name = "quantity" }
  column {
    name = "estimate"
    se   = "se"
  }
  column { name = "published" }
}
