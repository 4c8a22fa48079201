"""Each mistake is made on purpose, with cards that share no code with Quintet."""

import base64
import json
import random
import re

import pytest
from cards import USIMS, OwnMilenage, Tuak, Xor, Xor2g, flags_of
from harness import REFERENCE, run
from layouts import AUTN, LOGS, RES
from osmocom import K, OP, OPC, RAND, Card, _kdf, opc_of
from phone import Phone

KEYS = ["--k", K, "--opc", OPC]
ZERO_IN_RES = f"{0x14:032x}"


def diagnose(*words):
    result = run("diagnose", "--json", *words)
    verdict = json.loads(result.stdout)
    assert result.returncode == (0 if verdict["agree"] else 1)
    assert verdict["agree"] == (verdict["mistake"] == "none")
    assert not any(key in result.stdout for key in (K, OP, OPC))
    return verdict["mistake"], verdict["sentence"]


def reverse(digits):
    return bytes.fromhex(digits)[::-1].hex()


def challenge(algorithm="AKAv1-MD5", rand=RAND):
    nonce = base64.b64encode(bytes.fromhex(rand) + Card().autn(rand, 32)).decode()
    return f'Digest realm="r", nonce="{nonce}", qop="auth", algorithm={algorithm}'


def login(offer, card=Card(), **changes):
    answer = Phone(card).answer(offer, **changes)
    return ["--challenge", f"WWW-Authenticate: {offer}", "--authorization", answer]


TRACES = {
    "autn": lambda card: ["--rand", RAND, "--autn", card.autn(RAND, 64).hex()],
    "res": lambda card: ["--rand", RAND, "--res", card.res_ck_ik(RAND)[0].hex()],
    "auts": lambda card: ["--rand", RAND, "--auts", card.sync_failure(64)["auts"]],
    "digest": lambda card: login(challenge(), card),
}
TOP = "55" * 32


@pytest.mark.parametrize("trace", TRACES)
@pytest.mark.parametrize(
    "believed, real, mistake, words",
    [
        (KEYS, Card(), "none", "agree"),
        (["--k", K, "--op", OP], Card(), "none", "agree"),
        (["--k", K, "--opc", OP], Card(), "op_for_opc", "OP is taken for OPc"),
        (["--k", K, "--op", OPC], Card(), "opc_for_op", "OPc is taken for OP"),
        (KEYS, Card(K, opc_of(K, OPC)), "op_for_opc", "swapped"),
        (["--k", K, "--op", OP], Card(K, OP), "opc_for_op", "swapped"),
        (["--k", OPC, "--opc", K], Card(), "keys_swapped", "K and OPc"),
        (KEYS, Card(reverse(K)), "reversed_bytes", "of K are"),
        (KEYS, Card(K, reverse(OPC)), "reversed_bytes", "of OPc are"),
        (KEYS, Card(reverse(K), reverse(OPC)), "reversed_bytes", "of K and of OPc"),
        (KEYS, Xor(), "wrong_algorithm", "xor"),
        ([*KEYS, "--algorithm", "xor"], Card(), "wrong_algorithm", "milenage"),
        (flags_of(OwnMilenage()), Card(), "wrong_algorithm", "standard's constants"),
        ([*flags_of(Tuak()), "--keccak-iterations=2"], Tuak(), "wrong_algorithm", "iterations 1"),
        (flags_of(Tuak(K, TOP)), Tuak(K, Tuak().topc_of(TOP)), "op_for_opc", "swapped"),
        (KEYS, Card(K[:-1] + "d"), "unknown", "none of the usual"),
    ],
)
def test_a_mistake_in_the_keys(trace, believed, real, mistake, words):
    # A login's trace also has an AUTN from the standard card, so only the last finding is about
    # `real`.
    found = run("diagnose", "--json", *believed, *TRACES[trace](real))
    finding = json.loads(found.stdout)["findings"][-1]
    assert finding["mistake"] == mistake
    assert words in run("diagnose", *believed, *TRACES[trace](real)).stdout


@pytest.mark.parametrize("sim", USIMS.values(), ids=USIMS)
def test_every_card_agrees_with_itself(sim):
    trace = [*TRACES["autn"](sim), *TRACES["res"](sim)[2:], *TRACES["auts"](sim)[2:]]
    mistake, sentence = diagnose(*flags_of(sim), *trace)
    assert mistake == "none" and "SQN 64" in sentence


@pytest.mark.parametrize("sim", [Card(), Xor2g()])
def test_sres(sim):
    assert diagnose(*flags_of(sim), "--rand", RAND, "--res", sim.triplet(RAND)["sres"])[0] == "none"


