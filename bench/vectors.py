"""Measures vector requests over REST, singly and in bulk."""

from functools import partial
from statistics import mean

import nginx
from cards import OwnMilenage, Tuak, Xor
from harness import Server
from kernels import bare_loop
from load import Requests, load
from osmocom import Card
from tables import Comparison, compare
from workloads import BULK, NETWORKS, bulk_rate, bulk_requests, check_sample
from workloads import packed_requests, single_requests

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
        unit="Vectors a second",
    )
    for kind in NETWORKS:
        check_sample(server.connect(token), imsis, kind)
    return comparison


def report_write_back(server: Server, token: str, imsis: list[str], seconds: int) -> None:
    """Measures bulk requests until every counter has been written back to disk.

    The counters all fall due together, so a median of short rounds would miss that cost.
    """
    requests = bulk_requests(token, imsis, "umts")
    rates: list[float] = []
    baselines = []
    while sum(rates) * seconds < WRITE_BACK_AFTER * len(imsis):
        baselines.append(bare_loop())
        rates.append(bulk_rate(server, requests, seconds))
    print(
        f"\nUntil every counter has been written back: {mean(rates):,.0f} quintets a second, "
        f"{mean(rates) / mean(baselines):.2f}x the bare loop."
    )


def report_algorithms(server: Server, token: str, seconds: int) -> None:
    kinds = {"Milenage": Card(), "XOR": Xor(), "Own constants": OwnMilenage(), "TUAK": Tuak()}
    groups = {name: [f"999{i}{n:011}" for n in range(BULK)] for i, name in enumerate(kinds)}
    for name, card in kinds.items():
        server.connect(server.token).create([{"imsi": x} | card.fields() for x in groups[name]])
    groups["Milenage, with one in ten XOR"] = [
        groups["Milenage" if n % 10 else "XOR"][n] for n in range(BULK)
    ]

    def rate(imsis: list[str]) -> float:
        measured = load(server.url, server.pid, bulk_requests(token, imsis, "umts"), 4, seconds)
        return BULK * measured.per_cpu_second

    compare("Quintets in bulk", *((name, partial(rate, each)) for name, each in groups.items()))


def report_timeline(server: Server, other: Server, imsis: list[str], seconds: int) -> None:
    """Measures what the timeline costs. `other` is a server that has it turned off."""
    servers = [("Without a timeline", other), ("With it", server)]
    tokens = {each: str(each.client("timeline").token) for _, each in servers}

    def rate(each: Server, requests: Requests, connections: int, vectors: int) -> float:
        measured = load(each.url, each.pid, requests, connections, seconds)
        return vectors * measured.per_cpu_second

    bulk = {each: bulk_requests(tokens[each], imsis, "umts") for each in tokens}
    compare("Quintets in bulk", *((n, partial(rate, s, bulk[s], 4, BULK)) for n, s in servers))
    single = {each: single_requests(tokens[each], imsis) for each in tokens}
    compare("Single requests", *((n, partial(rate, s, single[s], 128, 1)) for n, s in servers))
