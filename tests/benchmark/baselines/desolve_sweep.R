# Every STRIDE-th point of sweep.pop by deSolve, with both tolerances 1e-8. Prints its processor time.
#
#     Rscript desolve_sweep.R STRIDE FILE
library(deSolve)
options(warn = -1)
arguments <- commandArgs(trailingOnly = TRUE)
rates <- function(t, u, p) {
  response <- u[1] / (1 + u[1])
  list(c(u[1] * (1 - u[1] / p[2]) - u[2] * response, u[2] * (response - p[1])))
}
simulate <- function(run) {
  point <- c(0.1 + 0.6 * (run %/% 512) / 511, 0.5 + 5.5 * (run %% 512) / 511)
  c(point, lsoda(c(1, 1), c(0, 200), rates, point, rtol = 1e-8, atol = 1e-8)[2, 2:3])
}
seconds <- system.time(rows <- t(sapply(seq(0, 512 * 512 - 1, as.integer(arguments[1])), simulate)))[["user.self"]]
write.csv(rows, arguments[2], row.names = FALSE, na = "")
cat(seconds)
