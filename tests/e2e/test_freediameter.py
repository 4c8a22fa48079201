"""deploy/freediameter/relay.conf, between an MME of ours and Quintet."""

import re
import subprocess

from diameter import CER, CLR, PLMN, Peer, vectors_in
from harness import ROOT, wait_for
from peers import started


def test_it_connects_relays_both_ways_and_disconnects(real_lab, card, tmp_path):
    subprocess.run("ip address add 192.0.2.1 dev lo".split(), check=True)
    certificate = "openssl req -x509 -nodes -newkey rsa:2048 -subj /CN=relay.localdomain"
    certificate += " -keyout key.pem -out cert.pem"
    subprocess.run(certificate.split(), cwd=tmp_path, check=True, capture_output=True)
    command = ["stdbuf", "-oL", "freeDiameterd", "-c", ROOT / "deploy/freediameter/relay.conf"]
    log = tmp_path / "relay.log"
    with started(command, log, lambda: "'STATE_OPEN'" in log.read_text(), folder=tmp_path):
        real_lab.peers.append(mme := Peer.to(("192.0.2.1", 3870), send_cer=False))
        mme.ask(CER, **mme.capabilities()).expect()
        wait_for(lambda: log.read_text().count("-> 'STATE_OPEN'") == 2)

        answer = mme.air(Proxy_Info={"Proxy_Host": "p", "Proxy_State": b"s"})
        assert (
            card.sqn(vectors_in(answer)[0], PLMN) % 32
            == real_lab.inds()["diameter:mme.localdomain"]
        )
        assert answer["Proxy-Info"] == {"Proxy-Host": "p", "Proxy-State": b"s"}
        mme.ulr().expect()
        assert real_lab.admin.show()["registrations"]["mme"]["peer"] == "diameter:relay.localdomain"
        real_lab.admin.edit(enabled=False).expect(200)
        assert mme.answer(CLR)["Route-Record"] == "hss.localdomain"

        assert real_lab.stop() == 0
        # A connection that merely ends would go to STATE_CLOSED at once.
        closing = "-> 'STATE_CLOSING(_GRACE)?'\t'hss.localdomain'"
        wait_for(lambda: re.search(closing, log.read_text()))
        # freeDiameter 1.6 does not log the cause.
        if "libfdcore '1.6" not in log.read_text():
            assert "'hss.localdomain' sent a DPR with cause: REBOOTING" in log.read_text()
    assert "warning" not in real_lab.log and "answered" not in real_lab.log
