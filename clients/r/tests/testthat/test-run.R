echo <- c('variable "x" { type = any }', 'output "x" { value = var.x }')

test_that("variables arrive exactly as they were given", {
  dir <- new_pipeline(echo)
  through <- function(x) {
    pecten_run(dir, list(x = x))
    bare(pecten_value("x", dir))
  }
  texts <- list("007", "1e5", "true", "NA", "", "-x", "\"a\" 'b' ${c} %{d} $(e) \\n \n\t", "S\u00e8te \u9b5a")
  for (x in c(texts, list(0.1 + 0.2, 1e-300, 2^53, -2^31, TRUE, FALSE, list(), list(1), list(a = list(b = "${c}"))))) {
    expect_identical(through(x), x)
  }
  expect_identical(through(c(1L, 2L)), list(1, 2))
  expect_identical(through(c(GB = 0.5)), list(GB = 0.5))
  expect_identical(through(factor(c("b", "a"))), list("b", "a"))
  expect_identical(through(iconv("S\u00e8te", "UTF-8", "latin1")), "S\u00e8te")
  expect_identical(through(NULL), NA)
  set.seed(1)
  numbers <- as.list(rnorm(500) * 10^runif(500, -30, 30))
  expect_identical(through(numbers), numbers)
})

test_that("a short number is equal to the same number in HCL", {
  dir <- ran_pipeline(c(echo[1], 'output "same" { value = var.x == 0.1 }'), vars = list(x = 0.1))
  expect_true(bare(pecten_value("same", dir)))
})

test_that("values with no exact meaning are refused", {
  dir <- new_pipeline(echo)
  not_text <- "\xff"
  Encoding(not_text) <- "UTF-8"
  refused <- list(
    NA, NaN, Inf, NA_character_, c(1, NA), list(a = list(NA)), Sys.Date(), diag(2), cars, c(a = 1, 2), sum, not_text,
    as.POSIXlt("2013-01-01")
  )
  for (x in refused) {
    expect_code(pecten_run(dir, list(x = x)), "cli.wrong-usage")
  }
  expect_code(pecten_run(dir, list(1)), "cli.wrong-usage", "needs a name")
  expect_code(pecten_run(dir, list(x = 1, x = 2)), "cli.wrong-usage", "needs a name")
  expect_identical(nrow(pecten_runs(dir)), 0L)
})

test_that("findings become conditions with a code and a subject", {
  dir <- new_pipeline(c('variable "x" { default = 1 }', 'output "y" { value = 1 }'))
  got <- with_warnings(pecten_run(dir, list(x = 2)))
  expect_identical(got$codes, "variable.unused")
  expect_identical(got$warnings[[1]]$subject, "x")
  expect_identical(got$result$findings$code, "variable.unused")
  expect_output(print(got$result), "0 ran, 0 cached.\nOutputs: y")
  expect_error(with_warnings(pecten_run(dir, list(x = 2), strict = TRUE)), class = "pecten_error")
  expect_code(pecten_run(new_pipeline(), list(rate = 2)), "check.failed", "The rate is too high")
})

test_that("runs are listed, and can be read from another catalog", {
  catalog <- tempfile()
  first <- pecten_run(new_pipeline(), label = "first", catalog = catalog)
  pecten_run(new_pipeline(), list(rate = 0.5), catalog = catalog)
  runs <- pecten_runs(catalog = catalog)
  expect_identical(runs$label, c(NA, "first"))
  expect_identical(runs$run[2], first$run)
  expect_lt(abs(difftime(runs$started[1], Sys.time(), units = "mins")), 5)
  expect_equal(bare(pecten_value("quota", run = first$run, catalog = catalog)), 0.2 * 137912.4)

  writeLines("damaged", file.path(catalog, "runs", paste0(first$run, ".json")))
  expect_identical(with_warnings(pecten_runs(catalog = catalog))$codes, "catalog.unreadable-record")
})

test_that("what a run does not say of its origin is NA", {
  lines <- '{"commit": "abc", "uncommitted": true}, {"commit": "abc", "uncommitted": false}, {"commit": "abc"}'
  runs <- with_binary(mock_binary(script = sprintf("echo '{\"runs\": [%s]}'", lines)), pecten_runs())
  expect_identical(runs$host, rep(NA_character_, 3))
  expect_identical(runs$uncommitted, c(TRUE, FALSE, NA))
})

test_that("each pipeline of a shared catalog has its own latest run", {
  catalog <- tempfile()
  cod <- ran_pipeline('output "y" { value = 400 }', catalog = catalog)
  haddock <- ran_pipeline('output "y" { value = 1800 }', catalog = catalog)
  expect_identical(bare(pecten_value("y", dir = cod, catalog = catalog)), 400)
  runs <- pecten_runs(catalog = catalog)
  expect_identical(runs$pipeline, basename(c(haddock, cod)))
  expect_identical(runs$host, rep(Sys.info()[["nodename"]], 2))

  never_run <- new_pipeline('output "y" { value = 0 }')
  expect_identical(with_warnings(pecten_value("y", dir = never_run, catalog = catalog))$codes, "run.other-pipeline")
})
