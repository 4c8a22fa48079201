"""Every benchmark, each beside its baseline. docs/performance.md has the method."""

import argparse
from collections.abc import Callable

import core_network
import digest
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
from scale import report_sizes, report_threads
from several_nodes import report_postgres
from workloads import BULK, check_sample, serving, shuffled_imsis


def report_server(imsis: list[str], seconds: int) -> None:
    with serving(imsis, *core_network.FLAGS) as server:
        token = str(server.client("bench").token)
        single = vectors.report_single(server, token, imsis, seconds)
        report_http2(server, token, imsis, seconds)
        bulk = vectors.report_bulk(server, token, imsis, seconds)
        vectors.report_write_back(server, token, imsis, 2 * seconds)
        core_network.report_s6a(server, token, imsis, seconds)
        check_sample(server.connect(token), imsis, "eps")
        gsup = core_network.report_gsup(server, imsis[:100_000], seconds)
        print(f"\nResident memory: {server.resident_mib():.0f} MiB")
        vectors.report_algorithms(server, token, max(1, seconds // 2))
        digest.report_logins(server, token, imsis, seconds)
        digest.report_challenges(server, token, imsis, seconds)
    draw([single, bulk, gsup], ROOT / "build" / "speed.svg")


def report_timeline(imsis: list[str], seconds: int) -> None:
    with serving(imsis) as server, serving(imsis, "--timeline-events", 0) as other:
        vectors.report_timeline(server, other, imsis, max(1, seconds // 2))


PARTS: dict[str, Callable[[list[str], int], None]] = {
    "kernels": lambda imsis, seconds: report_kernels(),
    "server": report_server,
    "latency": report_latency,
    "floods": lambda imsis, seconds: report_floods(imsis, max(1, seconds // 2)),
    "crowd": lambda imsis, seconds: report_contention(imsis[:100_000], max(1, seconds // 2)),
    "threads": report_threads,
    "sizes": report_sizes,
    "timeline": report_timeline,
    "postgres": report_postgres,
    "emulator": lambda imsis, seconds: report_emulator(max(1, seconds // 2)),
    "import": lambda imsis, seconds: report_imports(len(imsis)),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="these parts")
    parser.add_argument("--subscribers", type=int, default=1_000_000)
    parser.add_argument("--seconds", type=int, default=4, help="of each load")
    options = parser.parse_args()
    imsis = shuffled_imsis(max(options.subscribers, BULK))
    for part in options.only:
        PARTS[part](imsis, options.seconds)


if __name__ == "__main__":
    main()
