"""The subscribers and the requests that the benchmarks share."""

import json
import random
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from harness import ROOT, Api, Server, imsi
from load import ON_SERVER_CORE, Measured, Requests, load
from osmocom import card_of

HIGH_RATES = ["--client-rate", 10**8, "--subscriber-rate", 10**6, "--source-rate", 10**8]
BULK = 1000
PLMN = {"mcc": "001", "mnc": "01"}
NETWORKS = {"umts": b"", "eps": b"\x00\xf1\x10", "5g": b"5G:mnc001.mcc001.3gppnetwork.org"}


def shuffled_imsis(count: int) -> list[str]:
    imsis = [imsi(number) for number in range(count)]
    random.Random(1).shuffle(imsis)
    return imsis


def start(
    server: Server, *flags: object, threads: int = 1, on: Sequence[str] = ON_SERVER_CORE
) -> None:
    server.start("--threads", threads, *HIGH_RATES, *flags, prefix=on)


@contextmanager
def serving(imsis: list[str], *flags: object, restarted: bool = True) -> Iterator[Server]:
    """Most servers run on a store that exists, so by default this one is restarted once filled."""
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as directory:
        server = Server(Path(directory))
        try:
            start(server, *flags)
            provision(server.admin, sorted(imsis))
            if restarted:
                server.stop()
                start(server, *flags)
            yield server
        finally:
            server.kill()


def metric(server: Server, name: str) -> int:
    """Returns the sum of all samples whose names begin with `quintet_<name>`."""
    lines = server.connect(server.token)("GET", "/metrics").text.splitlines()
    ours = [line for line in lines if line.startswith(f"quintet_{name}")]
    return sum(int(float(line.split()[1])) for line in ours)


def provision(api: Api, imsis: list[str]) -> None:
    for at in range(0, len(imsis), 10_000):
        cards = {who: card_of(who) for who in imsis[at : at + 10_000]}
        api.create([{"imsi": who, "k": card.k, "opc": card.opc} for who, card in cards.items()])


def items(imsis: list[str], kind: str) -> list[dict[str, object]]:
    fields: dict[str, object] = {} if kind == "umts" else {"type": kind, "plmn": PLMN}
    return [{"imsi": who, **fields} for who in imsis]


def single_requests(token: str, imsis: list[str], body: str = "") -> Requests:
    headers = f"Host: bench\r\nAuthorization: Bearer {token}\r\nContent-Length: {len(body)}"
    return Requests("POST /v1/subscribers/", imsis, f"/vectors HTTP/1.1\r\n{headers}\r\n\r\n{body}")


def bulk_requests(token: str, imsis: list[str], kind: str) -> Requests:
    starts = range(0, len(imsis) - BULK + 1, BULK)
    bodies = [json.dumps({"requests": items(imsis[at : at + BULK], kind)}) for at in starts]
    headers = f"Host: bench\r\nAuthorization: Bearer {token}\r\nContent-Length: {len(bodies[0])}"
    return Requests(f"POST /v1/vectors HTTP/1.1\r\n{headers}\r\n\r\n", bodies)


def packed_requests(token: str, imsis: list[str]) -> Requests:
    """Tabs stand for the line ends, which replay.lua puts back."""
    starts = range(0, len(imsis) - BULK + 1, BULK)
    bodies = ["\t".join(imsis[at : at + BULK]) for at in starts]
    headers = f"Host: bench\r\nAuthorization: Bearer {token}\r\nContent-Length: {len(bodies[0])}"
    return Requests(f"POST /v1/vectors/packed HTTP/1.1\r\n{headers}\r\n\r\n", bodies)


def load_in_bulk(server: Server, requests: Requests, seconds: int) -> Measured:
    """Sends the bulk requests for `seconds`. The result counts each vector as a request."""
    before = metric(server, "vectors_total")
    measured = load(server.url, server.pid, requests, 4, seconds)
    measured.requests *= BULK
    assert metric(server, "vectors_total") - before >= measured.requests, "items failed"
    return measured


def bulk_rate(server: Server, requests: Requests, seconds: int) -> float:
    """Returns the vectors served for each server CPU-second."""
    return load_in_bulk(server, requests, seconds).per_cpu_second


def check_sample(api: Api, imsis: list[str], kind: str) -> None:
    """Fetches one batch of vectors, and checks each with libosmogsm."""
    for result in api.bulk(items(imsis[:BULK], kind)):
        card_of(result["imsi"]).sqn(result["vectors"][0], NETWORKS[kind])
