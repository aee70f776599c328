"""What the benchmarks share: a release build on loopback, and series to give it."""

import argparse
import contextlib
import gzip
import json
import math
import random
import subprocess
import time
import urllib.error
import urllib.request
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]
ROOT = Path(__file__).parents[1]
AIRLINE: Json = json.loads((ROOT / "examples/airline.json").read_text()) | {"horizon": 24, "levels": [80, 95]}
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@dataclass
class Server:
    url: str
    pid: int

    def send(self, route: str, body: bytes | None) -> tuple[int, bytes, float]:
        """The status, the reply and the seconds that it took."""
        began = time.perf_counter()
        try:
            reply = DIRECT.open(self.url + route, body, 700)
        except urllib.error.HTTPError as error:
            reply = error
        with reply:
            return reply.status, reply.read(), time.perf_counter() - began

    def post(self, route: str, body: Json) -> Json:
        status, reply, _ = self.send(route, encode(body))
        if status != 200:
            raise RuntimeError(reply.decode())
        return dict(json.loads(reply))

    def best_time(self, route: str, body: Json, runs: int = 3) -> float:
        results = [self.send(route, encode(body)) for _ in range(runs)]
        if any(status != 200 or b'"error":' in reply for status, reply, _ in results):
            raise RuntimeError(f"{route} refused the benchmark's request")
        return min(seconds for _, _, seconds in results)

    def megabytes(self, field: str = "VmHWM") -> float:
        """Resident memory: the peak, or with VmRSS the present."""
        return int(Path(f"/proc/{self.pid}/status").read_text().split(f"{field}:")[1].split()[0]) / 1024

    def cpu_ticks(self) -> int:
        return sum(map(int, Path(f"/proc/{self.pid}/stat").read_text().split()[13:15]))


def encode(body: Json) -> bytes:
    return json.dumps(body, separators=(",", ":")).encode()


def build(folder: Path = ROOT) -> None:
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=folder, check=True)


@contextlib.contextmanager
def serving(
    prefix: Sequence[str] = (), flags: Sequence[str] = (), binary: Path = ROOT / "target/release/arimad"
) -> Iterator[Server]:
    """The program, started through `prefix`."""
    command = [*prefix, str(binary), "--listen", "127.0.0.1:0", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            assert process.stdout
            yield Server(process.stdout.readline().split()[4], process.pid)
        finally:
            process.kill()


def made_up(length: int, period: int, seed: int = 0) -> list[float]:
    """A wandering level with a season and noise."""
    chance, level, values = random.Random(seed), 0.0, []
    for t in range(length):
        level = 0.999 * level + chance.gauss(0, 0.01)
        season = 0.1 * math.sin(math.tau * t / period) + 0.04 * math.cos(2 * math.tau * t / period)
        values.append(round(1000 * math.exp(level + season + chance.gauss(0, 0.02)), 1))
    return values


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    about = "gzipped JSON lines of {group, period, history, future} (default: made-up series)"
    parser.add_argument("corpus", nargs="?", type=Path, help=about)
    return parser


def read_corpus(path: Path | None) -> list[Json]:
    if path:
        return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]
    shapes = [(1, 25, 6), (4, 44, 8), (12, 100, 18)] * 1000
    wholes = [(period, made_up(n + h, period, seed), n) for seed, (period, n, h) in enumerate(shapes)]
    return [{"group": f"period {s}", "period": s, "history": y[:n], "future": y[n:]} for s, y, n in wholes]


def request(series: Json, **fit: object) -> Json:
    return {"history": series["history"], "horizon": len(series["future"]), "fit": {"period": series["period"], **fit}}


def run_peer(command: Sequence[str], lines: Sequence[Sequence[float]]) -> str:
    text = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout
