import gsup
import pytest
from cards import LONG_K, USIMS, Tuak, Xor2g
from gsup import (
    AUTH,
    CANCEL,
    CANCEL_TYPE,
    CAUSE,
    CHECK_IMEI,
    CS,
    DOMAIN,
    INSERT,
    MSISDN,
    PDP_INFO,
    PS,
)
from gsup import PURGE, UPDATE, bcd, frame, message, quintet_in, tuples_in
from harness import IMSI, imsi
from osmocom import Card

CARDS = {"milenage": Card(), **USIMS}


@pytest.mark.parametrize("sim", CARDS.values(), ids=CARDS)
def test_a_tuple_is_a_quintet_and_its_triplet(lab, sim):
    lab.admin.edit(**sim.fields()).expect(200)
    msc = lab.gsup()
    vectors = msc.vectors() + msc.vectors(count=2, resync=sim.sync_failure(3200))
    assert [sim.seq(quintet_in(each)) for each in vectors] == [1, 2, 3, 4, 5, 101, 102]
    assert all(sim.triplet(each["rand"]).items() <= each.items() for each in vectors)
    assert len(msc.vectors(count=200)) == 5


def test_a_2g_card_gets_triplets(lab):
    lab.admin.edit(**Xor2g().fields()).expect(200)
    vectors = lab.gsup().vectors()
    assert len(vectors) == 5 and vectors == [Xor2g().triplet(each["rand"]) for each in vectors]


def test_only_lte_gets_the_separation_bit(lab):
    lab.admin.edit(amf="0000").expect(200)
    for rat, amf in [(b"\1", "0000"), (b"\3", "8000")]:
        assert tuples_in(lab.gsup().ask(AUTH, IMSI, {0x2A: rat}))[0]["autn"][12:16] == amf


def test_attaching_in_both_domains(lab):
    lab.admin.edit(msisdn="+15550", apns=[{"name": "a.bc"}, {"name": "*"}]).expect(200)
    msc, sgsn = lab.gsup(), lab.gsup("sgsn 1")
    assert msc.attach(CS) == {1: [bcd(IMSI)], MSISDN: [b"\3" + bcd("15550")], DOMAIN: [CS]}
    assert sgsn.attach(PS)[PDP_INFO] == [b"\x10\1\1\x12\5\1a\2bc", b"\x10\1\2\x12\2\1*"]
    assert msc.ask(CHECK_IMEI, IMSI, {0x50: b"\7" + bcd("12345678901234")})[0x51] == [b"\0"]
    assert lab.admin.show()["imei"] == "12345678901234"
    assert lab.registrations()["sgsn"].startswith("sgsn_1-")
    sgsn.ask(PURGE, IMSI, {DOMAIN: CS})
    sgsn.ask(PURGE, IMSI, {DOMAIN: PS})
    assert lab.registrations() == {"vlr": "msc-1"}


def test_the_old_node_is_cancelled(lab):
    old, new = lab.gsup("old"), lab.gsup("new")
    old.attach()
    new.attach()
    assert old.receive(CANCEL) == {1: [bcd(IMSI)], CANCEL_TYPE: [b"\0"], DOMAIN: [CS]}
    old.attach(PS)
    lab.diameter().ulr(flags=0x22).expect()
    assert old.receive(CANCEL)[DOMAIN] == [PS]
    lab.admin.edit(enabled=False).expect(200)
    assert new.receive(CANCEL)[CANCEL_TYPE] == [b"\1"]


def test_a_node_that_refuses_the_data_is_not_registered(lab):
    msc = lab.gsup()
    msc.socket.sendall(message(UPDATE))
    msc.receive(INSERT)
    msc.socket.sendall(message(INSERT + 1, IMSI, {CAUSE: b"\x11"}))
    assert msc.receive(UPDATE + 1)[CAUSE] == [b"\x11"] and lab.registrations() == {}


def test_an_update_that_was_given_up_is_not_taken_for_another(lab):
    proxy = lab.gsup()
    for domain, source in [(CS, b"msc"), (PS, b"sgsn")]:
        proxy.socket.sendall(message(UPDATE, IMSI, {DOMAIN: domain, 0x60: source}))
        proxy.receive(INSERT)
    proxy.socket.sendall(message(INSERT + 2, IMSI, {0x60: b"sgsn"}))
    assert proxy.receive(UPDATE + 2)[0x61] == [b"sgsn"] and list(lab.registrations()) == ["sgsn"]


