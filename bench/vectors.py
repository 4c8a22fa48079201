"""Measures vector requests over REST, singly and in bulk."""

from functools import partial
from statistics import mean

import nginx
from cards import OwnMilenage, Tuak, Xor
from harness import Server
from kernels import bare_loop
from load import Measured, Requests, load
from osmocom import Card
from tables import Comparison, compare
from workloads import BULK, NETWORKS, bulk_rate, bulk_requests, check_sample
from workloads import load_in_bulk, packed_requests, serving, single_requests

# The store writes a subscriber's counter back to disk after this many vectors, half of its window.
WRITE_BACK_AFTER = 512


def report_single(server: Server, token: str, imsis: list[str], seconds: int) -> Comparison:
    requests = single_requests(token, imsis)

    def rate(url: str, pid: int) -> float:
        return load(url, pid, requests, 128, max(1, seconds // 2)).per_cpu_second

    with nginx.fixed_answer(server.data.with_name("nginx")) as (url, pid):
        return compare(
            "Single requests",
            ("nginx, a fixed answer", lambda: rate(url, pid)),
            ("One quintet a request", lambda: rate(server.url, server.pid)),
            # One round's ratio is often 10% off, so the median needs many rounds.
            round_count=21,
        )


def report_bulk(server: Server, token: str, imsis: list[str], seconds: int) -> Comparison:
    requests = {kind: bulk_requests(token, imsis, kind) for kind in NETWORKS}
    comparison = compare(
        f"{BULK:,} subscribers a request",
        ("libosmocore's bare loop", bare_loop),
        *((f"`{kind}`", partial(bulk_rate, server, requests[kind], seconds)) for kind in NETWORKS),
        ("`umts`, packed", partial(bulk_rate, server, packed_requests(token, imsis), seconds)),
        unit="Vectors for each server CPU-second",
    )
    for kind in NETWORKS:
        check_sample(server.connect(token), imsis, kind)
    return comparison


def report_write_back(imsis: list[str], seconds: int) -> None:
    """Measures bulk requests until every counter has been written back to disk.

    The counters all fall due together, so a median of short rounds would miss that cost.
    """
    rounds: list[Measured] = []
    baselines = []
    with serving(imsis) as server:
        requests = bulk_requests(server.token, imsis, "umts")
        while (total := sum(each.requests for each in rounds)) < 1.1 * WRITE_BACK_AFTER * len(
            imsis
        ):
            baselines.append(bare_loop())
            rounds.append(load_in_bulk(server, requests, 5 * seconds))
    rate = total / sum(each.cpu_seconds for each in rounds)
    print(
        f"\nUntil every counter has been written back: {rate:,.0f} quintets for each CPU-second, "
        f"{rate / mean(baselines):.2f}x the bare loop."
    )


def report_algorithms(seconds: int) -> None:
    kinds = {"Milenage": Card(), "XOR": Xor(), "Own constants": OwnMilenage(), "TUAK": Tuak()}
    groups = {name: [f"999{i}{n:011}" for n in range(BULK)] for i, name in enumerate(kinds)}
    with serving([]) as server:
        for name, card in kinds.items():
            server.admin.create([{"imsi": who} | card.fields() for who in groups[name]])
        groups["Milenage, with one in ten XOR"] = [
            groups["Milenage" if n % 10 else "XOR"][n] for n in range(BULK)
        ]

        def rate(imsis: list[str]) -> float:
            return bulk_rate(server, bulk_requests(server.token, imsis, "umts"), seconds)

        compare("Quintets in bulk", *((name, partial(rate, each)) for name, each in groups.items()))


def compare_servers(seconds: int, *cases: tuple[str, Server, list[str]]) -> None:
    """Compares named servers, in bulk and with single requests for the given subscribers."""

    def single_rate(server: Server, requests: Requests) -> float:
        return load(server.url, server.pid, requests, 128, seconds).per_cpu_second

    bulk, single = [], []
    for name, server, imsis in cases:
        requests = bulk_requests(server.token, imsis, "umts")
        bulk.append((name, partial(bulk_rate, server, requests, seconds)))
        single.append((name, partial(single_rate, server, single_requests(server.token, imsis))))
    compare("Quintets in bulk", *bulk)
    compare("Single requests", *single)
    for _, server, imsis in cases:
        check_sample(server.connect(server.token), imsis, "umts")


def report_timeline(imsis: list[str], seconds: int) -> None:
    with serving(imsis) as usual, serving(imsis, "--timeline-events", 0) as without:
        compare_servers(seconds, ("Without a timeline", without, imsis), ("With it", usual, imsis))
