"""How long a single request waits at half of the top rate, without TLS and with it."""

import ssl
import subprocess
from statistics import median

from harness import Server, make_certificate
from load import ON_LOAD_CORE, PROGRAMS, load
from tables import ROUNDS, heading, row
from workloads import serving, single_requests, start


def percentiles(
    server: Server, token: str, imsis: list[str], rate: int, seconds: int
) -> list[float]:
    scheme = "https" if server.tls else "http"
    command = map(str, [PROGRAMS / "paced_load", scheme, server.port, token, rate, seconds])
    output = subprocess.check_output([*ON_LOAD_CORE, *command], input=" ".join(imsis), text=True)
    return [float(word) for word in output.split()]


def measure(name: str, server: Server, token: str, imsis: list[str], seconds: int) -> None:
    requests = single_requests(token, imsis)
    # One long load, for wrk counts the time of its handshakes.
    top = load(server.url, server.pid, requests, 128, ROUNDS * seconds).rate
    rounds = [percentiles(server, token, imsis, int(top / 2), seconds) for _ in range(ROUNDS)]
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
