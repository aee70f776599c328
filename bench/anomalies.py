"""How many false alarms `/v1/anomalies` raises in 10,000 steps of series without a fault, when asked for 2."""

import math
import random
from collections.abc import Callable
from itertools import accumulate

from harness import build, serving

STEPS = 60_000


def gaussian(chance: random.Random, length: int) -> list[float]:
    return [chance.gauss(0, 1) for _ in range(length)]


def random_walk(chance: random.Random, length: int) -> list[float]:
    return list(accumulate(gaussian(chance, length)))


def counts(chance: random.Random, length: int) -> list[float]:
    return [sum(chance.random() < 0.025 for _ in range(20)) for _ in range(length)]


def student(chance: random.Random, length: int) -> list[float]:
    return [value / math.sqrt(chance.gammavariate(1.5, 2 / 3)) for value in gaussian(chance, length)]


def lognormal(chance: random.Random, length: int) -> list[float]:
    return [math.exp(value) for value in gaussian(chance, length)]


def growth(chance: random.Random, length: int) -> list[float]:
    return [math.exp(0.01 * t + 0.2 * math.sin(math.tau * t / 12) + chance.gauss(0, 0.03)) for t in range(length)]


PROCESSES: list[tuple[str, Callable[[random.Random, int], list[float]], int]] = [
    ("Gaussian noise", gaussian, 2000),
    ("Gaussian noise", gaussian, 60),
    ("a random walk", random_walk, 2000),
    ("small counts", counts, 2000),
    ("a growing season", growth, 120),
    ("lognormal noise", lognormal, 2000),
    ("Student's t with 3 degrees of freedom", student, 2000),
]


def main() -> None:
    build()
    with serving() as server:
        print("| series | steps | with hindsight | live |")
        for name, simulate, length in PROCESSES:
            chance = random.Random(0)
            alarms = {False: 0, True: 0}
            for _ in range(STEPS // length):
                history = simulate(chance, length)
                for live in alarms:
                    alarms[live] += len(server.post("/v1/anomalies", {"history": history, "live": live})["anomalies"])
            rates = " | ".join(f"{10_000 * count / STEPS:.1f}" for count in alarms.values())
            print(f"| {name} | {length:,} | {rates} |")


if __name__ == "__main__":
    main()
