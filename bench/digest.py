"""Compares Digest logins with single vector requests, and measures pending challenges' memory."""

from harness import Server
from load import Requests, cpu_seconds, load, run_load
from tables import compare
from workloads import metric


def report_logins(server: Server, token: str, imsis: list[str], seconds: int) -> None:
    def rate(work: str) -> float:
        before = cpu_seconds(server.pid)
        (done,) = run_load("login_load", imsis, work, server.port, token, seconds)
        return done / (cpu_seconds(server.pid) - before)

    compare(
        "Digest",
        ("One quintet a request", lambda: rate("vectors")),
        ("A login: challenge and answer", lambda: rate("logins")),
    )


def report_challenges(server: Server, token: str, imsis: list[str], seconds: int) -> None:
    head = f"POST /v1/digest/authenticate HTTP/1.1\r\nX-API-Key: {token}\r\nContent-Length: "
    start, end = '{"realm":"r","method":"REGISTER","username":"', '"}'
    flood = Requests(f"{head}{len(start + imsis[0] + end)}\r\n\r\n{start}", imsis, end)
    before = server.resident_mib()
    while (pending := metric(server, "digest_pending_challenges")) < min(len(imsis), 10**6):
        load(server.url, server.pid, flood, 128, seconds)
    print(f"\n{pending:,} unanswered challenges add {server.resident_mib() - before:.0f} MiB")
