import csv
import json
import stat

import pytest
from cards import USIMS, Xor, Xor2g
from harness import Server, imsi
from osmocom import K, OPC, Card
from sim_files import A, B, COUNTED, KA, OA, many, stored, upload

NAMES = ["=1+1", "+x", "-x", "@x", "'quoted'", "'t Hart", 'a "b", c; d', " padded ", "#1", "日本"]


def everything():
    cards = [*USIMS.values(), Xor2g(), Card("1234567890123450" + "0" * 16)]
    subscribers = [card.fields() | {"sqn": 10**i} for i, card in enumerate(cards)]
    subscribers += [Card().fields() | {"name": name} for name in NAMES]
    subscribers += [
        USIMS["tuak"].fields() | {"keccak_iterations": 3, "sqn": 2**48 - 1},
        Card().fields() | {"amf": "0001", "ind_bits": 0, "delta": 9, "enabled": False},
        Card().fields() | {"msisdn": "+15550100", "iccid": "8988211000000000071", "impi": "a@b"},
        Card().fields() | {"impu": ["sip:a@b;user=phone", "tel:+1"], "imsi": "1010123"},
    ]
    return [{"imsi": imsi(i)} | each for i, each in enumerate(subscribers)]


@pytest.mark.parametrize("name", ["all.csv", "all.json"])
def test_a_round_trip_changes_nothing(running, empty, tmp_path, name):
    running.admin.create(
        everything()[4:] + [each | {"imsi": imsi(50)} for each in everything()[:1]]
    )
    running.admin.vectors(imsi(50), count=3)
    assert running.cli("export", tmp_path / name, "--with-keys").returncode == 0
    upload(empty, (tmp_path / name).read_bytes()).expect(200)
    assert stored(empty) == stored(running.admin)
    assert USIMS["tuak"].seq(empty.vectors(imsi(50))[0]) == 4


@pytest.mark.parametrize("kind", ["csv", "json"])
def test_a_round_trip_of_several_pages(server, tmp_path, kind):
    upload(server.start().admin, many(4001)).expect(200)
    assert server.cli("export", tmp_path / "all", "--format", kind, "--with-keys").returncode == 0
    (tmp_path / "second").mkdir()
    second = Server(tmp_path / "second")
    try:
        assert second.start().cli("import", tmp_path / "all").returncode == 0
        assert stored(second.admin) == stored(server.admin)
    finally:
        second.kill()


def test_no_cell_is_a_formula_and_no_key_comes_unasked(lasting_server, empty):
    empty.create(everything())
    text = lasting_server.cli("export").stdout
    rows = list(csv.DictReader(text.splitlines()))
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row.values())
    assert "'=1+1" in [row["name"] for row in rows]
    as_json = lasting_server.cli("export", "--json").stdout
    assert len(json.loads(as_json)["subscribers"]) == len(rows) == len(everything())
    assert not any(word in text + as_json for word in (K, OPC, "milenage_c", '"milenage":'))
    assert upload(empty, text, update=True).expect(200)["unchanged"] == len(rows)


def test_keys_go_only_to_an_admins_private_file_and_are_logged(running, tmp_path):
    file = tmp_path / "keys.csv"
    token = running.client("mme").token
    assert running.cli("export", file, "--with-keys", "--token", token).returncode == 1
    assert running.cli("export", "--with-keys").returncode == 2
    assert running.cli("export", file, "--format", "srsran").returncode == 2
    assert not list(tmp_path.glob("*keys*")) and "exported" not in running.log

    file.touch(0o644)
    assert running.cli("export", file, "--with-keys").returncode == 0
    assert K in file.read_text() and stat.S_IMODE(file.stat().st_mode) == 0o600
    running.wait_for_log("client (admin) exported the keys of 3 subscribers")


@pytest.mark.parametrize(
    "kind, line, skipped_sqns",
    [
        ("srsran", f"{A},mil,{A},{KA},opc,{OA},9001,000000001260,9,dynamic", 32),
        ("hostapd", f"{A} {KA} {OA} 9001 000000001240", 0),
        ("open5gs", f'"security":{{"k":"{KA}","op":null,"opc":"{OA}","amf":"9001",', 32),
    ],
)
def test_another_programs_layout(lasting_server, empty, tmp_path, kind, line, skipped_sqns):
    unfit = [USIMS["tuak"].fields(), Xor().fields() | {"enabled": False}]
    empty.create(COUNTED + [each | {"imsi": imsi(i)} for i, each in enumerate(unfit)])
    result = lasting_server.cli("export", tmp_path / "out", "--format", kind, "--with-keys")
    assert result.stderr.count("Left out") == 2 and "Exported 2" in result.stdout
    text = (tmp_path / "out").read_text()
    assert line in text.splitlines()[0]
    assert upload(empty, text, update=True).expect(200)["format"] == kind
    assert empty.show(B)["sqn"] == 0x20 + skipped_sqns


@pytest.mark.parametrize("kind", ["csv", "json"])
def test_awkward_values_come_back(running, empty, tmp_path, kind):
    condition = {"header": "h" * 255, "content": '"' * 255}
    ifc = [{"server": "sip:" + "a" * 251, "when": [[condition] * 4]}] * 16
    values = [{"name": name} for name in ("a\0b", "_x0000_", "NULL", "'", f"\n{A},{KA}")]
    values += [{"impi": "NULL"}, {"impi": "'a'"}, {"ifc": ifc}]
    running.admin.create(
        [Card().fields() | each | {"imsi": imsi(100 + i)} for i, each in enumerate(values)]
    )
    assert running.cli("export", tmp_path / f"all.{kind}", "--with-keys").returncode == 0
    upload(empty, (tmp_path / f"all.{kind}").read_bytes()).expect(200)
    assert stored(empty) == stored(running.admin)
