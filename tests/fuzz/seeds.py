"""The inputs that each target of targets.cpp starts from, made by the end-to-end tests' peers."""

import base64
import io
import json
import sqlite3
import subprocess
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path

import diameter
import gsup
import sbi
import suci
from harness import IMSI, ROOT, imsi
from http2 import OPENING, PING, RST_STREAM, SETTINGS, frame, request_frames
import layouts
from osmocom import OP, OPC, RAND, Card, K
from phone import REALM, Phone
from sim_files import DOCUMENTS, TABLES, many, vendor_file
from test_import_binary import HLR_ROWS, by_xlsxwriter
from test_service_profile import OWN
from workbooks import by_openpyxl

FIXTURE = ROOT / "tests/fixtures/format-1"
TOKEN = "the-token-of-the-fuzzer"
SUBSCRIBER = f"/v1/subscribers/{IMSI}"
RESYNC = Card().sync_failure(2**20)
ALGORITHMS = ["AKAv1-MD5", "AKAv2-SHA-256-sess", "2GAKA-MD5"]


def challenge(algorithm="AKAv1-MD5"):
    nonce = base64.b64encode(bytes.fromhex(RAND) + Card().autn(RAND, 64)).decode()
    return f'Digest realm="{REALM}", nonce="{nonce}", algorithm={algorithm}, qop="auth,auth-int"'


def digest():
    yield Phone().introduction()
    yield Phone().answer_with_auts(challenge(), 2**20)
    for each in map(challenge, ALGORITHMS):
        yield Phone().answer(each)
        yield f'Basic realm="a\\"b", {each}, opaque="x"\nqop=auth, rspauth="00", nc=00000001'


def requests():
    keys = {"k": K, "opc": OPC}
    login = {"realm": REALM, "method": "REGISTER"}
    for fields in (
        {"count": 2, "resync": RESYNC},
        {"type": "gsm"},
        {"type": "eps", "plmn": {"mcc": "001", "mnc": "01"}},
        {"type": "5g", "network_name": "5G:lab"},
        {"type": "eap-aka-prime", "network_name": "WLAN"},
    ):
        yield f"POST {SUBSCRIBER}/vectors", fields
        yield "POST /v1/vectors", {"requests": [{"imsi": IMSI} | fields, {"imsi": imsi(2)}]}
        yield "POST /v1/vectors", {"requests": [{"imsi": IMSI} | fields] * 4}
    yield f"POST {SUBSCRIBER}/resync", RESYNC
    for header in digest():
        yield "POST /v1/digest/authenticate", login | {"authorization": header, "body": "b"}
    terms = {"qop": ["auth-int"], "max_uses": 2, "server_data": "00", "source": "::1"}
    terms |= {"next_nonce": True, "body_base64": "YQ==", "uri": "sip:a", "username": IMSI}
    yield "POST /v1/digest/authenticate", login | terms | {"public_identity": "tel:+1555"}
    settings = {"amf": "8000", "sqn": "0x20", "ind_bits": 3, "delta": 99, "res_bytes": 4}
    constants = {"r": [64, 0, 32, 64, 96], "c": [f"{n:032x}" for n in (0, 1, 2, 4, 8)]}
    names = {"name": "Zoë", "msisdn": "1555", "impi": "a@b", "impu": ["sip:a@b", "tel:+1555"]}
    yield f"PUT {SUBSCRIBER}?force=true", keys | settings | {"milenage": constants}
    yield f"PUT /v1/subscribers/{imsi(9)}", {"k": K, "op": OP * 2, "algorithm": "tuak"}
    yield f"PATCH {SUBSCRIBER}", OWN | names | {"enabled": True, "iccid": "8988211000000000071"}
    yield "POST /v1/subscribers", {"subscribers": [{"imsi": imsi(8)} | keys]}
    rights = {"ind": 3, "rate": 9, "imsi_prefixes": ["001"], "types": ["eps"]}
    yield "POST /v1/clients", {"name": "mme", "role": "vectors"} | rights
    yield f"POST /v1/import?update=true&op={OP}&sqn_format=hex", DOCUMENTS["json"][0]
    for path in (
        SUBSCRIBER,
        f"{SUBSCRIBER}/timeline?limit=5",
        f"/v1/subscribers?limit=2&after={IMSI}&q=%30&registered=false",
        "/v1/subscribers?imsi_prefix=00&profile=default",
        *(f"/v1/export?format={each}&with_keys=true" for each in ("csv", "open5gs", "srsran")),
        *(f"/v1/{each}" for each in ("backup", "clients", "peers", "unknown-imsis")),
        "/console/app.js",
    ):
        yield f"GET {path}", None
    yield "PUT /v1/home-keys/1", {"profile": "B", "private_key": K * 2}
    yield "PUT /v1/profiles/default", OWN
    yield "PATCH /v1/profiles/default", {"ambr": None}
    yield "DELETE /v1/profiles/gold", None
    lab = {"password": "x", "msisdn": "1", "other_msisdns": ["2"], "access_restrictions": ["nr"]}
    yield f"PATCH {SUBSCRIBER}", lab | {"profile": "default", "network_access_mode": "only_packet"}
    yield "POST /v1/digest/authenticate", login | {"username": IMSI, "algorithm": "SHA-256"}
    yield "PATCH /v1/subscribers?imsi_prefix=001&dry_run", {"name": "x"}
    yield f"DELETE /v1/subscribers?imsis={imsi(2)},{imsi(8)}", None
    yield f"POST {SUBSCRIBER}/detach", None
    yield "DELETE /v1/clients/mme", None


