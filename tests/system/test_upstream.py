"""The data source before a stand-in for Prometheus, which records its calls and can misbehave."""

import json
import math
import os
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import httpx
import pytest
from backfill import free_address
from conftest import PROGRAM

SECRET = "s3cr3t-t0ken"
# Twenty minutes past a whole hour in 2023.
THEN = 1_700_000_400


class StandIn(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()))
        self.server.calls.append({"path": self.path, "headers": self.headers, "form": form})
        self.server.behave(self, form)

    do_GET = do_POST

    def reply(self, status, body, **headers):
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def answer(self, form):
        data = {"resultType": "vector", "result": []}
        if "step" in form:
            times = range(int(form["start"]), int(form["end"]) + 1, int(form["step"]))
            values = [[t, str(self.server.level + math.sin(t * t % 9973))] for t in times]
            histograms = {"metric": {"kind": "histogram"}, "histograms": [[t, {"count": "1"}] for t in times]}
            data = {"resultType": "matrix", "result": [{"metric": {}, "values": values}, histograms]}
        self.reply(200, {"status": "success", "data": data, "warnings": ["a partial reply"]})

    def log_message(self, *_):
        pass


@pytest.fixture
def upstream():
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.calls, server.behave, server.level = [], StandIn.answer, 10
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.socket.listen(128)
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        yield server
        server.shutdown()


def ask(address, query="up", headers=None, **more):
    form = {"query": query, "time": THEN} | more
    url = f"http://{address}/prometheus/api/v1/query"
    return httpx.post(url, data=form, headers=headers, trust_env=False, timeout=60)


