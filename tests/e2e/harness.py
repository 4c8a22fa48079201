"""Runs the real binary, and talks to it over a socket."""

import http.client
import json
import os
import re
import signal
import socket
import ssl
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parents[2]
BINARY = os.environ.get("BINARY_UNDER_TEST", str(ROOT / "build" / "quintet"))
IS_SANITIZED = "ASAN_OPTIONS" in os.environ
# This folder of samples and published test sets is not part of the project, and may be missing.
REFERENCE = Path(os.environ.get("QUINTET_REFERENCE_DIR", ROOT.parent / "shared"))
ANSWER_SECONDS = 150 if IS_SANITIZED else 30  # a sanitizer slows an import fivefold
LONG_FORM = "LONG_FORM" in os.environ  # makes the fault tests try every case
IMSI = "001010000000001"
UNLIMITED = ("--client-rate", "0", "--subscriber-rate", "0", "--source-rate", "0")
MEMORY_TOKEN = "the-token-of-a-throwaway-server"

T = TypeVar("T")


def imsi(number: int) -> str:
    return f"00101{number:010}"


def environment(extra: dict[str, str] | None = None) -> dict[str, str]:
    own = {name: value for name, value in os.environ.items() if not name.startswith("QUINTET_")}
    return own | (extra or {})


def wait_for(condition: Callable[[], T | None], seconds: float = 30) -> T:
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)
    return result


def run(
    *words: object, env: dict[str, str] | None = None, stdin: str = "", prefix: Sequence[str] = ()
) -> subprocess.CompletedProcess[str]:
    command = [*prefix, BINARY, *map(str, words)]
    return subprocess.run(
        command, env=environment(env), input=stdin, capture_output=True, text=True, timeout=60
    )


def load(sims: Path, via: str, target: str, *flags: object) -> Any:
    """Runs `quintet load`, and returns its report."""
    result = run("load", "--sims", sims, "--via", via, "--target", target, "--json", *flags)
    assert result.stdout, result.stderr
    report = json.loads(result.stdout)
    assert result.returncode == bool(report["failed"])
    assert report["requests"] == report["ok"] + sum(report["failed"].values())
    return report


def make_certificate(folder: Path, name: str) -> None:
    """Writes NAME.pem, a self-signed certificate for 127.0.0.1, and its key, NAME.key."""
    command = f"openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -days 2 \
        -subj /CN={name} -addext subjectAltName=IP:127.0.0.1 -keyout {name}.key -out {name}.pem"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def json(self) -> Any:
        return json.loads(self.text)

    def expect(self, status: int) -> Any:
        assert self.status == status, self.text
        return self.json if self.text else None

    def expect_error(self, status: int, code: str, *words: str) -> None:
        problem = self.expect(status)
        assert self.headers["Content-Type"] == "application/problem+json"
        assert (problem["status"], problem["code"]) == (status, code), self.text
        assert all(word in problem["detail"] for word in words), self.text


class Api:
    """One keep-alive connection with one token."""

    def __init__(self, connection: http.client.HTTPConnection, token: str | None):
        self.connection = connection
        self.token = token

    def __call__(
        self, method: str, path: str, body: object = None, headers: dict[str, str] | None = None
    ) -> Answer:
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        sent = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        self.connection.request(method, path, data, sent | (headers or {}))
        response = self.connection.getresponse()
        return Answer(response.status, response.headers, response.read().decode(errors="replace"))

    def ask(self, who: str = IMSI, **fields: object) -> Answer:
        return self("POST", f"/v1/subscribers/{who}/vectors", fields)

    def vectors(self, who: str = IMSI, **fields: object) -> Any:
        return self.ask(who, **fields).expect(200)["vectors"]

    def bulk(self, requests: Sequence[object]) -> Any:
        return self("POST", "/v1/vectors", {"requests": requests}).expect(200)["results"]

    def create(self, subscribers: Sequence[object]) -> None:
        answer = self("POST", "/v1/subscribers", {"subscribers": subscribers})
        assert answer.expect(201) == {"created": len(subscribers)}

    def edit(self, who: str = IMSI, **fields: object) -> Answer:
        return self("PATCH", f"/v1/subscribers/{who}", fields)

    def rule(self, action: str, **fields: object) -> Any:
        names = "imsi_prefix", "client", "interface", "procedure"
        match = {name: fields.pop(name) for name in names if name in fields}
        return self("POST", "/v1/rules", {"match": match, "action": action, **fields}).expect(201)

    def imsis(self, query: str = "") -> list[str]:
        page = self("GET", f"/v1/subscribers?{query}").expect(200)
        return [each["imsi"] for each in page["subscribers"]]

    def show(self, who: str = IMSI) -> Any:
        return self("GET", f"/v1/subscribers/{who}").expect(200)


