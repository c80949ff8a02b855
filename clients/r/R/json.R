# Turns parsed JSON into vectors and data frames. The types are always given, and never guessed.

# A null becomes NA.
as_column <- function(values, type) {
  values[lengths(values) == 0] <- NA
  as.vector(unlist(values, use.names = FALSE), type)
}

# One field of each object in a list.
field <- function(objects, name, type = "character") {
  as_column(lapply(objects, `[[`, name), type)
}

# A row for each object. `...` has the type of each field, as in name = "character".
as_frame <- function(objects, ...) {
  types <- c(...)
  list2DF(Map(function(name, type) field(objects, name, type), names(types), types))
}

# The file and line of each object, as in "main.hcl:12".
places <- function(objects) {
  at <- lapply(objects, `[[`, "at")
  file <- field(at, "file")
  as.character(ifelse(is.na(file), NA, paste0(file, ":", field(at, "line"))))
}

# Gives "" for text that is empty or NA.
enclose <- function(before, text, after) {
  ifelse(is.na(text) | !nzchar(text), "", paste0(before, text, after))
}
