"""Each text format, as its program writes it and as people save it."""

import csv
import io
import json

import pytest
from Cryptodome.Cipher import AES
from harness import REFERENCE
from osmocom import OP, opc_of
from sim_files import A, B, COUNTED, DECOY, DOCUMENTS, KA, KB, KEYS, OA, OB, TABLES
from sim_files import assert_holds, assert_refused, upload, vendor_file

SAMPLES = REFERENCE / "subscriber-files"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text()) if SAMPLES.is_dir() else {}
NO_SAMPLES = pytest.param("", marks=pytest.mark.skip("no sample files in QUINTET_REFERENCE_DIR"))


@pytest.mark.parametrize("name", list(EXPECTED) or [NO_SAMPLES])
def test_a_sample_file(lasting_server, empty, name):
    expected = EXPECTED[name]
    result = lasting_server.cli("import", SAMPLES / name, *expected.get("options", []))
    assert result.returncode == (1 if "refused" in expected else 0), result.stderr
    assert expected.get("refused", "") in result.stderr
    assert_holds(empty, expected.get("subscribers", []))


def text_of(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, lineterminator="\n", **dialect).writerows(rows)
    return out.getvalue()


def each_cell(rows, change, **dialect):
    return text_of([[change(cell) for cell in row] for row in rows], **dialect)


def unless_a_name(change):
    return lambda cell: change(cell) if cell.isascii() else cell


def if_digits(change):
    return lambda cell: change(cell) if cell.isdigit() else cell


SAVED = {
    "utf-8": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be-no-bom": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no-last-newline": lambda text: text.rstrip("\n").encode(),
    "empty-lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "padded-lines": lambda text: ("  " + text.replace("\n", " \t\n  ")).encode(),
}
TYPED = {
    "semicolons": lambda rows: text_of(rows, delimiter=";"),
    "tabs": lambda rows: text_of(rows, delimiter="\t"),
    "bars": lambda rows: text_of(rows, delimiter="|"),
    "spaces": lambda rows: text_of(rows, delimiter=" "),
    "sep-line": lambda rows: "sep=;\n" + text_of(rows, delimiter=";"),
    "quoted": lambda rows: text_of(rows, quoting=csv.QUOTE_ALL),
    "upper-case": lambda rows: each_cell(rows, unless_a_name(str.upper)),
    "lower-case": lambda rows: each_cell(rows, unless_a_name(str.lower)),
    "padded": lambda rows: each_cell(rows, lambda cell: f" {cell}\u00a0 "),
    "title": lambda rows: "SIM cards, autumn batch\n\n" + text_of(rows),
    "comment": lambda rows: "# the lab's phones\n" + text_of(rows),
    "empty-rows": lambda rows: text_of([each for row in rows for each in ([""] * len(row), row)]),
    "empty-first-column": lambda rows: text_of([["", *row] for row in rows]),
    "empty-last-columns": lambda rows: text_of([[*row, "", ""] for row in rows]),
    "apostrophes": lambda rows: each_cell(rows, if_digits("'{}".format)),
    "formulas": lambda rows: each_cell(rows, if_digits('="{}"'.format)),
    "bare-formulas": lambda rows: TYPED["formulas"](rows).replace('"=""', '="').replace('"""', '"'),
    "tab-forced": lambda rows: each_cell(rows, if_digits("\t{}".format)),
}


def one_a_line(objects, **options):
    return "".join(json.dumps(each, **options) + "\n" for each in objects)


WRITTEN = {
    "lines": one_a_line,
    "array": json.dumps,
    "pretty-array": lambda objects: json.dumps(objects, indent=2),
    "pretty-objects": lambda objects: one_a_line(objects, indent="\t", sort_keys=True),
    "wrapped": lambda objects: json.dumps({"subscribers": objects, "next": None}),
}
TEXTS = {
    name: (text_of(rows, delimiter=" " if name == "hostapd" else ","), *result)
    for name, (rows, *result) in TABLES.items()
}
TEXTS |= {name: (WRITTEN["pretty-array"](each), *rest) for name, (each, *rest) in DOCUMENTS.items()}
TEXTS["vendor"] = (vendor_file(), "vendor", KEYS)


def assert_reads(api, file, format_name, expected, **options):
    report = upload(api, file, **options).expect(200)
    assert (report["format"], report["created"]) == (format_name, len(expected))
    assert_holds(api, expected)
    return report