def body():
    for line, fields in requests():
        yield f"{line}\n{json.dumps(fields) if fields else ''}"
    yield f"POST /v1/vectors/packed?type=eps&plmn=001-01\n{IMSI}\n{imsi(2)}\r\n1"


def http2():
    def asking(stream, line, fields):
        body = json.dumps(fields).encode() if fields else b""
        return request_frames(stream, *line.split(), TOKEN, body)

    # The pings keep the connection open while the store works.
    pings = frame(PING, 0, 0, bytes(8)) * 20
    shut_window = frame(SETTINGS, 0, 0, b"\0\4\0\0\0\x09")
    for request in requests():
        yield OPENING + asking(1, *request) + asking(3, *request) + pings
        reset = frame(RST_STREAM, 0, 1, bytes(4))
        yield OPENING + shut_window + asking(1, *request) + reset + asking(3, *request) + pings


def http():
    head = f"POST {SUBSCRIBER}/vectors HTTP/1.1\r\nAuthorization: Bearer {TOKEN}\r\n"
    yield f"{head}Host: a\r\n\r\n" * 3
    yield f"{head}Expect: 100-continue\r\nContent-Length: 2\r\nConnection: close\r\n\r\n{{}}"
    yield f"{head}Transfer-Encoding: chunked\r\n\r\n1;a=b\r\n{{\r\n1\r\n}}\r\n0\r\nA: b\r\n\r\n"
    yield f"GET /v1/subscribers?#q=a HTTP/1.1\r\nX-API-Key: {TOKEN}\r\n\r\n"
    yield "HEAD http://a/healthz?b HTTP/1.0\r\nConnection: keep-alive\r\n\r\n" * 2
    yield (
        f"GET /v1/digest/forward-auth?realm={REALM}&max_uses=2 HTTP/1.1\r\nX-API-Key: {TOKEN}\r\n"
        "X-Forwarded-Method: GET\r\nX-Forwarded-Uri: /\r\nX-Forwarded-For: 10.0.0.1, [::1]:80\r\n"
        f"Authorization: {Phone().answer(challenge(), uri='/')}\r\n\r\n"
    )


class Composer(diameter.Peer):
    """A Diameter peer whose methods return the encoded request instead of sending it."""

    def __init__(self, host):
        self.host = host

    def ask(self, command, **avps):
        return self.compose(command, **avps)


