# R's side of the benchmarks. Each line of the input is numbers; the argument says what to do with them.
lines <- lapply(strsplit(readLines("stdin"), " "), as.numeric)
seconds <- function(work) cat(system.time(work)[["elapsed"]], "\n")

# A period, a horizon and the values.
automatic <- function() {
  suppressMessages(loadNamespace("forecast"))
  seconds(for (x in lines) {
    model <- forecast::auto.arima(ts(x[-(1:2)], frequency = x[1]))
    forecast::forecast(model, h = x[2])
  })
}

# The values.
airline <- function() {
  seconds(for (x in lines) {
    arima(ts(log(x), frequency = 12), c(0, 1, 1), c(0, 1, 1))
  })
}

# A period, six orders and the values. Prints the coefficients from R's
# default, and from its exact likelihood at zero and at five random starts.
peaks <- function() {
  set.seed(1)
  for (x in lines) {
    y <- ts(x[-(1:7)], frequency = x[1])
    for (trial in 0:6) {
      init <- c(runif(sum(x[c(2, 4, 5, 7)]), -0.9, 0.9), rep(NA, x[3] + x[6] == 0))
      method <- if (trial == 0) "CSS-ML" else "ML"
      fit <- function() arima(y, x[2:4], x[5:7], method = method, init = if (trial > 1) init)
      cat(sprintf("%.17g", tryCatch(suppressWarnings(fit()$coef), error = function(e) numeric())), "\n")
    }
  }
}

match.fun(commandArgs(TRUE)[1])()
