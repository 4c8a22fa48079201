"""Home-network keys, and the SUCIs that they open."""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, PublicFormat

from harness import IMSI, REFERENCE, imsi, wait_for
from lab import Lab
from nodes import two_nodes
from osmocom import Card
from sbi import NETWORK, SUPI, expect_problem
from suci import conceal, new_key, private_hex, private_pem, public_bytes

each_profile = pytest.mark.parametrize("profile", "AB")


def put(lab, key_id=1, query="", **fields):
    return lab.admin("PUT", f"/v1/home-keys/{key_id}{query}", fields)


def opens(lab, key):
    return lab.sbi().auth_data(conceal(IMSI, key)).json.get("supi") == SUPI


@each_profile
def test_every_length_of_msin_is_opened(emulator, profile):
    key, core = put(emulator, 255, profile=profile).expect(201), emulator.sbi()
    for who in ("310410123456789"[:length] for length in range(7, 16)):
        emulator.admin.create([Card().fields() | {"imsi": who}])
        for suci in (conceal(who, key), conceal(who, key, 3), f"suci-0-310-41-0017-0-0-{who[5:]}"):
            assert core.auth_data(suci).expect(200)["supi"] == f"imsi-{who}"


def test_a_resync_repeats_the_suci_and_free5gc_takes_long_points(emulator, card):
    key, core = put(emulator, profile="B").json, emulator.sbi()
    suci = conceal(IMSI, key, form=PublicFormat.UncompressedPoint)
    core.vector("suci" + suci[4:].upper())
    vector = core.vector(suci, resynchronizationInfo=card.sync_failure(2**20))
    assert card.sqn(vector, NETWORK.encode()) > 2**20


def test_the_timeline_and_the_log_say_why_a_suci_is_not_opened(emulator):
    key, core = put(emulator, profile="A").json, emulator.sbi()
    other = {"id": 1, "profile": "A", "public_key": public_bytes(new_key("A")).hex()}
    of_b = {"id": 1, "profile": "B", "public_key": public_bytes(new_key("B")).hex()}
    for suci, status, cause, words in (
        (conceal(IMSI, key | {"id": 9}), 403, "INVALID_HN_PUBLIC_KEY_IDENTIFIER", "id is unknown"),
        (conceal(IMSI, of_b), 403, "INVALID_HN_PUBLIC_KEY_IDENTIFIER", "wrong profile"),
        (conceal(IMSI, other), 403, "INVALID_SCHEME_OUTPUT", "another public key"),
        ("suci-0-001-01-0-1-1-" + "00" * 45, 403, "INVALID_SCHEME_OUTPUT", ""),
        ("suci-0-001-01-0-c-1-00", 501, "UNSUPPORTED_PROTECTION_SCHEME", "protection scheme"),
    ):
        expect_problem(core.auth_data(suci), status, cause, words)
        event = emulator.admin("GET", "/v1/timeline").json["events"][-1]
        assert words in event["summary"] and event["imsi"] is None, event
        assert event["key_id"] == int(suci.split("-")[6])
    emulator.wait_for_log("key id 9 cannot be opened: the key id is unknown")
    assert emulator.admin("GET", "/v1/unknown-imsis").json["unknown"] == []


def test_the_curve_is_paid_for_before_it_is_used(unstarted_emulator):
    lab = unstarted_emulator.start(limits=("--client-rate", 1))
    put(lab, profile="A").expect(201)
    core, wrong = lab.sbi(), "suci-0-001-01-0-1-1-{:090x}"
    assert 429 in (core.auth_data(wrong.format(number << 300)).status for number in range(999))


@pytest.mark.skipif(not REFERENCE.exists(), reason="no published sets in QUINTET_REFERENCE_DIR")
def test_the_published_sucis(emulator):
    published = json.loads((REFERENCE / "vectors/suci.json").read_text())
    for key in published["home_keys"]:
        assert put(emulator, key["id"], private_key=key["pem"]).json["public_key"] == key["public"]
    refusals = {
        "bad_output": (403, "INVALID_SCHEME_OUTPUT"),
        "unknown_key": (403, "INVALID_HN_PUBLIC_KEY_IDENTIFIER"),
        "unsupported_scheme": (501, "UNSUPPORTED_PROTECTION_SCHEME"),
        "malformed": (400, "MANDATORY_IE_INCORRECT"),
    }
    core = emulator.sbi()
    for case in published["suci_strings"]["cases"]:
        if "supi" in case:
            emulator.admin("PUT", f"/v1/subscribers/{case['supi'][5:]}", Card().fields())
            assert core.auth_data(case["suci"]).expect(200)["supi"] == case["supi"]
        else:
            expect_problem(core.auth_data(case["suci"]), *refusals[case["error"]])


