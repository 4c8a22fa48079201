"""Measures S6a and GSUP under a pipelining client, and compares them with REST and osmo-hlr."""

import json
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from harness import Server, wait_for
from imports import write_hlr
from load import MOST_CARDS, ON_SERVER_CORE, Requests, cards_per_cpu_second, is_listening, load
from osmocom import card_of
from tables import Comparison, compare

FLAGS = ["--diameter", "127.0.0.1:0", "--gsup", "127.0.0.1:0"]
# osmo-hlr's ports are fixed, so it gets a loopback address that nothing else uses.
HLR = ("127.0.42.22", 4222)


def per_cpu_second(
    protocol: str, address: tuple[str, int], pid: int, imsis: list[str], seconds: int
) -> float:
    flags = "--duration", seconds, "--timeout", 60
    return cards_per_cpu_second(pid, protocol, "{}:{}".format(*address), imsis, *flags)


def address_of(server: Server, interface: str) -> tuple[str, int]:
    return "127.0.0.1", int(re.findall(rf"{interface} is on [\d.]+:(\d+)", server.log)[-1])


@contextmanager
def osmo_hlr(folder: Path, imsis: list[str]) -> Iterator[int]:
    folder.mkdir()
    write_hlr(folder / "hlr.db", [(who, card_of(who).k, card_of(who).opc) for who in imsis])
    quiet = "log stderr\n logging level set-all fatal\n"
    binds = "line vty\n bind {0}\nctrl\n bind {0}\nhlr\n gsup\n  bind ip {0}\n".format(HLR[0])
    (folder / "osmo-hlr.cfg").write_text(quiet + binds)
    with subprocess.Popen(
        [*ON_SERVER_CORE, "osmo-hlr"], cwd=folder, stderr=subprocess.DEVNULL
    ) as hlr:
        try:
            wait_for(lambda: is_listening(HLR))
            yield hlr.pid
        finally:
            hlr.kill()


def report_s6a(server: Server, token: str, imsis: list[str], seconds: int) -> None:
    imsis = imsis[:MOST_CARDS]
    body = json.dumps({"type": "eps", "plmn": {"mcc": "001", "mnc": "01"}})
    tail = f"/vectors HTTP/1.1\r\nX-API-Key: {token}\r\nContent-Length: {len(body)}\r\n\r\n{body}"

    def over_rest() -> float:
        measured = load(
            server.url, server.pid, Requests("POST /v1/subscribers/", imsis, tail), 128, seconds
        )
        return measured.per_cpu_second

    diameter = address_of(server, "Diameter")
    over_s6a = partial(per_cpu_second, "s6a", diameter, server.pid, imsis, seconds)
    compare("One `eps` vector a request", ("REST", over_rest), ("S6a", over_s6a))


def report_gsup(server: Server, imsis: list[str], seconds: int) -> Comparison:
    ours = address_of(server, "GSUP")
    with osmo_hlr(server.data.with_name("hlr"), imsis) as pid:
        return compare(
            "SendAuthInfo for five vectors",
            ("osmo-hlr", partial(per_cpu_second, "gsup", HLR, pid, imsis, seconds)),
            ("Quintet", partial(per_cpu_second, "gsup", ours, server.pid, imsis, seconds)),
        )
