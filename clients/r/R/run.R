pecten_init <- function(example, dir) {
  call_pecten("init", c(one_text(example, "example"), path.expand(one_text(dir, "dir"))))
  invisible(dir)
}

pecten_run <- function(dir = getOption("pecten.dir", "."), vars = list(), ..., catalog = getOption("pecten.catalog")) {
  flags <- c(run_flags(dir, NULL, catalog), list(...))
  if (length(vars) > 0) {
    if (!has_distinct_names(vars)) {
      refuse("Each element of `vars` needs a name of its own, as in list(m = 0.2).")
    }
    folder <- tempfile()
    dir.create(folder)
    on.exit(unlink(folder, recursive = TRUE))
    file <- file.path(folder, "vars-from-R.json") # the run records this name as the source of the values
    values <- vapply(names(vars), function(name) variable_json(vars[[name]], name), "")
    write_utf8(join_json(values, vars, "vars"), file)
    flags[["var_file"]] <- c(flags[["var_file"]], file) # the last file wins
  }
  remind_of_options(dir)
  answer <- call_pecten("run", flags = flags)
  result <- list(
    run = answer[["run"]],
    stages = as_frame(
      answer[["stages"]],
      address = "character", kind = "character", status = "character", seconds = "double"
    ),
    outputs = as.character(names(Filter(function(output) is.null(output[["rows"]]), answer[["outputs"]]))),
    findings = findings_frame(c(answer[["diagnostics"]], answer[["accepted"]]))
  )
  structure(result, class = "pecten_run")
}

# Says so if the readers would not take the new run, because an option still names another.
remind_of_options <- function(dir) {
  default_dir <- getOption("pecten.dir", dir)
  if (normalizePath(default_dir, mustWork = FALSE) != normalizePath(dir)) {
    message("The readers still take the folder ", default_dir, ", because the option pecten.dir is set.")
  }
  if (!is.null(getOption("pecten.run"))) {
    message("The readers will not take this run, because the option pecten.run is set.")
  }
}

print.pecten_run <- function(x, ...) {
  status <- x$stages$status
  cat("Run ", x$run, ": ", sum(status == "ran"), " ran, ", sum(status == "cached"), " cached.\n", sep = "")
  writeLines(strwrap(paste("Outputs:", toString(x$outputs)), exdent = 2))
  invisible(x)
}

pecten_runs <- function(dir = getOption("pecten.dir", "."), catalog = getOption("pecten.catalog")) {
  answer <- call_pecten("runs", flags = run_flags(dir, NULL, catalog))
  lines <- answer[["runs"]]
  runs <- as_frame(
    lines,
    run = "character", label = "character", started = "character", seconds = "double", outcome = "character",
    strict = "logical", pipeline = "character", folder = "character", user = "character", host = "character",
    commit = "character", uncommitted = "logical"
  )
  runs$label <- vapply(lines, function(line) toString(line[["labels"]]), "")
  runs$label[runs$label == ""] <- NA
  runs$started <- as.POSIXct(runs$started, format = "%Y-%m-%dT%H:%M:%OSZ", tz = "UTC")
  runs$strict <- runs$strict %in% TRUE
  runs
}
