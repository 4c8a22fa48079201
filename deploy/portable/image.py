"""Makes a container image with umoci, which needs no container engine."""

import hashlib
import json
import re
import shutil
from pathlib import Path
from typing import Any

from bundle import output

CONTAINERFILE = Path(__file__).resolve().parents[1] / "container/Containerfile"
UID = 10001
DATA = "var/lib/quintet"
NANOSECONDS = 10**9


def make_root(bundle: Path, root: Path) -> None:
    shutil.copytree(bundle, root / "usr")
    for folder, mode in [("etc", 0o755), (DATA, 0o700)]:
        (root / folder).mkdir(parents=True)
        (root / folder).chmod(mode)
    # libpq looks up the user's home, for .pgpass.
    (root / "etc/passwd").write_text(f"quintet:x:{UID}:{UID}::/{DATA}:/sbin/nologin\n")
    (root / "etc/group").write_text(f"quintet:x:{UID}:\n")


def settings() -> dict[str, Any]:
    """Reads the last stage of the container file, so that both ways give the same image."""
    stage = CONTAINERFILE.read_text().rpartition("\nFROM ")[2].replace("\\\n", " ")
    lines = dict(re.findall(r"^([A-Z]+) (.+)", stage, re.MULTILINE))
    options, _, check = lines["HEALTHCHECK"].partition("CMD")
    times = {
        name.title().replace("-", ""): int(n) * NANOSECONDS
        for name, n in re.findall(r"--([a-z-]+)=(\d+)s", options)
    }
    return {
        "User": lines["USER"],
        "Env": lines["ENV"].split(),
        "WorkingDir": lines["WORKDIR"],
        "Volumes": {lines["VOLUME"]: {}},
        "ExposedPorts": {f"{port}/tcp": {} for port in lines["EXPOSE"].split()},
        "Healthcheck": {"Test": ["CMD", *json.loads(check)], **times},
        "Entrypoint": json.loads(lines["ENTRYPOINT"]),
        "Cmd": json.loads(lines["CMD"]),
    }


def blob_of(descriptor: dict[str, Any]) -> str:
    return "blobs/" + str(descriptor["digest"]).replace(":", "/")


def replace_blob(layout: Path, descriptor: dict[str, Any], value: object) -> None:
    (layout / blob_of(descriptor)).unlink()
    content = json.dumps(value).encode()
    descriptor |= {"digest": f"sha256:{hashlib.sha256(content).hexdigest()}", "size": len(content)}
    (layout / blob_of(descriptor)).write_bytes(content)


def configure(layout: Path, version: str) -> None:
    """umoci has no option for a health check, which is Docker's addition to the OCI's fields."""
    index = json.loads((layout / "index.json").read_text())
    (entry,) = index["manifests"]
    manifest = json.loads((layout / blob_of(entry)).read_text())
    config = json.loads((layout / blob_of(manifest["config"])).read_text())
    replace_blob(layout, manifest["config"], config | {"config": settings()})
    replace_blob(layout, entry, manifest)
    name = f"quintet:{version}"
    entry["annotations"]["io.containerd.image.name"] = f"docker.io/library/{name}"
    (layout / "index.json").write_text(json.dumps(index))
    # Docker before version 25 reads only this file.
    layers = list(map(blob_of, manifest["layers"]))
    for_docker = {"Config": blob_of(manifest["config"]), "RepoTags": [name], "Layers": layers}
    (layout / "manifest.json").write_text(json.dumps([for_docker]))


def make_layout(root: Path, layout: Path, version: str) -> None:
    image, layer = f"{layout}:{version}", layout.with_suffix(".tar")
    # Only tar can give the files their owners without being root.
    tar = "tar", "--file", layer, "--directory", root, "--numeric-owner", "--sort=name"
    output(*tar, "--create", "--owner=0", "--group=0", "--anchored", f"--exclude=./{DATA}", ".")
    output(*tar, "--append", f"--owner={UID}", f"--group={UID}", f"./{DATA}")
    output("umoci", "init", "--layout", layout)
    output("umoci", "new", "--image", image)
    output("umoci", "raw", "add-layer", "--image", image, layer)
    output("umoci", "gc", "--layout", layout)
    configure(layout, version)
