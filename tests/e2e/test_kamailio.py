"""deploy/kamailio/registrar.cfg, with sipp and `quintet card` as the phones."""

import base64
import re
import secrets
import socket
import subprocess
from contextlib import ExitStack

import pytest
from harness import IMSI, ROOT, imsi
from osmocom import Card
from peers import card, free_port, started
from phone import REALM, parameters


class Kamailio:
    def __init__(self):
        self.port = free_port(socket.SOCK_DGRAM)
        self.address = f"127.0.0.1:{self.port}"
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.connect(("127.0.0.1", self.port))

    def compose(self, *headers, method="REGISTER", user=IMSI):
        local, word = "{}:{}".format(*self.socket.getsockname()), secrets.token_hex(8)
        lines = [
            f"{method} sip:{REALM} SIP/2.0",
            f"Via: SIP/2.0/UDP {local};branch=z9hG4bK{word}",
            f"From: <sip:{user}@{REALM}>;tag=1",
            f"To: <sip:{user}@{REALM}>",
            f"Call-ID: {word}",
            f"CSeq: 1 {method}",
            f"Contact: <sip:{local}>",
        ]
        return "\r\n".join([*lines, *headers, "Content-Length: 0", "", ""])

    def send(self, request, seconds=10):
        """Returns the status, and the challenge if there is one."""
        self.socket.settimeout(seconds)
        self.socket.send(request.encode("latin-1"))
        while re.search("Call-ID: .*", request)[0] not in (
            reply := self.socket.recv(30000).decode("latin-1")
        ):
            pass
        self.last_reply = reply
        challenge = re.search("WWW-Authenticate: (.*)\r", reply)
        return int(reply.split()[1]), challenge and challenge[1]

    def is_ready(self):
        try:
            return self.send(self.compose(method="OPTIONS"), 0.2)[0] == 405
        except OSError:
            return False


@pytest.fixture
def kamailio(running, tmp_path):
    def start(**settings):
        peer = Kamailio()
        settings["QUINTET_URL"] = f"{running.url}/v1/digest/authenticate"
        defines = [f'-A{name}="{value}"' for name, value in settings.items()]
        command = [
            "/usr/sbin/kamailio",
            "-DD",
            "-E",
            "-Y",
            tmp_path,
            f"-ALISTEN=udp:{peer.address}",
        ]
        command += [*defines, "-f", ROOT / "deploy/kamailio/registrar.cfg"]
        env = {"QUINTET_TOKEN": running.client("kamailio", "digest").token}
        stack.enter_context(started(command, tmp_path / "kamailio.log", peer.is_ready, env))
        return peer

    with ExitStack() as stack:
        yield start


def sipp(peer, directory):
    """Returns its exit status, and the last credentials that it sent."""
    local = ["-i", "127.0.0.1", "-ci", "127.0.0.1", "-mi", "127.0.0.1", "-bind_local"]
    local += ["-p", free_port(socket.SOCK_DGRAM), "-cp", free_port(socket.SOCK_DGRAM)]
    log = directory / "messages"
    once = [
        "-nostdin",
        "-m",
        1,
        "-timeout",
        20,
        "-timeout_error",
        "-trace_msg",
        "-message_file",
        log,
    ]
    command = ["sipp", peer.address, "-sf", ROOT / "deploy/sipp/register.xml", *local, *once]
    status = subprocess.run(list(map(str, command)), cwd=directory, capture_output=True).returncode
    sent = re.findall("Authorization: (.*)", log.read_text())
    return status, parameters(sent[-1] if sent else "")


@pytest.mark.parametrize("qop", ["auth", "auth-int"])
def test_sipp_registers(kamailio, tmp_path, qop):
    peer = kamailio(QOP=f'[\\"{qop}\\"]')
    # sipp cuts RES at a zero byte. Such a login must fail, and is then tried again.
    for _ in range(10):
        status, sent = sipp(peer, tmp_path)
        assert sent["qop"] == qop
        if 0 not in Card().res_ck_ik(base64.b64decode(sent["nonce"])[:16].hex())[0]:
            break
        assert status == 1
    assert status == 0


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
    # With stored identities, that one is not among them.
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
