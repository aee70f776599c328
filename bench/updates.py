"""The error of forecasts from a year of updates, over that of forecasts from fitting again each time."""

import argparse
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from statistics import fmean, geometric_mean

from harness import Json, Server, build, read_corpus, serving


@dataclass
class Schedule:
    """In steps."""

    year: int
    between_forecasts: int
    horizon: int
    least_history: int
    most_series: int


SCHEDULES = {
    "P1M": Schedule(year=12, between_forecasts=1, horizon=6, least_history=24, most_series=60),
    "P1W": Schedule(year=52, between_forecasts=4, horizon=8, least_history=52, most_series=16),
    "P1D": Schedule(year=364, between_forecasts=26, horizon=14, least_history=364, most_series=16),
}


def date_of(series: Json, step: int) -> str:
    first = date.fromisoformat(series["first"][:10])
    if series["frequency"] == "P1M":
        years, month = divmod(first.month - 1 + step, 12)
        return str(date(first.year + years, month + 1, 1))
    return str(first + timedelta(days=step * (7 if series["frequency"] == "P1W" else 1)))


def errors_of(reply: Json, future: list[float | None], scale: float) -> list[float]:
    pairs = zip(reply["forecast"], future, strict=False)
    return [abs(row["value"] - actual) / scale for row, actual in pairs if actual is not None]


def compare(server: Server, series: Json, schedule: Schedule) -> tuple[float, float]:
    """The MASE from updates, and that from new fits."""
    values = series["history"] + series["future"]
    options = {"horizon": schedule.horizon, "point": "median"}
    dates = [date_of(series, step) for step in range(len(values))]

    def fit(origin: int) -> Json:
        request = {"history": values[:origin], "timestamps": dates[:origin], "include": ["state"]}
        return server.post("/v1/forecast", request | options)

    first, step = len(values) - schedule.year - schedule.horizon, schedule.between_forecasts
    updated = fit(first)
    from_updates: list[float] = []
    from_fits: list[float] = []
    for origin in range(first + step, first + schedule.year + 1, step):
        update = {"state": updated["state"], "observations": values[origin - step : origin]}
        updated = server.post("/v1/update", update | options)
        from_updates += errors_of(updated, values[origin:], series["scale"])
        from_fits += errors_of(fit(origin), values[origin:], series["scale"])
    return fmean(from_updates), fmean(from_fits)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    about = "gzipped JSON lines of {first, frequency, history, future, scale}, where scale is the MASE's divisor"
    parser.add_argument("collections", nargs="+", type=Path, help=about)
    paths = parser.parse_args().collections
    build()
    ratios = []
    with serving() as server:
        for path in paths:
            collection = read_corpus(path)
            schedule = SCHEDULES.get(collection[0].get("frequency", ""))
            if schedule is None:
                continue
            needed = schedule.least_history + schedule.year + schedule.horizon
            usable = [series for series in collection if len(series["history"]) >= needed and series["scale"] > 0]
            sample = usable[:: max(1, len(usable) // schedule.most_series)][: schedule.most_series]
            if sample:
                from_updates, from_fits = zip(*(compare(server, series, schedule) for series in sample), strict=True)
                ratios.append(fmean(from_updates) / fmean(from_fits))
                print(f"{path.name.split('.')[0]}: {len(sample)} series, {ratios[-1]:.3f}", flush=True)
    print(f"geometric mean of {len(ratios)} collections: {geometric_mean(ratios):.3f}")


if __name__ == "__main__":
    main()
