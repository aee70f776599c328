"""How the service behaves under load and at its limits, on loopback. Needs Linux, wrk and prlimit."""

import argparse
import gzip
import http.client
import json
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from statistics import quantiles

from harness import AIRLINE, Json, Server, build, encode, made_up, serving

WALK = {"d": 1, "sigma2": 1}


def wrk(server: Server, connections: int, seconds: int, script: str) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as file:
        file.write(script)
        file.flush()
        options = ["-t1", f"-c{connections}", f"-d{seconds}s", "--timeout", "90s", "-s", file.name]
        return subprocess.check_output(["wrk", *options, server.url], text=True)


def lua(route: str, body: bytes) -> str:
    return f'wrk.format("POST", "{route}", nil, [==[{body.decode()}]==])'


def flood() -> None:
    """64 clients post long searches, again and again without a pause, for 20 seconds."""
    search = lua("/v1/forecast", encode({"history": made_up(10_000, 24), "fit": {"period": 24}}))
    script = f"""function init() text = {search} end
        function request() return text end
        seen = {{}}
        function response(status)
            if not seen[status] then seen[status] = true; print("status " .. status) end
        end"""
    with serving() as server, ThreadPoolExecutor() as pool:
        clients = pool.submit(wrk, server, 64, 20, script)
        small = encode({"history": AIRLINE["history"]})
        probes = {
            "/health": ("/health", None),
            "known model": ("/v1/forecast", encode(AIRLINE)),
            "automatic": ("/v1/forecast", small),
        }
        results: dict[str, list[tuple[int, bytes, float]]] = {name: [] for name in probes}
        while not clients.done():
            time.sleep(0.05)
            for name, probe in probes.items():
                results[name].append(server.send(*probe))
        left, ticks = time.perf_counter(), -1
        while ticks != (ticks := server.cpu_ticks()) and time.perf_counter() < left + 60:
            time.sleep(0.1)
        print(f"idle {time.perf_counter() - left:.1f} s after the clients left")
        print(
            "searches:",
            [
                line.strip()
                for line in clients.result().splitlines()
                if any(map(line.__contains__, ["status", "requests in", "Non-2xx", "Socket"]))
            ],
        )
        for name, own in results.items():
            statuses, times = Counter(status for status, _, _ in own), [seconds for _, _, seconds in own]
            print(f"{name}: {dict(statuses)}, p95 {1e3 * quantiles(times, n=20)[-1]:.1f} ms")


def memory() -> None:
    """Resident memory over a million mixed requests."""
    with serving() as server:
        state = server.post("/v1/forecast", AIRLINE | {"include": ["state"]})["state"]
        short = made_up(20, 4)
        mix = [
            lua("/v1/forecast", encode(AIRLINE)),
            lua("/v1/update", encode({"state": state, "observations": [440]})),
            lua("/v1/weights", encode({"model": AIRLINE["model"]})),
            lua("/v1/analyze", encode({"model": AIRLINE["model"]})),
            lua("/v1/simulate", encode(AIRLINE | {"paths": 5})),
            lua("/v1/forecast?format=svg", b"month,n\n2024-01,3\n2024-02,5\n2024-03,4\n2024-04,6\n"),
            lua("/v1/batch", encode({"defaults": {"model": WALK}, "series": [{"history": short}, {}]})),
            lua("/v1/forecast", encode({"history": short, "fit": {"period": 1}})),
            lua("/v1/forecast", b'{"histry":'),
            'wrk.format("GET", "/nothing" .. math.random(1e9))',
        ]
        makers = ", ".join(f"function() return {one} end" for one in mix)
        script = f"n = 0; makers = {{{makers}}}; function request() n = n + 1; return makers[n % #makers + 1]() end"
        total = 0
        while total < 1_000_000:
            total += int(wrk(server, 16, 10, script).split(" requests in")[0].split()[-1])
            print(f"{total} requests: {server.megabytes('VmRSS'):.1f} MB", flush=True)


def measure(name: str, route: str, body: bytes) -> tuple[float, float]:
    """One request to a new process that may have 2 GiB of address space."""
    with serving(["prlimit", f"--as={2 << 30}"]) as server:
        try:
            status, reply, seconds = server.send(route, body)
        except (OSError, http.client.HTTPException) as error:
            print(f"{name}: FAILED, {error!r}")
            return float("nan"), float("nan")
        code = (
            json.loads(reply)["code"]
            if status != 200
            else f"{len(reply) / 1e6:.1f} MB, {reply.count(b'limit_exceeded')} over"
        )
        print(f"{name}: {status} ({code}) in {seconds:.2f} s, peak {server.megabytes():.0f} MB", flush=True)
        return seconds, server.megabytes()