@pytest.mark.parametrize("how", SAVED)
@pytest.mark.parametrize("kind", TEXTS)
def test_any_encoding_and_line_ending(empty, kind, how):
    text, *result = TEXTS[kind]
    assert_reads(empty, SAVED[how](text), *result)


@pytest.mark.parametrize("how", TYPED)
@pytest.mark.parametrize("kind", TABLES)
def test_any_way_to_write_a_table(empty, kind, how):
    rows, *result = TABLES[kind]
    assert_reads(empty, TYPED[how](rows), *result)


@pytest.mark.parametrize("how", WRITTEN)
@pytest.mark.parametrize("kind", DOCUMENTS)
def test_any_way_to_write_json(empty, kind, how):
    objects, *result = DOCUMENTS[kind]
    assert_reads(empty, WRITTEN[how](objects), *result)


@pytest.mark.parametrize("change", [str.upper, str.lower, lambda text: text.replace(" ", "\t ")])
def test_a_vendors_file_in_any_case_and_spacing(empty, change):
    assert_reads(empty, change(vendor_file()), "vendor", KEYS)


@pytest.mark.parametrize("name, encoding", [("Жора", "cp1251"), ("测试", "gbk")])
def test_another_code_page_must_be_named(empty, name, encoding):
    file = f"name,imsi,k,opc\n{name},{A},{KA},{OA}\n".encode(encoding)
    assert_refused(empty, file, "line 2, column name", "--encoding")
    assert_reads(empty, file, "csv", [KEYS[0] | {"name": name}], encoding=encoding)


def test_joined_files_may_differ_in_their_columns(empty):
    assert_reads(empty, f"imsi,k,opc\n{A},{KA},{OA}\nOPC,KI,IMSI\n{OB},{KB},{B}\n", "csv", KEYS)


@pytest.mark.parametrize(
    "cells, options, radix, values",
    [
        (("100", "32"), {}, "decimal", (100, 32)),
        (("100.0", ""), {}, "decimal", (100, 0)),
        (("100", "2a"), {}, "hex", (0x100, 0x2A)),
        (("100", "0x20"), {}, "hex", (0x100, 0x20)),
        (("100", "000000000020"), {}, "hex", (0x100, 0x20)),
        (("100", "32"), {"sqn_format": "hex"}, "hex", (0x100, 0x32)),
        (("100", "000000000020"), {"sqn_format": "decimal"}, "decimal", (100, 20)),
        (("", ""), {}, "none", (0, 0)),
    ],
)
def test_sqn_is_decided_for_the_whole_column(empty, cells, options, radix, values):
    file = f"imsi,k,opc,sqn\n{A},{KA},{OA},{cells[0]}\n{B},{KB},{OB},{cells[1]}\n"
    expected = [each | {"sqn": value} for each, value in zip(KEYS, values)]
    assert assert_reads(empty, file, "csv", expected, **options)["sqn"] == radix


