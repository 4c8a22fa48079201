"""Nudm and the policy routes, one behaviour at a time."""

import http.client
import ssl

import pytest

from cards import USIMS, Xor2g
from diameter import PLMN
from harness import IMSI, Api, imsi, load
from sbi import (
    AUTH_DATA,
    AUTH_EVENT,
    NETWORK,
    NF_ID,
    PLMN_ID,
    SUPI,
    amf_registration,
    as_in_rest,
    expect_problem,
    in_query,
    sm_context,
)

SNN = NETWORK.encode()
SLICED = [
    {"name": "Internet", "sst": 2, "sd": "0000AB", "type": "ipv4", "ipv4": "10.45.0.2"}
    | {"framed_routes": ["10.1.0.0/24", "2001:db8:1::/48"], "qci": 7, "priority": 3}
    | {"ambr": {"uplink": 1_500_000, "downlink": 2 * 10**9}},
    {"name": "ims", "sst": 2, "sd": "0000ab", "qci": 5},
    {"name": "internet"},
]


@pytest.fixture
def core(lab):
    return lab.sbi()


def events(lab, who=IMSI):
    return lab.admin("GET", f"/v1/subscribers/{who}/timeline").json["events"]


def test_5g_lte_and_ims_share_one_counter(lab, core, card):
    answer = core.auth_data().expect(200)
    assert (answer["authType"], answer["supi"]) == ("5G_AKA", SUPI)
    assert answer["authenticationVector"]["avType"] == "5G_HE_AKA"
    assert card.accepts(as_in_rest(answer["authenticationVector"]), SNN)
    for _ in range(3):
        assert card.accepts(lab.admin.vectors(type="eps", plmn=PLMN_ID)[0], PLMN)
        assert card.accepts(lab.admin.vectors()[0])
        assert card.accepts(core.vector(), SNN)
    assert lab.admin.show()["sqn"] >> 5 == 10
    assert card.sqn(core.vector(), SNN) % 32 == lab.inds()["sbi:127.0.0.1"]


def test_eap_aka_prime_is_the_subscribers_choice(lab, core, card):
    lab.admin.edit(auth_5g="eap-aka-prime").expect(200)
    answer = core.auth_data().expect(200)
    assert answer["authType"] == answer["authenticationVector"]["avType"] == "EAP_AKA_PRIME"
    assert card.accepts(as_in_rest(answer["authenticationVector"]), SNN)
    assert "kausf" in lab.admin.vectors(type="5g", plmn=PLMN_ID)[0], "REST gives what it is asked"
    lab.admin.edit(auth_5g=None).expect(200)
    assert "kausf" in core.vector()


@pytest.mark.rocksdb_only
@pytest.mark.parametrize("name", USIMS)
def test_every_card_with_a_resync(lab, core, name):
    card = USIMS[name]
    lab.admin.create([card.fields() | {"imsi": imsi(9)}])
    vector = core.vector(imsi(9), resynchronizationInfo=card.sync_failure(2**30))
    assert card.sqn(vector, SNN) >> 5 == 2**25 + 1


def test_refusals(lab, core, card):
    lab.admin.create([Xor2g().fields() | {"imsi": imsi(8)}])
    wrong_auts = card.sync_failure(2**20) | {"auts": "00" * 14}
    expect_problem(core.auth_data(f"imsi-{imsi(9)}"), 404, "USER_NOT_FOUND")
    expect_problem(core.auth_data("nai-a@b"), 404, "USER_NOT_FOUND")
    expect_problem(core.auth_data(imsi(8)), 403, "AUTHENTICATION_REJECTED")
    expect_problem(core.auth_data(resynchronizationInfo=wrong_auts), 403, "AUTHENTICATION_REJECTED")
    expect_problem(core.data("am-data", imsi(9)), 404, "USER_NOT_FOUND")
    expect_problem(core.amf("GET"), 404, "CONTEXT_NOT_FOUND")
    expect_problem(core("GET", "/nausf-auth/v1/x"), 404, "RESOURCE_URI_STRUCTURE_NOT_FOUND")
    assert core.amf("DELETE").headers["Allow"] == "PUT, GET, PATCH"
    lab.admin.edit(apns=[]).expect(200)
    expect_problem(core.data("am-data"), 403, "UNKNOWN_5GS_SUBSCRIPTION")
    lab.admin.edit(enabled=False, apns=None).expect(200)
    expect_problem(core.auth_data(), 403, "AUTHENTICATION_REJECTED")
    expect_problem(core.amf("PUT", amf_registration()), 403, "ACCESS_NOT_ALLOWED")
    assert lab.admin.show()["sqn"] == 0


