"""Softphones, which have a password and perhaps no card."""

import hashlib

import pytest
from diameter import IMPI, vectors_in
from harness import IMSI, imsi
from osmocom import OPC, K
from phone import REALM, Phone, parameters
from test_forward_auth import forward

PASSWORD = "correct horse"
SOFTPHONE = imsi(50)


@pytest.fixture
def softphone(api):
    api.create([{"imsi": SOFTPHONE, "password": PASSWORD, "impi": f"alice@{REALM}"}])
    return Phone(username=f"alice@{REALM}")


@pytest.mark.parametrize("algorithm", ["MD5", "SHA-256", "SHA-256-sess", None])
def test_it_logs_in_once_with_the_right_password(registrar, softphone, algorithm):
    def answer(password):
        challenge = registrar.challenge(softphone.username, algorithm=algorithm)
        assert parameters(challenge)["algorithm"] == (algorithm or "MD5")
        return softphone.answer(challenge, password=password.encode())

    assert registrar.outcome(answer("wrong"), algorithm=algorithm) == "wrong_response"
    verdict = registrar.verdict(header := answer(PASSWORD), algorithm=algorithm)
    assert (verdict["result"], verdict["imsi"]) == ("ok", SOFTPHONE)
    assert parameters(verdict["authentication_info"])["rspauth"] == softphone.rspauth
    assert registrar.outcome(header, algorithm=algorithm) == "stale"


def test_a_subscriber_without_a_password_cannot_be_talked_down(registrar, phone):
    registrar.call(username=IMSI, algorithm="MD5").expect_error(
        422, "unsupported_vector_type", "no password"
    )
    assert (
        registrar.outcome(phone.answer(registrar.challenge(), password=b"", algorithm="MD5"))
        == "wrong_response"
    )


def test_a_challenge_does_not_outlast_its_password(api, registrar, phone):
    api.edit(password=PASSWORD).expect(200)
    assert "AKAv1" in registrar.challenge()
    challenge = registrar.challenge(algorithm="MD5")
    assert api.edit(password=None).expect(200)["has_password"] is False
    assert registrar.outcome(phone.answer(challenge, password=b"")) == "wrong_response"


def test_guessing_is_limited(server):
    server.start("--demo", "--subscriber-rate", 2)
    server.admin.edit(password=PASSWORD).expect(200)
    body = {"realm": REALM, "method": "REGISTER", "username": IMSI, "algorithm": "MD5"}
    assert 429 in {server.admin("POST", "/v1/digest/authenticate", body).status for _ in range(600)}


def test_forward_auth_does_not_tell_who_has_a_password(api, softphone):
    for user in (softphone, Phone(), Phone(username="nobody")):
        answer = forward(api, user.introduction(), query="realm=r&algorithm=MD5")
        assert (
            answer.status == 401
            and len(parameters(answer.headers["WWW-Authenticate"])["nonce"]) == 24
        )


def test_without_a_card_there_is_no_vector(api, softphone, card):
    assert api.show(SOFTPHONE)["algorithm"] == "none"
    for kind in ("umts", "gsm"):
        api.ask(SOFTPHONE, type=kind).expect_error(422, "unsupported_vector_type", "no k")
    api.edit(SOFTPHONE, password=None).expect_error(400, "invalid_request", "password")
    api.edit(SOFTPHONE, k=K, opc=OPC).expect(200)
    assert card.accepts(api.vectors(SOFTPHONE)[0])


def test_a_card_is_dropped_only_on_purpose_and_its_counter_is_kept(api, card):
    first = api.vectors()[0]
    api("PUT", f"/v1/subscribers/{IMSI}", {"password": PASSWORD}).expect_error(
        400, "invalid_request", "k is required"
    )
    api.edit(algorithm="none", password=PASSWORD, sqn=0).expect(200)
    api.ask().expect(422)
    api.edit(k=K, opc=OPC).expect(200)
    assert card.seq(api.vectors()[0]) > card.seq(first)


@pytest.mark.parametrize("scheme", ["SIP Digest", "Digest-MD5"])
def test_cx_gives_only_the_hash(lab, card, scheme):
    scscf = lab.diameter()
    scscf.mar(scheme).expect((5006,))
    lab.admin.edit(password=PASSWORD).expect(200)
    item = scscf.mar(scheme).expect()["SIP-Auth-Data-Item"]
    assert item["SIP-Authentication-Scheme"] == "SIP Digest"
    assert (
        item["SIP-Digest-Authenticate"]["Digest-HA1"]
        == hashlib.md5(f"{IMPI}:{REALM}:{PASSWORD}".encode()).hexdigest()
    )
    assert PASSWORD.encode() not in b"".join(scscf.heard)
    assert card.accepts(vectors_in(scscf.mar("unknown"))[0])


def test_only_an_export_with_the_keys_shows_a_password(running, api, softphone, tmp_path):
    seen = [
        api("GET", path).text
        for path in ("/v1/subscribers", "/v1/export", "/v1/timeline", "/v1/backup")
    ]
    seen.append(api.edit(password=PASSWORD + "\n").text)
    files = b"".join(path.read_bytes() for path in running.data.rglob("*") if path.is_file())
    assert PASSWORD not in "".join(seen) + running.log and PASSWORD.encode() not in files
    assert PASSWORD in api("GET", "/v1/export?with_keys=true").text

    (tmp_path / "password").write_text("other\n")
    added = running.cli("subscriber", "add", imsi(51), "--password-file", tmp_path / "password")
    assert added.returncode == 0 and api.show(imsi(51))["has_password"]
