"""GSUP with Osmocom's own client library, its HLR, its MSC and its SGSN."""

import json
import socket
import sqlite3
import subprocess
from contextlib import closing, contextmanager

import gsm
import pytest
from gprs import Phone
from gsup import quintet_in
from harness import IMSI, ROOT, imsi, load, wait_for
from lab import network_namespace
from osmocom import OPC, K
from peers import started


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def vty(port, command):
    with socket.create_connection(("127.0.0.1", port), 10) as connection:
        connection.sendall(f"{command}\n".encode())
        heard = b""
        while heard.count(b"> ") < 2:  # The second prompt follows the answer.
            heard += connection.recv(9000)
        return heard.decode("latin-1")


@contextmanager
def osmo_hlr(tmp_path):
    subprocess.run(["osmo-hlr-db-tool", "create"], cwd=tmp_path, check=True, capture_output=True)
    with closing(sqlite3.connect(tmp_path / "hlr.db")) as database, database:
        database.execute("INSERT INTO subscriber (imsi, msisdn) VALUES (?, '15550100')", [IMSI])
        database.execute(
            "INSERT INTO auc_3g (subscriber_id, algo_id_3g, k, opc) VALUES (1, 5, ?, ?)", [K, OPC]
        )
    (tmp_path / "osmo-hlr.cfg").write_text("hlr\n gsup\n  bind ip 127.0.0.1\n")
    with started(["osmo-hlr"], tmp_path / "hlr.log", lambda: is_listening(4222), folder=tmp_path):
        yield


def transcript(card):
    """Runs every procedure and returns the answers. Each vector is checked and becomes its SEQ."""
    command = [ROOT / "build/tests/support/gsup_client", "4222", IMSI, imsi(9)]
    output = subprocess.check_output([*command, *card.sync_failure(3200).values()], timeout=30)
    answers = list(map(json.loads, output.splitlines()))
    for answer in answers:
        assert all(card.triplet(v["rand"]).items() <= v.items() for v in answer["vectors"])
        answer["vectors"] = [card.seq(quintet_in(each)) for each in answer["vectors"]]
    return answers


def test_the_client_library_gets_what_osmo_hlr_gives(real_lab, card, tmp_path):
    real_lab.admin.edit(msisdn="15550100").expect(200)
    ours = transcript(card)
    real_lab.stop()

    with osmo_hlr(tmp_path):
        # For an unknown IMSI, osmo-hlr before 1.9 gives cause 2 to some requests or to all.
        assert ours == [a | {"cause": 11} if a["cause"] == 2 else a for a in transcript(card)]
    assert len(ours) == 11 and ours[1]["vectors"] == [101, 102, 103, 104, 105]


@pytest.mark.parametrize(
    "who, seq_ms, steps",
    [
        (IMSI, 0, ["response", "accepted"]),
        (IMSI, 5000, ["sync failure", "response", "accepted"]),
        (imsi(9), 0, ["rejected"]),
    ],
)
def test_an_attach_through_osmo_sgsn(real_lab, card, tmp_path, who, seq_ms, steps):
    command = ["osmo-sgsn", "-c", ROOT / "deploy/osmocom/osmo-sgsn.cfg"]
    with started(
        command,
        tmp_path / "sgsn.log",
        lambda: "gsup:sgsn-1: connected" in real_lab.log,
        folder=tmp_path,
    ):
        card.seq_by_ind = dict.fromkeys(range(32), seq_ms)
        phone = Phone(23000, who, card)
        assert phone.attach() == steps
        if who == IMSI:
            wait_for(lambda: real_lab.registrations() == {"sgsn": "sgsn-1"})
            real_lab.admin.edit(apns=[{"name": "lab"}]).expect(200)
            wait_for(lambda: "lab" in vty(4245, "show subscriber cache"))
            real_lab.admin.edit(enabled=False).expect(200)
            assert phone.is_detached()
    assert "warning" not in real_lab.log


def test_an_attach_and_ussd_through_osmo_msc(real_lab, card, tmp_path):
    (tmp_path / "osmo-msc.cfg").write_text(gsm.MSC_CONFIG)
    command = ["osmo-msc"]
    env = {"LD_PRELOAD": str(ROOT / "build/tests/support/libsctp_as_tcp.so")}
    real_lab.admin.edit(msisdn="15550100").expect(200)
    card.seq_by_ind = dict.fromkeys(range(32), 5000)
    with socket.create_server(("127.0.0.1", 5000)) as bsc, started(
        command,
        tmp_path / "msc.log",
        lambda: "gsup:msc-1: connected" in real_lab.log,
        env,
        tmp_path,
    ):
        bsc.settimeout(10)
        phone = gsm.Phone(bsc.accept()[0], IMSI, card)
        assert phone.attach() == ["sync failure", "response", "accepted"]
        assert (real_lab.registrations(), real_lab.admin.show()["imei"]) == (
            {"vlr": "msc-1"},
            "12345678901234",
        )
        assert phone.dial("*#100#") == "Your extension is 15550100"
        assert phone.dial("*#101#") == f"Your IMSI is {IMSI}"

        real_lab.admin.edit(msisdn="15550199").expect(200)
        wait_for(lambda: "MSISDN=15550199" in (tmp_path / "msc.log").read_text())
        assert IMSI in vty(4254, "show subscriber cache")
        real_lab.admin("POST", f"/v1/subscribers/{IMSI}/detach").expect(204)
        # The cancellation would also end an attach that the MSC had already begun.
        wait_for(lambda: IMSI not in vty(4254, "show subscriber cache"))
        assert phone.attach()[-1] == "accepted" and real_lab.registrations() == {"vlr": "msc-1"}
    assert "warning" not in real_lab.log


def test_the_load_tool_checks_and_resynchronises_osmo_hlr(card, tmp_path):
    (sims := tmp_path / "sims.csv").write_text(f"imsi,k,opc,sqn\n{IMSI},{K},{OPC},32000\n")
    with network_namespace(), osmo_hlr(tmp_path):
        report = load(sims, "gsup", "127.0.0.1:4222", "--count", 20)
        assert (report["ok"], report["resyncs"]) == (20, 1)
        sims.write_text(f"imsi,k,opc\n{IMSI},{OPC},{K}\n{imsi(9)},{K},{OPC}\n")
        failed = load(sims, "gsup", "127.0.0.1:4222")["failed"]
        cause = next(answer["cause"] for answer in transcript(card) if answer["cause"])
        assert failed == {"mac_failure": 1, f"cause_{cause}": 1}
