"""Data stored in any released format must always open intact. See tests/fixtures/README.md."""

import json
import os
import shutil
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import ROOT, Server, run, wait_for
from postgres import WAITING_FOR_LOCKS, in_transaction
from sim_files import stored

FOLDERS = sorted((ROOT / "tests/fixtures").glob("format-*"))
each_format = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def contents(server):
    api = server.admin
    return {
        "shown": api("GET", "/v1/subscribers").json["subscribers"],
        "exported": stored(api),
        "clients": api("GET", "/v1/clients").json["clients"],
        "profiles": api("GET", "/v1/profiles").json["profiles"],
        "home_keys": api("GET", "/v1/home-keys").json["home_keys"],
    }


def without_new_fields(have, want):
    """A later version may show more fields than `want` has, at any depth."""
    if isinstance(have, dict) and isinstance(want, dict):
        return {name: without_new_fields(have[name], want[name]) for name in want}
    if isinstance(have, list) and len(have) == len(want):
        return list(map(without_new_fields, have, want))
    return have


def assert_whole(server: Server, folder, jump):
    expected = json.loads((folder / "expected.json").read_text())
    found = contents(server)
    for kind in found.keys() & expected.keys():
        for have, want in zip(found[kind], expected[kind], strict=True):
            if "sqn" in want:
                least = min(want.pop("sqn") + (jump << want["ind_bits"]), 2**48 - 1)
                assert 0 <= have["sqn"] - least <= 4096 << want["ind_bits"]
            assert without_new_fields(have, want) == want
    assert server.connect(expected["token"]).vectors()
    for card in expected.get("removed", []):
        again = server.admin("PUT", f"/v1/subscribers/{card['imsi']}", card | {"sqn": 0})
        assert again.expect(201)["sqn"] >= card["sqn"]


def install(server, folder, request):
    """Gives the server the stored data of `folder`. It returns how far the counters have jumped."""
    if not server.store:
        shutil.rmtree(server.data, ignore_errors=True)
        server.data.mkdir(parents=True)
        subprocess.run(["tar", "-xf", folder / "store.tar.gz", "-C", server.data], check=True)
        return 0
    postgres, database = request.getfixturevalue("postgres"), request.getfixturevalue("database")
    postgres.sql("DROP SCHEMA IF EXISTS quintet CASCADE", database)
    postgres.sql("SET ROLE quintet;" + (folder / "postgres.sql").read_text(), database)
    # On another PostgreSQL the counters would jump as after a failover, and hide a wrong value.
    identifier = "SELECT system_identifier FROM pg_control_system()"
    postgres.sql(f"UPDATE quintet.meta SET system_identifier = ({identifier})", database)
    return 2**24


@each_format
def test_a_store(unstarted_lab, folder, request):
    jump = install(unstarted_lab, folder, request)
    assert_whole(unstarted_lab.start("--master-key-file", folder / "master.key"), folder, jump)
    assert unstarted_lab.diameter().lir("tel:+15550100").expect()["Server-Name"] == "sip:core"


@each_format
def test_a_backup(server, folder):
    key = ["--master-key-file", folder / "master.key"]
    assert server.offline("restore", folder / "backup", *key).returncode == 0
    assert_whole(server.start(*key), folder, 2**24)


@each_format
def test_old_and_new_records_live_side_by_side(unstarted_lab, folder, request, tmp_path):
    lab, key = unstarted_lab, shutil.copy(folder / "master.key", tmp_path / "key")
    install(lab, folder, request)
    lab.start("--master-key-file", key).admin.edit(name="Edited").expect(200)
    lab.diameter("new.localdomain").ulr().expect()
    before = contents(lab)
    lab.close_peers()
    lab.stop()
    assert contents(lab.start("--master-key-file", key)) == before
    lab.stop()
    assert lab.offline("rotate-key", "--master-key-file", key).returncode == 0
    assert contents(lab.start("--master-key-file", key)) == before


