# Two guesses at why the report's reference points differ from ours. They are no part of the advice.
#
#   narrow M         the separation time has the CV of 12 weeks in Merrill and Posgay's 33, not an SD of 12 weeks
#   half incidental  and no incidental: the Mid-Atlantic's F_MSY rises towards the report's as this mortality falls

variable "sensitivity" {
  type        = bool
  default     = false
  description = "Run the guesses. Each region then needs its m and incidental."
}

locals {
  guesses = var.sensitivity ? {
    "narrow M"        = { narrow = true, incidental = 1 }
    "half incidental" = { narrow = false, incidental = 0.5 }
    "no incidental"   = { narrow = false, incidental = 0 }
  } : {}
}

stage "biology" "guessed" {
  for_each = { for pair in setproduct(keys(local.guesses), keys(var.regions)) : join(": ", pair) => { guess = pair[0], region = pair[1] } }

  fit        = var.regions[each.value.region].biology
  incidental = var.regions[each.value.region].incidental * local.guesses[each.value.guess].incidental
}

stage "sym" "guess" {
  for_each = local.guesses
  figures  = false

  draws = var.draws

  dynamic "region" {
    for_each = var.regions
    labels   = [region.key]
    content {
      biology              = stage.guessed["${each.key}: ${region.key}"].biology
      stock_recruit        = stage.recruitment[region.key].model
      cull_size            = local.cull_size
      discard_mortality    = local.discard_mortality
      discard_mortality_sd = local.discard_mortality_sd
      incidental_cv        = local.incidental_cv
      separation_sd        = each.value.narrow ? local.separation_sd / 33 * 3.3 / region.value.m : local.separation_sd # the mean time is 3.3/M
    }
  }
}

output "sensitivity" {
  value = concat([
    for run, sym in merge({ base = stage.sym }, stage.guess) :
    select(with_column(sym.points, "run", run), ["run", "region", "f_msy", "msy", "msy_low", "msy_high", "b_msy"])
  ]...)
  description = "The reference points of each sensitivity run"
}
