"""Loads a server with wrk, flood_load or `quintet load`. Each of the two has a core."""

import json
import os
import re
import socket
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from harness import BINARY, ROOT
from osmocom import card_of

PROGRAMS = ROOT / "build" / "bench"
MOST_CARDS = 100_000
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


@dataclass
class Latencies:
    """The figures that flood_load prints. The times are in microseconds."""

    median: float
    p99: float
    median_cpu_time: float
    undisturbed_p99: float
    percent_left_out: float


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def is_listening(address: tuple[str, int]) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(address) == 0


def as_cards(via: str, target: str, imsis: list[str], *flags: object) -> Any:
    """Runs `quintet load` with the first of these SIMs, and returns its report. None may fail."""
    with tempfile.NamedTemporaryFile("w") as sims:
        cards = {who: card_of(who) for who in imsis[:MOST_CARDS]}
        rows = (f"{who},{card.k},{card.opc}" for who, card in cards.items())
        print("imsi,k,opc", *rows, sep="\n", file=sims, flush=True)
        command = [BINARY, "load", "--sims", sims.name, "--via", via, "--target", target, "--json"]
        return json.loads(subprocess.check_output([*ON_LOAD_CORE, *command, *map(str, flags)]))


def cards_per_cpu_second(
    pid: int, via: str, target: str, imsis: list[str], *flags: object
) -> float:
    """This counts the server's CPU time, because the load tool may be the slower of the two."""
    before = cpu_seconds(pid)
    return float(as_cards(via, target, imsis, *flags)["ok"]) / (cpu_seconds(pid) - before)


def paced(
    url: str, pid: int, token: str, imsis: list[str], rate: int, seconds: int, *flood: object
) -> Latencies:
    """Sends single requests at a steady rate."""
    where = urlsplit(url)
    words = PROGRAMS / "flood_load", where.scheme, where.port, pid, token, rate, seconds, *flood
    command = [*ON_LOAD_CORE, *map(str, words)]
    figures = subprocess.check_output(command, input=" ".join(imsis), text=True)
    return Latencies(*map(float, figures.split()))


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