def days_fetched(upstream):
    forms = [call["form"] for call in upstream.calls if "step" in call["form"]]
    upstream.calls.clear()
    return [(int(form["end"]) - int(form["start"])) // 86400 for form in forms]


def test_only_the_operators_credentials_go_up_and_none_comes_back(start, upstream, tmp_path):
    flags = ["--prometheus-token", SECRET, "--prometheus-tenant", "team", "--api-key", "key", "--log-level", "debug"]
    with open(tmp_path / "log", "w") as log:
        process, address = start("--prometheus-url", f"{upstream.url}/prefix", *flags, log=log)
    assert (ask(address).status_code, ask(address).json()["status"], upstream.calls) == (401, "error", [])
    own = {"Authorization": "Bearer key", "Cookie": "a=b", "X-Scope-OrgID": "other"}
    query = 'up{a="&time=1#/../é"}'
    assert ask(address, query, own, url="elsewhere").status_code == 200
    for call in upstream.calls:
        assert call["path"].startswith("/prefix/api/v1/query") and call["form"]["query"] == query
        sent = [call["headers"].get_all(name) for name in own]
        assert sent == [[f"Bearer {SECRET}"], None, ["team"]] and "url" not in call["form"]
    for status in (400, 401, 500):
        upstream.behave = lambda call, _, status=status: call.reply(
            status, {"status": "error", "error": str(call.headers)}
        )
        reply = ask(address, headers=own)
        assert reply.status_code == (400 if status == 400 else 503) and SECRET not in reply.text
    process.terminate()
    process.wait()
    written = (tmp_path / "log").read_text()
    assert "/prometheus/api/v1/query" in written and SECRET not in written


def test_bad_flags_and_help_show_no_secret():
    url = f"http://user:{SECRET}@127.0.0.1"
    for flags, words in [
        (["--prometheus-url", f"{url}:port"], "--prometheus-url must"),
        (["--prometheus-url", f"{url}/?token={SECRET}"], "--prometheus-url must"),
        (["--prometheus-url", f"{SECRET}:9090"], "--prometheus-url must"),
        (["--prometheus-url", url, "--prometheus-token", SECRET], "only one of"),
        (["--prometheus-url", "http://127.0.0.1", "--prometheus-token", f"{SECRET}\nx"], "one line"),
        (["--prometheus-url", "http://127.0.0.1", "--prometheus-password", SECRET], "needs --prometheus-user"),
        (["--prometheus-url", url, "--prometheus-parameters", SECRET], "--prometheus-parameters must"),
        (["--prometheus-url", url, "--prometheus-parameters", f"key={SECRET}&step=1"], "cannot set `step`"),
        (["--prometheus-url", "https://127.0.0.1", "--prometheus-ca-file", __file__], "no certificate"),
    ]:
        done = subprocess.run([PROGRAM, "--listen", "127.0.0.1:0", *flags], capture_output=True, text=True, timeout=20)
        assert done.returncode == 1 and words in done.stderr and SECRET not in done.stderr
    variables = {"ARIMAD_PROMETHEUS_URL": url, "ARIMAD_PROMETHEUS_TOKEN": f"{SECRET}\n"}
    variables["ARIMAD_PROMETHEUS_PARAMETERS"] = f"key={SECRET}"
    usage = subprocess.run([PROGRAM, "--help"], env=os.environ | variables, capture_output=True, text=True).stdout
    assert "--prometheus-token" in usage and SECRET not in usage


def test_the_operators_parameters_go_with_every_call_and_no_caller_changes_them(start, upstream, monkeypatch):
    monkeypatch.setenv("ARIMAD_PROMETHEUS_PARAMETERS", 'dedup=true&storeMatch[]={a="b c"}&storeMatch[]={a="%26"}')
    _, address = start("--prometheus-url", upstream.url)
    assert ask(address, dedup="false").status_code == 200
    upstream.behave = lambda call, _: call.reply(200, {"status": "success", "data": []})
    for route in ("labels", "series", "label/job/values", "metadata"):
        httpx.get(f"http://{address}/prometheus/api/v1/{route}?dedup=false&limit=5", trust_env=False).raise_for_status()
    fixed = [("dedup", "true"), ("storeMatch[]", '{a="b c"}'), ("storeMatch[]", '{a="&"}')]
    assert [parse_qsl(urlsplit(call["path"]).query) for call in upstream.calls] == [
        *[fixed] * 4,
        *[[*fixed, ("limit", "5")]] * 2,
    ]
    assert not any("dedup" in call["form"] for call in upstream.calls)


def test_a_scalar_passes_through_though_the_upstream_calls_it_a_vector(start, upstream):
    """VictoriaMetrics has no scalars, and gives one series without labels in their place."""
    _, address = start("--prometheus-url", upstream.url)
    assert len(ask(address, "sum(up)").json()["data"]["result"]) == 3
    reply = {"status": "success", "data": {"resultType": "vector", "result": [{"metric": {}, "value": [4, "2"]}]}}
    upstream.behave = lambda call, _: call.reply(200, reply)
    for query in ("1+1", "time() / 2", "2 * scalar(sum(up))"):
        assert ask(address, query, time=4).json() == reply
        assert upstream.calls[-1]["form"] == {"query": query, "time": "4"}


def test_the_three_lines_and_any_limit_share_one_history(start, upstream):
    _, address = start("--prometheus-url", upstream.url)
    for query in ('up{job="a"}', 'up{job="a",forecast="upper"}', 'up{forecast="lower", job="a"}'):
        assert ask(address, query, limit=2).json()["data"]["result"]
    assert {(call["form"]["query"], call["form"].get("limit")) for call in upstream.calls} == {('up{job="a"}', None)}
    assert days_fetched(upstream) == [14, 0, 0]


def test_no_path_leaves_the_listed_routes(start, upstream):
    _, address = start("--prometheus-url", upstream.url)
    labels = ["..", "%2e%2e", "a%2F..%2F..%2Fadmin", "a/../../status", "%252e%252e", "a%3Fb", "a\\b", ""]
    for path in ["admin/tsdb/snapshot", "../../-/quit", "labels/", *(f"label/{name}/values" for name in labels)]:
        connection = HTTPConnection(address)
        connection.request("GET", f"/prometheus/api/v1/{path}")
        reply = connection.getresponse()
        assert reply.status in (400, 404) and json.load(reply)["status"] == "error", path
    assert httpx.delete(f"http://{address}/prometheus/api/v1/series", trust_env=False).status_code == 405
    assert upstream.calls == []
    _, without = start()
    assert ask(without).status_code == 404 and "--prometheus-url" in ask(without).json()["hint"]


def test_a_broken_or_absent_upstream_is_503_even_with_a_cache(start, upstream):
    _, address = start("--prometheus-url", upstream.url)
    assert ask(address).status_code == 200
    for behave in [
        lambda call, _: call.reply(302, b"", Location=f"{upstream.url}/elsewhere"),
        lambda call, _: call.reply(200, b"<html>Log in</html>"),
        lambda call, _: call.reply(200, b'{"status":', **{"Content-Length": 500}),
        lambda call, _: call.reply(200, {"status": "success", "data": {"result": [{"values": 1}]}}),
        lambda call, _: call.reply(502, b"Bad gateway"),
        lambda call, _: None,
    ]:
        upstream.behave = behave
        reply = ask(address)
        assert (reply.status_code, reply.json()["errorType"]) == (503, "unavailable")
    assert not any("elsewhere" in call["path"] for call in upstream.calls)
    _, alone = start("--prometheus-url", f"http://{free_address()}")
    assert ask(alone).status_code == 503 and "refused" in ask(alone).json()["error"]


def test_a_stalled_upstream_times_out_and_holds_up_no_other_route(start, upstream):
    released = threading.Event()
    upstream.behave = lambda *_: released.wait(60)
    _, hasty = start("--prometheus-url", upstream.url, "--prometheus-timeout", "0.2")
    assert ask(hasty).json()["errorType"] == "timeout"
    _, address = start("--prometheus-url", upstream.url, "--prometheus-timeout", "60", "--workers", "1")
    with ThreadPoolExecutor(24) as pool:
        waiting = [pool.submit(ask, address) for _ in range(24)]
        while len(upstream.calls) < 1 + 16:
            time.sleep(0.02)
        assert httpx.get(f"http://{address}/health", trust_env=False).status_code == 200
        heavy = {"history": [t * t % 97 for t in range(5000)]}
        assert httpx.post(f"http://{address}/v1/forecast", json=heavy, trust_env=False, timeout=25).status_code == 200
        assert len(upstream.calls) == 1 + 16 and not any(each.done() for each in waiting)
        released.set()
    assert {each.result().status_code for each in waiting} == {503}


def test_a_refresh_fetches_only_the_latest_samples_unless_the_past_has_changed(start, upstream):
    _, address = start("--prometheus-url", upstream.url)
    first = ask(address).json()
    assert first["warnings"][0] == "a partial reply" and '{kind="histogram"} cannot' in first["warnings"][1]
    assert (ask(address).json(), days_fetched(upstream)) == (first, [14, 0])
    upstream.level = 500
    assert float(ask(address).json()["data"]["result"][0]["value"][1]) == pytest.approx(500, abs=1)
    assert days_fetched(upstream) == [0, 14]
    ask(address, time=time.time() + 86400)
    assert all(float(call["form"].get("end") or call["form"]["time"]) <= time.time() for call in upstream.calls)


def test_the_cache_forgets_the_least_recent_query(start, upstream):
    # One query has two lists of 4,033 values at 16 bytes, and one of as many brackets at 32.
    _, address = start("--prometheus-url", upstream.url, "--prometheus-cache-bytes", "700000")
    for query in "abacab":
        ask(address, query)
    assert days_fetched(upstream) == [14, 14, 0, 14, 0, 14]
