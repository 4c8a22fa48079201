"""Loads a server with wrk or a program of ours. The server has one core, and the load another."""

import os
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from harness import ROOT

PROGRAMS = ROOT / "build" / "bench"
_cores = sorted(os.sched_getaffinity(0))
ON_SERVER_CORE = ["taskset", "-c", str(_cores[0])]
ON_LOAD_CORE = ["taskset", "-c", str(_cores[-1])]


@dataclass
class Requests:
    """A set of requests. Each consists of `head`, one of `middles`, and `tail`."""

    head: str
    middles: list[str]
    tail: str = ""


@dataclass
class Measured:
    requests: int
    seconds: float
    # This is the server's user and system time, summed over all its threads.
    cpu_seconds: float

    @property
    def rate(self) -> float:
        return self.requests / self.seconds

    @property
    def per_cpu_second(self) -> float:
        return self.requests / self.cpu_seconds


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def run_load(program: str, imsis: list[str], *arguments: object) -> list[float]:
    """Runs one of our own load programs, and returns the figures that it prints."""
    command = [*ON_LOAD_CORE, *map(str, [PROGRAMS / program, *arguments])]
    output = subprocess.check_output(command, input=" ".join(imsis), text=True)
    return [float(word) for word in output.split()]


def load(url: str, pid: int, requests: Requests, connections: int, seconds: int) -> Measured:
    with tempfile.NamedTemporaryFile("w") as middles:
        print(*requests.middles, sep="\n", file=middles, flush=True)
        script = str(Path(__file__).with_name("replay.lua"))
        command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "-s", script, url, "--"]
        before = cpu_seconds(pid)
        output = subprocess.check_output(
            [*ON_LOAD_CORE, *command, middles.name, requests.head, requests.tail], text=True
        )
        used = cpu_seconds(pid) - before
    summary = re.search(r"(\d+) requests in .*Requests/sec: *([\d.]+)", output, re.DOTALL)
    assert summary and "Socket errors" not in output and "Non-2xx" not in output, output
    return Measured(int(summary[1]), int(summary[1]) / float(summary[2]), used)
