import base64
import http.client
import random
import resource
import stat
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import IMSI, UNLIMITED, imsi, wait_for
from osmocom import OPC, Card, K


def test_kill_9_under_load_repeats_no_seq_and_loses_no_change(server):
    dice = random.Random(1)
    issued = {imsi(i): [] for i in range(3)}
    created = []
    server.start(*UNLIMITED).admin.create([{"imsi": who, "k": K, "opc": OPC} for who in issued])
    tokens = [server.client(f"c{i}").token for i in range(6)]

    def until_killed(work, api):
        try:
            while True:
                work(api)
        except (OSError, http.client.HTTPException):
            pass

    def fetch(api):
        requests = [{"imsi": who, "count": dice.choice([1, 3, 200])} for who in issued]
        for result in api.bulk(requests):
            vectors = result["vectors"]
            issued[result["imsi"]].append((vectors[0], vectors[-1]))

    def provision(api):
        who = imsi(dice.randrange(10**10))
        api.create([{"imsi": who, "k": K, "opc": OPC}])
        created.append(who)

    for _ in range(15):
        with ThreadPoolExecutor(7) as pool:
            jobs = [pool.submit(until_killed, fetch, server.connect(token)) for token in tokens]
            jobs.append(pool.submit(until_killed, provision, server.admin))
            time.sleep(dice.uniform(0.05, 0.3))
            server.kill()
            assert [job.result() for job in jobs] == [None] * 7
        server.start(*UNLIMITED)

    card = Card()
    for batches in issued.values():
        spans = sorted((card.seq(first), card.seq(last)) for first, last in batches)
        assert spans[-1][1] > 15 * 1024 and len(spans) > 15
        assert all(earlier[1] < later[0] for earlier, later in zip(spans, spans[1:]))
    assert created and all(server.admin.show(who) for who in created)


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
    time.sleep(1.5)  # through one failed attempt to reopen

    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, limit)
    wait_for(lambda: api("GET", "/readyz").status == 200)
    assert card.seq(api.vectors()[0]) > last
    assert server.stop() == 0


@pytest.mark.rocksdb_only
def test_a_marker_key_is_in_no_file_log_or_answer(server):
    dice = random.Random(2)
    k, op, opc, constant = (dice.randbytes(16).hex() for _ in range(4))
    api = server.start("--log-level", "debug").admin
    client = server.client("mme")
    path = f"/v1/subscribers/{IMSI}"
    answers = [
        api("PUT", path, {"k": k, "op": op, "milenage": {"c": [constant] * 5}}),
        api("PUT", path, {"k": k, "op": op, "opc": opc}),
        api("PUT", path, {"k": k + "0", "opc": opc}),
        api("PUT", path, {k: opc}),
        api("PUT", path, f'{{"k": "{k}", "opc": {opc}'.encode()),
        api("PUT", f"/v1/subscribers/{k}?{opc}=1"),
        api(k, f"/{opc}"),
        api("POST", "/v1/subscribers", {"subscribers": [{"imsi": imsi(2), "k": k, "opc": opc}]}),
        api("POST", "/v1/vectors", {"requests": [{"imsi": imsi(2)}, {"imsi": k}]}),
        *[api("GET", each) for each in (path, "/v1/subscribers", "/v1/clients", "/metrics")],
    ]
    commands = [
        server.cli("subscriber", "add", imsi(3), flag, k) for flag in ("--k", "--ki", "--k-file")
    ]
    assert resource.prlimit(server.pid, resource.RLIMIT_CORE) == (0, 0)

    def files():
        return [file.read_bytes() for file in server.data.rglob("*") if file.is_file()]

    server.kill()
    places = files()  # now in RocksDB's log, and after a restart in its tables
    assert server.start().stop() == 0
    texts = [server.log, *(a.text for a in answers), *(c.stdout + c.stderr for c in commands)]
    everything = b"".join(places + files() + [text.encode() for text in texts])
    assert imsi(2).encode() in b"".join(places), "the search can see into the store"
    for secret in (k, op, opc, constant, client.token[-32:]):
        raw = bytes.fromhex(secret)
        for form in (raw, secret.encode(), secret.upper().encode(), base64.b64encode(raw)[:20]):
            assert form[:12] not in everything and form[-12:] not in everything
    assert server.token not in server.log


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
    (running.data / "db" / "FORMAT").write_text("2\n")
    before = sorted(running.data.rglob("*"))
    assert "upgrade quintet" in refusal(running)
    assert sorted(running.data.rglob("*")) == before


def test_deleting_the_admin_token_replaces_it(running):
    old = running.token
    running.stop()
    (running.data / "admin.token").unlink()
    running.start().admin.vectors()
    running.connect(old).ask().expect_error(401, "unauthenticated")
