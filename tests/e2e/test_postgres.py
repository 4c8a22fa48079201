"""What nodes share, and how they reach their database. Many other tests run on it too."""

import http.client
import os
import shutil
import ssl
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
from diameter import CLR, RTR
from digest_calls import Registrar
from floods import post
from harness import IMSI, ROOT, Api, imsi, run, wait_for
from nodes import Node, hosts_url, two_nodes
from osmocom import OP, OPC, Card, K
from peers import free_port, started
from phone import Phone
from postgres import WAITING_FOR_LOCKS, Postgres, in_transaction
from sim_files import upload

CONTRACT = [ROOT / "build/tests/storage_test", "--gtest_filter=StoreContract.*"]


@pytest.fixture
def nodes(postgres, database, tmp_path):
    with two_nodes(tmp_path, postgres.url(database)) as both:
        yield both
        assert not any(" error: " in node.log for node in both)


def on(node, api):
    """Connects to `node` with the token of `api`, once that node knows the client."""
    wait_for(lambda: node.connect(api.token)("GET", "/v1/clients").status != 401, 2)
    return node.connect(api.token)


def test_the_contract_of_a_store(postgres, database):
    listed = subprocess.check_output([*CONTRACT, "--gtest_list_tests"], text=True)
    names = listed.partition("StoreContract.")[2].split()
    assert len(names) > 10
    for name in names:
        postgres.sql("DROP SCHEMA IF EXISTS quintet CASCADE", database)
        env = {"STORE_UNDER_TEST": postgres.url(database)}
        subprocess.run([*CONTRACT, f"--gtest_filter=StoreContract.{name}"], env=env, check=True)
        assert postgres.sql("SELECT version FROM quintet.meta", database) == "2"


def test_one_counter_and_one_ind(nodes, card):
    mme = nodes[0].client("mme", ind=7)
    apis = [mme, on(nodes[1], mme)]
    sqns = [card.sqn(api.vectors()[0]) for api in apis * 3]
    assert sqns == [seq * 32 + 7 for seq in range(1, 7)]
    nodes[1].connect(nodes[0].token).ask().expect_error(401, "unauthenticated")


def test_an_acknowledged_edit_holds_on_the_other_node_at_once(nodes):
    a, b = (node.admin for node in nodes)
    for seq in range(1, 21):
        a.edit(enabled=False).expect(200)
        b.ask().expect_error(403, "subscriber_disabled")
        a.edit(enabled=True, k=OPC, opc=K).expect(200)
        Card(OPC, K).sqn(b.vectors()[0])
        a("DELETE", f"/v1/subscribers/{IMSI}").expect(204)
        b.ask().expect_error(404, "unknown_subscriber")
        a.create([{"imsi": IMSI, "k": K, "opc": OPC}])
        assert Card().seq(b.vectors()[0]) == seq


def test_one_client_leaves_a_connection_for_the_others(nodes, postgres, database):
    node = nodes[0]
    greedy, honest = node.client("greedy"), node.client("honest")
    node.admin.create([{"imsi": imsi(n), "k": K, "opc": OPC} for n in range(100, 600)])
    # The IMSI's key in the table ends in its length.
    lock = f"SELECT 1 FROM quintet.subscribers WHERE imsi = {int(IMSI)}15 FOR UPDATE"
    stuck = post("/v1/vectors", greedy.token, {"requests": [{"imsi": IMSI}] * 500})
    first, second = node.socket(), node.socket()
    with first, second:
        with in_transaction(node.store, lock):
            honest.vectors(imsi(199))
            for each in (first, second):
                each.sendall(stuck)
            wait_for(lambda: postgres.sql(WAITING_FOR_LOCKS, database) != "0")
            others = honest.bulk([{"imsi": imsi(n)} for n in range(100, 600)])
            assert postgres.sql(WAITING_FOR_LOCKS, database) == "1"
        assert all("vectors" in each for each in others)
        assert first.recv(12) == second.recv(12) == b"HTTP/1.1 200"


