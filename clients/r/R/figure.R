pecten_figure <- function(address, dir = getOption("pecten.dir", "."), run = getOption("pecten.run"),
                          catalog = getOption("pecten.catalog"), part = NULL, format = "png") {
  if (!one_text(format, "format") %in% c("png", "svg")) {
    refuse("`format` must be \"png\" or \"svg\".")
  }
  answer <- show_object(one_text(address, "address"), "figure", c(run_flags(dir, run, catalog), figure = TRUE))
  pictures <- answer[["pictures"]]
  if (!is.null(part)) {
    parts <- field(pictures, "part")
    chosen <- match(scalar_texts(part, "part"), parts)
    if (length(chosen) == 0 || anyNA(chosen)) {
      choices <- if (identical(parts, "")) "It is not split into parts" else paste("Its parts are", toString(parts))
      refuse(address, " has no such part.\n", choices, ".")
    }
    pictures <- pictures[chosen]
  }
  structure(
    vapply(pictures, write_picture, "", format),
    part = field(pictures, "part"),
    title = field(pictures, "title"),
    caption = field(pictures, "caption"),
    flags = warn_of_flags(answer[["flags"]], address),
    run = answer[["run"]],
    class = "pecten_figure"
  )
}

`[.pecten_figure` <- function(x, i) {
  kept <- attributes(x)
  for (name in c("part", "title", "caption")) {
    kept[[name]] <- kept[[name]][i]
  }
  do.call(structure, c(list(as.vector(x)[i]), kept))
}

pecten_figures <- function(dir = getOption("pecten.dir", "."), run = getOption("pecten.run"),
                           catalog = getOption("pecten.catalog")) {
  answer <- call_pecten("show", flags = c(run_flags(dir, run, catalog), figure = TRUE))
  as_frame(answer[["figures"]], address = "character", part = "character", title = "character", caption = "character")
}

write_picture <- function(picture, format) {
  path <- tempfile("pecten-", fileext = paste0(".", format))
  if (format == "png") {
    writeBin(jsonlite::base64_dec(picture[["png"]]), path)
  } else {
    write_utf8(picture[["svg"]], path)
  }
  path
}

# In a loop, knitr sees only what is printed. So a chunk with results = "asis" gets the pictures as Markdown.
print.pecten_figure <- function(x, ...) {
  is_knitting <- isTRUE(getOption("knitr.in.progress"))
  if (is_knitting && identical(knitr::opts_current$get("results"), "asis")) {
    writeLines(paste0("\n![](<", keep_for_knitr(x), ">)\n"))
  } else {
    writeLines(paste0(attr(x, "title"), "\n  ", x))
    if (is_knitting) {
      message("To include a figure with print(), give the chunk the option results = \"asis\".")
    }
  }
  invisible(x)
}

knit_figure <- function(x, ...) {
  knitr::include_graphics(keep_for_knitr(x))
}

# Copies the pictures to where knitr keeps its own, so that they outlast the R session. They
# are named by their contents, so a cached chunk never shows the picture of another run.
keep_for_knitr <- function(x) {
  paths <- paste0(knitr::opts_current$get("fig.path"), "pecten-", tools::md5sum(x), ".", tools::file_ext(x))
  dir.create(dirname(paths[1]), showWarnings = FALSE, recursive = TRUE)
  if (!all(file.copy(x, paths, overwrite = TRUE))) {
    fail("system.failed", "Cannot write ", paths[1], ".\nSet the chunk option fig.path to a folder that you can write.")
  }
  paths
}
