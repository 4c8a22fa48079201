"""The calls that we make to an NRF and to AMFs."""

import ssl
import time
import uuid

import pytest

from harness import IMSI, imsi, wait_for
from nodes import two_nodes
from peers import free_port
from sbi import amf_registration
from sim_files import many, upload

WITHDRAWN = {"deregReason": "SUBSCRIPTION_WITHDRAWN", "accessType": "3GPP_ACCESS"}


class Registry(dict):
    """The script of an NRF."""

    def __call__(self, request):
        if request.method == "PUT":
            self[request.path] = request.json
            return 201, request.json | {"heartBeatTimer": 1}
        if request.path not in self:
            return 404, {"status": 404}
        if request.method == "DELETE":
            del self[request.path]
        return 204, None


def test_it_registers_beats_registers_again_and_deregisters(unstarted_emulator):
    lab, known = unstarted_emulator, Registry()
    nrf = lab.listener(known)
    lab.start("--nrf", nrf.url)
    beat = nrf.next("PATCH")
    assert beat.headers["content-type"] == "application/json-patch+json"
    assert beat.json == [{"op": "replace", "path": "/nfStatus", "value": "REGISTERED"}]
    services = {}
    for path, profile in (first := dict(known)).items():
        assert path == f"/nnrf-nfm/v1/nf-instances/{profile['nfInstanceId']}"
        assert uuid.UUID(profile["nfInstanceId"]).version == 4
        assert not {"fqdn", "plmnList", "allowedNfTypes"} & set(profile)
        for each in profile["nfServices"]:
            assert each["apiPrefix"] == "http://{}:{}".format(*lab.sbi_address)
            assert each["ipEndPoints"] == [{"ipv4Address": "127.0.0.1", "port": lab.sbi_address[1]}]
            services[each["serviceName"]] = (
                profile["nfType"],
                each["versions"][0]["apiVersionInUri"],
            )
    assert services == {
        "nudm-ueau": ("UDM", "v1"),
        "nudm-uecm": ("UDM", "v1"),
        "nudm-sdm": ("UDM", "v2"),
        "npcf-am-policy-control": ("PCF", "v1"),
        "npcf-smpolicycontrol": ("PCF", "v1"),
    }
    known.clear()
    wait_for(lambda: known == first)
    wait_for(lambda: "quintet_nrf_registered 1" in lab.admin("GET", "/metrics").text)
    assert lab.stop() == 0 and known == {}


def test_it_waits_for_an_nrf_that_starts_later(unstarted_emulator):
    lab, known, port = unstarted_emulator, Registry(), free_port()
    lab.start(
        "--nrf", f"127.0.0.1:{port}", "--sbi-advertise", "udm.lab:80", "--sbi-services", "nudm-ueau"
    )
    lab.wait_for_log("not registered at the NRF")
    assert "quintet_nrf_registered 0" in lab.admin("GET", "/metrics").text
    profile = lab.listener(known, ("127.0.0.1", port)).next("PUT").json
    assert (profile["fqdn"], len(profile["nfServices"])) == ("udm.lab", 1)


def test_an_nrf_that_hangs_holds_up_neither_vectors_nor_a_stop(unstarted_emulator):
    lab = unstarted_emulator
    nrf = lab.listener(lambda request: None)
    lab.start("--nrf", nrf.url, "--threads", 1)
    nrf.next("PUT")
    assert lab.sbi().vector() and lab.stop() == 0


def test_an_nrf_with_tls(unstarted_emulator, pki):
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(pki / "server.pem", pki / "server.key")
    tls.set_alpn_protocols(["h2"])
    lab, known = unstarted_emulator, Registry()
    nrf = lab.listener(known, tls=tls)
    lab.start("--nrf", nrf.url, "--sbi-ca", pki / "other.pem").wait_for_log("not registered")
    assert lab.stop() == 0 and known == {}
    lab.start("--nrf", nrf.url, "--sbi-ca", pki / "server.pem")
    wait_for(lambda: len(known) == 2)


def test_the_old_amf_is_told_of_a_move_a_disabling_and_a_removal(lab):
    amf, core = lab.listener(), lab.sbi()

    def register(number, **more):
        core.amf("PUT", amf_registration(number, f"{amf.url}/{number}", **more)).expect(201)

    def told():
        request = amf.next()
        assert (request.method, request.json["accessType"]) == ("POST", "3GPP_ACCESS")
        return request.path, request.json["deregReason"]

    register(1), register(1), register(2, initialRegistrationInd=True)
    assert told() == ("/1", "UE_INITIAL_REGISTRATION")
    register(3)
    assert told() == ("/2", "UE_REGISTRATION_AREA_CHANGE")
    lab.admin.edit(enabled=False).expect(200)
    assert told() == ("/3", "SUBSCRIPTION_WITHDRAWN") and lab.registrations() == {}
    lab.admin.edit(enabled=True).expect(200)
    register(4)
    lab.admin("DELETE", f"/v1/subscribers/{IMSI}").expect(204)
    assert told() == ("/4", "SUBSCRIPTION_WITHDRAWN") and amf.heard.empty()


def test_the_callback_outlives_a_restart(unstarted_lab):
    lab = unstarted_lab.start()
    amf = lab.listener()
    lab.sbi().amf("PUT", amf_registration(1, amf.url + "/a?b=c")).expect(201)
    lab.stop()
    lab.start().admin.edit(enabled=False).expect(200)
    assert (request := amf.next()).json == WITHDRAWN and request.path == "/a?b=c"


def test_a_callback_goes_only_where_allow_peer_admits(unstarted_emulator):
    lab = unstarted_emulator.start("--allow-peer", "127.0.0.1/32")
    outside = lab.listener(address=("127.0.0.2", 0))
    lab.sbi().amf("PUT", amf_registration(1, outside.url)).expect(201)
    lab.admin.edit(enabled=False).expect(200)
    lab.wait_for_log(f"has not dropped {IMSI}", "--allow-peer")
    assert outside.heard.empty()


def test_an_amf_that_hangs_holds_up_no_other(emulator):
    imsis = [imsi(1000 + number) for number in range(500)]
    upload(emulator.admin, many(len(imsis))).expect(200)
    hanging, good, core = (
        emulator.listener(lambda request: None),
        emulator.listener(),
        emulator.sbi(),
    )
    for number, who in enumerate(imsis):
        callback = f"{(hanging, good)[number % 2].url}/{who}"
        core.amf("PUT", amf_registration(1, callback), who).expect(201)
    rows = "".join(f"{who},false\n" for who in imsis)
    upload(emulator.admin, "imsi,enabled\n" + rows, update=True).expect(200)
    assert sorted(good.next().path[1:] for _ in imsis[1::2]) == imsis[1::2]
    emulator.wait_for_log("has not dropped")


@pytest.mark.parametrize("editing", [0, 1])
def test_one_of_two_nodes_calls_the_amf(postgres, database, tmp_path, editing):
    with two_nodes(tmp_path, postgres.url(database)) as nodes:
        amf = nodes[0].listener()
        nodes[0].sbi().amf("PUT", amf_registration(1, amf.url)).expect(201)
        nodes[editing].admin.edit(enabled=False).expect(200)
        assert amf.next().json == WITHDRAWN
        time.sleep(0.3)
        assert amf.heard.empty()
