"""The data source before a real Prometheus."""

import json
import math
import random
import subprocess
import time
from datetime import UTC, datetime

import httpx
import pytest
from backfill import backfill, prometheus

HOUR, DAY, STEP = 3600, 86400, 300
NOW = int(time.time()) // STEP * STEP
TIMES = range(NOW - 30 * DAY, NOW + 1, STEP)
SPIKE, LAUNCH = NOW - 9 * HOUR, NOW - 20 * HOUR
# A whole hour that is too far back for a history that ends now, so that the clock cannot change an answer.
PAST = NOW // HOUR * HOUR - 10 * DAY


def cycle(second):
    return 100 + 40 * math.sin(math.tau * second / DAY)


def noisy(truth, times=TIMES):
    chance = random.Random(1)
    return [(second, round(truth(second) + chance.gauss(0, 2), 3)) for second in times]


SERIES = {
    'traffic{host="a"}': noisy(cycle),
    'traffic{host="b",forecast="own"}': noisy(lambda second: 400 + cycle(second)),
    "spiky": noisy(lambda second: cycle(second) + 90 * (second in (SPIKE, PAST + STEP))),
    "launched": [(second, value * (second >= LAUNCH)) for second, value in noisy(cycle)],
    "hourly": noisy(cycle, range(NOW // HOUR * HOUR - 15 * DAY, NOW + 1, HOUR)),
    'pod{age="old"}': noisy(cycle),
    'pod{age="young"}': noisy(cycle, TIMES[-20:]),
    'pod{age="newborn"}': noisy(cycle, TIMES[-2:]),
    'pod{age="gone"}': noisy(cycle, TIMES[-2000:-600]),
    'pod{age="void"}': [(second, math.nan) for second in TIMES[-500:]],
}
# When each target is down. The last two outages follow a fit at a whole hour, and one of them has not ended.
OUTAGES = {
    "never": lambda second: False,
    "always": lambda second: True,
    "once": lambda second: PAST - 9 * HOUR <= second < PAST - 7 * HOUR,
    "nightly": lambda second: second % DAY < HOUR,
    "flapping": lambda second: random.Random(second).random() < 0.1,
    "mostly": lambda second: random.Random(second).random() < 0.9,
    "lately": lambda second: PAST - 3 * HOUR <= second < PAST,
    "just": lambda second: second in (PAST + STEP, PAST + 2 * STEP),
    "still": lambda second: second > PAST + STEP,
}
for name, is_down in OUTAGES.items():
    SERIES[f'up{{down="{name}"}}'] = [(second, int(not is_down(second))) for second in TIMES]
# These end in outages too, so that their forecasts begin with one.
SERIES['up{down="recovered"}'] = [(second, int(not NOW - 2 * HOUR <= second < NOW - STEP)) for second in TIMES]
SERIES['up{down="failing"}'] = [(second, int(second < NOW - STEP)) for second in TIMES]


@pytest.fixture(scope="module")
def upstream(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prometheus")
    backfill(folder, SERIES)
    with prometheus(folder) as address:
        yield f"http://{address}"


@pytest.fixture
def connect(start, upstream):
    def one_more(*flags):
        _, address = start("--prometheus-url", upstream, *flags)
        return httpx.Client(base_url=f"http://{address}/prometheus/api/v1", trust_env=False, timeout=120)

    return one_more


def ask(source, query, start=NOW - DAY, end=NOW + DAY, step=STEP, **options):
    return source.post("query_range", params=options, data={"query": query, "start": start, "end": end, "step": step})


def lines(reply, **labels):
    """The value, the lower and the upper line of the series with these labels, each by its times."""
    assert reply.status_code == 200, reply.text
    own = [line for line in reply.json()["data"]["result"] if labels.items() <= line["metric"].items()]
    by_name = {line["metric"]["forecast"]: {t: float(value) for t, value in line["values"]} for line in own}
    return [by_name.get(name, {}) for name in ("value", "lower", "upper")]


def test_each_series_has_three_lines_that_follow_the_truth_and_cover_it(connect):
    reply = ask(connect(), "traffic")
    assert "warnings" not in reply.json()
    assert reply.json()["data"]["result"][0]["metric"] == {
        "__name__": "traffic",
        "host": "b",
        "exported_forecast": "own",
        "forecast": "value",
    }
    value, lower, upper = lines(reply, host="a")
    assert list(value) == list(lower) == list(upper) == list(range(NOW - DAY, NOW + DAY + 1, STEP))
    assert max(abs(value[t] - cycle(t)) for t in value) < 3
    inside = [lower[t] < actual < upper[t] for t, actual in SERIES['traffic{host="a"}'] if t in value]
    assert 0.91 < sum(inside) / len(inside) < 0.99


def test_the_answer_is_that_of_a_forecast_at_the_whole_hour_and_an_update(connect):
    source, end = connect(), PAST + 5 * STEP
    samples = dict(SERIES['traffic{host="a"}'])
    times = range(PAST - 7 * DAY, PAST + 1, STEP)
    request = {
        "history": [samples[t] for t in times],
        "timestamps": [datetime.fromtimestamp(t, UTC).isoformat() for t in times],
        "fit": {"holidays": "JP"},
        "time_zone": "Asia/Tokyo",
        "include": ["state"],
    }
    state = source.post(source.base_url.join("/v1/forecast"), json=request).json()["state"]
    update = {"state": state, "observations": [samples[t] for t in range(PAST + STEP, end, STEP)], "levels": [80]}
    (expected, *_) = source.post(source.base_url.join("/v1/update"), json=update).json()["forecast"]
    reply = ask(source, 'traffic{host="a"}', end, end, history="1w", level=80, holidays="JP", time_zone="Asia/Tokyo")
    got = [line[end] for line in lines(reply)]
    assert got == pytest.approx([expected[key] for key in ("value", "lower_80", "upper_80")], rel=1e-9)


def test_a_replica_without_the_cache_gives_the_same_bytes(connect):
    warm, cold = connect(), connect("--prometheus-cache-bytes", "0")
    for query in ("traffic", "spiky", "hourly"):
        for steps in (0, 1, 2, 11, 3, 12, 13):
            answers = [ask(source, query, PAST - DAY, PAST + steps * STEP + 7, 97) for source in (warm, cold)]
            assert lines(answers[0])[0] and answers[0].text == answers[1].text


def test_zooming_changes_no_forecast_and_promtool_reads_it(connect):
    source = connect()
    while True:
        step_now = time.time() // STEP
        wide, close = ask(source, "spiky", NOW - 7 * DAY, NOW + 3 * DAY, HOUR), ask(source, "spiky", step=100)
        past = ask(source, "spiky", NOW - 5 * HOUR, NOW - 4 * HOUR, 0.5)
        url = str(source.base_url.join("/prometheus"))
        command = ["promtool", "query", "instant", "-o", "json", f"--time={NOW + HOUR}", url, "spiky"]
        instant = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
        if step_now == time.time() // STEP:
            break
    assert list(lines(past)[0])[:2] == [NOW - 5 * HOUR, NOW - 5 * HOUR + 0.5]
    for other in (close, past):
        for own, theirs in zip(lines(wide), lines(other), strict=True):
            assert own.keys() & theirs.keys() and all(own[t] == theirs[t] for t in own.keys() & theirs.keys())
    assert [float(line["value"][1]) for line in instant] == [line[NOW + HOUR] for line in lines(wide)]


def test_a_spike_lies_outside_the_band_and_does_not_move_the_forecast(connect):
    source = connect()
    # The second came after the last fit at a whole hour.
    for spike, end in ((SPIKE, NOW), (PAST + STEP, PAST + 4 * STEP)):
        value, _, upper = lines(ask(source, "spiky", spike - HOUR, end))
        assert upper[spike] < cycle(spike) + 20
        assert max(abs(value[t] - cycle(t)) for t in value) < 3


def test_a_launch_has_lines_before_it_and_an_hourly_series_its_cycle(connect):
    source = connect()
    _, _, upper = lines(ask(source, "launched"))
    assert upper[LAUNCH - HOUR] < 20 and upper[LAUNCH] < 20
    value, lower, upper = lines(ask(source, "hourly"))
    assert len(value) == 2 * DAY // STEP + 1
    assert all(abs(value[t] - cycle(t)) < 4 and upper[t] - lower[t] < 14 for t in value)


def test_series_that_cannot_be_forecast_are_named(connect):
    reply = ask(connect(), "pod", NOW - 15 * DAY, levels=80)
    assert [NOW + DAY in lines(reply, age=age)[0] for age in ("old", "young", "gone")] == [True, True, False]
    assert lines(reply, age="gone")[0] and not lines(reply, age="void")[0]
    expected = ['"levels" has no effect', "Raise `history`", '"gone"} ended at', '"newborn"} cannot', "only NaN"]
    for warning, words in zip(reply.json()["warnings"], expected, strict=True):
        assert words in warning
    lately = ask(connect(), 'pod{age="gone"}').json()
    assert lately["data"]["result"] == [] and "ended at" in lately["warnings"][0]
    assert ask(connect(), "absent_metric").json() == {
        "status": "success",
        "data": {"resultType": "matrix", "result": []},
    }


def test_a_metric_of_zeros_and_ones_stays_between_them(connect):
    source = connect()
    for start, end in ((PAST - DAY, PAST + 4 * STEP), (NOW - DAY, NOW + 3 * DAY)):
        result = ask(source, "up", start, end, 200, level=99).json()["data"]["result"]
        assert len(result) == 3 * (len(OUTAGES) + 2)
        for line in result:
            values = [float(value) for _, value in line["values"]]
            assert 0 <= min(values) and max(values) <= 1, line["metric"]
    _, lower, upper = lines(ask(source, 'up{down="flapping"}'))
    assert (lower[NOW + DAY], upper[NOW + DAY]) == (0, 1)


def test_a_matcher_on_forecast_selects_among_the_lines_of_the_plain_query(connect):
    source = connect()

    def result(query):
        return ask(source, query, PAST - HOUR, PAST).json()["data"]["result"]

    total = 'sum(avg_over_time(traffic{host="a"%s}[10m]))'
    for query, plain, names in [
        ('traffic{forecast="upper"}', "traffic", ["upper"]),
        ("traffic{forecast!='value'}", "traffic", ["lower", "upper"]),
        ("traffic{forecast=~`up|low.*`}", "traffic", ["lower"]),
        ('{forecast!~".*er", __name__="traffic"}', "traffic", ["value"]),
        (total % ',forecast="upper"', total % "", ["upper"]),
        ('traffic # {forecast="upper"}', "traffic", ["value", "lower", "upper"]),
        ('traffic{exported_forecast="own",forecast="lower"}', 'traffic{host="b"}', ["lower"]),
        ('traffic{forecast="own"}', 'traffic{host="b"}', ["value", "lower", "upper"]),
    ]:
        expected = [line for line in result(plain) if line["metric"]["forecast"] in names]
        assert expected and result(query) == expected, query
    (instant,) = source.get("query", params={"query": 'spiky{forecast="upper"}'}).json()["data"]["result"]
    assert instant["metric"] == {"__name__": "spiky", "forecast": "upper"}
    assert "Its values are" in ask(source, 'traffic{forecast="uper"}').json()["warnings"][0]


def test_the_query_builder_finds_the_lines_and_the_labels_beside_them(connect):
    source = connect()

    def listed(route, *selectors):
        return source.get(route, params={"match[]": selectors}).json()["data"]

    assert listed("label/forecast/values") == ["lower", "own", "upper", "value"]
    assert listed("label/forecast/values", "spiky") == ["lower", "upper", "value"]
    assert listed("label/forecast/values", 'spiky{forecast!="value"}') == ["lower", "upper"]
    assert listed("label/exported_forecast/values") == ["own"]
    assert listed("label/host/values", 'traffic{forecast="upper"}') == ["a", "b"]
    assert listed("label/host/values", 'traffic{exported_forecast="own"}') == ["b"]
    assert listed("labels", 'pod{forecast="upper"}') == ["__name__", "age"]
    assert listed("series", 'spiky{forecast="upper"}') == [{"__name__": "spiky"}]
    assert set(listed("label/__name__/values", '{forecast="upper"}')) == {name.split("{")[0] for name in SERIES}
    assert len(listed("series", '{forecast="upper"}')) == len(SERIES)


def test_a_limit_keeps_the_first_items_and_says_so(connect):
    source, truncated = connect(), "results truncated due to limit"
    times = {"start": PAST - HOUR, "end": PAST, "step": STEP}
    for route, parameters in [
        ("query_range", {"query": "traffic"} | times),
        ("query", {"query": 'traffic{forecast="upper"}', "time": PAST}),
        ("series", {"match[]": "pod"}),
        ("labels", {}),
        ("label/forecast/values", {}),
    ]:
        replies = [source.get(route, params=parameters | {"limit": limit}).json() for limit in range(8)]
        items = [reply["data"]["result"] if route.startswith("query") else reply["data"] for reply in replies]
        assert len(items[0]) > 1 and "warnings" not in replies[0]
        for limit in range(1, 8):
            assert items[limit] == items[0][:limit]
            assert replies[limit].get("warnings") == ([truncated] if limit < len(items[0]) else None)
    # Two of these have ended or are too short, and give no lines.
    pods = ask(source, 'pod{forecast="value"}', limit=1).json()
    assert [line["metric"]["age"] for line in pods["data"]["result"]] == ["old"] and truncated in pods["warnings"]
    assert source.get("query", params={"query": "1+1", "time": 4, "limit": 1}).json()["data"]["result"] == [4, "2"]


def test_scalars_strings_and_lists_pass_through(connect, upstream):
    source = connect()
    for route, parameters in [
        ("query", {"query": "1+1", "time": 4}),
        ("query", {"query": '"text"', "time": NOW + DAY}),
        ("query_range", {"query": "time()", "start": NOW, "end": NOW + DAY, "step": "6h"}),
        ("query", {"query": "rate("}),
        ("labels", {}),
        ("label/age/values", {"match[]": ['pod{age="old"}', 'pod{age="gone"}']}),
        ("label/__name__/values", {}),
        ("series", {"match[]": "traffic", "start": NOW - DAY}),
        ("metadata", {}),
    ]:
        direct = httpx.get(f"{upstream}/api/v1/{route}", params=parameters, trust_env=False)
        for reply in (source.get(route, params=parameters), source.post(route, data=parameters)):
            assert (reply.status_code, reply.json()) == (direct.status_code, direct.json())
    assert "features" not in source.get("status/buildinfo").json()["data"]
    assert [source.get(route).json()["data"] for route in ("rules", "query_exemplars")] == [{"groups": []}, []]


def test_refusals_name_the_parameter_or_the_flag(connect):
    source = connect("--prometheus-max-series", "2", "--prometheus-max-points", "5000")
    for changes, status, words in [
        ({"query": ""}, 400, "`query`"),
        ({"start": "yesterday"}, 400, "`start`"),
        ({"end": NOW - 2 * DAY}, 400, "`end`"),
        ({"step": 0}, 400, "`step`"),
        ({"step": 1}, 400, "11000"),
        ({"limit": -1}, 400, "`limit`"),
        ({"query": '{forecast="upper"}'}, 400, "Name a metric"),
        ({"query": 'traffic > traffic{forecast="upper"}'}, 400, "different lines"),
        ({"query": 'traffic{forecast=~"("}'}, 400, "not a valid pattern"),
        ({"level": 0.95}, 400, "`level`"),
        ({"history": "2 weeks"}, 400, "`history`"),
        ({"holidays": "Atlantis"}, 400, "Atlantis"),
        ({"time_zone": "Mars"}, 400, "Mars"),
        ({"query": "traffic[5m]"}, 400, "range vector"),
        ({"end": NOW + 90 * DAY, "step": DAY}, 422, "longer `history`"),
        ({"query": "pod"}, 422, "--prometheus-max-series"),
        ({"step": 60}, 422, "--prometheus-max-points"),
    ]:
        reply = ask(source, **{"query": "traffic"} | changes)
        assert (reply.status_code, reply.json()["status"]) == (status, "error") and words in reply.json()["error"]
    assert ask(source, 'traffic{forecast="upper"}', step=120).status_code == 200
    assert ask(source, "traffic", step=60, limit=1).status_code == 200
    assert NOW + 90 * DAY in lines(ask(source, "spiky", end=NOW + 90 * DAY, step=DAY, history="30d"))[0]
    assert "--prometheus-max-bytes" in ask(connect("--prometheus-max-bytes", "9999"), "traffic").json()["error"]


def test_tls_with_its_own_authority_a_password_and_a_prefix(start, tmp_path):
    def certificate(name, *more):
        files = ["-keyout", tmp_path / f"{name}.key", "-out", tmp_path / f"{name}.pem"]
        command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", f"/CN={name}", *files, *more]
        subprocess.run(command, check=True, capture_output=True)

    certificate("ca")
    extensions = ["-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=critical,CA:FALSE"]
    certificate("server", "-CA", tmp_path / "ca.pem", "-CAkey", tmp_path / "ca.key", *extensions)
    web = {
        "tls_server_config": {"cert_file": "server.pem", "key_file": "server.key"},
        # The bcrypt hash of p@ss:word.
        "basic_auth_users": {"reader": "$2b$04$W/55cQ7J/ANTT/szVSDJkuIcoD1SERSpzTo/8aXeFmFZtVNNa1YEq"},
    }
    (tmp_path / "web.yml").write_text(json.dumps(web))
    with prometheus(tmp_path, [f"--web.config.file={tmp_path}/web.yml", "--web.external-url=http://x/sub"]) as address:
        trust, user = ["--prometheus-ca-file", tmp_path / "ca.pem"], ["--prometheus-user", "reader"]
        for url, flags, words in [
            (f"https://{address}/sub/", [*trust, *user, "--prometheus-password", "p@ss:word"], '[4,"2"]'),
            (f"https://reader:p%40ss:word@{address}/sub", trust, '[4,"2"]'),
            (f"https://{address}/sub", [*trust, *user, "--prometheus-password", "wrong"], "answered 401"),
            (f"https://reader:p%40ss:word@{address}/other", trust, "path prefix"),
            (f"https://reader:p%40ss:word@{address}/sub", [], "UnknownIssuer"),
        ]:
            _, own = start("--prometheus-url", url, *flags)
            reply = httpx.get(f"http://{own}/prometheus/api/v1/query?query=1%2B1&time=4", trust_env=False)
            assert words in reply.text and "ss:word" not in reply.text
