"""The Diameter base protocol."""

import random
import socket
import struct

import pytest
from diameter import AIR, CER, CX, DPR, DWR, ERROR, GX, MAR, PLMN, REQUEST, S6A, SWX, TGPP, ULR
from diameter import Peer, encode, raw_avp, vectors_in
from harness import IMSI


def test_capabilities_watchdog_and_disconnection(unstarted_lab):
    lab = unstarted_lab.start("--diameter-identity", "hss.epc.example")
    peer = lab.diameter(send_cer=False)
    answer = peer.ask(CER, **peer.capabilities()).expect()
    assert (answer["Origin-Host"], answer["Origin-Realm"]) == ("hss.epc.example", "epc.example")
    assert answer["Host-IP-Address"] == b"\0\1\x7f\0\0\1"
    assert answer.all("Vendor-Specific-Application-Id") == [
        {"Vendor-Id": TGPP, "Auth-Application-Id": each} for each in (CX, S6A, SWX, GX)
    ]
    peer.ask(DWR).expect()
    peer.ask(DPR, Disconnect_Cause=0).expect()
    assert peer.receive() is None


@pytest.mark.parametrize(
    "change, result",
    [
        ({"Vendor_Specific_Application_Id": None, "Auth_Application_Id": 2**32 - 1}, 2001),
        ({"Vendor_Specific_Application_Id": None, "Auth_Application_Id": 4}, 5010),
        ({"Inband_Security_Id": [1, 0]}, 2001),
        ({"Inband_Security_Id": 1}, 5017),
        ({"Origin_Host": None}, 5005),
        ({"Origin_Host": "a\nb"}, 5004),
    ],
)
def test_a_cer(lab, change, result):
    peer = lab.diameter(send_cer=False)
    peer.ask(CER, **peer.capabilities() | change).expect(result)
    assert result == 2001 or peer.receive() is None


def test_a_silent_peer_gets_a_watchdog_request_and_is_then_dropped(unstarted_lab):
    peer = unstarted_lab.start("--watchdog", 1).diameter()
    peer.answer(DWR)
    assert peer.receive().command == DWR
    assert peer.receive() is None
    unstarted_lab.wait_for_log("does not answer the watchdog")


def test_a_stop_sends_each_peer_a_disconnect_request(lab):
    peer, deaf = lab.diameter(), lab.diameter("deaf")
    lab.process.terminate()
    assert peer.answer(DPR)["Disconnect-Cause"] == 0
    assert peer.receive() is None
    assert deaf.receive().command == DPR and deaf.receive() is None


def test_we_connect_to_a_peer_and_again_when_it_has_gone(unstarted_lab, card):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(30)
        lab = unstarted_lab.start("--diameter-connect", "{}:{}".format(*listener.getsockname()))
        for result in (3010, 2001):
            lab.peers.append(peer := Peer(listener.accept()[0]))
            assert peer.answer(CER, Result_Code=result)["Product-Name"] == "Quintet"
            if result != 2001:
                assert peer.receive() is None
                peer.close()
    assert card.sqn(vectors_in(peer.air())[0], PLMN) % 32 == lab.inds()["diameter:mme.localdomain"]


@pytest.mark.parametrize("result", [2001, 4003, 5012])
def test_a_peer_that_has_connected_first_is_not_called_again(unstarted_lab, result):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        lab = unstarted_lab.start("--diameter-connect", "{}:{}".format(*listener.getsockname()))
        first = lab.diameter("dra")
        lab.peers.append(second := Peer(listener.accept()[0], "dra"))
        second.answer(CER, Result_Code=result)
        assert second.receive() is None, "our name is the higher, so we close what we opened"
        listener.settimeout(6)
        with pytest.raises(TimeoutError):
            listener.accept()
    assert first.air().expect() and "warning" not in lab.log


def test_over_sctp_each_answer_is_a_message_of_its_own(lab):
    if "no SCTP" in lab.log:
        pytest.skip("this kernel has no SCTP")
    with socket.socket(proto=socket.IPPROTO_SCTP) as association:
        association.connect(lab.diameter_address)
        peer = Peer(association)
        association.send(peer.compose(CER, **peer.capabilities()))
        for _ in range(100):
            association.send(peer.compose(AIR, **peer.air_avps()))
        for _ in range(101):
            answer = association.recv(2**16)
            assert int.from_bytes(answer[1:4], "big") == len(answer)
            assert encode({"Result_Code": 2001}) in answer


def test_a_relayed_node_has_its_own_ind_and_gets_its_proxy_info_back(lab, card):
    relay = lab.diameter("relay")
    proxies = [{"Proxy_Host": f"p{i}", "Proxy_State": b"odd" * i} for i in (1, 2)]
    for host in ("mme-a", "mme-b", "MME-A"):
        answer = relay.air(Origin_Host=host, Route_Record=host, Proxy_Info=proxies)
        assert encode({"Proxy_Info": proxies}) in relay.heard[-1]
        assert "Route-Record" not in answer.avps
        assert card.sqn(vectors_in(answer)[0], PLMN) % 32 == lab.inds()[f"diameter:{host.lower()}"]
    assert len(set(lab.inds().values())) == 3
    relay.air(Route_Record=["a", "hss.localdomain"]).expect(3005)


