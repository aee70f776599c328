"""The time and the memory of a whole table with all its totals, beside as many series and totals forecast apart.

python3 bench/tables.py [SERIES ...]
"""

import argparse
import itertools
import json
from collections import defaultdict
from pathlib import Path

from harness import ROOT, build, made_up, serving

MONTHS = [f"{2021 + t // 12}-{t % 12 + 1:02}" for t in range(48)]
KEYS = ("region", "product", "channel")
Table = dict[tuple[str, ...], list[float]]


def made_up_table(count: int) -> Table:
    """Ten channels, crossed with as many regions and products as make about `count` series."""
    products = round((count / 3) ** 0.5)
    places = itertools.product(range(count // (10 * products)), range(products), range(10))
    return {(f"r{r}", f"p{p}", f"c{c}"): made_up(len(MONTHS), 12, seed) for seed, (r, p, c) in enumerate(places)}


def with_totals(table: Table) -> Table:
    """Every total as one more series, whose other keys are a star."""
    sums: Table = defaultdict(lambda: [0.0] * len(MONTHS))
    for keys, values in table.items():
        for kept in itertools.product(*((key, "*") for key in keys)):
            sums[kept] = [round(total + value, 1) for total, value in zip(sums[kept], values, strict=True)]
    return sums


def as_csv(table: Table) -> bytes:
    """A row for each series and month."""
    lines = [",".join([*KEYS, "month", "sales"])]
    for keys, values in table.items():
        lines += [f"{','.join(keys)},{month},{value}" for month, value in zip(MONTHS, values, strict=True)]
    return "\n".join(lines).encode()


def measure(binary: Path, table: Table, options: str) -> tuple[int, float, float]:
    """The number of results, the seconds, and the peak of a new process in megabytes."""
    with serving(binary=binary) as server:
        status, reply, seconds = server.send(f"/v1/batch?horizon=12&{options}", as_csv(table))
        if status != 200 or b'"error":' in reply:
            raise RuntimeError(reply[:500].decode())
        return len(json.loads(reply)["results"]), seconds, server.megabytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", nargs="*", type=int, default=[3_000, 30_000], metavar="SERIES")
    parser.add_argument("--binary", type=Path, help="default: a release build")
    given = parser.parse_args()
    if not given.binary:
        build()
    binary = given.binary or ROOT / "target/release/arimad"
    print(f"{'series':>7} {'options':<24}{'results':>8}{'seconds':>9}{'over apart':>12}{'peak, MB':>10}")
    for count in given.counts:
        table = made_up_table(count)
        apart = measure(binary, with_totals(table), "")
        joint = {options: measure(binary, table, options) for options in ("totals=all", "totals=all&share=true")}
        for name, (results, seconds, megabytes) in ({"apart": apart} | joint).items():
            print(f"{len(table):7} {name:<24}{results:8}{seconds:9.1f}{seconds / apart[1]:12.2f}{megabytes:10.0f}")


if __name__ == "__main__":
    main()
