"""Forecasts every series of a long Parquet table, through Dask and any number of arimad replicas.

    pip install "dask[dataframe,distributed]"
    python examples/dask_forecast.py sales.parquet forecasts --replica http://localhost:8080 --horizon 12

The result has a row for each lead of each series. A series that cannot be forecast has one row, with its `error`.
Ids, dates, timestamps and periods come back with the types that they had. Other times come back as text.
With --together, the series that have the same text in that column go in one request. The options share=true and
totals=all need that, and then work within each such group.
If the replicas need a key, set ARIMAD_API_KEY.
"""

import argparse
import http.client
import json
import os
import random
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
import zlib
import zoneinfo
from dataclasses import dataclass, field
from typing import Any

import dask.dataframe as dd
import fsspec
import numpy as np
import pandas as pd
import pyarrow as pa  # type: ignore[import-untyped]
from distributed import Client, progress

Json = dict[str, Any]
# One request is far within the service's limits, and little is lost with it.
SERIES_IN_A_REQUEST = 500
ROWS_IN_A_REQUEST = 500_000
# A little more than a batch's deadline.
SECONDS_FOR_A_REPLY = 680
RETRIED_STATUSES = (408, 502, 503, 504)
# The options under which a series' forecast depends on the others in its request.
JOINT_OPTIONS = ("totals", "share")
TOTAL = "Total"


@dataclass
class Job:
    """All that a worker needs to know."""

    replicas: list[str]
    series_column: str
    time_column: str
    value_column: str
    # The column whose texts say which series go in one request.
    together: str | None
    id_type: pa.DataType
    time_type: pa.DataType
    # Set if the times are pandas's periods, which Parquet stores as plain numbers.
    period: pd.PeriodDtype | None
    levels: list[float]
    options: dict[str, str]
    patience: float
    key: str | None = field(repr=False)

    def number_columns(self) -> list[str]:
        suffixes = [str(level).removesuffix(".0").replace(".", "_") for level in self.levels]
        limits = [f"{side}_{suffix}" for suffix in suffixes for side in ("lower", "upper")]
        chances = ["above", "reached"] if "threshold" in self.options else []
        return ["value", "se", *limits, *chances, *(["unreconciled"] if "totals" in self.options else [])]


def post(table: pd.DataFrame, job: Job) -> Json:
    """The reply or the refusal of the first replica that has room for the table."""
    columns = {"series_column": "series", "time_column": "time", "value_column": "value"}
    query = urllib.parse.urlencode(job.options | columns | {"levels": ",".join(map(str, job.levels))})
    body, headers = table.to_parquet(index=False), {"X-API-Key": job.key} if job.key else {}
    waited, pause = 0.0, 0.5
    while True:
        for replica in random.sample(job.replicas, len(job.replicas)):
            request = urllib.request.Request(f"{replica.rstrip('/')}/v1/batch?{query}", body, headers)
            try:
                with urllib.request.urlopen(request, timeout=SECONDS_FOR_A_REPLY) as reply:
                    return dict(json.load(reply))
            except urllib.error.HTTPError as error:
                if error.code in (400, 413, 422):
                    return dict(json.load(error))
                if error.code not in RETRIED_STATUSES:
                    raise RuntimeError(f"{replica} answered {error.code}: {error.read(500)!r}") from None
                trouble = f"{replica} answered {error.code}"
            except (OSError, http.client.HTTPException) as error:
                trouble = f"{replica}: {error}"
        if waited >= job.patience:
            raise RuntimeError(f"No replica took the work in {job.patience:g} s. The last was {trouble}")
        time.sleep(pause * random.uniform(1, 1.5))
        waited, pause = waited + pause, min(2 * pause, 15)


def is_about_an_option(problem: Json, job: Job) -> bool:
    """Whether every series would fail alike, so that the job had better stop."""
    name = (problem.get("field") or "").removeprefix("fit.").split("[")[0]
    # Whether these suit depends on the series.
    is_given = name in {"levels", *job.options} - {"bounds", "frequency"}
    return is_given and problem["code"] in ("unknown_field", "invalid_value")


def forecast_table(table: pd.DataFrame, job: Job) -> dict[str, Json]:
    """Each series' result by its name. What fails among others is tried again among fewer."""
    names = list(table["series"].unique())
    reply = post(table, job)
    results = {result["id"]: result for result in reply.get("results", [])}
    for problem in [reply, *(result.get("error", {}) for result in results.values())]:
        if is_about_an_option(problem, job):
            raise ValueError(f"{problem['detail']} {problem['hint']}")
    if job.together and any(option in job.options for option in JOINT_OPTIONS):
        # A part of the group would get other forecasts, so a group that is refused fails as a whole.
        return results or {name: {"error": reply} for name in names}
    if len(names) == 1:
        return {names[0]: next(iter(results.values()), {"error": reply})}
    # One series can spoil a whole table, and a batch that runs out of time gives 503 for those that it did not reach.
    again = [name for name in names if name not in results or results[name].get("error", {}).get("status") == 503]
    for half in (again[::2], again[1::2]):
        if half:
            results |= forecast_table(table[table["series"].isin(half)], job)
    return results


