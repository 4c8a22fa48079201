"""A server with --store memory: its start, its seed and its reset."""

import json
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import pytest
from digest_calls import Registrar
from harness import BINARY, IMSI, Api, environment, imsi, run, wait_for
from osmocom import OPC, K, card_of
from sim_files import many, stored, upload


def test_variables_alone_start_it_and_it_leaves_no_file(tmp_path):
    (sims := tmp_path / "sims.csv").write_bytes(many(5))
    (ready := tmp_path / "ready").write_text("of an earlier run")
    settings = dict(
        STORE="memory", IMPORT=sims, READY_FILE=ready, LISTEN="127.0.0.1:0", GSUP="127.0.0.1:0"
    )
    env = environment({f"QUINTET_{name}": str(value) for name, value in settings.items()})
    with subprocess.Popen(
        [BINARY, "serve"], env=env, cwd=tmp_path, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            token = re.fullmatch(r"The admin token is (\S+)\n", server.stdout.readline())[1]
            addresses = json.loads(wait_for(lambda: ready.exists() and ready.read_text()))
            api = Api(HTTPConnection(addresses["listen"]), token)
            # It has no rate limits unless it is given some.
            assert all(
                card_of(imsi(1004)).accepts(api.vectors(imsi(1004), count=256)[0]) for _ in range(3)
            )
            assert addresses["gsup"].startswith("127.0.0.1:") and addresses["diameter"] is None
            api("GET", "/v1/backup").expect_error(409, "conflict", "--master-key-file")
        finally:
            server.terminate()
    assert server.returncode == 0 and list(tmp_path.iterdir()) == [sims]


def test_a_lasting_store_is_updated_from_its_files_and_keeps_its_counters(server, tmp_path):
    flags = []
    for first in (10, 20):
        (tmp_path / f"{first}.csv").write_bytes(many(1, first))
        flags += ["--import", tmp_path / f"{first}.csv"]
    for seq in (1, 2):
        server.start(*flags)
        assert all(
            card_of(who).seq(server.admin.vectors(who)[0]) == seq for who in (imsi(10), imsi(20))
        )
        assert server.stop() == 0
    (tmp_path / "10.csv").write_bytes(many(1)[:-9])
    refusal = server.offline("serve", "--listen", "127.0.0.1:0", *flags)
    assert refusal.returncode == 1 and "10.csv" in refusal.stderr and "line 2" in refusal.stderr
    assert "not closed cleanly" not in server.start().log


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--seed", 1], "session keys"),
        (["--rule", '{"action": "drop"}'], "--emulate"),
        (
            ["--emulate", "--rule", json.dumps({"action": "fixed_rand", "rand": K})],
            "recorded session",
        ),
        (["--admin-token", "a b"], "no space"),
    ],
)
def test_what_a_lasting_store_refuses(tmp_path, flags, words):
    result = run("serve", "--data-dir", tmp_path / "data", *flags)
    assert result.returncode == 2 and words in result.stderr and not list(tmp_path.iterdir())


def test_a_seed_gives_the_same_vectors_whatever_else_differs(unstarted_emulator):
    def vectors(fetch, *flags):
        unstarted_emulator.kill()
        return fetch(unstarted_emulator.start(*flags).admin)

    def singly(api):
        return [api.vectors()[0] for _ in range(6)]

    def among_others(api):
        results = api.bulk([{"imsi": imsi(2)}, {"imsi": IMSI, "count": 3}] * 2)
        return results[1]["vectors"] + results[3]["vectors"]

    first = vectors(singly, "--seed", 7, "--threads", 1)
    assert len({each["rand"] for each in first}) == 6
    assert vectors(among_others, "--seed", 7, "--threads", 3, "--kernel", "portable") == first
    unstarted_emulator.admin("POST", "/v1/reset").expect(204)
    assert singly(unstarted_emulator.admin) == first
    assert vectors(singly, "--seed", 8) != first