@pytest.mark.parametrize(
    "fields, cause, parameter",
    [
        ({"servingNetworkName": None}, "MANDATORY_IE_MISSING", "/servingNetworkName"),
        ({"servingNetworkName": 5}, "MANDATORY_IE_INCORRECT", "/servingNetworkName"),
        ({"servingNetworkName": NETWORK.replace("c001", "c01", 1)}, "MANDATORY_IE_INCORRECT", None),
        (
            {"resynchronizationInfo": {"rand": "00" * 16, "auts": "0"}},
            "OPTIONAL_IE_INCORRECT",
            None,
        ),
        ({"who": "imsi-1"}, "MANDATORY_IE_INCORRECT", "{supiOrSuci}"),
    ],
)
def test_a_bad_request_names_its_parameter(emulator, fields, cause, parameter):
    problem = expect_problem(emulator.sbi().auth_data(**fields), 400, cause)
    assert parameter in (None, problem["invalidParams"][0]["param"])


def test_bodies_of_the_wrong_shape(emulator):
    core = emulator.sbi()
    expect_problem(core.amf("PUT", b"{"), 400, "INVALID_MSG_FORMAT")
    for name in amf_registration():
        expect_problem(
            core.amf("PUT", amf_registration(**{name: 7})), 400, "MANDATORY_IE_INCORRECT"
        )
    expect_problem(core.amf("PUT", amf_registration(1, "ftp://a")), 400, "MANDATORY_IE_INCORRECT")
    for text in ("1", '{"sst":1},"a":{}', '{"sd":"000001"}'):
        answer = core.data(f"sm-data?single-nssai={text}")
        expect_problem(answer, 400, "OPTIONAL_QUERY_PARAM_INCORRECT")
    assert core.auth_data(unknownInThisRelease={"a": [1]}).status == 200


@pytest.mark.parametrize(
    "kind, fields, network",
    [
        ("eps-aka", {"servingNetworkId": PLMN_ID}, PLMN),
        ("eap-aka-prime", {"anId": "WLAN"}, b"WLAN"),
        *((kind, {}, b"") for kind in ("eap-aka", "ims-aka", "gba-aka")),
    ],
)
def test_generate_av(emulator, card, kind, fields, network):
    name, core = kind.upper().replace("-", "_"), emulator.sbi()
    path = f"/nudm-ueau/v1/{SUPI}/hss-security-information/{kind}/generate-av"
    body = {"hssAuthType": name, "numOfRequestedVectors": 5}
    vectors = core("POST", path, body | fields).expect(200)["hssAuthenticationVectors"]
    assert [each["avType"] for each in vectors] == [name] * 5
    assert all(card.accepts(as_in_rest(each), network) for each in vectors)
    assert core("POST", path, body | fields | {"numOfRequestedVectors": 6}).status == 400
    if fields:
        expect_problem(core("POST", path, body), 400, "MANDATORY_IE_MISSING")


@pytest.mark.parametrize("success", [True, False])
def test_an_auth_event_is_echoed_and_goes_on_the_timeline(lab, core, success):
    path, event = f"/nudm-ueau/v1/{SUPI}/auth-events", AUTH_EVENT | {"success": success}
    answer = core("POST", path, event)
    assert answer.expect(201) == event
    assert answer.headers["Location"].startswith(f"http://lab{path}/")
    assert (events(lab)[0]["kind"], events(lab)[0]["success"]) == ("authentication", success)
    for where in (path, answer.headers["Location"].removeprefix("http://lab")):
        core("PUT", where, event | {"authRemovalInd": True}).expect(204)


def test_an_amf_is_stored_and_only_that_amf_purges_it(lab, core):
    first = amf_registration(1, "http://127.0.0.1:9/a")
    core.amf("PUT", first | {"pei": "imeisv-3520990017614823"}).expect(201)
    assert core.amf("GET").expect(200) == first
    lab.diameter().ulr().expect()
    shown = lab.admin.show()
    assert shown["registrations"]["amf"]["guami"] == "001-01-000001"
    assert shown["imei"].startswith("35209900176148") and "mme" in shown["registrations"]
    core.amf("PATCH", {"guami": amf_registration(2)["guami"], "purgeFlag": True}).expect(204)
    assert "amf" in lab.registrations()
    for who in (SUPI, SUPI, imsi(9)):
        core.amf("PATCH", {"guami": first["guami"], "purgeFlag": True}, who).expect(204)
    assert "amf" not in lab.registrations()


