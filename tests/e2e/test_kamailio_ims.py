"""deploy/kamailio's S-CSCF and I-CSCF, over Cx."""

import time
from contextlib import ExitStack

import pytest
from harness import IMSI, ROOT, imsi, wait_for
from peers import card
from phone import REALM, Phone
from sip import CX_SCHEMAS, Kamailio, baresip, register_with_sipp

RECIPES = ROOT / "deploy/kamailio"
SCSCF = "sip:127.0.0.1:6060"
VISITED = "P-Visited-Network-ID: lab"


@pytest.fixture
def cscf(real_lab, tmp_path):
    def start(name, port, **settings):
        peer = Kamailio(port)
        settings |= {"XSD": CX_SCHEMAS[-1]} if CX_SCHEMAS else {}
        stack.enter_context(peer.started(RECIPES / f"{name}.cfg", tmp_path, **settings))
        return peer

    with ExitStack() as stack:
        yield start


def register(peer, phone, *headers):
    challenge = peer.send(peer.compose(f"Authorization: {phone.introduction()}", *headers))[1]
    time.sleep(0.1)  # Kamailio sends the challenge before it has stored it.
    return peer.send(peer.compose(f"Authorization: {phone.answer(challenge)}", *headers))[0]


def test_sipp_registers(real_lab, cscf, tmp_path):
    register_with_sipp(cscf("scscf", 6060), tmp_path)
    assert real_lab.registrations() == {"scscf": SCSCF}


@pytest.mark.parametrize("algorithm", ["AKAv1-MD5", "AKAv2-MD5"])
def test_the_card_resynchronises(real_lab, cscf, algorithm):
    result = card(
        "register", cscf("scscf", 6060, ALGORITHM=algorithm).address, "--sqn", 2**20, "--verbose"
    )
    assert result.stdout == f"Registered sip:{IMSI}@{REALM} with {algorithm}\n", result.stderr
    assert "auts=" in result.stderr and real_lab.admin.show()["sqn"] > 2**20


def test_through_the_icscf_until_the_subscriber_is_disabled(real_lab, cscf, phone, tmp_path):
    when = [[{"method": "PUBLISH"}, {"header": "Event", "content": "x", "negated": True}]]
    real_lab.admin.edit(msisdn="15550100", ifc=[{"server": "sip:as", "when": when}]).expect(200)
    scscf, icscf = cscf("scscf", 6060), cscf("icscf", 4060, DB=f"text://{RECIPES}/icscf-db")
    assert icscf.send(icscf.compose(VISITED, user=imsi(9)))[0] == 403
    assert register(icscf, phone, VISITED) == 200
    assert f"P-Associated-URI: <sip:15550100@{REALM}>" in icscf.last_reply

    message = icscf.compose(method="MESSAGE").replace("MESSAGE sip:", "MESSAGE sip:15550100@")
    icscf.socket.sendto(message.encode(), ("127.0.0.1", icscf.port))
    wait_for(lambda: icscf.socket.recv(9000).startswith(b"MESSAGE "))

    real_lab.admin.edit(enabled=False).expect(200)
    wait_for(lambda: "Received an IMS_RTR" in (tmp_path / "scscf.log").read_text())
    assert scscf.send(scscf.compose())[0] == 403
    assert "answered RTR" not in real_lab.log


def test_the_scscf_resynchronises_after_a_stale_sqn(real_lab, cscf, phone):
    def send(authorization):
        time.sleep(0.3)  # Kamailio sends a challenge before it has stored it.
        return peer.send(peer.compose(f"Authorization: {authorization}"))

    real_lab.admin.rule("stale_sqn", interface="cx", times=1)
    peer = cscf("scscf", 6060)
    stale = send(phone.introduction())[1]
    assert not phone.card.accepts_sqn(phone.sqn(stale))
    assert send(phone.answer(send(phone.answer_with_auts(stale, 0))[1]))[0] == 200
    events = real_lab.admin("GET", "/v1/timeline").json["events"]
    assert [each["kind"] for each in events][:4] == ["rule", "vectors", "resync", "vectors"]


@pytest.mark.parametrize("algorithm", ["HSS-Selected", "MD5", "3GPP-Digest"])
def test_a_softphone_registers_with_its_password(real_lab, cscf, algorithm):
    real_lab.admin.create([{"imsi": imsi(50), "password": "secret"}])
    peer, softphone = cscf("scscf", 6060, ALGORITHM=algorithm), Phone(
        username=f"{imsi(50)}@{REALM}"
    )
    for password, status in [(b"wrong", 403), (b"secret", 200)]:
        challenge = peer.send(peer.compose(user=imsi(50)))[1]
        time.sleep(0.1)
        answer = f"Authorization: {softphone.answer(challenge, password=password)}"
        assert peer.send(peer.compose(answer, user=imsi(50)))[0] == status


def test_baresip_reaches_a_sim_user(real_lab, cscf, phone, tmp_path):
    real_lab.admin.create([{"imsi": imsi(50), "password": "secret"}])
    assert register(peer := cscf("scscf", 6060), phone) == 200
    with baresip(peer, tmp_path, imsi(50), "secret", "/message hello"):
        assert peer.answer("MESSAGE").endswith("hello")
        assert real_lab.registrations(imsi(50)) == {"scscf": SCSCF}


def test_new_criteria_end_the_registration_because_it_takes_no_ppr(real_lab, cscf, phone, tmp_path):
    assert register(cscf("scscf", 6060), phone) == 200
    real_lab.admin.edit(ifc=[{"server": "sip:as"}]).expect(200)
    wait_for(lambda: "Received an IMS_RTR" in (tmp_path / "scscf.log").read_text())
    assert real_lab.registrations() == {}
