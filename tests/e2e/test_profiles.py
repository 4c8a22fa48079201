"""Named profiles, and what a subscriber takes from its own."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import IMSI, Server, imsi, wait_for
from nodes import two_nodes
from osmocom import OPC, K
from sim_files import upload

SLOW, FAST = {"uplink": 1000, "downlink": 2000}, {"uplink": 5000, "downlink": 6000}
GOLD = "/v1/profiles/gold"


def names_in(subscriber):
    return [each["name"] for each in subscriber["apns"]]


def test_a_subscriber_follows_its_profile_except_where_it_has_its_own(api):
    api("PUT", GOLD, {"ambr": SLOW, "apns": [{"name": "lab"}]}).expect(201)
    shown = api.edit(profile="gold", ambr=FAST).expect(200)
    assert (shown["ambr"], names_in(shown), shown["overrides"]) == (FAST, ["lab"], ["ambr"])

    api("PATCH", GOLD, {"apns": [{"name": "other"}]}).expect(200)
    assert (api.show()["ambr"], names_in(api.show())) == (FAST, ["other"])
    assert api.edit(ambr=None).expect(200)["ambr"] == SLOW
    assert names_in(api.edit(profile=None).expect(200)) == ["internet", "ims"]


def test_the_default_can_be_edited_and_not_removed(lab):
    api = lab.admin
    assert [each["name"] for each in api("GET", "/v1/profiles").json["profiles"]] == ["default"]
    api("PUT", "/v1/profiles/default", {"ambr": SLOW}).expect(200)
    assert (
        lab.diameter().ulr().expect()["Subscription-Data"]["AMBR"]["Max-Requested-Bandwidth-DL"]
        == 2000
    )
    api("DELETE", "/v1/profiles/default").expect_error(409, "conflict", "always exists")


def test_an_own_value_may_equal_the_built_in_one(api):
    built_in = api.show()
    api("PUT", "/v1/profiles/default", {"ambr": SLOW, "ifc": [{"server": "sip:as"}]}).expect(200)
    api.edit(ambr=built_in["ambr"], ifc=[]).expect(200)
    assert (api.show()["ambr"], api.show()["ifc"]) == (built_in["ambr"], [])


@pytest.mark.parametrize("method", ["PATCH", "PUT"])
def test_a_subscriber_that_is_sent_back_still_follows_its_profile(api, method):
    body = api.show() | {"name": "Alice", "k": K, "opc": OPC}
    assert api(method, f"/v1/subscribers/{IMSI}", body).expect(200)["overrides"] == []


def test_no_subscriber_is_left_without_its_profile(api):
    api.edit(profile="gold").expect_error(400, "invalid_request", "gold does not exist")
    new = {"imsi": imsi(50), "k": K, "opc": OPC, "profile": "gold"}
    api("POST", "/v1/subscribers", {"subscribers": [new]}).expect(400)
    api("PUT", GOLD, {}).expect(201)
    api.create([new])
    api("DELETE", GOLD).expect_error(409, "conflict", imsi(50))
    assert api.imsis("profile=gold") == [imsi(50)] and imsi(50) not in api.imsis("profile=default")
    api("DELETE", f"/v1/subscribers/{imsi(50)}").expect(204)
    api("DELETE", GOLD).expect(204)
    api("DELETE", GOLD).expect(404), api("PATCH", GOLD, {}).expect(404), api("GET", GOLD).expect(
        404
    )


def test_of_a_removal_and_a_use_at_once_exactly_one_wins(running, api):
    other = running.connect(running.token)
    with ThreadPoolExecutor() as pool:
        for _ in range(30):
            api("PUT", GOLD, {})
            removal = pool.submit(other, "DELETE", GOLD)
            assert (api.edit(profile="gold").status, removal.result().status) in [
                (200, 409),
                (400, 204),
            ]
            api.edit(profile=None).expect(200)


@pytest.mark.parametrize(
    "name, body, field",
    [
        ("a%20b", {}, "name"),
        ("a", {"name": "b"}, "name"),
        ("a", {"apns": [{"name": "x", "qci": 0}]}, "apns[0].qci"),
        ("a", {"apns": [{"name": "x", "ipv4": "10.0.0.1"}]}, "apns"),
    ],
)
def test_a_wrong_profile_is_refused(empty, name, body, field):
    assert empty("PUT", f"/v1/profiles/{name}", body).expect(400)["field"] == field


def test_an_import_names_a_profile_for_the_file_or_in_a_column(api):
    file = f"imsi,k,opc,profile\n{imsi(50)},{K},{OPC},gold\n{imsi(51)},{K},{OPC},\n"
    assert upload(api, file).expect(400)["faults"][0]["column"] == "profile"
    api("PUT", GOLD, {}), upload(api, file, profile="silver").expect_error(
        400, "invalid_request", "silver"
    )
    api("PUT", "/v1/profiles/silver", {}), upload(api, file, profile="silver").expect(200)
    assert [api.show(imsi(n))["profile"] for n in (50, 51)] == ["gold", "silver"]


def fill(api):
    api("PUT", GOLD, {"apns": [{"name": "lab", "qci": 7}]}).expect(201)
    api("PUT", "/v1/profiles/default", {"ambr": SLOW}).expect(200)
    api.edit(
        profile="gold",
        ambr=FAST,
        msisdn="1",
        other_msisdns=["2", "+3"],
        password=" '=x,\"",
        network_access_mode="only_packet",
        access_restrictions=["geran", "nr"],
    ).expect(200)
    api.create([{"imsi": imsi(50), "password": "null"}])


def everything(api):
    subscribers = json.loads(api("GET", "/v1/export?format=json&with_keys=true").json["part"])
    return subscribers["profiles"], [each | {"sqn": 0} for each in subscribers["subscribers"]]


@pytest.mark.parametrize("way", ["json", "csv", "backup"])
def test_profiles_and_the_new_fields_reach_another_server(running, api, tmp_path, way):
    fill(api)
    (tmp_path / "new").mkdir()
    other = Server(tmp_path / "new")
    try:
        if way == "backup":
            key = "--master-key-file", running.data / "master.key"
            assert running.cli("backup", tmp_path / "backup").returncode == 0
            assert other.offline("restore", tmp_path / "backup", *key).returncode == 0
            other.start(*key)
        else:
            other.start()
            for each in api("GET", "/v1/profiles").json["profiles"] if way == "csv" else []:
                other.admin("PUT", f"/v1/profiles/{each['name']}", each)
            upload(
                other.admin, api("GET", f"/v1/export?format={way}&with_keys=true").json["part"]
            ).expect(200)
        assert everything(other.admin) == everything(api)
        assert other.admin.show()["overrides"] == ["ambr"]
    finally:
        other.kill()


def test_an_import_changes_a_profile_only_with_update(api):
    fill(api)
    file = api("GET", "/v1/export?format=json").json["part"]
    api("PUT", GOLD, {}).expect(200)
    upload(api, file).expect_error(409, "conflict", "profile gold", "--update")
    upload(api, file, update=True, dry_run=True).expect(200)
    assert names_in(api.show()) == ["internet", "ims"]
    upload(api, file, update=True).expect(200)
    assert names_in(api.show()) == ["lab"]


def test_another_node_follows(postgres, database, tmp_path):
    with two_nodes(tmp_path, postgres.url(database)) as (a, b):
        a.admin("PUT", GOLD, {"ambr": SLOW}).expect(201)
        b.admin.edit(profile="gold").expect(200)
        a.admin("PATCH", GOLD, {"ambr": FAST}).expect(200)
        wait_for(lambda: b.admin.show()["ambr"] == FAST)


def test_a_reset_puts_the_profiles_back(emulator):
    fill(emulator.admin)
    emulator.admin("POST", "/v1/reset").expect(204)
    assert len(emulator.admin("GET", "/v1/profiles").json["profiles"]) == 1
    assert emulator.admin.show()["ambr"]["uplink"] == 10**9


def test_the_command(running, api):
    def profile(*words):
        return running.cli("profile", *words)

    assert profile("add", "gold", "--ambr", "1k/2k", "--apn", "lab,qci=7").returncode == 0
    assert "exists already" in profile("add", "gold").stderr
    assert "qci=8" in profile("set", "gold", "--set-apn", "lab,qci=8", "--set-apn", "ims").stdout
    assert profile("list").stdout.splitlines()[2].split() == ["gold", "1k/2k", "lab", "ims", "0"]
    assert running.cli("subscriber", "set", IMSI, "--profile", "gold").returncode == 0
    assert "in use" in profile("remove", "gold").stderr
    assert running.cli("subscriber", "list", "--profile", "gold").stdout.count("00101") == 1
    running.wait_for_log("added profile gold", "edited profile gold")
