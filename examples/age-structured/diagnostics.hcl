# The checks that a working group asks for. The fit itself gives its review and
# its one-step-ahead residuals.

variable "diagnostics" {
  type        = bool
  default     = false
  description = "Run the retrospective, the fits without each survey, the hindcast, the profile over M and the runs tests."
}

variable "slow_diagnostics" {
  type        = bool
  default     = false
  description = "Run the jitter, the self-test and the influence of each observation."
}

locals {
  quick = var.diagnostics ? ["stock"] : []
  slow  = var.slow_diagnostics ? ["stock"] : []
}

stage "retrospective" "peels" {
  for_each = local.quick

  model      = stage.fit.model
  peels      = 5 # as ICES reports Mohn's rho
  quantities = ["biomass", "f", "recruits"]
}

stage "leave_out" "surveys" {
  for_each = local.quick

  model      = stage.fit.model
  quantities = ["biomass", "f", "recruits"]
}

stage "residuals" "runs" {
  for_each = local.quick

  model = stage.fit.model
}

stage "hindcast" "skill" {
  for_each = local.quick

  model = stage.fit.model
  peels = 5
}

stage "profile" "mortality" {
  for_each = local.quick

  model  = stage.fit.model
  over   = "natural_mortality_factor"
  values = [0.25, 0.5, 0.75, 1, 1.5, 2, 3]
}

stage "jitter" "starts" {
  for_each = local.slow

  model = stage.fit.model
  draws = 20
}

stage "self_test" "recovery" {
  for_each = local.slow

  model      = stage.fit.model
  quantities = ["biomass", "f", "recruits"]
  draws      = 50
}

stage "influence" "observations" {
  for_each = local.slow

  model = stage.fit.model
}