@pytest.mark.parametrize(
    "file, fields",
    [
        (f"IMSI,Key (K),Operator Key (OPc)\n{A},{KA},{OA}", {}),
        (f"IMSI,K,Operator Key,Operator Key Type\n{A},{KA},{OA},OPc", {}),
        (f"imsi,k,op,usim_type\n{A},{KA},{OA},OPC", {}),
        (f"IMSI1,usim_ki,OPc_USIM\n{A},{KA},{OA}", {}),
        (f"imsi,security.k,security.op,security.opc\n{A},{KA},NULL,{OA}", {}),
        (f"IMSI,Ki (unencrypted),OPc,Transport Key\n{A},{KA},{OA},none", {}),
        (f"imsi,k,opc\n001 01 {A[5:]},0x{KA},{bytes.fromhex(OA).hex(':')}", {}),
        (f"name,imsi,k,opc\n#1,{A},{KA},{OA}\n#ue2,{B},{KB},{OB}", {"name": "#1"}),
        (f"imsi,k,opc,SQN (hex)\n{A},{KA},{OA},1000", {"sqn": 0x1000}),
        (f"imsi,k,opc,SQN (decimal)\n{A},{KA},{OA},000000001000", {"sqn": 1000}),
        (f"IMSI,Key,OP_Type,OP/OPc,SQN,IP_alloc\n{A},{KA},opc,{OA},1234,dynamic", {"sqn": 0x1234}),
        (f"auc_id,imsi,ki,opc,algo\n1,{A},{KA},{OA},3", {}),
        (json.dumps({"data": [KEYS[0] | {"algo": "xor"}]}), {"algorithm": "xor"}),
        (json.dumps(KEYS[0] | {"subscriber_status": 1}), {"enabled": False}),
        (json.dumps(KEYS[0] | {"sqn": {"low": -1, "high": 1}}), {"sqn": 2**33 - 1}),
        (vendor_file(rows=[f"{A},1,{KA},{OA}"], quantity="1 pc", transport_key="None"), {}),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_other_peoples_names_and_habits(empty, file, fields):
    upload(empty, file).expect(200)
    assert_holds(empty, [KEYS[0] | fields])


def test_an_ignored_column_of_keys_is_pointed_out(empty):
    report = upload(empty, f"imsi,k,opc,misc\n{A},{KA},{OA},{DECOY}").expect(200)
    assert "seems to hold keys" in report["notes"][0]


def test_free5gc_may_give_the_length_of_ind(empty):
    first = DOCUMENTS["free5gc"][0][0] | {"sequenceNumber": {"sqn": "1240", "indLength": 3}}
    assert_reads(empty, json.dumps(first), "free5gc", [COUNTED[0] | {"ind_bits": 3}])


def test_srsran_has_op_and_xor(empty):
    file = f"a,xor,{A},{KA},opc,{OA},9001,1240,7,dynamic\nb,mil,{B},{KB},op,{OP},8000,20,9,dynamic"
    expected = [COUNTED[0] | {"algorithm": "xor"}, COUNTED[1] | {"opc": opc_of(KB, OP)}]
    assert_reads(empty, file, "srsran", expected)


def test_lost_zeros_are_named_and_can_be_put_back(empty):
    file = f"IMSI,Ki,OPc\n{int(A)},{KA},{OA}\n{int(B)},{KB},{OB}\n"
    assert_refused(empty, file, "line 2", "leading zeros", "--pad-imsi")
    short = KEYS[0] | {"imsi": "90170000000001"}
    file += f"{short['imsi']},{KA},{OA}"
    assert_reads(empty, file, "csv", [*KEYS, short], pad_imsi=True)


@pytest.mark.parametrize(
    "file, words",
    [
        ("", ["empty"]),
        ("dear diary\n", ["not recognised", "header"]),
        (f"{A},{KA},{OA}\n", ["not recognised", "header"]),
        (f"imsi,k,opc\n1.01E+12,{KA},{OA}\n", ["line 2", "spreadsheet"]),
        (f"imsi;k;opc\n1,01E+12;{KA};{OA}\n", ["line 2", "spreadsheet"]),
        (f"imsi,k,opc\n{A},{KA},1.11111E+31\n", ["column opc", "spreadsheet"]),
        (f"imsi,k,opc\n{A},{KA},{'1' * 15 + '0' * 17}\n", ["column opc", "spreadsheet"]),
        (f"imsi,k,opc,iccid\n{A},{KA},{OA},8.98821E+18\n", ["column iccid", "spreadsheet"]),
        (f"iccid,imsi,k,opc\n#N/A,{A},{KA},{OA}\n", ["line 2, column iccid"]),
        (f"imsi,k,opc,amf\n{A},{KA},{OA},12\n", ["column amf", "leading zeros"]),
        (f"imsi,Ki,opc\n{A},{KA[:31]},{OA}\n", ["line 2, column Ki"]),
        (f"imsi,Ki,opc\n{A},{KA[:31]}O,{OA}\n", ["line 2, column Ki"]),
        (f"imsi,KIC,opc\n{A},{KA},{OA}\n", ["k is missing"]),
        (f"imsi,KIC,ki,opc,pin\n{A},{KA},{OA},1\n", ["line 2"]),
        (f"imsi,ki\n{A},{KA}\n", ["opc is missing", "--op"]),
        (f"imsi,Ki,Key,opc\n{A},{KA},{DECOY},{OA}\n", ["Ki", "Key", "both"]),
        (f"imsi,k,OP/OPc\n{A},{KA},{OA}\n", ["OP or OPc"]),
        (f"imsi,k,op,opc\n{A},{KA},{OP},{OA}\n", ["line 2", "op"]),
        (f"name,imsi,k,opc\nMüller, Labor,{A},{KA},{OA}\n", ["line 2", "quotes"]),
        (f'imsi,k,opc,name\n{A},{KA},{OA},"x\n{B},{KB},{OB},y"\n', ["line 2", "quote"]),
        (f"{B},{KB},{OB}\nimsi,k,opc\n{A},{KA},{OA}\n", ["line 1", "above the header"]),
        (f"imsi,k,opc,algo\n{A},{KA},{OA},comp128v1\n", ["column algo", "milenage"]),
        (f"imsi,k,opc,sqn\n{A},{KA},{OA},{2**48}\n", ["column sqn"]),
        (f"{A} {KA} {OA} 8000 000000000020\n{B} {KB} {OB} 8000", ["line 2", "cut short"]),
        (f"IMSI Ki OP OPc\n{A} {KA}      {OA}\n", ["line 2", "missing"]),
        (f"imsi,k,Operator Key\n{A},{KA},{OA}\n", ["OP or OPc"]),
        (f"imsi,k,opc,pin{A},{KA},{OA},1{B},{KB},{OB},1", ["--data-binary"]),
        (f"Transport Key: 01\nimsi,k,opc\n{A},{KA},{OA}\n", ["--transport-key"]),
        (f"Transport Key,01,\nimsi,k,opc\n{A},{KA},{OA}\n", ["--transport-key"]),
        (f"imsi,k,opc,Transport Key\n{A},{KA},{OA},01\n", ["--transport-key"]),
        (vendor_file(quantity="1,000"), ["Quantity is 1000"]),
        (vendor_file(quantity=3), ["Quantity", "2 rows"]),
        (vendor_file(rows=[f"{A} {KA} {OA}", f"{B} 1 {KB} {OB}"]), ["line 7", "missing"]),
        (json.dumps(KEYS)[:-30], ["cut short"]),
        (json.dumps(KEYS)[:-1], ["cut short"]),
        (f'{{"imsi": "{A}", "k": "{KA}" "amf": 0}}', ["line 1", "quotes"]),
        (json.dumps([{"auc_id": 1, "imsi": A, "amf": "8000"}]), ["PyHSS strips"]),
        (json.dumps([{"auc_id": 1, "ki": KA, "opc": OA}]), ["imsi is missing", "auc_id"]),
        ("[" * 100_000, []),
        ('{"a":' * 100_000 + "1" + "}" * 100_000, ["levels"]),
        (b"\xd0\xcf\x11\xe0" + bytes(100), [".xls"]),
        (f"name,imsi,k,opc\nZoë,{A},{KA},{OA}\n".encode() + b"\xff", ["line 2", "--encoding"]),
        (b"\x1f\x8b\x08" + bytes(100), ["gzip"]),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, list) else "",
)
def test_what_is_damaged_or_ambiguous_is_named(empty, file, words):
    assert_refused(empty, file, *words)


TRANSPORT_KEY = "000102030405060708090a0b0c0d0eff"


def encrypted(key):
    cipher = AES.new(bytes.fromhex(TRANSPORT_KEY), AES.MODE_CBC, iv=b"\x23" * 16)
    return cipher.encrypt(bytes.fromhex(key)).hex()


@pytest.mark.parametrize(
    "file",
    [
        f"IMSI,EKI,OPC\n{A},{encrypted(KA)},{OA}\n",
        f"IMSI,EKI,EOPC\n{A},{encrypted(KA)},{encrypted(OA)}\n",
        vendor_file("IMSI/KI/OPC", [f"{A} {encrypted(KA)} {encrypted(OA)}"], 1, "001"),
    ],
    ids=["k", "both", "vendor"],
)
def test_keys_under_a_transport_key(empty, file):
    assert_refused(empty, file, "--transport-key")
    upload(empty, file, transport_key=TRANSPORT_KEY).expect(200)
    assert_holds(empty, KEYS[:1])


def test_the_user_can_say_which_keys_are_encrypted(empty):
    file = f"IMSI,KI,OPC\n{A},{encrypted(KA)},{OA}\n"
    assert_reads(empty, file, "csv", KEYS[:1], transport_key=TRANSPORT_KEY, encrypted="k")