def diameter_sessions():
    peer, other = Composer("mme.localdomain"), Composer("relayed.localdomain")
    proxy = {"Proxy_Info": {"Proxy_Host": "relay", "Proxy_State": b"1"}}
    utran = {"Requested_UTRAN_GERAN_Authentication_Info": {"Number_Of_Requested_Vectors": 1}}
    for messages in (
        [peer.air(count=2, resync=RESYNC), other.air(**proxy, **utran)],
        [peer.ulr(Terminal_Information={"IMEI": "35209900176148"}), other.ulr(flags=0)],
        [peer.ask(each, User_Name=IMSI) for each in (diameter.NOR, diameter.PUR)],
        [peer.cx(diameter.UAR, Visited_Network_Identifier=b"lab"), peer.mar(resync=RESYNC)],
        [peer.sar(), peer.lir(), other.mar("unknown"), peer.sar(kind=5)],
        [
            peer.swx_mar(resync=RESYNC),
            peer.swx_mar("EAP-AKA'", ANID="WLAN"),
            peer.mar("SIP Digest"),
        ],
        [peer.swx_sar(), other.swx_sar(12), other.swx_sar(), other.swx_sar(5)],
        [peer.ccr(), peer.ccr(2, Default_EPS_Bearer_QoS={"QoS_Class_Identifier": 9}), peer.ccr(3)],
        [peer.ask(diameter.DWR), peer.ask(diameter.DPR, Disconnect_Cause=0)],
    ):
        yield peer.ask(diameter.CER, **peer.capabilities()) + b"".join(messages)


def gsup_sessions():
    resync = {0x26: bytes.fromhex(RESYNC["auts"]), 0x20: bytes.fromhex(RAND), 0x52: b"\2"}
    domain = {gsup.DOMAIN: gsup.CS}
    for messages in (
        [(gsup.AUTH, {}), (gsup.AUTH, resync)],
        [(gsup.UPDATE, domain), (gsup.INSERT + 2, {}), (gsup.PURGE, domain)],
        [(gsup.CHECK_IMEI, {0x50: b"\7" + gsup.bcd("35209900176148")}), (0x20, {0x30: bytes(4)})],
        [(gsup.PROCESS_SS, {gsup.SESSION: bytes(4), gsup.SS_INFO: gsup.ussd_request("*#100#")})],
        [(0x34, {gsup.SOURCE: b"msc\0", gsup.DESTINATION: name}) for name in (b"msc\0", b"x")],
    ):
        handshake = gsup.frame(0xFE, b"\5\0\5\0msc\0") + gsup.frame(0xFE, b"\0")
        yield handshake + b"".join(gsup.message(kind, IMSI, each) for kind, each in messages)


def sucis():
    secret = bytes.fromhex(K * 2)
    keys = {
        "A": suci.x25519.X25519PrivateKey.from_private_bytes(secret),
        "B": suci.ec.derive_private_key(int(K * 2, 16), suci.ec.SECP256R1()),
    }
    for number, (profile, key) in enumerate(keys.items(), 1):
        public = {"id": number, "profile": profile, "public_key": suci.public_bytes(key).hex()}
        yield suci.conceal(IMSI, public)
        yield suci.private_pem(key)
    yield f"suci-0-001-01-0-0-0-{IMSI[5:]}"


def sbi_requests():
    ueau, sdm = f"/nudm-ueau/v1/{sbi.SUPI}", f"/nudm-sdm/v2/{sbi.SUPI}"
    uecm = f"/nudm-uecm/v1/{sbi.SUPI}/registrations"
    amf = sbi.amf_registration(1, "http://127.0.0.1:9/a", pei="imei-352099001761481")
    av = {"hssAuthType": "EPS_AKA", "numOfRequestedVectors": 2, "servingNetworkId": sbi.PLMN_ID}
    smf = {"smfInstanceId": "a", "pduSessionId": 5, "singleNssai": {"sst": 1}}
    auth_data = sbi.AUTH_DATA | {"resynchronizationInfo": RESYNC}
    for line, fields in (
        (f"POST {ueau}/security-information/generate-auth-data", auth_data),
        (f"POST /nudm-ueau/v1/{next(sucis())}/security-information/generate-auth-data", auth_data),
        (f"POST {ueau}/hss-security-information/eps-aka/generate-av", av),
        (f"POST {ueau}/auth-events", sbi.AUTH_EVENT),
        (f"PUT {uecm}/amf-3gpp-access", amf),
        (f"GET {uecm}/amf-3gpp-access", {}),
        (f"PATCH {uecm}/amf-3gpp-access", amf | {"purgeFlag": True}),
        (f"PUT {uecm}/smf-registrations/5", smf),
        (f"GET {sdm}?dataset-names=AM,SMF_SEL,SM", {}),
        (f'GET {sdm}/sm-data?dnn=ims&single-nssai={{"sst":1,"sd":"ffffff"}}', {}),
        (f"POST {sdm}/sdm-subscriptions", {"nfInstanceId": "a", "callbackReference": "http://a/"}),
        ("POST /npcf-am-policy-control/v1/policies", {"supi": sbi.SUPI}),
        ("POST /npcf-smpolicycontrol/v1/sm-policies", sbi.sm_context()),
        (f"POST /npcf-smpolicycontrol/v1/sm-policies/{IMSI}.5/delete", {}),
        (f'GET /nudr-dr/v1/policy-data/ues/{IMSI}/sm-data?snssai={{"sst":1}}', {}),
    ):
        yield f"{line}\n{json.dumps(fields)}"


