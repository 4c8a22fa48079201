"""Measures what a second thread gains, and what a fresh import or more subscribers cost."""

import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median

from harness import Server
from load import PROGRAMS, Requests
from tables import ROUNDS, heading, row, tabulate
from vectors import compare_servers
from workloads import BULK, bulk_requests, metric, serving, shuffled_imsis, start


def report_fresh(imsis: list[str], seconds: int) -> None:
    with serving(imsis) as restarted, serving(imsis, restarted=False) as fresh:
        compare_servers(seconds, ("Restarted", restarted, imsis), ("Just filled", fresh, imsis))
        print(f"\nResident MiB: {restarted.resident_mib():.0f} and {fresh.resident_mib():.0f}")


def report_threads(imsis: list[str], seconds: int) -> None:
    """This has no network, because a load generator would need a core of its own."""
    command = [PROGRAMS / "in_process", len(imsis), ROUNDS * seconds]
    lines = subprocess.check_output(list(map(str, command)), text=True).splitlines()
    rounds = [[float(word) for word in line.split()] for line in lines]
    tabulate("One client, packed", "Vectors a second", ["One thread", "Two threads"], rounds)


def one_pass(server: Server, requests: Requests) -> float:
    """Returns the seconds to answer every request once. Pipelining keeps the server busy."""
    sent = "".join(requests.head + body for body in requests.middles).encode()
    buffer = bytearray(2**20)
    before = metric(server, "vectors_total")
    with server.socket() as connection, ThreadPoolExecutor() as pool:
        began = time.monotonic()
        sending = pool.submit(connection.sendall, sent)
        sending.add_done_callback(lambda _: connection.shutdown(socket.SHUT_WR))
        while connection.recv_into(buffer):
            pass
        seconds = time.monotonic() - began
    assert metric(server, "vectors_total") - before == BULK * len(requests.middles), "items failed"
    return seconds


def report_start(server: Server, imsis: list[str]) -> None:
    requests = bulk_requests(server.token, imsis, "umts")
    server.stop()
    began = time.monotonic()
    start(server)
    server.admin("GET", "/readyz").expect(200)
    ready = time.monotonic() - began
    first, *later = (one_pass(server, requests) for _ in range(1 + ROUNDS))
    figures = f"{ready:.1f}", f"{server.resident_mib():,.0f}", f"{median(later) / first:.2f}"
    row(f"{len(imsis):,}", *figures)


def report_sizes(imsis: list[str], seconds: int) -> None:
    more = shuffled_imsis(10 * len(imsis))
    with serving(imsis) as small, serving(more) as large:
        heading("Subscribers", "Seconds to `/readyz`", "Resident MiB", "First pass over warm rate")
        report_start(small, imsis)
        report_start(large, more)
        cases = (f"{len(imsis):,}", small, imsis), (f"{len(more):,}", large, more)
        compare_servers(seconds, *cases)
