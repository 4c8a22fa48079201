"""Edits and removals of many subscribers at once."""

import threading
import time

import pytest
from diameter import CLR
from harness import IMSI, imsi, wait_for
from osmocom import OPC, K
from sim_files import many, upload

PREFIX = imsi(1000)[:-3]  # The first thousand of `many`, and no demo subscriber.
MANY = f"/v1/subscribers?imsi_prefix={PREFIX}"


@pytest.fixture
def filled(lab):
    upload(lab.admin, many(1500)).expect(200)
    return lab.admin


def test_an_edit_changes_exactly_those_with_the_prefix(lab, filled):
    dry_run = filled("PATCH", MANY + "&dry_run", {"enabled": False}).expect(200)
    assert dry_run == {"changed": 1000, "dry_run": True} and filled.show(imsi(1000))["enabled"]
    assert filled("PATCH", MANY, {"enabled": False}).expect(200) == {"changed": 1000}
    assert [filled.show(imsi(n))["enabled"] for n in (1, 1000, 1999, 2000)] == [
        True,
        False,
        False,
        True,
    ]
    assert filled("PATCH", MANY, {"enabled": False}).json == {"changed": 0, "unchanged": 1000}
    lab.wait_for_log(f"edited 1000 subscribers with the prefix {PREFIX}: disabled")
    assert lab.log.count("edited") == 1


def test_one_subscriber_that_refuses_the_edit_stops_it_for_all(filled):
    filled.edit(imsi(1900), sqn=64000).expect(200)
    filled("PATCH", MANY, {"sqn": 32000}).expect_error(409, "conflict", imsi(1900), "nothing")
    assert filled.show(imsi(1000))["sqn"] < 32000
    assert filled("PATCH", MANY + "&force=true", {"sqn": 32000}).json == {"changed": 1000}
    assert filled.show(imsi(1900))["sqn"] == 32000


@pytest.mark.parametrize(
    "method, query, body, field",
    [
        ("DELETE", "", None, "imsi_prefix"),
        ("DELETE", "imsi_prefix=", None, "imsi_prefix"),
        ("PATCH", "imsi_prefix=x", {}, "imsi_prefix"),
        ("DELETE", "imsis=1,2", None, "imsis"),
        ("PATCH", "imsi_prefix=0", {"msisdn": "1"}, "msisdn"),
        ("PATCH", "imsi_prefix=0", {"imsi": IMSI}, "imsi"),
        ("PATCH", "imsi_prefix=0", {"profile": "none"}, "profile"),
    ],
)
def test_a_slip_is_refused(empty, method, query, body, field):
    assert empty(method, f"/v1/subscribers?{query}", body).expect(400)["field"] == field


def test_a_removal_cancels_and_remembers_the_counters(lab, filled):
    mme, who = lab.diameter(), imsi(1500)
    filled.vectors(who, count=5), mme.ulr(who).expect()
    used = filled.show(who)["sqn"]
    assert filled("DELETE", MANY).expect(200) == {"removed": 1000}
    assert mme.answer(CLR)["User-Name"] == who
    assert filled.imsis(f"imsi_prefix={PREFIX}") == [] and filled("DELETE", MANY).json == {
        "removed": 0
    }
    filled.ask(who).expect(404)
    upload(filled, many(1000)).expect(200)
    assert filled.show(who)["sqn"] == used


def test_a_list_chooses_only_its_own_imsis(filled):
    filled.create([{"imsi": who, "k": K, "opc": OPC} for who in ("0010177", "00101770")])
    assert filled("DELETE", "/v1/subscribers?imsis=0010177,0010177,0010199").json == {"removed": 1}
    assert filled.imsis("imsi_prefix=0010177") == ["00101770"]


def test_no_sqn_repeats_while_edits_go_on(lab, card):
    upload(lab.admin, many(3000)).expect(200)
    api, is_done, seqs = lab.connect(lab.token), threading.Event(), []

    def fetch():
        while not is_done.is_set():
            seqs.append(card.seq(api.vectors()[0]))

    (thread := threading.Thread(target=fetch)).start()
    for number in range(4):
        lab.admin(
            "PATCH", "/v1/subscribers?imsi_prefix=0&force=true", {"name": f"n{number}"}
        ).expect(200)
    is_done.set(), thread.join()
    assert len(seqs) > 4 and seqs == sorted(set(seqs))


@pytest.mark.parametrize("method, body", [("PATCH", b'{"name": "new"}'), ("DELETE", b"")])
@pytest.mark.parametrize("phase", ["reading", "storing"])
def test_a_kill_leaves_all_or_none(server, method, body, phase):
    upload(server.start().admin, many(30000)).expect(200)
    with server.socket() as connection:
        head = f"{method} /v1/subscribers?imsi_prefix=0 HTTP/1.1\r\nX-API-Key: {server.token}"
        connection.sendall(f"{head}\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body)
        deadline = time.monotonic() + 3
        while time.monotonic() < deadline:
            progress = server.admin("GET", "/v1/import").json
            if progress["phase"] == phase and progress["percent"] > 0:
                break
        server.kill()
    left = server.start().admin(method, "/v1/subscribers?imsi_prefix=0&dry_run", body).json
    assert left.get("changed", left.get("removed")) in (0, 30000)


def test_the_command_asks_before_it_removes(lab, filled):
    def remove(*flags, **options):
        return lab.cli("subscriber", "remove", "--imsi-prefix", PREFIX, *flags, **options)

    for answer in ("", "n\n"):
        refused = remove(stdin=answer)
        assert refused.returncode == 1 and "Remove 1000 subscribers" in refused.stderr
    assert "would remove 1000" in remove("--dry-run").stdout
    assert remove(IMSI).returncode == lab.cli("subscriber", "remove").returncode == 2
    changed = lab.cli("subscriber", "set", "--imsi-prefix", PREFIX, "--amf", "0000")
    assert changed.stdout == "Changed 1000 subscribers\n"
    assert remove(stdin="y\n").stdout == "Removed 1000 subscribers\n"
    assert remove("--yes").stdout == "Removed 0 subscribers\n"
    wait_for(lambda: lab.log.count("removed 1000 subscribers") == 1)
