"""How often the 95% limits of `effects` cover the true effect, and how long many regressors take."""

import random
from dataclasses import dataclass
from statistics import fmean

from harness import Json, Server, build, serving

SERIES = 400
LENGTH = 200


@dataclass
class Process:
    """y = weight·B^delay / (1 − decay·B) x, plus AR(1) noise."""

    weight: float
    delay: int = 0
    decay: float = 0


PROCESSES = {
    "immediate": Process(1),
    "delayed": Process(1, delay=3),
    "delayed and decaying": Process(1, delay=2, decay=0.6),
    "immediate and weak": Process(0.15),
    "none": Process(0),
}


def autoregression(phi: float, length: int, chance: random.Random) -> list[float]:
    values = [chance.gauss(0, 1) / (1 - phi * phi) ** 0.5]
    while len(values) < length:
        values.append(phi * values[-1] + chance.gauss(0, 1))
    return values


def simulate(process: Process, chance: random.Random) -> Json:
    x, history, effect = autoregression(0.5, LENGTH + 50, chance), [], 0.0
    for t, noise in enumerate(autoregression(0.7, LENGTH + 50, chance)):
        effect = process.decay * effect + process.weight * x[max(t - process.delay, 0)]
        history.append(effect + noise)
    return {"history": history[-LENGTH:], "regressors": {"x": x[-LENGTH:]}}


def coverage(server: Server, process: Process, fit: Json) -> str:
    chance, truth = random.Random(1), process.weight / (1 - process.decay)
    rows = [server.post("/v1/fit", simulate(process, chance) | {"fit": fit})["effects"][0] for _ in range(SERIES)]
    kept = [row for row in rows if row["se"] is not None]
    covered = fmean(row["lower_95"] <= truth <= row["upper_95"] for row in kept) if kept else 0
    return f"kept {len(kept) / SERIES:.0%}, of which covered {covered:.0%}"


def many_regressors(chance: random.Random) -> Json:
    """Thirty regressors on 10,000 values, of which ten act, each at its own lag."""
    regressors = [autoregression(0.5, 10_010, chance) for _ in range(30)]
    noise = autoregression(0.7, 10_000, chance)
    history = [error + sum(regressors[k][max(t - k, 0)] for k in range(10)) for t, error in enumerate(noise)]
    return {"history": history, "regressors": {f"x{k}": x for k, x in enumerate(regressors)}}


def main() -> None:
    build()
    with serving() as server:
        for name, process in PROCESSES.items():
            orders = {"delay": process.delay, "decay": int(process.decay > 0)}
            given = coverage(server, process, {"order": [1, 0, 0], "transfers": {"x": orders}})
            print(f"{name}: with given orders {given}; in a search {coverage(server, process, {})}")
        seconds = server.best_time("/v1/forecast", many_regressors(random.Random(1)))
        print(f"30 regressors on 10,000 values: {seconds:.1f} s")


if __name__ == "__main__":
    main()
