"""The Debian package, `cmake --install` and the library, each away from the checkout."""

import os
import re
import subprocess

import harness
import pytest
from artefacts import in_sandbox, output
from harness import ROOT, Server
from lab import network_namespace
from peers import started


def assert_serves(binary, folder, card, monkeypatch):
    monkeypatch.setattr(harness, "BINARY", str(binary))
    monkeypatch.chdir(folder)
    server = Server(folder)
    try:
        assert card.seq(server.start("--demo").admin.vectors()[0]) == 1
        page = server.connect()("GET", "/").text
        for file in re.findall(r'(?:src|href)="([^"]+)"', page):
            assert server.connect()("GET", f"/{file}").status == 200
        assert "app.js" in page
    finally:
        server.kill()


@pytest.fixture(scope="module")
def package(artefacts, tmp_path_factory):
    """The folder beside it, `root`, has its files."""
    deb = tmp_path_factory.mktemp("package") / artefacts.deb.name
    deb.symlink_to(artefacts.deb)
    output("dpkg-deb", "--extract", deb, deb.parent / "root")
    return deb


def test_the_package_is_sound(package):
    assert re.fullmatch(r"quintet_[\d.]+_\w+\.deb", package.name)
    output("lintian", "--fail-on", "error", package)
    assert output("dpkg-deb", "--field", package, "Depends") == "adduser\n"


def test_it_serves(package, tmp_path, card, monkeypatch):
    assert_serves(package.parent / "root/usr/bin/quintet", tmp_path, card, monkeypatch)


def test_its_manual_and_completion(package):
    share = package.parent / "root/usr/share"
    page = output(
        "man",
        "--warnings",
        "-l",
        share / "man/man1/quintet.1.gz",
        env={"MANWIDTH": "200", "PATH": os.environ["PATH"]},
    )
    assert "quintet subscriber add IMSI" in page and "--allow-peer CIDR" in page
    assert (share / "doc/quintet/deploy/kamailio/scscf.cfg").exists()

    def completions(*words):
        script = f""". {share}/bash-completion/completions/quintet
            COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _quintet; echo "${{COMPREPLY[@]}}" """
        return output("bash", "-c", script, "bash", "quintet", *words).split()

    assert completions("r") == ["rule", "reset", "restore", "rotate-key"]
    assert completions("subscriber", "s") == ["show", "set"]
    assert completions("subscriber", "add", "001", "--opc") == ["--opc", "--opc-file"]
    assert completions("import", "") == []


def test_each_setting_in_its_file_is_real(package, tmp_path):
    text = (package.parent / "root/etc/quintet/quintet.toml").read_text()
    (tmp_path / "all.toml").write_text(re.sub(r"^#(?=\w)", "", text, flags=re.MULTILINE))
    assert (
        "--threads"
        in harness.run("serve", "--config", tmp_path / "all.toml", "--threads", 0).stderr
    )


def test_its_life_on_a_machine(package, pki):
    life = in_sandbox(ROOT / "tests/e2e/package_life.sh", package, pki)
    assert "The subscribers and their keys are kept" in life


@pytest.mark.parametrize(
    "system, version, status, words",
    [
        ("ubuntu", "22.04", 1, "too old"),
        ("debian", "11", 1, "too old"),
        ("fedora", "41", 0, "cmake"),
    ],
)
def test_a_system_that_cannot_build_is_pointed_to_the_archive(
    tmp_path, system, version, status, words
):
    (tmp_path / "release").write_text(f'ID={system}\nVERSION_ID="{version}"\n')
    env = os.environ | {"OS_RELEASE": str(tmp_path / "release")}
    result = subprocess.run(
        [ROOT / "deploy/install-packages", "build"], env=env, capture_output=True, text=True
    )
    assert result.returncode == status and words in result.stderr and "archive" in result.stderr


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    folder = tmp_path_factory.mktemp("clone")
    output("git", "-c", "safe.directory=*", "clone", "--depth", 1, ROOT.as_uri(), folder / "source")
    output(folder / "source/dev", "build")
    log = folder / "log"
    with network_namespace(), started(
        [folder / "source/dev", "run"], log, lambda: "listening on" in log.read_text()
    ):
        assert output(
            folder / "source/build/quintet", "vectors", harness.IMSI, cwd=folder / "source"
        )
    output("cmake", "--install", folder / "source/build", "--prefix", folder / "prefix")
    output("rm", "-rf", folder / "source")
    return folder / "prefix"


def test_a_clone_builds_installs_and_serves(prefix, tmp_path, card, monkeypatch):
    assert_serves(prefix / "bin/quintet", tmp_path, card, monkeypatch)


def test_the_librarys_example_builds_against_it(prefix, tmp_path):
    page = (ROOT / "docs/how-to/library.md").read_text()
    for kind, name in [("cmake", "CMakeLists.txt"), ("cpp", "main.cpp")]:
        (tmp_path / name).write_text(re.search(f"```{kind}\n(.*?)```", page, re.DOTALL)[1])
    output("cmake", "-G", "Ninja", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    output("cmake", "--build", "build", cwd=tmp_path)
    assert output(tmp_path / "build/example") == "cd63cb71954a9f4e48a5994e37a02baf\n"