@pytest.mark.parametrize("trace", ["res", "digest"])
def test_the_wrong_res_length(trace):
    mistake, sentence = diagnose(*KEYS, *TRACES[trace](Card(res_bytes=4)))
    assert mistake == "wrong_res_length" and "res_bytes 4, not 8" in sentence


def test_a_trace_in_reverse():
    autn = Card().autn(RAND, 64).hex()
    for rand, value in [(reverse(RAND), autn), (RAND, reverse(autn)), map(reverse, (RAND, autn))]:
        assert diagnose(*KEYS, "--rand", rand, "--autn", value)[0] == "reversed_bytes"


def test_a_missing_separation_bit():
    autn = Card().autn(RAND, 64, bytes(2))
    trace = [*KEYS, "--rand", RAND, "--autn", autn.hex()]
    assert diagnose(*trace, "--type", "eps")[0] == "no_separation_bit"
    mistake, sentence = diagnose(*trace)
    assert mistake == "none" and "lacks the separation bit" in sentence
    patched = autn[:6] + b"\x80" + autn[7:]
    assert diagnose(*trace[:-1], patched.hex())[0] == "no_separation_bit"


@pytest.mark.parametrize("amf", ["8000", "61df"])
def test_mac_s_with_the_wrong_amf(amf):
    auts = Card().sync_failure(64, amf=bytes.fromhex(amf))["auts"]
    mistake, sentence = diagnose(*KEYS, "--rand", RAND, "--auts", auts)
    assert mistake == "wrong_mac_s_amf" and amf in sentence


@pytest.mark.parametrize(
    "algorithm, password, mistake",
    [
        ("AKAv1-MD5", b"8b85005fa8fb7d5a", "res_as_hex_text"),
        ("AKAv1-SHA-256", b"8B85005FA8FB7D5A", "res_as_hex_text"),
        ("AKAv1-MD5", b"\x8b\x85", "res_cut_at_zero"),
        ("AKAv2-MD5", bytes.fromhex("8b85005fa8fb7d5a"), "akav1_for_akav2"),
        ("AKAv1-MD5", b"LoTYl9WLAAzmFkKc2Xc+GQ==", "akav2_for_akav1"),
        ("AKAv1-MD5", b"secret", "unknown"),
        ("AKAv2-MD5", None, "none"),
    ],
)
def test_a_mistake_in_the_password(algorithm, password, mistake):
    trace = login(challenge(algorithm, ZERO_IN_RES), password=password)
    assert diagnose(*KEYS, *trace)[0] == mistake


def test_a_sync_failure_in_an_authorization():
    mistake, sentence = diagnose(
        *KEYS, "--authorization", Phone().answer_with_auts(challenge(), 4096)
    )
    assert mistake == "none" and "the card is at SQN 4096" in sentence


def test_a_phones_answer_to_a_mac_failure():
    answer = re.sub(r'response="\w+"', 'response=""', login(challenge())[-1])
    assert diagnose("--k", K, "--opc", OP, "--authorization", answer)[0] == "op_for_opc"


def test_swapped_and_padded_values():
    autn, res = Card().autn(RAND, 64).hex(), Card().res_ck_ik(RAND)[0].hex()
    assert diagnose(*KEYS, "--rand", autn, "--autn", RAND)[0] == "values_swapped"
    assert diagnose(*KEYS, "--rand", RAND, "--res", res + "00" * 8)[0] == "wrong_res_length"


def test_it_does_not_guess():
    rng = random.Random(1)
    for flag, size in [("--autn", 16), ("--res", 8), ("--res", 4), ("--auts", 14)] * 5:
        assert diagnose(*KEYS, "--rand", RAND, flag, rng.randbytes(size).hex())[0] == "unknown"


@pytest.mark.parametrize(
    "words, named",
    [
        ([], "--rand"),
        (["--rand", RAND], "--autn"),
        (["--rand", RAND, "--res", "123"], "--res"),
        (["--challenge", 'Digest realm="r", nonce="abc"'], "algorithm"),
        (login(challenge())[:2] + login(challenge(rand=ZERO_IN_RES))[2:], "another nonce"),
    ],
)
def test_an_unusable_trace_is_bad_usage(words, named):
    result = run("diagnose", *KEYS, *words)
    assert result.returncode == 2 and named in result.stderr


def res_star(network):
    res, ck, ik = Card().res_ck_ik(RAND)
    name = f"5G:{network}.3gppnetwork.org".encode()
    return _kdf(ck + ik, 0x6B, name, bytes.fromhex(RAND), res)[16:].hex()


