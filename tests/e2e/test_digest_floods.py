"""Races, expiry, restarts and floods of challenges."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

from digest_calls import Registrar
from harness import IMSI, UNLIMITED, imsi
from phone import parameters


def test_racing_copies_of_an_answer_are_accepted_once(server, phone):
    registrar = Registrar.of(server.start("--demo", "--threads", 4, *UNLIMITED))
    copies = [Registrar(server.connect(registrar.api.token)) for _ in range(8)]
    barrier = threading.Barrier(len(copies))

    def send(copy, answer):
        barrier.wait()
        return copy.outcome(answer)

    with ThreadPoolExecutor(len(copies)) as pool:
        for max_uses in [1, 9] * 50:
            answers = [phone.answer(registrar.challenge(max_uses=max_uses))] * len(copies)
            assert sorted(pool.map(send, copies, answers)) == ["ok"] + ["stale"] * 7


def test_an_expired_or_forgotten_challenge_gives_a_new_one(server, phone):
    registrar = Registrar.of(server.start("--demo", "--challenge-lifetime", 1))
    answer = phone.answer(registrar.challenge())
    time.sleep(1.1)
    challenge = registrar.verdict(answer)["www_authenticate"]
    assert parameters(challenge)["stale"] == "true"

    server.admin.edit(impi="alice").expect(200)
    server.kill()
    registrar = Registrar(server.start().connect(registrar.api.token))
    if not server.store:  # Only PostgreSQL keeps a challenge across a restart.
        verdict = registrar.verdict(phone.answer(challenge, username="alice"))
        challenge = verdict["www_authenticate"]
    assert registrar.outcome(phone.answer(challenge, username="alice")) == "ok"


def flood(registrar, times, **fields):
    return [registrar.call(**{"username": IMSI} | fields) for _ in range(times)]


def test_an_unauthenticated_sender_cannot_lock_a_user_out(server, phone):
    registrar = Registrar.of(server.start("--demo", "--subscriber-rate", 5))
    pending = registrar.challenge(source="192.0.2.1")
    answers = [registrar.call(username=IMSI, source=f"2001:db8::{i:x}") for i in range(200)]
    granted = sum(answer.status == 200 for answer in answers)
    assert 10 <= granted < 25, "a fifth of the subscriber's 50, for the whole /64"
    next(a for a in answers if a.status != 200).expect_error(429, "rate_limited", "--source-rate")
    assert server.admin.show()["sqn"] >> 5 == 1 + granted
    for challenge in (pending, registrar.challenge(source="[2001:db8:0:1::1]:5060")):
        assert registrar.outcome(phone.answer(challenge)) == "ok"


def test_a_source_is_charged_for_every_name_but_never_for_an_answer(server, phone):
    registrar = Registrar.of(server.start("--demo", "--source-rate", 1))
    source = {"source": "192.0.2.1"}
    first, second = registrar.challenge(**source), registrar.challenge(**source)
    statuses = [registrar.call(username=f"nobody{i}", **source).status for i in range(30)]
    assert statuses[:8] == [200] * 8 and statuses.count(429) > 10
    assert registrar.outcome(phone.answer(first), next_nonce=True, **source) == "ok"
    assert registrar.outcome(phone.answer_with_auts(second, 0x1000), **source) == "resync"
    assert Registrar.of(server, "other").challenge(imsi(2), **source)
    assert 'quintet_refusals_total{limit="source"} 0' not in server.admin("GET", "/metrics").text


def test_with_no_rate_limits_a_flood_still_evicts_only_its_own(server, phone):
    registrar = Registrar.of(server.start("--demo", "--max-challenges", 100, *UNLIMITED))
    before = registrar.challenge(source="192.0.2.1")
    earliest = flood(registrar, 300, source="192.0.2.66")[0].json["www_authenticate"]
    during = registrar.challenge(source="192.0.2.1")
    flood(Registrar.of(server, "other"), 300)
    metrics = server.admin("GET", "/metrics").text
    assert "quintet_digest_pending_challenges 100\n" in metrics
    assert '{algorithm="AKAv1-MD5",result="challenge",reason="initial"} 602' in metrics
    outcomes = [registrar.outcome(phone.answer(each)) for each in (before, during, earliest)]
    assert outcomes == ["ok", "ok", "stale"]
