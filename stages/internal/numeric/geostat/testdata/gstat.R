# Writes simulated samples, and what gstat 2.1 makes of them.
# From this folder: Rscript gstat.R
library(gstat)
set.seed(1)
save <- function(table, name) write.csv(signif(table, 10), name, row.names = FALSE, quote = FALSE)
d <- data.frame(x = round(runif(150, 0, 20000)), y = round(runif(150, 0, 20000)))
d$value <- round(drop(t(chol(exp(-as.matrix(dist(d)) / 2000) + diag(0.2, 150))) %*% rnorm(150)), 4)
g <- expand.grid(x = seq(-1000, 21000, 2750), y = seq(500, 19500, 2375))

spherical <- vgm(0.9, "Sph", 5000, 0.3)
exponential <- vgm(1.1, "Exp", 3000, 0.1, anis = c(40, 0.5))
out <- g
cases <- list(global = list(spherical, Inf), spherical = list(spherical, 25), exponential = list(exponential, 25))
for (name in names(cases)) {
  k <- krige(value ~ 1, ~ x + y, d, g, cases[[name]][[1]], nmax = cases[[name]][[2]], debug.level = 0)
  out[[name]] <- k$var1.pred
  out[[paste0(name, "_variance")]] <- k$var1.var
}
save(out, "targets.csv")
left_out <- krige.cv(value ~ 1, ~ x + y, d, exponential, nmax = 25, verbose = FALSE)
save(cbind(d, miss = -left_out$residual), "samples.csv")

lags <- variogram(value ~ 1, ~ x + y, d, cutoff = 10000, width = 1000)
save(lags[c("np", "dist", "gamma")], "lags.csv")
sectors <- variogram(value ~ 1, ~ x + y, d, cutoff = 10000, width = 1000, alpha = c(40, 160), tol.hor = 10)
save(sectors[c("np", "dist", "gamma", "dir.hor")], "sectors.csv")

# These two are copied into the tests.
for (shape in c("Sph", "Exp")) print(fit.variogram(lags, vgm(1, shape, 3000, 0.2)), digits = 8)
for (model in list(spherical, exponential)) {
  print(krige(value ~ 1, ~ x + y, d, data.frame(x = 0, y = 0), model, block = g, debug.level = 0), digits = 10)
}
