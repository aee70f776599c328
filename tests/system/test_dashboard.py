"""The compose file's dashboard profile without Grafana: its files against their formats, and its queries replayed."""

import json
import math
import random
import re
import shutil
import subprocess
import time
from collections import defaultdict
from itertools import product

import httpx
import pytest
import yaml
from backfill import backfill, prometheus
from conftest import ROOT
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.cog.plugins import register_default_plugins
from grafana_foundation_sdk.models.dashboard import Dashboard

GRAFANA, PROMETHEUS = ROOT / "deploy/grafana", ROOT / "deploy/prometheus"
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
SOURCES = yaml.safe_load((GRAFANA / "datasources/sources.yml").read_text())["datasources"]
PROVIDERS = yaml.safe_load((GRAFANA / "dashboards/provider.yml").read_text())["providers"]
GROUPS = {path.stem: yaml.safe_load(path.read_text())["groups"][0] for path in (GRAFANA / "alerting").iterdir()}
DASHBOARD = json.loads((GRAFANA / "dashboards/forecast.json").read_text())
DAY, STEP = 86400, 300
DEMO = DASHBOARD["templating"]["list"][0]["query"]


def assert_keys(entry, required, optional=""):
    assert set(required.split()) <= entry.keys() <= set(f"{required} {optional}".split())


def lost_parts(written, read, path=""):
    if isinstance(written, dict) and isinstance(read, dict):
        return [part for key in written for part in lost_parts(written[key], read.get(key), f"{path}.{key}")]
    if isinstance(written, list) and isinstance(read, list):
        return [part for own, theirs in zip(written, read, strict=True) for part in lost_parts(own, theirs, path)]
    return [] if written == read else [path]


def test_grafanas_own_types_hold_all_of_the_dashboard():
    register_default_plugins()

    def lost(dashboard):
        # A query is then read as its own source's, and not as the mixed one's.
        dashboard = dashboard | {"panels": [panel | {"datasource": {}} for panel in dashboard["panels"]]}
        return lost_parts(dashboard, json.loads(JSONEncoder().encode(Dashboard.from_json(dashboard))))

    assert lost(DASHBOARD) == []
    misspelt = json.loads(json.dumps(DASHBOARD).replace("legendFormat", "legend").replace("drawStyle", "style"))
    assert set(lost(misspelt)) == {".panels.targets.legend", ".panels.fieldConfig.defaults.custom.style"}


def test_the_provisioning_has_the_documented_keys_and_the_compose_files_names():
    """The keys are from grafana.com/docs/grafana/latest/administration/provisioning and its page on alerting."""
    for source in SOURCES:
        assert_keys(source, "name type access", "uid url isDefault jsonData")
        assert_keys(source.get("jsonData", {}), "", "httpMethod incrementalQuerying manageAlerts customQueryParameters")
        assert "dashboard" in SERVICES[httpx.URL(source["url"]).host]["profiles"]
    assert SERVICES["forecaster"]["environment"] == [f"ARIMAD_PROMETHEUS_URL={SOURCES[0]['url']}"]
    (volume,) = SERVICES["grafana"]["volumes"]
    outside, inside, _ = volume.split(":")
    for provider in PROVIDERS:
        assert_keys(provider, "name type options", "folder")
        assert (ROOT / provider["options"]["path"].replace(inside, outside) / "forecast.json").exists()
    for group in GROUPS.values():
        assert_keys(group, "name folder interval rules")
        (rule,) = group["rules"]
        assert_keys(rule, "uid title condition data for", "noDataState execErrState annotations labels")
        for query in rule["data"]:
            assert_keys(query, "refId datasourceUid model", "relativeTimeRange")
    subprocess.run(["promtool", "check", "config", PROMETHEUS / "prometheus.yml"], check=True)


@pytest.fixture(scope="module")
def upstream(tmp_path_factory):
    """As the compose file starts it, but scraping nothing."""
    folder = tmp_path_factory.mktemp("demo")
    (folder / "data").mkdir()
    subprocess.run(["sh", PROMETHEUS / "backfill.sh", folder / "data"], check=True)
    shutil.copy(PROMETHEUS / "demo.yml", folder)
    (folder / "prometheus.yml").write_text("rule_files: [demo.yml]")
    with prometheus(folder) as address:
        yield address


