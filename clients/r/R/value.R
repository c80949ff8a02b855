pecten_value <- function(name, dir = getOption("pecten.dir", "."), run = getOption("pecten.run"),
                         catalog = getOption("pecten.catalog")) {
  answer <- show_object(one_text(name, "name"), "value", run_flags(dir, run, catalog))
  value <- with_doubles(answer[["value"]])
  optional <- as_frame(list(answer), se = "double", low = "double", high = "double")
  structure(
    value,
    unit = answer[["unit"]],
    se = optional$se,
    low = optional$low,
    high = optional$high,
    description = answer[["description"]],
    flags = warn_of_flags(answer[["flags"]], name),
    run = answer[["run"]],
    wording = c(list(of = value), answer[c("text", "spread", "caveat")]),
    class = "pecten_value"
  )
}

# Calls `pecten show --format object`, and checks that the result is of the wanted type.
show_object <- function(address, type, flags) {
  answer <- call_pecten("show", address, c(flags, format = "object"))
  if (answer[["type"]] != type) {
    refuse(address, " is a ", answer[["type"]], ".\nRead it with pecten_", answer[["type"]], "().")
  }
  answer
}

# Makes every number a double, since R's integers overflow, and every null NA.
with_doubles <- function(x) {
  if (is.list(x)) {
    return(lapply(x, with_doubles))
  }
  if (is.null(x)) {
    return(NA)
  }
  if (is.integer(x)) as.double(x) else x
}

# Drops the unit, the text and all else that Pecten added. Other objects are left as they are.
bare <- function(x) {
  if (inherits(x, "pecten_value")) {
    attributes(x)[c("unit", "se", "low", "high", "description", "flags", "run", "wording", "class")] <- NULL
  }
  x
}

# Functions such as pmax() and `[<-` keep the attributes of a value that they change. So the
# text is used only while the value is still the one that it was written for.
has_wording <- function(x) {
  identical(bare(x), attr(x, "wording")$of)
}

format.pecten_value <- function(x, ..., unit = TRUE, spread = FALSE, caveat = TRUE) {
  if (!has_wording(x)) {
    return(format(bare(x), ...))
  }
  wording <- attr(x, "wording")
  paste0(
    if (...length() > 0) format(bare(x), ...) else wording$text,
    if (unit && !identical(bare(x), NA)) enclose(" ", attr(x, "unit"), ""),
    if (spread) enclose(" (", wording$spread, ")"),
    if (caveat) enclose(" [", wording$caveat, "]")
  )
}

as.character.pecten_value <- function(x, ...) {
  if (has_wording(x)) format(x) else as.character(bare(x))
}

# factor() matches the text of a value with that of its unique(), so both must have the wording.
unique.pecten_value <- function(x, ...) {
  if (has_wording(x) && length(x) == 1) x else unique(bare(x), ...)
}

print.pecten_value <- function(x, ...) {
  if (has_wording(x)) {
    writeLines(format(x, ..., spread = TRUE))
  } else {
    print(bare(x), ...)
  }
  invisible(x)
}

knit_value <- function(x, ..., inline = FALSE) {
  if (!inline) {
    return(print(x))
  }
  if (has_wording(x)) format(x) else bare(x)
}

as.data.frame.pecten_value <- function(x, ..., nm = deparse1(substitute(x))) {
  as.data.frame(bare(x), ..., nm = nm)
}

Ops.pecten_value <- function(e1, e2) {
  e1 <- bare(e1)
  if (!missing(e2)) {
    e2 <- bare(e2)
  }
  NextMethod()
}

Math.pecten_value <- function(x, ...) {
  x <- bare(x)
  NextMethod()
}
