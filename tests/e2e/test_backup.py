"""The commands backup, restore and rotate-key."""

import json
import os
import random
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest
from harness import BINARY, IMSI, UNLIMITED, Server, imsi, wait_for
from osmocom import OPC, K, card_of
from sim_files import many, stored, upload
from test_export import everything


@pytest.fixture
def new(tmp_path, store_kind, postgres):
    """The server to restore to. It has the other kind of store, so data moves both ways."""
    store = postgres.url(postgres.new_database()) if store_kind == "rocksdb" else ""
    server = Server(tmp_path / "new", store)
    yield server
    server.kill()


def restore(file, server, key):
    return server.offline("restore", file, "--master-key-file", key)


def serve(server, key):
    server.log_file.parent.mkdir(exist_ok=True)
    return server.start(*UNLIMITED, "--master-key-file", key)


def without_sqn(subscribers):
    return [each | {"sqn": None} for each in subscribers]


def test_everything_comes_back_and_no_sqn_repeats(lab, card, new, tmp_path):
    lab.admin.create(everything()[4:])
    upload(lab.admin, many(2500)).expect(200)
    mme = lab.client("mme", imsi_prefixes=["001"], rate=0)
    lab.diameter("core").ulr(Terminal_Information={"IMEI": "12345678901234"}).expect()
    at_backup = card.seq(mme.vectors(count=200)[-1])
    assert lab.cli("backup", tmp_path / "backup").returncode == 0
    assert (tmp_path / "backup").stat().st_mode & 0o777 == 0o600
    assert not any(
        each in (tmp_path / "backup").read_bytes()
        for each in (bytes.fromhex(K), OPC.encode(), IMSI.encode())
    )
    assert card.accepts(mme.vectors(count=256)[-1])

    key = lab.data / "master.key"
    assert restore(tmp_path / "backup", new, key).returncode == 0
    serve(new, key)
    assert without_sqn(stored(new.admin)) == without_sqn(stored(lab.admin))
    assert without_sqn([new.admin.show()]) == without_sqn([lab.admin.show()])
    assert new.admin("GET", "/v1/clients").json == lab.admin("GET", "/v1/clients").json
    (vector,) = new.connect(mme.token).vectors()
    assert card.seq(vector) > at_backup + 2**24 and card.accepts(vector)


def test_a_backup_is_one_snapshot_however_slowly_it_is_read(running, new, tmp_path):
    upload(running.admin, many(150_000)).expect(200)
    connection = running.connect().connection
    connection.request("GET", "/v1/backup", headers={"X-API-Key": running.token})
    answer = connection.getresponse()
    running.admin("DELETE", f"/v1/subscribers/{imsi(150_999)}").expect(204)
    running.admin.edit(imsi(150_998), name="later").expect(200)
    (tmp_path / "backup").write_bytes(answer.read())
    key = running.data / "master.key"
    assert "150003 subscribers" in restore(tmp_path / "backup", new, key).stdout
    serve(new, key)
    assert new.admin.show(imsi(150_998))["name"] is None and new.admin.vectors(imsi(150_999))


def test_a_backup_never_has_half_an_import(running, tmp_path):
    with ThreadPoolExecutor() as pool:
        done = pool.submit(upload, running.connect(running.token), many(100_000))
        wait_for(
            lambda: running.admin("GET", "/v1/import").json["phase"] == "storing" or done.done()
        )
        result = running.cli("backup", tmp_path / "backup", "--json")
    assert json.loads(result.stdout)["subscribers"] == 100_003


def test_a_server_that_dies_leaves_the_last_backup_alone(server, tmp_path):
    upload(server.start().admin, many(200_000)).expect(200)
    (tmp_path / "backup").write_text("the last one")
    with ThreadPoolExecutor() as pool:
        result = pool.submit(server.cli, "backup", tmp_path / "backup")
        server.wait_for_log("took a backup")
        server.kill()
    assert result.result().returncode == 1
    assert [each.read_text() for each in tmp_path.glob("backup*")] == ["the last one"]


