# Turns R values into the program's flags and variables.

refuse <- function(...) {
  fail("cli.wrong-usage", ...)
}

one_text <- function(x, name) {
  if (!is.character(x) || length(x) != 1 || is.na(x) || !nzchar(x)) {
    refuse("`", name, "` must be one string, which is not empty or NA.")
  }
  x
}

# A run may be given by its ID or label, by a year that is its label, or as the result of pecten_run().
run_text <- function(x, name) {
  if (inherits(x, "pecten_run")) {
    return(x$run)
  }
  one_text(if (is.numeric(x)) scalar_texts(bare(x), name) else x, name)
}

# Unlike enc2utf8() alone, this does not replace what it cannot convert.
as_utf8 <- function(text) {
  given <- text
  is_native <- Encoding(text) == "unknown"
  text[is_native] <- iconv(text[is_native], "", "UTF-8")
  # The C locale has no letters beyond ASCII, and the names of its files are in UTF-8.
  is_unconverted <- is.na(text) & Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")
  text[is_unconverted] <- iconv(given[is_unconverted], "UTF-8", "UTF-8")
  text <- enc2utf8(text)
  is_invalid <- is.na(text) | !validUTF8(text)
  if (any(is_invalid)) {
    refuse(
      "The text ", iconv(given[is_invalid][1], "", "ASCII", sub = "byte"), " is not valid in its encoding.\n",
      "Declare its encoding with Encoding(), or convert it with iconv()."
    )
  }
  text
}

has_distinct_names <- function(x) {
  length(names(x)) == length(x) && !anyNA(names(x)) && all(nzchar(names(x))) && !anyDuplicated(names(x))
}

# Gives each element of a vector as text. A number gets the fewest digits that keep its exact value.
scalar_texts <- function(x, name) {
  if (is.factor(x)) {
    x <- as.character(x)
  }
  if (is.object(x) || !typeof(x) %in% c("logical", "integer", "double", "character")) {
    refuse("`", name, "` has the class ", class(x)[1], ".\nGive numbers, text, or TRUE and FALSE.")
  }
  if (anyNA(x) || any(is.infinite(x))) {
    refuse("`", name, "` contains NA, NaN or Inf.\nGive it a value. For no value, use NULL.")
  }
  switch(typeof(x),
    character = as_utf8(x),
    logical = tolower(x),
    vapply(as.double(x), exact_text, "")
  )
}

exact_text <- function(number) {
  texts <- sprintf(c("%.15g", "%.16g", "%.17g"), number)
  # jsonlite reads numbers exactly, and as.numeric() does not always.
  is_exact <- vapply(texts, jsonlite::parse_json, 0) == number
  texts[is_exact][1]
}

path_flags <- c("dir", "catalog", "out", "var_file", "chart")

# Turns list(allow_commands = TRUE, target = c("a", "b")) into --allow-commands=true --target=a --target=b.
flag_words <- function(flags) {
  if (!has_distinct_names(flags)) {
    refuse("Each argument in `...` needs a name of its own, as in label = \"base\".")
  }
  words <- character()
  for (name in names(Filter(Negate(is.null), flags))) {
    value <- flags[[name]]
    if (name %in% path_flags && is.character(value)) {
      value <- path.expand(value)
    }
    texts <- scalar_texts(value, name)
    if (length(texts) == 0) {
      refuse("`", name, "` is empty.\nGive it a value, or leave it out.")
    }
    words <- c(words, paste0("--", chartr("_", "-", name), "=", texts))
  }
  words
}

# Writes a variable's value as JSON. jsonlite's own writer would round numbers, and accept NA.
variable_json <- function(x, name) {
  if (is.null(x)) {
    return("null")
  }
  if (!is.null(dim(x))) {
    refuse("`", name, "` is an array or a data frame.\nGive a list, or read the table with an input block.")
  }
  x <- bare(x)
  if (is.list(x) && !is.object(x)) {
    items <- vapply(x, variable_json, "", name)
  } else {
    items <- scalar_texts(x, name)
  }
  if (is.character(x) || is.factor(x)) {
    items <- quote_json(items)
  }
  join_json(items, x, name)
}

# A value with names becomes a map, a vector of one element that element, and any other a list.
join_json <- function(items, x, name) {
  if (is.null(names(x))) {
    is_scalar <- is.atomic(x) && length(x) == 1
    return(if (is_scalar) items else paste0("[", toString(items), "]"))
  }
  if (!has_distinct_names(x)) {
    refuse("Some names in `", name, "` are missing or repeated.\nGive each element a name of its own.")
  }
  members <- paste0(quote_json(as_utf8(names(x))), ": ", items, recycle0 = TRUE)
  paste0("{", toString(members), "}")
}

quote_json <- function(texts) {
  vapply(texts, function(text) as.character(jsonlite::toJSON(jsonlite::unbox(text))), "")
}
