"""Times arimad beside its peers, on the same series and the same core. Needs Linux, two cores and wrk."""

import importlib
import importlib.util
import json
import os
import shutil
import subprocess
import tempfile
import time
from statistics import median, quantiles

from harness import AIRLINE, ROOT, Json, Server, arguments, build, made_up, read_corpus, request, run_peer, serving

ONE_CORE = ["taskset", "-c", "0"]
R = [*ONE_CORE, "Rscript", str(ROOT / "bench/peers.R")]
AIRLINE_FIT = {"order": [0, 1, 1], "seasonal_order": [0, 1, 1], "period": 12, "transform": "log"}


def report(work: str, peer: str, theirs: float, ours: float) -> None:
    print(f"{work}: {1e3 * ours:.3f} ms, {peer} {1e3 * theirs:.1f} ms: {theirs / ours:.0f} x", flush=True)


def statsforecast(corpus: list[Json]) -> float:
    model, array = importlib.import_module("statsforecast.models").AutoARIMA, importlib.import_module("numpy").array
    os.sched_setaffinity(0, {0})
    began = time.perf_counter()
    for series in corpus:
        model(season_length=series["period"]).forecast(array(series["history"], float), len(series["future"]))
    os.sched_setaffinity(0, {1})
    return time.perf_counter() - began


def automatic(server: Server, corpus: list[Json], every: int) -> None:
    """Our times are those of a batch over HTTP, so they include reading and writing the JSON."""

    def compare(peer: str, sample: list[Json], theirs: float) -> None:
        ours = server.best_time("/v1/batch", {"series": list(map(request, sample))})
        report(f"automatic forecast, mean of {len(sample)}", peer, theirs / len(sample), ours / len(sample))

    def timed(command: list[str], sample: list[Json]) -> float:
        return float(run_peer(command, [[one["period"], len(one["future"]), *one["history"]] for one in sample]))

    sample, few = corpus[::every], corpus[:: 10 * every]
    compare("foresight", sample, timed([*ONE_CORE, str(ROOT / "bench/peers/target/release/foresight")], sample))
    if (
        shutil.which("Rscript")
        and subprocess.run(["Rscript", "-e", "library(forecast)"], capture_output=True).returncode == 0
    ):
        compare("R auto.arima", few, timed([*R, "automatic"], few))
    if importlib.util.find_spec("statsforecast"):
        compare("statsforecast", few, statsforecast(few))


def airline_fit(server: Server) -> None:
    if shutil.which("Rscript"):
        theirs = float(run_peer([*R, "airline"], [AIRLINE["history"]] * 100)) / 100
        fits = rate(server, "/v1/fit", {"history": AIRLINE["history"], "fit": AIRLINE_FIT})
        report("airline fit with standard errors", "R arima", theirs, 1 / fits)


def rate(server: Server, route: str, body: Json | None = None) -> float:
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write(
            f'wrk.method = "POST"\nwrk.body = [==[{json.dumps(body, separators=(",", ":"))}]==]' if body else ""
        )
        script.flush()
        output = subprocess.check_output(
            ["wrk", "-t1", "-c32", "-d2s", "-s", script.name, server.url + route], text=True
        )
    if "Non-2xx" in output:
        raise RuntimeError(output)
    return float(output.split("Requests/sec:")[1].split()[0])


def over_http(server: Server) -> None:
    # A shared machine's speed drifts, so the two routes take turns, and each pair gives a ratio of its own.
    pairs = [(rate(server, "/v1/forecast", AIRLINE), rate(server, "/health")) for _ in range(15)]
    forecasts, healths = map(median, zip(*pairs, strict=True))
    low, middle, high = quantiles(forecast / health for forecast, health in pairs)
    print(
        f"airline forecast over HTTP: {forecasts:.0f}/s, /health {healths:.0f}/s:",
        f"{middle:.3f} (quartiles {low:.3f} and {high:.3f})",
    )


def growth(server: Server) -> None:
    for length, period in [(120, 12), (1200, 12), (12000, 12), (1200, 4), (1200, 24), (1200, 168)]:
        history = made_up(length, period)
        model = AIRLINE["model"] | {"period": period}
        bodies: list[Json] = [{"model": model}, {"fit": AIRLINE_FIT | {"period": period}}, {"fit": {"period": period}}]
        times = [server.best_time("/v1/forecast", body | {"history": history, "horizon": 24}) for body in bodies]
        print(
            f"{length} values, period {period}:",
            "known {:.2f}, fitted {:.2f}, automatic {:.1f} ms".format(*(1e3 * t for t in times)),
        )


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument(
        "--every", type=int, default=15, help="foresight gets every n-th series, slower peers a tenth of those"
    )
    options = parser.parse_args()
    corpus = read_corpus(options.corpus)
    build()
    build(ROOT / "bench/peers")
    os.sched_setaffinity(0, {1})
    batch = {"series": list(map(request, corpus))}
    # By default a forecast is logged and /health is not, which would tilt their ratio.
    quiet = ["--log-level", "warn"]
    with serving(ONE_CORE, quiet) as one, serving(["taskset", "-c", "0,1"], quiet) as two:
        pairs = [(one.best_time("/v1/batch", batch, 1), two.best_time("/v1/batch", batch, 1)) for _ in range(3)]
        alone, together = map(min, zip(*pairs, strict=True))
        print(f"batch of {len(corpus)}: one core {alone:.2f} s, two {together:.2f} s: {alone / together:.2f} x")
        over_http(one)
        airline_fit(one)
        growth(one)
        automatic(one, corpus, options.every)


if __name__ == "__main__":
    main()
