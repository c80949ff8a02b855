dir <- ran_pipeline()

test_that("a value prints rounded, and keeps every digit", {
  biomass <- pecten_value("biomass", dir)
  expect_identical(as.numeric(biomass), 137912.4)
  expect_identical(attr(biomass, "se"), 5812)
  expect_identical(paste("It is", biomass), "It is 138,000 t")
  expect_identical(format(biomass, unit = FALSE), "138,000")
  expect_identical(format(biomass, nsmall = 2), "137912.40 t")
  expect_identical(as.character(factor(biomass)), "138,000 t")
  expect_output(print(biomass), "138,000 t (SE 5,800)", fixed = TRUE)
  expect_identical(knitr::knit(text = "It is `r biomass`.", quiet = TRUE), "It is 138,000 t.")
})

test_that("a changed value has no stale text", {
  biomass <- pecten_value("biomass", dir)
  expect_identical(biomass / 1000, 137912.4 / 1000)
  expect_identical(1 - biomass, 1 - 137912.4)
  expect_identical(-biomass, -137912.4)
  expect_identical(round(biomass), 137912)
  expect_identical(log(biomass, 10), log(137912.4, 10))
  expect_identical(data.frame(biomass), data.frame(biomass = 137912.4))
  capped <- pmin(biomass, 5)
  expect_identical(paste(capped), "5")
  expect_identical(format(replace(biomass, 1, 7)), "7")
  expect_output(print(capped), "^\\[1\\] 5$")
  expect_identical(knitr::knit(text = "`r capped`", quiet = TRUE), "5")
})

test_that("a table has its declared types", {
  dir <- ran_pipeline(c(
    "locals {",
    '  t    = table([{ id = "007", word = "NA", ok = true, n = 3 }, { id = "1", word = null, ok = null, n = null }])',
    '  gaps = where(local.t, { id = "1" })',
    "  none = where(local.t, { id = [] })",
    "}",
    'output "t" { value = local.t }'
  ))
  expected <- data.frame(id = c("007", "1"), word = c("NA", NA), ok = c(TRUE, NA), n = c(3, NA))
  columns <- function(address) as.list(pecten_table(address, dir)[names(expected)])
  expect_identical(columns("t"), as.list(expected))
  expect_identical(is.na(columns("t")$word), c(FALSE, TRUE))
  expect_identical(columns("local.gaps"), as.list(expected[2, ]))
  expect_identical(columns("local.none"), as.list(expected[0, ]))
})

test_that("a table's numbers arrive bit for bit", {
  set.seed(1)
  x <- c(rnorm(5000) * 10^runif(5000, -300, 300), 5e-324, .Machine$double.xmax, -2^31, 2^31, 2^63, 1e20)
  dir <- new_pipeline(c('input "x" { path = "x.rds" }', 'output "x" { value = input.x }'))
  saveRDS(data.frame(x), file.path(dir, "x.rds"))
  pecten_run(dir)
  expect_identical(pecten_table("input.x", dir)$x, x)
})

test_that("a table has its units, and tables are listed", {
  years <- pecten_table("stage.whole.years", dir)
  expect_identical(attr(years, "units")[c("year", "biomass")], c(year = "", biomass = "t"))
  expect_identical(attr(years, "run"), pecten_runs(dir)$run)
  expect_identical(subset(pecten_tables(dir), address == "input.years")$rows, 2L)
  expect_code(pecten_value("stage.whole.years", dir), "cli.wrong-usage", "pecten_table")
  expect_code(pecten_table("biomass", dir), "cli.wrong-usage", "pecten_value")
})

test_that("reading what is flagged warns", {
  expect_no_warning(pecten_value("biomass", dir))
  dir <- ran_pipeline(vars = list(simulated = TRUE))
  expect_warning(biomass <- pecten_value("biomass", dir), "input.years", class = "pecten_simulated")
  expect_identical(paste(biomass), "138,000 t [simulated]")
  expect_identical(format(biomass, caveat = FALSE), "138,000 t")
  expect_warning(years <- pecten_table("stage.whole.years", dir), class = "pecten_flag")
  expect_identical(attr(years, "flags")$from, "input.years")
  expect_warning(pecten_figure("stage.whole.biomass", dir), class = "pecten_simulated")
  expect_warning(pecten_why("biomass", dir), class = "pecten_simulated")

  expect_error(pecten_run(dir, list(rate = 2)), class = "pecten_error")
  failed <- with_warnings(pecten_table("stage.whole.years", dir))
  expect_identical(attr(failed$result, "flags")$code, "run.failed")
  expect_true("run.failed" %in% failed$codes)
})

test_that("a figure is the report's, also for an earlier run", {
  dir <- ran_pipeline(label = "first")
  in_report <- read_utf8(file.path(dir, "results", "figures", "whole.biomass.svg"))
  with_warnings(pecten_run(dir, list(simulated = TRUE)))
  expect_identical(read_utf8(pecten_figure("stage.whole.biomass", dir, "first", format = "svg")), in_report)
  expect_identical(readBin(pecten_figure("stage.whole.biomass", dir, "first"), "raw", 4)[2:4], charToRaw("PNG"))
})

test_that("a split figure has a picture for each part", {
  expect_identical(subset(pecten_figures(dir), address == "figure.by_year")$part, c("2012", "2013"))
  expect_output(print(pecten_figure("figure.by_year", dir, part = 2013)), "^Catch: 2013\n[^\n]*png$")
  expect_code(pecten_figure("figure.by_year", dir, part = 2014), "cli.wrong-usage", "2012")
  expect_code(pecten_figure("figure.by_year", dir, format = "pdf"), "cli.wrong-usage")

  folder <- paste0(tempfile(), "/")
  chunk <- c("```{r, fig.path = folder, error = FALSE}", 'pecten_figure("figure.by_year", dir)', "```")
  text <- knitr::knit(text = chunk, quiet = TRUE)
  expect_length(list.files(folder), 2)
  for (file in list.files(folder)) {
    expect_match(text, paste0(file, ")"), fixed = TRUE)
  }
  loop <- c("```{r, fig.path = folder, results = 'asis'}", 'print(pecten_figure("figure.by_year", dir)[2])', "```")
  expect_match(knitr::knit(text = loop, quiet = TRUE), "!\\[\\]\\(<[^>]*png>\\)\\s*$")

  folder <- file.path(dir, "main.hcl", "")
  expect_code(suppressWarnings(suppressMessages(knitr::knit(text = chunk, quiet = TRUE))), "system.failed")
})

test_that("every table that is listed can be read", {
  skip_on_os("windows") # which has no cp
  dir <- ran_pipeline(c(
    'stage "command" "copy" {', 'program = "cp"', 'args = ["a.csv", "b.csv"]',
    'tables = { "a.csv" = table([{ x = 1 }]) }', 'keep = ["b.csv"]', 'result "b" { file = "b.csv" }', "}"
  ))
  expect_setequal(pecten_tables(dir)$address, c("stage.copy.log", "stage.copy.tables.b"))
})
