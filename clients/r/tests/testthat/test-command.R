test_that("the option wins over the variable, and that over the PATH", {
  real <- find_binary()
  mock <- normalizePath(mock_binary())
  with_variables(c(PECTEN_BINARY = mock), {
    expect_identical(with_binary(NULL, find_binary()), mock)
    expect_identical(with_binary(real, find_binary()), real)
  })
  folder <- new_pipeline("")
  file.copy(mock, file.path(folder, "pecten"))
  found <- with_variables(c(PECTEN_BINARY = "", PATH = folder), with_binary(NULL, find_binary()))
  expect_identical(found, normalizePath(file.path(folder, "pecten")))
})

test_that("a missing, old or foreign program is a clear error", {
  expect_code(with_binary(tempfile(), pecten_runs()), "r.binary-missing", "option pecten.binary is")
  expect_code(with_binary(tempdir(), pecten_runs()), "r.binary-missing")
  nowhere <- c(PECTEN_BINARY = "", PATH = tempfile())
  expect_code(with_variables(nowhere, with_binary(NULL, pecten_runs())), "r.binary-missing", "not on the PATH")
  expect_code(with_binary(mock_binary('{"catalog_format": 1}'), pecten_runs()), "r.binary-too-old")
  expect_code(with_binary(mock_binary("hello"), pecten_runs()), "r.no-answer", "does not answer as Pecten")
})

test_that("a program that ends badly is an error, whatever it printed", {
  crash <- mock_binary(script = "echo '{\"runs\": []}'; echo 'out of memory' >&2; exit 137")
  expect_code(with_binary(crash, pecten_runs()), "r.no-answer", "out of memory")
})

test_that("an interrupt is not an error that try() would catch", {
  stopped <- mock_binary(script = "exit 130")
  expect_true(tryCatch(try(with_binary(stopped, pecten_runs())), interrupt = function(condition) TRUE))
})

test_that("a folder with an accent works in the C locale", {
  skip_on_os("windows")
  old <- Sys.getlocale("LC_CTYPE")
  on.exit(Sys.setlocale("LC_CTYPE", old))
  Sys.setlocale("LC_CTYPE", "C")
  dir <- new_pipeline(dir = file.path(tempfile(), rawToChar(as.raw(c(0x68, 0xc3, 0xa9)))))
  pecten_run(dir)
  expect_identical(as.numeric(pecten_value("biomass", dir)), 137912.4)
})

test_that("a run says if the options name another", {
  old <- options(pecten.run = "base")
  on.exit(options(old))
  expect_message(pecten_run(new_pipeline()), "option pecten.run is set")
})

test_that("paths may contain what a shell would interpret", {
  skip_on_os("windows") # which does not allow these names
  dir <- new_pipeline(dir = file.path(tempfile(), "it's \"$HOME\" `a` $(b); c\\d"))
  binary <- file.path(dir, "pecten $0")
  file.symlink(find_binary(), file.path(dir, "real"))
  writeLines(c("#!/bin/sh", 'exec "${0%/*}/real" "$@"'), binary)
  Sys.chmod(binary, "755")
  with_binary(binary, pecten_run(dir))
  expect_true(file.exists(file.path(dir, "results", "report.html")))
})

test_that("text that starts with a hyphen is not a flag", {
  dir <- ran_pipeline()
  expect_code(pecten_value("--help", dir), "run.unknown-address")
})

test_that("the environment is restored", {
  with_variables(c(PECTEN_ARGS_FILE = "mine"), {
    before <- Sys.getenv()
    expect_code(pecten_value("biomass", tempdir()), "run.unknown")
    expect_identical(Sys.getenv(), before)
    expect_identical(Sys.getenv("PECTEN_ARGS_FILE"), "mine")
  })
  expect_identical(Sys.getenv("PECTEN_R_BINARY", NA), NA_character_)
})

test_that("wrong arguments are refused", {
  dir <- new_pipeline()
  expect_code(pecten_run(dir, lable = "a"), "cli.wrong-usage", "unknown flag")
  expect_code(pecten_run(dir, list(), "a"), "cli.wrong-usage", "needs a name")
  expect_code(pecten_run(dir, target = character()), "cli.wrong-usage", "is empty")
  expect_code(pecten_value("biomass", tempfile()), "cli.wrong-usage", "There is no folder")
  expect_code(pecten_value(c("a", "b"), dir), "cli.wrong-usage", "one string")
  expect_code(pecten_value("biomass", dir, run = ""), "cli.wrong-usage", "one string")
})
