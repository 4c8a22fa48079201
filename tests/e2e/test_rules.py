"""Each action of a rule, on each interface."""

import json
import select
import time

import pytest
from diameter import AIR, PLMN, PUR, UAR, vectors_in
from digest_calls import Registrar
from gsup import AUTH, PURGE, UPDATE, message, quintet_in
from harness import IMSI, imsi, wait_for
from lab import eap_quintet
from osmocom import RAND
from phone import parameters


def over_eap(lab):
    (hostapd := lab.eap()).send(f"AKA-REQ-AUTH {IMSI}".encode())
    return eap_quintet(hostapd.recv(999))


FETCH = {
    "rest": lambda lab: lab.admin.vectors()[0],
    "bulk": lambda lab: lab.admin.bulk([{"imsi": imsi(2)}, {"imsi": IMSI}])[1]["vectors"][0],
    "s6a": lambda lab: vectors_in(lab.diameter().air())[0],
    "cx": lambda lab: vectors_in(lab.diameter().mar())[0],
    "gsup": lambda lab: quintet_in(lab.gsup().vectors(count=1)[0]),
    "eap": over_eap,
}


@pytest.mark.parametrize("name", FETCH)
def test_the_actions_that_alter_a_vector(emulator, card, name):
    def under(action, **fields):
        interface = name.replace("bulk", "rest")
        emulator.admin.rule(action, imsi_prefix=IMSI, interface=interface, times=1, **fields)
        return FETCH[name](emulator)

    def repaired(vector, field, at):
        value = bytearray.fromhex(vector[field])
        value[at] ^= 1
        return vector | {field: value.hex()}

    network = PLMN if name == "s6a" else b""
    assert card.sqn(repaired(under("bad_mac"), "autn", -1), network) >> 5 == 1
    assert card.sqn(repaired(under("bad_xres"), "xres", 0), network) >> 5 == 2
    assert card.sqn(under("stale_sqn"), network) >> 5 == 0
    fixed = under("fixed_rand", rand=RAND)
    assert fixed["rand"] == RAND and card.sqn(fixed, network) >> 5 == 4
    assert card.sqn(FETCH[name](emulator), network) >> 5 == 5


def test_the_actions_on_digest(emulator, phone):
    registrar, rule = Registrar.of(emulator), emulator.admin.rule
    rule("bad_xres", times=1)
    assert registrar.outcome(phone.answer(registrar.challenge())) == "wrong_response"
    rule("stale_sqn", times=1)
    assert phone.sqn(challenge := registrar.challenge()) >> 5 == 0
    assert registrar.outcome(phone.answer_with_auts(challenge, 32)) == "resync"
    rule("bad_mac", times=1)
    with pytest.raises(AssertionError):
        phone.sqn(registrar.challenge())
    rule("fixed_rand", times=1, rand="00" * 16)
    assert parameters(challenge := registrar.challenge())["nonce"].startswith("A" * 21)
    rule("error", times=1, code="unavailable", procedure="answer")
    registrar.call(phone.answer(challenge)).expect_error(503, "unavailable", "on purpose")
    assert registrar.outcome(phone.answer(challenge)) == "ok"
    rule("error", times=1, code="subscriber_disabled")
    assert registrar.outcome(username=IMSI) == "subscriber_disabled"


def test_an_error_has_the_form_of_each_interface_and_costs_no_sqn(emulator):
    api, peer, msc, hostapd = emulator.admin, emulator.diameter(), emulator.gsup(), emulator.eap()
    api.rule("error", code="unknown_subscriber", imsi_prefix=IMSI)
    api.ask().expect_error(404, "unknown_subscriber")
    refused, served = api.bulk([{"imsi": IMSI}, {"imsi": imsi(2)}])
    assert refused["error"]["code"] == "unknown_subscriber" and served["vectors"]
    for answer in (
        peer.air(),
        peer.ulr(),
        peer.ask(PUR, User_Name=IMSI),
        peer.cx(UAR),
        peer.mar(),
        peer.sar(),
        peer.lir(),
    ):
        answer.expect((5001,))
    assert [msc.cause_for(kind) for kind in (AUTH, UPDATE, PURGE)] == [11] * 3
    hostapd.send(f"SIM-REQ-AUTH {IMSI}".encode())
    assert hostapd.recv(999).endswith(b"FAILURE")
    assert api.show()["sqn"] == 0 and emulator.registrations() == {}


def test_a_raw_result_code(emulator):
    api, peer = emulator.admin, emulator.diameter()
    for fields, result in [({}, 3002), ({}, (5420,)), ({"experimental": True}, (5004,))]:
        api.rule(
            "error",
            interface="s6a",
            procedure="ulr",
            times=1,
            result_code=result[0] if result != 3002 else result,
            **fields,
        )
        assert (peer.air().result, peer.ulr().result) == (2001, result)
    api.rule("error", interface="gsup", result_code=15), api.rule(
        "error", interface="rest", result_code=502
    )
    assert (emulator.gsup().cause_for(AUTH), api.ask().status) == (15, 502)


def test_a_delay_holds_up_no_other_request(emulator):
    emulator.admin.rule("delay", ms=60_000, imsi_prefix=IMSI)
    peer, msc, hostapd, rest = (
        emulator.diameter(),
        emulator.gsup(),
        emulator.eap(),
        emulator.socket(),
    )
    peer.socket.sendall(b"".join(peer.compose(AIR, **peer.air_avps()) for _ in range(300)))
    msc.socket.sendall(message(UPDATE))
    rest.sendall(emulator.request())
    for who in (IMSI, imsi(2), imsi(2)):
        hostapd.send(f"AKA-REQ-AUTH {who}".encode())
        assert who == IMSI or who in hostapd.recv(999).decode()
    assert peer.air(imsi(2)).expect() and msc.vectors(imsi(2)) and emulator.admin.vectors(imsi(2))
    assert select.select([peer.socket, msc.socket, hostapd, rest], [], [], 0.1)[0] == []


