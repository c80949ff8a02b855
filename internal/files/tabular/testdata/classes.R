# Writes classes.rda, sf.rda and pointer.rds, from made-up values: Rscript classes.R
# It needs the packages bit64, data.table, haven, hms, lubridate, sf, tibble, units and zoo.
one <- function(x) { # a data frame with the column x, as it is
  frame <- data.frame(i = seq_len(NROW(x)))
  frame$x <- x
  frame
}
with_scipen <- function(penalty, value) {
  old <- options(scipen = penalty)
  on.exit(options(old))
  value
}
long_ids <- one(as.character(c(2019030080011231, 2019030080011232, 1e15, 1 / 3, 1e-4, NaN, NA, -Inf)))
penalised <- one(with_scipen(999, as.character(c(1e5, 1e-7))))
period <- one(lubridate::hms(c("00:30:00", "01:05:15", NA), quiet = TRUE) + lubridate::days(c(0, 1, 0)))
months <- one(lubridate::period(month = 1))
duration <- one(lubridate::dminutes(c(30, NA)))
interval <- one(lubridate::interval("2013-04-25", "2013-04-26"))
difference <- one(as.difftime(1.5, units = "hours"))
clock <- one(hms::hms(15, 5, 1))
wide <- one(bit64::as.integer64(c("9007199254740993", NA)))
density <- one(units::set_units(2, kg / km^2))
labelled <- one(haven::labelled(c(1, 2, 9), c(male = 1, female = 2, unknown = 9)))
spss_text <- one(haven::labelled_spss(c("a", "x"), na_values = "x"))
twice <- as.POSIXct("2013-11-03 04:30:00", tz = "UTC") + c(0, 3600, NA) # the hour that summer time repeats
calendar <- one(as.POSIXlt(twice, tz = "America/Halifax"))
local <- one(strptime("2013-04-25 14:30:00", "%F %T"))
summary <- aggregate(
  n ~ year, data.frame(year = c(2012, 2012, 2013), n = c(1, 3, 5)), function(n) c(mean = mean(n), sd = sd(n))
)
packed <- tibble::tibble(i = 1, at = tibble::tibble(lon = -66, lat = 44))
keyed <- data.table::data.table(i = 1:2, x = factor(c("a", "b"), ordered = TRUE), key = "i")
series <- ts(c(5, 6), start = 1990)
irregular <- zoo::zoo(cbind(n = 5:6), as.Date(c("2013-04-25", "2013-05-01")))
scaled <- one(scale(c(1, 2, 3)))
strange <- one(structure(c(1, 2), class = "logged"))
thousands <- structure(one(5), units = "thousands")
lists <- structure(list(x = list(1, 2:3)), class = "data.frame", row.names = 1:2)
deep <- str2lang(paste(rep("x", 3000), collapse = " + ")) # nested 3,000 deep, and no table
save(
  long_ids, penalised, period, months, duration, interval, difference, clock, wide, density, labelled, spss_text,
  calendar, local, summary, packed, keyed, series, irregular, scaled, strange, thousands, lists, deep,
  file = "classes.rda", compress = "xz"
)

library(sf)
square <- function(from, to) cbind(500000 + c(from, to, to, from, from), 5500000 + c(from, from, to, to, from))
holed <- st_polygon(list(square(0, 1e4), square(1e3, 3e3)))
islands <- st_multipolygon(list(list(square(2e4, 2.1e4)), list(square(3e4, 3.2e4))))
strata <- st_sf(name = c("A", "B"), geom = st_sfc(holed, islands, crs = 32609))
triangle <- st_polygon(list(cbind(c(0, 1, 1, 0), c(0, 0, 1, 0), 5)))
land <- st_sf(geometry = st_sfc(triangle, st_polygon(dim = "XYZ")))
outline <- st_sfc(triangle)
# The form of a CRS before sf 0.9.
attr(outline, "crs") <- structure(list(epsg = 4326L, proj4string = "+proj=longlat +datum=WGS84"), class = "crs")
stations <- st_as_sf(data.frame(n = 1:2, a = c(-66.5, -66), b = c(44, 45)), coords = c("a", "b"), crs = 4326)
shifted <- st_sfc(holed, crs = "+proj=utm +zone=9 +ellps=GRS80 +towgs84=1,2,3")
track <- st_sf(n = 1, geometry = st_sfc(st_linestring(cbind(0:1, 0:1))))
save(strata, land, outline, stations, shifted, track, file = "sf.rda", compress = "xz")

# An external pointer whose tag is a bare string, as old versions of TMB left in a fitted model.
bytes <- serialize(list(ssb = data.frame(year = 2001:2002, t = c(10, 20)), pointer = "MARK"), NULL, version = 2)
mark <- grepRaw("MARK", bytes)
pointer_to_null <- writeBin(c(22L, 254L), raw(), endian = "big")
writeBin(c(bytes[1:(mark - 17)], pointer_to_null, bytes[(mark - 8):length(bytes)]), "pointer.rds")
stopifnot(sum(readRDS("pointer.rds")$ssb$t) == 30)
