"""deploy/hostapd, with eapol_test as the phone and libosmogsm as its card."""

import socket
from pathlib import Path

import pytest
from harness import IMSI, ROOT, imsi
from peers import started

RECIPE = ROOT / "deploy/hostapd"


@pytest.fixture
def hostapd(real_lab, tmp_path):
    config, log = tmp_path / "hostapd.conf", tmp_path / "hostapd.log"
    text = (RECIPE / "hostapd.conf").read_text()
    config.write_text(text.replace("/run/quintet/eap.sock", str(real_lab.eap_path)))
    command = ["/usr/sbin/hostapd", config]
    with started(
        command,
        log,
        lambda: ":0714 " in Path("/proc/thread-self/net/udp").read_text(),
        folder=RECIPE,
    ) as process:
        yield real_lab
        process.terminate()  # After SIGTERM, hostapd removes its socket.
        process.wait()


def play(card, kind, *values):
    if kind == "GSM-AUTH":
        return ":".join([kind, *("{kc}:{sres}".format(**card.triplet(rand)) for rand in values)])
    rand, autn = values
    res, ck, ik = card.res_ck_ik(rand)
    try:
        card.sqn_in(rand, bytes.fromhex(autn))
    except AssertionError:
        return "UMTS-FAIL"
    if card.accepts(
        {"rand": rand, "autn": autn, "xres": res.hex(), "ck": ck.hex(), "ik": ik.hex()}
    ):
        return f"UMTS-AUTH:{ik.hex()}:{ck.hex()}:{res.hex()}"
    return (
        "UMTS-AUTS:"
        + card.sync_failure(max(card.seq_by_ind.values(), default=0) << 5, rand)["auts"]
    )


def log_in(lab, card, method, identity):
    """Returns whether the login succeeded, and what the card answered."""
    folder = Path(lab.sockets.name)
    network = f'network={{\nkey_mgmt=WPA-EAP\neap={method}\nidentity="{identity}@wlan"\n}}'
    (folder / "conf").write_text(f"ctrl_interface={folder}\nexternal_sim=1\n{network}\n")
    command = [
        "eapol_test",
        "-c",
        folder / "conf",
        "-s",
        "lab-secret",
        "-W",
        "-i",
        "sim",
        "-t",
        "10",
    ]
    answers = []
    with (
        started(command, folder / "log", (folder / "sim").exists) as process,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as control,
    ):
        control.bind("")
        control.connect(str(folder / "sim"))
        control.settimeout(0.05)
        control.send(b"ATTACH")
        while process.poll() is None:
            try:
                _, _, request = control.recv(4096).decode().partition("CTRL-REQ-SIM-0:")
            except TimeoutError:
                continue
            if request:
                answers.append(play(card, *request.split()[0].split(":")))
                control.send(f"CTRL-RSP-SIM-0:{answers[-1]}".encode())
    is_in = (
        process.returncode == 0 and "MPPE keys OK: 1  mismatch: 0" in (folder / "log").read_text()
    )
    return is_in, [each.partition(":")[0] for each in answers]


def test_each_method(hostapd, card):
    hostapd.admin.edit(amf="0000").expect(200)
    assert log_in(hostapd, card, "SIM", f"1{IMSI}") == (True, ["GSM-AUTH"])
    for method, digit in [("AKA", 0), ("AKA'", 6)]:
        assert log_in(hostapd, card, method, f"{digit}{IMSI}") == (True, ["UMTS-AUTH"])
        card.seq_by_ind = dict.fromkeys(range(32), 1000 + 1000 * digit)
        assert log_in(hostapd, card, method, f"{digit}{IMSI}") == (True, ["UMTS-AUTS", "UMTS-AUTH"])
    assert log_in(hostapd, card, "AKA", f"0{imsi(9)}") == (False, [])


@pytest.mark.parametrize(
    "action, outcome",
    [
        ("bad_mac", (False, ["UMTS-FAIL"])),
        ("bad_xres", (False, ["UMTS-AUTH"])),
        ("stale_sqn", (True, ["UMTS-AUTS", "UMTS-AUTH"])),
    ],
)
def test_a_rule(hostapd, card, action, outcome):
    hostapd.admin.rule(action, interface="eap", times=1)
    assert log_in(hostapd, card, "AKA", f"0{IMSI}") == outcome
