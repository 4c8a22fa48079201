"""curl plays the requests of each 5G core in their order, and checks what that core relies on."""

import json
import subprocess
from dataclasses import dataclass

import pytest

from harness import IMSI, REFERENCE
from osmocom import Card
from sbi import (
    AUTH_DATA,
    AUTH_EVENT,
    NETWORK,
    NF_ID,
    PLMN_ID,
    SUPI,
    amf_registration,
    as_in_rest,
    in_query,
    sm_context,
)

NULL_SUCI = f"suci-0-001-01-0000-0-0-{IMSI[5:]}"
PLMN_QUERY = f"plmn-id={in_query(PLMN_ID)}"
AMF = f"/nudm-uecm/v1/{SUPI}/registrations/amf-3gpp-access"
SMF = f"/nudm-uecm/v1/{SUPI}/registrations/smf-registrations/5"
SDM = f"/nudm-sdm/v2/{SUPI}"
SMF_REGISTRATION = {"smfInstanceId": NF_ID, "pduSessionId": 5, "singleNssai": {"sst": 1}}


@dataclass
class Curl:
    root: str
    version: str = "--http2-prior-knowledge"

    def __call__(self, status, method, path, body=None):
        url = path if "://" in path else self.root + path
        command = ["curl", "-sSig", "--noproxy", "*", self.version, "-X", method, url]
        if body is not None:
            command += ["-H", "content-type: application/json", "-d", json.dumps(body)]
        head, _, text = subprocess.check_output(command, text=True, timeout=30).partition("\n\n")
        first, *lines = head.split("\n")
        headers = {k.lower(): v for k, _, v in (line.partition(": ") for line in lines)}
        assert int(first.split()[1]) == status, text
        assert ("json" in headers.get("content-type", "")) == bool(text)
        self.location = headers.get("location")
        if status == 201:
            assert self.location.startswith(url)
        return json.loads(text or "null")

    def authenticate(self, who, card):
        path = f"/nudm-ueau/v1/{who}/security-information/generate-auth-data"
        answer = self(200, "POST", path, AUTH_DATA)
        assert card.accepts(as_in_rest(answer["authenticationVector"]), NETWORK.encode())
        assert answer["supi"] == SUPI
        assert self(201, "POST", f"/nudm-ueau/v1/{SUPI}/auth-events", AUTH_EVENT) == AUTH_EVENT


@pytest.fixture
def curl(lab):
    return Curl("http://{}:{}".format(*lab.sbi_address))


def test_open5gs(lab, curl, card):
    curl.authenticate(NULL_SUCI, card)
    assert curl(201, "PUT", AMF, amf_registration()) == amf_registration()
    assert curl(200, "GET", f"{SDM}/am-data?{PLMN_QUERY}")["nssai"]["defaultSingleNssais"]
    assert curl(200, "GET", f"{SDM}/smf-select-data?{PLMN_QUERY}")["subscribedSnssaiInfos"]["1"]
    assert curl(200, "GET", f"{SDM}/ue-context-in-smf-data?{PLMN_QUERY}") == {}
    wish = {"nfInstanceId": NF_ID, "callbackReference": "http://127.0.0.1:9/"}
    wish["monitoredResourceUris"] = [f"{SUPI}/am-data"]
    assert wish.items() <= curl(201, "POST", f"{SDM}/sdm-subscriptions", wish).items()
    subscription = curl.location
    assert "suppFeat" in curl(201, "POST", "/npcf-am-policy-control/v1/policies", {"supi": SUPI})
    am_policy = curl.location
    [data] = curl(200, "GET", f"{SDM}/sm-data?single-nssai={in_query({'sst': 1})}&dnn=internet")
    needed = {"pduSessionTypes", "sscModes", "5gQosProfile", "sessionAmbr"}
    assert set(data["dnnConfigurations"]["internet"]) == needed
    curl(201, "POST", "/npcf-smpolicycontrol/v1/sm-policies", sm_context())
    sm_policy = curl.location
    assert curl(201, "PUT", SMF, SMF_REGISTRATION) == SMF_REGISTRATION
    assert list(lab.registrations()) == ["amf"]
    for _ in range(2):  # The second time, nothing of this is known.
        curl(204, "POST", f"{sm_policy}/delete", {})
        curl(204, "DELETE", SMF)
        curl(204, "DELETE", subscription)
        curl(204, "PATCH", AMF, {"guami": amf_registration()["guami"], "purgeFlag": True})
        curl(204, "PUT", f"/nudm-ueau/v1/{SUPI}/auth-events", AUTH_EVENT | {"authRemovalInd": True})
        curl(204, "DELETE", am_policy)
    assert lab.registrations() == {}


def test_free5gc(lab, curl, card):
    own = {"sst": 1, "sd": "010203"}
    lab.admin.edit(apns=[{"name": "Internet"} | own]).expect(200)
    curl.authenticate(NULL_SUCI, card)
    assert curl(200, "GET", f"{SDM}/nssai?{PLMN_QUERY}") == {"defaultSingleNssais": [own]}
    curl(201, "PUT", AMF, amf_registration())
    wish = {"nfInstanceId": NF_ID, "plmnId": PLMN_ID, "callbackReference": ""}
    answer = curl(201, "POST", f"{SDM}/sdm-subscriptions", wish | {"monitoredResourceUris": None})
    curl(204, "DELETE", f"{SDM}/sdm-subscriptions/{answer['subscriptionId']}")
    curl(201, "POST", "/npcf-am-policy-control/v1/policies", {"supi": SUPI, "suppFeat": ""})
    assert "/policies/" in curl.location
    [data] = curl(200, "GET", f"{SDM}/sm-data?dnn=internet&single-nssai={in_query(own)}")
    assert "IPV4" in data["dnnConfigurations"]["internet"]["pduSessionTypes"]["allowedSessionTypes"]
    policy = curl(201, "POST", "/npcf-smpolicycontrol/v1/sm-policies", sm_context(**own))
    assert policy["sessRules"]["1"]["authSessAmbr"] == {"uplink": "1 Gbps", "downlink": "1 Gbps"}
    assert curl(200, "POST", f"{curl.location}/update", {}) == {}


def test_oai(curl, card):
    curl.version = "--http1.1"
    curl.authenticate(IMSI, card)
    assert curl(200, "GET", f'/nudm-sdm/v1/{IMSI}/nssai?plmn-id={{"mcc":"001","mnc":"01"}}')
    [data] = curl(200, "GET", f'/nudm-sdm/v1/{IMSI}/sm-data?single-nssai={{"sst":1,"sd":"FFFFFF"}}')
    assert data["singleNssai"] == {"sst": 1, "sd": "FFFFFF"}


@pytest.mark.skipif(not REFERENCE.exists(), reason="no transcript in QUINTET_REFERENCE_DIR")
def test_a_captured_exchange_of_open5gs(lab, curl):
    transcript = json.loads((REFERENCE / "transcripts/open5gs-5g.json").read_text())
    sim = transcript["about"]["subscriber"]
    card = Card(sim["k"], sim["opc"])
    lab.admin.create([card.fields() | {"imsi": sim["imsi"], "msisdn": "491725670014"}])
    ours = [each for each in transcript["flow"] if each["to"] in ("UDM", "PCF")]
    for each in ours:
        answer = curl(each["status"], *each["request"].split(), each.get("body"))
        if "authenticationVector" in (answer or {}):
            network = each["body"]["servingNetworkName"].encode()
            sqn = card.sqn(as_in_rest(answer["authenticationVector"]), network)
    assert len(ours) > 15 and sqn >> 5 == (int(sim["sqn_ms_in_auts"], 16) >> 5) + 1
