"""SWx with Kamailio's Diameter stack, which sends whatever command it is given."""

import json

from diameter import MAR, SAR, SWX, TGPP
from harness import IMSI, ROOT
from sip import Kamailio

# It sends the Diameter request that the SIP request describes, and replies once it has the answer.
CONFIG = """#!KAMAILIO
listen=udp:127.0.0.1:6060
disable_tcp=yes
auto_aliases=no
children=1
loadmodule "tm.so"
loadmodule "sl.so"
loadmodule "pv.so"
loadmodule "textops.so"
loadmodule "cdp.so"
loadmodule "cdp_avp.so"
loadmodule "ims_diameter_server.so"
modparam("cdp", "config_file", "aaa.xml")
request_route {
    if (!cdp_has_app("10415", "16777265")) {
        sl_send_reply("503", "No HSS");
        exit;
    }
    if (is_present_hf("Avps")
            && !diameter_request("localhost", "16777265", "$hdr(Command)", "$hdr(Avps)")) {
        sl_send_reply("504", "No answer");
        exit;
    }
    sl_send_reply("200", "OK");
}
event_route[diameter:request] { return; }
"""


def avp(code, value, vendor=0):
    kind = {int: "int32", str: "string", list: "list"}[type(value)]
    return {"avpCode": code, "vendorId": vendor, "Flags": 192 if vendor else 64, kind: value}


def test_it_gets_a_vector_and_registers(real_lab, tmp_path):
    def ask(command, *avps):
        usual = [avp(263, "aaa;1"), avp(277, 1), avp(283, "localdomain"), avp(1, IMSI)]
        return peer.send(
            peer.compose(f"Command: {command}", f"Avps: {json.dumps([*usual, *avps])}")
        )[0]

    peers = (ROOT / "deploy/kamailio/scscf.xml").read_text()
    (tmp_path / "aaa.xml").write_text(peers.replace("scscf.", "aaa.").replace("16777216", str(SWX)))
    (tmp_path / "aaa.cfg").write_text(CONFIG)
    peer = Kamailio(6060)
    with peer.started(tmp_path / "aaa.cfg", tmp_path):
        assert ask(MAR, avp(607, 1, TGPP), avp(612, [avp(608, "EAP-AKA", TGPP)], TGPP)) == 200
        assert ask(SAR, avp(614, 1, TGPP)) == 200
    assert real_lab.admin.show()["sqn"] >> 5 == 1
    assert real_lab.registrations() == {"aaa": "aaa.localdomain"} and "warning" not in real_lab.log
