# How far yearly estimates are from published ones: the median and the worst of |ours/published - 1|.

variable "ours" {
  type        = table
  description = "Columns year, region and each quantity."
}

variable "published" {
  type        = table
  description = "The same columns."
}

variable "quantities" {
  type        = list(string)
  description = "The columns to compare."
}

locals {
  keys = ["year", "region", "quantity"]
  long = { for side, t in { ours = var.ours, published = var.published } :
    side => pivot_longer(select(mutate(t, { for q in var.quantities : q => with_unit(col(q), "") }), concat(["year", "region"], var.quantities)), var.quantities, "quantity", side)
  }

  # A year without fishing has no relative error of F.
  comparable = filter(local.long.published, published > 0)
  years = mutate(
    join(semi_join(local.long.ours, local.comparable, local.keys), local.comparable, local.keys),
    { ratio = ours / published, error = abs(ratio - 1) },
  )
}

output "errors" {
  value = sort_by(summarise(mutate(local.years, { worst = error == max(error) }, ["quantity", "region"]), ["quantity", "region"], {
    years        = count()
    median_ratio = median(ratio)
    median_error = median(error)
    worst_error  = max(error)
    worst_year   = max(worst ? year : 0)
  }), ["quantity", "region"])
}
