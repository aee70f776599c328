"""Workbooks, Parquet and zips, as other people's libraries write them; and ones that are damaged or far too large."""

import datetime as dt
import random
from decimal import Decimal

import pyarrow as pa
import pytest
from file_writers import DAYS, ods, parquet, xls, xlsx, zipped

# As text, 1.234 beside 950 would be in the thousands.
VALUES = [950, 1.234, None, -3]
SHEETS = {
    "Notes": [["Made on", dt.date(2024, 5, 1)], ["Series", 1]],
    "Data": [["day", "n"], *zip(DAYS, VALUES, strict=True)],
}


def samples():
    midnights = [dt.datetime.combine(day, dt.time()) for day in DAYS]
    decimals = [None if value is None else Decimal(str(value)) for value in VALUES]
    csv = "day,n\n2024-02-27,950\n2024-02-28,1.2340\n2024-03-01,-3\n"
    return [
        xlsx(SHEETS),
        xls(SHEETS),
        ods(SHEETS),
        *(
            parquet({"day": DAYS, "n": VALUES}, compression=codec)
            for codec in ["none", "snappy", "gzip", "zstd", "lz4"]
        ),
        parquet({"day": pa.array(midnights, pa.timestamp("ns")), "n": decimals, "tags": [[1], [], None, [2]]}),
        parquet({"day": midnights, "n": VALUES}, row_group_size=3),
        parquet({"day": DAYS, "n": VALUES}, data_page_version="2.0", compression="gzip"),
        zipped({"read me.txt": "About\nthis", "__MACOSX/._a.csv": b"\0", "a.pdf": b"\0\1", "in/a.csv": csv}),
        zipped({"book.xlsx": xlsx(SHEETS)}),
    ]


def test_every_container_holds_the_same_series(post):
    for index, body in enumerate(samples()):
        reply = post(body).json()
        assert [row["actual"] for row in reply.get("fitted", [])] == VALUES, (index, reply)
        assert reply["forecast"][0]["timestamp"] == "2024-03-02"


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_sheet_is_needed_only_if_several_hold_a_series(post, write):
    assert post(write(SHEETS)).json()["input"]["sheet"] == "Data"
    book = write(SHEETS | {"2": [["day", "m"], *((day, 7) for day in DAYS[:3])]})
    assert post(book).json()["choices"] == ["Data", "2"]
    assert post(book, sheet="2").json()["forecast"][0]["value"] == 7
    assert post(book, value_column="m").json()["forecast"][0]["value"] == 7
    assert post(book, sheet="absent").json()["field"] == "sheet"


def test_times_of_day_survive_their_fractions(post):
    times = [dt.datetime(2024, 1, 1, 23) + dt.timedelta(minutes=20 * step) for step in range(7)]
    whole = [["at", "n"], *((time, 1) for time in times)]
    in_parts = [["day", "at", "n"], *((time.date(), time.time(), 1) for time in times)]
    for rows in (whole, in_parts):
        assert post(xlsx({"a": rows})).json()["forecast"][0]["timestamp"] == "2024-01-02T01:20:00"


def test_what_unpacks_to_too_much_is_refused(post):
    bombs = [
        xlsx(SHEETS, far="XFD1048576"),
        xls(SHEETS, far=True),
        xls({"a": [["x" * 32000] * 250] * 100}),
        ods(SHEETS, repeats=1000),
        zipped({"a.csv": bytes(300 << 20)}),
        zipped({"a.csv": b"a,b\n1,2\n" + b"," * (250 << 20)}),
        parquet({"n": pa.nulls(6_000_000, pa.float64())}),
        parquet({"n": pa.DictionaryArray.from_arrays([0] * 2000, ["x" * 1_000_000])}, store_schema=False),
    ]
    for index, bomb in enumerate(bombs):
        assert post(bomb).json()["code"] == "limit_exceeded", index


def test_a_damaged_file_is_the_callers_fault(post):
    chance = random.Random(1)
    for body in samples():
        assert post(body[: len(body) // 2]).json()["code"] == "malformed_body"
        for _ in range(100):
            damaged = bytearray(body)
            for _ in range(chance.randint(1, 4)):
                damaged[chance.randrange(8, len(body))] = chance.choice([0, 0x7F, 0xFF, chance.randrange(256)])
            assert post(bytes(damaged)).status_code in (200, 400, 422)