def test_a_bad_backup_or_key_is_refused_and_leaves_nothing(running, new, postgres, tmp_path):
    upload(running.admin, many(2100)).expect(200)
    running.cli("backup", tmp_path / "backup")
    good, key = (tmp_path / "backup").read_bytes(), running.data / "master.key"
    line, rest = good.split(b"\n", 1)
    frames = []
    while rest:
        size = 4 + int.from_bytes(rest[:4], "big")
        frames, rest = [*frames, rest[:size]], rest[size:]

    def refusal(content, key=key):
        (tmp_path / "bad").write_bytes(content)
        result = restore(tmp_path / "bad", new, key)
        assert result.returncode == 1 and not (tmp_path / "new").exists()
        if new.store:
            assert "quintet" not in postgres.sql(r"\dn", f"lab{postgres.databases}").split("|")
        return result.stderr

    def of_frames(*order):
        return line + b"\n" + b"".join(frames[i] for i in order)

    rng = random.Random(1)
    for at in [*range(0, 110, 3), *rng.sample(range(len(good)), 10), len(good) - 1]:
        refusal(good[:at] + bytes([good[at] ^ 1 << rng.randrange(8)]) + good[at + 1 :])
    assert len(frames) == 7
    for content in (good[:20], good[:-4], good[:-1], good[: len(good) // 2], b""):
        assert "cut short" in refusal(content)
    for order in ("012346", "012356", "0132456", "023456", "06", "01234566"):
        assert "altered" in refusal(of_frames(*map(int, order)))
    assert "not a backup" in refusal(many(1))
    assert "upgrade quintet" in refusal(good.replace(b"backup 2", b"backup 3", 1))
    assert "damaged" in refusal(good.replace(b"backup 2", b"backup 1", 1))
    assert "missing" in refusal(good, tmp_path / "key")
    (tmp_path / "key").write_text("11" * 32)
    assert "another master key" in refusal(good, tmp_path / "key")
    running.stop()
    assert "holds a store" in restore(tmp_path / "backup", running, key).stderr


def test_a_restore_that_is_killed_is_not_served_and_can_be_run_again(running, new, tmp_path):
    upload(running.admin, many(3000)).expect(200)
    running.cli("backup", tmp_path / "backup")
    key = ["--master-key-file", running.data / "master.key"]
    command = [BINARY, "restore", "-", "--data-dir", new.data, "--store", new.store, *key]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        # This is more than a pipe holds, so the restore has begun when the write returns.
        process.stdin.write((tmp_path / "backup").read_bytes()[:-4])
        process.stdin.flush()
        process.kill()
    assert "did not finish" in wait_for(
        lambda: (why := new.offline("serve", *key).stderr) and "at work" not in why and why
    )
    assert "3003 subscribers" in restore(tmp_path / "backup", new, key[1]).stdout


def test_a_backup_that_is_killed_leaves_no_file(running, tmp_path):
    command = [BINARY, "backup", tmp_path / "backup", "--server", running.url, "--token", "t"]
    with running.frozen(), subprocess.Popen(command) as process:

        def has_opened_it():
            with suppress(FileNotFoundError):  # The process may close a file as we look.
                files = Path(f"/proc/{process.pid}/fd").iterdir()
                return any(str(tmp_path) in os.path.realpath(each) for each in files)

        wait_for(has_opened_it)
        process.kill()
    assert not list(tmp_path.glob("backup*"))


def test_rotation_changes_every_key(running, card, new, tmp_path):
    before, key = stored(running.admin), running.data / "master.key"
    running.cli("backup", tmp_path / "backup")
    assert "stop" in running.offline("rotate-key").stderr
    assert "no store" in new.offline("rotate-key").stderr
    running.stop()
    old = json.loads(running.offline("rotate-key", "--json").stdout)["old_master_key_file"]
    assert key.stat().st_mode & 0o777 == 0o600
    refused = running.offline("serve", "--master-key-file", old)
    assert "not the master key" in refused.stderr
    assert restore(tmp_path / "backup", new, key).returncode == 1
    assert restore(tmp_path / "backup", new, old).returncode == 0

    # An operator may move the old key away. The next rotation must not reuse its file name.
    os.remove(old)
    assert old not in running.offline("rotate-key").stdout

    # The second run is what an operator would do after the first was killed.
    for _ in range(2):
        assert running.offline("rotate-key", "--new-master-key-file", tmp_path / "next").stdout
    assert stored(running.start("--master-key-file", tmp_path / "next").admin) == before


@pytest.mark.parametrize("call", ["fsync", "rename", "write", "sendto or fdatasync"])
def test_rotation_killed_at_any_such_call_leaves_a_store_that_opens(server, tmp_path, call):
    call = call.split()[0 if server.store else -1]
    upload(server.start().admin, many(20)).expect(200)
    server.stop()
    shutil.copytree(server.data, tmp_path / "before")
    for number in range(1, 500):
        if not server.store:
            shutil.rmtree(server.data)
            shutil.copytree(tmp_path / "before", server.data)
        killer = f"strace -fqq -o {os.devnull} -e inject={call}:signal=KILL:when={number}"
        # LeakSanitizer needs to trace the process, which it cannot do while strace does.
        killer += " -E LSAN_OPTIONS=detect_leaks=0"
        status = server.offline("rotate-key", prefix=killer.split()).returncode
        card_of(imsi(1019)).sqn(server.start().admin.vectors(imsi(1019))[0])
        server.kill()
        if status == 0:
            break
        assert status == -signal.SIGKILL
    assert number > 3 and status == 0
