"""Workbooks, Parquet and zips, as other people's libraries write them; and ones that are damaged or far too large."""

import datetime as dt
import io
import random
import resource
import zipfile
from decimal import Decimal

import httpx
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt
from odf import opendocument, table, text

WALK = {"model": '{"d":1,"sigma2":1}', "horizon": 1, "include": "fitted"}
DAYS = [dt.date(2024, 2, 27) + dt.timedelta(day) for day in range(4)]
# As text, 1.234 beside 950 would be in the thousands.
VALUES = [950, 1.234, None, -3]
SHEETS = {
    "Notes": [["Made on", dt.date(2024, 5, 1)], ["Series", 1]],
    "Data": [["day", "n"], *zip(DAYS, VALUES, strict=True)],
}


@pytest.fixture
def post(start):
    process, address = start()
    resource.prlimit(process.pid, resource.RLIMIT_AS, (2 << 30, 2 << 30))
    with httpx.Client(base_url=f"http://{address}", trust_env=False, timeout=60) as client:
        yield lambda body, **options: client.post("/v1/forecast", content=body, params=WALK | options)
    assert process.poll() is None


def saved(save):
    buffer = io.BytesIO()
    save(buffer)
    return buffer.getvalue()


def xlsx(sheets, far=None):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if far:
        sheet[far] = 1
    return saved(book.save)


def xls(sheets, far=False):
    book = xlwt.Workbook()
    dates = xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell, *([dates] if isinstance(cell, dt.date) else []))
        if far:
            sheet.write(65535, 255, 1)
    return saved(book.save)


def ods(sheets, repeats=0):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for value in row:
                line.addElement(ods_cell(value))
            line.addElement(table.TableCell(numbercolumnsrepeated=16000))
            sheet.addElement(line)
        rest = table.TableRow(numberrowsrepeated=1_000_000)
        rest.addElement(
            table.TableCell(numbercolumnsrepeated=repeats, valuetype="float", value=1) if repeats else table.TableCell()
        )
        sheet.addElement(rest)
        book.spreadsheet.addElement(sheet)
    return saved(book.save)


def ods_cell(value):
    if isinstance(value, dt.date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if not isinstance(value, str):
        return table.TableCell() if value is None else table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value))
    return cell


def parquet(columns, **options):
    return saved(lambda buffer: pq.write_table(pa.table(columns), buffer, **options))


def zipped(entries):
    def save(buffer):
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, content in entries.items():
                archive.writestr(name, content)

    return saved(save)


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
        parquet({"day": midnights, "n": VALUES}, use_deprecated_int96_timestamps=True, row_group_size=3),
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
