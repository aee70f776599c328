"""examples/dask_forecast.py, before real replicas."""

import re
import subprocess
import sys
import time
from datetime import date
from decimal import Decimal
from uuid import UUID

import httpx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import ROOT
from distributed import LocalCluster

MONTHS = pd.date_range("2020-01-01", periods=36, freq="MS")


def long_table(ids, times=MONTHS):
    """Series i stays near 100·(i + 1), so that a forecast shows whose it is. The rows are in no order."""
    noise = np.random.default_rng(0).normal(0, 1, len(ids) * len(times))
    levels = np.repeat(100.0 * np.arange(1, len(ids) + 1), len(times))
    table = pd.DataFrame({"unique_id": pd.Series(ids).repeat(len(times)).array, "ds": list(times) * len(ids)})
    return table.assign(y=levels + noise).sample(frac=1, random_state=0)


def begin(folder, table, replicas, *flags):
    (folder / "in").mkdir(exist_ok=True)
    for part in range(3):
        table.iloc[part::3].to_parquet(folder / f"in/{part}.parquet")
    return launch(folder, replicas, *flags)


def launch(folder, replicas, *flags):
    command = [sys.executable, ROOT / "examples/dask_forecast.py", folder / "in", folder / "out", *flags]
    command += [f"--replica=http://{address}" for address in replicas]
    with open(folder / "said", "w") as said:
        return subprocess.Popen(command, stdout=said, stderr=said)


def finish(folder, job, code=0):
    assert job.wait(300) == code, (folder / "said").read_text()[-3000:]
    return (folder / "said").read_text()


def metrics(address):
    return httpx.get(f"http://{address}/metrics", trust_env=False).text


