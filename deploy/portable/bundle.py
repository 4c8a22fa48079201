"""Makes a tree that runs on any Linux: the program, the libraries it loads, and their notices."""

import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
# The program has the code of these inside it, so no library of theirs is loaded.
COMPILED_IN = [
    "/usr/include/CLI/CLI.hpp",
    "/usr/include/boost/asio.hpp",
    "/usr/include/tl/expected.hpp",
    "/usr/share/javascript/chart.js/chart.min.js",
]
NOTICE = """Quintet bundles the libraries below, as the system that built it had them. Each has its
copyright file in this folder, and common-licenses/ has the texts that those refer to.

`apt-get source PACKAGE=VERSION` fetches the source of each. Any library in lib/quintet/ can be
replaced with another build. bin/quintet is launcher.cpp, linked statically with the C and C++
libraries: `g++ -std=c++20 -static launcher.cpp` builds it again.

"""


@dataclass(frozen=True, order=True)
class Package:
    source: str
    version: str
    name: str


def output(*command: object) -> str:
    return subprocess.run(
        list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def package_of(file: Path) -> Package:
    # dpkg may know a file under /lib, although that is now a link to /usr/lib.
    real = file.resolve()
    names = [str(real), str(real).removeprefix("/usr")]
    found = subprocess.run(["dpkg-query", "--search", *names], capture_output=True, text=True)
    owners = re.findall(r"^(\S+): /", found.stdout, re.MULTILINE)
    if not owners:
        raise SystemExit(f"{file} is from no package, so its licence is not known")
    fields = "${source:Package} ${source:Version} ${Package}"
    return Package(*output("dpkg-query", "--show", "--showformat", fields, owners[0]).split())


def licence_of(package: Package) -> str:
    table = (HERE / "licences.txt").read_text()
    for source, licence in re.findall(r"^(\w\S*) +(.+)", table, re.MULTILINE):
        if re.fullmatch(re.escape(source) + r"[-\d.]*", package.source):
            return str(licence)
    raise SystemExit(f"read the licence of {package.source}, and add it to {HERE}/licences.txt")


def write_notices(folder: Path, files: list[Path]) -> None:
    (folder / "common-licenses").mkdir(parents=True)
    lines = set()
    for package in sorted(set(map(package_of, files))):
        lines.add(f"{package.source}={package.version}: {licence_of(package)}\n")
        text = Path(f"/usr/share/doc/{package.name}/copyright").read_bytes()
        (folder / f"{package.source}.copyright").write_bytes(text)
        for common in Path("/usr/share/common-licenses").iterdir():
            if f"common-licenses/{common.name}".encode() in text:
                shutil.copy(common, folder / "common-licenses")
    (folder / "README").write_text(NOTICE + "".join(sorted(lines)))
    shutil.copy(HERE / "launcher.cpp", folder)


def make_bundle(build: Path, prefix: Path) -> None:
    output("cmake", "--install", build, "--component", "program", "--prefix", prefix, "--strip")
    private = prefix / "lib/quintet"
    (private / "program").mkdir(parents=True)
    program = (prefix / "bin/quintet").rename(private / "program/quintet")
    shutil.copy(build / "deploy/launcher", prefix / "bin/quintet")

    loaded = output("ldd", program)
    libraries = [Path(path) for path in re.findall(r"=> (/\S+)", loaded)]
    (loader,) = map(Path, re.findall(r"^\s*(/\S+)", loaded, re.MULTILINE))
    for library in libraries:
        shutil.copyfile(library, private / library.name)
    shutil.copy(loader, private / "quintet")
    shutil.copytree(loader.resolve().parent / "gconv", private / "gconv")

    bundled = [loader, *libraries, *map(Path, COMPILED_IN)]
    write_notices(prefix / "share/doc/quintet/licenses", bundled)
