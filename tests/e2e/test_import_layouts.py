"""Other labs' documents and SQL dumps, and what keeps any file from being misread."""

import json

import pytest
from harness import REFERENCE, run
from layouts import AWKWARD, DOCUMENTS, DUMPS, MONGODUMP, WITH_OP, binary, open5gs, user
from osmocom import OP, opc_of
from sim_files import A, B, COUNTED, DECOY, KA, KB, KEYS, OA, OB
from sim_files import assert_holds, assert_refused, stored, upload
from test_import_text import NO_SAMPLES, SAVED, assert_reads

SAMPLES = REFERENCE / "more-files"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text()) if SAMPLES.is_dir() else {}


@pytest.mark.parametrize(
    "name", [name for name, each in EXPECTED.items() if isinstance(each, list)] or [NO_SAMPLES]
)
def test_a_sample_file(empty, name):
    upload(empty, (SAMPLES / name).read_bytes()).expect(200)
    assert len(stored(empty)) == len(EXPECTED[name])
    for have, want in zip(stored(empty), map(dict, EXPECTED[name])):
        if "op" in want:
            want["opc"] = opc_of(want["k"], want.pop("op"))
        for apn, fields in zip(empty.show(have["imsi"])["apns"], want.pop("apns", [])):
            assert apn | fields == apn
        assert have | want == have


@pytest.mark.parametrize("how", ["utf-8", "bom", "utf-16", "crlf", "cr", "no-last-newline"])
@pytest.mark.parametrize("kind", DOCUMENTS)
def test_a_document_however_it_is_saved(empty, kind, how):
    text, *result = DOCUMENTS[kind]
    assert_reads(empty, SAVED[how](text), *result)


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
@pytest.mark.parametrize("kind", DUMPS)
def test_a_dump(empty, kind, line_end):
    dump, *result = DUMPS[kind]
    assert_reads(empty, dump.replace(b"\n", line_end), *result)


def test_bson(empty):
    assert_refused(empty, MONGODUMP[:-9], "document 2", "cut short")
    assert_reads(empty, MONGODUMP, "open5gs", COUNTED)


@pytest.mark.parametrize(
    "kind",
    ["csv", "json", "pysim", "srsran", "hostapd", "open5gs", "sipp"]
    + ["ueransim", "srsue", "packetrusher"],
)
def test_whatever_generate_writes(empty, tmp_path, kind):
    words = ["generate", "--imsi", A, "--count", 2, "--seed", 1]
    expected = json.loads(run(*words, "--format", "json").stdout)["subscribers"]
    assert run(*words, "--format", kind, "--output", tmp_path / "out").returncode == 0
    out = tmp_path / "out"
    upload(empty, "".join(map(type(out).read_text, sorted(out.glob("*")) or [out]))).expect(200)
    names = ("imsi", "k", "opc", "amf", "apns")
    found = [[each.get(name) for name in names] for each in stored(empty)]
    assert found == [[each.get(name) for name in names] for each in expected]


def card_with(name, value):
    return f"imsi,k,opc,{name}\n{A},{KA},{OA},{value}\n"


@pytest.mark.parametrize(
    "name, value",
    [("Status", "INACTIVE"), ("SIM state", "suspended"), ("is_active", "0"), ("Blocked", "yes")]
    + [("Card type", "XOR"), ("3G Algorithm No", "2"), ("Kind", "OP"), ("OPc used", "no")]
    + [("Ki2", DECOY), ("c1", DECOY), ("r1", "7"), ("SQN_MS", "1f"), ("Keys encrypted", "yes")]
    + [("Activation Status", "Not active"), ("Deleted", "1"), ("Card type", "Test (XOR)")],
)
def test_a_column_that_may_matter_stops_the_import(empty, name, value):
    assert_refused(empty, card_with(name, value), f"--ignore-column '{name}'")
    assert_refused(empty, json.dumps(KEYS[0] | {name: value}), f"--ignore-column '{name}'")
    report = assert_reads(empty, card_with(name, value), "csv", KEYS[:1], ignore_column=name)
    assert report["columns"]["ignored"] == [name]


@pytest.mark.parametrize(
    "name, value",
    [("Status", "in the drawer"), ("Status", "active"), ("VoLTE enabled", "no"), ("Blocked", "no")]
    + [("Card type", "Milenage"), ("Kind", "OPc"), ("Copy of K", KA), ("r1", "64")]
    + [("KIC2", DECOY), ("OTA key", DECOY), ("EID", "89" * 16), ("PIN enabled", "no")]
    + [("Owner", "Xoran")],
)
def test_a_harmless_column_stays_quiet(empty, name, value):
    assert assert_reads(empty, card_with(name, value), "csv", KEYS[:1])["notes"] == []


