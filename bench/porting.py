"""Ports models fitted by R and statsmodels as docs/reference/porting.md says, and compares the forecasts.

It needs Rscript with the packages forecast and jsonlite, and a Python with statsmodels and statsforecast.
It fails if a rule does.
"""

import argparse
import importlib
import json
import math
import subprocess
import warnings
from dataclasses import dataclass, field
from pathlib import Path

from harness import ROOT, Json, Server, serving

HORIZON = 12
Z_95 = 1.959963984540054
AGREEMENT = 1e-3  # in half-widths of the 95% interval
AIRLINE: Json = {"d": 1, "seasonal_d": 1, "period": 12}
LISTS = {"ar": "ar", "ma": "ma", "sar": "seasonal_ar", "sma": "seasonal_ma"}
LISTS |= {"ar.L": "ar", "ma.L": "ma", "ar.S.L": "seasonal_ar", "ma.S.L": "seasonal_ma"}


@dataclass
class Case:
    name: str
    fit: Json  # history, coefficients, sigma2, and the forecasts' mean and lower
    model: Json  # what the coefficients do not say
    fields: dict[str, str] = field(default_factory=dict)  # from the source's name to ours
    request: Json = field(default_factory=dict)
    should_agree: bool = True

    def forecast(self, server: Server) -> list[Json]:
        model = {"ma_sign": "plus", "sigma2": self.fit["sigma2"], **self.model}
        for name, value in self.fit["coefficients"].items():
            if name in self.fields:
                model[self.fields[name]] = value
            elif name in self.request.get("regressors", {}):
                model["regressors"] = {name: value}
            elif stem := LISTS.get(name.rstrip("0123456789")):
                model.setdefault(stem, []).append(value)
        body = {"model": model, "history": self.fit["history"], "horizon": HORIZON, **self.request}
        return list(server.post("/v1/forecast", body)["forecast"])

    def holds(self, server: Server) -> bool:
        worst = relative = 0.0
        for row, mean, lower in zip(self.forecast(server), self.fit["mean"], self.fit["lower"], strict=True):
            # Beyond the edge of a Box-Cox range, R's limit is negative and ours is 0.
            lower = max(lower, 0) if "transform" in self.model else lower
            worst = max(worst, max(abs(row["value"] - mean), abs(row["lower_95"] - lower)) / (mean - lower))
            relative = max(relative, abs(row["value"] / mean - 1))
        agrees = worst < AGREEMENT
        print(f"{self.name:58} {worst:8.1e} {relative:8.1e}  {'agrees' if agrees else 'differs'}")
        return agrees == self.should_agree


def r_cases(r: Json) -> list[Case]:
    fits, mean, drift = r["fits"], {"intercept": "mean"}, {"drift": "drift"}
    log, root, median = {"transform": {"box_cox": 0}}, {"transform": {"box_cox": 0.5}}, {"point": "median"}
    phi, slope = (fits["drift"]["coefficients"][name] for name in ("ar1", "drift"))
    seasonal_phi, seasonal_slope = (fits["seasonal_drift"]["coefficients"][name] for name in ("ar1", "drift"))
    level = fits["mean"]["coefficients"]
    level_constant = level["intercept"] * (1 - level["ar1"]) * (1 - level["sar1"])
    seasonal: Json = {"seasonal_d": 1, "period": 12}
    seasonal_constant = 12 * seasonal_slope * (1 - seasonal_phi)
    return [
        Case("arima: intercept", fits["intercept"], {}, mean),
        Case("arima: airline", fits["airline"], AIRLINE),
        Case("arima: airline, wrong MA sign", fits["airline"], AIRLINE | {"ma_sign": "minus"}, should_agree=False),
        Case("Arima: mean", fits["mean"], {"period": 12}, mean),
        Case("Arima: mean as a constant", fits["mean"], {"period": 12, "constant": level_constant}),
        Case("Arima: drift, d = 1", fits["drift"], {"d": 1}, drift),
        Case("Arima: drift as a constant, d = 1", fits["drift"], {"d": 1, "constant": slope * (1 - phi)}),
        Case("Arima: drift, d = 0", fits["trend"], {}, mean | drift),
        Case("Arima: drift, D = 1", fits["seasonal_drift"], seasonal, drift),
        Case("Arima: drift as a constant, D = 1", fits["seasonal_drift"], seasonal | {"constant": seasonal_constant}),
        Case("Arima: xreg", fits["xreg"], {}, mean, {"regressors": {"PetrolPrice": r["petrol"]}}),
        Case("Arima: lambda 0, median", fits["log"], AIRLINE | log, request=median),
        Case("Arima: lambda 0.5, median", fits["box_cox"], AIRLINE | root, request=median),
        Case("Arima: lambda 0.5, biasadj", fits["box_cox_biasadj"], AIRLINE | root),
        Case("Arima: lambda 0, biasadj, small variance", fits["log_biasadj"], AIRLINE | log),
        Case("Arima: lambda 0, biasadj, lynx", fits["lynx_biasadj"], log, mean, should_agree=False),
        Case("Arima: lambda 0.5, biasadj, lynx", fits["edge_biasadj"], root, mean, should_agree=False),
    ]