def test_a_reset_undoes_everything_but_tokens_and_connections(
    unstarted_emulator, tmp_path, phone, card
):
    (tmp_path / "sims.csv").write_text(
        f"imsi,k,opc,sqn,impi,msisdn\n{imsi(7)},{K},{OPC},640,al@lab,1555"
    )
    rule = '{"action": "error", "code": "unavailable", "times": 1, "match": {"interface": "gsup"}}'
    lab = unstarted_emulator.start("--import", tmp_path / "sims.csv", "--rule", rule, "--seed", 1)
    api, mme, registrar = lab.admin, lab.diameter(), Registrar.of(lab)
    before = stored(api), api("GET", "/v1/rules").json
    for _ in range(2):
        assert registrar.outcome(phone.answer(registrar.challenge())) == "ok"
        assert card.seq(api.vectors(imsi(7), count=200)[0]) == 21
        mme.ulr().expect()
        assert mme.mar(User_Name="al@lab", Public_Identity="tel:+1555").expect()
        api("DELETE", f"/v1/subscribers/{imsi(7)}").expect(204)
        api.edit(imsi(2), impi="al@lab", k=OPC, opc=K, amf="0000").expect(200)
        assert upload(api, many(50)).expect(200)["created"] == 50
        assert card_of(imsi(1000)).seq(api.vectors(imsi(1000))[0]) == 1
        api("DELETE", f"/v1/subscribers/{imsi(1000)}").expect(204)
        assert lab.gsup().cause_for(0x08) == 17
        api.rule("drop", interface="eap")
        assert lab.cli("reset").returncode == 0
        assert (stored(api), api("GET", "/v1/rules").json) == before
        assert lab.registrations() == {} and api("GET", "/v1/timeline").json["events"] == []


def test_requests_are_served_during_a_reset(emulator):
    with ThreadPoolExecutor() as pool:
        api = emulator.client("busy")
        asking = pool.submit(lambda: [api.vectors(count=50) for _ in range(300)])
        while not asking.done():
            emulator.admin("POST", "/v1/reset").expect(204)
    assert asking.result()


def test_a_lasting_store_has_no_reset_and_no_rules_unless_asked(server):
    api = server.start().admin
    api("POST", "/v1/reset").expect_error(403, "forbidden", "--store memory")
    for method in ("GET", "POST", "DELETE"):
        api(method, "/v1/rules").expect_error(403, "forbidden", "--emulate")


def test_a_delayed_request_does_not_outlast_a_reset(emulator):
    emulator.admin.rule("delay", ms=3000)
    with ThreadPoolExecutor() as pool:
        delayed = pool.submit(emulator.client("slow").ask)
        wait_for(lambda: emulator.admin("GET", "/v1/rules").json["rules"][0]["hits"])
        emulator.admin("POST", "/v1/reset").expect(204)
    assert delayed.result().status == 503 and emulator.admin.show()["sqn"] == 0


def test_with_a_seed_each_sqn_has_its_rand_however_requests_overlap(unstarted_emulator, card):
    lab = unstarted_emulator.start("--seed", 1, "--threads", 2)
    in_order = {card.seq(each): each for each in lab.admin.vectors(count=200)}
    lab.admin("POST", "/v1/reset").expect(204)
    bulk = [{"imsi": imsi(2), "count": 250}] * 20 + [{"imsi": IMSI}]

    def fetch(is_bulk):
        api = lab.connect(lab.token)
        return (api.bulk(bulk)[-1]["vectors"] if is_bulk else api.vectors())[0]

    with ThreadPoolExecutor(8) as pool:
        assert {card.seq(each): each for each in pool.map(fetch, [1, 0, 0, 0] * 50)} == in_order


def test_a_second_start_leaves_the_ready_file_alone(unstarted_emulator, tmp_path):
    lab = unstarted_emulator.start("--ready-file", ready := tmp_path / "ready")
    address = json.loads(wait_for(lambda: ready.exists() and ready.read_text()))["listen"]
    assert (
        run("serve", "--store", "memory", "--ready-file", ready, "--listen", address).returncode
        == 1
    )
    assert address in ready.read_text() and lab.admin.vectors()
