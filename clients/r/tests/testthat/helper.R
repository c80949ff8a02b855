# The tests need the program, and fail without it.

# A new copy of the folder "pipeline", or a new pipeline with the given HCL.
new_pipeline <- function(hcl = NULL, dir = tempfile()) {
  dir.create(dir, recursive = TRUE)
  if (is.null(hcl)) {
    file.copy(list.files(testthat::test_path("pipeline"), full.names = TRUE), dir)
  } else {
    writeLines(hcl, file.path(dir, "main.hcl"))
  }
  dir
}

ran_pipeline <- function(hcl = NULL, ...) {
  dir <- new_pipeline(hcl)
  pecten_run(dir, ...)
  dir
}

# Gives the result of `code`, and the warnings that it raised.
with_warnings <- function(code) {
  warnings <- list()
  result <- withCallingHandlers(code, pecten_warning = function(w) {
    warnings[[length(warnings) + 1]] <<- w
    invokeRestart("muffleWarning")
  })
  list(result = result, warnings = warnings, codes = vapply(warnings, `[[`, "", "code"))
}

expect_code <- function(code, expected, message = NULL) {
  error <- testthat::expect_error(code, message, class = "pecten_error")
  testthat::expect_identical(error$code, expected)
}

with_binary <- function(path, code) {
  old <- options(pecten.binary = path)
  on.exit(options(old))
  code
}

# A shell script that stands for the program. It has one answer to `version`, and `script` for all else.
mock_binary <- function(version = '{"catalog_format": 1, "client_api": 1}', script = "exit 2") {
  testthat::skip_on_os("windows")
  path <- tempfile()
  writeLines(c("#!/bin/sh", sprintf("if [ \"$1\" = version ]; then echo '%s'; exit; fi", version), script), path)
  Sys.chmod(path, "755")
  path
}
