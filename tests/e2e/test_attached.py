"""Who is attached, and how a detach or an edit reaches the nodes that serve them."""

import re

import gsup
import pytest
from diameter import CLR, IDR, IMPI, PPR, RTR
from harness import IMSI, imsi, wait_for
from nodes import two_nodes
from sbi import SUPI, amf_registration
from sim_files import many, upload

SLOW = {"uplink": 1000, "downlink": 2000}
DETACH = f"/v1/subscribers/{IMSI}/detach"
REATTACH = {"Cancellation-Type": 2, "CLR-Flags": 3}


def counts(lab):
    found = re.findall(
        r'registered_subscribers{node="(\w+)"} (\d+)', lab.admin("GET", "/metrics").text
    )
    return {node: int(count) for node, count in found if count != "0"}


def amf_that_listens(lab):
    core, amf = lab.sbi(), lab.listener()
    registration = amf_registration(callback=f"{amf.url}/dereg")
    core.amf("PUT", registration).expect(201)
    subscription = {
        "nfInstanceId": registration["amfInstanceId"],
        "callbackReference": f"{amf.url}/data",
    }
    created = core("POST", f"/nudm-sdm/v2/{SUPI}/sdm-subscriptions", subscription).expect(201)
    core.amf("PUT", registration).expect(201)
    return core, amf, created["subscriptionId"]


def test_the_filter_the_metric_and_the_column(lab):
    mme = lab.diameter()
    mme.ulr(), mme.ulr(), mme.ulr(imsi(2)), lab.gsup().attach()
    lab.diameter("scscf").sar(3).expect()  # It only keeps the profile of an unregistered user.
    assert lab.admin.imsis("registered=true") == [IMSI, imsi(2)]
    assert lab.admin.imsis(f"registered=true&after={IMSI}") == [imsi(2)]
    assert lab.admin.imsis("registered=false") == lab.admin.imsis()[2:]
    wait_for(lambda: counts(lab) == {"mme": 2, "vlr": 1})
    assert "mme mme.localdomain since 20" in lab.cli("subscriber", "list", "--registered").stdout

    lab.close_peers(), lab.stop(), lab.start()
    assert counts(lab) == {"mme": 2, "vlr": 1}
    lab.admin("DELETE", f"/v1/subscribers/{IMSI}").expect(204)
    wait_for(lambda: counts(lab) == {"mme": 1})


def test_a_detach_reaches_every_node_and_lets_the_phone_come_back(lab):
    mme, scscf, aaa, msc = *map(lab.diameter, ("mme", "scscf", "aaa")), lab.gsup()
    mme.ulr(), scscf.sar(), aaa.swx_sar(), msc.attach()
    amf = amf_that_listens(lab)[1]
    assert lab.cli("subscriber", "detach", IMSI).stdout == f"Detached {IMSI}\n"
    assert lab.registrations() == {}
    assert REATTACH.items() <= mme.answer(CLR).items()
    assert scscf.answer(RTR)["Deregistration-Reason"]["Reason-Code"] == 2
    assert aaa.answer(RTR)["User-Name"] == IMSI
    assert msc.receive(gsup.CANCEL)[gsup.CANCEL_TYPE] == [b"\0"]
    assert amf.next().json["deregReason"] == "REREGISTRATION_REQUIRED"

    lab.admin("POST", DETACH).expect(204)
    assert mme.has_no_request() and mme.ulr().expect()
    lab.admin("POST", f"/v1/subscribers/{imsi(9)}/detach").expect(404)
    assert lab.admin("GET", "/v1/unknown-imsis").json["unknown"] == []


def test_an_mme_gets_an_idr_where_that_will_do(lab):
    (mme := lab.diameter()).ulr()
    lab.admin.edit(ambr=SLOW).expect(200)
    assert mme.answer(IDR)["Subscription-Data"]["AMBR"]["Max-Requested-Bandwidth-DL"] == 2000
    lab.admin.edit(apns=lab.admin.show()["apns"] + [{"name": "more"}], msisdn="12").expect(200)
    data = mme.answer(IDR)["Subscription-Data"]
    assert len(data["APN-Configuration-Profile"].all("APN-Configuration")) == 3
    lab.admin.edit(name="Alice", ifc=[{"server": "sip:as"}]).expect(200)
    assert data["MSISDN"] == b"\x21" and mme.has_no_request() and lab.registrations()


@pytest.mark.parametrize(
    "fields", [{"apns": [{"name": "internet", "qci": 8}]}, {"access_restrictions": ["eutran"]}]
)
def test_an_mme_is_asked_for_a_new_attach_otherwise(lab, fields):
    (mme := lab.diameter()).ulr()
    lab.admin.edit(**fields).expect(200)
    assert REATTACH.items() <= mme.answer(CLR).items() and lab.registrations() == {}


def test_edits_can_wait_for_the_next_attach(unstarted_lab):
    (mme := unstarted_lab.start("--defer-edits").diameter()).ulr()
    unstarted_lab.admin.edit(apns=[{"name": "lab"}]).expect(200)
    unstarted_lab.admin("PATCH", "/v1/profiles/default", {"ambr": SLOW}).expect(200)
    unstarted_lab.admin.edit(enabled=False).expect(200)
    assert mme.answer(CLR)["CLR-Flags"] == 1 and mme.has_no_request()


