# Writes layers.gpkg.gz, with sf. The data are made up.
library(sf)
unlink("layers.gpkg")
add <- function(layer, shapes, ..., crs = 4326) {
  geom <- if (is.character(shapes)) st_as_sfc(shapes, crs = crs) else st_sfc(shapes, crs = crs)
  st_write(st_sf(..., geom), "layers.gpkg", layer, layer_options = "SPATIAL_INDEX=NO", quiet = TRUE)
}
add("strata", crs = 32620, stratum = c("010", "Sète", "empty"), c(
  "POLYGON((0 0,4 0,4 4,0 4,0 0),(1 1,1 2,2 2,1 1))",
  "MULTIPOLYGON(((5 0,6 0,6 1,5 0)),((7 0,8 0,8 1,7 0)))",
  "POLYGON EMPTY"
))
add("z", n = 1, "MULTIPOLYGON Z (((0 0 9,1 0 9,1 1 9,0 0 9)))")
add("m", n = 1, st_polygon(list(cbind(c(0, 1, 1, 0), c(0, 0, 1, 0), 8)), dim = "XYM"))
add("zm", n = 1, "MULTIPOLYGON ZM (((0 0 9 8,1 0 9 8,1 1 9 8,0 0 9 8)))")
add("stations", n = 1:2, c("POINT(-66.5 44)", "POINT EMPTY"))
add("curved", n = 1, "CURVEPOLYGON(CIRCULARSTRING(0 0,2 0,0 0))")
add("track", n = 1, "LINESTRING(0 0,1 1)")
tows <- data.frame(
  n = c(5L, NA), kg = c(0.1, NA), valid = c(TRUE, NA), day = as.Date(c("2013-04-25", NA)),
  start = as.POSIXct(c("2013-04-25 14:30:00", NA), tz = "UTC")
)
st_write(tows, "layers.gpkg", "tows", quiet = TRUE)
system("gzip -9nf layers.gpkg")
