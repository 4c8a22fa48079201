import base64
import hmac
import subprocess
from xml.etree import ElementTree

import pytest
from cards import Xor2g
from diameter import IMPI, IMPU, MAR, RTR, UAR, joined, vectors_in
from harness import IMSI, imsi
from lab import skip_outside_ci
from osmocom import OPC, RAND, K
from phone import REALM
from sip import CX_SCHEMAS


@pytest.fixture
def scscf(lab):
    return lab.diameter("scscf")


def user_data(answer):
    xml = answer.expect()["User-Data"]
    for schema in CX_SCHEMAS:
        command = ["xmllint", "--noout", "--schema", schema, "-"]
        result = subprocess.run(command, input=xml, capture_output=True)
        assert result.returncode == 0, result.stderr
    return ElementTree.fromstring(xml)


def test_the_profile_is_checked_against_3gpps_schemas(scscf):
    if len(CX_SCHEMAS) < 2:
        skip_outside_ci("this Kamailio has no schemas for Cx")
    assert user_data(scscf.sar()).tag == "IMSSubscription"


def identities(answer):
    return [each.text for each in user_data(answer).iter("Identity")]


@pytest.mark.parametrize("scheme", ["Digest-AKAv1-MD5", "unknown"])
def test_vectors_and_resync(scscf, card, scheme):
    answer = scscf.mar(scheme, 3)
    assert [card.seq(each) for each in vectors_in(answer)] == [1, 2, 3]
    assert (answer["User-Name"], answer["Public-Identity"]) == (IMPI, IMPU)
    assert answer["SIP-Number-Auth-Items"] == 3
    assert answer["SIP-Auth-Data-Item"]["SIP-Authentication-Scheme"] == "Digest-AKAv1-MD5"
    assert card.seq(vectors_in(scscf.mar(scheme, resync=card.sync_failure(320)))[0]) == 11


def test_akav2_gives_the_password_and_derived_keys(scscf, card):
    (vector,) = vectors_in(scscf.mar("Digest-AKAv2-MD5"))
    res, ck, ik = card.res_ck_ik(vector["rand"])
    password = hmac.digest(res + ik + ck, b"http-digest-akav2-password", "md5")
    assert vector["xres"] == base64.b64encode(password).hex()
    assert vector["ck"] == hmac.digest(ck, b"http-digest-akav2-cipherkey", "md5").hex()
    assert vector["ik"] == hmac.digest(ik, b"http-digest-akav2-integritykey", "md5").hex()


@pytest.mark.parametrize(
    "change, result",
    [
        ({"User_Name": "nobody@lab"}, (5001,)),
        ({"User_Name": f"{imsi(9)}@{REALM}"}, (5001,)),
        ({"Public_Identity": f"sip:{imsi(2)}@{REALM}"}, (5002,)),
        ({"scheme": "Digest-MD5"}, (5006,)),
        ({"User_Name": imsi(8), "Public_Identity": f"sip:{imsi(8)}@{REALM}"}, (5006,)),
        ({"resync": {"rand": RAND, "auts": "00" * 14}}, 5012),
        ({"Server_Name": None}, 5005),
    ],
)
def test_a_refused_mar_names_the_user_and_changes_nothing(lab, scscf, change, result):
    lab.admin.create([Xor2g().fields() | {"imsi": imsi(8)}])
    answer = scscf.mar(**change).expect(result)
    assert answer["User-Name"] == change.get("User_Name", IMPI) and "Public-Identity" in answer
    assert lab.admin.show()["sqn"] == 0 and lab.registrations() == {}


def test_the_life_of_a_registration(lab, scscf):
    icscf = lab.diameter("icscf")
    assert "Server-Name" not in icscf.cx(UAR).expect((2001,))
    icscf.cx(UAR, User_Authorization_Type=1).expect((5003,))
    scscf.mar().expect()
    assert icscf.cx(UAR).expect((2002,))["Server-Name"] == "sip:scscf"
    icscf.lir().expect((5003,))
    assert identities(scscf.sar()) == [IMPU]
    assert lab.registrations() == {"scscf": "sip:scscf"}
    assert icscf.lir().expect()["Server-Name"] == "sip:scscf"
    assert icscf.cx(UAR, User_Authorization_Type=1).expect()["Server-Name"] == "sip:scscf"
    assert "Server-Name" not in icscf.cx(UAR, User_Authorization_Type=2).expect()
    assert "User-Data" not in scscf.sar(2, has_data=1).expect()
    assert identities(scscf.sar(0)) == [IMPU]
    scscf.sar(7).expect()
    assert lab.admin.show()["registrations"]["scscf"]["registered"] is False
    scscf.sar(5, Public_Identity=None).expect()
    icscf.lir().expect((5003,))
    scscf.sar(0).expect(5012)
    scscf.sar(99).expect((5007,))
    assert lab.registrations() == {} and scscf.has_no_request()


def test_another_scscf_takes_over_only_after_a_login(lab, scscf):
    other = lab.diameter("other")
    scscf.sar().expect()
    for kind in (1, 3, 5):
        assert other.sar(kind).expect((5005,))["Server-Name"] == "sip:scscf"
    other.sar(0).expect(5012)
    scscf.sar(Public_Identity=[IMPU, "tel:1"]).expect(5009)
    other.mar().expect()
    assert other.lir().expect()["Server-Name"] == "sip:scscf"
    other.sar(9).expect()
    assert lab.registrations() == {"scscf": "sip:scscf"}
    other.mar().expect()
    other.sar().expect()
    assert scscf.answer(RTR)["Deregistration-Reason"] == {"Reason-Code": 1}
    assert lab.registrations() == {"scscf": "sip:other"}


