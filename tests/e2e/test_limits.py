"""Input far past each limit, to a server with little memory and little time."""

import json

import pytest
from harness import IMSI, UNLIMITED, Server, imsi
from sim_files import upload, vendor_file

pytestmark = pytest.mark.unsanitized

MIB = 2**20
SUBSCRIBER = f"/v1/subscribers/{IMSI}"
VECTORS = "POST", f"{SUBSCRIBER}/vectors"
BULK = "POST", "/v1/vectors"
EDIT = "PATCH", SUBSCRIBER
CLIENTS = "POST", "/v1/clients"
DIGEST = "POST", "/v1/digest/authenticate"
LOGIN = {"realm": "lab", "method": "REGISTER", "username": IMSI}
LONG = "a" * 3 * MIB


@pytest.fixture
def capped(tmp_path):
    """A server that the kernel limits to 20 s of CPU time and 1 GiB of memory."""
    server = Server(tmp_path)
    caps = ["prlimit", f"--data={1024 * MIB}", "--cpu=20"]
    yield server.start("--demo", "--threads", 1, *UNLIMITED, prefix=caps)
    assert server.connect(server.token).show()["sqn"] == 0
    assert server.stop() == 0 and " error: " not in server.log, server.log


def expect_refusal(answer, words):
    assert answer.status in (400, 413) and words in answer.json["detail"], answer.text[:2000]
    assert len(answer.text) < 100_000


REQUESTS = {
    "body": (VECTORS, b" " * 5 * MIB, "4194304 bytes"),
    "depth": (VECTORS, b"[" * 2 * MIB + b"]" * 2 * MIB, "16"),
    "fields": (VECTORS, {str(n): 0 for n in range(300_000)}, "not a field"),
    "a field's name": (VECTORS, {LONG: 0}, "not a field"),
    "digits": (VECTORS, b'{"count":' + b"9" * 3 * MIB + b"}", "JSON"),
    "count": (VECTORS, {"count": 2**63}, "256"),
    "network name": (VECTORS, {"type": "5g", "network_name": LONG}, "255"),
    "items": (BULK, {"requests": [0] * MIB}, "10000"),
    "vectors": (BULK, {"requests": [{"imsi": IMSI, "count": 256}] * 10_000}, "100000"),
    "subscribers": (("POST", "/v1/subscribers"), {"subscribers": [0] * MIB}, "10000"),
    "page": (("GET", "/v1/subscribers?limit=10001"), None, "10000"),
    "path": (("GET", "/" + "a" * 60_000), None, "8192"),
    "key": (EDIT, {"k": LONG}, "k "),
    "name": (EDIT, {"name": LONG}, "255"),
    "impus": (EDIT, {"impu": [f"sip:{n}@a" for n in range(200_000)]}, "32"),
    "apns": (EDIT, {"apns": [{"name": f"a{n}"} for n in range(150_000)]}, "10"),
    "criteria": (EDIT, {"ifc": [{"server": "sip:a"}] * 150_000}, "16"),
    "conditions": (
        EDIT,
        {"ifc": [{"server": "sip:a", "when": [[{"method": "A"}] * 10**5]}]},
        "64",
    ),
    "a client's name": (CLIENTS, {"name": LONG, "role": "admin"}, "128"),
    "prefixes": (CLIENTS, {"name": "a", "role": "admin", "imsi_prefixes": ["0"] * 10**5}, "256"),
    "realm": (DIGEST, LOGIN | {"realm": LONG}, "255"),
    "server data": (DIGEST, LOGIN | {"server_data": LONG}, "128"),
    "uses": (DIGEST, LOGIN | {"max_uses": 2**40}, "1000000"),
}


@pytest.mark.parametrize("limit", REQUESTS)
def test_a_request(capped, limit):
    route, body, words = REQUESTS[limit]
    expect_refusal(capped.admin(*route, body), words)


@pytest.mark.parametrize("header", [LONG, ",".join(f"a{n}=b" for n in range(999))], ids=len)
def test_a_digest_header(capped, header):
    verdict = capped.admin(*DIGEST, LOGIN | {"authorization": f"Digest {header}"}).expect(200)
    assert verdict["reason"] == "malformed"


SIZE = 100 * MIB
FILES = {
    "cell": (lambda: "imsi,k,opc\n" + "1" * SIZE, "line 2"),
    "open quote": (lambda: 'imsi,k,opc\n"' + "\n" * SIZE, "line 2"),
    "columns": (lambda: "imsi,k,opc\n" + "1," * (SIZE // 2), "line 2"),
    "titles": (lambda: "a title\n" * (SIZE // 8), "header"),
    "faults": (lambda: "imsi,k,opc\n" + "1,2,3\n" * (SIZE // 6), "more than 100"),
    "depth": (lambda: '[{"imsi":' + "[" * SIZE, "never closed"),
    "object": (lambda: json.dumps([{"imsi": imsi(9), "name": "a" * SIZE}]), "1 MiB"),
    "a vendor's line": (lambda: vendor_file(rows=["1 " * (SIZE // 2)], quantity=1), "line 7"),
}


@pytest.mark.parametrize("limit", FILES)
def test_a_file(capped, limit):
    make, words = FILES[limit]
    # The server's CPU time is capped. By the clock, a busy machine may need several times as long.
    api = capped.connect(capped.token)
    api.connection.timeout = 150
    expect_refusal(upload(api, make(), update=True), words)


def test_rows(capped):
    file = "imsi,name\n" + f"{IMSI},a\n" * 10_000_001
    expect_refusal(upload(capped.admin, file, update=True), "10000000")


def test_clients(capped):
    answers = [capped.admin(*CLIENTS, {"name": f"c{n}", "role": "digest"}) for n in range(1025)]
    assert [answer.status for answer in answers[:-1]] == [201] * 1024
    answers[-1].expect_error(409, "conflict", "1024")
