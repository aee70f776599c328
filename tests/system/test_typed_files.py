"""The types of Parquet and of workbooks, as pandas, polars, DuckDB and the spreadsheet libraries write them."""

import datetime as dt
import uuid

import duckdb
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from file_writers import DAYS, ods_cell, parquet, saved, xlsx, zipped
from odf import opendocument, table

VALUES = [4.0, 7.0, 5.0, 6.0]


def read(post, body, **options):
    """The times and the values of the history, and the time after them."""
    reply = post(body, **options).json()
    assert "fitted" in reply, reply
    times = [row.get("timestamp") for row in reply["fitted"] + reply["forecast"]]
    return times, [row["actual"] for row in reply["fitted"]]


def from_duckdb(columns, folder):
    path = folder / "table.parquet"
    duckdb.sql(f"COPY (SELECT {columns} FROM range(4) AS steps(i)) TO '{path}'")
    return path.read_bytes()


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Asia/Kolkata", "-03:00"])
@pytest.mark.parametrize("frequency", ["D", "6h"])
def test_a_zone_is_kept_across_a_change_of_the_clocks(post, zone, frequency):
    times = pd.date_range("2024-03-27" if frequency == "D" else "2024-03-30 06:00", periods=5, freq=frequency, tz=zone)
    frame = pd.DataFrame({"at": times[:4], "n": VALUES})
    bodies = [
        frame.to_parquet(),
        frame.set_index("at").to_parquet(),
        frame.to_parquet(store_schema=True, version="1.0"),
    ]
    if "/" in zone:
        bodies.append(saved(pl.from_pandas(frame).write_parquet))
    for body in bodies:
        assert read(post, body) == ([time.isoformat() for time in times], VALUES)
    assert read(post, bodies[0], time_zone="UTC")[0][0] == times[0].tz_convert("UTC").strftime("%Y-%m-%dT%H:%M:%SZ")


@pytest.mark.parametrize(
    "frequency", ["Y", "Y-JUN", "Q", "Q-MAR", "Q-JAN", "M", "W", "W-WED", "D", "2D", "h", "15min", "s"]
)
@pytest.mark.parametrize("first", ["2024-01-05", "1969-11-20"])
def test_a_period_is_read_as_its_start(post, frequency, first):
    periods = pd.period_range(first, periods=5, freq=frequency)
    times, values = read(post, pd.DataFrame({"n": VALUES}, index=periods[:4]).to_parquet())
    assert ([pd.Timestamp(time) for time in times], values) == (list(periods.start_time), VALUES)


def test_an_index_is_never_the_values_and_may_be_the_times(post):
    frame = pd.DataFrame({"day": DAYS, "n": VALUES})
    for index in ([3, 4, 9, 20], [5, 7, 9, 11], [9, 2, 4, 1]):
        assert read(post, frame.set_axis(index).to_parquet()) == ([*map(str, DAYS), "2024-03-02"], VALUES)
    undated = pd.DataFrame({"n": VALUES}, index=[2003, 2001, 2000, 1990])
    assert read(post, undated.to_parquet()) == ([None] * 5, VALUES)
    by_year = pd.DataFrame({"n": VALUES}, index=pd.RangeIndex(2020, 2024, name="year"))
    assert read(post, by_year.to_parquet())[0][-1] == "2024-01-01"


def test_int96_is_utc(post):
    hours = [dt.datetime(2024, 1, 1, hour) for hour in range(4)]
    like_spark = parquet({"at": hours, "n": VALUES}, use_deprecated_int96_timestamps=True, store_schema=False)
    assert read(post, like_spark, time_zone="Europe/Berlin")[0][0] == "2024-01-01T01:00:00+01:00"


def test_uuids_are_keys(post, tmp_path):
    keys = [str(uuid.UUID(int=number << 100 | 0xFF)) for number in (0xABC, 0xABD)]
    columns = f"{keys}[i % 2 + 1]::UUID AS item, DATE '2024-01-01' + (i // 2)::INT AS day, i * 1.5 AS n"
    body = from_duckdb(columns, tmp_path)
    assert post(body).json()["choices"] == keys
    assert read(post, body, series_id=keys[1])[1] == [1.5, 4.5]


def test_a_time_of_day_completes_its_date(post, tmp_path):
    clock = [dt.time(hour) for hour in range(4)]
    bodies = [
        saved(pl.DataFrame({"day": DAYS[:1] * 4, "at": clock, "n": VALUES}).write_parquet),
        parquet({"day": DAYS[:1] * 4, "at": pa.array(clock, pa.time32("ms")), "n": VALUES}),
        from_duckdb(f"DATE '2024-02-27' AS day, make_time(i, 0, 0) AS at, {VALUES}[i + 1] AS n", tmp_path),
    ]
    for body in bodies:
        assert read(post, body) == ([f"2024-02-27T0{hour}:00:00" for hour in range(5)], VALUES)


