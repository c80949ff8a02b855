pecten_why <- function(name, dir = getOption("pecten.dir", "."), run = getOption("pecten.run"),
                       catalog = getOption("pecten.catalog"), ...) {
  if (isTRUE(list(...)[["prov"]])) {
    refuse("PROV-JSON has no form as a data frame.\nRun `pecten why --prov` in a terminal.")
  }
  answer <- call_pecten("why", one_text(name, "name"), c(run_flags(dir, run, catalog), list(...)))
  is_reverse <- is.null(answer[["origins"]])
  structure(
    if (is_reverse) dependent_rows(answer) else origin_rows(answer),
    flags = warn_of_flags(answer[["flags"]], name),
    run = answer[["run"]],
    json = answer
  )
}

why_rows <- function(type, name, detail = NA_character_, at = NA_character_) {
  if (length(name) > 0) data.frame(type, name, detail, at)
}

no_why_rows <- data.frame(type = character(), name = character(), detail = character(), at = character())

origin_rows <- function(answer) {
  cells <- c(answer[["origins"]][["cells"]], answer[["uncertainty_origins"]][["cells"]])
  cell_names <- sprintf("%s[row %s]", field(cells, "column"), field(cells, "row"))
  cell_places <- places(lapply(cells, function(cell) list(at = cell)))
  variables <- answer[["variables"]]
  stages <- answer[["stages"]]
  inputs <- answer[["inputs"]]
  rbind(
    no_why_rows,
    why_rows("caveat", rep(answer[["subject"]], length(answer[["caveats"]])), unlist(answer[["caveats"]])),
    why_rows("cell", field(cells, "table"), cell_names, cell_places),
    why_rows("variable", sprintf("var.%s", field(variables, "name")), field(variables, "value"), places(variables)),
    why_rows("stage", field(stages, "address"), field(stages, "kind"), places(stages)),
    why_rows("input", field(inputs, "address"), field(inputs, "source"), places(inputs))
  )
}

dependent_rows <- function(answer) {
  rbind(
    no_why_rows,
    why_rows("output", unlist(answer[["outputs"]])),
    why_rows("stage", unlist(answer[["stages"]])),
    why_rows("input", unlist(answer[["inputs"]]))
  )
}

# Calls a command that compares two runs.
call_on_pair <- function(command, from, flags) {
  to <- if (is.null(flags[["run"]])) "latest" else flags[["run"]]
  call_pecten(command, c(run_text(from, "from"), to), flags[names(flags) != "run"])
}

pecten_bridge <- function(from, dir = getOption("pecten.dir", "."), run = getOption("pecten.run"),
                          catalog = getOption("pecten.catalog"), ...) {
  answer <- call_on_pair("bridge", from, c(run_flags(dir, run, catalog), list(...)))
  steps <- answer[["steps"]]
  rows_of <- function(output) {
    about <- answer[["outputs"]][[output]]
    moves <- lapply(steps, function(step) step[["outputs"]][[output]])
    caveats <- c(field(list(about), "old_caveat"), field(moves, "flags"))
    if (length(steps) > 0 || is.na(caveats)) {
      caveats[length(caveats)] <- field(list(about), "caveat") # the last row has the later run's value
    }
    warn_of_flags(unique(c(about[["old_flags"]], about[["flags"]])), output)
    # A step between the two runs may have flags that neither has.
    for (caveat in setdiff(caveats, c(NA, about[["old_caveat"]], about[["caveat"]]))) {
      warn_of_flag(paste0("A step of ", output, " is marked: ", caveat), simulated = caveat == "simulated")
    }
    data.frame(
      output = output,
      step = c(0L, seq_along(steps)),
      change = c("start", field(steps, "change")),
      detail = c(NA, field(steps, "detail")),
      value = c(as.double(answer[["start"]][[output]]), field(moves, "value", "double")),
      delta = c(NA, field(moves, "delta", "double")),
      unit = field(list(about), "unit"),
      caveat = caveats
    )
  }
  bridge <- do.call(rbind, lapply(names(answer[["start"]]), rows_of))
  if (length(answer[["other_unit"]]) > 0) {
    message("Left out because the unit changed: ", toString(answer[["other_unit"]]))
  }
  structure(bridge, note = answer[["note"]], from = answer[["from"]], run = answer[["to"]], json = answer)
}

pecten_influence <- function(name, dir = getOption("pecten.dir", "."), run = getOption("pecten.run"),
                             catalog = getOption("pecten.catalog"), ...) {
  answer <- call_pecten("influence", one_text(name, "name"), c(run_flags(dir, run, catalog), list(...)))
  ranking <- as_frame(
    answer[["assumptions"]],
    name = "character", value = "double", elasticity = "double", slope = "double", shape = "character",
    se = "double", output_se = "double", share = "double", note = "character", at = "character"
  )
  for (note in answer[["notes"]]) {
    message(note)
  }
  structure(
    ranking,
    left_alone = as_frame(answer[["left_alone"]], name = "character", reason = "character", at = "character"),
    unit = field(list(answer), "unit"),
    total_se = field(list(answer), "total_se", "double"),
    flags = warn_of_flags(answer[["flags"]], name),
    run = answer[["run"]],
    json = answer
  )
}
