"""Compares Digest logins with single vector requests, and measures pending challenges' memory."""

from harness import Server
from load import Requests, as_cards, cpu_seconds, load
from tables import compare
from workloads import metric


def report_logins(server: Server, token: str, imsis: list[str], seconds: int) -> None:
    def rate(via: str) -> float:
        before = cpu_seconds(server.pid)
        flags = "--token", token, "--connections", 128, "--duration", seconds
        return float(as_cards(via, server.url, imsis, *flags)["ok"]) / (
            cpu_seconds(server.pid) - before
        )

    compare(
        "Digest",
        ("One quintet a request", lambda: rate("rest")),
        ("A login: challenge and answer", lambda: rate("digest")),
    )


def report_challenges(server: Server, token: str, imsis: list[str], seconds: int) -> None:
    head = f"POST /v1/digest/authenticate HTTP/1.1\r\nX-API-Key: {token}\r\nContent-Length: "
    start, end = '{"realm":"r","method":"REGISTER","username":"', '"}'
    flood = Requests(f"{head}{len(start + imsis[0] + end)}\r\n\r\n{start}", imsis, end)
    before = server.resident_mib()
    while (pending := metric(server, "digest_pending_challenges")) < min(len(imsis), 10**6):
        load(server.url, server.pid, flood, 128, seconds)
    print(f"\n{pending:,} unanswered challenges add {server.resident_mib() - before:.0f} MiB")
