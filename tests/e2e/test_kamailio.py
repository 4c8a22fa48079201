"""deploy/kamailio/registrar.cfg, with sipp and `quintet card` as the phones."""

import re
import socket
from contextlib import ExitStack

import pytest
from harness import IMSI, ROOT, imsi, load, run
from peers import card
from phone import REALM, Phone
from sim_files import upload
from sip import Kamailio, baresip, register_with_sipp, run_sipp


@pytest.fixture
def kamailio(running, tmp_path):
    def start(**settings):
        peer = Kamailio()
        settings["QUINTET_URL"] = f"{running.url}/v1/digest/authenticate"
        env = {"QUINTET_TOKEN": running.client("kamailio", "digest").token}
        config = ROOT / "deploy/kamailio/registrar.cfg"
        stack.enter_context(peer.started(config, tmp_path, env, **settings))
        return peer

    with ExitStack() as stack:
        yield start


@pytest.mark.parametrize("qop", ["auth", "auth-int"])
def test_sipp_registers(kamailio, tmp_path, qop):
    peer = kamailio(QOP=f'[\\"{qop}\\"]')
    assert register_with_sipp(peer, tmp_path)["qop"] == qop


@pytest.mark.parametrize("algorithm", ["AKAv1-MD5", "AKAv2-SHA-256", "2GAKA-MD5"])
def test_the_card_registers_and_a_wrong_key_does_not(kamailio, algorithm):
    peer = kamailio(ALGORITHM=algorithm)
    result = card("register", peer.address, "--verbose")
    assert result.stdout == f"Registered sip:{IMSI}@{REALM} with {algorithm}\n", result.stderr
    assert "rspauth is right" in result.stderr
    refused = card("register", peer.address, k="00" * 16)
    assert refused.returncode == 1
    assert ("403 to our response" if "2G" in algorithm else "MAC failure") in refused.stderr


def test_the_card_resynchronises(kamailio, api):
    result = card(
        "register", kamailio(ALGORITHM="AKAv2-MD5").address, "--sqn", 2**20, "--verbose"
    )
    assert result.returncode == 0 and "auts=" in result.stderr
    assert api.show()["sqn"] >> 5 == 2**15 + 1


def test_a_retransmission_is_served_and_a_replay_is_not(kamailio, phone):
    peer = kamailio()

    def answer(**changes):
        header = phone.answer(peer.send(peer.compose())[1], **changes)
        return "Authorization: " + header.replace(", ", ",\r\n\t")

    header = answer(cnonce="it's")
    request = peer.compose(header)
    assert [peer.send(each)[0] for each in (request, request, peer.compose(header))] == [
        200,
        200,
        401,
    ]
    assert peer.send(peer.compose(answer(password=b"wrong")))[0] == 403
    assert peer.send(peer.compose(answer(), user=imsi(2)))[0] == 403, "another's identity"


def register(peer, phone, to, contact="phone"):
    """Logs in under one identity, and then registers `to`."""
    own = f"To: <sip:{IMSI}@{REALM}>"
    introduction = f"Authorization: {phone.introduction()}"
    domain = re.search("@([^;]*)", to)[1]
    challenge = peer.send(peer.compose(introduction).replace(own, f"To: <sip:{IMSI}@{domain}>"))[1]
    # If the subscriber has stored identities, the IMSI's is not among them, so ask as `to` instead.
    challenge = challenge or peer.send(peer.compose(introduction).replace(own, f"To: <{to}>"))[1]
    request = peer.compose(f"Authorization: {phone.answer(challenge)}").replace(own, f"To: <{to}>")
    return peer.send(request.replace("Contact: <sip:", f"Contact: <sip:{contact}@"))[0]


def test_an_identity_that_cannot_be_passed_on_is_refused(kamailio, phone):
    peer = kamailio()
    for padding, status in [("", 403), ("x" * 3000, 403), ("\xff", 400), ("x" * 9000, 400)]:
        assert register(peer, phone, f"sip:alice@{REALM};x=x{padding}") == status