def test_the_advice_for_an_unknown_key_is_not_to_give_op(lasting_server, empty, tmp_path):
    (file := tmp_path / "cards").write_text(f"Card,Secret,Other,State\n{A},{KA},{OA},inactive\n")
    flags = ["--op", OP]
    for advice, flag in [
        ("--column imsi=", ["--column", "imsi=card", "--column", "k=Secret"]),
        ("--column opc='Other'", ["--column", "opc=3"]),
        ("--column enabled='State'", ["--column", "enabled=State"]),
    ]:
        assert advice in lasting_server.cli("import", file, *flags).stderr
        flags += flag
    assert (
        "names no column" in lasting_server.cli("import", file, *flags, "--column", "amf=x").stderr
    )
    assert lasting_server.cli("import", file, *flags, "--column", "colour=x").returncode == 2
    assert lasting_server.cli("import", file, *flags).returncode == 0
    assert_holds(empty, [KEYS[0] | {"enabled": False}])


def test_columns_without_names_are_given_by_number(empty):
    query = "column=imsi=3&column=k=1&column=op=2"
    empty("POST", f"/v1/import?{query}", f"{KB};{OP};{B}\n".encode()).expect(200)
    assert_holds(empty, [WITH_OP])


def test_a_value_around_the_subscribers_is_used_only_if_asked(empty):
    file = json.dumps({"op": OP, "sims": [{"imsi": B, "key": KB}]})
    assert_refused(empty, file, "--column op='op'")
    assert_reads(empty, file, "json", [WITH_OP], column="op=op")


def test_a_simulators_profile_beside_the_subscribers_is_skipped(empty):
    profile = {"enable": False, "startImsi": A, "key": KA, "opc": OA}
    file = json.dumps({"ran": {"profiles": [profile]}, "core": {"subscribers": KEYS}})
    assert "no IMSI" in assert_reads(empty, file, "json", KEYS)["notes"][0]
    assert upload(empty, file, update=True, ignore_column="ran").expect(200)["skipped"] == 0


def test_one_sim_algo_makes_the_whole_file_amarisofts(empty):
    cards = f'{{imsi: "{A}", K: "{KA}"}},\n#  if !defined(X)\n'
    cards += f'{{imsi: "{B}", K: "{KB}", opc: "{OB}", sim_algo: "milenage"}},\n#  else\n'
    cards += f'{{imsi: "{B}", K: "{DECOY}"}}\n#  endif\n'
    assert_reads(empty, cards, "amarisoft", [{"imsi": A, "k": KA, "algorithm": "xor"}, KEYS[1]])


def test_what_is_dropped_is_named_at_any_depth(empty):
    session = {"name": "lab", "smf": {"addr": "10.0.0.1"}, "qos": {"index": 8, "weight": 1}}
    sim = open5gs(COUNTED[0], slice=[{"sst": 1, "session": [session]}], notes=[{"by": "me"}])
    report = upload(empty, json.dumps({"site": {"city": "x", "sims": [sim]}})).expect(200)
    assert sorted(report["columns"]["ignored"]) == [
        "notes.by",
        "site.city",
        "slice.session.qos.weight",
        "slice.session.smf.addr",
    ]


def test_old_open5gs_has_other_numbers(empty):
    arp = {"priority_level": 3, "pre_emption_capability": 0, "pre_emption_vulnerability": 1}
    pdn = {"apn": "lab", "type": 0, "qos": {"qci": 8, "arp": arp}}
    sim = open5gs(COUNTED[0], pdn=[pdn], ambr={"uplink": 1000, "downlink": 2000})
    upload(empty, json.dumps(sim)).expect(200)
    assert empty.show(A)["ambr"] == {"uplink": 1024000, "downlink": 2048000}
    [apn] = empty.show(A)["apns"]
    assert apn | {"name": "lab", "type": "ipv4", "qci": 8, "priority": 3} == apn
    assert (apn["may_preempt"], apn["preemptable"]) == (True, False)


