"""The ways to flood a server, which the tests and the benchmark share."""

import json
import ssl
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from diameter import LIR, PLMN, Peer
from harness import Server, imsi


def post(path: str, token: str | None, body: object = None) -> bytes:
    data = body if isinstance(body, bytes) else json.dumps(body).encode() if body else b""
    head = f"POST {path} HTTP/1.1\r\nX-API-Key: {token}\r\nContent-Length: {len(data)}"
    return f"{head}\r\n\r\n".encode() + data


def get(path: str, token: str | None) -> bytes:
    return f"GET {path} HTTP/1.1\r\nX-API-Key: {token}\r\n\r\n".encode()


def request_floods(server: Server, imsis: list[str], rate: int) -> dict[str, list[bytes]]:
    """Returns each flood's requests. A flood with a token has its own client, at that rate."""
    greedy, scanner, registrar = (
        server.client(name, rate=rate).token for name in ("greedy", "scanner", "registrar")
    )
    unknown = [imsi(9 * 10**9 + number) for number in range(len(imsis))]
    login = {"realm": "lab", "method": "REGISTER"}
    return {
        "Vectors": [post(f"/v1/subscribers/{who}/vectors", greedy) for who in imsis],
        "Unknown IMSIs": [post(f"/v1/subscribers/{who}/vectors", scanner) for who in unknown],
        "Bad tokens": [post("/v1/vectors", who * 3) for who in imsis],
        "Digest challenges": [
            post("/v1/digest/authenticate", registrar, login | {"username": who}) for who in imsis
        ],
    }


def diameter_flood(peer: Peer, command: int, imsis: list[str]) -> bytes:
    """Returns a pipeline with an LIR or a ULR for each IMSI."""

    def avps(who: str) -> dict[str, object]:
        if command == LIR:
            return {"Public_Identity": f"sip:{who}@lab"}
        return {"User_Name": who, "ULR_Flags": 2, "Visited_PLMN_Id": PLMN}

    return b"".join(peer.compose(command, **avps(who)) for who in imsis)


@contextmanager
def held_connections(server: Server, count: int, request: bytes = b"") -> Iterator[None]:
    """Holds `count` connections open from another address.

    Each sends `request` up to 100 times, for as long as it can, and never reads.
    """
    with ExitStack() as stack:
        connections = [stack.enter_context(server.socket("127.0.0.2")) for _ in range(count)]
        for connection in connections if request else []:
            connection.settimeout(0.02)
            with suppress(OSError):
                for _ in range(100):
                    connection.sendall(request)
        yield


@contextmanager
def hoarded_connections(server: Server, count: int, request: bytes) -> Iterator[None]:
    """Holds `count` connections from ten addresses. Each has had an answer to `request`."""
    with ExitStack() as held:
        for number in range(count):
            connection = held.enter_context(server.socket(f"127.0.0.{2 + number % 10}"))
            connection.sendall(request)
            connection.recv(1)
        yield


def client_hello() -> bytes:
    sent = ssl.MemoryBIO()
    with suppress(ssl.SSLWantReadError):
        ssl.create_default_context().wrap_bio(ssl.MemoryBIO(), sent, False, "bench").do_handshake()
    return sent.read()
