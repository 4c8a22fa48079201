"""Compares single requests over HTTP/2 with nghttpd's fixed answer, both under h2load."""

import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness import Server, wait_for
from load import MOST_CARDS, ON_LOAD_CORE, ON_SERVER_CORE, cpu_seconds, is_listening
from peers import free_port
from tables import Comparison, compare

ANSWER_BYTES = 260


@contextmanager
def nghttpd(folder: Path) -> Iterator[tuple[str, int]]:
    port = free_port()
    (folder / "answer").write_text("x" * ANSWER_BYTES)
    command = ["nghttpd", "--no-tls", "--address=127.0.0.1", f"--htdocs={folder}", str(port)]
    with subprocess.Popen([*ON_SERVER_CORE, *command]) as process:
        try:
            wait_for(lambda: is_listening(("127.0.0.1", port)))
            yield f"http://127.0.0.1:{port}", process.pid
        finally:
            process.kill()


def h2load_rate(folder: Path, urls: list[str], pid: int, count: int, *flags: str) -> float:
    """Returns the requests for each server CPU-second. None may fail."""
    (folder / "urls").write_text("\n".join(urls))
    before = cpu_seconds(pid)
    command = [*ON_LOAD_CORE, "h2load", f"-n{count}", "-c8", "-m32", *flags, f"-i{folder / 'urls'}"]
    report = subprocess.check_output(command, text=True)
    assert re.search(f"status codes: {count} 2xx", report), report
    return count / (cpu_seconds(pid) - before)


def report_http2(server: Server, token: str, imsis: list[str], seconds: int) -> Comparison:
    """Both servers get the same method and headers. nghttpd answers any method with its file."""
    (folder := server.data.with_name("nghttpd")).mkdir()

    def rate(urls: list[str], pid: int) -> float:
        flags = "-H:method: POST", f"-Hx-api-key: {token}"
        return h2load_rate(folder, urls, pid, 100_000 * seconds, *flags)

    ours = [f"{server.url}/v1/subscribers/{who}/vectors" for who in imsis[:MOST_CARDS]]
    with nghttpd(folder) as (url, pid):
        return compare(
            "Single requests over HTTP/2",
            ("nghttpd, a fixed answer", lambda: rate([f"{url}/answer"], pid)),
            ("One quintet a request", lambda: rate(ours, server.pid)),
        )