def test_oais_other_tables_give_the_apns(empty):
    qos = {"5gQosProfile": {"5qi": 6}, "sessionAmbr": {"uplink": "1.5 Mbps", "downlink": "2Gbps"}}
    dnns = json.dumps({"lab": qos | {"staticIpAddress": [{"ipv4Addr": "12.1.1.4"}]}})
    dump = DUMPS["oai-5g"][0].decode() + (
        "INSERT INTO SessionManagementSubscriptionData (ueid, singleNssai, dnnConfigurations) "
        f"""VALUES ('{A}', '{{"sst": 2, "sd": "123"}}', '{dnns}');\n"""
        f"INSERT INTO pdn VALUES (1,'oai.ipv4','IPv4','0.0.0.0','0:0:0:0:0:0:0:0',5,6,3,'{B}',8,15,"
        "'DISABLED','ENABLED','LIPA-only');\nINSERT INTO pgw VALUES (1);"
    )
    report = upload(empty, dump).expect(200)
    assert {"table pgw", "pdn.pgw_id"} <= set(report["columns"]["ignored"])
    [first], [second] = empty.show(A)["apns"], empty.show(B)["apns"]
    assert first | {"name": "lab", "qci": 6, "sst": 2, "sd": "00007b", "ipv4": "12.1.1.4"} == first
    assert first["ambr"] == {"uplink": 1_500_000, "downlink": 2_000_000_000}
    assert second | {"name": "oai.ipv4", "type": "ipv4", "priority": 15, "ipv4": None} == second


def test_a_dump_of_pyhss_gives_the_apns_with_the_default_first(empty):
    dump = f"""
INSERT INTO apn (apn_id, apn, ip_version, apn_ambr_dl, apn_ambr_ul, qci, arp_priority,
  arp_preemption_capability, pgw_address)
VALUES (1,'ims',2,0,0,5,15,0,NULL), (2,'lab',0,7,8,6,4,1,'x');
INSERT INTO auc (auc_id, ki, opc, imsi) VALUES (1,'{KA}','{OA}','{A}');
INSERT INTO subscriber (imsi, auc_id, default_apn, apn_list) VALUES ('{A}',1,2,'1, 2,3');"""
    ignored = upload(empty, dump).expect(200)["columns"]["ignored"]
    assert {"apn.pgw_address", "(APNs that are not in the dump)"} <= set(ignored)
    lab, ims = empty.show(A)["apns"]
    assert (
        lab | {"name": "lab", "type": "ipv4", "qci": 6, "priority": 4, "may_preempt": True} == lab
    )
    assert lab["ambr"] == {"uplink": 8, "downlink": 7}
    assert ims | {"name": "ims", "type": "ipv4v6", "priority": 15} == ims


def test_a_dump_of_fhoss_gives_the_public_identities_that_are_not_barred(empty):
    impus = [(1, "sip:bob@lab.test", 0), (2, "tel:15550102", 0), (3, "sip:gone@lab.test", 1)]
    rows = ",".join(f"({n},'{impu}',0,{barred},0,1,1,1,'','',0,1)" for n, impu, barred in impus)
    links = "INSERT INTO impi_impu VALUES (1,2,1,0),(2,2,2,0),(3,2,3,0);"
    dump = DUMPS["fhoss"][0] + f"{links} INSERT INTO impu VALUES {rows};".encode()
    assert "impu (barred identities)" in upload(empty, dump).expect(200)["columns"]["ignored"]
    assert empty.show(B)["impu"] == ["sip:bob@lab.test", "tel:15550102"]


def test_every_key_without_an_imsi_is_counted(empty):
    file = json.dumps({"ran": {"phones": [{"key": KB}] * 150}, "core": {"sims": KEYS}})
    assert upload(empty, file).expect(200)["skipped"] == 150


def test_a_phones_apn_comes_along_unless_the_profile_has_it(empty):
    phone = DOCUMENTS["packetrusher"][0]
    upload(empty, phone + "  dnn: internet\n").expect(200)
    assert empty.show(A)["overrides"] == []
    upload(empty, phone + '  dnn: lab\n  snssai: {sst: 2, sd: "000080"}\n', update=True).expect(200)
    [apn] = empty.show(A)["apns"]
    assert (apn["name"], apn["sst"], apn["sd"]) == ("lab", 2, "000080")


def test_pyhss_has_its_numbers_in_a_second_list(empty):
    row = {"subscriber_id": 1, "auc_id": 1, "imsi": A, "enabled": False, "msisdn": "1555", "nam": 2}
    second = json.dumps([row | {"ue_ambr_ul": 5, "ue_ambr_dl": 6, "apn_list": "1,2"}])
    assert_refused(empty, second, "the keys first", "--update")
    first = json.dumps([{"auc_id": 1, "imsi": A, "ki": KA, "opc": OA}])
    assert "page_size=0" in upload(empty, first).expect(200)["notes"][0]
    assert "apn_list" in upload(empty, second, update=True).expect(200)["columns"]["ignored"]
    fields = {"enabled": False, "msisdn": "1555", "network_access_mode": "only_packet"}
    assert_holds(empty, [KEYS[0] | fields | {"ambr": {"uplink": 5, "downlink": 6}}])


@pytest.mark.parametrize("iccid", ["8" * 23, "8988211000000000071F", "898821100000000071ff"])
def test_a_label_does_not_refuse_a_file(empty, iccid):
    file = json.dumps(KEYS[0] | {"iccid": iccid, "sqn": "4096.00", "ind_bits": 5.0})
    assert_reads(empty, file, "json", [KEYS[0] | {"iccid": iccid, "sqn": 4096}])