def test_a_disabled_subscriber_is_deregistered(lab, scscf):
    lab.admin.edit(msisdn="+15550100").expect(200)
    registered = identities(scscf.sar())
    lab.admin.edit(enabled=False).expect(200)
    request = scscf.answer(RTR)
    assert (request["User-Name"], request["Destination-Host"]) == (IMPI, "scscf")
    assert request["Deregistration-Reason"] == {"Reason-Code": 0}
    assert request.all("Public-Identity") == registered
    for answer in (scscf.cx(UAR), scscf.mar(), scscf.sar()):
        answer.expect(5003)
    scscf.sar(8).expect()


def test_a_number_can_be_called_in_the_realm_that_registered_it(lab, scscf):
    lab.admin.edit(msisdn="15550100").expect(200)
    found = identities(scscf.sar(User_Name=f"{IMSI}@lab", Public_Identity=f"sip:{IMSI}@lab"))
    assert found[:2] == ["sip:15550100@lab", "tel:15550100"] and f"sip:{IMSI}@lab" in found
    dialled = "sip:15550100;phone-context=lab@lab;user=phone"
    for identity in [*found, "tel:+1-555-0100", "sip:%2B15550100@lab", dialled]:
        scscf.lir(identity).expect()
    lab.admin.edit(msisdn="15550101").expect(200)
    scscf.lir("tel:+15550100").expect((5001,))
    scscf.lir("tel:+15550101").expect((5003,))
    assert scscf.answer(RTR).all("Public-Identity") == found


def test_stored_identities_and_filter_criteria_stay_text(lab, scscf):
    impus = ["sip:<a>&\"b'@lab", "tel:+1"]
    sms = [{"method": "MESSAGE"}, {"header": "Server", "content": "</x>&", "negated": True}]
    calls = [{"session_case": "terminating_unregistered"}, {"request_uri": "é"}, {"sdp_line": "m"}]
    ifc = [{"server": "sip:as?a=1&b=2", "when": [sms, calls]}]
    ifc += [{"server": "sip:all", "priority": 7, "default_handling": "terminate"}]
    lab.admin.edit(impi="al&ce@lab", impu=impus, ifc=ifc).expect(200)
    scscf.lir("tel:+1").expect((2003,))
    data = user_data(scscf.sar(3, User_Name=None, Public_Identity="tel:+1"))
    assert data.findtext("PrivateID") == "al&ce@lab"
    assert [each.text for each in data.iter("Identity")] == impus
    assert [list(each.itertext()) for each in data.iter("InitialFilterCriteria")] == [
        "0 0 0 0 MESSAGE 1 0 Server </x>& 0 1 2 0 1 é 0 1 m sip:as?a=1&b=2 0".split(),
        ["7", "sip:all", "1"],
    ]
    scscf.mar(User_Name="al&ce@LAB", Public_Identity="tel:+1").expect()
    scscf.lir(IMPU).expect((5001,))


def test_a_fault_of_the_identities_is_not_counted_as_a_refused_vector(lab, scscf):
    answers = [scscf.mar(User_Name="nobody@x"), scscf.mar(Public_Identity="sip:other@x")]
    assert [answer.result for answer in answers] == [(5001,), (5002,)]
    lines = lab.admin("GET", "/metrics").text.splitlines()
    assert {line[-2:] for line in lines if line.startswith("quintet_vector_errors")} == {" 0"}


@pytest.mark.parametrize("msisdn", ["15550100", "+15550100"])
def test_a_number_is_registered_with_and_without_a_plus(lab, scscf, msisdn):
    lab.admin.edit(msisdn=msisdn).expect(200)
    assert {f"sip:15550100@{REALM}", f"sip:+15550100@{REALM}"} <= set(identities(scscf.sar()))


def test_many_tenants_may_have_the_same_user_name(lab, scscf):
    uris = {imsi(100 + n): f"sip:100@tenant{n}" for n in range(300)}
    lab.admin.create([{"imsi": who, "k": K, "opc": OPC, "impu": [uris[who]]} for who in uris])
    assert {scscf.lir(uri).result for uri in uris.values()} == {(5003,)}
    scscf.lir("sip:100@tenant300").expect((5001,))


def test_a_number_outside_the_prefixes_is_as_one_that_is_unknown(lab):
    lab.admin.edit(msisdn="15550100").expect(200)
    lab.client("diameter:icscf", imsi_prefixes=["999"])
    icscf = lab.diameter("icscf")
    known, unknown = (icscf.lir(f"tel:+1555010{n}").expect((5001,)) for n in (0, 1))
    assert known["Error-Message"] == unknown["Error-Message"] and IMSI not in str(known)


def test_the_habits_of_opensips(lab, scscf, card):
    item = {"SIP_Authentication_Scheme": "Digest-AKAv1-MD5"}
    answer = scscf.cx(
        MAR,
        SIP_Number_Auth_Items=1,
        SIP_Auth_Data_Item=item,
        SIP_Authorization=joined(card.sync_failure(320)),
    )
    assert card.seq(vectors_in(answer)[0]) == 11
    scscf.sar(Server_Name="sip:scscf:5060").expect()
    scscf.mar().expect()
    assert lab.registrations() == {"scscf": "sip:scscf:5060"} and scscf.has_no_request()