class Server:
    def __init__(self, directory: Path, store: str = ""):
        self.store = store
        self.own_token = {"QUINTET_ADMIN_TOKEN": MEMORY_TOKEN} if store == "memory" else {}
        self.data = directory / "data"
        self.log_file = directory / "log"
        self.tls: ssl.SSLContext | None = None
        self.process: subprocess.Popen[bytes] | None = None

    def start(
        self, *flags: object, env: dict[str, str] | None = None, prefix: Sequence[str] = ()
    ) -> "Server":
        listen = () if "--listen" in flags else ("--listen", "127.0.0.1:0")
        command = [*prefix, BINARY, "serve", "--data-dir", self.data, *listen, *flags]
        env = {"QUINTET_STORE": self.store} | self.own_token | (env or {})
        with self.log_file.open("ab") as log:
            earlier = log.tell()
            process = self.process = subprocess.Popen(
                list(map(str, command)), env=environment(env), stdout=log, stderr=log
            )

        def announced() -> re.Match[str] | None:
            assert process.poll() is None, self.log
            return re.search(r"listening on (\w+://\[?(.+?)\]?:(\d+)) ", self.log[earlier:])

        match = wait_for(announced, 120)
        self.url, self.host, self.port = match[1], match[2], int(match[3])
        self.token = (
            MEMORY_TOKEN if self.own_token else (self.data / "admin.token").read_text().strip()
        )
        self.admin = self.connect(self.token)
        return self

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int:
        assert self.process
        self.process.send_signal(how)
        return self.process.wait(120)

    def kill(self) -> None:
        if self.process:
            self.stop(signal.SIGKILL)

    @contextmanager
    def frozen(self) -> Iterator[None]:
        """Suspends the server, so that it finds everything sent meanwhile waiting at once."""
        os.kill(self.pid, signal.SIGSTOP)
        os.waitid(os.P_PID, self.pid, os.WSTOPPED)
        try:
            yield
        finally:
            os.kill(self.pid, signal.SIGCONT)

    @property
    def pid(self) -> int:
        assert self.process
        return self.process.pid

    @property
    def log(self) -> str:
        return self.log_file.read_text()

    def wait_for_log(self, *texts: str) -> None:
        """Waits for the texts. A separate thread writes the log, so a line may lag its answer."""
        wait_for(lambda: all(text in self.log for text in texts))

    def resident_mib(self) -> float:
        pages = int(Path(f"/proc/{self.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGESIZE") / 2**20

    @contextmanager
    def growing_less_than(self, mib: int) -> Iterator[None]:
        """Asserts that the server's resident memory grows by less than `mib` during the block.

        A sanitizer holds on to freed memory, so the check is skipped under one.
        """
        before = self.resident_mib()
        yield
        assert IS_SANITIZED or self.resident_mib() - before < mib

    def peak_mib(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) / 1024

    def connect(self, token: str | None = None) -> Api:
        if self.tls:
            secure = http.client.HTTPSConnection(
                self.host, self.port, timeout=ANSWER_SECONDS, context=self.tls
            )
            return Api(secure, token)
        return Api(http.client.HTTPConnection(self.host, self.port, timeout=ANSWER_SECONDS), token)

    def client(self, name: str, role: str = "vectors", **fields: object) -> Api:
        answer = self.connect(self.token)("POST", "/v1/clients", dict(fields, name=name, role=role))
        return self.connect(answer.expect(201)["token"])

    def socket(self, source: str = "") -> socket.socket:
        return socket.create_connection((self.host, self.port), 30, (source, 0))

    def request(self, *headers: str, body: str = "", version: str = "1.1") -> bytes:
        """Returns the bytes of an HTTP request for one vector."""
        lines = [f"POST /v1/subscribers/{IMSI}/vectors HTTP/{version}", f"X-API-Key: {self.token}"]
        length = [f"Content-Length: {len(body)}"] if body else []
        return "\r\n".join([*lines, *length, *headers, "", body]).encode()

    def offline(self, *words: object, **options: Any) -> subprocess.CompletedProcess[str]:
        """Runs a command that opens this server's store directly, instead of calling the API."""
        return run(*words, "--data-dir", self.data, "--store", self.store, **options)

    def cli(self, *words: object, **options: Any) -> subprocess.CompletedProcess[str]:
        words += ("--token", self.token) * bool(self.own_token)
        return run(*words, "--server", self.url, "--data-dir", self.data, **options)
