# Meat weight from shell height: a gamma GLMM in which each tow has its own
# intercept and slope, as in NEFSC (2014), appendix B3.

variable "file" {
  type        = string
  default     = "data/simulated_shells.csv"
  description = "A CSV with the columns ID (the tow), HEIGHT (mm) and WET_MEAT_WGT (g). The default is simulated."
}

# The default file has a column named simulated, which flags all that comes of it.
input "shells" {
  path   = var.file
  source = "Shell heights and meat weights by tow"
  types  = { id = "text" } # as numbers, the tows 1996.1 and 1996.10 would be one
}

stage "meat_weight" "shells" {
  shells  = rename(input.shells, { wet_meat_wgt = "weight" })
  station = ["id"]

  # Smaller meats are too light to weigh well at sea (appendix B3).
  min_size = 70

  candidate "tow_slopes" {
    terms  = "log(height/100)"
    random = "slope"
  }

  # Fitted only for the table of AICs: is a slope for each tow worth having?
  candidate "one_slope" {
    terms  = "log(height/100)"
    random = "intercept"
  }

  use = "tow_slopes"
}

output "intercept" {
  value       = cell(stage.shells.coefficients, "estimate", { term = "intercept" })
  se          = cell(stage.shells.coefficients, "se", { term = "intercept" })
  description = "Log meat weight in g of a 100 mm shell"
  headline    = 1
}

output "slope" {
  value       = cell(stage.shells.coefficients, "estimate", { term = "log(height/100)" })
  se          = cell(stage.shells.coefficients, "se", { term = "log(height/100)" })
  description = "Coefficient of log height"
  headline    = 2
}

output "log_likelihood" {
  value       = cell(stage.shells.fit, "log_likelihood")
  description = "Marginal log-likelihood, by Laplace approximation"
}