def rows_of(result: Json) -> list[Json]:
    if "error" in result:
        return [{"error": f"{result['error']['code']}: {result['error']['detail']} {result['error']['hint']}"}]
    warnings = " ".join(warning["code"] for warning in result["warnings"]) or None
    return [row | {"warnings": warnings} for row in result["forecast"]]


def as_arrow(column: pd.Series) -> pa.Array:
    """With values in place of categories, which differ from one partition to the next."""
    array = pa.array(column)
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    return array.dictionary_decode() if pa.types.is_dictionary(array.type) else array


def as_stored(column: pd.Series) -> pa.Array:
    """In a type that Dask can move. A UUID, for one, becomes plain bytes."""
    array = as_arrow(column)
    if isinstance(array, pa.ExtensionArray):
        array = array.storage
    return array.cast(pa.binary()) if pa.types.is_fixed_size_binary(array.type) else array


def plain_partition(partition: pd.DataFrame, job: Job) -> pd.DataFrame:
    """The columns in types that any shuffle keeps, and a `hash` that is the same for all rows that go together."""
    ids, times, values = (as_stored(partition[name]) for name in (job.series_column, job.time_column, job.value_column))
    if job.period:
        periods = pd.PeriodIndex.from_ordinals(times.fill_null(pd.NaT.value).to_numpy(), freq=job.period.freq)
        times = pa.array(periods.to_timestamp())
    columns = {"id": ids, "time": times, "value": values}
    if job.together:
        columns["group"] = as_arrow(partition[job.together]).cast(pa.string()).fill_null("")
    encoded = columns.get("group", ids).dictionary_encode(null_encoding="encode")
    hashes = np.array([zlib.crc32(repr(id_).encode()) for id_ in encoded.dictionary.to_pylist()], dtype=np.int64)
    table = pa.table(columns | {"hash": hashes[encoded.indices.to_numpy()]})
    return pd.DataFrame(table.to_pandas(types_mapper=pd.ArrowDtype))


def forecast_partition(partition: pd.DataFrame, job: Job) -> pd.DataFrame:
    """The plain partition must hold all rows of its series."""
    # The service sees made-up names, so that ids of any type come back exactly as they were.
    encoded = as_arrow(partition["id"]).dictionary_encode(null_encoding="encode")
    codes, ids = encoded.indices.to_numpy(), encoded.dictionary.cast(job.id_type)
    table = partition[["time", "value"]].reset_index(drop=True)
    table.insert(0, "series", [f"s{code}" for code in codes])
    if job.together:
        request_of_row = partition["group"].to_numpy()
    else:
        shares = np.maximum(1 / SERIES_IN_A_REQUEST, np.bincount(codes) / ROWS_IN_A_REQUEST)
        request_of_row = (np.cumsum(shares) - shares).astype(int)[codes]
    frames = [as_frame([], ids[:0], job)]
    for request, part in table.groupby(request_of_row):
        rows: list[Json] = []
        owners: list[int | None] = []
        for name, result in forecast_table(part, job).items():
            own = [row | {"group": request, "is_total": name == TOTAL} for row in rows_of(result)]
            rows += own
            owners += [None if name == TOTAL else int(name.removeprefix("s"))] * len(own)
        frames.append(as_frame(rows, ids.take(pa.array(owners, pa.int64())), job))
    return pd.concat(frames, ignore_index=True)


def as_frame(rows: list[Json], ids: pa.Array, job: Job) -> pd.DataFrame:
    """With the same columns and types whatever the rows are. There is an id for each row."""
    types = {"lead": "Int32", "timestamp": "string"} | dict.fromkeys(job.number_columns(), "float64")
    types |= {"warnings": "string", "error": "string"}
    if job.together:
        types |= {"group": "string", "is_total": "bool"}
    frame = pd.DataFrame(rows, columns=list(types)).astype(types)
    if job.period or pa.types.is_temporal(job.time_type):
        frame["timestamp"] = typed_times(frame["timestamp"], job)
    # With a null among them, NumPy would round large whole numbers.
    types_mapper = pd.ArrowDtype if pa.types.is_integer(ids.type) else None
    frame.insert(0, job.series_column, ids.to_pandas(types_mapper=types_mapper))
    return frame


def typed_times(texts: pd.Series, job: Job) -> pd.Series:
    """The service's times in the source's type."""
    if not zone_of(job.time_type):
        # The source has the times on a local clock, so the offset that the option time_zone adds is left out.
        texts = texts.str.replace(r"(Z|[+-]\d\d:\d\d)$", "", regex=True)
    times = pd.to_datetime(texts, format="ISO8601", utc=True).dt.tz_localize(None)
    if job.period:
        return times.astype(job.period)
    return pd.Series(pa.array(times).cast(job.time_type, safe=False).to_pandas())


def zone_of(time_type: pa.DataType) -> str | None:
    return time_type.tz if pa.types.is_timestamp(time_type) else None


