# Writes simulated data beside mgcv's fits to them (mgcv 1.8-41).
# From this folder: Rscript mgcv.R
library(mgcv)
set.seed(1)
for (n in c(125, 500)) {
  d <- data.frame(x = round(runif(n, 0, 50000)), y = round(runif(n, 0, 100000)), w = round(runif(n, 0.5, 2), 1))
  d$z <- round(30 + d$x / 1500 + runif(n, 0, 30), 3)
  eta <- with(d, 1.5 * sin(y / 20000) * cos(x / 25000) - ((z - 60) / 20)^2)
  d$count <- rnbinom(n, mu = 8 * exp(eta), size = 4) / 10
  d$seen <- rbinom(n, 1, plogis(1 + eta))
  scaled <- transform(d, y = y / sd(y), z = z / sd(z))
  fits <- list(
    poisson = gam(count ~ s(x, y, k = 15) + s(z), quasipoisson, d, method = "REML"),
    binomial = gam(seen ~ s(x, y, k = 15) + s(z), quasibinomial, d, method = "REML"),
    weighted = gam(count ~ s(y) + z, quasipoisson, d, weights = w, method = "REML"),
    scaled = gam(count ~ s(y, z, k = 15), quasipoisson, scaled, method = "REML"))
  for (name in names(fits)) {
    d[[name]] <- signif(fitted(fits[[name]]), 6)
    d[[paste0(name, "_se")]] <- signif(predict(fits[[name]], se.fit = TRUE)$se.fit, 4)
  }
  write.csv(d, sprintf("mgcv_%d.csv", n), row.names = FALSE, quote = FALSE)
}