def test_every_series_comes_back_once_though_a_replica_is_killed_and_the_other_is_busy(start, tmp_path):
    ids = [f"{number:05}" for number in range(6000)]
    table = long_table(ids)
    table = pd.concat([table, table[table["unique_id"] == "00007"].assign(y=1.0)])
    table.loc[table["unique_id"] == "00008", "y"] = np.nan
    (victim, doomed), (_, survivor) = start(), start("--workers", "1", "--queue", "0")
    with LocalCluster(n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as cluster:
        job = begin(tmp_path, table, [doomed, survivor], "--horizon=3", "--scheduler", cluster.scheduler_address)
        while not re.search(r'busy_workers\{lane="heavy"\} [1-9]', metrics(doomed)):
            assert job.poll() is None, (tmp_path / "said").read_text()
            time.sleep(0.01)
        victim.kill()
        said = finish(tmp_path, job)
    assert "100% Completed" in said and "5,998 series were forecast and 2 failed" in said
    assert 'status="503"' in metrics(survivor)

    result = pd.read_parquet(tmp_path / "out")
    failed, done = result[result["error"].notna()], result[result["error"].isna()]
    assert sorted(failed["unique_id"]) == ["00007", "00008"]
    expected = [(name, lead) for name in ids if name not in ("00007", "00008") for lead in (1, 2, 3)]
    assert sorted(zip(done["unique_id"], done["lead"], strict=True)) == expected
    assert (done["value"] - 100 * (done["unique_id"].astype(int) + 1)).abs().max() < 10
    assert set(done["timestamp"]) == set(pd.date_range("2023-01-01", periods=3, freq="MS"))


def test_ids_and_zones_keep_their_types_and_one_bad_series_spoils_no_other(start, tmp_path):
    _, address = start()
    hours = pd.date_range("2024-03-30", periods=30, freq="h", tz="Europe/Berlin")
    table = long_table(pd.array([2**60 + 1, 2**60 + 2, None, 4, 5, 6], "Int64"), hours)
    table = table.assign(y=table["y"].astype(str).mask(table["unique_id"].eq(5).fillna(False), "broken"))
    flags = ["--horizon=1", "--partitions=1", "--levels", "99.5", "--option", "threshold=350"]
    finish(tmp_path, begin(tmp_path, table, [address], *flags))
    result = pd.read_parquet(tmp_path / "out")
    assert result.loc[result["error"].notna(), "unique_id"].tolist() == [5]
    done = result[result["error"].isna()].sort_values("upper_99_5")
    assert done["unique_id"].tolist() == [2**60 + 1, 2**60 + 2, pd.NA, 4, 6]
    assert done["above"].round().tolist() == [0, 0, 0, 1, 1]
    assert set(done["timestamp"].astype(str)) == {"2024-03-31 07:00:00+02:00"}
    assert "is not empty" in finish(tmp_path, begin(tmp_path, table, [address]), code=1)


@pytest.fixture(scope="module")
def scheduler():
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        yield cluster.scheduler_address


# Each has 37 times, of which the last is to be forecast.
STARTS = pd.date_range("2020-01-01", periods=37, freq="MS")
DATES = pa.array(STARTS.date)
MIDNIGHTS = pd.date_range("2024-03-01", periods=37, tz="Europe/Berlin", unit="ms")
WORDS = pa.array(["b", "a", None])


@pytest.mark.parametrize(
    "ids, times, options",
    [
        pytest.param(pa.array([UUID(int=2**128 - n).bytes for n in (1, 2, 3)], pa.uuid()), DATES, {}, id="uuid-date"),
        pytest.param(pa.array([b"\xff", b"\xfe", None]), pa.array(MIDNIGHTS), {}, id="bytes-zoned"),
        pytest.param(pa.array([Decimal(10**30 + n) for n in range(3)]), DATES, {}, id="decimal-date"),
        pytest.param(pa.array([2**63 + 1, 2**63 + 2, None], pa.uint64()), DATES, {}, id="large-date"),
        pytest.param(pa.array([True, False, None]), DATES.cast(pa.string()).dictionary_encode(), {}, id="flag-text"),
        pytest.param(pa.array([date(2000, 1, n) for n in (1, 2, 3)]), DATES, {}, id="date-date"),
        pytest.param(
            WORDS.dictionary_encode(),
            pa.array(STARTS.as_unit("ns")),
            {"use_deprecated_int96_timestamps": True},
            id="category-int96",
        ),
    ],
)
def test_the_types_of_other_writers_come_back_as_they_were(start, scheduler, tmp_path, ids, times, options):
    """DuckDB, polars and Spark write these types, and none of pandas's metadata."""
    owners, steps = np.divmod(np.arange(3 * 36), 36)
    values = pa.array([Decimal(100 * (int(owner) + 1)) for owner in owners], pa.decimal128(9, 2))
    table = pa.table({"unique_id": ids.take(owners), "ds": times.take(steps), "y": values})
    (tmp_path / "in").mkdir()
    # The second series lies in both files, and only the last file has a null among its ids.
    for part, rows in enumerate((table[:50], table[50:])):
        pq.write_table(rows, tmp_path / f"in/{part}.parquet", **options)
    finish(tmp_path, launch(tmp_path, [start()[1]], "--horizon=1", "--scheduler", scheduler))

    result = pa.concat_tables(map(pq.read_table, (tmp_path / "out").iterdir())).sort_by("value")
    assert result["value"].to_pylist() == pytest.approx([100, 200, 300])
    assert result["unique_id"].to_pylist() == ids.to_pylist()
    assert result["timestamp"].to_pylist() == [times[36].as_py()] * 3
    assert result["unique_id"].type == getattr(ids.type, "value_type", ids.type)
    assert result["timestamp"].type == times.type or pa.types.is_dictionary(times.type)
    assert len(pd.read_parquet(tmp_path / "out")) == 3


def test_periods_and_ids_in_the_names_of_folders_come_back(start, scheduler, tmp_path):
    quarters = pd.period_range("2015Q1", periods=37, freq="Q-MAR")
    long_table([7, 8], quarters[:36]).to_parquet(tmp_path / "in", partition_cols=["unique_id"], index=False)
    finish(tmp_path, launch(tmp_path, [start()[1]], "--horizon=1", "--scheduler", scheduler))
    result = pd.read_parquet(tmp_path / "out").sort_values("value")
    assert (result["unique_id"].tolist(), result["timestamp"].tolist()) == ([7, 8], [quarters[36]] * 2)


def test_times_without_a_zone_stay_on_their_clock_when_one_is_named(start, scheduler, tmp_path):
    hours = pd.date_range("2024-06-01", periods=37, freq="h")
    flags = ["--horizon=1", "--option=time_zone=Asia/Tokyo", "--scheduler", scheduler]
    finish(tmp_path, begin(tmp_path, long_table(["a"], hours[:36]), [start()[1]], *flags))
    assert pd.read_parquet(tmp_path / "out")["timestamp"].tolist() == [hours[36]]


def test_a_nested_id_is_refused_by_its_name(start, scheduler, tmp_path):
    job = begin(tmp_path, long_table([{"shop": 1}, {"shop": 2}]), [start()[1]], "--scheduler", scheduler)
    assert "The column 'unique_id' has the type struct" in finish(tmp_path, job, code=1)


def test_a_bad_option_or_no_replica_stops_the_job(start, tmp_path):
    process, address = start()
    table = long_table(["a", "b"])
    assert "Did you mean `horizon`" in finish(tmp_path, begin(tmp_path, table, [address], "--option=horizn=3"), code=1)
    process.kill()
    (tmp_path / "again").mkdir()
    assert "No replica took" in finish(
        tmp_path / "again", begin(tmp_path / "again", table, [address], "--patience=1"), 1
    )


def test_the_series_of_a_group_go_together_and_get_their_total(start, scheduler, tmp_path):
    address = start()[1]
    table = long_table(["a", "b", "c", "d", "e"])
    table["region"] = table["unique_id"].map({"a": "N", "b": "S", "c": "N", "d": "S", "e": "N"})
    flags = ["--horizon=1", "--option=totals=all", "--scheduler", scheduler]
    assert "--together" in finish(tmp_path, begin(tmp_path, table, [address], *flags), code=1)
    finish(tmp_path, launch(tmp_path, [address], *flags, "--together=region"))
    result = pd.read_parquet(tmp_path / "out")
    totals = result[result["is_total"]].set_index("group")["value"].to_dict()
    assert totals == pytest.approx({"N": 900, "S": 600}, abs=10)
    assert totals == pytest.approx(result[~result["is_total"]].groupby("group")["value"].sum().to_dict(), rel=1e-12)