def test_bindings_are_kept_apart_by_domain_and_case(kamailio, api, phone):
    identities = ["sip:alice@a.example", "sip:alice@b.example", "sip:ALICE@a.example"]
    api.edit(impu=identities).expect(200)
    peer = kamailio()
    for i, identity in enumerate(identities):
        assert register(peer, phone, identity, f"phone{i}") == 200
        assert re.findall(r"phone\d", peer.last_reply) == [f"phone{i}"]


def test_a_softphone_and_a_sim_user_exchange_messages(kamailio, api, phone, tmp_path):
    api.create(
        [{"imsi": imsi(50), "password": "secret", "msisdn": "1001", "impi": f"1001@{REALM}"}]
    )
    peer = kamailio()
    assert register(peer, phone, f"sip:{IMSI}@{REALM}") == 200
    with baresip(peer, tmp_path, "1001", "secret", "/message hello"):
        received = peer.answer("MESSAGE")
        assert received.endswith("hello") and "Proxy-Authorization" not in received

        def message(*headers, sender=IMSI):
            request = peer.compose(
                "Content-Type: text/plain", *headers, method="MESSAGE", user=sender
            )
            return peer.send(
                request.replace("MESSAGE sip:", "MESSAGE sip:1001@").replace(
                    "Length: 0", "Length: 7"
                )
                + "welcome"
            )

        status, challenge = message()
        assert status == 407
        assert (
            message(f"Proxy-Authorization: {Phone(method='MESSAGE').answer(challenge)}")[0] == 200
        )
        forged = Phone(method="MESSAGE").answer(message()[1])
        assert message(f"Proxy-Authorization: {forged}", sender="1001")[0] == 403


def test_the_connections_to_quintet_stay_open(kamailio, api, phone):
    peer = kamailio()
    for _ in range(10):
        assert register(peer, phone, f"sip:{IMSI}@{REALM}") == 200
    assert 1 < api("GET", "/v1/status").json["connections"] - 1 <= 5


def test_a_stopped_quintet_gives_503(kamailio, running):
    peer = kamailio()
    running.stop()
    assert "answered 503" in card("register", peer.address).stderr


def test_a_silent_server_is_asked_again_and_then_given_up():
    with socket.socket(type=socket.SOCK_DGRAM) as silent:
        silent.bind(("127.0.0.1", 0))
        result = card("register", "{}:{}".format(*silent.getsockname()), "--timeout", 1)
        assert "timed out" in result.stderr
        assert silent.recv(9000, socket.MSG_DONTWAIT) == silent.recv(9000, socket.MSG_DONTWAIT)


@pytest.mark.parametrize("algorithm", ["AKAv1-MD5", "AKAv2-SHA-256", "2GAKA-MD5"])
def test_the_load_tool_registers_many_sims(kamailio, api, sims, algorithm):
    upload(api, sims.read_bytes()).expect(200)
    api.rule("stale_sqn", times=1), api.rule("bad_xres", times=2)
    report = load(sims, "sip", kamailio(ALGORITHM=algorithm).address, "--count", 200)
    assert (report["failed"], report["resyncs"]) == ({"sip_403": 2}, int("2G" not in algorithm))


def test_sipp_registers_generated_sims(kamailio, api, sims, tmp_path):
    upload(api, sims.read_bytes()).expect(200)
    flags = "--imsi", imsi(100), "--count", 50, "--seed", 1, "--format", "sipp"
    run("generate", *flags, "--output", tmp_path / "sipp.csv")
    run_sipp(kamailio(), tmp_path, "-sf", "sipp.xml", "-inf", "sipp.csv", "-m", 50, "-r", 100)
    events = api("GET", "/v1/timeline").json["events"]
    # sipp fails the 3% of logins whose RES has a zero byte.
    assert len({each["imsi"] for each in events if each.get("result") == "ok"}) >= 38
