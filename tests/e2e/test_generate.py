"""`quintet generate`, and the same layouts from `quintet export`."""

import configparser
import csv
import json

import pytest
import yaml
from harness import IMSI, imsi, run
from osmocom import OP, OPC, RAND, Card, K, opc_of
from sim_files import stored, upload


def generate(*flags):
    result = run("generate", *flags)
    assert result.returncode == 0, result.stderr
    return result.stdout


def rows(*flags):
    return list(csv.DictReader(generate(*flags).splitlines()))


def has_check_digit(number):
    return (
        sum(sum(divmod(int(digit) << at % 2, 10)) for at, digit in enumerate(number[::-1])) % 10
        == 0
    )


def test_ranges_and_keys():
    sims = rows("--imsi", imsi(999), "--count", 2500, "--msisdn", "+4999")
    assert [each["imsi"] for each in sims] == [imsi(999 + n) for n in range(2500)]
    assert (sims[0]["msisdn"], sims[-1]["msisdn"]) == ("+4999", "+7498")
    assert all(len({each[name] for each in sims}) == 2500 for name in ("k", "opc", "iccid"))
    assert all(has_check_digit(each["iccid"]) and len(each["iccid"]) == 19 for each in sims)
    assert rows("--iccid", "898821100000000007")[0]["iccid"][:-1] == "898821100000000007"
    assert {(each["k"], each["opc"]) for each in rows("--count", 2, "--k", K, "--op", OP)} == {
        (K, OPC)
    }
    assert all(each["opc"] == opc_of(each["k"], OP) for each in rows("--count", 2, "--op", OP))


def test_only_a_seed_repeats_the_keys():
    assert rows("--seed", 1, "--count", 3)[2:] == rows("--seed", 1, "--imsi", imsi(3))
    assert rows("--seed", 1) != rows("--seed", 2) and rows() != rows()


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--imsi", "9" * 15, "--count", 2], "too few digits"),
        (["--imsi", "123"], "6 to 15 digits"),
        (["--format", "xml"], "sipp"),
        (["--format", "sipp", "--k", "00" + K[2:]], "zero byte"),
    ],
)
def test_a_bad_flag_writes_nothing(flags, words):
    result = run("generate", *flags)
    assert (result.returncode, result.stdout) == (2, "") and words in result.stderr


@pytest.mark.parametrize("kind", ["csv", "json", "pysim", "hostapd"])
def test_an_import_reads_it(emulator, kind):
    flags = "--imsi", imsi(100), "--count", 1001, "--seed", 5
    upload(emulator.admin, generate(*flags, "--format", kind)).expect(200)
    found = [(each["imsi"], each["k"], each["opc"]) for each in stored(emulator.admin)[2:-1]]
    assert found == [(each["imsi"], each["k"], each["opc"]) for each in rows(*flags)]


def of_ueransim(text):
    ue = yaml.safe_load(text)
    assert (
        ue["opType"] == "OPC"
        and ue["supi"].startswith("imsi-" + ue["mcc"] + ue["mnc"])
        and has_check_digit(ue["imei"])
    )
    return ue["supi"][5:], ue["key"], ue["op"]


def of_packetrusher(text):
    ue = yaml.safe_load(text)["ue"]
    return ue["hplmn"]["mcc"] + ue["hplmn"]["mnc"] + ue["msin"], ue["key"], ue["opc"]


def of_srsue(text):
    (config := configparser.ConfigParser()).read_string(text)
    return tuple(config["usim"][name] for name in ("imsi", "k", "opc"))


@pytest.mark.parametrize("read", [of_ueransim, of_packetrusher, of_srsue])
def test_one_seed_gives_the_phones_files_too(emulator, tmp_path, read):
    def in_folder(name):
        return [read(file.read_text()) for file in sorted((tmp_path / name).iterdir())]

    flags, layout = ("--imsi", "310260000000001", "--seed", 5), ("--format", read.__name__[3:])
    sims = [(each["imsi"], each["k"], each["opc"]) for each in rows(*flags, "--count", 3)]
    generate(*flags, *layout, "--count", 3, "--output", tmp_path / "made")
    assert in_folder("made") == sims and read(generate(*flags, *layout)) == sims[0]
    upload(emulator.admin, generate(*flags, "--count", 3)).expect(200)
    emulator.cli("export", tmp_path / "exported", *layout, "--with-keys", "--imsi-prefix", "310")
    assert in_folder("exported") == sims


def test_an_export_by_prefix(api):
    imsis = [
        "001009999999999",
        "001010",
        "0010100",
        "001010000000300",
        "001010000000310",
        "001020000000000",
    ]
    api.create([{"imsi": who, "k": K, "opc": OPC} for who in imsis])
    every = [each["imsi"] for each in stored(api)]
    for prefix in ["0", "00101", "001010", "0010100", "00101000000030", "00102", "00103", IMSI]:
        text, after = "", ""
        while after is not None:
            page = api(
                "GET", f"/v1/export?format=json&limit=2&imsi_prefix={prefix}&after={after}"
            ).expect(200)
            text, after = text + page["part"], page["next"]
        assert [each["imsi"] for each in json.loads(text)["subscribers"]] == [
            who for who in every if who.startswith(prefix)
        ]


def test_calc_makes_an_auts():
    result = run("calc", "--k", K, "--opc", OPC, "--rand", RAND, "--sqn-ms", 3200, "--json")
    assert json.loads(result.stdout) == Card().sync_failure(3200)