def nested(depth):
    avp = b""
    for _ in range(depth):
        avp = raw_avp(284, avp)
    return avp


@pytest.mark.parametrize(
    "change, result, failed",
    [
        ({"User_Name": None}, 5005, "User-Name"),
        ({"Session_Id": None}, 5005, "Session-Id"),
        ({"Visited_PLMN_Id": None}, 5005, "Visited-PLMN-Id"),
        (
            {"Requested_EUTRAN_Authentication_Info": None},
            5005,
            "Requested-EUTRAN-Authentication-Info",
        ),
        ({"User_Name": "bob"}, 5004, "User-Name"),
        ({"User_Name": [IMSI, IMSI]}, 5009, "User-Name"),
        ({"Visited_PLMN_Id": b"\0\xf1"}, 5004, "Visited-PLMN-Id"),
        ({"count": 0}, 5004, "Number-Of-Requested-Vectors"),
        ({"count": b"\1"}, 5014, "Number-Of-Requested-Vectors"),
        ({"resync": {"rand": "00" * 16, "auts": "00" * 13}}, 5004, "Re-Synchronization-Info"),
        ({"raw": raw_avp(99999, b"data")}, 5001, 99999),
        ({"raw": raw_avp(1, b"data", vendor=99)}, 5001, 1),
        ({"raw": raw_avp(293, b"data", length=400)}, 5014, "Destination-Host"),
        ({"raw": raw_avp(293, b"data", length=0)}, 5014, "Destination-Host"),
        ({"raw": raw_avp(284, raw_avp(280, b"data", length=13))}, 5014, "Proxy-Host"),
        ({"raw": nested(5000)}, 5004, "Proxy-Info"),
        ({"flags": REQUEST | ERROR}, 3008, None),
        ({"application": 4}, 3007, None),
        ({"application": CX}, 3001, None),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_bad_request_gets_its_error_and_costs_no_sqn(lab, change, result, failed):
    peer = lab.diameter()
    answer = peer.air(**change).expect(result)
    assert answer.get("Failed-AVP") == failed
    assert lab.admin.show()["sqn"] == 0
    lab.wait_for_log(answer["Error-Message"])
    peer.air(raw=raw_avp(99999, b"optional", flags=0)).expect()


@pytest.mark.parametrize(
    "data, cause",
    [
        (b"GET / HTTP/1.1\r\n\r\n", "version"),
        (struct.pack("!I", 1 << 24 | 8) + bytes(16), "length is 8"),
        (struct.pack("!I", 1 << 24 | 21) + bytes(17), "length is 21"),
        (struct.pack("!I", 1 << 24 | 2**24 - 4), "length is 16777212"),
        (struct.pack("!I", 1 << 24 | 100) + bytes(50), "truncated"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_frame_ends_the_connection(unstarted_lab, data, cause):
    lab = unstarted_lab.start("--request-timeout", 1)
    peer = lab.diameter()
    peer.socket.sendall(peer.compose(DWR) + data)
    peer.receive().expect()
    assert peer.receive() is None
    lab.wait_for_log(cause)
    assert lab.log.count("warning") == 1


@pytest.mark.parametrize("last", [DPR, None])
def test_requests_in_progress_are_answered_before_the_end(lab, last):
    peer = lab.diameter()
    update = peer.compose(ULR, User_Name=IMSI, ULR_Flags=2, Visited_PLMN_Id=PLMN)
    peer.socket.sendall(update + (peer.compose(last) if last else b""))
    peer.socket.shutdown(socket.SHUT_WR)
    assert [each.command for each in iter(peer.receive, None)] == [ULR, last][: 1 + bool(last)]


def test_nothing_is_served_before_the_cer(lab):
    peer = lab.diameter(send_cer=False)
    peer.socket.sendall(peer.compose(AIR, **peer.air_avps()))
    assert peer.receive() is None and lab.admin.show()["sqn"] == 0


def test_a_message_may_come_in_pieces_and_be_of_the_greatest_size(lab):
    peer = lab.diameter(send_cer=False)
    peer.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    for byte in peer.compose(CER, **peer.capabilities()):
        peer.socket.send(bytes([byte]))
    peer.receive().expect()
    space = 2**16 - len(peer.compose(DWR)) - 8
    peer.ask(DWR, raw=raw_avp(9999, bytes(space), flags=0)).expect()


def test_damaged_requests_are_each_answered_and_do_not_flood_the_log(lab):
    rng, peer = random.Random(5), lab.diameter()
    peer.mar().expect()
    item = {"SIP_Authentication_Scheme": "unknown", "SIP_Authorization": bytes(30)}
    seeds = [peer.compose(AIR, **peer.air_avps(Proxy_Info={"Proxy_Host": "p"}))]
    seeds += [peer.compose(MAR, User_Name=IMSI, Public_Identity="tel:1", SIP_Auth_Data_Item=item)]
    for _ in range(2000):
        data = bytearray(rng.choice(seeds))
        for _ in range(rng.randint(1, 3)):
            data[rng.randrange(20, len(data))] = rng.choice([0, 255, rng.randrange(256)])
        peer.socket.sendall(data)
        assert peer.receive().ids == data[12:20]
    assert len(lab.log.splitlines()) < 50
