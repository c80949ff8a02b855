# Reference points and stock status (sections B7 and B8).

variable "sym_draws" {
  type        = number
  default     = 100000
  description = "Draws of the stochastic yield model (section B7)."
}

module "advice" {
  source = "../modules/scallop-advice"

  whole     = stage.whole
  last_year = var.last_year
  draws     = var.sym_draws
  regions   = stage.fit
}

output "p_overfished" { value = module.advice.p_overfished }
output "p_overfishing" { value = module.advice.p_overfishing }
output "b_msy" { value = module.advice.b_msy }
output "f_msy" { value = module.advice.f_msy }
output "msy" { value = module.advice.msy }
