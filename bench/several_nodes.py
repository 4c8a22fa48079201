"""Compares the PostgreSQL store with pgbench on the same table."""

import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from harness import Server
from load import load
from postgres import Postgres
from tables import compare
from workloads import BULK, bulk_requests, check_sample, provision, single_requests, start

DATABASE = "bench"
WAL_FILES = 64  # of 16 MB each
# The first line computes the table's key for imsi(n), with n chosen at random.
SCRIPT = """\\set imsi (1010000000000 + random(0, {last})) * 100 + 15
UPDATE quintet.subscribers SET seq = seq + 1 WHERE imsi = :imsi;
"""


def pgbench(postgres: Postgres, url: str, count: int, seconds: int) -> Callable[[], float]:
    script = postgres.folder / "counter.sql"
    script.write_text(SCRIPT.format(last=count - 1))
    flags = ["-n", "-M", "prepared", "-c", 32, "-j", 2, "-T", seconds, "-f", script, url]
    return lambda: float(re.findall(r"tps = ([\d.]+)", postgres.run("pgbench", *flags))[0])


def grow_wal(postgres: Postgres) -> None:
    """Gives a new database the spare WAL files of one that has been running for a while.

    Without them, every commit waits while PostgreSQL fills each new file with zeros.
    """
    for _ in range(WAL_FILES):
        postgres.sql("SELECT pg_logical_emit_message(true, 'bench', ''), pg_switch_wal()")
    postgres.sql("CHECKPOINT")


@contextmanager
def serving_on_postgres(imsis: list[str], *flags: object) -> Iterator[tuple[Server, Postgres]]:
    # /tmp may be in memory, where a commit costs nothing.
    with Postgres(parent="/var/tmp") as postgres, tempfile.TemporaryDirectory() as directory:
        postgres.stop()
        postgres.start("shared_buffers=1GB", "min_wal_size=1GB", "max_wal_size=4GB")
        postgres.sql(f"CREATE DATABASE {DATABASE} OWNER quintet")
        server = Server(
            Path(directory), f"postgresql://quintet@127.0.0.1:{postgres.port}/{DATABASE}"
        )
        try:
            start(server, *flags, on=())
            provision(server.admin, sorted(imsis))
            postgres.sql("VACUUM ANALYZE", DATABASE)
            grow_wal(postgres)
            yield server, postgres
        finally:
            server.kill()


def report_postgres(imsis: list[str], seconds: int) -> None:
    with serving_on_postgres(imsis) as (server, postgres):
        token = str(server.client("bench").token)
        single, bulk = single_requests(token, imsis), bulk_requests(token, imsis, "umts")
        baseline = pgbench(postgres, server.store, len(imsis), seconds)
        baseline()
        assert postgres.sql("SELECT max(seq) > 0 FROM quintet.subscribers", DATABASE) == "t"
        compare(
            "On PostgreSQL",
            ("pgbench, one update a transaction", baseline),
            (
                "One quintet a request",
                lambda: load(server.url, server.pid, single, 128, seconds).rate,
            ),
            (
                "Quintets in bulk",
                lambda: BULK * load(server.url, server.pid, bulk, 4, seconds).rate,
            ),
            unit="A second",
        )
        check_sample(server.connect(token), imsis, "umts")
        size = int(postgres.sql("SELECT pg_total_relation_size('quintet.subscribers')", DATABASE))
        print(f"\nA subscriber takes {size / len(imsis):.0f} bytes in the database.")
        print(f"The node's resident memory is {server.resident_mib():.0f} MiB.")
