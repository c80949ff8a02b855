# What a review panel asks of the fits (section B6).

variable "slow_diagnostics" {
  type        = bool
  default     = false
  description = "Also run the bootstrap, the self-test and MCMC on each unit, and 100 jitters. The MCMC takes about half a minute of CPU."
}

module "diagnostics" {
  source = "../modules/scallop-diagnostics"

  fits     = stage.fit
  whole    = stage.whole
  units    = local.units
  slow     = var.slow_diagnostics
  m_values = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6]

  # Without size data, neighbouring year classes trade off along a curved ridge,
  # on which the default steps can diverge.
  mcmc = { target_accept = 0.95, draws = 1500 }
}

output "mohn_rho" { value = module.diagnostics.mohn_rho }
