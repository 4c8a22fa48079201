"""Two nodes under load, while the nodes, the database and the network fail."""

import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from digest_calls import Registrar
from harness import LONG_FORM, imsi, wait_for
from nodes import HOT, Load, TcpRelay, hosts_url, two_nodes
from postgres import Postgres
from sim_files import many, upload


@pytest.fixture
def primary():
    with Postgres() as instance:
        yield instance


@pytest.fixture
def replicated(primary, tmp_path):
    database = primary.new_database()
    with Postgres(primary) as standby:
        with two_nodes(tmp_path, hosts_url(database, standby, primary)) as nodes:
            yield SimpleNamespace(standby=standby, nodes=nodes, database=database)


@pytest.fixture
def relayed(postgres, database, tmp_path):
    with TcpRelay(postgres.port) as relay, two_nodes(tmp_path, hosts_url(database, relay)) as nodes:
        yield relay, nodes


def assert_nothing_repeated_or_lost(load):
    load.assert_seqs_rise()
    assert not load.lost()


def test_a_node_is_killed(postgres, database, tmp_path):
    with two_nodes(tmp_path, postgres.url(database)) as nodes:
        with Load(nodes) as load:
            for node in nodes * 3:
                node.kill()
                node.start()
                load.wait_for_progress()
        assert_nothing_repeated_or_lost(load)
        assert not any(" error: " in node.log for node in nodes), "as after a deadlock"


def test_postgres_is_killed_and_restarted(primary, tmp_path):
    primary.set("synchronous_commit", "off")  # Quintet must override this setting.
    with two_nodes(tmp_path, primary.url(primary.new_database())) as nodes:
        with Load(nodes) as load:
            for _ in range(3):
                primary.kill()
                for node in nodes:
                    wait_for(lambda: not node.is_ready(), 2)
                    node.connect(node.token).ask().expect_error(503, "unavailable")
                primary.start()
                load.wait_for_progress()
        assert_nothing_repeated_or_lost(load)
        assert "new timeline" not in nodes[0].log + nodes[1].log


def test_a_synchronous_standby_is_promoted(primary, replicated):
    primary.set("synchronous_standby_names", "*")
    wait_for(lambda: primary.sql("SELECT sync_state FROM pg_stat_replication") == "sync")
    with Load(replicated.nodes) as load:
        primary.kill()
        replicated.standby.promote()
        load.wait_for_progress()
    assert_nothing_repeated_or_lost(load)


def test_nothing_is_served_while_the_synchronous_standby_is_away(primary, replicated):
    node = replicated.nodes[0]
    primary.set("synchronous_standby_names", "*")
    primary.set("synchronous_commit", "local")  # Quintet must override this setting.
    node.kill()
    node.start()
    node.admin.vectors()
    replicated.standby.stop()
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(node.admin.ask)
        cancel = "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
        wait_for(lambda: primary.sql(cancel))  # PostgreSQL then reports the commit as made
        answer.result().expect_error(503, "unavailable")
    time.sleep(0.5)
    assert not node.is_ready()
    replicated.standby.start()
    wait_for(node.is_ready)


def test_a_lagging_standby_is_promoted(primary, replicated, card, phone):
    standby, (a, b) = replicated.standby, replicated.nodes
    registrar = Registrar.of(a)
    answer = phone.answer(registrar.challenge())
    with Load([a, b]) as load:
        wait_for(
            lambda: standby.sql("SELECT count(*) > 11 FROM quintet.subscribers", "lab1") == "t"
        )
        standby.stop()
        load.wait_for_progress()
        assert registrar.outcome(answer) == "ok" and card.accepts(a.admin.vectors(HOT[0])[0])
        primary.kill()
        standby.start()
        standby.promote()
        load.wait_for_progress()
    load.assert_seqs_rise()
    assert load.lost(), "the standby did lag"
    assert wait_for(lambda: (a.log + b.log).count("every SQN skips")) == 1
    (vector,) = a.admin.vectors(HOT[0])
    assert card.accepts(vector) and card.seq(vector) > 2**24
    assert registrar.outcome(answer) == "stale"

    standby.kill()
    primary.start()  # The old primary comes back with outdated counters.
    a.wait_for_log("has been replaced")
    a.admin.ask().expect_error(503, "unavailable")


def test_two_standbys_are_promoted_to_the_same_timeline(primary, tmp_path, card):
    database, seqs = primary.new_database(), []
    with two_nodes(tmp_path, hosts_url(database, primary)) as nodes:
        with Postgres(primary) as first, Postgres(primary) as second:
            primary.kill()
            for standby in (first, second):
                standby.promote()
                nodes[0].kill()
                nodes[0].store = hosts_url(database, standby)
                seqs += map(card.seq, nodes[0].start().admin.vectors(count=20))
    assert len(set(seqs)) == 40


def test_a_primary_that_comes_back_fails_readiness(primary, replicated, tmp_path):
    standby, node = replicated.standby, replicated.nodes[0]
    primary.kill()
    standby.promote()
    node.kill()
    node.store = hosts_url(replicated.database, primary, standby)
    node.start()
    primary.start()
    node.admin.ask().expect_error(503, "unavailable")
    assert not node.is_ready()
    node.wait_for_log("has been replaced")
    primary.kill()
    wait_for(node.is_ready)


