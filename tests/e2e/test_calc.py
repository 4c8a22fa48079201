import base64
import json
import re
import subprocess

import pytest
from cards import USIMS, Xor2g, flags_of
from harness import run
from osmocom import K, OP, OPC, RAND, Card
from phone import Phone, parameters
from test_vectors import KINDS

CARDS = {"milenage": Card(), **USIMS}
each_card = pytest.mark.parametrize("sim", CARDS.values(), ids=CARDS)


def calc(*words):
    result = run("calc", "--json", *words)
    assert (result.returncode, result.stderr) == (0, "")
    return json.loads(result.stdout)


def osmo_auc_gen(*words):
    output = subprocess.check_output(["osmo-auc-gen", "-3", "-a", "milenage", *words], text=True)
    return dict(re.findall(r"^([\w.]+):\s+(\w+)$", output, re.MULTILINE))


def test_opc_from_op():
    k, op = "8baf473f2f8fd09487cccbd7097c6862", "11" * 16
    assert calc("--k", k, "--op", op) == {"opc": "8e27b6af0e692e750f32667a3b14605d"}
    assert OPC in run("calc", env={"QUINTET_K": K, "QUINTET_OP": OP}).stdout


def test_it_agrees_with_osmo_auc_gen():
    theirs = osmo_auc_gen("-k", K, "-O", OP, "-r", RAND, "-f", "b9b9", "-s", "4672")
    keys = ["--k", K, "--op", OP, "--rand", RAND]
    ours = calc(*keys, "--amf", "b9b9", "--sqn", theirs["SQN"]) | calc(*keys, "--type", "gsm")
    ours["res"] = ours["xres"]
    for name in ("AUTN", "RES", "CK", "IK", "SRES", "Kc"):
        assert ours[name.lower()] == theirs[name]
    auts = Card().sync_failure(0x1234)["auts"]
    theirs = osmo_auc_gen("-k", K, "-O", OP, "-r", RAND, "-A", auts)
    assert calc(*keys, "--auts", auts)["sqn_ms"] == int(theirs["SQN.MS"]) == 0x1234


def test_values_as_other_tools_print_them():
    keys = ["--k", f"0x{K}", "--opc", OPC, "--algorithm", "MILENAGE", "--amf", "0xb9b9"]
    vector = calc(*keys, "--rand", bytes.fromhex(RAND).hex(":"), "--sqn", "ff9bb4d0b607")
    assert vector["autn"] == "55f328b43577b9b94a9ffac354dfafb3"


@each_card
def test_every_type_and_auts(sim):
    keys = [*flags_of(sim), "--rand", RAND]
    for fields, network in KINDS:
        flags = ["--type", fields.get("type", "umts")]
        flags += ["--plmn", "-".join(fields["plmn"].values())] if "plmn" in fields else []
        flags += ["--network-name", fields["network_name"]] if "network_name" in fields else []
        vector = calc(*keys, *flags, "--sqn", "0x1241")
        assert vector.pop("sqn") == sim.sqn(vector, network) == 0x1241
    assert calc(*keys, "--type", "gsm") == sim.triplet(RAND)
    auts = sim.sync_failure(0x1003)["auts"]
    assert calc(*keys, "--auts", auts) == {"sqn_ms": 0x1003, "seq_ms": 0x80, "ind": 3}


@pytest.mark.parametrize("algorithm", ["AKAv1-MD5", "AKAv2-SHA-256-sess", "2GAKA-MD5"])
@pytest.mark.parametrize("qop", ["auth", "auth-int"])
def test_a_digest_response(algorithm, qop):
    phone = Phone()
    nonce = bytes.fromhex(RAND) + (b"" if "2G" in algorithm else phone.card.autn(RAND, 32))
    challenge = f'Digest realm="r", nonce="{base64.b64encode(nonce).decode()}", qop="{qop}"'
    challenge += f", algorithm={algorithm}"
    request = ["--username", phone.username, "--uri", phone.uri, "--cnonce", "0a4f113b"]
    result = calc(*flags_of(phone.card), "--challenge", challenge, *request, "--body", "hi")
    assert result["response"] == parameters(phone.answer(challenge, b"hi"))["response"]
    assert result["rspauth"] == phone.rspauth


@pytest.mark.parametrize(
    "words, code, named",
    [
        (["--k", K], 2, "--opc"),
        ([*flags_of(Card()), "--rand", RAND[2:]], 2, "--rand"),
        ([*flags_of(Card()), "--auts", "00" * 14], 2, "--rand"),
        ([*flags_of(Card()), "--type", "eps"], 2, "--plmn"),
        ([*flags_of(Card()), "--sqn", 2**48], 2, "--sqn"),
        ([*flags_of(Card()), "--rand", RAND, "--auts", "00" * 14], 1, "MAC-S"),
        ([*flags_of(Xor2g()), "--type", "umts"], 1, "xor-2g"),
    ],
)
def test_a_refusal_names_its_cause(words, code, named):
    result = run("calc", *words)
    assert result.returncode == code and named in result.stderr and K not in result.stderr
