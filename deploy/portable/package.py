"""Makes the archive, the container image and the Debian package, from one bundle.

usage: package.py BUILD_FOLDER [OUTPUT_FOLDER]
"""

import os
import shutil
import sys
from pathlib import Path

from bundle import make_bundle, output
from image import make_layout, make_root

DEBIAN = Path(__file__).resolve().parents[1] / "debian"


def pack(file: Path, folder: Path, *members: str) -> None:
    options = "--auto-compress", "--owner=0", "--group=0", "--numeric-owner", "--sort=name"
    output("tar", "--create", *options, "--file", file, "--directory", folder, *members)
    print(file)


def make_deb(build: Path, bundle: Path, root: Path, file: Path, arch: str) -> None:
    shutil.copytree(bundle, root / "usr")
    output(
        "env",
        f"DESTDIR={root}",
        "cmake",
        "--install",
        build,
        "--component",
        "service",
        "--prefix",
        "/usr",
    )
    (root / "DEBIAN").mkdir()
    for name in ("conffiles", "postinst", "postrm", "prerm"):
        shutil.copyfile(DEBIAN / name, root / "DEBIAN" / name)
        (root / "DEBIAN" / name).chmod(0o644 if name == "conffiles" else 0o755)
    kib = output("du", "--summarize", "--apparent-size", "-k", root).split()[0]
    control = (build / "deploy/control").read_text()
    (root / "DEBIAN/control").write_text(f"{control}Architecture: {arch}\nInstalled-Size: {kib}\n")
    output("dpkg-deb", "--root-owner-group", "-Zgzip", "-z6", "--build", root, file)
    print(file)


def main() -> None:
    build, out = Path(sys.argv[1]).resolve(), Path(sys.argv[-1]).resolve()
    os.umask(0o022)
    version = output(build / "quintet", "--version").split()[1]
    arch = output("dpkg", "--print-architecture").strip()
    work = out / "package"
    shutil.rmtree(work, ignore_errors=True)

    bundle = work / f"quintet-{version}-linux-{arch}"
    make_bundle(build, bundle)
    pack(out / f"{bundle.name}.tar.gz", work, bundle.name)

    make_root(bundle, work / "image")
    make_layout(work / "image", work / "layout", version)
    output("chmod", "-R", "a+rX", work / "layout")
    pack(
        out / f"quintet-{version}-{arch}.oci.tar",
        work / "layout",
        *sorted(os.listdir(work / "layout")),
    )

    make_deb(build, bundle, work / "deb", out / f"quintet_{version}_{arch}.deb", arch)


if __name__ == "__main__":
    main()