def test_a_rotation_whose_commit_is_in_doubt_loses_no_key(primary, replicated, card):
    node = replicated.nodes[0]
    for each in replicated.nodes:
        each.stop()
    replicated.standby.stop()
    primary.set("synchronous_standby_names", "*")
    rotate = ["rotate-key", "--master-key-file", node.key_file]
    assert "no answer" in node.offline(*rotate).stderr
    assert "is using the database" in node.offline(*rotate).stderr
    replicated.standby.start()
    wait_for(lambda: not primary.sql("SELECT 1 FROM pg_locks WHERE locktype = 'advisory'"))
    assert card.accepts(node.start().admin.vectors()[0])


def test_the_connection_is_cut_in_a_commit(relayed):
    relay, nodes = relayed
    with Load(nodes) as load:
        for marker in [b"UPDATE 4\0", b"COMMIT\0"] * 4:
            relay.cut_at = marker
            wait_for(lambda: not relay.cut_at)
            load.wait_for_progress()
    assert_nothing_repeated_or_lost(load)


def test_a_commit_whose_outcome_is_unknown_is_spent(relayed, card):
    relay, (a, b) = relayed
    assert card.seq(a.admin.vectors()[0]) == 1
    relay.cut_at = b"UPDATE 1\0"
    a.admin.ask(count=5).expect_error(503, "unavailable")
    assert card.seq(b.admin.vectors()[0]) == 7


def test_a_silent_database_gives_503_in_bounded_time(relayed):
    relay, (node, _) = relayed
    node.admin.vectors()
    ops = node.client("ops", "admin")
    relay.is_silent = True
    with ThreadPoolExecutor(50) as pool:
        answers = [pool.submit(node.connect(node.token).ask) for _ in range(50)]
        wait_for(lambda: not node.is_ready(), 3)
        node.admin.ask().expect_error(503, "unavailable")
        # The node cannot tell whether this token has been revoked.
        ops("GET", "/v1/peers").expect_error(503, "unavailable")
        assert "quintet_store_up 0" in ops("GET", "/metrics").text
        assert {each.result(15).status for each in answers} == {503}
    relay.is_silent = False
    wait_for(lambda: node.admin.ask().status == 200)


def test_a_node_that_was_frozen_does_not_take_a_token_revoked_meanwhile(relayed):
    _, (a, b) = relayed
    token = a.client("mme").token
    wait_for(lambda: b.connect(token).ask().status == 200)
    with ThreadPoolExecutor() as pool, b.frozen():
        a.admin("DELETE", "/v1/clients/mme").expect(204)
        answer = pool.submit(b.connect(token).ask)
        time.sleep(1)
    assert answer.result().status in (401, 503)
    b.wait_for_log("unavailable")


def test_another_node_finishes_the_import_of_one_that_dies(postgres, database, tmp_path):
    with two_nodes(tmp_path, postgres.url(database)) as (a, b), ThreadPoolExecutor() as pool:
        pool.submit(upload, a.connect(a.token), many(60_000))
        wait_for(lambda: b.admin.ask(imsi(1000)).status == 200)
        a.kill()
        wait_for(lambda: b.admin.ask(imsi(60_999)).status == 200)
        b.wait_for_log("finishing an import")


def test_a_node_that_hangs_with_locks_does_not_hold_up_the_other(postgres, database, tmp_path):
    in_a_transaction = "SELECT 1 FROM pg_stat_activity WHERE backend_xid IS NOT NULL AND datname = "
    with two_nodes(tmp_path, postgres.url(database)) as (a, b), ThreadPoolExecutor() as pool:
        importing = pool.submit(upload, a.connect(a.token), many(100_000))
        for _ in range(25 if LONG_FORM else 2):
            wait_for(lambda: postgres.sql(f"{in_a_transaction}'{database}'") or importing.done())
            with a.frozen():
                wait_for(lambda: b.admin.edit(name="x").status == 200, 25)
                assert all(b.admin.vectors(who) for who in (imsi(1), imsi(2)))
        if "whole file or none" in importing.result().text:
            a.wait_for_log("may have imported a file")
        total = b.admin("GET", "/metrics").text
        assert "quintet_subscribers 3\n" in total or wait_for(
            lambda: b.admin.ask(imsi(100_999)).status == 200
        )


def test_a_node_that_stops_in_the_middle_of_a_pipeline_is_cut_off(postgres, database, tmp_path):
    with TcpRelay(postgres.port) as relay, two_nodes(tmp_path, postgres.url(database)) as (a, b):
        a.kill()
        a.store = hosts_url(database, relay)
        a.start()
        relay.silent_after = b"Hangs"
        with ThreadPoolExecutor() as pool:
            answer = pool.submit(a.admin.edit, impu=["sip:Hangs@lab"])
            wait_for(lambda: relay.is_silent)
            wait_for(lambda: b.admin.edit(name="x").status == 200, 15)
        assert answer.result().status == 503 and b.admin.vectors()
        b.wait_for_log("another node has hung")


def test_s6a_lets_the_phone_try_again_soon_while_the_store_is_down(relayed):
    relay, (node, _) = relayed
    mme = node.diameter()
    relay.is_silent = True
    wait_for(lambda: not node.is_ready(), 3)
    assert (mme.air().result, mme.ulr().result) == ((4181,), 5012)


def test_an_import_whose_commit_is_in_doubt_says_so(relayed):
    relay, (a, b) = relayed
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(upload, a.connect(a.token), many(60_000))
        wait_for(lambda: b.admin.ask(imsi(1000)).status == 200)
        relay.cut_at = b"INSERT 0 "
        answer.result().expect_error(503, "unavailable", "whole file or none")
    a.wait_for_log("may have imported a file (csv): 60000 created")
    wait_for(lambda: b.admin.ask(imsi(60_999)).status == 200)
