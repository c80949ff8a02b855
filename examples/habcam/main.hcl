# Sea scallop abundance from a towed camera, by a hurdle GAM with kriging
# (NEFSC 2014, appendix B6). The default data are simulated, after its section 5.2.

variable "segments" {
  type        = string
  default     = "data/simulated_segments.csv"
  description = "Scallops per square metre in each segment of the track."
}

variable "grid" {
  type        = string
  default     = "data/simulated_grid.csv"
  description = "Centre and depth of each cell of one square nautical mile, in the segments' UTM zone."
}

# The default files have a column named simulated, which flags all that comes of them.
input "segments" {
  path   = var.segments
  source = "Camera track segments"
}

input "grid" {
  path   = var.grid
  source = "Prediction grid"
}

check "grid_is_real" {
  condition = contains(columns(input.segments), "simulated") || !contains(columns(input.grid), "simulated")
  message   = "The segments are real but the grid is simulated. Give their own grid with --var grid=FILE."
}

# The defaults are those of section 5.6: ten-fold cross-validation chooses
# among its twelve formulas, and the variogram's direction goes in steps of 20°.
stage "gam_krige" "camera" {
  segments = rename(input.segments, { decmal_year = "year", x_utm = "x", y_utm = "y", bottom_depth_m = "depth", scallops_per_sq_m = "density" })

  # Ours: one model for the whole grid, since the report's subregions are only
  # in its maps. With a subregion column, each would have its own.
  grid      = rename(input.grid, { utm_x = "x", utm_y = "y" })
  cell_area = 1.852 * 1.852 # km2

  # Ours: a spline says little beyond the depths that the camera saw.
  outside_depths = "hold"
}

locals {
  last_year = max(column(stage.camera.index, "year")...)
  index     = row(stage.camera.index, { year = local.last_year })
  methods   = where(stage.camera.comparison, { year = local.last_year, subregion = "all" })
}

output "abundance" {
  value       = local.index.abundance
  se          = local.index.abundance * local.index.abundance_cv
  unit        = "millions"
  description = "Scallops on the grid in the last year"
  headline    = 1
}

output "abundance_cv" {
  value       = local.index.abundance_cv
  description = "CV of that abundance"
  headline    = 2
}

output "kriging_abundance" {
  value       = cell(local.methods, "abundance", { method = "kriging" })
  unit        = "millions"
  description = "Cross-check: ordinary kriging without a trend"
}

output "transect_abundance" {
  value       = cell(local.methods, "abundance", { method = "transects" })
  unit        = "millions"
  description = "Cross-check: mean of the transects in each depth stratum"
}

output "plain_mean_abundance" {
  value       = cell(local.methods, "abundance", { method = "plain_mean" })
  unit        = "millions"
  description = "Mean density times area, which is too high if the track favours good ground"
}
