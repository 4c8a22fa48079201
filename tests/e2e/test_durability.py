import resource
import stat
import time

import pytest
from harness import IMSI, UNLIMITED, wait_for
from lab import small_disk
from osmocom import Card


def test_a_resync_and_a_revocation_survive_kill_9(server, card):
    revoked = server.start("--demo").client("revoked")
    server.admin("DELETE", "/v1/clients/revoked").expect(204)
    server.admin("POST", f"/v1/subscribers/{IMSI}/resync", card.sync_failure(2**40)).expect(200)
    server.kill()
    assert 2**40 < card.sqn(server.start("--demo").admin.vectors()[0]) < 2**40 + 2**20
    server.connect(revoked.token).ask().expect_error(401, "unauthenticated")


def test_a_clean_stop_skips_nothing_and_demo_resets_nothing(server, card):
    server.start("--demo").admin.vectors(count=3)
    assert server.stop() == 0
    assert card.seq(server.start("--demo").admin.vectors()[0]) == 4


@pytest.mark.rocksdb_only
def test_a_failed_write_gives_503_until_the_disk_works(server, card):
    api = server.start("--demo").admin
    last = card.seq(api.vectors(count=5)[-1])
    limit = resource.prlimit(server.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (0, limit[1]))
    for answer in (
        api.edit(name="lost"),
        api.ask(),
        api("POST", "/v1/vectors", {"requests": [{"imsi": IMSI}]}),
        api("GET", "/readyz"),
    ):
        answer.expect_error(503, "unavailable")
        assert answer.headers["Retry-After"] == "1"
    api("GET", "/healthz").expect(200)
    time.sleep(1.5)  # This spans one failed attempt to reopen the store.

    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, limit)
    wait_for(lambda: api("GET", "/readyz").status == 200)
    assert card.seq(api.vectors()[0]) > last
    assert server.stop() == 0


@pytest.mark.rocksdb_only
def test_a_full_disk_gives_503_until_there_is_space(server, card):
    server.data.mkdir()
    with small_disk(server.data):
        api = server.start("--demo", *UNLIMITED).admin
        filler = server.data / "filler"
        with pytest.raises(OSError, match="No space"):
            filler.write_bytes(bytes(2**27))
        names, last = [""], 0
        while (answer := api.ask(count=200)).status == 200:
            assert card.seq(answer.json["vectors"][0]) > last
            last = card.seq(answer.json["vectors"][-1])
            if api.edit(name=str(last)).status == 200:
                names.append(str(last))
        answer.expect_error(503, "unavailable")
        time.sleep(1.5)  # This spans one failed attempt to reopen the store.
        server.wait_for_log("No space left")

        filler.unlink()
        wait_for(lambda: api("GET", "/readyz").status == 200)
        assert card.seq(api.vectors()[0]) > last
        assert int(api.show()["name"]) >= int(names[-1])
        assert server.stop() == 0


def refusal(server, *flags):
    result = server.offline("serve", "--listen", "127.0.0.1:0", *flags)
    assert result.returncode == 1
    return result.stderr


def test_the_data_directory_is_private(running):
    for name in ("admin.token", "master.key"):
        assert stat.S_IMODE((running.data / name).stat().st_mode) == 0o600
    assert all(file.stat().st_mode & 0o077 == 0 for file in running.data.rglob("*"))


def test_a_second_server_is_refused(running, api):
    assert "stop that server" in refusal(running)
    api.edit(name="unharmed").expect(200)


def test_a_wrong_or_missing_master_key_stops_the_start(running, tmp_path):
    running.stop()
    key, moved = running.data / "master.key", tmp_path / "moved.key"
    key.rename(moved)
    assert "missing" in refusal(running) and not key.exists()
    for wrong in ("ab" * 32, "ab", ""):
        key.write_text(wrong)
        assert "--master-key-file" in refusal(running)
    assert Card().seq(running.start("--master-key-file", moved).admin.vectors()[0]) == 1


@pytest.mark.rocksdb_only
def test_a_newer_format_is_refused_and_left_alone(running):
    running.stop()
    (running.data / "db" / "FORMAT").write_text("3\n")
    before = sorted(running.data.rglob("*"))
    assert "upgrade quintet" in refusal(running)
    assert sorted(running.data.rglob("*")) == before


def test_deleting_the_admin_token_replaces_it(running):
    old = running.token
    running.stop()
    (running.data / "admin.token").unlink()
    running.start().admin.vectors()
    running.connect(old).ask().expect_error(401, "unauthenticated")
