"""Measures what a second thread gains, and what ten times as many subscribers cost."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median

from harness import Server
from load import Requests, load
from tables import ROUNDS, compare, heading, row
from workloads import (
    BULK,
    bulk_rate,
    bulk_requests,
    check_sample,
    metric,
    serving,
    shuffled_imsis,
    single_requests,
    start,
)


def compare_bulk(
    title: str, kind: str, seconds: int, *cases: tuple[str, Server, list[str]]
) -> None:
    rates = [
        (name, partial(bulk_rate, server, bulk_requests(server.token, imsis, kind), seconds))
        for name, server, imsis in cases
    ]
    compare(title, *rates, unit="Vectors a second")
    for _, server, imsis in cases:
        check_sample(server.connect(server.token), imsis, kind)


def compare_single(title: str, seconds: int, *cases: tuple[str, Server, list[str]]) -> None:
    def rate(server: Server, imsis: list[str]) -> float:
        requests = single_requests(server.token, imsis)
        return load(server.url, server.pid, requests, 128, seconds).rate

    compare(title, *((name, partial(rate, *rest)) for name, *rest in cases), unit="A second")


def report_threads(imsis: list[str], seconds: int) -> None:
    """Neither server is pinned to a core, so a second thread shares one with the load."""
    with serving(imsis) as one, serving(imsis) as two:
        for threads, server in enumerate((one, two), 1):
            server.stop()
            start(server, threads=threads, on=())
        cases = ("One thread", one, imsis), ("Two threads", two, imsis)
        compare_bulk("`5g` in bulk", "5g", seconds, *cases)
        compare_single("Single requests", seconds, *cases)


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
        compare_bulk("Quintets in bulk", "umts", seconds, *cases)
        compare_single("Single requests", seconds, *cases)
