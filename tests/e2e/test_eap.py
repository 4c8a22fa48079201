import socket
import stat

import pytest
from harness import IMSI, imsi, run
from lab import eap_quintet


def ask(client, line):
    client.send(line.encode())
    return client.recv(2000)


def test_triplets(lab, card):
    for asked, count in [(" 2", 2), (" 9\n", 3), ("", 3)]:
        start, who, *triplets = ask(lab.eap(), f"SIM-REQ-AUTH {IMSI}{asked}").decode().split()
        assert (start, who, len(triplets)) == ("SIM-RESP-AUTH", IMSI, count)
        for kc, sres, rand in (each.split(":") for each in triplets):
            assert card.triplet(rand) == {"rand": rand, "sres": sres, "kc": kc}


def test_a_resync_is_done_before_the_next_request(lab, card):
    lab.admin.edit(amf="0000").expect(200)
    client = lab.eap()
    for seq in range(1000, 50_000, 1000):
        client.send(
            "AKA-AUTS {} {auts} {rand}".format(IMSI, **card.sync_failure(seq << 5)).encode()
        )
        vector = eap_quintet(ask(client, f"AKA-REQ-AUTH {IMSI}"))
        assert card.sqn(vector) == (seq + 1) << 5 | lab.inds()["eap:hostapd"]
    assert vector["autn"][12:16] == "8000"


@pytest.mark.parametrize(
    "line",
    [
        f"AKA-REQ-AUTH {imsi(9)}",
        "AKA-REQ-AUTH bob",
        f"SIM-REQ-AUTH {IMSI} 0",
        f"SIM-REQ-AUTH {IMSI} x",
    ],
)
def test_a_refusal(lab, line):
    command, who = line.split()[:2]
    assert ask(lab.eap(), line).decode() == f"{command.replace('REQ', 'RESP')} {who} FAILURE"


def test_nonsense_is_logged_and_costs_no_sqn(lab, card):
    client = lab.eap()
    for line in [b"", b"\xff\n", f"AKA-REQ-AUTH {IMSI}".encode().ljust(2000), b"AKA-AUTS 1 2"]:
        client.send(line)
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as nameless:
        nameless.sendto(f"AKA-REQ-AUTH {IMSI}".encode(), str(lab.eap_path))
    assert card.seq(eap_quintet(ask(client, f"AKA-REQ-AUTH {IMSI}"))) == 1
    lab.wait_for_log("unknown", "1024 bytes", "AKA-AUTS", "no address")


def test_a_client_that_does_not_read_blocks_no_other(lab):
    deaf = lab.eap()
    for _ in range(30_000):
        deaf.send(f"SIM-REQ-AUTH {IMSI} 3".encode())
    client = lab.eap()
    for _ in range(100):
        assert b"FAILURE" not in ask(client, f"AKA-REQ-AUTH {IMSI}")


def test_the_sockets_file(unstarted_lab, tmp_path):
    lab = unstarted_lab.start()
    assert stat.S_IMODE(lab.eap_path.stat().st_mode) == 0o660
    (tmp_path / "file").write_text("mine")
    for taken in (lab.eap_path, tmp_path / "file"):
        flags = ["--data-dir", tmp_path / "other", "--listen", "127.0.0.1:0", "--eap-socket", taken]
        assert "cannot make the socket" in run("serve", *flags).stderr and taken.exists()
    lab.kill()
    assert b"FAILURE" not in ask(lab.start().eap(), f"AKA-REQ-AUTH {IMSI}")
    assert lab.stop() == 0 and not lab.eap_path.exists()
