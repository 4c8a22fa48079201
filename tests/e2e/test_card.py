"""Checks `quintet card` against an independent client's answers, and against forged networks."""

import http.server
import json
import threading

import pytest
from digest_calls import Registrar
from harness import IMSI
from osmocom import OPC, K
from peers import card
from phone import REALM, parameters
from test_digest import ALGORITHMS


def answer(challenge, *flags, **keys):
    return card("answer", challenge, "--uri", f"sip:{REALM}", "--json", *flags, **keys)


def answered(challenge, *flags):
    result = answer(challenge, *flags)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_its_answer_is_that_of_an_independent_client(registrar, phone, algorithm):
    challenge = registrar.challenge(algorithm=algorithm, qop=["auth", "auth-int"])
    ours = answered(f'WWW-Authenticate: {challenge}, opaque="o"', "--body", "hello")
    sent = parameters(ours["authorization"])
    assert sent == parameters(phone.answer(challenge, b"hello", cnonce=sent["cnonce"], opaque="o"))
    assert ours["keys"] == phone.keys


def test_it_keeps_a_seq_for_each_ind_and_makes_auts(running, phone, tmp_path):
    state = ["--state", tmp_path / "card.json"]
    first, second = Registrar.of(running, "a"), Registrar.of(running, "b")
    oldest, older, newest = first.challenge(), first.challenge(), second.challenge()
    assert [answered(each, *state)["resync"] for each in (newest, older)] == [False, False]
    for refused in (oldest, newest):
        sent = parameters(answered(refused, *state)["authorization"])
        assert (
            sent["auts"] == parameters(phone.answer_with_auts(refused, phone.sqn(newest)))["auts"]
        )
        empty = phone.answer(refused, password=b"", cnonce=sent["cnonce"])
        assert sent["response"] == parameters(empty)["response"]
    running.admin.edit(sqn=2**40).expect(200)
    assert answered(first.challenge(), *state)["resync"], "more than delta ahead"


def test_it_overwrites_no_other_file(registrar, tmp_path):
    (tmp_path / "notes").write_text("mine")
    assert (
        "not a card's state" in answer(registrar.challenge(), "--state", tmp_path / "notes").stderr
    )
    assert (tmp_path / "notes").read_text() == "mine"


def test_it_chooses_the_strongest_challenge_and_only_aka(registrar):
    names = ["2GAKA-SHA-256", "AKAv2-MD5", "AKAv1-SHA-256"]
    others = 'Negotiate YQ==, Basic realm="a", Digest realm="a", nonce="b", algorithm=MD5'
    offers = [others, *(registrar.challenge(algorithm=name) for name in names)]
    assert answered(", ".join(offers))["algorithm"] == "AKAv2-MD5"
    assert "none is Digest with AKA" in answer(others).stderr
    session = registrar.challenge(algorithm="AKAv1-MD5-sess")
    assert "32 bits" in answer(session, "--res-bytes", 4).stderr


def test_it_refuses_a_network_with_other_keys(registrar):
    result = answer(registrar.challenge(), k=OPC, opc=K)
    assert (result.returncode, result.stdout) == (1, "") and "MAC failure" in result.stderr


@pytest.fixture
def site(registrar):
    """A web server in front of Quintet, whose `forge` may alter Authentication-Info."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            fields = {"method": "GET", "algorithm": web.algorithm, "qop": ["auth-int"]}
            verdict = registrar.verdict(self.headers["Authorization"], response_body="hi", **fields)
            self.send_response(200 if verdict["result"] == "ok" or web.is_open else 401)
            self.send_header("WWW-Authenticate", verdict.get("www_authenticate", ""))
            self.send_header(
                "Authentication-Info", web.forge(verdict.get("authentication_info", ""))
            )
            self.end_headers()
            self.wfile.write(b"hi")

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as web:
        web.algorithm, web.forge, web.is_open = "AKAv2-MD5", str, False
        web.url = f"http://127.0.0.1:{web.server_port}?a=b"
        threading.Thread(target=web.serve_forever, args=[0.01]).start()
        yield web
        web.shutdown()


def test_it_fetches_a_page_and_shows_each_step(site):
    result = card("fetch", site.url, "--sqn", "0x1000", "--verbose")
    assert (result.returncode, result.stdout) == (0, "hi")
    for step in (f'> Authorization: Digest username="{IMSI}@', "< 401", "AUTS", "rspauth is right"):
        assert step in result.stderr
    assert K not in result.stderr


@pytest.mark.parametrize(
    "change, why",
    [
        ({"forge": lambda info: info.replace('rspauth="', 'rspauth="0')}, "rspauth is wrong"),
        ({"forge": lambda info: "", "algorithm": "2GAKA-MD5"}, "no rspauth"),
        ({"is_open": True}, "without a fresh challenge"),
    ],
)
def test_it_refuses_a_network_that_does_not_prove_itself(site, change, why):
    vars(site).update(change)
    result = card("fetch", site.url)
    assert (result.returncode, result.stdout) == (1, "") and why in result.stderr
