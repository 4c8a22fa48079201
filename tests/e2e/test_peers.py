"""What Diameter, GSUP and hostapd's socket have in common."""

import re
import shutil
import socket
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from diameter import AIR, CER, PLMN, vectors_in
from gsup import AUTH, message, quintet_in
from harness import BINARY, IMSI, ROOT, imsi, run, wait_for
from lab import eap_quintet, network_namespace
from peers import started


def fetch_everywhere(lab):
    """Fetches three vectors from each interface, with the network that they are bound to."""
    hostapd = lab.eap()
    for _ in range(3):
        hostapd.send(f"AKA-REQ-AUTH {IMSI}".encode())
    return [
        ([eap_quintet(hostapd.recv(999)) for _ in range(3)], b""),
        (lab.admin.vectors(count=3), b""),
        (vectors_in(lab.diameter("scscf").mar(count=3)), b""),
        (vectors_in(lab.diameter("mme").air(count=3)), PLMN),
        ([quintet_in(each) for each in lab.gsup().vectors(count=3)], b""),
    ]


def test_one_card_uses_every_cache_out_of_order_and_never_resynchronises(unstarted_lab, card):
    lab = unstarted_lab
    caches = fetch_everywhere(lab.start())
    inds = lab.inds()
    lab.kill()
    later = fetch_everywhere(lab.start())
    assert lab.inds() == inds and len({0, *inds.values()}) == 5
    caches = [(old + new, network) for (old, network), (new, _) in zip(caches, later)]
    for step in range(6):
        for vectors, network in reversed(caches):
            assert card.accepts(vectors[step], network)


def test_each_peer_has_its_own_limits_and_metrics(unstarted_lab):
    lab = unstarted_lab.start(limits=["--subscriber-rate", 1])
    flooder, other, msc = lab.diameter("flooder"), lab.diameter("other"), lab.gsup()
    flooder.air(count=10).expect()
    assert "--subscriber-rate" in flooder.air(count=5).expect((4181,))["Error-Message"]
    other.air(count=10).expect()
    msc.vectors(), msc.vectors()
    assert msc.cause_for(AUTH) == 22
    assert 5012 in [other.ulr(imsi(9)).result for _ in range(30)]
    metrics = lab.admin("GET", "/metrics").text
    for name, value in dict(
        client_vectors=10, client_refusals=1, peer_requests=2, peer_errors=1
    ).items():
        assert f'quintet_{name}_total{{client="diameter:flooder"}} {value}\n' in metrics
    assert 'quintet_peer_connections{client="gsup:msc-1"} 1' in metrics
    peers = lab.admin("GET", "/v1/peers").expect(200)["peers"]
    assert [each["client"] for each in peers] == [
        "diameter:flooder",
        "diameter:other",
        "gsup:msc-1",
    ]


def test_a_client_made_beforehand_sets_a_peers_rights(lab, card):
    lab.client("diameter:Mme", ind=9, imsi_prefixes=[IMSI])
    lab.client("diameter:banned", "metrics")
    mme = lab.diameter("MME")
    assert card.sqn(vectors_in(mme.air())[0], PLMN) % 32 == 9
    for answer in (mme.air(imsi(2)), mme.ulr(imsi(2)), mme.lir(f"sip:{imsi(2)}@lab")):
        answer.expect(5003)
    mme.air(imsi(2), Origin_Host="far", Route_Record="far").expect(5003)
    banned = lab.diameter("banned", send_cer=False)
    banned.ask(CER, **banned.capabilities()).expect(3010)
    lab.admin("DELETE", "/v1/clients/diameter:mme").expect(204)
    mme.socket.sendall(mme.compose(AIR, **mme.air_avps()))
    assert mme.receive() is None


def test_names_behind_a_relay_have_a_quota_of_their_own(lab):
    relay = lab.diameter("relay")
    for number in range(520):
        relay.air(Origin_Host=f"mme{number}", Route_Record="x").expect()
    assert len(lab.inds()) == 1 + 256
    lab.diameter("late").air().expect()
    assert lab.gsup().vectors() and lab.client("rest").vectors()


