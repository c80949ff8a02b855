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

module "advice" {
  source = "../modules/scallop-advice"

  whole       = stage.whole
  last_year   = var.last_year
  draws       = var.sym_draws
  sensitivity = var.reference_sensitivity

  regions = { for region, unit in local.units : region => {
    biology    = stage.fit[region].biology
    years      = stage.fit[region].years
    m          = unit.m
    incidental = unit.incidental
  } }
}

output "p_overfished" { value = module.advice.p_overfished }
output "p_overfishing" { value = module.advice.p_overfishing }
output "b_msy" { value = module.advice.b_msy }
output "f_msy" { value = module.advice.f_msy }
output "msy" { value = module.advice.msy }
