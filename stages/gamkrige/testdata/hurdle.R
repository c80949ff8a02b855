# Writes a small simulated survey, and a grid with the densities that mgcv 1.8-41
# and gstat 2.1 predict from it. From this folder: Rscript hurdle.R
library(mgcv)
library(gstat)
set.seed(1)
bottom <- function(d) round(40 + d$x / 600 + 8 * sin(d$y / 3000), 3)
segments <- data.frame(year = 2013, x = round(runif(125, 0, 20000)), y = round(runif(125, 0, 20000)))
segments$depth <- bottom(segments)
good <- with(segments, cos(y / 5000) - ((depth - 55) / 15)^2)
segments$density <- round(rbinom(125, 1, plogis(1 + good)) * rgamma(125, 4, 4 / exp(good)), 4)
grid <- expand.grid(x = seq(1000, 19000, 2000), y = seq(1000, 19000, 2000))
grid$depth <- bottom(grid)

presence <- gam(density > 0 ~ s(x, y, k = 15) + s(depth), quasibinomial, segments, method = "REML")
positive <- gam(density ~ s(x, y, k = 15) + s(depth), quasipoisson, subset(segments, density > 0), method = "REML")
both <- function(at) c(predict(presence, at, type = "response") * predict(positive, at, type = "response"))
left <- transform(segments, density = density - both(segments))
grid$trend <- both(grid)
kriged <- krige(density ~ 1, ~ x + y, left, grid, vgm(0.1, "Sph", 4000, 0.15), nmax = 40, debug.level = 0)
grid$density <- grid$trend + kriged$var1.pred
write.csv(segments, "segments.csv", row.names = FALSE, quote = FALSE)
write.csv(signif(grid, 7), "grid.csv", row.names = FALSE, quote = FALSE)
