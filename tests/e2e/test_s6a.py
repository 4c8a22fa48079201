import re

import pytest
from cards import LONG_K, USIMS, Tuak, Xor2g
from diameter import AIR, CLR, NOR, PLMN, PUR, TGPP, ULR, joined, vectors_in
from harness import IMSI, imsi, wait_for
from osmocom import RAND
from sim_files import upload

OLDER = "Requested_UTRAN_GERAN_Authentication_Info"
SGSN = 0x00


def older(count=1, resync=None):
    return {
        OLDER: {"Number_Of_Requested_Vectors": count, "Re_Synchronization_Info": joined(resync)}
    }


def only_older(*words):
    return older(*words) | {"Requested_EUTRAN_Authentication_Info": None}


def test_eutran_vectors_and_resync(lab, card):
    lab.admin.edit(amf="0000").expect(200)
    mme = lab.diameter()
    vectors = vectors_in(mme.air(count=3, Visited_PLMN_Id=b"\x13\x00\x14"))
    assert [card.sqn(each, b"\x13\x00\x14") >> 5 for each in vectors] == [1, 2, 3]
    assert vectors[0]["autn"][12:16] == "8000"
    assert card.sqn(vectors_in(mme.air(resync=card.sync_failure(3200)))[0], PLMN) >> 5 == 101
    mme.air(resync={"rand": RAND, "auts": "00" * 14}).expect((4181,))
    assert len(vectors_in(mme.air(count=2**32 - 1))) == 32


@pytest.mark.parametrize("sim", USIMS.values(), ids=USIMS)
def test_utran_vectors(lab, sim):
    lab.admin.edit(**sim.fields()).expect(200)
    answer = lab.diameter().air(**only_older(2, sim.sync_failure(320)))
    assert [sim.seq(each) for each in vectors_in(answer, "UTRAN-Vector")] == [11, 12]


def test_geran_vectors_for_a_2g_card_or_a_2g_client(lab, card):
    lab.admin.create([Xor2g().fields() | {"imsi": imsi(9)}])
    lab.client("diameter:old", types=["gsm"])
    for host, who, sim in [("sgsn", imsi(9), Xor2g()), ("old", IMSI, card)]:
        vectors = vectors_in(lab.diameter(host).air(who, **only_older(2)), "GERAN-Vector")
        assert len(vectors) == 2 and vectors == [sim.triplet(each["rand"]) for each in vectors]
    lab.diameter().air(imsi(9)).expect((4181,))
    assert len(vectors_in(lab.diameter().air(imsi(9), **older()), "GERAN-Vector")) == 1


def test_both_kinds_at_once(lab, card):
    mme, failure = lab.diameter(), card.sync_failure(320)
    answer = mme.air(count=2, **older(1, failure))
    assert [card.sqn(each, PLMN) >> 5 for each in vectors_in(answer)] == [12, 13]
    assert [card.seq(each) for each in vectors_in(answer, "UTRAN-Vector")] == [11]
    mme.air(resync=failure, **older(1, failure)).expect(5012)
    mme.air(resync=failure | {"auts": "00" * 14}, **older()).expect((4181,))
    assert lab.admin.show()["sqn"] >> 5 == 13


def test_refusals(lab):
    mme = lab.diameter()
    lab.admin.edit(imsi(2), apns=[], **Tuak(LONG_K, res_bytes=32).fields()).expect(200)
    lab.admin.edit(enabled=False).expect(200)
    for ask in (mme.air, mme.ulr):
        ask(imsi(9)).expect((5001,))
        ask().expect(5003)
    mme.ulr(imsi(2)).expect((5420,))
    mme.air(imsi(2), **only_older()).expect((4181,))
    assert lab.admin.show(imsi(2))["sqn"] == 0 and lab.registrations(imsi(2)) == {}


