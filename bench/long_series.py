"""Times and scores automatic forecasts of long, dated series beside two MSTLs, on the same series and the same core."""

import argparse
import importlib
import importlib.util
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from statistics import fmean, geometric_mean

from harness import ROOT, Json, Server, build, encode, made_up, read_corpus, run_peer, serving

ONE_CORE = ["taskset", "-c", "0"]
SECONDS = {"P1W": 604800, "P1D": 86400, "PT1H": 3600, "PT30M": 1800, "PT5M": 300, "PT10S": 10}
SHORTEST = 1000
SERIES_PER_COLLECTION = 8


@dataclass
class Outcome:
    seconds: float
    forecasts: list[float]


def periods(series: Json) -> list[int]:
    """Its own, and those of a day, a week and a year that its history shows twice."""
    step = SECONDS.get(series.get("frequency", ""), 0)
    spans = [86400, 604800, 365 * 86400] if step else []
    lengths = {series["period"], *(span // step for span in spans)}
    return sorted(length for length in lengths if 1 < length < len(series["history"]) / 2) or [52]


def interpolated(history: list[float | None]) -> list[float]:
    """The peers take no gaps."""
    known = [(t, value) for t, value in enumerate(history) if value is not None]
    values = [known[0][1]] * known[0][0]
    for (start, left), (end, right) in zip(known, known[1:], strict=False):
        values += [left + (right - left) * step / (end - start) for step in range(end - start)]
    return values + [known[-1][1]] * (len(history) - len(values))


def arimad(server: Server, series: Json) -> Outcome:
    body: Json = {"history": series["history"], "horizon": len(series["future"]), "point": "median"}
    if "first" in series:
        first, step = datetime.fromisoformat(series["first"]), timedelta(seconds=SECONDS[series["frequency"]])
        body["timestamps"] = [(first + t * step).isoformat() for t in range(len(series["history"]))]
    else:
        body["fit"] = {"period": series["period"]}
    _, _, seconds = server.send("/v1/forecast", encode(body))
    return Outcome(seconds, [row["value"] for row in server.post("/v1/forecast", body)["forecast"]])


def augurs(series: Json) -> Outcome:
    line = [len(series["future"]), len(periods(series)), *periods(series), *interpolated(series["history"])]
    output = run_peer([*ONE_CORE, str(ROOT / "bench/peers/target/release/augurs")], [line])
    seconds, *forecasts = map(float, output.split())
    return Outcome(seconds, forecasts)


def statsforecast(series: Json) -> Outcome:
    model = importlib.import_module("statsforecast.models").MSTL(season_length=periods(series))
    values = importlib.import_module("numpy").array(interpolated(series["history"]), float)
    os.sched_setaffinity(0, {0})
    began = time.perf_counter()
    forecasts = model.forecast(values, len(series["future"]), level=[95])["mean"]
    seconds = time.perf_counter() - began
    os.sched_setaffinity(0, {1})
    return Outcome(seconds, list(forecasts))


def mase(series: Json, outcome: Outcome) -> float:
    history = interpolated(series["history"])
    scale = fmean(abs(new - old) for old, new in zip(history, history[series["period"] :], strict=False))
    pairs = zip(series["future"], outcome.forecasts, strict=True)
    return float(fmean(abs(actual - forecast) for actual, forecast in pairs) / scale)


def collections(paths: list[Path]) -> dict[str, list[Json]]:
    if not paths:
        wholes = [made_up(2064, 24, seed) for seed in range(SERIES_PER_COLLECTION)]
        dating = {"period": 24, "first": "2024-01-01T00:00:00", "frequency": "PT1H"}
        return {"made up": [dating | {"history": whole[:-48], "future": whole[-48:]} for whole in wholes]}
    found = {}
    for path in paths:
        corpus = [series for series in read_corpus(path) if len(series["history"]) >= SHORTEST]
        if stride := len(corpus) // SERIES_PER_COLLECTION:
            found[path.name.split(".")[0]] = corpus[::stride][:SERIES_PER_COLLECTION]
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    about = (
        "gzipped JSON lines of {period, history, future}, with {first, frequency} if dated (default: made-up series)"
    )
    parser.add_argument("collections", nargs="*", type=Path, help=about)
    corpora = collections(parser.parse_args().collections)
    build()
    build(ROOT / "bench/peers")
    os.sched_setaffinity(0, {1})
    with serving(ONE_CORE) as server:
        methods: dict[str, Callable[[Json], Outcome]] = {"arimad": lambda one: arimad(server, one), "augurs": augurs}
        if importlib.util.find_spec("statsforecast"):
            methods["statsforecast"] = statsforecast
        print("| collection |", " | ".join(f"{name}: ms | MASE" for name in methods), "|")
        table = []
        for name, corpus in corpora.items():
            row = []
            for method in methods.values():
                outcomes = list(map(method, corpus))
                row += [1e3 * fmean(outcome.seconds for outcome in outcomes), fmean(map(mase, corpus, outcomes))]
            table.append(row)
            print(f"| {name} |", " | ".join(f"{figure:.4g}" for figure in row), "|", flush=True)
    means = map(geometric_mean, zip(*table, strict=True))
    print("| geometric mean |", " | ".join(f"{figure:.4g}" for figure in means), "|")


if __name__ == "__main__":
    main()