def by_statsmodels(kind: str, history: list[float], exog: list[float] | None = None, **options: object) -> Json:
    # By name, because the type checker runs where statsmodels is not installed.
    model = getattr(importlib.import_module("statsmodels.tsa.api"), kind)(
        history, exog=exog and exog[:-HORIZON], **options
    )
    with warnings.catch_warnings(action="ignore"):
        fit = model.fit(disp=False) if kind == "SARIMAX" else model.fit()
    ahead = fit.get_forecast(HORIZON, exog=exog and exog[-HORIZON:])
    coefficients = dict(zip(fit.param_names, fit.params.tolist(), strict=True))
    lower = ahead.predicted_mean - Z_95 * ahead.se_mean
    numbers = {"sigma2": coefficients["sigma2"], "mean": ahead.predicted_mean, "lower": lower, "loglik": fit.llf}
    return {"history": history, "coefficients": coefficients, **numbers}


def statsmodels_cases(r: Json) -> list[Case]:
    lake, people, air, drivers = (r["fits"][name]["history"] for name in ("intercept", "drift", "airline", "xreg"))
    constant, petrol = {"intercept": "constant"}, {"regressors": {"x1": r["petrol"]}}
    airline = by_statsmodels("SARIMAX", air, order=(1, 1, 1), seasonal_order=(1, 1, 1, 12))
    level = by_statsmodels("SARIMAX", lake, order=(1, 0, 1), trend="c")
    walk = by_statsmodels("SARIMAX", people, order=(1, 1, 0), trend="c")
    line = by_statsmodels("SARIMAX", lake, order=(2, 0, 1), trend="ct")
    slope_only = by_statsmodels("SARIMAX", air, order=(1, 0, 0), trend="t")
    bend = by_statsmodels("SARIMAX", people, order=(1, 1, 0), trend="t")
    mean = by_statsmodels("ARIMA", lake, order=(1, 0, 1))
    trend = by_statsmodels("ARIMA", lake, order=(2, 0, 0), trend="ct")
    drift = by_statsmodels("ARIMA", people, order=(1, 1, 0), trend="t")
    regression = by_statsmodels("ARIMA", drivers, r["petrol"], order=(1, 0, 0))
    exog = by_statsmodels("SARIMAX", drivers, r["petrol"], order=(1, 0, 0), trend="c")
    as_drift = {"drift": "drift"}
    return [
        Case("SARIMAX: seasonal", airline, AIRLINE),
        Case('SARIMAX: trend="c", d = 0', level, {}, constant),
        Case('SARIMAX: trend="c", d = 1', walk, {"d": 1}, constant),
        Case("SARIMAX: exog", exog, {}, constant, petrol),
        Case('SARIMAX: trend="ct", d = 0, converted', line, converted_trend(line)),
        Case('SARIMAX: trend="t", d = 0, converted', slope_only, converted_trend(slope_only)),
        Case('SARIMAX: trend="t", d = 0, copied', slope_only, {}, as_drift, should_agree=False),
        Case('SARIMAX: trend="t", d = 1, copied', bend, {"d": 1}, as_drift, should_agree=False),
        Case("ARIMA: const", mean, {}, {"const": "mean"}),
        Case('ARIMA: trend="ct", d = 0', trend, {}, {"const": "mean", "x1": "drift"}),
        Case('ARIMA: trend="t", d = 1', drift, {"d": 1}, {"x1": "drift"}),
        Case("ARIMA: exog", regression, {}, {"const": "mean"}, petrol),
    ]


