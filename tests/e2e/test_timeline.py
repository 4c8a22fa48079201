import json
import subprocess
from concurrent.futures import ThreadPoolExecutor

from harness import BINARY, IMSI, UNLIMITED, imsi
from osmocom import K, OPC, RAND
from sim_files import upload
from test_openapi import SPEC, check


def events(api, who=IMSI, query=""):
    answer = api("GET", f"/v1/subscribers/{who}/timeline{query}")
    check(answer, SPEC["paths"]["/v1/subscribers/{imsi}/timeline"]["get"])
    return answer.expect(200)["events"][::-1]


def assert_events(api, *expected, who=IMSI):
    found = events(api, who)
    assert [{name: have.get(name) for name in want} for have, want in zip(found, expected)] == list(
        expected
    )
    assert len(found) == len(expected)


def test_vectors_resyncs_refusals_and_edits(running, api, card):
    mme = running.client("mme", types=["umts"])
    vectors = mme.vectors(count=2) + mme.vectors(resync=card.sync_failure(3200))
    mme.ask(resync={"rand": RAND, "auts": "00" * 14})
    mme.ask(type="gsm"), mme.ask(type="gsm")
    api.edit(enabled=False, name="x", k=OPC, opc=K, amf="0000", apns=[]).expect(200)
    upload(api, f"imsi,name\n{IMSI},y", update=True).expect(200)
    api("DELETE", f"/v1/subscribers/{IMSI}").expect(204)
    assert_events(
        api,
        {"client": "mme", "kind": "vectors", "type": "umts", "count": 2, "sqn": 65},
        {"kind": "resync", "action": "raised", "sqn_ms": 3200, "sqn_he": 65},
        {"kind": "vectors", "sqn": 3233},
        {"kind": "refusal", "code": "invalid_auts", "count": 1},
        {"kind": "refusal", "code": "forbidden", "count": 2},
        {"client": "(admin)", "changes": ["keys", "card", "disabled", "identities", "service"]},
        {"kind": "imported"},
        {"kind": "removed"},
    )
    assert [each["kind"] for each in events(api, query="?limit=1")] == ["removed"]
    shown = running.cli("timeline", IMSI).stdout
    assert "the card was at SQN 3200 and we at 65" in shown
    assert vectors[0]["rand"] in shown and vectors[0]["autn"] in shown
    secrets = [K, OPC, *(vector[name] for vector in vectors for name in ("xres", "ck", "ik"))]
    assert not any(each in shown + json.dumps(events(api)) for each in secrets)


def test_digest_verdicts(running, api, phone):
    def call(**fields):
        body = {"realm": "r", "method": phone.method, "username": IMSI, **fields}
        return api("POST", "/v1/digest/authenticate", body).json.get("www_authenticate")

    call(authorization=phone.answer(call()))
    call(authorization=phone.answer(call(), password=b"wrong"))
    verdicts = [each for each in events(api) if each["kind"] == "digest"]
    assert [each["reason"] for each in verdicts] == ["initial", "ok", "initial", "wrong_response"]
    assert (
        verdicts[-1]["summary"].startswith("Login denied")
        and verdicts[-1]["algorithm"] == "AKAv1-MD5"
    )


def test_the_cores_interfaces(lab):
    peer = lab.diameter("core")
    peer.ulr(), peer.ulr(), peer.mar("Digest-MD5"), peer.mar(Public_Identity="tel:1")
    peer.sar(), peer.sar(5), lab.gsup().attach()
    assert_events(
        lab.admin,
        {"client": "diameter:core", "kind": "registered", "node": "mme"},
        {"summary": "Refused: plain Digest was asked for, and it has no password"},
        {"summary": "Refused: the public identity is not one of its own"},
        {"kind": "registered", "node": "scscf"},
        {"kind": "deregistered", "node": "scscf"},
        {"client": "gsup:msc-1", "node": "vlr"},
    )
    peer.air(imsi(7)), peer.ulr(imsi(8)), peer.mar(User_Name=f"{imsi(9)}@ims"), peer.lir("tel:1")
    unknown = lab.admin("GET", "/v1/unknown-imsis").json["unknown"]
    assert [each["imsi"] for each in unknown] == [imsi(9), imsi(8), imsi(7)]


def test_an_unknown_imsi_is_listed_until_it_is_added(running, api, card):
    for who in (imsi(8), imsi(9), imsi(8)):
        api.ask(who)
    assert imsi(9) in running.cli("timeline").stdout
    api.create([card.fields() | {"imsi": imsi(9)}])
    (entry,) = api("GET", "/v1/unknown-imsis").expect(200)["unknown"]
    assert (entry["imsi"], entry["count"], entry["client"]) == (imsi(8), 2, "(admin)")
    assert_events(api, {"code": "unknown_subscriber"}, {"kind": "created"}, who=imsi(9))


