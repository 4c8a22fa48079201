"""Compares imports and bulk edits with a bulk create, each in a fresh store serving vectors."""

import json
import sqlite3
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import median

import bson  # type: ignore[import]
import xlsxwriter  # type: ignore[import]
from harness import ROOT, UNLIMITED, Server
from load import ON_LOAD_CORE, ON_SERVER_CORE
from osmocom import card_of
from tables import ROUNDS, heading, row

HEADER = ("imsi", "k", "opc")
# No demo subscriber has this prefix, so an edit of it leaves the one that gets vectors alone.
PREFIX = "99970"
Rows = list[tuple[str, str, str]]
Work = Callable[[Server], None]


def write_csv(path: Path, rows: Rows) -> None:
    path.write_text("".join(",".join(each) + "\n" for each in [HEADER, *rows]))


def write_open5gs(path: Path, rows: Rows) -> None:
    objects = ({"imsi": who, "security": {"k": k, "opc": opc, "op": None}} for who, k, opc in rows)
    path.write_text("\n".join(map(json.dumps, objects)))


def write_xlsx(path: Path, rows: Rows) -> None:
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, each in enumerate([HEADER, *rows]):
            sheet.write_row(number, 0, each)


def write_hlr(path: Path, rows: Rows) -> None:
    subprocess.run(["osmo-hlr-db-tool", "-l", path, "create"], check=True, capture_output=True)
    with closing(sqlite3.connect(path)) as database, database:
        database.executemany("INSERT INTO subscriber (imsi) VALUES (?)", (r[:1] for r in rows))
        database.executemany(
            "INSERT INTO auc_3g (subscriber_id, algo_id_3g, k, opc) VALUES (?, 5, ?, ?)",
            ((number, k, opc) for number, (_, k, opc) in enumerate(rows, 1)),
        )


def write_yaml(path: Path, rows: Rows) -> None:
    path.write_text("".join(f"- imsi: '{i}'\n  key: {k}\n  opc: {opc}\n" for i, k, opc in rows))


def write_amarisoft(path: Path, rows: Rows) -> None:
    cards = (f'{{imsi: "{i}", sim_algo: "milenage", K: "{k}", opc: "{o}",}},\n' for i, k, o in rows)
    path.write_text(f"ue_db: [{''.join(cards)}]")


def write_bson(path: Path, rows: Rows) -> None:
    path.write_bytes(b"".join(bson.encode(dict(zip(HEADER, each))) for each in rows))


def write_sql(path: Path, rows: Rows) -> None:
    values = ",\n".join(f"('{who}',0x{k},0x{opc})" for who, k, opc in rows)
    path.write_text(f"INSERT INTO cards (imsi, k, opc) VALUES {values};")


def create(bodies: list[bytes], server: Server) -> None:
    api = server.connect(server.token)
    for body in bodies:
        api("POST", "/v1/subscribers", body).expect(201)


def import_file(path: Path, server: Server) -> None:
    result = server.cli("import", path, prefix=ON_LOAD_CORE)
    assert result.returncode == 0, result.stderr


def edit_all(method: str, fields: dict[str, str] | None, server: Server) -> None:
    api = server.connect(server.token)
    counts = api(method, f"/v1/subscribers?imsi_prefix={PREFIX}", fields).expect(200)
    assert all(counts.values()), counts


def run_once(rows: Rows, work: Work, before: Work | None) -> tuple[float, float, float]:
    """Returns the seconds, the peak MiB, and the longest wait for a vector in milliseconds."""
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder, ThreadPoolExecutor() as pool:
        server = Server(Path(folder))
        try:
            api = server.start("--demo", "--threads", 1, *UNLIMITED, prefix=ON_SERVER_CORE).admin
            if before:
                before(server)
            waits = []
            start = time.monotonic()
            done = pool.submit(work, server)
            while not done.done():
                asked = time.monotonic()
                api.vectors()
                waits.append(time.monotonic() - asked)
                time.sleep(0.002)
            seconds = time.monotonic() - start
            done.result()
            if not before:
                card_of(rows[-1][0]).sqn(api.vectors(rows[-1][0])[0])
            return seconds, server.peak_mib(), 1000 * max(waits)
        finally:
            server.kill()


def report_kinds(rows: Rows, kinds: dict[str, tuple[Work, Work | None]], rounds: int) -> None:
    """Every round runs all the kinds, so a drift in the machine's speed affects them alike."""
    runs = [{name: run_once(rows, *kind) for name, kind in kinds.items()} for _ in range(rounds)]
    for name in kinds:
        seconds, mib, wait = map(median, zip(*(each[name] for each in runs)))
        ratio = median(each[name][0] / each["bulk create"][0] for each in runs)
        row(f"{len(rows):,}", name, f"{seconds:.2f}", f"{ratio:.2f}", f"{mib:.0f}", f"{wait:.0f}")


def report_imports(most: int) -> None:
    heading("Rows", "By", "Seconds", "Ratio", "Peak MiB", "Longest wait for a vector, ms")
    writers = {"CSV": write_csv, "Open5GS": write_open5gs, ".xlsx": write_xlsx, "hlr.db": write_hlr}
    writers |= {"YAML": write_yaml, "Amarisoft": write_amarisoft}
    writers |= {"BSON": write_bson, "SQL": write_sql}
    for count in (most // 10, most):
        imsis = (f"{PREFIX}{number:010}" for number in range(count))
        rows = [(who, (card := card_of(who)).k, card.opc) for who in imsis]
        parts = (rows[at : at + 10_000] for at in range(0, count, 10_000))
        bodies = [json.dumps({"subscribers": [dict(zip(HEADER, r)) for r in x]}) for x in parts]
        create_all = partial(create, [x.encode() for x in bodies])
        kinds: dict[str, tuple[Work, Work | None]] = {"bulk create": (create_all, None)}
        kinds["bulk edit"] = partial(edit_all, "PATCH", {"name": "x"}), create_all
        kinds["bulk removal"] = partial(edit_all, "DELETE", None), create_all
        with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder:
            for name, write in writers.items():
                write(path := Path(folder) / name, rows)
                kinds[name] = partial(import_file, path), None
            report_kinds(rows, kinds, ROUNDS if count < most else 1)
