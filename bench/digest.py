"""Compares Digest logins with single vector requests, and measures pending challenges' memory."""

from harness import Server
from load import Requests, cards_per_cpu_second, load
from tables import compare
from workloads import metric, serving


def report_logins(server: Server, token: str, imsis: list[str], seconds: int) -> None:
    def rate(via: str) -> float:
        flags = "--token", token, "--connections", 128, "--duration", seconds
        return cards_per_cpu_second(server.pid, via, server.url, imsis, *flags)

    compare(
        "Digest",
        ("One quintet a request", lambda: rate("rest")),
        ("A login: challenge and answer", lambda: rate("digest")),
    )


def report_challenges(imsis: list[str], seconds: int) -> None:
    with serving(imsis) as server:
        head = f"POST /v1/digest/authenticate HTTP/1.1\r\nX-API-Key: {server.token}\r\n"
        start, end = '{"realm":"r","method":"REGISTER","username":"', '"}'
        length = len(start + imsis[0] + end)
        flood = Requests(f"{head}Content-Length: {length}\r\n\r\n{start}", imsis, end)
        before = server.resident_mib()
        while (pending := metric(server, "digest_pending_challenges")) < min(len(imsis), 10**6):
            load(server.url, server.pid, flood, 128, seconds)
        print(f"\n{pending:,} unanswered challenges add {server.resident_mib() - before:.0f} MiB")