@pytest.fixture
def query(start, upstream):
    return sources(start, upstream)


def sources(start, upstream):
    """Posts a range query to a provisioned source as Grafana does, and gives each series by its labels."""
    _, forecaster = start("--prometheus-url", f"http://{upstream}")

    def run(uid, expression, first, last):
        (source,) = [source for source in SOURCES if source["uid"] == uid]
        url = source["url"].replace("prometheus:9090", upstream).replace("forecaster:8080", forecaster)
        url += "/api/v1/query_range?" + source.get("jsonData", {}).get("customQueryParameters", "")
        form = {"query": expression, "start": first // STEP * STEP, "end": last // STEP * STEP, "step": STEP}
        reply = httpx.post(url, data=form, trust_env=False, timeout=60).json()
        assert reply.keys() == {"status", "data"}, reply
        result = reply["data"]["result"]
        return {frozenset(line["metric"].items()): {t: float(v) for t, v in line["values"]} for line in result}

    return run


def math_of(expression, frames):
    """Grafana's Math: series are joined if one has all the labels of the other, and points by their times."""
    names = sorted(set(re.findall(r"\$(\w+)", expression)))
    results, unjoined = defaultdict(dict), {(name, labels) for name in names for labels in frames[name]}
    for label_sets in product(*(frames[name] for name in names)):
        labels = frozenset.union(*label_sets)
        if labels not in label_sets:
            continue
        unjoined -= set(zip(names, label_sets, strict=True))
        series = {name: frames[name][own] for name, own in zip(names, label_sets, strict=True)}
        for t in set.intersection(*map(set, series.values())):
            results[labels][t] = eval(expression.replace("$", ""), {name: series[name][t] for name in names})
    assert not unjoined, "Grafana would show the notice 'items dropped from union(s)'"
    return results


def series_variable(query, typed):
    """Grafana runs `query_result` at the end of the range, writes each series as a line, and applies the pattern."""
    variable = DASHBOARD["templating"]["list"][1]
    expression = re.fullmatch(r"query_result\((.*)\)", variable["query"])[1]
    expression = expression.replace("${query:raw}", typed).replace("${__range_s}", str(3 * DAY))
    end = int(time.time()) + DAY
    values = []
    for labels in map(dict, query(variable["datasource"]["uid"], expression, end, end)):
        name = labels.pop("__name__", "")
        pairs = ",".join(f'{label}="{value}"' for label, value in labels.items())
        values.append(re.search(variable["regex"].strip("/"), f"{name}{{{pairs}}} 1 {end}000")[1])
    return values


def replay(panel, query, typed, series=""):
    assert DASHBOARD["time"] == {"from": "now-2d", "to": "now+1d"} and panel["interval"] == "5m"
    now, frames = int(time.time()), {}
    for target in panel["targets"]:
        expression = target["expr"].replace("${query:raw}", typed).replace("${series:raw}", series)
        frames[target["refId"]] = query(target["datasource"]["uid"], expression, now - 2 * DAY, now + DAY)
    return frames


def test_each_series_has_a_panel_with_one_band_and_its_anomalies(query):
    band_panel, anomalies_panel = DASHBOARD["panels"]
    # The labels of one series are a part of the other's.
    first = f'label_replace({DEMO}, "job", "a, b", "", "")'
    typed = f'{first} or label_replace(1000 + {first}, "host", "b", "", "")'
    assert band_panel["repeat"] == "series"
    thousands = []
    for series in series_variable(query, typed):
        frames = replay(band_panel, query, typed, series)
        assert sorted(dict(labels)["forecast"] for labels in frames["Forecast"]) == ["lower", "upper", "value"]
        lines = [*frames["History"].values(), *frames["Forecast"].values()]
        thousands.append([max(line.values()) // 1000 for line in lines])
    assert sorted(thousands) == [[0] * 4, [1] * 4]
    anomalies = replay(anomalies_panel, query, typed)
    assert [dict(labels)["forecast"] for labels in anomalies["Anomaly"]] == ["anomaly"] * 2


def test_the_panels_show_the_cycle_and_have_learnt_its_frequent_spikes(query):
    (series,) = series_variable(query, DEMO)
    band, anomalies = (replay(panel, query, DEMO, series) for panel in DASHBOARD["panels"])
    (history,) = band["History"].values()
    lines = {dict(labels)["forecast"]: line for labels, line in band["Forecast"].items()}
    assert len(history) >= 2 * DAY // STEP and [len(line) for line in lines.values()] == [3 * DAY // STEP + 1] * 3
    errors = [abs(value - 100 - 40 * math.sin(math.tau * t / DAY)) for t, value in lines["value"].items()]
    assert sum(errors) / len(errors) < 3

    (line,) = anomalies["Anomaly"].values()
    assert set(line.values()) <= {0, 1} and len(line) >= 2 * DAY // STEP - 1 and max(line) <= time.time()
    onsets = [t for t in line if t % 600 == 0 and (t // 600) ** 2 % 9973 < 100]
    assert sum(line[t] for t in onsets) <= len(onsets) // 2


def test_the_rule_carries_on_the_backfilled_series(query):
    (rule,) = yaml.safe_load((PROMETHEUS / "demo.yml").read_text())["groups"][0]["rules"]
    span = int(time.time()) - 7 * DAY, int(time.time()) - STEP
    (stored,), (computed,) = (query("prometheus", text, *span).values() for text in (rule["record"], rule["expr"]))
    assert stored == pytest.approx(computed, abs=1e-3)


def reduced(rule, query):
    """The rule's condition, and the frames that it is judged on."""
    source, peak, condition = rule["data"]
    assert (peak["model"]["expression"], peak["model"]["reducer"]) == (source["refId"], "max")
    assert rule["condition"] == condition["refId"]
    first, last = (int(time.time()) - source["relativeTimeRange"][end] for end in ("from", "to"))
    lines = query(source["datasourceUid"], source["model"]["expr"], first, last)
    frames = {peak["refId"]: {labels: {0: max(line.values())} for labels, line in lines.items()}}
    return condition["model"]["expression"], frames


def test_the_anomaly_alert_fires_for_each_planted_fault_and_for_nothing_else(start, tmp_path):
    now, noise = int(time.time()), random.Random(1)
    normal = {t: 100 + 40 * math.sin(math.tau * t / DAY) + noise.gauss(0, 2) for t in range(now - 7 * DAY, now + 1, 60)}
    faults = {
        "none": lambda t: normal[t],
        "outage": lambda t: normal[t] * (t < now - 1200),
        "spike": lambda t: normal[t] + 50 * (now - 900 < t <= now - 540),
        "stuck": lambda t: normal[min(t, now - 3600)],
        "yesterday": lambda t: normal[t] + 50 * (now - DAY < t <= now - DAY + 600),
    }
    series = {f'demo_requests_per_second{{fault="{name}"}}': value for name, value in faults.items()}
    backfill(tmp_path, {name: [(t, value(t)) for t in normal] for name, value in series.items()})
    with prometheus(tmp_path) as address:
        states = math_of(*reduced(GROUPS["anomaly"]["rules"][0], sources(start, address)))
    firing = {dict(labels)["fault"]: state[0] for labels, state in states.items()}
    assert firing == {"none": False, "outage": True, "spike": True, "stuck": True, "yesterday": False}


def test_the_alert_fires_for_each_line_that_passes_its_threshold(query):
    condition, frames = reduced(GROUPS["capacity"]["rules"][0], query)

    def firing(threshold):
        states = math_of(condition.replace("160", threshold), frames)
        return {dict(labels)["forecast"] for labels, state in states.items() if state[0]}

    # The cycle's peak is 140.
    assert firing("100") == {"value", "lower", "upper"} and "upper" in firing("144") and "lower" not in firing("160")