def test_a_flood_stays_within_the_bound_and_spares_what_matters(server, card):
    api = server.start("--demo", "--timeline-events", 8000, "--subscriber-rate", 0).admin
    flooder = server.client("flooder")
    api.vectors(), flooder.vectors(resync=card.sync_failure(3200))
    flooder.bulk([{"imsi": imsi(2)}] * 5000 + [{"imsi": imsi(100 + i)} for i in range(5000)])
    assert_events(api, {"client": "(admin)"}, {"kind": "resync"})
    assert 0 < len(events(api, imsi(2), "?limit=10000")) < 5000
    assert len(api("GET", "/v1/unknown-imsis").json["unknown"]) == 100


def test_it_can_be_turned_off(server):
    api = server.start("--demo", "--timeline-events", 0).admin
    api.vectors(), api.edit(name="x")
    assert events(api) == []


def test_faulty_requests_of_a_client_that_is_gone(running, api, registrar):
    running.client("mme").ask(type="eps").expect(400)
    api("DELETE", "/v1/clients/mme").expect(204)
    header = f'Digest username="{IMSI}", realm="r", nonce="abc", response="zz"'
    assert registrar.outcome(header, username=IMSI) == "malformed"
    assert_events(api, {"client": "mme", "code": "invalid_request"}, {"reason": "malformed"})


def test_one_client_can_use_the_whole_timeline_and_a_gap_is_admitted(server):
    api = server.start("--demo", "--timeline-events", 20_000, *UNLIMITED).admin
    mme, imsis = server.client("mme"), [imsi(100 + n) for n in range(9000)]
    api.create([{"imsi": who, "k": K, "opc": OPC} for who in imsis])
    mme.bulk([{"imsi": who} for who in imsis])
    assert all(events(api, who)[-1]["kind"] == "vectors" for who in imsis[::100])
    for _ in range(5):
        mme.bulk([{"imsi": who} for who in imsis[1:]])
    assert "may have been dropped" in server.cli("timeline", imsis[0]).stdout


def everything(api, query=""):
    answer = api("GET", f"/v1/timeline?{query}")
    check(answer, SPEC["paths"]["/v1/timeline"]["get"])
    return answer.expect(200)


def test_the_timeline_of_all_subscribers(emulator):
    api, mme = emulator.admin, emulator.client("mme")
    (vector,) = mme.vectors(imsi(2))
    api.bulk([{"imsi": IMSI}]), mme.ask(imsi(9))
    page = everything(api)
    assert [each["imsi"] for each in page["events"]] == [imsi(2), IMSI, imsi(9)]
    assert [each.get("autn") for each in page["events"]] == [vector["autn"], None, None]
    assert len(everything(api, "client=mme")["events"]) == 2 and not page["dropped"]
    assert everything(api, f"after={page['next']}")["events"] == []
    assert len(everything(api, f"client=mme&imsi={imsi(9)}")["events"]) == 1
    newest = everything(api, "newest&limit=1")
    assert newest["events"] == page["events"][-1:] and newest["dropped"]
    api("GET", "/v1/timeline?after=x").expect_error(400, "invalid_request", "after")


def test_a_reader_gets_every_event_once_or_is_told_of_the_gap(unstarted_emulator):
    lab = unstarted_emulator.start("--timeline-events", 4000)
    clients, seen, cursor = [lab.client(f"c{n}") for n in range(3)], [], ""
    with ThreadPoolExecutor() as pool:
        jobs = [
            pool.submit(lambda api=api: [api.vectors()[0]["rand"] for _ in range(300)])
            for api in clients
        ]
        while len(seen) < 900:
            page = everything(lab.admin, f"limit=7&after={cursor}")
            seen, cursor = seen + [each["rand"] for each in page["events"]], page["next"]
    assert sorted(seen) == sorted(rand for job in jobs for rand in job.result())
    assert not everything(lab.admin, f"after={cursor}")["dropped"]
    lab.admin.bulk([{"imsi": IMSI}] * 5000)
    assert everything(lab.admin, f"after={cursor}")["dropped"]


def test_following_it_and_the_status(emulator):
    emulator.diameter().air(imsi(9))
    command = [BINARY, "timeline", "--follow", "--server", emulator.url, "--token", emulator.token]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as follower:
        try:
            assert "no such subscriber" in follower.stdout.readline()
            (vector,) = emulator.admin.vectors()
            assert "--rand {rand} --autn {autn}".format(**vector) in follower.stdout.readline()
        finally:
            follower.kill()
    status = json.loads(emulator.cli("status", "--json").stdout)
    assert (status["ready"], status["subscribers"], status["vectors"], status["failures"]) == (
        True,
        3,
        1,
        1,
    )
    assert (status["peers"], status["vectors_per_second"]) == (["diameter:mme.localdomain"], 0)