@pytest.mark.unsanitized
@pytest.mark.parametrize(
    "store_kind, call",
    [("rocksdb", "fsync"), ("rocksdb", "fdatasync"), ("rocksdb", "rename"), ("postgres", "sendto")],
)
def test_a_migration_that_is_killed_at_any_such_call_loses_nothing(server, call, request):
    key = FOLDERS[0] / "master.key"
    for number in range(1, 100):
        jump = install(server, FOLDERS[0], request)
        # There can be no such socket, so a start that survives ends just after the migration.
        killer = f"strace -fqq -o {os.devnull} -e inject={call}:signal=KILL:when={number}"
        words = ["serve", "--master-key-file", key, "--listen", "127.0.0.1:0"]
        words += ["--eap-socket", f"{os.devnull}/none"]
        status = server.offline(*words, prefix=killer.split()).returncode
        assert_whole(server.start("--master-key-file", key), FOLDERS[0], jump)
        server.kill()
        if status != -signal.SIGKILL:
            break
    assert number > 1 and status == 1


@pytest.mark.rocksdb_only
def test_a_start_that_fails_does_not_migrate_a_store_and_the_right_one_does(
    server, request, tmp_path
):
    install(server, FOLDERS[0], request)
    (tmp_path / "wrong").write_text("ab" * 32)
    serve = ["serve", "--listen", "127.0.0.1:0", "--master-key-file"]
    assert "master key" in server.offline(*serve, tmp_path / "wrong").stderr
    serve.append(FOLDERS[0] / "master.key")
    assert "TLS" in server.offline(*serve, "--tls-cert", "none", "--tls-key", "none").stderr
    with socket.create_server(("127.0.0.1", 0)) as busy:
        taken = f"127.0.0.1:{busy.getsockname()[1]}"
        assert "cannot listen" in server.offline(*serve, "--gsup", taken).stderr
    assert (server.data / "db/FORMAT").read_text() == "1\n"
    server.start("--master-key-file", FOLDERS[0] / "master.key")
    assert (server.data / "db/FORMAT").read_text() == "2\n"


def test_two_nodes_migrate_once_and_an_old_node_can_no_longer_read(
    postgres, database, request, tmp_path
):
    nodes = [Server(tmp_path / name, postgres.url(database)) for name in "ab"]
    install(nodes[0], FOLDERS[0], request)
    # A node of version 1 runs the first of these queries ten times a second, and stops serving when
    # it fails.
    of_version_1 = ["SELECT FROM quintet.census", "SELECT whereabouts FROM quintet.subscribers"]
    postgres.sql(";".join(of_version_1), database)
    try:
        for node in nodes:
            node.data.mkdir(parents=True)
        key = ["--master-key-file", FOLDERS[0] / "master.key"]
        with ThreadPoolExecutor() as pool:
            # This lock holds both nodes back at the migration, so that they enter it together.
            with in_transaction(nodes[0].store, "SELECT version FROM quintet.meta FOR UPDATE"):
                served = pool.map(lambda node: node.start(*key).admin.vectors(), nodes)
                wait_for(lambda: postgres.sql(WAITING_FOR_LOCKS, database) == "2")
            assert all(served)
        assert sum(node.log.count("from schema version 1 to 2") for node in nodes) == 1
    finally:
        for node in nodes:
            node.kill()
    for statement in of_version_1:
        with pytest.raises(subprocess.CalledProcessError):
            postgres.sql(statement, database)


def test_a_migration_gives_way_to_an_old_nodes_backup(postgres, database, request, tmp_path):
    node = Server(tmp_path, postgres.url(database))
    install(node, FOLDERS[0], request)
    key = ["--master-key-file", FOLDERS[0] / "master.key"]
    with in_transaction(node.store, "SELECT count(*) FROM quintet.subscribers"):
        refusal = run("serve", "--data-dir", node.data, "--store", node.store, *key).stderr
    assert "lock timeout" in refusal and "taking a backup" in refusal
    assert postgres.sql("SELECT version FROM quintet.meta", database) == "1"
    try:
        assert node.start(*key).admin.vectors()
    finally:
        node.kill()