def test_the_default_data_suits_open5gs_as_it_is_shipped(lab, core):
    lab.admin.edit(msisdn="+15550100").expect(200)
    am_data, selection = (core.data(name).expect(200) for name in ("am-data", "smf-select-data"))
    assert am_data == {
        "gpsis": ["msisdn-15550100"],
        "subscribedUeAmbr": {"uplink": "1 Gbps", "downlink": "1 Gbps"},
        "nssai": {"defaultSingleNssais": [{"sst": 1}]},
    }
    dnns = [{"dnn": "internet", "defaultDnnIndicator": True}, {"dnn": "ims"}]
    assert selection == {"subscribedSnssaiInfos": {"1": {"dnnInfos": dnns}}}
    both = core("GET", f"/nudm-sdm/v2/{SUPI}?dataset-names=AM,SMF_SEL&plmn-id={in_query(PLMN_ID)}")
    assert both.expect(200) == {"amData": am_data, "smfSelData": selection}
    assert core.data("nssai").expect(200) == am_data["nssai"]


def test_slices_and_framed_routes(lab, core):
    lab.admin.edit(apns=SLICED).expect(200)
    assert core.data("nssai").json == {
        "defaultSingleNssais": [{"sst": 2, "sd": "0000ab"}],
        "singleNssais": [{"sst": 1}],
    }
    assert list(core.data("smf-select-data").json["subscribedSnssaiInfos"]) == ["2-0000ab", "1"]
    asked = {"sst": 2, "sd": "0000AB"}
    [item] = core.data(f"sm-data?single-nssai={in_query(asked)}&dnn=INTERNET").expect(200)
    assert item["singleNssai"] == asked
    own = item["dnnConfigurations"]["INTERNET"]
    assert own["pduSessionTypes"] == {"defaultSessionType": "IPV4", "allowedSessionTypes": ["IPV4"]}
    assert own["sessionAmbr"] == {"uplink": "1500 Kbps", "downlink": "2 Gbps"}
    assert own["staticIpAddress"] == [{"ipv4Addr": "10.45.0.2"}]
    assert own["ipv4FrameRouteList"] == [{"ipv4Mask": "10.1.0.0/24"}]
    assert own["ipv6FrameRouteList"] == [{"ipv6Prefix": "2001:db8:1::/48"}]
    policy = core("POST", "/npcf-smpolicycontrol/v1/sm-policies", sm_context(**asked)).expect(201)
    assert policy["sessRules"]["1"]["authDefQos"] == own["5gQosProfile"]
    assert (own["5gQosProfile"]["5qi"], own["5gQosProfile"]["arp"]["priorityLevel"]) == (7, 3)
    expect_problem(
        core.data('sm-data?single-nssai={"sst":1}&dnn=ims'), 404, "DATA_NOT_FOUND", "ims"
    )
    profile = lab.diameter().ulr().expect()["Subscription-Data"]["APN-Configuration-Profile"]
    names = [each["Service-Selection"] for each in profile.all("APN-Configuration")]
    assert names == ["Internet", "ims"], "an MME gets each name once"


def test_an_amf_is_told_of_no_more_than_open5gs_has_room_for(emulator):
    emulator.admin.edit(apns=[{"name": f"apn{n}"} for n in range(6)]).expect(200)
    slices = emulator.sbi().data("smf-select-data").json["subscribedSnssaiInfos"]
    assert len(slices["1"]["dnnInfos"]) == 4
    emulator.wait_for_log("over 4 APNs")
    nine = [{"name": "internet", "sst": n} for n in range(9)]
    emulator.admin.edit(apns=nine).expect_error(400, "invalid_request", "8 slices")


def test_the_wildcard_apn(emulator):
    emulator.admin.edit(apns=[{"name": "*", "qci": 6}]).expect(200)
    core = emulator.sbi()
    dnns = core.data("smf-select-data").json["subscribedSnssaiInfos"]["1"]["dnnInfos"]
    assert [each["dnn"] for each in dnns] == ["internet", "ims", "*"]
    assert (
        core.data("sm-data?dnn=any").json[0]["dnnConfigurations"]["any"]["5gQosProfile"]["5qi"] == 6
    )


def test_a_pcc_rule_with_flows_is_in_the_policy(emulator):
    flow = {"direction": "uplink", "description": "permit out udp from 10.0.0.1 5060 to any"}
    rules = [{"qci": 2}, {"qci": 1, "gbr": {"uplink": 64000, "downlink": 64000}, "flows": [flow]}]
    emulator.admin.edit(apns=[{"name": "internet", "pcc_rules": rules}]).expect(200)
    policy = emulator.sbi()("POST", "/npcf-smpolicycontrol/v1/sm-policies", sm_context()).expect(
        201
    )
    [rule] = policy["pccRules"].values()
    assert rule["flowInfos"] == [
        {"flowDescription": flow["description"], "flowDirection": "UPLINK"}
    ]
    qos = policy["qosDecs"][rule["refQosData"][0]]
    assert (qos["5qi"], qos["gbrUl"]) == (1, "64 Kbps")


