"""Makes workbooks, Parquet files and zips with other people's libraries."""

import datetime as dt
import io
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import xlwt
from odf import opendocument, table, text

DAYS = [dt.date(2024, 2, 27) + dt.timedelta(day) for day in range(4)]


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
