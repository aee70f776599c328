"""What share of later values the calibrated bands cover, on simulated ARIMA series of 500 values."""

import random
from statistics import fmean

from harness import build, serving

LENGTH, HORIZON, SERIES = 500, 12, 1000
# The whole left and right sides, as {lag: coefficient}, and the period.
MODELS: dict[str, tuple[dict[int, float], dict[int, float], int]] = {
    "white noise": ({}, {}, 1),
    "AR(1)": ({1: 0.7}, {}, 1),
    "slow AR(1)": ({1: 0.9}, {}, 1),
    "seasonal AR": ({1: 0.5, 4: 0.6, 5: -0.3}, {}, 4),
    "ARMA(2,1)": ({1: 1.2, 2: -0.5}, {1: 0.4}, 1),
    "random walk": ({1: 1}, {}, 1),
    "IMA(1,1)": ({1: 1}, {1: -0.6}, 1),
    "ARIMA(1,1,0)": ({1: 1.5, 2: -0.5}, {}, 1),
    "IMA(2,1)": ({1: 2, 2: -1}, {1: -0.7}, 1),
    "airline": ({1: 1, 12: 1, 13: -1}, {1: -0.4, 12: -0.6, 13: 0.24}, 12),
}


def simulate(ar: dict[int, float], ma: dict[int, float], chance: random.Random) -> list[float]:
    values, shocks = [0.0] * 20, [0.0] * 20
    for _ in range(100 + LENGTH + HORIZON):
        past = sum(c * values[-lag] for lag, c in ar.items()) + sum(c * shocks[-lag] for lag, c in ma.items())
        shocks.append(chance.gauss(0, 1))
        values.append(past + shocks[-1])
    return values[-LENGTH - HORIZON :]


def main() -> None:
    build()
    chance = random.Random(1)
    with serving() as server:
        for name, (ar, ma, period) in MODELS.items():
            series = [simulate(ar, ma, chance) for _ in range(SERIES)]
            defaults = {"horizon": HORIZON, "fit": {"period": period}}
            reply = server.post(
                "/v1/batch", {"defaults": defaults, "series": [{"history": y[:LENGTH]} for y in series]}
            )
            rows = [row for result in reply["results"] for row in result["forecast"]]
            pairs = list(zip(rows, (value for y in series for value in y[LENGTH:]), strict=True))
            covers = [
                fmean(row[f"lower_{level}"] <= y <= row[f"upper_{level}"] for row, y in pairs) for level in (80, 95)
            ]
            print("{}: {:.1%} and {:.1%}".format(name, *covers))


if __name__ == "__main__":
    main()
