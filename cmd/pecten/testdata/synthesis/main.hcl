stage "command" "ss" {
  program = "./ss3"
  files   = { for name in ["starter.ss", "data.ss", "control.ss", "forecast.ss"] : name => "model/${name}" }
  keep    = ["Report.sso"]

  result "derived" {
    file  = "Report.sso"
    table = "derived_quantities"
  }
}

locals {
  derived = stage.ss.tables.derived
  years = [for b in rows(where(local.derived, { quantity = "SSB" })) : {
    year       = b.year
    biomass    = b.value
    biomass_se = b.sd
    f          = cell(local.derived, "value", { label = "F_${b.year}" })
    f_se       = cell(local.derived, "sd", { label = "F_${b.year}" })
  } if b.year <= 2022]
}

stage "status" "stock" {
  years = local.years
  points = [{
    b_msy = cell(local.derived, "value", { label = "SSB_MSY" })
    f_msy = cell(local.derived, "value", { label = "annF_MSY" })
  }]
}

output "ssb" {
  value = cell(local.derived, "value", { label = "SSB_2022" })
  se    = cell(local.derived, "sd", { label = "SSB_2022" })
  unit  = "t"
}