FIVE_G = ["--rand", RAND, "--type", "5g", "--plmn", "999-70", "--res"]


@pytest.mark.parametrize(
    "network, words",
    [("mnc001.mcc001", "001-01, not 999-70"), ("mnc410.mcc310", "310-410")]
    + [("mnc70.mcc999", "not padded")],
)
def test_res_star_for_another_network(network, words):
    mistake, sentence = diagnose(*KEYS, *FIVE_G, res_star(network))
    assert (mistake, words in sentence) == ("wrong_serving_network", True), sentence


def test_a_plain_res_will_do_for_5g():
    mistake, sentence = diagnose(*KEYS, *FIVE_G, RES)
    assert (mistake, "plain RES" in sentence) == ("none", True)
    assert diagnose("--k", K, "--opc", OP, *FIVE_G, RES)[0] == "op_for_opc"
    assert diagnose(*KEYS, *FIVE_G, "ab" * 16)[0] == "unknown"


def test_a_softphone_without_aka():
    assert diagnose(*KEYS, *login(challenge(), password=K.upper().encode()))[0] == "no_aka"
    plain = login(challenge(), password=b"secret")
    assert diagnose(*KEYS, *plain)[0] == "unknown"
    plain[-1] = plain[-1].replace("AKAv1-MD5", "MD5")
    assert diagnose(*KEYS, *plain)[0] == diagnose(*KEYS, *plain[2:])[0] == "no_aka"


@pytest.mark.parametrize(
    "network, card, words",
    [(1, 4, "3 SEQs ahead"), (4, 4, "same SEQ"), (2**28 + 2, 1, "must lower"), (9, 1, "smaller")],
)
def test_how_far_apart_the_counters_are(network, card, words):
    autn, auts = Card().autn(RAND, network << 5).hex(), Card().sync_failure(card << 5)["auts"]
    mistake, sentence = diagnose(*KEYS, "--rand", RAND, "--autn", autn, "--auts", auts)
    assert (mistake, words in sentence) == ("none", True), sentence


@pytest.mark.parametrize("program", LOGS)
def test_a_pasted_log(tmp_path, program):
    (log := tmp_path / "log").write_text(LOGS[program])
    verdict = json.loads(run("diagnose", "--json", *KEYS, "--log", log).stdout)
    taken = {each["name"]: each["value"] for each in verdict["taken"]}
    assert taken | {"rand": RAND, "autn": AUTN, "res": RES} == taken
    assert verdict["agree"]
    assert f"--autn {AUTN}" in run("diagnose", *KEYS, "--log", log).stdout
    assert diagnose(*KEYS, "--log", log, "--res", "00" * 8)[0] == "unknown"


def test_a_log_of_two_phones_is_not_mixed(tmp_path):
    lines = [f"[a|nas] rand[{RAND}]", f"[b|nas] rand[{AUTN}]", f"[a|nas] res[{RES}]"]
    (log := tmp_path / "log").write_text("\n".join(lines))
    assert diagnose(*KEYS, "--log", log)[0] == "none"


def test_a_pasted_sip_trace(tmp_path):
    phone = Phone(method="INVITE")
    request = "INVITE sip:b@r SIP/2.0\r\nProxy-Authorization: {}\r\n\r\n".format
    offer = f"SIP/2.0 407 No\r\nProxy-Authenticate: {challenge()}\r\n\r\n"
    answer = phone.answer(challenge()).replace(", ", ",\r\n  ")
    (log := tmp_path / "log").write_text(request(phone.introduction()) + offer + request(answer))
    mistake, sentence = diagnose(*KEYS, "--log", log)
    assert (mistake, "Digest response agrees" in sentence) == ("none", True)
    log.write_bytes(log.read_bytes().replace(b"\r\n", b".\n"))
    assert diagnose(*KEYS, "--log", log) == (mistake, sentence), "as ngrep prints it"
    log.write_text(offer + request(re.sub(r'response="\w+"', 'response=""', answer)))
    assert "MAC failure" in diagnose(*KEYS, "--log", log)[1]
    log.write_text("nothing of use, at random\n")
    assert "has no RAND" in run("diagnose", *KEYS, "--log", log).stderr


@pytest.mark.skipif(not REFERENCE.exists(), reason="no traces in QUINTET_REFERENCE_DIR")
@pytest.mark.parametrize(
    "name, mistake", [("snn", "wrong_serving_network"), ("res-5g", "none"), ("password", "no_aka")]
)
def test_a_sample_trace(name, mistake):
    words = json.loads((REFERENCE / f"more-files/diagnose-{name}.json").read_text())["args"]
    assert diagnose(*words[1:])[0] == mistake
