"""A marker key goes through every feature, and must then be nowhere."""

import base64
import json
import random
import resource
from pathlib import Path

from digest_calls import Registrar
from harness import IMSI, imsi, run
from osmocom import Card, opc_of
from phone import Phone
from sim_files import upload, vendor_file
from suci import conceal
from test_import_binary import by_openpyxl

DICE = random.Random(2)
K, OP, WRONG_OPC, CONSTANT, TRANSPORT_KEY = (DICE.randbytes(16).hex() for _ in range(5))
OPC = opc_of(K, OP)
HOME_KEY = DICE.randbytes(32).hex()
CARD = Card(K, OPC)
PATH = f"/v1/subscribers/{IMSI}"


def provision(lab):
    api = lab.admin
    for answer in (
        api("PUT", f"/v1/subscribers/{imsi(20)}", {"k": K, "op": OP * 2, "algorithm": "tuak"}),
        api("PUT", PATH, {"k": K, "op": OP, "milenage": {"c": [CONSTANT] * 5}}),
        api("PUT", PATH, {"k": K, "op": OP}),
        api("PUT", "/v1/home-keys/1", {"profile": "B", "private_key": HOME_KEY}),
        api("POST", "/v1/subscribers", {"subscribers": [{"imsi": imsi(21), "k": K, "opc": OPC}]}),
        upload(api, f"imsi,k\n{imsi(22)},{K}\n", op=OP),
        upload(api, f"imsi,eki,opc\n{imsi(23)},{K},{OPC}\n", transport_key=TRANSPORT_KEY),
        upload(api, json.dumps([{"imsi": imsi(24), "k": K, "opc": OPC}])),
        upload(api, vendor_file("IMSI/KI/OPC", [f"{imsi(25)} {K} {OPC}"], 1)),
        upload(api, by_openpyxl(Cards=[["imsi", "k", "opc"], [imsi(26), K, OPC]])),
    ):
        assert answer.status in (200, 201), answer.text
        yield answer.text


def make_mistakes(lab):
    api = lab.admin
    for answer in (
        api("PUT", PATH, {"k": K, "op": OP, "opc": WRONG_OPC}),
        api("PUT", PATH, {"k": K + "0", "opc": OPC}),
        api("PUT", PATH, {K: OPC}),
        api("PUT", "/v1/home-keys/2", {"profile": HOME_KEY, "private_key": HOME_KEY + "0"}),
        api("PUT", PATH, f'{{"k": "{K}", "opc": {OPC}'.encode()),
        api("PUT", f"/v1/subscribers/{K}?{OPC}=1"),
        api(K, f"/{OPC}"),
        api("POST", "/v1/vectors", {"requests": [{"imsi": K}]}),
        upload(api, f"imsi,k,opc\n{K},{OPC},{K}0\n"),
        upload(api, f"{K},{OPC}\n"),
        lab.connect(K).ask(),
    ):
        yield answer.text
    for flag in ("--k", "--ki", "--k-file"):
        result = lab.cli("subscriber", "add", imsi(30), flag, K)
        yield result.stdout + result.stderr


def authenticate(lab):
    plmn = {"plmn": {"mcc": "001", "mnc": "01"}}
    kinds = {"umts": {}, "gsm": {}, "eps": plmn, "5g": plmn, "eap-aka-prime": {"network_name": "W"}}
    for kind, fields in kinds.items():
        yield str(lab.admin.vectors(type=kind, **fields))
    yield str(lab.admin.vectors(resync=CARD.sync_failure(2**20)))
    yield lab.admin.ask(resync=Card().sync_failure(2**20)).text
    registrar = Registrar.of(lab)
    for phone in (Phone(CARD), Phone()):
        yield str(registrar.verdict(phone.answer(registrar.challenge())))
    mme, scscf, msc, hostapd = lab.diameter(), lab.diameter("scscf"), lab.gsup(), lab.eap()
    for answer in (mme.air(), mme.ulr(), scscf.mar(), scscf.sar()):
        answer.expect()
    assert msc.vectors() and msc.attach()
    yield str(lab.sbi().vector(conceal(IMSI, lab.admin("GET", "/v1/home-keys/1").json)))
    hostapd.send(f"AKA-REQ-AUTH {IMSI}".encode())
    yield from [*mme.heard, *scscf.heard, *msc.heard, hostapd.recv(999)]


def look(lab):
    lists = ["subscribers", "clients", "peers", "unknown-imsis", "home-keys", "export?format=json"]
    for path in (PATH, f"{PATH}/timeline", "/metrics", *(f"/v1/{each}" for each in lists)):
        answer = lab.admin("GET", path)
        assert answer.status == 200, answer.text
        yield answer.text


def forms_of(secret):
    raw = bytes.fromhex(secret)
    in_base64 = (base64.b64encode(bytes(shift) + raw)[4:20] for shift in range(3))
    for form in (raw, secret.encode(), secret.upper().encode(), *in_base64):
        yield from (form[:12], form[-12:])


def test_a_marker_key_is_in_no_file_backup_log_metric_or_answer(unstarted_lab, postgres, tmp_path):
    lab = unstarted_lab.start("--log-level", "debug")
    token = lab.client("mme").token
    seen = [part for use in (provision, make_mistakes, authenticate, look) for part in use(lab)]
    assert lab.cli("backup", tmp_path / "backup").returncode == 0
    assert K in lab.admin("GET", "/v1/export?with_keys=true").text, "the one way out"

    def stored():
        folders = [tmp_path, *[postgres.data] * bool(lab.store)]
        return [file.read_bytes() for each in folders for file in each.rglob("*") if file.is_file()]

    lab.kill()
    # At this point the records are in the store's log. Later they are in its tables.
    seen += stored()
    assert any(imsi(26).encode() in file for file in stored()), "the search sees into the store"
    restored = ["--data-dir", tmp_path / "restored", "--master-key-file", lab.data / "master.key"]
    for result in (run("restore", tmp_path / "backup", *restored), lab.offline("rotate-key")):
        assert result.returncode == 0, result.stderr
        seen += [result.stdout, result.stderr]
    assert CARD.sqn(lab.start().admin.vectors()[0]) and lab.stop() == 0

    everything = b"".join(p.encode() if isinstance(p, str) else p for p in seen + stored())
    for secret in (K, OP, OPC, WRONG_OPC, CONSTANT, TRANSPORT_KEY, HOME_KEY, token[-32:]):
        assert not [form for form in forms_of(secret) if form in everything]
    assert lab.token not in lab.log


def test_core_dumps_are_off(running):
    assert resource.prlimit(running.pid, resource.RLIMIT_CORE) == (0, 0)
    # RLIMIT_CORE does not apply when core dumps are piped to a handler.
    assert int(Path(f"/proc/{running.pid}/coredump_filter").read_text(), 16) == 0
