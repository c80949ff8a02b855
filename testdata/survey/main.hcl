# A pipeline for the examples of packages hcl and runner.
variable "efficiency" {
  type    = number
  default = 0.4
}

input "means" {
  path      = "means.csv"
  source    = "Made up"
  simulated = true
}

stage "expand" "stock" {
  means      = input.means
  area       = 1000
  tow_area   = 0.001
  efficiency = var.efficiency
}

output "abundance" {
  value = cell(stage.stock.index, "abundance", { year = 2013 })
  unit  = "millions"
}