def scaling() -> None:
    """Ten times the history, and ten times the series."""
    shapes: list[tuple[str, str, int, Callable[[int], Json]]] = [
        ("values, airline model", "forecast", 100_000, lambda n: AIRLINE | {"history": made_up(n, 12)}),
        (
            "values, airline orders",
            "fit",
            100_000,
            lambda n: {
                "history": made_up(n, 12),
                "fit": {"order": [0, 1, 1], "seasonal_order": [0, 1, 1], "period": 12},
            },
        ),
        ("values, automatic", "forecast", 100_000, lambda n: {"history": made_up(n, 12)}),
        (
            "series, automatic",
            "batch",
            10_000,
            lambda n: {"series": [{"history": made_up(24, 4, seed)} for seed in range(n)]},
        ),
    ]
    for name, route, size, body in shapes:
        small, large = (measure(f"{n} {name}", f"/v1/{route}", encode(body(n))) for n in (size, 10 * size))
        print(f"  {large[0] / small[0]:.1f} x the time, {large[1] / small[1]:.1f} x the memory")
    yearly = {
        "ar": [0.5],
        "ma": [0.3],
        "seasonal_ma": [-0.7],
        "seasonal_d": 1,
        "period": 365,
        "ma_sign": "plus",
        "sigma2": 1,
    }
    measure("2000 values, period 365", "/v1/forecast", encode({"model": yearly, "history": made_up(2000, 365)}))


def limits() -> None:
    """Each default limit just under and far over, and small requests that imply huge work."""
    two, some = {"model": WALK, "history": [1, 2]}, made_up(1000, 12)
    cases: list[tuple[str, str, int, int, Callable[[int], Json | bytes]]] = [
        ("body bytes", "forecast", 64 << 20, 200 << 20, lambda n: encode(two).ljust(n)),
        ("gzipped body bytes", "forecast", 64 << 20, 500 << 20, lambda n: gzip.compress(encode(two).ljust(n), 1)),
        ("values with fitted", "forecast", 10**6, 10**7, lambda n: two | {"history": [1] * n, "include": ["fitted"]}),
        (
            "table rows",
            "forecast?aggregate=sum&time_column=1",
            5 * 10**6,
            15 * 10**6,
            lambda n: b"1,1\n" * (n - 1) + b"2,1",
        ),
        ("bytes in a cell", "forecast", 1 << 20, 50 << 20, lambda n: b"n,note\n1,%b\n2,b\n" % (b"x" * n)),
        (
            "bytes in each of 60 cells",
            "forecast",
            1 << 20,
            (1 << 20) + 1,
            lambda n: b"n,note\n" + b"1,%b\n" % (b"1-x" * n)[:n] * 60,
        ),
        ("empty cells in a row", "forecast", (8 << 20) - 1, 60 << 20, lambda n: b"n,m\n1,1\n2,1\n3%b\n" % (b"," * n)),
        (
            "years between hours",
            "forecast?frequency=PT1H",
            114,
            900,
            lambda n: b"2000-01-01 00:00,1\n%d-01-01 00:00,2\n" % (2000 + n),
        ),
        ("leads", "forecast", 10**4, 10**9, lambda n: {"history": some, "horizon": n, "include": ["cumulative"]}),
        ("matrix rows", "analyze", 1000, 10**9, lambda n: {"model": WALK, "horizon": n}),
        (
            "lag with a gap",
            "forecast",
            2000,
            10**9,
            lambda n: {
                "model": {"seasonal_ar": [0.5], "period": n, "sigma2": 1},
                "history": [1, None, 2],
                "include": ["state"],
            },
        ),
        (
            "levels",
            "forecast",
            20,
            10**5,
            lambda n: two | {"horizon": 10**4, "levels": [1 + 90 * i / n for i in range(n)]},
        ),
        (
            "ARMA coefficients",
            "fit",
            100,
            1900,
            lambda n: {"history": some, "fit": {"order": [n // 2, 0, n // 2], "time_limit_ms": 5000}},
        ),
        (
            "harmonic coefficients",
            "fit",
            500,
            10**9,
            lambda n: {
                "history": made_up(30_000, 12),
                "fit": {"order": [0, 0, 0], "harmonics": [{"period": n + 0.5, "count": n // 2}]},
            },
        ),
        (
            "regressors",
            "fit",
            500,
            9000,
            lambda n: {
                "history": some,
                "regressors": {f"x{i}": made_up(1000, 7, i % 500) for i in range(n)},
                "fit": {"time_limit_ms": 3000},
            },
        ),
        (
            "windows",
            "backtest",
            1000,
            10**9,
            lambda n: {"history": made_up(1100, 1), "horizon": 1, "windows": n, "fit": {"order": [1, 1, 1]}},
        ),
        ("simulated numbers", "simulate", 10**7, 10**12, lambda n: two | {"horizon": 10, "paths": n // 10}),
        ("series", "batch", 10**5, 10**7, lambda n: {"defaults": two, "series": [{}] * n}),
        (
            "numbers in a batch",
            "batch",
            5 * 10**7,
            10**10,
            lambda n: {"defaults": two | {"horizon": 10**4}, "series": [{}] * (n // 10**5)},
        ),
    ]
    for name, route, under, over, make in cases:
        for size in (under, over):
            body = make(size)
            measure(f"{size} {name}", f"/v1/{route}", body if isinstance(body, bytes) else encode(body))


def main() -> None:
    parts = {part.__name__: part for part in (flood, memory, scaling, limits)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    part = parts[parser.parse_args().part]
    build()
    part()


if __name__ == "__main__":
    main()