def test_a_revoked_token_stops_everywhere(nodes):
    elsewhere = on(nodes[1], nodes[0].client("mme"))
    nodes[0].admin("DELETE", "/v1/clients/mme").expect(204)
    time.sleep(1)
    elsewhere.ask().expect_error(401, "unauthenticated")


def test_races_between_nodes_have_one_winner(nodes):
    def race(method, path, body):
        with ThreadPoolExecutor() as pool:
            answers = pool.map(lambda i: nodes[i].admin(method, path(i), body), [0, 1])
            return sorted(each.status for each in answers)

    for step in range(10):
        fields = {"k": K, "opc": OPC, "impi": f"user{step}@lab"}
        assert race("PUT", lambda i: f"/v1/subscribers/{imsi(99 + 2 * step + i)}", fields) == [
            201,
            409,
        ]
        client = {"name": f"c{step}", "role": "vectors"}
        assert race("POST", lambda i: "/v1/clients", client) == [201, 409]
    assert len(set(nodes[0].inds().values())) == 10


def test_overlapping_batches_of_every_kind_do_not_deadlock(nodes, card):
    everyone = [imsi(100 + i) for i in range(300)]
    fields = [{"res_bytes": 8 if i % 3 else 4, "imsi": who} for i, who in enumerate(everyone)]
    nodes[0].admin.create([card.fields() | each for each in fields])

    def work(step):
        api = nodes[step % 2].connect(nodes[step % 2].token)
        order = everyone[:: 1 if step % 4 < 2 else -1]
        if step % 7 == 0:
            rows = "".join(f"\n{who},n{step}" for who in order)
            upload(api, "imsi,name" + rows, update=True).expect(200)
        assert all("vectors" in each for each in api.bulk([{"imsi": who} for who in order]))

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(work, range(100)))
    assert {nodes[1].admin.show(who)["sqn"] >> 5 for who in everyone} == {100}


def test_a_challenge_is_answered_on_any_node_once_in_all(nodes, phone):
    first = Registrar.of(nodes[0])
    copies = [Registrar(on(node, first.api)) for node in nodes * 2]
    assert copies[1].outcome(phone.answer(first.challenge())) == "ok"
    with ThreadPoolExecutor() as pool:
        for max_uses in [1, 9] * 15:
            answer = phone.answer(first.challenge(max_uses=max_uses))
            outcomes = pool.map(lambda registrar: registrar.outcome(answer), copies)
            assert sorted(outcomes) == ["ok"] + ["stale"] * 3
    a, b = (Registrar(node.admin) for node in nodes)
    assert b.outcome(phone.answer(a.challenge())) == "ok"


def test_a_decoy_is_refused_on_any_node_as_a_wrong_answer_is(nodes):
    def ask(node, header):
        headers = {"X-API-Key": node.token, "Authorization": header}
        headers |= {"X-Forwarded-Method": "GET", "X-Forwarded-Uri": "/"}
        return node.connect()("GET", "/v1/digest/forward-auth?realm=r", headers=headers)

    for name in (IMSI, "nobody@lab"):
        user = Phone(username=name, method="GET", uri="/")
        challenge = ask(nodes[0], user.introduction()).headers["WWW-Authenticate"]
        assert ask(nodes[1], user.answer(challenge, password=b"wrong")).status == 403


def test_challenges_are_bounded_and_swept(postgres, database, tmp_path):
    flags = ["--max-challenges", 20, "--challenge-lifetime", 3]
    with two_nodes(tmp_path, postgres.url(database), *flags) as (a, _):
        for _ in range(100):
            Registrar(a.admin).challenge()
        count = "SELECT count(*) FROM quintet.challenges"
        assert 0 < int(postgres.sql(count, database)) <= 20
        wait_for(lambda: postgres.sql(count, database) == "0")