def result_schema(no_forecasts: pd.DataFrame, job: Job) -> pa.Schema:
    """pandas holds UUIDs, decimals and dates as Python's objects, whose type Dask cannot tell in advance."""
    types = {column.name: column.type for column in pa.Schema.from_pandas(no_forecasts, preserve_index=False)}
    types[job.series_column] = job.id_type
    if pa.types.is_date(job.time_type):
        types["timestamp"] = job.time_type
    return pa.schema(types)


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("source", help="a Parquet file or folder, or its URL")
    add("target", help="a new folder for the result")
    add("--replica", action="append", required=True, metavar="URL", help="a replica or a load balancer; repeat it")
    add("--scheduler", metavar="ADDRESS", help="a Dask cluster's (default: start a local one)")
    add("--series-column", default="unique_id", metavar="NAME", help="default: unique_id")
    add("--time-column", default="ds", metavar="NAME", help="default: ds")
    add("--value-column", default="y", metavar="NAME", help="default: y")
    add("--together", metavar="NAME", help="a column, such as region, whose groups of series each go in one request")
    add("--horizon", metavar="N", help="default: two seasons")
    add("--levels", type=float, nargs="+", default=[80.0, 95.0], metavar="PERCENT", help="default: 80 95")
    add("--option", action="append", default=[], metavar="NAME=VALUE", help="any other, such as holidays=US")
    add("--partitions", type=int, metavar="N", help="default: as in the source, but four for each thread at least")
    add("--patience", type=float, default=300, metavar="SECONDS", help="to wait for a replica (default: 300)")
    return parser.parse_args()


def make_job(given: argparse.Namespace, sample: pd.DataFrame) -> Job:
    options = {name: value for name, _, value in (option.partition("=") for option in given.option)}
    if given.horizon:
        options["horizon"] = given.horizon
    if not given.together and (joint := [option for option in JOINT_OPTIONS if option in options]):
        sys.exit(f"The option {joint[0]} needs a whole group in one request. Name the groups' column with --together.")
    types = {name: as_arrow(sample[name]).type for name in sample.columns}
    for name, kind in types.items():
        if pa.types.is_nested(kind):
            sys.exit(f"The column {name!r} has the type {kind}. Write it as a plain column, such as text.")
    # Parquet stores instants in UTC, where local midnights fall out of step when the clocks change.
    zone = zone_of(types[given.time_column])
    if zone and zone in zoneinfo.available_timezones():
        options.setdefault("time_zone", zone)
    type_in_pandas = dd.read_parquet(given.source, index=False).dtypes[given.time_column]
    return Job(
        replicas=given.replica,
        series_column=given.series_column,
        time_column=given.time_column,
        value_column=given.value_column,
        together=given.together,
        id_type=types[given.series_column],
        time_type=types[given.time_column],
        period=type_in_pandas if isinstance(type_in_pandas, pd.PeriodDtype) else None,
        levels=list(dict.fromkeys(given.levels)),
        options=options,
        patience=given.patience,
        key=os.environ.get("ARIMAD_API_KEY"),
    )


def main() -> None:
    given = read_arguments()
    storage, folder = fsspec.url_to_fs(given.target)
    if storage.exists(folder) and storage.ls(folder):
        sys.exit(f"{given.target} is not empty. Name a new folder, or its old files would mix with the result.")
    # Arrow's types hold whatever Parquet does, and do not change with a null in one partition.
    table = dd.read_parquet(given.source, index=False, dtype_backend="pyarrow")
    columns = [given.series_column, given.time_column, given.value_column]
    if given.together and given.together not in columns:
        columns.append(given.together)
    if missing := [name for name in columns if name not in table.columns]:
        sys.exit(f"The table has {list(table.columns)}, but not {missing}. See --help for naming its columns.")
    table = table[columns]

    with Client(given.scheduler) as client:
        # Dask's own account of the types leaves out extensions, so they come from a partition that was really read.
        sample = table.partitions[0].map_partitions(pd.DataFrame.head, 0, enforce_metadata=False).compute()
        job = make_job(given, sample)
        empty = plain_partition(sample, job)
        plain = table.map_partitions(plain_partition, job, meta=empty)
        partitions = given.partitions or max(table.npartitions, 4 * sum(client.nthreads().values()))
        gathered = plain.shuffle(on="hash", npartitions=partitions)
        no_forecasts = forecast_partition(empty, job)
        forecasts = gathered.map_partitions(forecast_partition, job, meta=no_forecasts)
        schema = result_schema(no_forecasts, job)
        writing = client.compute(forecasts.to_parquet(given.target, schema=schema, write_index=False, compute=False))
        progress(writing)
        writing.result()
        result = dd.read_parquet(given.target, columns=["lead", "error"])
        done, failed = client.compute([(result["lead"] == 1).sum(), result["error"].count()], sync=True)
    print(f"\n{done:,} series were forecast and {failed:,} failed. The result is in {given.target}.")


if __name__ == "__main__":
    main()
