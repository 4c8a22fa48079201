"""Runs the benchmarks, each beside its baseline. docs/performance.md has the method."""

import argparse
from collections.abc import Callable

import core_network
import digest
import scale
import vectors
from chart import draw
from contention import report_contention
from emulator import report_emulator
from flooded import report_floods
from harness import ROOT
from imports import report_imports
from kernels import report_kernels
from latency import report_latency
from multiplexed import report_http2
from nudm import report_nudm
from several_nodes import report_postgres
from workloads import BULK, check_sample, serving, shuffled_imsis


def report_server(imsis: list[str], seconds: int) -> None:
    with serving(imsis, *core_network.FLAGS) as server:
        token = str(server.client("bench").token)
        single = vectors.report_single(server, token, imsis, seconds)
        report_latency(server, token, imsis, seconds)
        http2 = report_http2(server, token, imsis, seconds)
        bulk = vectors.report_bulk(server, token, imsis, seconds)
        print(f"\nResident memory: {server.resident_mib():.0f} MiB")
        core_network.report_s6a(server, token, imsis, seconds)
        check_sample(server.connect(token), imsis, "eps")
        gsup = core_network.report_gsup(server, imsis[:100_000], seconds)
        digest.report_logins(server, token, imsis, seconds)
    draw([bulk, single, http2, gsup], ROOT / "build" / "speed.svg")


PARTS: dict[str, Callable[[list[str], int], None]] = {
    "kernels": lambda imsis, seconds: report_kernels(),
    "server": report_server,
    "nudm": report_nudm,
    "floods": report_floods,
    "crowd": report_contention,
    "algorithms": lambda imsis, seconds: vectors.report_algorithms(seconds),
    "write-back": vectors.report_write_back,
    "timeline": vectors.report_timeline,
    "challenges": digest.report_challenges,
    "fresh": scale.report_fresh,
    "threads": scale.report_threads,
    "sizes": scale.report_sizes,
    "postgres": report_postgres,
    "emulator": lambda imsis, seconds: report_emulator(seconds),
    "import": lambda imsis, seconds: report_imports(len(imsis)),
}
HEADLINE = ["kernels", "server"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parts = parser.add_mutually_exclusive_group()
    parts.add_argument(
        "--only", nargs="+", choices=PARTS, default=HEADLINE, help="by default, the first two"
    )
    parts.add_argument("--all", action="store_true", help="every part, which takes an hour")
    parser.add_argument("--subscribers", type=int, default=1_000_000)
    parser.add_argument("--seconds", type=int, default=2, help="of each load")
    options = parser.parse_args()
    imsis = shuffled_imsis(max(options.subscribers, BULK))
    for part in PARTS if options.all else options.only:
        PARTS[part](imsis, options.seconds)


if __name__ == "__main__":
    main()
