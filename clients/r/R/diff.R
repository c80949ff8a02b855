pecten_diff <- function(from, dir = getOption("pecten.dir", "."), run = getOption("pecten.run"),
                        catalog = getOption("pecten.catalog")) {
  answer <- call_on_pair("diff", from, run_flags(dir, run, catalog))
  rows_for <- function(name, make_rows) do.call(rbind, lapply(answer[[name]], make_rows))
  changes <- rbind(
    change_row("", "")[0, ],
    if (answer[["code_changed"]]) change_row("code", "Pecten", "differs"),
    rows_for("variables", function(x) change_row("variable", x[["name"]], NULL, x[["old"]], x[["new"]])),
    rows_for("inputs", input_rows),
    rows_for("files", function(x) edit_row("file", x)),
    rows_for("edits", function(x) edit_row("definition", x)),
    rows_for("renamed", function(x) change_row("name", x[["to"]], "renamed", x[["from"]], x[["to"]])),
    rows_for("stages_added", function(x) change_row("stage", x, "added")),
    rows_for("stages_removed", function(x) change_row("stage", x, "removed")),
    rows_for("stages_moved", function(x) change_row("stage", x[["to"]], "moved", x[["from"]], x[["to"]])),
    rows_for("stages_changed", argument_rows),
    rows_for("same_arguments_other_results", function(x) change_row("stage", x[["address"]], "other results")),
    rows_for("outside_targets", function(x) change_row("target", x, "left out of one run")),
    rows_for("caveats", function(x) change_row("caveat", x[["from"]], paste0(x[["change"]], ": ", x[["text"]]))),
    rows_for("outputs", output_rows)
  )
  changes$unit <- rep(NA_character_, nrow(changes))
  for (output in answer[["outputs"]]) {
    changes$unit[changes$type == "output" & changes$name == output[["name"]]] <- field(list(output), "unit")
    warn_of_flags(unique(c(output[["old_flags"]], output[["flags"]])), output[["name"]])
  }
  structure(changes, from = answer[["from"]], run = answer[["to"]], json = answer)
}

# `old` and `new` may be any value from the JSON. If they are numbers, they also fill the numeric columns.
change_row <- function(type, name, detail = NULL, old = NULL, new = NULL) {
  text <- function(x) {
    if (is.null(x)) NA_character_ else if (is.character(x)) x else variable_json(x, name)
  }
  number <- function(x) if (is.numeric(x)) as.double(x) else NA_real_
  data.frame(
    type, name,
    detail = text(detail), old = text(old), new = text(new), old_value = number(old), new_value = number(new)
  )
}

edit_row <- function(type, edit) {
  change_row(type, edit[["name"]], paste(c(edit[["change"]], edit[["line_ends"]], edit[["lines"]]), collapse = "\n"))
}

argument_rows <- function(stage) {
  row_of <- function(x) change_row("argument", stage[["address"]], x[["name"]], x[["old"]], x[["new"]])
  do.call(rbind, lapply(stage[["arguments"]], row_of))
}

input_rows <- function(input) {
  address <- input[["address"]]
  simulated <- input[["simulated"]]
  rbind(
    change_row("input", address, input[["change"]]),
    if (!is.null(simulated)) change_row("input", address, "simulated", !simulated, simulated),
    table_rows("input", address, input)
  )
}

# A row for an output's value, and one for each part of its uncertainty that it has.
output_rows <- function(output) {
  name <- output[["name"]]
  spread_row <- function(part) {
    old <- output[[paste0("old_", part)]]
    if (!is.null(old) || !is.null(output[[part]])) change_row("output", name, part, old, output[[part]])
  }
  value <- change_row("output", name, "value", output[["old"]], output[["new"]])
  # Pecten gives no delta for two numbers in different units.
  if (!is.na(value$new_value - value$old_value) && is.null(output[["delta"]])) {
    value$detail <- "value, in another unit"
    value$old_value <- NA_real_
    return(value)
  }
  rbind(
    value,
    spread_row("se"),
    spread_row("low"),
    spread_row("high"),
    table_rows("output", name, output[["table"]])
  )
}

# The columns, rows and cells of a table that changed.
table_rows <- function(type, name, table) {
  rows_for <- function(part, make_row) lapply(table[[part]], make_row)
  altered <- function(detail, x) change_row(type, name, detail, x[["old"]], x[["new"]])
  do.call(rbind, c(
    rows_for("columns_added", function(x) change_row(type, name, "column added", new = x)),
    rows_for("columns_removed", function(x) change_row(type, name, "column removed", old = x)),
    rows_for("columns_altered", function(x) altered(paste(x[["property"]], "of", x[["column"]]), x)),
    rows_for("rows_added", function(x) change_row(type, name, "row added", new = x[["cells"]])),
    rows_for("rows_removed", function(x) change_row(type, name, "row removed", old = x[["cells"]])),
    rows_for("cells_altered", function(x) altered(paste(x[["column"]], "in row", x[["row"]]), x))
  ))
}
