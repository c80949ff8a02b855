# From "old" to "new", the biomass of 2013 goes from 137912.4 to 100000, and the rate from 0.2 to 0.5.
dir <- ran_pipeline(label = "old")
data_file <- file.path(dir, "years.csv")
writeLines(sub("137912.4", "100000", readLines(data_file)), data_file)
pecten_run(dir, list(rate = 0.5), label = "new")

test_that("why lists the origins, or the dependents", {
  origins <- pecten_why("quota", dir, "old")
  expect_identical(origins$detail[origins$name == "var.rate"], "0.2")
  expect_identical(origins$detail[origins$type == "cell"], "biomass[row 2]")
  expect_identical(origins$detail[origins$type == "input"], "Made up")
  expect_identical(origins$at[origins$type == "stage"], "main.hcl:11")
  expect_identical(pecten_why("var.rate", dir)$name, "quota")
  cell <- pecten_why("stage.whole.years", dir, column = "f", where = "year=2012")
  expect_identical(cell$detail[cell$type == "cell"], "f[row 1]")
})

test_that("diff lists the causes and the effects", {
  changes <- pecten_diff("old", dir)
  expect_identical(subset(changes, type == "variable")$new, "0.5")
  expect_identical(subset(changes, detail == "biomass in row 2")$old, "137912.4")
  expect_identical(subset(changes, type == "argument")$name, "stage.whole")
  expect_equal(subset(changes, name == "quota")$new_value, 50000)
  expect_identical(subset(changes, detail == "se")$old_value, 5812)
  expect_identical(unique(pecten_diff("old", dir, run = "old")$type), "output")
})

test_that("diff shows edits, and does not pair numbers in different units", {
  dir <- ran_pipeline()
  cat('stage "combine" "more" { years = { GB = input.years } }\n', file = file.path(dir, "main.hcl"), append = TRUE)
  cat("2014,1000,100,0.1,10,1\n", file = file.path(dir, "years.csv"), append = TRUE)
  with_warnings(pecten_run(dir, list(unit = "kg", simulated = TRUE)))
  got <- with_warnings(pecten_diff("previous", dir))
  changes <- got$result
  expect_s3_class(got$warnings[[1]], "pecten_simulated")
  expect_identical(subset(changes, type == "stage")$name, "stage.more")
  expect_match(subset(changes, detail == "row added")$new, "2014")
  expect_identical(subset(changes, detail == "simulated")$new, "true")
  expect_identical(subset(changes, name == "quota")$old_value, NA_real_)
  expect_identical(subset(changes, name == "biomass")$unit, c("t", "t"))
  expect_message(expect_warning(pecten_bridge("previous", dir), class = "pecten_simulated"), "unit changed: quota")
})

test_that("the audit keeps the flags of both runs", {
  dir <- new_pipeline()
  pecten_run(dir, list(simulated = TRUE), label = 2013)
  real <- pecten_run(dir, list(rate = 0.5))
  expect_warning(bridge <- pecten_bridge(2013, dir, real, output = "quota"), class = "pecten_simulated")
  expect_identical(bridge$caveat[c(1, nrow(bridge))], c("simulated", NA))
  expect_identical(unique(bridge$unit), "t")
  expect_match(subset(with_warnings(pecten_why("quota", dir, 2013))$result, type == "caveat")$detail, "simulated")

  expect_error(pecten_run(dir, list(rate = 2)), class = "pecten_error")
  is_stopped <- function(code) tryCatch(is.null(code), pecten_flag = function(flag) TRUE)
  expect_true(is_stopped(pecten_bridge(real, dir)))
  expect_true(is_stopped(pecten_influence("quota", dir, only = "var.rate")))
  expect_match(with_warnings(pecten_bridge(real, dir, output = "quota"))$result$caveat[2], "failed run")
  ranking <- with_warnings(pecten_influence("quota", dir, only = "var.rate"))$result
  expect_identical(attr(ranking, "flags")$code, "run.failed")
})

test_that("bridge gives each step's effect", {
  bridge <- pecten_bridge("old", dir, output = "quota", order = "var.rate")
  expect_equal(bridge$value, c(0.2 * 137912.4, 0.5 * 137912.4, 50000))
  expect_equal(bridge$delta, c(NA, diff(bridge$value)))
  expect_match(bridge$change[2], "rate")
})

test_that("influence finds that the quota is proportional to the rate", {
  ranking <- pecten_influence("quota", dir, only = "var.rate")
  expect_identical(ranking$name, "var.rate")
  expect_equal(ranking$elasticity, 1, tolerance = 1e-4)
  expect_equal(ranking$slope, 100000, tolerance = 1e-4)
})
