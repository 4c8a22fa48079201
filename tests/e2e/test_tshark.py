"""Wireshark decodes every type of message that Quintet sends."""

import socket
import subprocess
from xml.etree import ElementTree

import gsup
from cards import Xor2g
from diameter import CER, CLR, DPR, DWR, IDR, NOR, PLMN, PPR, PUR, RTR, UAR, Peer
from harness import IMSI, imsi
from phone import REALM
from sbi import amf_registration, sm_context
from test_s6a import only_older
from test_service_profile import OWN
from test_swx_gx import LAB_APN

FLAGS = {"True": "1", "False": "0"}  # Wireshark 4.2 went from digits to words.


def decode(frames, port, tmp_path, *options):
    """For each frame, the values of each field. None may have a warning."""
    dump = "".join(f"0 {each.hex(' ')}\n".replace("0 ", "000000 ", 1) for each in frames)
    capture = tmp_path / "capture"
    subprocess.run(
        ["text2pcap", "-T", f"{port},40000", "-", capture],
        input=dump.encode(),
        check=True,
        capture_output=True,
    )
    pdml = subprocess.run(
        ["tshark", "-n", "-r", capture, "-T", "pdml", *options], check=True, capture_output=True
    ).stdout
    packets = []
    for packet in ElementTree.fromstring(pdml):
        packets.append(fields := {})
        for field in packet.iter():
            fields.setdefault(field.get("name"), []).append(
                FLAGS.get(field.get("show"), field.get("show"))
            )
        assert not {"_ws.expert", "_ws.malformed"} & set(fields), fields.get("_ws.expert.message")
    assert len(packets) == len(frames)
    return packets


def plain(octets):
    return octets.replace(":", "")