def test_a_cancellation_reaches_a_peer_of_the_other_node(nodes):
    a, b = nodes
    old, new, scscf = a.diameter("old"), b.diameter("new"), b.diameter("scscf")
    old.ulr().expect()
    assert b.registrations() == {"mme": "old"}
    new.ulr().expect()
    assert old.answer(CLR)["Cancellation-Type"] == 0
    scscf.sar().expect()
    a.admin.edit(enabled=False).expect(200)
    assert new.answer(CLR)["Cancellation-Type"] == 2
    assert scscf.answer(RTR)["User-Name"].startswith(IMSI)
    assert old.has_no_request() and new.has_no_request()


def test_a_damaged_record_fails_alone(postgres, database, tmp_path):
    with two_nodes(tmp_path, postgres.url(database)) as (a, _):
        damage = "set_byte(record, 30, get_byte(record, 30) # 1)"
        postgres.sql(
            f"UPDATE quintet.subscribers SET record = {damage} WHERE imsi = {IMSI}15", database
        )
        a.admin.ask().expect_error(503, "unavailable")
        assert a.admin.vectors(imsi(2))
        a.wait_for_log(f"{IMSI} are damaged")
        a.admin("DELETE", f"/v1/subscribers/{IMSI}").expect(204)


def test_a_node_with_another_key_or_an_older_schema_does_not_start(
    nodes, postgres, database, tmp_path
):
    third = Node(tmp_path / "c", nodes[0].store)
    assert "master.key is missing" in third.offline("serve").stderr
    (third.data / "master.key").write_text("ab" * 32)
    assert "not the master key" in third.offline("serve").stderr
    for node in nodes:
        node.stop()
    postgres.sql("UPDATE quintet.meta SET version = 3", database)
    assert "upgrade quintet" in third.offline("serve").stderr


def test_a_schema_that_was_made_for_the_role_is_used(postgres, database, tmp_path):
    postgres.sql(f"ALTER DATABASE {database} OWNER TO postgres")
    postgres.sql("CREATE SCHEMA AUTHORIZATION quintet", database)
    with two_nodes(tmp_path, postgres.url(database)) as (a, _):
        assert a.admin.vectors()


def test_tls_and_a_password_and_no_secret_at_rest(pki, tmp_path):
    with Postgres() as postgres:
        database = postgres.new_database()
        postgres.sql("ALTER ROLE quintet PASSWORD 'hunter2@/x'")
        postgres.stop()
        rules = "local all all trust\nhostssl all all 127.0.0.1/32 scram-sha-256"
        (postgres.data / "pg_hba.conf").write_text(rules)
        for name, source in [("server.crt", "server.pem"), ("server.key", "server.key")]:
            postgres.give(Path(shutil.copy(pki / source, postgres.data / name)))
        postgres.start("ssl=on", "log_statement=all")

        def url(password="hunter2%40%2Fx", ca="server.pem"):
            plain = hosts_url(database, postgres).replace(
                "@", f":{password}@127.0.0.1:{free_port()},"
            )
            return f"{plain}?sslmode=verify-full&sslrootcert={pki / ca}"

        for bad, cause in [(url("hunter2"), "password"), (url(ca="other.pem"), "certificate")]:
            refused = Node(tmp_path / "c", bad).offline("serve")
            assert cause in refused.stderr and "hunter2" not in refused.stderr
        with two_nodes(tmp_path, url(), "--log-level", "debug") as (a, b):
            upload(a.admin, f"imsi,k,op,name\n{imsi(9)},{K},{OP},findable").expect(200)
            token = a.client("mme").token
            Card().sqn(b.admin.vectors(imsi(9))[0])
            postgres.stop()
            a.wait_for_log("unavailable")
        files = [each.read_bytes() for each in postgres.folder.rglob("*") if each.is_file()]
        everything = b"".join(files) + (a.log + b.log).encode()
    assert b"findable" in everything and "hunter2" not in a.log + b.log
    for secret in (K, OP, OPC, token[-32:], a.key_file.read_text().strip()):
        assert bytes.fromhex(secret) not in everything and secret.encode() not in everything


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:pass@hunter2@127.0.0.1/db",
        "postgresql://me:hunter2/x@127.0.0.1/db",
        "postgresql://me:12/hunter2@127.0.0.1/db",
        "postgresql://me:hunter2%@127.0.0.1/db",
        "postgresql://me:hunter2@127.0.0.1/db?no_such=1",
        "postgresql://me:hunter2@[::1/db",
        "mysql://me:hunter2@127.0.0.1/db",
    ],
)
def test_a_faulty_url_is_not_repeated(url, tmp_path):
    result = run("serve", "--data-dir", tmp_path, "--store", url)
    assert result.returncode == 2 and "--store must" in result.stderr
    assert "hunter2" not in result.stderr


