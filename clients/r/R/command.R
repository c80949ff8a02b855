# Finds the program, and calls it.

# The lowest "client_api" of `pecten version --json` that this package works with.
needed_api <- 1

exit_interrupted <- 130

# Runs one command, and returns its JSON. Its warnings become R warnings, and its failure an R error.
call_pecten <- function(command, positional = character(), flags = list()) {
  binary <- find_binary()
  check_version(binary)
  args_file <- tempfile(fileext = ".json")
  on.exit(unlink(args_file))
  # After "--", text that starts with a hyphen is not taken for a flag.
  args <- c(command, "--json", flag_words(flags), "--", positional)
  write_utf8(jsonlite::toJSON(as_utf8(args)), args_file)
  reply <- with_variables(c(PECTEN_ARGS_FILE = args_file), start_binary(binary, "--args-file"))
  if (reply$status == exit_interrupted) {
    pass_on_interrupt()
  }
  signal_findings(reply)
  reply$json
}

# The flags that choose a catalog and a run in it.
run_flags <- function(dir, run, catalog) {
  if (!dir.exists(one_text(dir, "dir"))) {
    refuse("There is no folder ", dir, ".\nGive the pipeline's folder as `dir`, or in the option pecten.dir.")
  }
  list(
    dir = dir,
    run = if (!is.null(run)) run_text(run, "run"),
    catalog = if (!is.null(catalog)) one_text(catalog, "catalog")
  )
}

find_binary <- function() {
  named <- c("The option pecten.binary" = getOption("pecten.binary", ""), PECTEN_BINARY = Sys.getenv("PECTEN_BINARY"))
  named <- named[nzchar(named)]
  program <- if (.Platform$OS.type == "windows") "pecten.exe" else "pecten"
  advice <- paste0("Give the path of the program itself, as in options(pecten.binary = \"FOLDER/", program, "\").")
  path <- if (length(named) > 0) named[[1]] else Sys.which("pecten")
  if (!nzchar(path)) {
    fail("r.binary-missing", "The program pecten is not on the PATH.\n", advice)
  }
  if (dir.exists(path) || !file.exists(path)) {
    fail("r.binary-missing", names(named)[1], " is ", path, ", which is not a file.\n", advice)
  }
  normalizePath(path)
}

check_version <- function(binary) {
  reply <- start_binary(binary, "version --json")
  if (is.null(reply$json[["catalog_format"]])) {
    fail("r.no-answer", binary, " does not answer as Pecten does (exit code ", reply$status, ").\n", reply$stderr)
  }
  api <- reply$json[["client_api"]]
  if (is.null(api) || api < needed_api) {
    fail(
      "r.binary-too-old", "The Pecten at ", binary, " is too old for this package.\n",
      "Set options(pecten.binary = ...) to the program that came with the package, or to a later one."
    )
  }
}

# Starts the program. `fixed_words` must be a constant: it is all that a shell may see.
start_binary <- function(binary, fixed_words) {
  out <- tempfile()
  err <- tempfile()
  on.exit(unlink(c(out, err)))
  # R warns of some exit codes. The callers turn every failure into an error.
  status <- suppressWarnings(
    if (.Platform$OS.type == "windows") {
      system2(binary, fixed_words, stdout = out, stderr = err) # uses no shell on Windows
    } else {
      # The shell does not interpret the value of a variable in double quotes.
      line <- paste('exec "$PECTEN_R_BINARY"', fixed_words, '>"$PECTEN_R_OUT" 2>"$PECTEN_R_ERR"')
      with_variables(c(PECTEN_R_BINARY = binary, PECTEN_R_OUT = out, PECTEN_R_ERR = err), system(line))
    }
  )
  json <- tryCatch(jsonlite::parse_json(read_utf8(out)), error = function(e) NULL)
  list(status = status, json = if (is.list(json)) json, stderr = read_utf8(err))
}

# Evaluates `code` with some environment variables set, and then restores them.
with_variables <- function(variables, code) {
  old <- Sys.getenv(names(variables), unset = NA, names = TRUE)
  on.exit({
    Sys.unsetenv(names(old))
    if (!all(is.na(old))) {
      do.call(Sys.setenv, as.list(old[!is.na(old)]))
    }
  })
  do.call(Sys.setenv, as.list(variables))
  code
}

write_utf8 <- function(text, path) {
  writeBin(charToRaw(enc2utf8(text)), path)
}

read_utf8 <- function(path) {
  if (!file.exists(path)) {
    return("")
  }
  text <- rawToChar(readBin(path, "raw", file.size(path)))
  Encoding(text) <- "UTF-8"
  text
}