def test_each_refusal_has_its_cause_and_costs_no_sqn(lab):
    msc = lab.gsup()
    lab.admin.edit(imsi(2), apns=[], **Tuak(LONG_K, res_bytes=32).fields()).expect(200)
    assert [msc.cause_for(kind, imsi(9)) for kind in (AUTH, UPDATE, PURGE)] == [11, 11, 11]
    assert msc.cause_for(UPDATE, imsi(2), {DOMAIN: PS}) == 7
    assert msc.cause_for(AUTH, imsi(2)) == 17
    assert msc.cause_for(AUTH, IMSI, {0x26: bytes(14), 0x20: bytes(16)}) == 17
    assert msc.cause_for(AUTH, IMSI, {0x26: bytes(13), 0x20: bytes(16)}) == 96
    assert msc.cause_for(AUTH, IMSI, {0x26: bytes(14)}) == 96
    assert msc.cause_for(AUTH, "12ab34") == msc.cause_for(CHECK_IMEI) == 96
    assert msc.cause_for(0x24) == msc.cause_for(0xFC) == 97
    msc.socket.sendall(frame(0xEE, message(AUTH)[3:] + b"\x28\5"))
    assert msc.receive(AUTH + 1)[CAUSE] == [b"\x60"]
    lab.admin.edit(enabled=False).expect(200)
    assert msc.cause_for(AUTH) == msc.cause_for(UPDATE) == 11
    assert lab.admin.show()["sqn"] == lab.admin.show(imsi(2))["sqn"] == 0


def test_an_error_ends_a_ussd_session_and_finds_its_way_back(lab):
    msc = lab.gsup()
    msc.socket.sendall(message(0x20, IMSI, {0x30: b"\0\0\0\7", 0x31: b"\1", 0x60: b"far"}))
    error = msc.receive(0x21)
    assert (error[0x30], error[0x31], error[0x61]) == ([b"\0\0\0\7"], [b"\3"], [b"far"])


def test_a_node_without_a_name_goes_by_its_address(lab):
    assert len(lab.gsup("").vectors()) == 5 and list(lab.inds()) == ["gsup:127.0.0.1"]


@pytest.mark.parametrize(
    "data, cause",
    [
        (b"\xff\xff\xee", "length is 65535"),
        (b"\0\0\xee", "length is 0"),
        (frame(0x00, b"rsl"), "neither control nor GSUP"),
        (frame(0xEE, b"\5"), "neither control nor GSUP"),
        (frame(0xFE, b"\x63"), "unknown"),
    ],
)
def test_a_bad_frame_ends_the_connection(lab, data, cause):
    msc = lab.gsup()
    msc.socket.sendall(data)
    assert msc.receive_frame() == b""
    lab.wait_for_log(cause)


def test_a_cut_frame_is_logged(lab):
    lab.gsup().socket.sendall(message(AUTH)[:-1])
    lab.close_peers()
    lab.wait_for_log("truncated")


def test_we_ping_a_silent_node(unstarted_lab):
    msc = unstarted_lab.start("--watchdog", 1).gsup()
    assert [msc.receive_frame(), msc.receive_frame()] == [frame(0xFE, b"\0"), b""]


def test_the_cause_for_an_unknown_imsi_can_be_chosen(unstarted_lab):
    msc = unstarted_lab.start("--gsup-unknown-cause", 2).gsup()
    assert [msc.cause_for(kind, imsi(9)) for kind in (AUTH, UPDATE, PURGE)] == [2, 2, 2]


@pytest.mark.parametrize("msisdn", [None, "1", "12345", "123456", "123456789012345"])
def test_ussd_tells_a_phone_its_number_and_its_imsi(lab, msisdn):
    lab.admin.edit(msisdn=msisdn).expect(200)
    msc = lab.gsup()
    wanted = f"Your extension is {msisdn}" if msisdn else "You have no MSISDN!"
    assert gsup.ussd_text(msc.dial("*#100#")) == wanted
    assert gsup.ussd_text(msc.dial("*#101#")) == f"Your IMSI is {IMSI}"
    assert msc.dial("*#1000#") == bytes([0xA3, 6, 2, 1, 7, 2, 1, 18])


def test_a_message_is_passed_to_the_node_that_it_names(lab):
    def sent(kind, source, destination):
        one.socket.sendall(
            data := message(kind, IMSI, {gsup.SOURCE: source, gsup.DESTINATION: destination})
        )
        return data

    one, other, handover = lab.gsup("one"), lab.gsup("other"), 0x34
    assert sent(handover, b"one\0", b"other\0") == other.receive_frame()
    for source, destination in [(b"one\0", b"gone\0"), (b"forged\0", b"other\0")]:
        sent(handover, source, destination)
        assert one.receive(gsup.ROUTING_ERROR)[gsup.DESTINATION] == [destination]
    sent(gsup.CANCEL, b"one\0", b"other\0")
    one.receive(gsup.CANCEL + 1), other.ping()
