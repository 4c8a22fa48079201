"""No SQN repeats, whatever an administrator does without force."""

import json

import pytest
from harness import IMSI, UNLIMITED, Server, imsi
from osmocom import OPC, Card, K
from sim_files import upload

PATH = f"/v1/subscribers/{IMSI}"
KEYS = {"k": K, "opc": OPC}
FILE = f"imsi,k,opc,sqn\n{IMSI},{K},{OPC},0\n"
WRONG = K[:-1] + "0"

WAYS_OUT = {
    "removed": lambda api: api("DELETE", PATH),
    "patched": lambda api: api.edit(k=WRONG, opc=OPC, sqn=0),
    "replaced": lambda api: api("PUT", PATH, KEYS | {"k": WRONG}),
    "wrong file": lambda api: upload(api, FILE.replace(K, WRONG), update=True),
    "wrong transport key": lambda api: upload(api, FILE, update=True, transport_key=OPC),
    "wrong OPc": lambda api: api("PUT", PATH, {"k": K, "opc": WRONG, "sqn": 0}),
}
WAYS_BACK = {
    "put": lambda api, **query: api("PUT", PATH + "?force=true" * bool(query), KEYS | {"sqn": 0}),
    "import": lambda api, **query: upload(api, FILE, update=True, **query),
}


def next_seq(api):
    return Card().seq(api.vectors()[0])


@pytest.mark.parametrize("back", WAYS_BACK.values(), ids=WAYS_BACK)
def test_a_card_that_comes_back_goes_on_from_its_counter(api, back):
    for name, out in WAYS_OUT.items():
        used = Card().seq(api.vectors(count=5)[-1])
        assert out(api).status < 300 and back(api).status < 300, name
        assert api.show()["sqn"] >> 5 == used and next_seq(api) == used + 1, name


@pytest.mark.parametrize("back", WAYS_BACK.values(), ids=WAYS_BACK)
def test_with_force_the_given_sqn_counts(running, api, back):
    for out in WAYS_OUT.values():
        api.vectors(count=5)
        assert out(api).status < 300 and back(api, force="true").status < 300
        assert next_seq(api) == 1
    running.wait_for_log("by force")


def test_the_answer_shows_the_counter_and_a_higher_sqn_counts(api):
    api.vectors(count=5), api("DELETE", PATH)
    assert api("PUT", PATH, KEYS).expect(201)["sqn"] == 160
    api("DELETE", PATH)
    api.create([KEYS | {"imsi": IMSI, "sqn": 3200}, KEYS | {"imsi": imsi(9)}])
    assert (api.show()["sqn"], api.show(imsi(9))["sqn"]) == (3200, 0)


def test_the_commands_say_so_and_take_force(running, api, tmp_path):
    (tmp_path / "sims.csv").write_text(FILE)
    add = ["subscriber", "add", IMSI, "--k", K, "--opc", OPC]
    for command in (add, ["import", tmp_path / "sims.csv"]):
        api.edit(sqn=160).expect(200), api("DELETE", PATH)
        result = running.cli(*command)
        assert api.show()["sqn"] == 160 and (command != add or "up to 160" in result.stderr)
        api("DELETE", PATH)
        assert running.cli(*command, "--force").returncode == 0 and api.show()["sqn"] == 0


def test_a_counter_outlasts_a_crash_and_a_rotation_of_the_keys(server):
    api = server.start("--demo").admin
    api.vectors(count=5), api("DELETE", PATH).expect(204)
    server.kill()
    server.start().stop()
    assert server.offline("rotate-key").returncode == 0
    upload(server.start().admin, FILE).expect(200)
    assert next_seq(server.admin) > 5


@pytest.fixture
def restored(running, store_kind, postgres, tmp_path):
    """Returns a function that restores a backup of `running` to the other kind of store."""
    store = postgres.url(postgres.new_database()) if store_kind == "rocksdb" else ""
    server, key = Server(tmp_path / "new", store), [
        "--master-key-file",
        running.data / "master.key",
    ]

    def restore():
        assert running.cli("backup", tmp_path / "backup").returncode == 0
        assert server.offline("restore", tmp_path / "backup", *key).returncode == 0
        server.log_file.parent.mkdir(exist_ok=True)
        return server.start(*UNLIMITED, *key).admin

    yield restore
    server.kill()


def test_a_removed_cards_counter_is_in_a_backup_and_jumps_too(api, restored):
    api.vectors(count=5), api("DELETE", PATH).expect(204)
    upload(new := restored(), FILE).expect(200)
    assert next_seq(new) > 5 + 2**24


def test_a_restore_leaves_a_card_with_few_seqs_usable(api, restored):
    api.edit(ind_bits=24).expect(200)
    used = Card().sqn(api.vectors(count=5)[-1])
    assert used < Card().sqn(restored().vectors()[0]) < 2**47


def test_an_import_counts_and_names_the_rows_whose_keys_change(running, api, tmp_path):
    rows = [f"{IMSI},{WRONG},{OPC},", f"{imsi(8)},{K},{WRONG},", f"{imsi(9)},{K},{OPC},Named"]
    api.create([KEYS | {"imsi": imsi(8)}, KEYS | {"imsi": imsi(9)}])
    (tmp_path / "sims.csv").write_text("\n".join(["imsi,k,opc,name", *rows]))
    command = ["import", tmp_path / "sims.csv", "--update"]
    shown = running.cli(*command, "--dry-run").stdout
    assert "2 rekeyed" in shown and IMSI in shown and imsi(8) in shown and imsi(9) not in shown
    reports = [json.loads(running.cli(*command, "--json").stdout) for _ in range(2)]
    assert [(each["updated"], each["rekeyed"]) for each in reports] == [(3, 2), (0, 0)]
    running.wait_for_log("3 updated (2 rekeyed)")
