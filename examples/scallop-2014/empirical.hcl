# A check on the model that uses no model: the mean of the surveys, and the
# number landed over that (appendix B5).

input "empirical" {
  path   = "${var.data}/empirical.csv"
  source = "NEFSC (2014), appendix B5, tables 3 and 4"
}

locals {
  # The report gives the numbers landed only for the years with two surveys or more.
  empirical_years = distinct(column(input.empirical, "year"))
}

stage "empirical" "empirical" {
  min_surveys = 2
  catch_cv    = 0.1

  dynamic "region" {
    for_each = local.units
    labels   = [region.key]
    content {
      landings = rename(where(input.empirical, { region = region.key }), { landings_millions = "number" })

      survey "dredge" {
        index    = where(local.dredge[region.key], { year = local.empirical_years })
        extra_cv = 0.1 # of its efficiency
      }

      # The appendix first corrects this survey for selectivity, by a curve that it does not print.
      survey "video" {
        index = where(local.video, { region = region.key, year = local.empirical_years })
      }

      survey "habcam" {
        index = where(local.habcam, { region = region.key, year = local.empirical_years })
      }
    }
  }
}

output "empirical_abundance" {
  value       = cell(stage.empirical.years, "abundance", { region = "total", year = max(local.empirical_years...) })
  se          = cell(stage.empirical.years, "abundance_se", { region = "total", year = max(local.empirical_years...) })
  unit        = "millions"
  description = "Mean of the surveys of the whole stock in the last year of appendix B5, 40 mm and up"
}

# The limit is ours. The report's own model is at half the empirical abundance in 2003.
check "empirical" {
  condition = alltrue([
    for y in rows(between(where(stage.empirical.years, { region = "total" }), "year", null, var.last_year)) :
    abs(ln(cell(stage.whole.years, "abundance", { year = y.year }) / y.abundance)) < ln(2.5)
  ])
  message  = "In some year the model's abundance differs from the mean of the surveys by a factor of 2.5 or more."
  severity = "warning"
}