def test_a_new_peer_takes_the_place_of_one_that_only_said_its_name(lab):
    lab.diameter("real").air().expect()
    lab.close_peers()
    for number in range(520):
        lab.diameter(f"mme{number}")
        lab.close_peers()
    lab.diameter("late").air().expect()
    assert len(inds := lab.inds()) == 512 and "diameter:real" in inds


def test_only_a_peer_that_made_its_own_client_and_is_unused_expires(unstarted_lab):
    lab = unstarted_lab.start("--peer-expiry", 1)
    lab.client("diameter:planned")
    lab.diameter("gone").air(Origin_Host="far", Route_Record="far").expect()
    lab.close_peers()
    lab.diameter("connected")
    wait_for(lambda: set(lab.inds()) == {"diameter:planned", "diameter:connected"})
    lab.wait_for_log("diameter:gone has expired")


def test_a_removed_peer_comes_back_unless_it_is_barred(lab):
    def result_of_a_cer():
        peer = lab.diameter("mme", send_cer=False)
        return peer.ask(CER, **peer.capabilities()).result

    lab.client("diameter:mme", imsi_prefixes=[IMSI])
    assert "quintet client bar diameter:mme" in lab.cli("client", "remove", "diameter:mme").stderr
    assert result_of_a_cer() == 2001
    for _ in range(2):
        assert lab.cli("client", "bar", "diameter:MME").returncode == 0
        assert result_of_a_cer() == 3010
    lab.diameter("relay").air(Origin_Host="mme", Route_Record="mme").expect(5003)
    assert lab.cli("client", "bar", "mme").returncode == 1
    lab.cli("client", "remove", "diameter:mme")
    assert result_of_a_cer() == 2001


def test_allow_peer(unstarted_lab, tmp_path):
    (tmp_path / "quintet.toml").write_text('allow-peer = ["127.0.1.0/25", "fd00::/8"]')
    lab = unstarted_lab.start("--config", tmp_path / "quintet.toml")
    for source, is_allowed in [("127.0.1.127", True), ("127.0.1.128", False), ("127.0.0.1", False)]:
        with socket.create_connection(lab.gsup_address, 30, (source, 0)) as connection:
            assert bool(connection.recv(99)) == is_allowed
    assert lab.diameter(send_cer=False).receive() is None
    lab.wait_for_log("127.0.1.128: is turned away, as it is not in --allow-peer")


@pytest.mark.parametrize(
    "flag",
    ["--allow-peer=10.0.0.0/33", "--allow-peer=lab", "--diameter=3868", "--diameter-realm=a b"],
)
def test_a_bad_flag(tmp_path, flag):
    result = run("serve", "--data-dir", tmp_path, flag)
    assert result.returncode == 2 and flag.partition("=")[0] in result.stderr


def test_every_listener_is_off_unless_asked_for(running):
    assert not any(word in running.log for word in ("Diameter", "GSUP", "hostapd"))


def test_a_peer_that_does_not_read_blocks_nobody_and_is_dropped(unstarted_lab):
    lab = unstarted_lab.start("--threads", 1, "--request-timeout", 2)
    deaf = lab.gsup("deaf")
    deaf.socket.settimeout(0.5)
    with lab.growing_less_than(mib=30):
        with suppress(TimeoutError):
            deaf.socket.sendall(message(AUTH) * 2_000_000)
        lab.diameter().air().expect()
    lab.wait_for_log("gsup:deaf: does not read")


def test_the_first_command_of_the_lab_guide_needs_no_root():
    words = re.search(r"^quintet (serve .*) &", (ROOT / "docs/how-to/lab.md").read_text(), re.M)[
        1
    ].split()
    with tempfile.TemporaryDirectory() as name, network_namespace():
        shutil.chown(folder := Path(name), "nobody")
        as_nobody = "setpriv --reuid nobody --regid nogroup --clear-groups".split()
        command, log = [*as_nobody, shutil.copy(BINARY, folder), *words], folder / "log"
        with started(
            command, log, lambda: "listening on" in log.read_text(), folder=folder
        ) as process:
            process.terminate()
            assert process.wait() == 0
