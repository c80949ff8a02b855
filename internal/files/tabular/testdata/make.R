# Writes the R files of this folder, from made-up values: Rscript make.R
tows <- data.frame(
  tow = 1:3, # a compact sequence
  n = c(2.5, NA, NaN), count = c(1L, NA, -3L), valid = c(TRUE, NA, FALSE),
  stratum = factor(c("37E5", NA, "007"), levels = c("007", "unused", "37E5")),
  port = c(iconv("Sète", "UTF-8", "latin1"), "NA", NA),
  id = as.character(c(7.1, 1e5, NA)), # text that R has not yet written out
  sorted = sort(c(3.5, 1, 2)), # a wrapper
  day = as.Date(c("2013-04-25", NA, "1950-01-01")),
  shot = as.POSIXct(c("2013-12-31 23:30:00", NA, "2013-07-01 00:00:00"), tz = "America/Halifax"),
  soak = as.difftime(c(30, 45, NA), units = "mins")
)
saveRDS(tows, "gzip.rds")
saveRDS(tows, "bzip2.rds", compress = "bzip2")
saveRDS(tows, "xz.rds", compress = "xz")
saveRDS(tows, "plain.rds", compress = FALSE)
saveRDS(tows, "version2.rds", version = 2)
writeBin(serialize(tows, NULL, xdr = FALSE), "native.rds")
saveRDS(tows, "ascii.rds", ascii = TRUE)

# A workspace: the tables come after code, which must be passed over.
code <- compiler::cmpfun(function(x, ...) {
  if (x > 1) for (i in 1:x) stop("never run")
  function(y) x + y
})
model <- lm(dist ~ speed, head(cars))
place <- new.env()
delayedAssign("late", stop("never run"), assign.env = place)
setClass("Stock", representation(name = "character"))
formal <- new("Stock", name = "cod")
pointer <- new("externalptr")
survey <- list(sizes = matrix(c(5, 3, 7, 8), 2, dimnames = list(c("40", "45"), c("y2012", "y2013"))))
odd <- data.frame(
  x = c(1, Inf), when = as.POSIXct(c(0, 86399.5), origin = "1970-01-01"), row.names = c("north", "south")
)
odd$nested <- list(1, 2:3)
save(code, model, place, formal, pointer, sum, survey, odd, tows, file = "workspace.RData", eval.promises = FALSE)
saveRDS(structure(list(a = 1:2e9), class = "data.frame", row.names = c(NA, -2e9L)), "huge.rds")

# What R keeps in attributes.
ages <- table(age = c(1, 1, 2), sex = c("f", "m", "m"))
years <- data.frame(n = 5:6, row.names = 1990:1991)
subset <- data.frame(n = 1:6)[c(2, 4, 6), , drop = FALSE]
series <- ts(cbind(a = 1:2, b = 3:4), start = 1990, frequency = 2)
classes <- data.frame(tow = 1:3)
classes$code <- structure(
  c(1, -9, 98), na_values = -9, na_range = c(97, 99), class = c("haven_labelled_spss", "haven_labelled")
)
per_area <- structure(list(numerator = "kg", denominator = c("km", "km")), class = "symbolic_units")
classes$density <- structure(c(1, 2, 3), units = per_area, class = "units")
save(ages, years, subset, series, classes, file = "attributes.rda")
