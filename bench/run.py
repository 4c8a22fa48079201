"""Every benchmark, each beside its baseline. docs/performance.md has the method."""

import argparse
import json
import random
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median

import core_network
import nginx
from cards import OwnMilenage, Tuak, Xor
from harness import ROOT, Server, imsi
from imports import report_imports
from load import ON_LOAD_CORE, ON_SERVER_CORE, Requests, cpu_seconds, load
from osmocom import Card
from several_nodes import report_postgres
from tables import ROUNDS, compare, heading, row
from workloads import (
    BULK,
    HIGH_RATES,
    NETWORKS,
    bulk_requests,
    check_sample,
    provision,
    single_requests,
)

PROGRAMS = ROOT / "build" / "bench"


def measure_kernels() -> dict[str, float]:
    """Quintets a second: the median of five interleaved runs."""
    flags = ["format=json", "repetitions=5", "enable_random_interleaving=true"]
    program = str(PROGRAMS / "milenage_bench")
    output = subprocess.check_output(
        [*ON_SERVER_CORE, program, *(f"--benchmark_{f}" for f in flags)]
    )
    runs = json.loads(output)["benchmarks"]
    assert not any(run.get("error_occurred") for run in runs), "a benchmark gave wrong quintets"
    medians = [run for run in runs if run.get("aggregate_name") == "median"]
    return {run["run_name"]: run["items_per_second"] for run in medians}


def report_kernels(rates: dict[str, float]) -> None:
    heading("Code", "ns a quintet", "x libosmocore", "x OpenSSL", "Time over the AES limit")
    for name in sorted(rates, key=lambda name: -rates[name]):
        if not name.startswith("limit/"):
            rate, limit = rates[name], rates.get(name.replace("milenage/", "limit/"))
            row(
                f"`{name}`",
                f"{1e9 / rate:.1f}",
                f"{rate / rates['baseline/libosmocore']:.1f}",
                f"{rate / rates['baseline/openssl']:.1f}",
                f"{limit / rate:.2f}x" if limit and limit != rate else "",
            )


def metric(server: Server, name: str) -> int:
    """The sum of its samples."""
    lines = server.connect(server.token)("GET", "/metrics").text.splitlines()
    ours = [line for line in lines if line.startswith(f"quintet_{name}")]
    return sum(int(float(line.split()[1])) for line in ours)


def report_single(server: Server, token: str, imsis: list[str], seconds: int) -> None:
    requests = single_requests(token, imsis)

    def rate(url: str, pid: int) -> float:
        measured = load(url, pid, requests, 128, seconds)
        return measured.requests / measured.cpu_seconds

    with nginx.fixed_answer(server.data.with_name("nginx")) as (url, pid):
        compare(
            "Requests",
            ("nginx, a fixed answer", lambda: rate(url, pid)),
            ("One quintet a request", lambda: rate(server.url, server.pid)),
        )


def report_logins(server: Server, token: str, imsis: list[str], seconds: int) -> None:
    def rate(work: str) -> float:
        command = [str(PROGRAMS / "login_load"), work, str(server.port), token, str(seconds)]
        before = cpu_seconds(server.pid)
        done = subprocess.check_output([*ON_LOAD_CORE, *command], input=" ".join(imsis), text=True)
        return int(done) / (cpu_seconds(server.pid) - before)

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


def report_bulk(server: Server, token: str, imsis: list[str], seconds: int, bare: float) -> None:
    heading(f"{BULK:,} subscribers a request", "Vectors a second", "x libosmocore's bare loop")
    for kind in NETWORKS:
        before = metric(server, "vectors_total")
        requests = bulk_requests(token, imsis, kind)
        rounds = [load(server.url, server.pid, requests, 4, seconds) for _ in range(ROUNDS)]
        asked = BULK * sum(each.requests for each in rounds)
        assert metric(server, "vectors_total") - before >= asked, "some items failed"
        check_sample(server.connect(token), imsis, kind)
        rate = BULK * median(each.rate for each in rounds)
        row(f"`{kind}`", f"{rate:,.0f}", f"{rate / bare:.2f}")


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
        return BULK * measured.requests / measured.cpu_seconds

    compare("Quintets in bulk", *((name, partial(rate, each)) for name, each in groups.items()))


def report_timeline(server: Server, other: Server, imsis: list[str], seconds: int) -> None:
    """`other` keeps none."""
    servers = [("Without a timeline", other), ("With it", server)]
    tokens = {each: str(each.client("timeline").token) for _, each in servers}

    def rate(each: Server, requests: Requests, connections: int, vectors: int) -> float:
        measured = load(each.url, each.pid, requests, connections, seconds)
        return vectors * measured.requests / measured.cpu_seconds

    bulk = {each: bulk_requests(tokens[each], imsis, "umts") for each in tokens}
    compare("Quintets in bulk", *((n, partial(rate, s, bulk[s], 4, BULK)) for n, s in servers))
    single = {each: single_requests(tokens[each], imsis) for each in tokens}
    compare("Single requests", *((n, partial(rate, s, single[s], 128, 1)) for n, s in servers))


@contextmanager
def serving(imsis: list[str], *flags: object) -> Iterator[Server]:
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as directory:
        server = Server(Path(directory))
        try:
            server.start("--threads", 1, *HIGH_RATES, *flags, prefix=ON_SERVER_CORE)
            provision(server.admin, sorted(imsis))
            yield server
        finally:
            server.kill()


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("--subscribers", type=int, default=1_000_000)
    parser.add_argument("--seconds", type=int, default=4, help="of each load")
    options = parser.parse_args()

    rates = measure_kernels()
    report_kernels(rates)
    imsis = [imsi(number) for number in range(max(options.subscribers, BULK))]
    random.Random(1).shuffle(imsis)
    seconds, brief = options.seconds, max(1, options.seconds // 2)
    with serving(imsis, *core_network.FLAGS) as server:
        token = str(server.client("bench").token)
        report_single(server, token, imsis, seconds)
        report_bulk(server, token, imsis, seconds, rates["baseline/libosmocore"])
        core_network.report_s6a(server, token, imsis, seconds)
        core_network.report_gsup(server, imsis[:100_000], seconds)
        print(f"\nResident memory: {server.resident_mib():.0f} MiB")
        report_algorithms(server, token, brief)
        report_logins(server, token, imsis, seconds)
        report_challenges(server, token, imsis, seconds)
    with serving(imsis) as server, serving(imsis, "--timeline-events", 0) as other:
        report_timeline(server, other, imsis, brief)
    report_postgres(imsis, seconds)
    report_imports(len(imsis))


if __name__ == "__main__":
    main()