def test_diameter(unstarted_lab, card, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        lab = unstarted_lab.start(
            "--watchdog", 1, "--diameter-connect", "{}:{}".format(*listener.getsockname())
        )
        lab.peers.append(called := Peer(listener.accept()[0], "called"))
        called.answer(CER)
    lab.admin.edit(msisdn="15550100", **OWN).expect(200)
    lab.admin.create([Xor2g().fields() | {"imsi": imsi(8)}])
    peer = lab.diameter()
    peer.answer(DWR)
    peer.ask(DWR)
    peer.air(), peer.air(**only_older()), peer.air(imsi(8), **only_older()), peer.air(imsi(9))
    peer.air(User_Name=None), peer.air(Visited_PLMN_Id=None), peer.air(application=4)
    peer.ulr(), peer.ask(NOR, User_Name=IMSI), peer.ask(PUR, User_Name=IMSI), peer.ulr()
    peer.mar(), peer.cx(UAR), peer.sar(), peer.lir()
    lab.admin.edit(enabled=False).expect(200)
    peer.answer(RTR), peer.answer(CLR)
    (leaving := lab.diameter("leaving")).ask(DPR, Disconnect_Cause=0)
    lab.process.terminate()
    peer.answer(DPR)

    seen = {}
    for fields in decode(peer.heard + called.heard + leaving.heard, 3868, tmp_path):
        key = int(fields["diameter.cmd.code"][0]), fields["diameter.flags.request"] == ["1"]
        seen.setdefault(key, []).append(
            {name.removeprefix("diameter."): v for name, v in fields.items() if name}
        )
    assert {code for code, is_request in seen if is_request} == {CER, DWR, DPR, RTR, CLR}
    assert {code for code, is_request in seen if not is_request} == {
        CER,
        DWR,
        DPR,
        300,
        301,
        302,
        303,
        316,
        318,
        PUR,
        NOR,
    }

    def answer(code, number=0):
        return seen[code, False][number]

    assert answer(CER)["Host-IP-Address.IPv4"] == ["127.0.0.1"]
    eps = {name.lower(): plain(answer(318)[name][0]) for name in ("RAND", "XRES", "AUTN", "KASME")}
    assert card.sqn(eps, PLMN) >> 5 == 1
    utran, geran = answer(318, 1), answer(318, 2)
    assert plain(utran["Integrity-Key"][0]) == card.res_ck_ik(plain(utran["RAND"][0]))[2].hex()
    assert plain(geran["Kc"][0]) == Xor2g().triplet(plain(geran["RAND"][0]))["kc"]
    assert answer(318, 3)["Experimental-Result-Code"] == ["5001"]
    assert answer(316)["e164.msisdn"] == ["15550100"]
    assert answer(316)["Served-Party-IP-Address.IPv4"] == ["10.0.0.2"]
    assert (answer(316)["Service-Selection"], answer(316)["QoS-Class-Identifier"]) == (
        ["lab"],
        ["7"],
    )
    assert answer(PUR)["3gpp.pua_flags_bit0"] == ["1"]
    assert answer(303)["3GPP-SIP-Authentication-Scheme"] == ["Digest-AKAv1-MD5"]
    assert answer(300)["Server-Name"] == answer(302)["Server-Name"] == ["sip:mme.localdomain"]
    assert "sip:sms" in answer(301)["xml.cdata"]
    assert seen[CLR, True][0]["Cancellation-Type"] == ["2"] and seen[RTR, True][0][
        "Reason-Code"
    ] == ["0"]


def test_swx_gx_passwords_and_updates(lab, tmp_path):
    lab.admin.edit(
        msisdn="15550100", other_msisdns=["15550101"], password="x", apns=[LAB_APN]
    ).expect(200)
    peer = lab.diameter()
    peer.swx_mar(), peer.swx_mar("EAP-AKA'", ANID="WLAN"), peer.swx_sar(), peer.mar("SIP Digest")
    peer.ccr(apn="lab"), peer.ccr(3), peer.ulr(), peer.sar()
    lab.admin.edit(ambr={"uplink": 1, "downlink": 2}, ifc=[{"server": "sip:as"}]).expect(200)
    peer.answer(PPR), peer.answer(IDR), peer.answer(PPR)
    lab.admin("POST", f"/v1/subscribers/{IMSI}/detach").expect(204)
    peer.answer(RTR), peer.answer(CLR), peer.answer(RTR)

    def values(name):
        return [value for each in packets for value in each.get(f"diameter.{name}", [])]

    packets = decode(peer.heard, 3868, tmp_path)
    assert values("3GPP-SIP-Authentication-Scheme") == ["EAP-AKA", "EAP-AKA'", "SIP Digest"]
    assert (values("Framed-Route"), values("Guaranteed-Bitrate-UL")) == (["10.1.0.0/24"], ["44000"])
    assert (values("Digest-Realm"), values("Reason-Code")) == ([REALM], ["2", "0"])
    assert values("3gpp.clr_flags_bit1") == ["1"] and values("Non-3GPP-IP-Access") == ["0", "0"]


def test_ussd_routing_and_updates_on_gsup(lab, tmp_path):
    node = lab.gsup()
    node.attach(gsup.PS), node.dial("*#101#"), node.dial("*1#")
    node.socket.sendall(
        gsup.message(0x34, IMSI, {gsup.SOURCE: b"msc-1\0", gsup.DESTINATION: b"x\0"})
    )
    node.receive(gsup.ROUTING_ERROR)
    lab.admin.edit(apns=[{"name": "lab"}]).expect(200)
    node.receive(gsup.INSERT)
    *_, result, error, unrouted, update = decode(
        node.heard, 4222, tmp_path, "-d", "tcp.port==4222,gsm_ipa"
    )
    assert result["gsm_map.ussd_string"] == [f"Your IMSI is {IMSI}"]
    assert (error["gsm_old.localValue"], unrouted["gsup.msg_type"], update["gsup.apn"]) == (
        ["18"],
        ["78"],
        ["lab"],
    )


def test_gsup(lab, card, tmp_path):
    lab.admin.edit(msisdn="15550100", **OWN).expect(200)
    node = lab.gsup()
    node.vectors(count=1), node.attach(gsup.PS), node.ask(gsup.PURGE), node.attach(gsup.CS)
    node.ask(gsup.CHECK_IMEI, IMSI, {0x50: b"\7" + gsup.bcd("12345678901234")})
    for kind in (gsup.AUTH, gsup.UPDATE, gsup.PURGE, gsup.CHECK_IMEI, 0x20):
        node.cause_for(kind, imsi(9))
    lab.admin.edit(enabled=False).expect(200)
    node.receive(gsup.CANCEL)

    packets = decode(node.heard, 4222, tmp_path, "-d", "tcp.port==4222,gsm_ipa")
    assert [each["ipaccess.msg_type"] for each in packets[:2]] == [["0x04"], ["0x01"]]
    seen = {int(each["gsup.msg_type"][0]): each for each in reversed(packets[2:])}
    assert set(seen) == {0x05, 0x06, 0x09, 0x0A, 0x0D, 0x0E, 0x10, 0x1C, 0x21, 0x31, 0x32}
    names = {"rand": "rand", "autn": "autn", "xres": "res", "ck": "ck", "ik": "ik"}
    assert (
        card.seq({ours: plain(seen[0x0A][f"gsup.{theirs}"][0]) for ours, theirs in names.items()})
        == 1
    )
    assert (seen[0x10]["e164.msisdn"], seen[0x10]["gsup.apn"]) == (["15550100"], ["lab"])
    assert (seen[0x1C]["e212.imsi"], seen[0x1C]["gsup.cancel_type"]) == ([IMSI], ["1"])
    assert seen[0x09]["gsup.cause"] == ["0x0b"]


def test_sbi(lab, card, tmp_path):
    core = lab.sbi()
    vector = core.vector()
    core.amf("PUT", amf_registration()), core.data("am-data"), core.data("sm-data")
    core("POST", "/npcf-smpolicycontrol/v1/sm-policies", sm_context()), core.auth_data(imsi(9))
    # The dissector takes a stream that starts with a SETTINGS frame for HTTP/2.
    packets = decode(core.connection.heard, 7777, tmp_path, "-d", "tcp.port==7777,http2")
    statuses, texts = (
        [value for each in packets for value in each.get(name, [])]
        for name in ("http2.headers.status", "json.value.string")
    )
    assert statuses == ["200", "201", "200", "200", "201", "404"]
    assert {vector["kausf"], "1 Gbps", "SSC_MODE_1", "USER_NOT_FOUND"} <= set(texts)