def test_a_passing_refusal_lets_the_phone_try_again_soon(unstarted_lab):
    mme = unstarted_lab.start(limits=["--subscriber-rate", 1]).diameter()
    assert {mme.air(count=10).result for _ in range(3)} == {2001, (4181,)}
    assert {mme.ulr().result for _ in range(50)} - {2001} == {5012}
    # A relay can ask another server instead.
    far = {"Origin_Host": "far", "Route_Record": "far"}
    assert {mme.air(count=10, **far).result for _ in range(3)} == {2001, 3004}


@pytest.mark.parametrize(
    "list_id, bits, is_confirmed", [(2, 1 << 27 | 1, True), (2, 1, False), (1, 1 << 27, False)]
)
def test_nr_as_secondary_rat_is_confirmed_if_offered(lab, list_id, bits, is_confirmed):
    offer = {"Vendor_Id": TGPP, "Feature_List_ID": list_id, "Feature_List": bits}
    confirmation = {"Vendor-Id": TGPP, "Feature-List-ID": 2, "Feature-List": 1 << 27}
    answer = lab.diameter().ulr(Supported_Features=offer).expect()
    assert answer.all("Supported-Features") == [confirmation] * is_confirmed


def test_pipelined_requests_are_answered_in_order_past_a_write(lab, card):
    mme = lab.diameter()
    requests = [mme.compose(AIR, **mme.air_avps(count=5)) for _ in range(500)]
    mme.socket.sendall(b"".join(requests))
    answers = [mme.receive() for _ in requests]
    assert [each.ids for each in answers] == [each[12:20] for each in requests]
    seqs = [card.sqn(vector, PLMN) >> 5 for each in answers for vector in vectors_in(each)]
    assert seqs == list(range(1, 2501))


def rates(uplink, downlink):
    return {"Max-Requested-Bandwidth-UL": uplink, "Max-Requested-Bandwidth-DL": downlink}


def test_the_default_subscription_has_data_and_volte(lab):
    data = lab.diameter().ulr().expect()["Subscription-Data"]
    assert (data["Subscriber-Status"], data["AMBR"]) == (0, rates(10**9, 10**9))
    profile = data["APN-Configuration-Profile"]
    assert [
        (
            a["Context-Identifier"],
            a["Service-Selection"],
            a["EPS-Subscribed-QoS-Profile"]["QoS-Class-Identifier"],
        )
        for a in profile.all("APN-Configuration")
    ] == [(profile["Context-Identifier"], "internet", 9), (2, "ims", 5)]


def test_an_edited_subscription(lab):
    apn = {
        "name": "lab.example",
        "qci": 7,
        "priority": 2,
        "may_preempt": True,
        "preemptable": False,
    }
    apn |= {"ipv4": "10.45.0.2", "ipv6": "2001:db8::2", "ambr": {"uplink": 1, "downlink": 2}}
    lab.admin.edit(msisdn="+15550", apns=[apn], ambr={"uplink": 5, "downlink": 10**10}).expect(
        200
    )
    data = lab.diameter().ulr().expect()["Subscription-Data"]
    assert data["MSISDN"] == b"\x51\x55\xf0"
    assert data["AMBR"] == rates(5, 2**32 - 1) | {"Extended-Max-Requested-BW-DL": 10**7}
    (sent,) = data["APN-Configuration-Profile"].all("APN-Configuration")
    assert [each.hex() for each in sent.all("Served-Party-IP-Address")] == [
        "00010a2d0002",
        "000220010db8000000000000000000000002",
    ]
    assert (sent["Service-Selection"], sent["PDN-Type"], sent["AMBR"]) == (
        "lab.example",
        2,
        rates(1, 2),
    )
    assert sent["EPS-Subscribed-QoS-Profile"]["Allocation-Retention-Priority"] == {
        "Priority-Level": 2,
        "Pre-emption-Capability": 0,
        "Pre-emption-Vulnerability": 1,
    }