def test_gsup_nodes_get_new_data(lab):
    msc, sgsn = lab.gsup("msc"), lab.gsup("sgsn")
    msc.attach(), sgsn.attach(gsup.PS)
    lab.admin.edit(apns=[{"name": "lab"}]).expect(200)
    data = sgsn.receive(gsup.INSERT)
    assert data[gsup.PDP_INFO][0].endswith(b"\3lab") and 0x04 in data
    lab.admin.edit(msisdn="12").expect(200)
    assert msc.receive(gsup.INSERT)[gsup.MSISDN] == [b"\1\x21"]
    lab.admin.edit(network_access_mode="only_packet").expect(200)
    assert msc.receive(gsup.CANCEL)[gsup.CANCEL_TYPE] == [b"\1"]
    assert msc.cause_for(gsup.UPDATE, IMSI, {gsup.DOMAIN: gsup.CS}) == 11


def test_an_scscf_gets_a_ppr_and_an_rtr_if_it_does_not_take_that(lab):
    (scscf := lab.diameter()).sar()
    lab.admin.edit(ifc=[{"server": "sip:one"}]).expect(200)
    ppr = scscf.answer(PPR)
    assert ppr["User-Name"] == IMPI and b"sip:one" in ppr["User-Data"]
    lab.admin.edit(ifc=[]).expect(200)
    scscf.answer(PPR, Result_Code=3001)
    assert scscf.answer(RTR)["Deregistration-Reason"]["Reason-Code"] == 2


def test_an_amf_is_notified_for_as_long_as_it_subscribes(lab):
    core, amf, subscription = amf_that_listens(lab)
    lab.admin.edit(ambr=SLOW).expect(200)
    heard = amf.next()
    (item,) = heard.json["notifyItems"]
    assert (heard.path, item["resourceId"]) == ("/data", f"{SUPI}/am-data")
    assert item["changes"][0] == {
        "op": "REPLACE",
        "path": "/subscribedUeAmbr",
        "newValue": {"uplink": "1 Kbps", "downlink": "2 Kbps"},
    }
    core("DELETE", f"/nudm-sdm/v2/{SUPI}/sdm-subscriptions/{subscription}").expect(204)
    lab.admin.edit(ambr=None).expect(200)
    lab.admin.edit(apns=[{"name": "lab"}]).expect(200)
    assert amf.next().path == "/dereg"


@pytest.mark.parametrize("path", ["/v1/profiles/default", "/v1/subscribers?imsi_prefix=0"])
def test_an_edit_of_many_reaches_each(lab, path):
    imsis = [imsi(number) for number in range(1000, 2100)]
    upload(lab.admin, many(len(imsis))).expect(200)
    mme = lab.diameter()
    lab.admin.edit(ambr=SLOW).expect(200)
    assert all(mme.ulr(who).expect() for who in [IMSI, *imsis])
    lab.admin("PATCH", path, {"ambr": SLOW}).expect(200)
    assert sorted(mme.answer(IDR)["User-Name"] for _ in imsis) == imsis
    assert mme.has_no_request()


def test_an_edit_on_another_node_reaches_the_mme(postgres, database, tmp_path):
    with two_nodes(tmp_path, postgres.url(database)) as (a, b):
        (mme := a.diameter()).ulr()
        b.admin.edit(ambr=SLOW).expect(200)
        assert mme.answer(IDR)["Subscription-Data"]["AMBR"]["Max-Requested-Bandwidth-UL"] == 1000
        b.admin("POST", DETACH).expect(204)
        assert REATTACH.items() <= mme.answer(CLR).items()


def test_further_numbers_the_access_mode_and_restrictions(lab):
    lab.admin.edit(other_msisdns=["34"]).expect_error(400, "invalid_request", "needs msisdn")
    lab.admin.edit(access_restrictions=["5g"]).expect_error(400, "invalid_request", "nr")
    lab.admin.edit(
        msisdn="12",
        other_msisdns=["34", "787"],
        network_access_mode="only_packet",
        access_restrictions=["geran", "nr"],
    ).expect(200)
    peer = lab.diameter()
    data = peer.ulr().expect()["Subscription-Data"]
    assert (data["A-MSISDN"], data["Network-Access-Mode"], data["Access-Restriction-Data"]) == (
        b"\x43",
        2,
        1026,
    )
    peer.ulr(RAT_Type=1001).expect((5421,))
    assert b"tel:+787" in peer.sar().expect()["User-Data"] and peer.lir("tel:787").expect()
    assert lab.admin.imsis("q=787") == [IMSI]

    core = lab.sbi()
    data = core.data("am-data").expect(200)
    assert (data["gpsis"], data["ratRestrictions"]) == (["msisdn-12", "msisdn-34"], ["NR"])
    assert core.amf("PUT", amf_registration()).expect(403)["cause"] == "RAT_NOT_ALLOWED"
    lab.admin.edit(network_access_mode="only_circuit").expect(200)
    peer.ulr().expect((5420,))