def converted_trend(fit: Json) -> Json:
    """SARIMAX has phi(B) y_t = intercept + drift (t - 1) + theta(B) a_t, where the first value is at t = 1."""
    coefficients = fit["coefficients"]
    phi = [value for name, value in coefficients.items() if name.startswith("ar.L")]
    at_one = 1 - sum(phi)
    drift = coefficients["drift"] / at_one
    lagged = sum(lag * value for lag, value in enumerate(phi, 1))
    return {"drift": drift, "mean": coefficients.get("intercept", 0) / at_one - drift * (1 + lagged / at_one)}


def statsforecast_case(r: Json) -> Case:
    history = r["fits"]["intercept"]["history"]
    model = importlib.import_module("statsforecast.models").ARIMA(order=(1, 0, 1))
    model.fit(importlib.import_module("numpy").array(history))
    ahead = model.predict(HORIZON, level=[95])
    numbers = {"sigma2": model.model_["sigma2"], "mean": ahead["mean"], "lower": ahead["lo-95"]}
    fit = {"history": history, "coefficients": model.model_["coef"], **numbers}
    return Case("statsforecast: ARIMA", fit, {}, {"intercept": "mean"})


def print_differences(r: Json, server: Server) -> None:
    orders = {"order": [0, 1, 1], "seasonal_order": [0, 1, 1], "period": 12}
    for name in ("airline", "high_level", "large_units"):
        theirs = r["fits"][name]
        ours = server.post("/v1/fit", {"history": theirs["history"], "fit": orders})
        python = by_statsmodels("SARIMAX", theirs["history"], order=(0, 1, 1), seasonal_order=(0, 1, 1, 12))
        logliks = f"{ours['estimation']['loglik']:.4f}, R {theirs['loglik']:.4f}, SARIMAX {python['loglik']:.4f}"
        print(f"loglik, {name}: ours {logliks}")
        print(f"sigma2, {name}: ours {ours['model']['sigma2']:.6g}, arima {theirs['sigma2']:.6g}")
    corrected = r["fits"]["log"]
    share = 1 - len(corrected["coefficients"]) / corrected["observations"]
    print(f"sigma2, airline: Arima {corrected['sigma2']:.6g}; times (n - k)/n, {corrected['sigma2'] * share:.6g}")
    lynx = r["fits"]["lynx_biasadj"]
    rows = Case("", lynx, {"transform": "log"}, {"intercept": "mean"}).forecast(server)
    expansion = [math.exp(row["transformed_value"]) * (1 + row["transformed_se"] ** 2 / 2) for row in rows]
    gap = max(abs(ours / theirs - 1) for ours, theirs in zip(expansion, lynx["mean"], strict=True))
    print(f"biasadj under a log against exp(z)(1 + v/2): {gap:.1e}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/arimad")
    binary = parser.parse_args().binary
    r = json.loads(subprocess.run(["Rscript", ROOT / "bench/porting.R"], stdout=subprocess.PIPE, check=True).stdout)
    print(f"{r['versions']}, statsmodels {importlib.import_module('statsmodels').__version__}")
    print("Largest differences: in half-widths of the 95% interval, and as a share of the value.")
    with serving(binary=binary) as server:
        cases = [*r_cases(r), *statsmodels_cases(r), statsforecast_case(r)]
        broken = [case.name for case in cases if not case.holds(server)]
        print_differences(r, server)
    if broken:
        raise SystemExit(f"Not as documented: {'; '.join(broken)}")


if __name__ == "__main__":
    main()
