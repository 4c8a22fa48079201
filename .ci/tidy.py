"""Runs clang-tidy on every source of the build, but for those that have passed as they are.

Most of clang-tidy's time goes on headers. So the sources that the build compiles as one unit are
checked as one too. They are pasted together and not included, because some checks look only at
the main file.

Every checkout shares one record of passes, as it shares ccache's objects. A pass is named by a
hash of all that the verdict depends on.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
PASSES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "quintet" / "tidy"
KEEP_SECONDS = 30 * 24 * 3600
GCC_ONLY = re.compile("pch|--param|-fno-(gcse|ipa|partial|schedule|thread|tree)")
TIDY = ["clang-tidy", f"--config-file={ROOT / '.clang-tidy'}", "--quiet"]


@dataclass
class Unit:
    file: Path
    compiler: str
    flags: list[str]
    places: list[str]  # For each line of `file`, the source and the line that it came from.


def paste(sources: list[Path], file: Path) -> list[str]:
    """An include that an earlier source has made is left out, or it would count as a duplicate."""
    lines: list[str] = []
    places: list[str] = []
    for source in sources:
        included = {line for line in lines if line.startswith("#include")}
        for number, line in enumerate(source.read_text().split("\n"), 1):
            lines.append("" if line in included else line)
            places.append(f"{source}:{number}")
    file.parent.mkdir(exist_ok=True)
    file.write_text("\n".join(lines))
    return places


def sources_of(entry: dict[str, str]) -> list[Path]:
    file = Path(entry["file"])
    if file.parent.name != "Unity":
        return [file]
    return [Path(name) for name in re.findall(r'#include "(.+)"', file.read_text())]


def has_our_sources(entry: dict[str, str]) -> bool:
    """The build also compiles files that CMake has written, and those are not checked."""
    return not all(source.is_relative_to(BUILD) for source in sources_of(entry))


def unit_of(entry: dict[str, str]) -> Unit:
    compiler, *words = shlex.split(entry["command"])
    file, flags = Path(entry["file"]), words[: words.index("-o")]
    if "-include" in flags:  # It is GCC's precompiled header, which Clang cannot read.
        del flags[flags.index("-include") : flags.index("-include") + 2]
    flags = [flag for flag in flags if not GCC_ONLY.search(flag)]
    if file.parent.name != "Unity":
        return Unit(file, compiler, flags, [])
    sources = sources_of(entry)
    pasted = BUILD / "tidy" / file.parents[1].with_suffix(".cpp").name
    return Unit(pasted, compiler, [*flags, f"-iquote{sources[0].parent}"], paste(sources, pasted))


@cache
def hash_of(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def fingerprint(unit: Unit, version: str) -> str:
    rule = subprocess.check_output([unit.compiler, *unit.flags, "-M", unit.file], text=True)
    sources = map(Path, shlex.split(rule.replace("\\\n", " "))[1:])
    files = [Path(__file__).resolve(), ROOT / ".clang-tidy", *sources]
    facts = [version, *unit.flags, *(f"{file} {hash_of(file)}" for file in files)]
    return hashlib.sha256("\n".join(facts).replace(str(ROOT), "").encode()).hexdigest()


def check(unit: Unit, version: str) -> bool:
    record = PASSES / fingerprint(unit, version)
    if not record.exists():
        command = [*TIDY, str(unit.file), "--", *unit.flags]
        result = subprocess.run(command, capture_output=True, text=True)
        if result.returncode != 0:
            report = result.stdout + result.stderr
            if unit.places:
                place = re.escape(str(unit.file)) + r":(\d+)"
                report = re.sub(place, lambda found: unit.places[int(found[1]) - 1], report)
            print(report, end="", flush=True)
            return False
    record.touch()
    return True


def main() -> int:
    PASSES.mkdir(parents=True, exist_ok=True)
    for record in PASSES.iterdir():
        if record.stat().st_mtime < time.time() - KEEP_SECONDS:
            record.unlink(missing_ok=True)
    version = subprocess.check_output([*TIDY, "--version"], text=True)
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    units = [unit_of(entry) for entry in entries if has_our_sources(entry)]
    units.sort(key=lambda unit: -unit.file.stat().st_size)  # So that no long one starts last.
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failures = list(pool.map(lambda unit: check(unit, version), units)).count(False)
    print(f"clang-tidy finds fault with {failures} of {len(units)} units")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
