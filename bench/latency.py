"""Measures the latency of single requests at half of the top rate, without TLS and with it."""

import ssl
from statistics import median

from harness import Server, make_certificate
from load import as_cards, load
from tables import ROUNDS, heading, row
from workloads import serving, single_requests, start


def measure(name: str, server: Server, token: str, imsis: list[str], seconds: int) -> None:
    requests = single_requests(token, imsis)
    # This is one long run instead of several rounds, because wrk's time includes its handshakes.
    top = load(server.url, server.pid, requests, 128, ROUNDS * seconds).rate
    flags: list[object] = [
        "--token",
        token,
        "--connections",
        128,
        "--rate",
        int(top / 2),
        "--duration",
        seconds,
    ]
    flags += ["--server-ca", server.data.parent / "server.pem"]
    reports = [as_cards("rest", server.url, imsis, *flags) for _ in range(ROUNDS)]
    rounds = [report["latency_us"].values() for report in reports]
    row(name, f"{top:,.0f}", *(f"{median(column):,.0f}" for column in zip(*rounds)))


def report_latency(imsis: list[str], seconds: int) -> None:
    heading("Single requests", "Top rate", "p50 at half of it, µs", "p99", "p99.9")
    with serving(imsis) as server:
        token = str(server.client("bench").token)
        measure("Plain", server, token, imsis, seconds)
        server.stop()
        folder = server.data.parent
        make_certificate(folder, "server")
        server.tls = ssl.create_default_context(cafile=folder / "server.pem")
        start(server, "--tls-cert", folder / "server.pem", "--tls-key", folder / "server.key")
        measure("TLS 1.3", server, token, imsis, seconds)
