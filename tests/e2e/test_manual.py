"""Runs the commands of the README and the how-tos as they are written, and follows every link."""

import re
import shutil
from pathlib import Path

import pytest
from artefacts import TRAEFIK, in_sandbox, output
from harness import BINARY, IMSI, ROOT, environment, run
from lab import skip_outside_ci
from openpyxl import Workbook
from osmocom import OPC, K

pytestmark = pytest.mark.unsanitized
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
OWN_SIM = "001010000000042"
ON_PATH = "PATH=$PWD/build:$PATH\n"
SERVING = ON_PATH + "quintet serve --demo &\n"
# For each page: what it takes to be there already, and what its commands must print.
EXPECTED = {
    "README": ("", ['"xres"', '"result":"challenge"', " ok, 0 failed", OWN_SIM]),
    "5g": (ON_PATH, ["homeNetworkPublicKey", "010203"]),
    "diagnose": (SERVING, ["OP and OPc are swapped"]),
    "digest": (ON_PATH, ['"result":"ok"', f"Welcome, {IMSI}", "Registered sip:", "Welcome\n" * 2]),
    "failure-test": (ON_PATH, [" ok, 0 failed", "mac_failure"]),
    "install": ("", ["ready"]),
    "lab": (ON_PATH, ["15550100"]),
    "library": (f"cp -r {ROOT}/{{CMakeLists.txt,milenage}} .\n", ["libmilenage.a"]),
    "load-test": (ON_PATH, [" ok, 0 failed"]),
    "move-sims": (SERVING, ["open5gs"]),
    "operate": ("apt install build/*.deb\n", ["master.key.old-"]),
    "several-nodes": (ON_PATH + "start_postgres\n", ["autn"]),
    "tasks": (SERVING, ["students", "15550199"]),
}
# test_install.py runs the real ./dev, on a clone.
DEV = """#!/bin/sh
if [ "$1" = run ]; then
  build/quintet serve --demo &
  until build/quintet status --ready; do sleep 0.1; done
fi
"""


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def write_the_readers_files(folder):
    cards = Workbook()
    cards.active.append(["IMSI", "Ki", "OPc"])
    cards.active.append([OWN_SIM, K, OPC])
    cards.save(folder / "cards.xlsx")
    texts = {"k.hex": K, "opc.hex": OPC, "key.hex": K + OPC, "password.txt": "a long password"}
    texts["sims.json"] = run("generate", "--imsi", OWN_SIM, "--format", "open5gs").stdout
    texts["secp256r1-2.key"] = output(*"openssl ecparam -name prime256v1 -genkey".split())
    for name, text in (texts | {"dev": DEV}).items():
        (folder / name).write_text(text)
    (folder / "dev").chmod(0o755)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.stem
)
def test_a_pages_commands_run_as_they_are_written(page, tmp_path, request):
    script = "".join(blocks(page, "sh"))
    before, printed = EXPECTED[page.stem]
    if "traefik" in script and not TRAEFIK.exists():
        skip_outside_ci("Traefik is not installed")
    write_the_readers_files(tmp_path)
    shutil.copytree(ROOT / "deploy", tmp_path / "deploy")
    (tmp_path / "build").mkdir()
    files = [Path(BINARY), TRAEFIK]
    if page.stem in ("install", "operate"):
        files += vars(request.getfixturevalue("artefacts")).values()
    for file in files:
        (tmp_path / "build" / file.name).symlink_to(file)

    script = re.sub(r" &$", " &\nawait_listener", before + script, flags=re.M)
    script = f". {ROOT}/tests/e2e/stand_ins.sh\n{script}"
    env = environment({"HOME": str(tmp_path), "TMPDIR": "/var/tmp"})
    text = in_sandbox("bash", "-exo", "pipefail", "-c", script, cwd=tmp_path, env=env)
    assert [words for words in printed if words not in text] == [], text


def test_only_dockers_commands_are_left_out():
    lines = "".join(block for page in PAGES for block in blocks(page, "shell")).splitlines()
    assert {line.split()[0] for line in lines} == {"docker"}


def test_the_digest_guide_quotes_the_real_service():
    source = re.sub(r"\s+", " ", (ROOT / "deploy/python/service.py").read_text())
    quoted = blocks(ROOT / "docs/how-to/digest.md", "python")
    assert quoted and all(re.sub(r"\s+", " ", block) in source for block in quoted)


def anchors_in(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def test_every_link_leads_somewhere_and_every_page_is_in_the_readme():
    broken, from_readme = [], set()
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = (page.parent / file).resolve() if file else page
            if not target.exists() or anchor and anchor not in anchors_in(target):
                broken.append(f"{page.name}: {file}#{anchor}")
            if page == PAGES[0]:
                from_readme.add(target)
    assert broken == []
    assert set(PAGES[1:]) <= from_readme