def eap():
    yield f"SIM-REQ-AUTH {IMSI} 3"
    yield f"AKA-AUTS {IMSI} {RESYNC['auts']} {RAND}\nAKA-REQ-AUTH {IMSI}"


def sip():
    yield f"SIP/2.0 401 Unauthorized\r\nWWW-Authenticate:\r\n {challenge()}\r\n\r\nbody"


def csv():
    yield many(3)
    for rows, _, _ in TABLES.values():
        for separator, encoding in ((",", "utf-8"), (";", "utf-16"), (" ", "cp1252")):
            quoted = ([f'"{cell}"' if " " in cell else cell for cell in row] for row in rows)
            yield "\r\n".join(["# SIMs", *map(separator.join, quoted)]).encode(encoding)


def json_files():
    for objects, _, _ in DOCUMENTS.values():
        yield json.dumps(objects)
        yield "\n".join(map(json.dumps, objects))
    yield json.dumps({"subscribers": [DOCUMENTS["json"][0][0] | OWN]})
    named = DOCUMENTS["json"][0][0] | {"profile": "a", "password": "b"}
    yield json.dumps({"profiles": [{"name": "a", "ifc": OWN["ifc"]}], "subscribers": [named]})
    ambr = {"uplink": {"value": 1, "unit": 3}, "downlink": {"value": 1, "unit": 3}}
    qos = {"index": 9, "arp": {"priority_level": 8, "pre_emption_capability": 1}}
    session = {"name": "ims", "type": 3, "qos": qos, "ambr": ambr, "ue": {"ipv4": "10.0.0.2"}}
    profile = {"ambr": ambr, "msisdn": ["1555"], "slice": [{"session": [session]}]}
    yield json.dumps(DOCUMENTS["open5gs"][0][0] | profile)


def vendor():
    yield vendor_file()
    yield vendor_file(transport_key="001")


def osmo_hlr():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "hlr.db"
        subprocess.run(["osmo-hlr-db-tool", "-l", path, "create"], check=True, capture_output=True)
        with closing(sqlite3.connect(path)) as database:
            database.executescript(
                f"{HLR_ROWS} PRAGMA journal_mode = DELETE; PRAGMA page_size = 512; VACUUM"
            )
        yield path.read_bytes()


def xlsx():
    for write in (by_openpyxl, by_xlsxwriter):
        file = write(Notes=[[1.5, True]], Cards=TABLES["own"][0])
        yield file
        archive = zipfile.ZipFile(io.BytesIO(file))
        names = [name for name in archive.namelist() if "theme" not in name and "doc" not in name]
        yield b"\0".join(name.encode() + b"\n" + archive.read(name) for name in names)


def backup():
    yield (FIXTURE / "backup").read_bytes()
    yield b"\0\1\x80\0\5\x7f\x08\1\0\4name\0\0\0\1\5sip:a\0"  # a subscriber, with no keys


SEEDS = {
    "digest": digest,
    "http": http,
    "http2": http2,
    "body": body,
    "sbi": sbi_requests,
    "suci": sucis,
    "diameter": diameter_sessions,
    "gsup": gsup_sessions,
    "eap": eap,
    "sip": sip,
    "csv": csv,
    "json": json_files,
    "documents": lambda: (text for text, _, _ in layouts.DOCUMENTS.values()),
    "bson": lambda: [layouts.MONGODUMP],
    "sql": lambda: (text for text, _, _ in layouts.DUMPS.values()),
    "log": lambda: layouts.LOGS.values(),
    "vendor": vendor,
    "osmo_hlr": osmo_hlr,
    "xlsx": xlsx,
    "backup": backup,
}
