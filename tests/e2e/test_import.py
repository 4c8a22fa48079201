"""What an import does, whatever the format."""

import json
import os
import pty
import subprocess
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

import pytest
from harness import BINARY, IMSI, environment, imsi, wait_for
from osmocom import K, OP, OPC, card_of, opc_of
from sim_files import A, B, DECOY, KA, KB, KEYS, OA, OB
from sim_files import assert_holds, assert_refused, many, stored, upload

FILE = f"IMSI,KIC1,Ki,OPc,SQN,PIN1\n{A},{DECOY},{KA},{OA},0x40,1\n{B},{DECOY},{KB},{OB},0,1\n"


def count_of(api):
    line = next(x for x in api("GET", "/metrics").text.splitlines() if x.startswith("quintet_subs"))
    return int(float(line.split()[1]))


def test_a_dry_run_reports_and_changes_nothing(lasting_server, empty):
    result = lasting_server.cli("import", "-", "--dry-run", stdin=FILE)
    assert (result.returncode, result.stderr) == (0, "")
    for words in ("csv", "Ki as k", "KIC1, PIN1", "hex", "nothing changed", "2 created"):
        assert words in result.stdout
    report = json.loads(lasting_server.cli("import", "-", "--dry-run", "--json", stdin=FILE).stdout)
    assert report["columns"] == {
        "used": {"imsi": "IMSI", "k": "Ki", "opc": "OPc", "sqn": "SQN"},
        "ignored": ["KIC1", "PIN1"],
    }
    assert stored(empty) == []


def test_an_imported_sqn_counts_as_used(empty):
    upload(empty, FILE).expect(200)
    assert card_of(A).seq(empty.vectors(A)[0]) == 3


def test_importing_again_never_lowers_a_counter_under_the_same_key(empty):
    upload(empty, FILE).expect(200)
    empty.edit(A, name="kept").expect(200)
    used = card_of(A).sqn(empty.vectors(A, count=9)[-1])
    upload(empty, FILE).expect_error(409, "conflict", A, "--update")
    report = upload(empty, FILE, update=True).expect(200)
    assert (report["created"], report["updated"], report["unchanged"]) == (0, 0, 2)
    upload(empty, f"imsi,k,opc,sqn\n{A},{KA},{OB},0\n{B},{KB},{OB},999", update=True).expect(200)
    assert_holds(
        empty, [KEYS[0] | {"opc": OB, "sqn": used, "name": "kept"}, KEYS[1] | {"sqn": 999}]
    )
    upload(empty, f"imsi,k,opc,sqn\n{A},{KB},{OB},32\n", update=True).expect(200)
    assert card_of(B).seq(empty.vectors(A)[0]) == 2


def test_a_new_key_does_not_inherit_a_weak_algorithm(empty):
    upload(empty, f"imsi,k,algorithm,res_bytes\n{A},{KB},xor,16\n").expect(200)
    upload(empty, FILE, update=True).expect(200)
    assert upload(empty, f"imsi,k\n{A},{KA}\n", update=True).expect(200)["unchanged"] == 1
    assert_holds(empty, [KEYS[0] | {"sqn": 64, "res_bytes": 8}, KEYS[1]])


def test_an_update_needs_no_keys(empty):
    upload(empty, FILE).expect(200)
    assert upload(empty, f"imsi,name\n{B},Bob\n", update=True).expect(200)["updated"] == 1
    assert_holds(empty, [KEYS[0] | {"sqn": 64}, KEYS[1] | {"name": "Bob"}])


def test_op_and_amf_fill_only_the_gaps(lasting_server, empty):
    file = f"imsi,k,opc,amf\n{A},{KA},,\n{B},{KB},{OB},9001\n"
    result = lasting_server.cli("import", "-", "--amf", "0000", stdin=file, env={"QUINTET_OP": OP})
    assert result.returncode == 0, result.stderr
    assert_holds(
        empty, [KEYS[0] | {"opc": opc_of(KA, OP), "amf": "0000"}, KEYS[1] | {"amf": "9001"}]
    )


def test_a_format_can_be_forced(empty):
    file = f"{A} {KA} {OA} 8000 20\n"
    assert_refused(empty, file, "--format")
    assert_refused(empty, file, "not in the format", format="xlsx")
    upload(empty, file, format="hostapd").expect(200)
    assert_holds(empty, [KEYS[0] | {"sqn": 0x20}])


@pytest.mark.parametrize("between", [0, 5000])
def test_an_imsi_may_come_twice_only_with_the_same_keys(server, between):
    api = server.start().admin
    start = f"imsi,k,opc,sqn\n{A},{KA},{OA},640\n" + many(between).decode().partition("\n")[2]
    assert_refused(api, start + f"{A},{KA},{OB}\n", f"line {between + 3}", "twice", "line 2")
    assert upload(api, start + f"{A},{KA},{OA},32\n").expect(200)["repeated"] == 1
    assert (api.show(A)["sqn"], count_of(api)) == (640, between + 1)


def test_an_impi_has_one_holder(empty):
    file = f"imsi,k,opc,impi\n{A},{KA},{OA},al@lab\n{B},{KB},{OB},al@lab\n"
    upload(empty, file).expect_error(409, "conflict", "line 3", A)


