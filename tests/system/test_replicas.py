"""The shipped nginx configuration, before three real processes."""

import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import pytest
from conftest import ROOT

AIRLINE = json.loads((ROOT / "examples/airline.json").read_text())


@pytest.fixture
def cluster(start):
    replicas = [start() for _ in range(3)]
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    with (
        tempfile.TemporaryDirectory() as folder,
        httpx.Client(base_url=f"http://{address}", trust_env=False, timeout=60) as client,
    ):
        # Started by root, nginx's workers run as another user.
        os.chmod(folder, 0o755)
        configuration = shutil.copy(ROOT / "deploy/nginx/nginx.conf", folder)
        Path(folder, "listen.conf").write_text(f"listen {address};")
        Path(folder, "replicas.conf").write_text("".join(f"server {own};" for _, own in replicas))
        proxy = subprocess.Popen(
            [shutil.which("nginx") or "/usr/sbin/nginx", "-p", folder, "-e", "stderr", "-c", configuration]
        )
        try:
            for _ in range(200):
                try:
                    client.get("/health")
                    break
                except httpx.ConnectError:
                    time.sleep(0.05)
            yield client, replicas
        finally:
            proxy.terminate()
            proxy.wait()


def forecasts_served(address):
    lines = httpx.get(f"http://{address}/metrics", trust_env=False).text.splitlines()
    return sum(int(line.split()[-1]) for line in lines if line.startswith('arimad_requests_total{route="/v1/forecast"'))


def test_a_state_continues_on_another_replica(cluster):
    client, replicas = cluster
    state = client.post("/v1/forecast", json=AIRLINE | {"include": ["state"]}).json()["state"]
    (maker,) = [process for process, address in replicas if forecasts_served(address)]
    maker.kill()
    updated = client.post("/v1/update", json={"state": state, "observations": [445], "horizon": 2, "levels": [95]})
    whole = client.post("/v1/forecast", json=AIRLINE | {"history": [*AIRLINE["history"], 445]})
    assert updated.json()["forecast"] == whole.json()["forecast"]


def test_killing_a_replica_under_load_loses_no_request(cluster):
    client, replicas = cluster
    victim, address = replicas[0]

    def ask(number):
        if number == 300:
            assert forecasts_served(address) > 20
            victim.kill()
        return client.post("/v1/forecast", json={"history": AIRLINE["history"], "horizon": 1}).status_code

    with ThreadPoolExecutor(12) as pool:
        assert list(pool.map(ask, range(600))) == [200] * 600
    assert victim.poll() is not None