def edited(dump):
    return dump.decode("utf-8", "replace").encode()


def aether(first, last):
    return f"- {{ueId-start: '{first}', ueId-end: '{last}', key: {KA}, opc: {OA}}}\n"


LAUGHS = "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(30))


@pytest.mark.parametrize(
    "file, words",
    [
        (edited(DUMPS["oai-binary"][0]), ["users", "damaged", "--hex-blob"]),
        (f"INSERT INTO users VALUES {user(A, binary('3f' * 16), 0, '0x' + OA)}", ["damaged"]),
        (f"INSERT INTO c (imsi, k, opc) VALUES ('{A}', '{KA[:16]}', '{OA}');", ["column k"]),
        (f"INSERT INTO users VALUES {user(A, '0x' + AWKWARD, 0, 'NULL')};", ["--op"]),
        (DUMPS["oai-5g"][0][:-40], ["cut short"]),
        (DUMPS["oai-users"][0] + b"UPDATE users SET sqn = 0;", ["line 6", "only a database"]),
        (f"INSERT INTO cards VALUES ('{A}', '{KA}');", ["SQL dump", "--column"]),
        (DOCUMENTS["old-shell"][0].split("> it")[0], ["only the first", "mongoexport"]),
        (f"{{ imsi: '{A}', k: '{KA}', slice: [ [Object] ] }}", ["left a part", "mongoexport"]),
        (DOCUMENTS["amarisoft"][0].replace("#if 0", "#if A && B"), ["line 10", "#if 0"]),
        (f"{json.dumps(KEYS[0])}\n#if 0\n{json.dumps(KEYS[1])}", ["line 2", "no #endif"]),
        (f"{json.dumps(KEYS[0])}\n# if needed\n# a\n{json.dumps(KEYS[1])}", ["line 2", "#endif"]),
        (DUMPS["oai-5g"][0] + b"/* a\n" + DUMPS["oai-users"][0], ["line 4", "never closed"]),
        (aether(B, A), ["ueId-end", "not below"]),
        (aether(A, "001019999999999"), ["1000000"]),
        (aether(A, A) + "- a: [\n", ["line 3", "YAML"]),
        (f"k: {KA}\na0: &a0 x\n{LAUGHS}", ["aliases"]),
        (f"k: {KA}\na: " + "[" * 100_000, ["levels"]),
        ("---\nname: lab\n", ["none of its objects", "--column imsi="]),
        (f"a:\n  - {{key: {KB}, opc: {OB}}}\n", ["line 2", "imsi is missing"]),
        (f"IMSI\nKi\nOPC\n{A}\n{KA}\n{OA}\n{B}\n{KB}\n", ["line 7", "cut short"]),
        (json.dumps({"sims": [KEYS[0], {"imsl": B, "ki": KB}]}), ["item 2", "imsi is missing"]),
        (json.dumps({"defaults": {"algorithm": "xor"}, "sims": KEYS}), ["--column algorithm="]),
        (json.dumps({"group": {"enabled": False, "sims": KEYS}}), ["--column enabled="]),
        (
            DUMPS["created"][0].decode() + f";INSERT INTO s (imsi, status) VALUES ('{A}', 'lost');",
            ["--ignore-column 'status'"],
        ),
        (DUMPS["pg_dump"][0].decode().replace(f"1\t{A}\tf", f"1\t{B}\tf"), ["imsi is given twice"]),
        ("From: a@shop.test\nSubject: Cards\n\nSee the file.\n", ["attachment"]),
        (f"<sims><sim>{A}</sim></sims>", ["XML"]),
        (f"imsi,k,opc,ALGO_3G,ALGO_4G5G\n{A},{KA},{OA},XOR,MILENAGE\n", ["--column algorithm="]),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, list) else "",
)
def test_what_cannot_be_read_is_told_what_to_do(empty, file, words):
    assert_refused(empty, file, *words)


def test_an_export_for_a_pcrf_needs_no_keys(empty):
    empty.create([KEYS[0], {"imsi": B, "k": KB, "algorithm": "xor"}])
    part = empty("GET", "/v1/export?format=open5gs").expect(200)["part"]
    assert KA not in part
    for document, who in zip(map(json.loads, part.splitlines()), (A, B), strict=True):
        internet, ims = document["slice"][0]["session"]
        assert (document["imsi"], "security" in document, internet["pcc_rule"]) == (who, False, [])
        assert [rule["qos"]["index"] for rule in ims["pcc_rule"]] == [1, 2]
        assert ims["qos"]["arp"]["priority_level"] == 1