def test_a_refusal_lists_each_fault_and_imports_nothing(lasting_server, empty):
    file = many(5000).decode() + f"{A},{KA}0,{OA}\n{KB},{B},{OB}\n"
    faults = assert_refused(empty, file, "nothing was imported")["faults"]
    assert [(f["line"], f["column"]) for f in faults] == [(5002, "k"), (5003, "imsi"), (5003, "k")]
    result = lasting_server.cli("import", "-", stdin=file)
    assert result.returncode == 1
    assert result.stderr.startswith("line 5002, column k: ") and result.stderr.count("\n") == 4
    assert len(assert_refused(empty, "imsi,k\n" + "1,2\n" * 1000, "more than")["faults"]) == 100


@pytest.mark.parametrize("flag", ["--amf=80", "--op=12", "--format=doc", "--sqn-format=octal"])
def test_a_bad_option_is_bad_usage(lasting_server, flag):
    result = lasting_server.cli("import", "-", flag, stdin=FILE)
    assert result.returncode == 2 and flag.partition("=")[0] in result.stderr


def test_a_file_past_the_limit_is_refused_unread(running, tmp_path):
    headers = {"Content-Length": str(512 * 2**20 + 1)}
    running.admin("POST", "/v1/import", b"", headers).expect_error(413, "too_large", "512 MiB")
    with (tmp_path / "large").open("wb") as file:
        file.truncate(2**40)
    result = running.cli("import", tmp_path / "large")
    assert result.returncode == 1 and "512 MiB" in result.stderr


@pytest.fixture(scope="module")
def large():
    return many(150_000)


@pytest.mark.parametrize("phase, least", [("reading", 0), ("storing", 150_000)])
def test_a_kill_half_way_leaves_all_or_nothing(server, large, phase, least):
    api = server.start().admin

    def is_half_way():
        progress = api("GET", "/v1/import").expect(200)
        return progress["phase"] == phase and progress["percent"] > 0 or answer.done()

    with ThreadPoolExecutor() as pool:
        answer = pool.submit(upload, server.connect(server.token), large)
        wait_for(is_half_way)
        server.kill()
    api = server.start().admin
    assert count_of(api) in (least, 150_000)
    assert f"(subscribers: {count_of(api)}," in server.log.rpartition("is listening")[2]
    assert upload(api, large, update=True).expect(200)["updated"] == 0
    card_of(imsi(150_999)).sqn(api.vectors(imsi(150_999))[0])


def test_64_clients_on_one_imsi_during_an_import_of_it(running, card, large):
    clients = [running.client(f"c{i}") for i in range(64)]
    file = large + f"imsi,k,opc,sqn,name\n{IMSI},{K},{OPC},0,renamed\n".encode()

    def log_in(client):
        vectors = client.vectors()
        # An import gives way to requests, so a busy machine needs these pauses to end it in time.
        while not wait([answer], timeout=0.1).done:
            vectors += client.vectors()
        return vectors + client.vectors()

    with ThreadPoolExecutor(65) as pool:
        answer = pool.submit(upload, running.admin, file, update=True)
        seqs = [card.seq(vector) for result in pool.map(log_in, clients) for vector in result]
    assert answer.result().expect(200)["updated"] == 1
    assert sorted(seqs) == list(range(1, len(seqs) + 1))


def test_a_terminal_gets_a_progress_bar(running, tmp_path):
    (tmp_path / "cards").write_bytes(many(300_000))
    screen, terminal = pty.openpty()
    command = [BINARY, "import", tmp_path / "cards", "--server", running.url]
    process = subprocess.Popen(
        command, env=environment({"QUINTET_TOKEN": running.token}), stdout=terminal, stderr=terminal
    )
    os.close(terminal)
    shown = b""
    with suppress(OSError), open(screen, "rb", 0) as reader:
        while more := reader.read(4096):
            shown += more
    assert process.wait() == 0
    assert b"[#" in shown and b"%\r\x1b[K" in shown and b"300000 created" in shown


@pytest.mark.rocksdb_only
def test_no_key_of_an_import_is_left_in_clear(server):
    api = server.start("--log-level", "debug").admin
    answers = [
        upload(api, FILE, op=KB, transport_key=OB, dry_run=True),
        upload(api, f"imsi,k,opc,{KB}\n{A},{KA},{OA},{OB}\n"),
        upload(api, f"{KA},{OA}\n", sheet=KB, encoding=OB),
        upload(api, json.dumps({"imsi": KA, KB: OA, "algorithm": OB})),
        upload(api, FILE, format=KA),
        upload(api, FILE, update=True),
        api("GET", "/v1/export"),
    ]
    server.kill()
    files = [file.read_bytes() for file in server.data.rglob("*") if file.is_file()]
    everything = b"".join([*files, server.log.encode(), *(each.text.encode() for each in answers)])
    assert B.encode() in b"".join(files), "the search can see into the store"
    for key in (KA, OA, KB, OB):
        assert bytes.fromhex(key) not in everything and key.encode() not in everything.lower()


def test_a_stop_lets_an_import_that_is_being_stored_finish(server, tmp_path):
    (tmp_path / "sims.csv").write_bytes(many(100_000))
    server.start()
    with ThreadPoolExecutor() as pool:
        command = pool.submit(server.cli, "import", tmp_path / "sims.csv")
        wait_for(
            lambda: server.admin("GET", "/v1/import").json["phase"] == "storing" or command.done()
        )
        assert server.stop() == 0
    assert command.result().returncode == 0 and "100000 created" in server.log
