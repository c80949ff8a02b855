# What a review panel asks of the fits (section B6).

variable "slow_diagnostics" {
  type        = bool
  default     = false
  description = "Also run the bootstrap, the self-test and MCMC on each unit, and 100 jitters. That is some 1,500 refits and 12 chains, so expect minutes of CPU."
}

module "diagnostics" {
  source = "../modules/scallop-diagnostics"

  fits     = stage.fit
  whole    = stage.whole
  units    = local.units
  slow     = var.slow_diagnostics
  m_values = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35]
}

output "mohn_rho" { value = module.diagnostics.mohn_rho }