@pytest.mark.parametrize("name", FETCH)
def test_a_delayed_answer_comes(emulator, card, name):
    emulator.admin.rule("delay", ms=200)
    start = time.monotonic()
    assert card.accepts(FETCH[name](emulator), PLMN if name == "s6a" else b"")
    assert time.monotonic() - start >= 0.2


def test_delayed_requests_are_bounded(emulator):
    emulator.admin.rule("delay", ms=60_000)
    msc = emulator.gsup()
    msc.socket.sendall(message(AUTH) * 10_000)
    assert msc.cause_for(AUTH) == 17
    emulator.admin.ask().expect_error(503, "unavailable", "10000")


@pytest.mark.parametrize("action", ["drop", "close"])
def test_no_answer(emulator, action):
    peer, msc, hostapd, rest = (
        emulator.diameter(),
        emulator.gsup(),
        emulator.eap(),
        emulator.socket(),
    )
    emulator.admin.rule(action, imsi_prefix=IMSI)
    peer.socket.sendall(peer.compose(AIR, **peer.air_avps()))
    msc.socket.sendall(message(PURGE)), rest.sendall(emulator.request())
    for who in (IMSI, imsi(2)):
        hostapd.send(f"AKA-REQ-AUTH {who}".encode())
    assert imsi(2) in hostapd.recv(999).decode()
    if action == "close":
        assert (peer.receive(), msc.receive_frame(), rest.recv(1)) == (None, b"", b"")
    else:
        assert peer.air(imsi(2)).expect() and msc.vectors(imsi(2))
        assert select.select([rest], [], [], 0.6)[0] == []
    rest.close(), emulator.close_peers()
    wait_for(lambda: emulator.admin("GET", "/v1/status").json["connections"] == 1)


def test_which_requests_a_rule_acts_on(emulator):
    api, mme = emulator.admin, emulator.client("mme")
    api.rule("bad_mac", client="mme")
    api.rule("error", code="conflict", client="mme", skip=1, times=2)
    api.rule("error", code="too_large", client="mme", probability=0.25)
    assert api.vectors()
    statuses = [mme.ask(type="gsm").status for _ in range(400)]
    assert statuses[1:3] == [409, 409] and 50 < statuses.count(413) < 150
    rules = api("GET", "/v1/rules").json["rules"]
    assert [each["hits"] for each in rules] == [0, 2, statuses.count(413)]
    assert "quintet_rules 3\n" in api("GET", "/metrics").text
    events = api("GET", "/v1/timeline").json["events"]
    assert [each["action"] for each in events if each.get("rule") == 2] == ["error"] * 2
    emulator.wait_for_log("added rule 1 (bad_mac), so the server misbehaves on purpose")


@pytest.mark.parametrize(
    "rule, field",
    [
        ({"action": "explode"}, "action"),
        ({"action": "error"}, "action"),
        ({"action": "delay"}, "ms"),
        ({"action": "drop", "ms": 1}, "ms"),
        ({"action": "drop", "probability": 2}, "probability"),
        ({"action": "error", "result_code": 5001}, "result_code"),
        ({"action": "error", "result_code": 5001, "match": {"interface": "gsup"}}, "result_code"),
        ({"action": "drop", "match": {"interface": "cx", "procedure": "ULR"}}, "match.procedure"),
        ({"action": "drop", "match": {"imsi_prefix": "001 01"}}, "match.imsi_prefix"),
    ],
)
def test_a_bad_rule_is_named(emulator, rule, field):
    assert emulator.admin("POST", "/v1/rules", rule).expect(400)["field"] == field


def test_a_lasting_store_keeps_its_promises_under_rules(api, card):
    api.rule("stale_sqn", probability=0.5)
    seqs = [card.seq(api.vectors()[0]) for _ in range(50)]
    assert 0 in seqs and len(set(seqs) - {0}) == len(seqs) - seqs.count(0) > 0
    answer = api("POST", "/v1/rules", {"action": "fixed_rand", "rand": RAND})
    answer.expect_error(403, "forbidden", "--store memory")


def test_the_command_and_the_configuration_file(unstarted_emulator, tmp_path):
    (tmp_path / "quintet.toml").write_text(
        '[[rule]]\naction = "delay"\nms = 5\nmatch.interface = "cx"\n'
    )
    lab = unstarted_emulator.start("--config", tmp_path / "quintet.toml")
    flags = "--code", "unavailable", "--imsi-prefix", "00101", "--probability", "1.0", "--times", 1
    assert lab.cli("rule", "add", "error", *flags).stdout == "Added rule 2\n"
    assert [lab.admin.ask().status for _ in range(2)] == [503, 200]
    assert "ms=5" in lab.cli("rule", "list").stdout
    assert [lab.cli("rule", "remove", 1).returncode for _ in range(2)] == [0, 1]
    assert [
        each["hits"] for each in json.loads(lab.cli("rule", "list", "--json").stdout)["rules"]
    ] == [1]
    assert [lab.cli("rule", "remove", "--all").returncode for _ in range(2)] == [0, 0]
