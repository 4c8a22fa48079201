"""SWx, for a 3GPP AAA server, and Gx, for a PGW."""

import pytest
from diameter import CER, GX, PPR, RTR, UAR, vectors_in
from harness import IMSI, imsi

RULE = {
    "qci": 1,
    "priority": 2,
    "gbr": {"uplink": 44000, "downlink": 64000},
    "flows": [{"direction": "uplink", "description": "permit out icmp from any to assigned"}],
}
LAB_APN = {
    "name": "lab",
    "qci": 7,
    "ambr": {"uplink": 1000, "downlink": 5 * 10**9},
    "framed_routes": ["10.1.0.0/24", "2001:db8::/48"],
    "pcc_rules": [{"qci": 2}, RULE],
}


@pytest.mark.parametrize("name", [IMSI, f"{IMSI}@localdomain", f"0{IMSI}@nai.epc.example"])
def test_eap_aka_and_its_resync(lab, card, name):
    aaa = lab.diameter()
    answer = aaa.swx_mar(count=2, User_Name=name)
    assert answer["User-Name"] == name and list(map(card.seq, vectors_in(answer))) == [1, 2]
    assert card.seq(vectors_in(aaa.swx_mar(None, resync=card.sync_failure(3200)))[0]) == 101


def test_eap_aka_prime_is_bound_to_the_access_network(lab, card):
    aaa = lab.diameter()
    (vector,) = vectors_in(aaa.swx_mar("EAP-AKA'", ANID="WLAN"))
    vector |= {"ck_prime": vector.pop("ck"), "ik_prime": vector.pop("ik")}
    assert card.accepts(vector, b"WLAN")
    assert aaa.swx_mar("EAP-AKA'").expect(5005)["Failed-AVP"] == "ANID"
    aaa.swx_mar("EAP-SIM").expect((5006,)), aaa.swx_mar(User_Name=imsi(9)).expect((5001,))


def test_one_aaa_server_serves_a_user(lab):
    lab.admin.edit(msisdn="+15550100").expect(200)
    old, new = lab.diameter("old"), lab.diameter("new")
    data = old.swx_sar().expect()["Non-3GPP-User-Data"]
    assert data["Subscription-Id"]["Subscription-Id-Data"] == "15550100"
    assert [each["Service-Selection"] for each in data.all("APN-Configuration")] == [
        "internet",
        "ims",
    ]
    assert "Non-3GPP-User-Data" not in old.swx_sar(13).expect()
    new.swx_sar(5).expect((5005,)), new.swx_sar(2).expect((5007,)), new.swx_sar().expect()
    assert old.answer(RTR)["Deregistration-Reason"]["Reason-Code"] == 1
    assert lab.registrations() == {"aaa": "new"}

    lab.admin.edit(ambr={"uplink": 1, "downlink": 2}).expect(200)
    assert new.answer(PPR)["Non-3GPP-User-Data"]["AMBR"]["Max-Requested-Bandwidth-DL"] == 2
    new.swx_sar(5).expect(), new.swx_sar(5).expect()
    lab.admin.edit(apns=[]).expect(200)
    new.swx_sar().expect((5450,))
    assert lab.registrations() == {}


def test_a_session_gets_the_qos_the_rules_and_the_routes_of_its_apn(lab):
    lab.admin.edit(apns=[{"name": "internet"}, LAB_APN]).expect(200)
    cca = lab.diameter().ccr(apn="LAB.mnc001.mcc001.gprs").expect()
    assert (cca["Auth-Application-Id"], cca["CC-Request-Type"], cca["CC-Request-Number"]) == (
        GX,
        1,
        0,
    )
    assert not {"Auth-Session-State", "Vendor-Specific-Application-Id"} & set(cca)
    assert cca["Default-EPS-Bearer-QoS"]["QoS-Class-Identifier"] == 7
    assert cca["QoS-Information"]["Extended-APN-AMBR-DL"] == 5 * 10**6
    assert (cca["Framed-Route"], cca["Framed-IPv6-Route"]) == ("10.1.0.0/24", "2001:db8::/48")
    (rule,) = cca["Charging-Rule-Install"].all("Charging-Rule-Definition")
    assert (
        rule["QoS-Information"]["Guaranteed-Bitrate-DL"],
        rule["Flow-Information"]["Flow-Direction"],
    ) == (64000, 2)


def test_gx_needs_no_state(lab):
    pgw, qos = lab.diameter(), {"QoS_Class_Identifier": 6}
    pgw.ccr(who=imsi(9)).expect(5030), pgw.ccr(apn="other").expect(5003), pgw.ccr(4).expect(5004)
    assert pgw.ccr(3, who=imsi(9)).expect()["CC-Request-Number"] == 2
    assert (
        pgw.ccr(2, Default_EPS_Bearer_QoS=qos)["Default-EPS-Bearer-QoS"]["QoS-Class-Identifier"]
        == 9
    )
    anonymous = pgw.ccr(2, Subscription_Id=None, Default_EPS_Bearer_QoS=qos).expect()
    assert anonymous["Default-EPS-Bearer-QoS"]["QoS-Class-Identifier"] == 6


def test_rules_act_on_both(lab, card):
    peer = lab.diameter()
    lab.admin.rule("error", interface="gx", result_code=5140, times=1)
    lab.admin.rule("stale_sqn", interface="swx", procedure="MAR")
    peer.ccr().expect(5140), peer.ccr().expect()
    assert (card.seq(vectors_in(peer.swx_mar())[0]), card.seq(vectors_in(peer.mar())[0])) == (0, 2)


def test_the_flags_choose_the_applications_and_the_first_scscf(unstarted_lab):
    peer = unstarted_lab.start(
        "--diameter-applications", "cx,S6a", "--scscf", "sip:first"
    ).diameter()
    assert len(peer.ask(CER, **peer.capabilities()).avps.all("Vendor-Specific-Application-Id")) == 2
    peer.ccr().expect(3007)
    assert peer.cx(UAR).expect((2001,))["Server-Name"] == "sip:first"
    peer.sar().expect()
    assert peer.cx(UAR).expect((2002,))["Server-Name"] == "sip:mme.localdomain"
