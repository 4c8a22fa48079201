"""The subscribers and the requests that the benchmarks share."""

import json

from harness import Api
from load import Requests
from osmocom import card_of

HIGH_RATES = ["--client-rate", 10**8, "--subscriber-rate", 10**6, "--source-rate", 10**8]
BULK = 1000
PLMN = {"mcc": "001", "mnc": "01"}
NETWORKS = {"umts": b"", "eps": b"\x00\xf1\x10", "5g": b"5G:mnc001.mcc001.3gppnetwork.org"}


def provision(api: Api, imsis: list[str]) -> None:
    for start in range(0, len(imsis), 10_000):
        cards = {who: card_of(who) for who in imsis[start : start + 10_000]}
        api.create([{"imsi": who, "k": card.k, "opc": card.opc} for who, card in cards.items()])


def items(imsis: list[str], kind: str) -> list[dict[str, object]]:
    fields: dict[str, object] = {} if kind == "umts" else {"type": kind, "plmn": PLMN}
    return [{"imsi": who, **fields} for who in imsis]


def single_requests(token: str, imsis: list[str]) -> Requests:
    headers = f"Host: bench\r\nAuthorization: Bearer {token}\r\nContent-Length: 0\r\n\r\n"
    return Requests("POST /v1/subscribers/", imsis, f"/vectors HTTP/1.1\r\n{headers}")


def bulk_requests(token: str, imsis: list[str], kind: str) -> Requests:
    starts = range(0, len(imsis) - BULK + 1, BULK)
    bodies = [json.dumps({"requests": items(imsis[at : at + BULK], kind)}) for at in starts]
    headers = f"Host: bench\r\nAuthorization: Bearer {token}\r\nContent-Length: {len(bodies[0])}"
    return Requests(f"POST /v1/vectors HTTP/1.1\r\n{headers}\r\n\r\n", bodies)


def check_sample(api: Api, imsis: list[str], kind: str) -> None:
    """With libosmogsm."""
    for result in api.bulk(items(imsis[:BULK], kind)):
        card_of(result["imsi"]).sqn(result["vectors"][0], NETWORKS[kind])
