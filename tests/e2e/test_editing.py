"""An edit does what it says, undoes nobody else's, and says what else it did."""

import pytest
from harness import IMSI, imsi
from osmocom import OPC, K
from sim_files import upload

PATH = f"/v1/subscribers/{IMSI}"


def etag(api):
    return api("GET", PATH).headers["ETag"]


def test_the_etag_covers_the_settings_and_keys_but_not_what_the_network_changes(lab):
    api, tags = lab.admin, [etag(lab.admin)]
    api.vectors(), lab.diameter().ulr(Terminal_Information={"IMEI": "1" * 14}).expect()
    assert etag(api) == tags[0]
    for change in ({"name": "x"}, {"apns": []}, {"k": OPC, "opc": K}, {"opc": OPC}):
        tags.append(api.edit(**change).headers["ETag"])
        assert etag(api) == tags[-1]
    assert len(set(tags)) == len(tags)


@pytest.mark.parametrize("method", ["PUT", "PATCH", "DELETE"])
def test_a_stale_if_match_changes_nothing(api, method):
    body, stale = None if method == "DELETE" else {"k": K, "opc": OPC, "name": "Mine"}, etag(api)
    api.edit(name="Theirs").expect(200)
    api(method, PATH, body, {"If-Match": stale}).expect_error(412, "precondition_failed")
    assert api.show()["name"] == "Theirs"
    assert api(method, PATH, body, {"If-Match": f"{stale}, {etag(api)}"}).status < 300


@pytest.mark.parametrize("method", ["PUT", "PATCH"])
def test_a_subscriber_can_be_sent_back_after_a_vector(api, method):
    shown = api.show()
    api.vectors()
    keys = {"k": K, "opc": OPC} if method == "PUT" else {}
    saved = api(method, PATH, shown | keys | {"name": "Edited"}).expect(200)
    assert (saved["name"], saved["sqn"]) == ("Edited", 32)
    api.edit(sqn=0).expect_error(409, "conflict", "force")


@pytest.mark.parametrize(
    "body",
    [
        {"registrations": None},
        {"registrations": {}},
        {"imei": "1"},
        {"registrations": {"mme": None}, "name": "x"},
    ],
)
def test_a_field_that_cannot_be_set_is_not_ignored(api, body):
    api.edit(**body).expect_error(400, "invalid_request", next(iter(body)))


@pytest.mark.parametrize(
    "first, second",
    [
        ({"msisdn": "+15550100"}, {"msisdn": "15550100"}),
        ({"apns": [{"name": "a", "ipv4": "10.0.0.7"}]},) * 2,
    ],
)
def test_a_shared_number_or_address_gets_a_warning(api, first, second):
    assert "warnings" not in api.edit(**first).expect(200)
    (warning,) = api.edit(imsi(2), **second).expect(200)["warnings"]
    assert IMSI in warning and "warnings" not in api.edit(imsi(2), name="x").expect(200)
    new = {"subscribers": [{"imsi": imsi(9), "k": K, "opc": OPC} | second]}
    assert api("POST", "/v1/subscribers", new).expect(201)["warnings"]


def test_the_command_and_an_import_warn_too(running, api):
    api.edit(msisdn="15550100").expect(200)
    report = upload(api, f"imsi,msisdn\n{imsi(2)},15550100", update=True, dry_run=True).expect(200)
    assert IMSI in str(report["notes"])
    assert IMSI in running.cli("subscriber", "set", imsi(2), "--msisdn", "15550100").stderr


def test_one_apn_can_be_changed_and_a_removed_one_is_named(running, api):
    def set_apns(*flags):
        result = running.cli("subscriber", "set", IMSI, *flags)
        return result.stderr, [(each["name"], each["qci"]) for each in api.show()["apns"]]

    assert set_apns("--set-apn", "internet,qci=8") == ("", [("internet", 8), ("ims", 5)])
    assert set_apns("--set-apn", "iot", "--remove-apn", "internet") == (
        "",
        [("ims", 5), ("iot", 9)],
    )
    assert "no APN" in set_apns("--remove-apn", "internet")[0]
    note, apns = set_apns("--apn", "iot,qci=7")
    assert "removed the APN ims" in note and apns == [("iot", 7)]


def test_the_later_of_two_rows_is_counted(running, api):
    api.edit(name="Same").expect(200)
    report = upload(api, f"imsi,name\n{IMSI},Same\n{IMSI},Other", update=True).expect(200)
    assert (report["updated"], report["unchanged"], api.show()["name"]) == (1, 0, "Other")
    running.wait_for_log("0 created, 1 updated")


def test_mistakes_are_named_rightly(running, api):
    assert f"not expected: {IMSI}" in running.cli("subscriber", "remove", IMSI, IMSI).stderr
    refusal = running.cli("subscriber", "add", imsi(9), "--k", K, "--algorithm", "comp128v1").stderr
    assert "algorithm" in refusal and "opc" not in refusal.lower()
    detail = upload(api, f"imsi,apn\n{imsi(9)},internet").expect(400)["detail"]
    assert "no header" not in detail and " k" in detail.lower()
