# Reference points and stock status (sections B7 and B8).

variable "sym_draws" {
  type        = number
  default     = 100000
  description = "Draws of the stochastic yield model (section B7)."
}

variable "reference_sensitivity" {
  type        = bool
  default     = false
  description = "Also work out the reference points with a narrower spread of M, and with less incidental mortality."
}

# Reference points assume that all ground is fished, so section B7 gives Georges Bank
# the selectivity of its open areas. Growth and weights are the whole bank's.
stage "growth" "bank_growth" {
  bins  = local.bins["GB-open"]
  curve = local.growth["GB 2001-2012"]
}

stage "biology" "bank" {
  fit    = stage.fit["GB-open"].biology
  growth = stage.bank_growth.model
  weight = local.weights["GB"]
}

module "advice" {
  source = "../modules/scallop-advice"

  whole       = stage.whole
  last_year   = var.last_year
  draws       = var.sym_draws
  sensitivity = var.reference_sensitivity

  regions = { for region, unit in { MA = "MA", GB = "GB-open" } : region => {
    biology    = region == "GB" ? stage.bank.biology : stage.fit[unit].biology
    m          = local.units[unit].m
    incidental = local.units[unit].incidental
    years = sum_by(
      concat([for name, part in local.units : stage.fit[name].years if part.region == region]...),
      ["year"], ["biomass", "recruits"],
    )
  } }
}

output "p_overfished" { value = module.advice.p_overfished }
output "p_overfishing" { value = module.advice.p_overfishing }
output "b_msy" { value = module.advice.b_msy }
output "f_msy" { value = module.advice.f_msy }
output "msy" { value = module.advice.msy }
