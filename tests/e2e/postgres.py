"""Private instances of PostgreSQL. It refuses to run as root, so then the user postgres does."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from harness import wait_for

INSTALLED = sorted(Path("/usr/lib/postgresql").glob("*/bin"))
AS_OWNER: dict[str, Any] = {"user": "postgres", "group": "postgres"} if os.geteuid() == 0 else {}
WAITING_FOR_LOCKS = """SELECT count(*) FROM pg_stat_activity
    WHERE wait_event_type = 'Lock' AND datname = current_database()"""


def program(name: str) -> str:
    return str(INSTALLED[-1] / name) if INSTALLED else name


class Postgres:
    """Quintet's role there is no superuser."""

    def __init__(self, primary: "Postgres | None" = None, parent: str | None = None):
        self.folder = Path(tempfile.mkdtemp(prefix="quintet-", dir=parent))
        self.data = self.folder / "data"
        self.give(self.folder)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.process: subprocess.Popen[bytes] | None = None
        self.databases = 0
        if primary:
            source = ["-d", primary.url(user="postgres")]
            self.run("pg_basebackup", *source, "-D", self.data, "-R", "-N", "-c", "fast")
        else:
            self.run("initdb", "-N", "-U", "postgres", "-A", "trust", "--no-locale", self.data)
        self.start()
        if not primary:
            self.sql("CREATE ROLE quintet LOGIN")

    def __enter__(self) -> "Postgres":
        return self

    def __exit__(self, *_: object) -> None:
        if self.process:
            self.process.send_signal(signal.SIGQUIT)
            self.process.wait()
        shutil.rmtree(self.folder)

    @staticmethod
    def give(path: Path) -> None:
        if AS_OWNER:
            shutil.chown(path, **AS_OWNER)

    def run(self, name: str, *words: object) -> str:
        command = [program(name), *map(str, words)]
        return str(subprocess.check_output(command, cwd=self.folder, text=True, **AS_OWNER))

    def start(self, *settings: str) -> None:
        flags = ["-k", str(self.folder), "-h", "127.0.0.1", "-p", str(self.port)]
        with (self.folder / "log").open("ab") as log:
            command = [program("postgres"), "-D", str(self.data), *flags]
            command += [f"--{each}" for each in settings]
            process = subprocess.Popen(command, cwd=self.folder, stderr=log, **AS_OWNER)
        self.process = process

        def is_ready() -> bool:
            assert process.poll() is None, self.log
            command = [program("pg_isready"), "-q", "-d", self.url(user="postgres")]
            return subprocess.call(command) == 0

        wait_for(is_ready, 60)

    def stop(self) -> None:
        assert self.process
        self.process.send_signal(signal.SIGINT)
        self.process.wait()

    def signal_all(self, number: signal.Signals) -> list[int]:
        """The postmaster stands still meanwhile, so that it starts no other."""
        assert self.process
        pid = self.process.pid
        os.kill(pid, signal.SIGSTOP)
        children = [*map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())]
        for each in [*children, pid]:
            with suppress(ProcessLookupError):
                os.kill(each, number)
        return children

    def kill(self) -> None:
        assert self.process
        children = self.signal_all(signal.SIGKILL)
        self.process.wait()
        wait_for(lambda: not any(Path(f"/proc/{each}/exe").exists() for each in children))

    @property
    def log(self) -> str:
        return (self.folder / "log").read_text(errors="replace")

    def url(self, database: str = "postgres", user: str = "quintet") -> str:
        """By its Unix socket, which any network namespace can reach."""
        return f"postgresql://{user}@/{database}?host={self.folder}&port={self.port}"

    def sql(self, statement: str, database: str = "postgres") -> str:
        url = self.url(database, "postgres")
        return self.run(
            "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", "-d", url, "-c", statement
        ).strip()

    def set(self, name: str, value: str) -> None:
        self.sql(f"ALTER SYSTEM SET {name} = '{value}'")
        self.sql("SELECT pg_reload_conf()")
        wait_for(lambda: self.sql(f"SHOW {name}") == value)

    def new_database(self) -> str:
        self.databases += 1
        self.sql(f"CREATE DATABASE lab{self.databases} OWNER quintet")
        return f"lab{self.databases}"

    def promote(self) -> None:
        assert self.sql("SELECT pg_promote()") == "t"


@contextmanager
def in_transaction(url, query):
    """Holds the locks of a query that returns a positive number."""
    psql = [program("psql"), "-XqAt", "-d", url]
    with subprocess.Popen(psql, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:
        print(f"BEGIN; {query};", file=other.stdin, flush=True)
        assert int(other.stdout.readline()) > 0
        yield
