"""What each released format stored must open whole, for ever. tests/fixtures/README.md has more."""

import json
import tarfile

import pytest
from harness import ROOT, Server
from sim_files import stored

FOLDERS = sorted((ROOT / "tests/fixtures").glob("format-*"))
each_format = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def contents(server):
    api = server.admin
    return {
        "shown": api("GET", "/v1/subscribers").json["subscribers"],
        "exported": stored(api),
        "clients": api("GET", "/v1/clients").json["clients"],
    }


def assert_whole(server: Server, folder, jump):
    expected = json.loads((folder / "expected.json").read_text())
    for kind, items in contents(server).items():
        assert len(items) == len(expected[kind])
        for have, want in zip(items, expected[kind]):
            if "sqn" in want:
                least = min(want.pop("sqn") + (jump << want["ind_bits"]), 2**48 - 1)
                assert 0 <= have["sqn"] - least <= 4096 << want["ind_bits"]
            assert {name: have[name] for name in want} == want
    assert server.connect(expected["token"]).vectors()


@pytest.mark.rocksdb_only
@each_format
def test_a_store(unstarted_lab, folder):
    with tarfile.open(folder / "store.tar.gz") as archive:
        archive.extractall(unstarted_lab.data)
    assert_whole(unstarted_lab.start("--master-key-file", folder / "master.key"), folder, 0)
    assert unstarted_lab.diameter().lir("tel:+15550100").expect()["Server-Name"] == "sip:core"


@each_format
def test_a_backup(server, folder):
    key = ["--master-key-file", folder / "master.key"]
    assert server.offline("restore", folder / "backup", *key).returncode == 0
    assert_whole(server.start(*key), folder, 2**24)
