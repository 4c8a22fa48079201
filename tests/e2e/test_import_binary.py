"""Workbooks from two other libraries, and databases from OsmoHLR's own tool."""

import io
import sqlite3
import struct
import subprocess
import zipfile
from contextlib import closing

import pytest
import xlsxwriter
from harness import imsi
from osmocom import OP, opc_of
from sim_files import A, B, KA, KB, KEYS, OA, OB, TABLES, assert_holds, assert_refused, upload
from workbooks import HEADER, by_openpyxl, with_rows

PLAIN = [HEADER, [A, KA, OA], [B, KB, OB]]


def by_xlsxwriter(**sheets):
    """Writes each table away from cell A1, under a title in two fonts, and with blank rows."""
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write_rich_string(0, 0, "The ", book.add_format({"bold": True}), "cards")
            for number, row in enumerate(rows):
                sheet.write_row(2 + 2 * number, 27, row)
    return out.getvalue()


@pytest.mark.parametrize("write", [by_openpyxl, by_xlsxwriter])
@pytest.mark.parametrize("kind", TABLES)
def test_a_workbook_may_have_any_layout(empty, kind, write):
    rows, _, expected = TABLES[kind]
    assert upload(empty, write(Notes=[["by post"]], Cards=rows)).expect(200)["format"] == "xlsx"
    assert_holds(empty, expected)


def test_numbers_in_a_workbook(empty):
    rows = [[*HEADER, "AMF", "SQN", "MSISDN"], [262010000000071, KA, OA, 8000, 2**40, 15550100]]
    upload(empty, by_openpyxl(Cards=rows)).expect(200)
    assert_holds(
        empty, [KEYS[0] | {"imsi": "262010000000071", "sqn": 2**40, "msisdn": "15550100"}]
    )


@pytest.mark.parametrize(
    "row, words",
    [
        ([int(A), KA, OA], ["line 2, column IMSI", "leading zeros"]),
        ([A, KA, int("1" * 32)], ["line 2, column OPc", "spreadsheet"]),
        ([A, KA, OA, 8988211000000000071], ["line 2, column ICCID", "spreadsheet"]),
        (["#REF!", KA, OA], ["line 2, column IMSI"]),
    ],
)
def test_a_damaged_cell_is_named(empty, row, words):
    assert_refused(empty, by_openpyxl(Cards=[[*HEADER, "ICCID"], row]), *words)


def test_one_of_two_sheets_must_be_chosen(empty):
    file = by_openpyxl(Old=PLAIN[:2], New=[HEADER, PLAIN[2]])
    assert_refused(empty, file, "Old", "New", "--sheet")
    assert_refused(empty, file, "Old", "New", sheet="Other")
    upload(empty, file, sheet="New").expect(200)
    assert_holds(empty, KEYS[1:])


def test_a_sheet_larger_than_one_step_of_unpacking(empty):
    rows = [HEADER, *([imsi(number), KA, OA] for number in range(6000))]
    assert upload(empty, by_xlsxwriter(Cards=rows), dry_run=True).expect(200)["created"] == 6000


def test_a_broken_workbook(empty):
    assert_refused(empty, by_openpyxl(Cards=PLAIN)[:-200], "damaged")
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("cards.csv", "imsi,k")
    assert_refused(empty, out.getvalue(), "unpack")


@pytest.mark.unsanitized
@pytest.mark.parametrize(
    "row, shared_string",
    [
        ('<c r="XFD1"/>', "x"),
        ('<c r="XFD1"><v>1</v></c>', "x"),
        ('<c t="s"><v>3</v></c>', "x" * 2**20),
        ('<c t="s"><v>3</v></c>', "#" * 4000),
    ],
    ids=["empty cells", "wide rows", "one long string", "comments"],
)
def test_a_small_workbook_cannot_cause_much_work(server, row, shared_string):
    api = server.start(prefix=["prlimit", "--cpu=15"]).admin
    answer = upload(api, with_rows(f"<row>{row}</row>" * 10**6, shared_string))
    assert answer.status in (200, 400, 413) and server.stop() == 0