def test_only_the_chosen_services_are_offered(unstarted_emulator):
    core = unstarted_emulator.start("--sbi-services", "nudm-sdm,nudr-dr").sbi()
    expect_problem(core.auth_data(), 404, "RESOURCE_URI_STRUCTURE_NOT_FOUND", "--sbi-services")
    answer = core(
        "GET", f"/nudr-dr/v1/policy-data/ues/{SUPI}/sm-data?snssai={in_query({'sst': 1})}"
    )
    assert answer.expect(200) == {"smPolicySnssaiData": {"1": {"snssai": {"sst": 1}}}}


def test_limits_and_rights_are_those_of_the_peers_client(unstarted_lab):
    lab = unstarted_lab.start(limits=("--subscriber-rate", 1))
    lab.client("sbi:127.0.0.2", imsi_prefixes=["999"])
    expect_problem(lab.sbi(source="127.0.0.2").auth_data(), 403, "AUTHENTICATION_REJECTED")
    core = lab.sbi()
    refused = next(each for each in (core.auth_data() for _ in range(999)) if each.status != 200)
    expect_problem(refused, 429, "NF_CONGESTION_RISK")
    assert refused.headers["Retry-After"]
    lab.admin("POST", "/v1/clients/sbi:127.0.0.1/bar").expect(200)
    assert core.data("am-data").status == 403


def test_allow_peer_guards_it(unstarted_emulator):
    lab = unstarted_emulator.start("--allow-peer", "127.0.0.2/32")
    assert lab.sbi(source="127.0.0.2").auth_data().status == 200
    assert [each["client"] for each in lab.admin("GET", "/v1/peers").json["peers"]] == [
        "sbi:127.0.0.2"
    ]
    with pytest.raises((AssertionError, ConnectionError)):
        lab.sbi().auth_data()
    lab.wait_for_log("--allow-peer")


def test_rules_act_on_it(emulator, card):
    core = emulator.sbi()
    emulator.admin.rule("stale_sqn", interface="nudm", times=1)
    assert [card.accepts(core.vector(), SNN) for _ in range(2)] == [False, True]
    emulator.admin.rule("error", interface="nudm", procedure="sdm", code="unavailable", times=1)
    emulator.admin.rule("error", interface="nudm", procedure="sm-policy", result_code=504)
    expect_problem(core.data("am-data"), 500, "SYSTEM_FAILURE")
    assert core("POST", "/npcf-smpolicycontrol/v1/sm-policies/1/delete", {}).status == 504
    assert core.data("am-data").status == 200
    assert 'quintet_failures_total{interface="nudm"} 2' in emulator.admin("GET", "/metrics").text


def test_tls_and_http_1(unstarted_emulator, pki, card):
    lab = unstarted_emulator
    lab.tls = ssl.create_default_context(cafile=pki / "server.pem")
    lab.start("--tls-cert", pki / "server.pem", "--tls-key", pki / "server.key")
    assert card.accepts(lab.sbi(tls=lab.tls).vector(), SNN)
    older = Api(http.client.HTTPSConnection(*lab.sbi_address, context=lab.tls), None)
    answer = older("POST", f"/nudm-sdm/v2/{SUPI}/sdm-subscriptions", {"nfInstanceId": NF_ID})
    root = "https://{}:{}".format(*lab.sbi_address)
    subscription = f"{root}/nudm-sdm/v2/{SUPI}/sdm-subscriptions/{answer.json['subscriptionId']}"
    assert answer.headers["Location"] == subscription
    path = f"/nudm-ueau/v1/{SUPI}/security-information/generate-auth-data"
    assert older("POST", path, AUTH_DATA).status == 200


@pytest.mark.parametrize("profile", [None, "A", "B"])
def test_load_drives_it(unstarted_emulator, sims, profile):
    lab, flags = unstarted_emulator.start("--import", sims), ["--count", 300]
    if profile:
        key = lab.admin("PUT", "/v1/home-keys/7", {"profile": profile}).json
        flags += ["--home-key", f"7:{key['public_key']}"]
    lab.admin.rule("bad_mac", times=3)
    report = load(sims, "nudm", "http://{}:{}".format(*lab.sbi_address), *flags)
    assert (report["ok"], report["failed"]) == (297, {"mac_failure": 3})
