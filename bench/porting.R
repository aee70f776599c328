# R's side of bench/porting.py: fits models to series that come with R, and prints them and their forecasts as JSON.
suppressMessages(library(forecast))
horizon <- 12

record <- function(y, fit, mean, lower = NULL) {
  list(
    history = as.numeric(y), coefficients = as.list(coef(fit)), sigma2 = fit$sigma2, loglik = fit$loglik,
    observations = fit$nobs, mean = as.numeric(mean), lower = as.numeric(lower)
  )
}

by_arima <- function(y, ...) {
  fit <- arima(y, ...)
  ahead <- predict(fit, horizon)
  record(y, fit, ahead$pred, ahead$pred - qnorm(0.975) * ahead$se)
}

by_forecast <- function(y, ..., future = NULL) {
  fit <- Arima(y, ...)
  ahead <- forecast(fit, h = horizon, level = 95, xreg = future)
  record(y, fit, ahead$mean, ahead$lower)
}

airline <- function(...) by_forecast(AirPassengers, c(0, 1, 1), c(0, 1, 1), ...)
petrol <- Seatbelts[, "PetrolPrice", drop = FALSE]
past <- seq_len(nrow(petrol) - horizon)

fits <- list(
  intercept = by_arima(LakeHuron, c(1, 0, 1)),
  airline = by_arima(log(AirPassengers), c(0, 1, 1), c(0, 1, 1)),
  high_level = by_arima(log(AirPassengers) + 1000, c(0, 1, 1), c(0, 1, 1)),
  large_units = by_arima(log(AirPassengers) * 1e4, c(0, 1, 1), c(0, 1, 1)),
  mean = by_forecast(nottem, c(1, 0, 0), c(1, 0, 0)),
  drift = by_forecast(austres, c(1, 1, 1), include.drift = TRUE),
  trend = by_forecast(LakeHuron, c(2, 0, 0), include.drift = TRUE),
  seasonal_drift = by_forecast(log(AirPassengers), c(1, 0, 0), c(0, 1, 1), include.drift = TRUE),
  xreg = by_forecast(
    Seatbelts[past, "drivers"], c(1, 0, 0),
    xreg = petrol[past, , drop = FALSE], future = petrol[-past, , drop = FALSE]
  ),
  log = airline(lambda = 0),
  log_biasadj = airline(lambda = 0, biasadj = TRUE),
  box_cox = airline(lambda = 0.5),
  box_cox_biasadj = airline(lambda = 0.5, biasadj = TRUE),
  lynx_biasadj = by_forecast(lynx, c(2, 0, 0), lambda = 0, biasadj = TRUE),
  edge_biasadj = by_forecast(lynx, c(2, 0, 0), lambda = 0.5, biasadj = TRUE)
)
versions <- paste0("R ", getRversion(), ", forecast ", packageVersion("forecast"))
cat(jsonlite::toJSON(list(versions = versions, fits = fits, petrol = as.numeric(petrol)), digits = NA, auto_unbox = TRUE))