@pytest.mark.unsanitized
def test_a_workbook_that_unpacks_past_the_limit(server):
    api = server.start().admin
    source = zipfile.ZipFile(io.BytesIO(by_openpyxl(Cards=PLAIN)))
    sheet = "xl/worksheets/sheet1.xml"
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bomb:
        for name in set(source.namelist()) - {sheet}:
            bomb.writestr(name, source.read(name))
        with bomb.open(sheet, "w") as part:
            part.write(b"<worksheet><sheetData>")
            for _ in range(513):
                part.write(b" " * 2**20)
    size = struct.pack("<I", bomb.getinfo(sheet).file_size)
    upload(api, out.getvalue()).expect_error(413, "too_large", "512 MiB")
    assert_refused(api, out.getvalue().replace(size, struct.pack("<I", 1000)), "damaged")
    assert server.peak_mib() < 150


HLR_ROWS = f"""
    INSERT INTO subscriber (id, imsi, msisdn) VALUES (1, '{A}', '15550100');
    INSERT INTO subscriber (id, imsi, nam_cs, nam_ps) VALUES (2, '{B}', 0, 0);
    INSERT INTO subscriber (id, imsi)
        VALUES (3, '{imsi(73)}'), (4, '{imsi(74)}'), (5, '{imsi(75)}');
    INSERT INTO auc_3g (subscriber_id, algo_id_3g, k, op, opc, sqn, ind_bitlen)
        VALUES (1, 5, '{KA}', NULL, '{OA}', 100, 5), (2, 5, '{KB}', '{OP}', NULL, 0, 3);
    INSERT INTO auc_2g (subscriber_id, algo_id_2g, ki)
        VALUES (3, 6, '{KA}'), (4, 1, '{KB}');
"""


@pytest.fixture
def hlr(tmp_path):
    """An open hlr.db, whose rows are still in SQLite's write-ahead log."""
    path = tmp_path / "hlr.db"
    subprocess.run(["osmo-hlr-db-tool", "-l", path, "create"], check=True, capture_output=True)
    with closing(sqlite3.connect(path)) as database:
        database.executescript(HLR_ROWS)
        yield path, database


IN_HLR = [
    KEYS[0] | {"amf": "0000", "sqn": 100, "msisdn": "15550100", "enabled": True},
    KEYS[1] | {"amf": "0000", "opc": opc_of(KB, OP), "ind_bits": 3, "enabled": False},
    {"imsi": imsi(73), "k": KA, "amf": "0000", "algorithm": "xor-2g"},
]


def test_osmo_hlr(empty, hlr):
    path, database = hlr
    database.close()
    report = upload(empty, path.read_bytes()).expect(200)
    assert (report["format"], report["skipped"], report["sqn"]) == ("osmo-hlr", 2, "decimal")
    assert "COMP128" in str(report["notes"]) and f"{imsi(75)}: it has no keys" in str(report)
    assert_holds(empty, IN_HLR)


def test_the_command_reads_the_log_of_a_running_osmo_hlr(lasting_server, empty, hlr):
    assert hlr[0].with_name("hlr.db-wal").stat().st_size > 0
    assert lasting_server.cli("import", hlr[0], "--amf", "8000").returncode == 0
    assert_holds(empty, [each | {"amf": "8000"} for each in IN_HLR])


def test_a_bad_database(empty, hlr):
    path, database = hlr
    database.executescript("UPDATE auc_3g SET k = substr(k, 2) WHERE subscriber_id = 2")
    database.close()
    assert_refused(empty, path.read_bytes(), "id 2, column k")
    assert_refused(empty, path.read_bytes()[:5000], "database")
    with closing(sqlite3.connect(path)) as database:
        database.executescript("DROP TABLE auc_3g")
    assert_refused(empty, path.read_bytes(), "OsmoHLR")
