"""The archive and the container image, in root file systems that have nothing else."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import harness
import pytest
import yaml
from artefacts import output
from diameter import Peer
from harness import IMSI, ROOT, Server
from lab import network_namespace, skip_outside_ci
from peers import started
from sim_files import A, KA, OA, upload

NOBODY = 65534
COMPOSE = yaml.safe_load((ROOT / "deploy/container/compose.yaml").read_text())["services"][
    "quintet"
]


@pytest.fixture
def unpacked(artefacts, tmp_path):
    output("tar", "--extract", "--file", artefacts.archive, "--directory", tmp_path)
    (folder,) = tmp_path.glob("quintet-*-linux-*")
    return folder


def in_root(root, user):
    if os.geteuid() != 0:
        skip_outside_ci("only root can change the root folder")
    return [shutil.which("chroot", path="/usr/sbin:/usr/bin"), f"--userspec={user}", root]


def test_the_archive_serves_in_an_empty_root_as_an_ordinary_user(
    unpacked, tmp_path, store_kind, request, card, monkeypatch
):
    store = ""
    if store_kind == "postgres":
        port, database = request.getfixturevalue("postgres").port, request.getfixturevalue(
            "database"
        )
        store = f"postgresql://quintet@127.0.0.1:{port}/{database}"
    # The server's folder has the same path inside the root as outside.
    inside = unpacked / tmp_path.relative_to("/")
    (inside / "data").mkdir(parents=True)
    os.chown(inside / "data", NOBODY, NOBODY)
    (tmp_path / "data").symlink_to(inside / "data")
    monkeypatch.setattr(harness, "BINARY", "/bin/quintet")
    server = Server(tmp_path, store)
    try:
        api = server.start("--demo", prefix=in_root(unpacked, f"{NOBODY}:{NOBODY}")).admin
        assert card.seq(api.vectors()[0]) == 1
        file = f"imsi,k,opc,name\n{A},{KA},{OA},Жанна\n".encode("koi8-r")
        upload(api, file, encoding="KOI8-R").expect(200)
        assert api.show(A)["name"] == "Жанна"
        assert api("GET", "/v1/backup").status == 200
        assert server.stop() == 0
    finally:
        server.kill()


def test_it_runs_through_a_link_under_its_own_name_and_loads_nothing_of_the_system(
    unpacked, tmp_path, monkeypatch
):
    (link := tmp_path / "link").symlink_to(unpacked / "bin/quintet")
    monkeypatch.setattr(harness, "BINARY", str(link))
    server = Server(tmp_path)
    try:
        process = Path(f"/proc/{server.start().pid}")
        assert (process / "comm").read_text() == "quintet\n"
        libraries = re.findall(r"/\S+\.so\S*", (process / "maps").read_text())
        assert {Path(each).parent for each in libraries} == {unpacked / "lib/quintet"}
    finally:
        server.kill()
    shutil.rmtree(unpacked / "lib")
    assert "needs lib/ beside it" in harness.run("--version").stderr


def test_it_has_the_notices_and_no_gpl_without_an_exception(unpacked):
    folder = unpacked / "share/doc/quintet/licenses"
    licences = dict(re.findall(r"^(\S+?)=\S+: (.+)", (folder / "README").read_text(), re.M))
    assert {"glibc", "openssl", "rocksdb", "cli11"} <= set(licences)
    for source, licence in licences.items():
        assert (folder / f"{source}.copyright").stat().st_size > 100
        assert not re.search(r"\bA?GPL", licence) or "Runtime Library Exception" in licence
    assert (folder / "common-licenses/LGPL-2.1").exists()
    assert not any(unpacked.rglob("*osmo*.so*"))


@pytest.mark.parametrize("kind", ["oci-archive", "docker-archive"])
def test_the_image_is_an_archive_of_both_kinds(artefacts, tmp_path, kind):
    skopeo = "skopeo", "--insecure-policy", "--tmpdir", tmp_path
    output(*skopeo, "copy", f"{kind}:{artefacts.image}", f"dir:{tmp_path}/copy")
    raw = output(*skopeo, "inspect", "--config", "--raw", f"{kind}:{artefacts.image}")
    assert json.loads(raw)["config"]["User"] == "10001:10001"


def test_the_images_entry_point_runs_with_the_compose_files_variables(artefacts, tmp_path):
    output("tar", "--extract", "--file", artefacts.image, "--one-top-level=layout", cwd=tmp_path)
    (listed,) = json.loads((tmp_path / "layout/manifest.json").read_text())
    assert listed["RepoTags"] == [COMPOSE["image"]]
    config = json.loads((tmp_path / "layout" / listed["Config"]).read_text())["config"]
    enter = in_root(tmp_path / "bundle/rootfs", config["User"])
    output(
        "umoci",
        "unpack",
        "--image",
        f"layout:{COMPOSE['image'].split(':')[1]}",
        "bundle",
        cwd=tmp_path,
    )
    env = dict(each.split("=") for each in config["Env"]) | COMPOSE["environment"]
    env |= {"QUINTET_DEMO": "true", "QUINTET_LISTEN": "0.0.0.0:8765"}

    def is_healthy():
        check = [*enter, *config["Healthcheck"]["Test"][1:]]
        return subprocess.run(check, env=env, capture_output=True).returncode == 0

    with network_namespace():
        output("ip", "address", "add", "172.28.0.2/24", "dev", "lo")
        assert not is_healthy()
        command = [*enter, *config["Entrypoint"], *config["Cmd"]]
        with started(command, tmp_path / "log", is_healthy, env) as server:
            assert (
                f"Uid:\t{config['User'].split(':')[0]}"
                in Path(f"/proc/{server.pid}/status").read_text()
            )
            assert IMSI in output(*enter, "quintet", "subscriber", "list", env=env)
            mme = Peer.to(("172.28.0.2", 3868))
            mme.air().expect()
            mme.close()
            assert all(
                f"{name} is on" in (tmp_path / "log").read_text() for name in ("GSUP", "SBI")
            )