def test_the_recipe_serves_through_a_nodes_death(nodes, pki, card):
    (a, b), port = nodes, free_port()
    token = on(b, a.client("mme")).token
    recipe = (ROOT / "deploy/nginx/two-nodes.conf").read_text().replace(":8443", f":{port}")
    recipe = recipe.replace(":8701", f":{a.port}").replace(":8702", f":{b.port}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        (folder / "two-nodes.conf").write_text(recipe)
        shutil.copy(pki / "server.pem", folder / "cert.pem")
        shutil.copy(pki / "server.key", folder / "key.pem")
        command = ["/usr/sbin/nginx", "-p", folder, "-c", "two-nodes.conf"]
        with started(command, folder / "log", (folder / "nginx.pid").exists):
            tls = ssl.create_default_context(cafile=pki / "server.pem")
            api = Api(http.client.HTTPSConnection("127.0.0.1", port, context=tls), token)
            assert all(card.accepts(api.vectors()[0]) for _ in range(10))
            for node in nodes:
                assert node.admin("GET", f"/v1/subscribers/{IMSI}/timeline").json["events"]
            a.kill()
            assert all(card.accepts(api.vectors()[0]) for _ in range(10))


@pytest.mark.parametrize("mode, is_refused", [("transaction", True), ("session", False)])
def test_pgbouncer(postgres, database, tmp_path, mode, is_refused):
    port, config = free_port(), postgres.folder / f"{mode}.ini"
    (postgres.folder / "users").write_text('"quintet" ""')
    config.write_text(
        f"[databases]\n* = host=127.0.0.1 port={postgres.port}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        f"auth_type = trust\nauth_file = {postgres.folder}/users\npool_mode = {mode}\n"
    )
    command = ["/usr/sbin/pgbouncer", *["-u", "postgres"] * (os.geteuid() == 0), config]
    log, node = tmp_path / "pgbouncer.log", Node(
        tmp_path / "a", hosts_url(database, SimpleNamespace(port=port))
    )
    with started(command, log, lambda: "process up" in log.read_text()):
        if is_refused:
            assert "pool_mode = session" in node.offline("serve", "--listen", "127.0.0.1:0").stderr
        else:
            assert node.start().admin.vectors() and node.stop() == 0


def test_a_role_with_few_rights_starts_or_is_told_which_it_needs(postgres, database, tmp_path):
    node = Node(tmp_path / "a", postgres.url(database))
    postgres.sql("REVOKE ALL ON FUNCTION pg_current_wal_lsn() FROM PUBLIC", database)
    assert node.start().admin.vectors() and node.stop() == 0
    postgres.sql("REVOKE ALL ON FUNCTION pg_control_system() FROM PUBLIC", database)
    refusal = node.offline("serve", "--listen", "127.0.0.1:0", "--master-key-file", node.key_file)
    postgres.sql("GRANT" + refusal.stderr.partition("GRANT")[2], database)
    assert node.start().admin.vectors() and node.stop() == 0
