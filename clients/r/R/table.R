column_types <- c(number = "double", text = "character", bool = "logical")

pecten_table <- function(address, dir = getOption("pecten.dir", "."), run = getOption("pecten.run"),
                         catalog = getOption("pecten.catalog")) {
  answer <- show_object(one_text(address, "address"), "table", run_flags(dir, run, catalog))
  columns <- answer[["columns"]]
  names(columns) <- field(columns, "name")
  cells <- lapply(columns, function(column) as_column(column[["values"]], column_types[[column[["type"]]]]))
  structure(
    list2DF(cells, nrow = answer[["rows"]]),
    units = vapply(columns, `[[`, "", "unit"),
    descriptions = vapply(columns, `[[`, "", "description"),
    flags = warn_of_flags(answer[["flags"]], address),
    run = answer[["run"]]
  )
}

pecten_tables <- function(dir = getOption("pecten.dir", "."), run = getOption("pecten.run"),
                          catalog = getOption("pecten.catalog")) {
  tables <- call_pecten("show", flags = run_flags(dir, run, catalog))[["tables"]]
  tables <- Filter(function(table) !isTRUE(table[["opaque"]]), tables) # models and files
  data.frame(address = as.character(names(tables)), rows = field(tables, "rows", "integer"))
}
