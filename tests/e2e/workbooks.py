"""Makes .xlsx files, for the tests and the benchmark."""

import io
import zipfile

import openpyxl

HEADER = ["IMSI", "Ki", "OPc"]


def by_openpyxl(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out := io.BytesIO())
    return out.getvalue()


def with_rows(rows: str, shared_string: str = "x") -> bytes:
    """Returns a workbook that has a header, and then these rows of XML."""
    source = zipfile.ZipFile(io.BytesIO(by_openpyxl(Cards=[[*HEADER, "marker"]])))
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as book:
        for name in source.namelist():
            text = source.read(name).decode().replace("</sheetData>", rows + "</sheetData>")
            book.writestr(name, text.replace("marker", shared_string))
    return out.getvalue()
