"""Starts the built program on loopback. ARIMAD names another binary than the debug build."""

import os
import re
import resource
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

ROOT = Path(__file__).parents[2]
PROGRAM = os.environ.get("ARIMAD", ROOT / "target/debug/arimad")
# A random walk, whose `fitted` rows show what was read.
WALK = {"model": '{"d":1,"sigma2":1}', "horizon": 1, "include": "fitted"}
# The benchmarks' way of starting Prometheus serves the tests too.
sys.path.append(str(ROOT / "bench"))


@pytest.fixture
def start():
    """A function that starts one more server, and returns its process and its address."""
    processes = []

    def start_one(*flags, log=subprocess.DEVNULL):
        command = [PROGRAM, "--listen", "127.0.0.1:0", *flags]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True)
        processes.append(process)
        return process, re.search(r"http://(\S+)", process.stdout.readline())[1]

    yield start_one
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def post(start):
    """A function that posts a file to a server with 2 GiB of address space."""
    process, address = start()
    resource.prlimit(process.pid, resource.RLIMIT_AS, (2 << 30, 2 << 30))
    with httpx.Client(base_url=f"http://{address}", trust_env=False, timeout=60) as client:
        yield lambda body, **options: client.post("/v1/forecast", content=body, params=WALK | options)
    assert process.poll() is None
