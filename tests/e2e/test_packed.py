"""POST /v1/vectors/packed, read as the manual shows and checked with libosmogsm."""

import re
import struct

import pytest
from cards import Tuak
from harness import IMSI, ROOT, imsi

RECORD = struct.Struct(">HB5s16s16s16s32s")


def packed(api, lines, query=""):
    body = lines if isinstance(lines, str) else "\n".join(lines)
    api.connection.request("POST", f"/v1/vectors/packed?{query}", body, {"X-API-Key": api.token})
    answer = api.connection.getresponse()
    assert (answer.status, answer.headers["Content-Type"]) == (200, "application/octet-stream")
    records = list(RECORD.iter_unpack(answer.read()))
    assert all(each[0] == 200 or not any(RECORD.pack(*each)[2:]) for each in records)
    return records


def statuses(api, lines):
    return [each[0] for each in packed(api, lines)]


@pytest.mark.parametrize(
    "query, network, names",
    [
        ("", b"", ["xres", "ck", "ik"]),
        ("type=eps&plmn=001-01", b"\x00\xf1\x10", ["xres", "kasme"]),
        ("type=eap-aka-prime&network_name=a+b%26", b"a b&", ["xres", "ck_prime", "ik_prime"]),
        ("type=5g&plmn=00101", b"5G:mnc001.mcc001.3gppnetwork.org", ["xres_star", "kausf"]),
    ],
)
def test_every_type_with_an_autn(api, card, query, network, names):
    for seq, record in enumerate(packed(api, [IMSI] * 300, query), 1):
        status, size, zeros, rand, autn, response, keys = record
        assert status == 200 and not any(zeros + response[size:])
        values = [response[:size], *([keys] if len(names) == 2 else [keys[:16], keys[16:]])]
        vector = {"rand": rand, "autn": autn} | dict(zip(names, values))
        assert card.sqn({name: each.hex() for name, each in vector.items()}, network) >> 5 == seq
    assert seq == 300


def test_a_triplet_and_a_short_res_are_padded_with_zeros(emulator):
    api = emulator.admin
    api.rule("fixed_rand", rand="12" * 16)
    triplet = api.vectors(type="gsm")[0]
    _, size, _, _, autn, response, keys = packed(api, [IMSI], "type=gsm")[0]
    assert (size, autn) == (4, bytes(16))
    assert response.hex() == triplet["sres"].ljust(32, "0")
    assert keys.hex() == triplet["kc"].ljust(64, "0")
    api("DELETE", "/v1/rules").expect(204)
    api.edit(res_bytes=4).expect(200)
    _, size, _, _, _, response, _ = packed(api, [IMSI])[0]
    assert (size, response[4:]) == (4, bytes(12))


def test_each_line_has_its_own_status(running, api):
    api.edit(imsi(2), enabled=False).expect(200)
    api.create([{"imsi": imsi(7)} | Tuak().fields() | {"res_bytes": 32}])
    lines = f"{IMSI}\r\n\nabc\n{imsi(2)}\n{imsi(7)}\n{imsi(8)}\n {IMSI} \n"
    assert statuses(api, lines) == [200, 400, 400, 403, 422, 404, 200]
    assert api.show(imsi(7))["sqn"] == 0 and statuses(api, "") == []
    narrow = running.client("narrow", imsi_prefixes=[IMSI], rate=1)
    assert statuses(narrow, [IMSI, imsi(3)] * 4) == [200, 403] * 4
    assert statuses(narrow, [IMSI] * 10)[-1] == 429


def test_a_bad_request_uses_no_sqn(api):
    def ask(query, count=1):
        return api("POST", f"/v1/vectors/packed?{query}", f"{IMSI}\n".encode() * count)

    ask("type=lte").expect_error(400, "invalid_request", "type must be one of")
    ask("type=eps").expect_error(400, "invalid_request", "plmn is required", "001-01")
    ask("type=eps&plmn=1").expect_error(400, "invalid_request", "plmn must be")
    ask("", 10_001).expect_error(413, "too_large", "10000 lines")
    assert api.show()["sqn"] == 0 and ask("", 10_000).status == 200


def test_the_reader_in_the_manual(running, card, capsys, monkeypatch):
    code = re.search(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.S)[1]
    monkeypatch.chdir(running.data.parent)
    monkeypatch.setenv("no_proxy", "*")
    exec(code.replace("http://127.0.0.1:8700", running.url), {})
    who, *values = capsys.readouterr().out.splitlines()[0].split()
    assert who == IMSI and card.accepts(dict(zip(["rand", "autn", "xres", "ck", "ik"], values)))
