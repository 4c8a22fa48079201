"""The same two SIMs in each program's layout, and ways to import and read them back."""

import json
from urllib.parse import urlencode

from harness import Answer, Api, imsi
from osmocom import card_of

A, B = imsi(71), imsi(72)
KA, OA, KB, OB = card_of(A).k, card_of(A).opc, card_of(B).k, card_of(B).opc
DECOY = "d00d" * 8
KEYS = [{"imsi": A, "k": KA, "opc": OA}, {"imsi": B, "k": KB, "opc": OB}]
COUNTED = [KEYS[0] | {"amf": "9001", "sqn": 0x1240}, KEYS[1] | {"amf": "8000", "sqn": 0x20}]
NAMES = [{"name": "Zoë"}, {"name": "Müller, Labor"}]

# Each entry has the rows of cells, the format that an import reports, and the resulting
# subscribers.
TABLES = {
    "sysmocom": (
        [
            ["IMSI", "ICCID", "PIN1", "KIC1", "Ki", "OPC", "ADM1"],
            [A, "8988211000000000071", "0417", DECOY, KA, OA, "12345678"],
            [B, "8988211000000000072", "0417", DECOY, KB, OB, "12345678"],
        ],
        "csv",
        [each | {"iccid": "89882110000000000" + each["imsi"][-2:]} for each in KEYS],
    ),
    "own": (
        [
            ["Name", "OPc", "SQN", "Key", "AMF", "IMSI"],
            ["Zoë", OA, "4672", KA, "9001", A],
            ["Müller, Labor", OB, "32", KB, "8000", B],
        ],
        "csv",
        [each | name for each, name in zip(COUNTED, NAMES)],
    ),
    "pysim": (
        [
            ["Lab", "8988211000000000071", "001", "01", A, "e1" + "ff" * 26, KA, OA],
            ["Lab", "8988211000000000072", "001", "01", B, "e1" + "ff" * 26, KB, OB],
        ],
        "pysim",
        KEYS,
    ),
    "srsran": (
        [
            ["ue1", "mil", A, KA, "opc", OA, "9001", "000000001240", "7", "dynamic"],
            ["ue2", "mil", B, KB, "opc", OB, "8000", "000000000020", "9", "172.16.0.2"],
        ],
        "srsran",
        COUNTED,
    ),
    "hostapd": (
        [[A, KA, OA, "9001", "000000001240"], [B, KB, OB, "8000", "000000000020"]],
        "hostapd",
        COUNTED,
    ),
}

# The entries are like those of TABLES, with JSON objects in place of rows.
DOCUMENTS = {
    "json": (COUNTED, "json", COUNTED),
    "open5gs": (
        [
            {
                "_id": {"$oid": "0" * 24},
                "imsi": s["imsi"],
                "security": {"k": s["k"], "op": None, "opc": s["opc"], "amf": s["amf"], "sqn": sqn},
            }
            for s, sqn in zip(COUNTED, [{"$numberLong": "4672"}, 32])
        ],
        "open5gs",
        COUNTED,
    ),
    "pyhss": (
        [
            {"auc_id": 1, "ki": s["k"], "iccid": None, "algo": "3"}
            | {name: s[name] for name in ("opc", "amf", "sqn", "imsi")}
            for s in COUNTED
        ],
        "pyhss",
        COUNTED,
    ),
    "free5gc": (
        [
            {
                "ueId": f"imsi-{A}",
                "authenticationManagementField": "9001",
                "encPermanentKey": KA,
                "encOpcKey": OA,
                "sequenceNumber": {"sqn": "000000001240", "sqnScheme": "GENERAL"},
            },
            {
                "ueId": f"imsi-{B}",
                "authenticationManagementField": "8000",
                "permanentKey": {"permanentKeyValue": KB, "encryptionKey": 0},
                "milenage": {"op": {"opValue": ""}},
                "opc": {"opcValue": OB},
                "sequenceNumber": "000000000020",
            },
        ],
        "free5gc",
        COUNTED,
    ),
}


def vendor_file(columns="IMSI/PIN1/KI/OPC", rows=None, quantity=2, transport_key=""):
    rows = rows or [f"{A} 0417 {KA} {OA}", f"{B} 0417 {KB} {OB}"]
    header = ["*HEADER DESCRIPTION", "Customer : Müller", f"Quantity : {quantity}"]
    header += [f"Transport Key : {transport_key}", "*" * 40, f"var_Out: {columns}"]
    return "\n".join([*header, *rows, ""])


def many(count: int, first: int = 1000) -> bytes:
    cards = ((who, card_of(who)) for who in map(imsi, range(first, first + count)))
    return ("imsi,k,opc\n" + "".join(f"{who},{c.k},{c.opc}\n" for who, c in cards)).encode()


def upload(api: Api, file: str | bytes, **options: object) -> Answer:
    body = file.encode() if isinstance(file, str) else file
    return api("POST", "/v1/import?" + urlencode(options), body)


def stored(api: Api) -> list[dict[str, object]]:
    page = api("GET", "/v1/export?format=json&with_keys=true&limit=10000").expect(200)
    return list(json.loads(page["part"])["subscribers"])


def assert_holds(api, expected):
    """Asserts that the store has exactly these subscribers, with at least these fields."""
    found = stored(api)
    assert [each["imsi"] for each in found] == [each["imsi"] for each in expected]
    for have, want in zip(found, expected):
        want = {"amf": "8000", "sqn": 0, "algorithm": "milenage"} | want
        assert {name: have.get(name) for name in want} == want


def assert_refused(api, file, *words, **options):
    answer = upload(api, file, **options)
    answer.expect_error(400, "invalid_request", *words)
    assert not any(key[:20] in answer.text.lower() for key in (KA, OA, KB, OB))
    assert stored(api) == []
    return answer.json
