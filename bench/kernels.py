"""Compares the Milenage kernels with libosmocore and OpenSSL."""

import json
import subprocess
from typing import Any

from load import ON_SERVER_CORE, PROGRAMS
from tables import ROUNDS, heading, row


def run_benchmarks(*flags: str) -> Any:
    command = [str(PROGRAMS / "milenage_bench"), *(f"--benchmark_{flag}" for flag in flags)]
    output = subprocess.check_output([*ON_SERVER_CORE, *command, "--benchmark_format=json"])
    runs = json.loads(output)["benchmarks"]
    assert not any(run.get("error_occurred") for run in runs), "a benchmark gave wrong quintets"
    return runs


def bare_loop() -> float:
    """Returns how many quintets a second libosmocore computes on the server's core."""
    return float(run_benchmarks("filter=libosmocore", "min_time=1")[0]["items_per_second"])


def report_kernels() -> None:
    runs = run_benchmarks(f"repetitions={ROUNDS}", "enable_random_interleaving=true")
    medians = [run for run in runs if run.get("aggregate_name") == "median"]
    rates: dict[str, float] = {run["run_name"]: run["items_per_second"] for run in medians}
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