@each_profile
def test_a_key_is_stored_from_hex_or_pem(lab, profile):
    key = new_key(profile)
    shown = {"profile": profile, "public_key": public_bytes(key).hex()}
    assert put(lab, 1, private_key=private_pem(key)).expect(201) == shown | {"id": 1}
    assert put(lab, 2, private_key=private_hex(key), profile=profile).json == shown | {"id": 2}
    assert [each["id"] for each in lab.admin("GET", "/v1/home-keys").json["home_keys"]] == [1, 2]
    lab.admin("DELETE", "/v1/home-keys/1").expect(204)
    lab.admin("DELETE", "/v1/home-keys/1").expect_error(404, "not_found")
    assert not opens(lab, shown | {"id": 1}) and opens(lab, shown | {"id": 2})


def test_wrong_keys_are_refused(emulator):
    key = new_key("B")
    for fields, words in (
        ({}, "profile"),
        ({"private_key": private_hex(key)}, "give its profile"),
        ({"private_key": private_pem(key), "profile": "A"}, "is a key of profile B"),
        ({"private_key": private_pem(key, BestAvailableEncryption(b"x"))}, "password"),
        ({"private_key": "ff" * 32, "profile": "B"}, "no private key of P-256"),
    ):
        put(emulator, **fields).expect_error(400, "invalid_request", words)
    for key_id in (0, 256, "a"):
        put(emulator, key_id, profile="A").expect_error(400, "invalid_request", "1 to 255")


def test_no_repeated_or_simultaneous_step_loses_a_key(lab):
    def make(_):
        return lab.connect(lab.token)("PUT", "/v1/home-keys/1", {"profile": "A"})

    answers = list(ThreadPoolExecutor().map(make, range(4)))
    assert sorted(each.status for each in answers) == [200, 200, 200, 201]
    assert len({each.text for each in answers}) == 1
    put(lab, profile="B").expect_error(409, "conflict", "force")
    put(lab, private_key=private_pem(new_key("A"))).expect_error(409, "conflict")
    assert opens(lab, answers[0].json)
    assert opens(lab, put(lab, 1, "?force=true", profile="B").expect(200))


def test_the_command_takes_the_file_that_open5gs_makes(emulator, tmp_path):
    file = tmp_path / "secp256r1-2.key"
    subprocess.run(
        ["openssl", "ecparam", "-name", "prime256v1", "-genkey", "-out", file], check=True
    )
    added = emulator.cli("home-key", "add", 2, "--private-key-file", file)
    key = json.loads(emulator.cli("home-key", "show", 2, "--json").stdout)
    assert opens(emulator, key)
    assert f"homeNetworkPublicKey: '{key['public_key']}'" in added.stdout
    content = json.loads(added.stdout.partition("update_binary_decoded")[2].strip(" \n'"))
    assert content["hnet_pubkey_list"] == [
        {"hnet_pubkey_identifier": 2, "hnet_pubkey": key["public_key"]}
    ]
    assert key["public_key"] in emulator.cli("home-key", "list").stdout
    assert emulator.cli("home-key", "remove", 2).returncode == 0 and not opens(emulator, key)


def test_a_key_survives_a_kill_a_rotation_and_a_restore(unstarted_lab, tmp_path):
    lab = unstarted_lab.start()
    key = put(lab, profile="A").json
    lab.kill()
    assert lab.offline("rotate-key").returncode == 0
    assert opens(lab.start(), key)
    assert lab.cli("backup", tmp_path / "backup").returncode == 0
    (tmp_path / "new").mkdir()
    new, master = Lab(tmp_path / "new"), ("--master-key-file", lab.data / "master.key")
    assert new.offline("restore", tmp_path / "backup", *master).returncode == 0
    try:
        assert opens(new.start(*master), key)
    finally:
        new.close_peers()
        new.kill()


def test_nodes_share_the_keys(postgres, database, tmp_path):
    with two_nodes(tmp_path, postgres.url(database)) as (a, b):
        key = put(a, profile="B").expect(201)
        wait_for(lambda: opens(b, key))
        assert put(b, profile="B").expect(200) == key
        b.admin("DELETE", "/v1/home-keys/1").expect(204)
        wait_for(lambda: not opens(a, key))
        assert a.sbi().auth_data(imsi(2)).status == 200


@pytest.mark.rocksdb_only
def test_the_console(page, lab):
    page.sign_in().press("5G keys")
    page.press("Add key")
    page.press("Add")
    page.sees("For UERANSIM", "protectionScheme: 1", "hnet_pubkey_identifier")
    page.press("Done")
    key = new_key("B")
    page.press("Add key")
    page.fill({"Private key": private_pem(key).replace("\n", " ")})  # as a browser pastes it
    page.press("Add")
    page.sees(f"homeNetworkPublicKey: '{public_bytes(key).hex()}'", "protectionScheme: 2")
    page.press("Done")
    page.press("Remove")
    page.press("Remove")
    page.sees("Removed key 1")
    assert [each["id"] for each in lab.admin("GET", "/v1/home-keys").json["home_keys"]] == [2]