class Money(pa.ExtensionType):
    """A type that nobody knows, stored as whole numbers."""

    def __init__(self):
        super().__init__(pa.int64(), "example.money")

    def __arrow_ext_serialize__(self):
        return b""

    @classmethod
    def __arrow_ext_deserialize__(cls, storage_type, serialized):
        return cls()


def test_other_columns_do_not_get_in_the_way_and_unknown_ones_are_never_numbers(post, tmp_path):
    money = pa.ExtensionArray.from_storage(Money(), pa.array([100, 250, 300, 120]))
    others = {
        "wait": pa.array([3, 9, 4, 70], pa.duration("s")),
        "image": [bytes([200, index]) * 1_000_000 for index in range(4)],
        "cost": money,
        "place": [{"x": index} for index in range(4)],
        "nothing": pa.nulls(4),
    }
    body = parquet({"day": DAYS, "n": VALUES} | others)
    assert read(post, body) == ([*map(str, DAYS), "2024-03-02"], VALUES)
    (warning,) = post(body).json()["warnings"]
    assert warning["code"] == "columns_ignored" and '"cost", "place"' in warning["message"]
    assert post(parquet({"day": DAYS, "cost": money})).status_code == 422
    columns = f"DATE '2024-01-01' + i::INT AS day, {VALUES}[i + 1] AS n, to_days(i::INT) AS lag, MAP {{'a': i}} AS tags"
    assert read(post, from_duckdb(columns, tmp_path))[1] == VALUES


def ods_with_durations(seconds):
    book = opendocument.OpenDocumentSpreadsheet()
    sheet = table.Table(name="a")
    for day, total in zip(DAYS, seconds, strict=True):
        row = table.TableRow()
        row.addElement(ods_cell(day))
        row.addElement(table.TableCell(valuetype="time", timevalue=f"PT{total // 3600:.0f}H00M{total % 3600}S"))
        sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    return saved(book.save)


def test_a_duration_counts_in_seconds_on_both_sides_of_a_day(post):
    seconds = [3600, 90_000, 1.5, 86_400]
    durations = [dt.timedelta(seconds=count) for count in seconds]
    bodies = [
        xlsx({"a": [["day", "Time"], *zip(DAYS, durations, strict=True)]}),
        ods_with_durations(seconds),
        pd.DataFrame({"day": DAYS, "wait": durations}).to_parquet(),
        saved(pl.DataFrame({"day": DAYS, "wait": durations}).write_parquet),
    ]
    for body in bodies:
        assert read(post, body) == ([*map(str, DAYS), "2024-03-02"], seconds)


def test_fractions_of_a_second_are_kept_but_a_drift_is_not(post):
    def next_time(step, drift=0):
        times = [dt.datetime(2024, 1, 1, 23) + dt.timedelta(seconds=(step - drift) * row) for row in range(4)]
        return read(post, xlsx({"a": [["at", "n"], *zip(times, VALUES, strict=True)]}))[0][-1]

    assert next_time(0.1) == "2024-01-01T23:00:00.4"
    assert next_time(1.5) == "2024-01-01T23:00:06"
    assert next_time(3600, drift=0.005) == "2024-01-02T03:00:00"


def test_a_merged_heading_names_each_column_below_it(post):
    book = openpyxl.Workbook()
    for row in [["Day", "North", None, "South"], [None, *["Net\nsales", "Units"] * 2]]:
        book.active.append(row)
    for day, value in zip(DAYS, VALUES, strict=True):
        book.active.append([day, 10 * value, 2 * value, 30 * value, value])
    for cells in ("A1:A2", "B1:C1", "D1:E1"):
        book.active.merge_cells(cells)
    assert read(post, saved(book.save), value_column="South Units")[1] == VALUES
    assert read(post, saved(book.save), value_column="North Net sales")[1][0] == 40


def test_the_limits_of_packed_files_hold_exactly(post):
    series = "n\n1\n2\n3\n"
    cases = [
        (200, lambda count: parquet({"n": VALUES} | {f"s{index}": [{"x": 1}] * 4 for index in range(count)})),
        (10_000, lambda count: zipped({"a.csv": series} | {f"{index}.txt": "" for index in range(1, count)})),
        (64 << 20, lambda size: zipped({"a.csv": series, "b.pdf": bytes(size)})),
        (256 << 20, lambda size: zipped({"a.csv": series} | hidden_files(size - len(series)))),
    ]
    for most, body in cases:
        assert post(body(most)).status_code == 200, most
        assert post(body(most + 1)).json()["code"] == "limit_exceeded", most


def hidden_files(size):
    """Entries that are unpacked to be counted, but not read."""
    return {f".{start}": bytes(min(size - start, 60 << 20)) for start in range(0, size, 60 << 20)}