def test_a_move_cancels_the_old_mme_even_after_a_kill(unstarted_lab):
    lab = unstarted_lab.start()
    lab.diameter("old").ulr(Terminal_Information={"IMEI": "12345678901234"}).expect()
    lab.kill()
    old, new = lab.start().diameter("old"), lab.diameter("new")
    assert (lab.registrations(), lab.admin.show()["imei"]) == ({"mme": "old"}, "12345678901234")
    old.ulr().expect()
    assert old.has_no_request()
    new.ulr().expect()
    request = old.answer(CLR)
    assert (request["User-Name"], request["Destination-Host"]) == (IMSI, "old")
    assert request["Cancellation-Type"] == 0
    assert lab.registrations() == {"mme": "new"} and new.has_no_request()
    assert "new, since 20" in lab.cli("subscriber", "show", IMSI).stdout


@pytest.mark.parametrize("flags, cancellation", [(0x02, None), (0x03, 1), (0x22, 4)])
def test_an_sgsn_stays_unless_the_mme_says_otherwise(lab, flags, cancellation):
    sgsn = lab.diameter("sgsn")
    sgsn.ulr(flags=SGSN).expect()
    lab.diameter().ulr(flags=flags).expect()
    if cancellation:
        assert sgsn.answer(CLR)["Cancellation-Type"] == cancellation
    assert sgsn.has_no_request() and ("sgsn" in lab.registrations()) == (not cancellation)


@pytest.mark.parametrize(
    "withdraw",
    [
        lambda api: api.edit(enabled=False),
        lambda api: api("DELETE", f"/v1/subscribers/{IMSI}"),
        lambda api: upload(api, f"imsi,enabled\n{IMSI},false", update=True),
    ],
    ids=["disabled", "removed", "imported"],
)
def test_a_withdrawal_reaches_an_mme_behind_a_relay(lab, card, withdraw):
    relay = lab.diameter("relay")
    relay.ulr(Origin_Host="far", Route_Record="far").expect()
    lab.admin("PUT", f"/v1/subscribers/{IMSI}", card.fields()).expect(200)
    assert lab.registrations() == {"mme": "far"} and relay.has_no_request()
    assert withdraw(lab.admin).status < 300
    request = relay.answer(CLR)
    assert (request["Destination-Host"], request["Cancellation-Type"]) == ("far", 2)
    assert lab.admin("PUT", f"/v1/subscribers/{IMSI}", card.fields()).json["registrations"] == {}
    assert lab.registrations() == {}


def test_a_cancellation_never_overtakes_the_answer_that_it_undoes(lab):
    mme, other = lab.diameter(), lab.diameter("other")
    for step in range(30):
        lab.admin.edit(enabled=True).expect(200)
        terminal = {"IMEI": f"{step:014}"}
        for peer, who in [(other, imsi(2)), (mme, IMSI)]:
            avps = dict(
                User_Name=who, ULR_Flags=2, Visited_PLMN_Id=PLMN, Terminal_Information=terminal
            )
            peer.socket.sendall(peer.compose(ULR, **avps))
        lab.admin.edit(enabled=False).expect(200)
        assert (answer := mme.receive()).command == ULR
        if answer.result == 2001:
            mme.answer(CLR)


def test_an_mme_that_is_away_is_named_in_the_log(lab):
    lab.diameter("gone").ulr().expect()
    lab.close_peers()
    wait_for(lambda: lab.admin("GET", "/v1/peers").json["peers"] == [])
    lab.admin.edit(enabled=False).expect(200)
    wait_for(lambda: re.search(f"diameter:gone: is not connected.* to drop {IMSI}", lab.log))


def test_only_the_serving_node_purges_and_notifies(lab):
    mme, other = lab.diameter(), lab.diameter("other")
    mme.ulr().expect()
    other.ask(NOR, User_Name=IMSI).expect((5423,))
    mme.ask(NOR, User_Name=IMSI, Terminal_Information={"IMEI": "123456789012345"}).expect()
    assert other.ask(PUR, User_Name=IMSI).expect()["PUA-Flags"] == 0
    assert lab.registrations() == {"mme": "mme.localdomain"}
    assert mme.ask(PUR, User_Name=IMSI).expect()["PUA-Flags"] == 1
    assert (lab.registrations(), lab.admin.show()["imei"]) == ({}, "12345678901234")
    for command in (PUR, NOR):
        mme.ask(command, User_Name=imsi(9)).expect((5001,))
