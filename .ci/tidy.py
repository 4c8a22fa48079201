"""Runs clang-tidy on the build's files, but for those that have passed as they are.

A whole run takes far longer than a build, so every checkout shares one record of passes, as it
shares ccache's objects. A pass is named by a hash of all that the verdict depends on.
"""

import hashlib
import json
import os
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PASSES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "quintet" / "tidy"
KEEP_SECONDS = 30 * 24 * 3600
TIDY = ["clang-tidy", "-p", str(ROOT / "build"), "--quiet"]


@cache
def hash_of(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def fingerprint(entry: dict[str, str], version: str) -> str:
    command, folder = shlex.split(entry["command"]), Path(entry["directory"])
    output = command.index("-o")
    del command[output : output + 2]
    rule = subprocess.check_output([*command, "-M"], cwd=folder, text=True)
    sources = [folder / name for name in shlex.split(rule.replace("\\\n", " "))[1:]]
    files = [Path(__file__).resolve(), ROOT / ".clang-tidy", *sources]
    facts = [version, *command, *(f"{file} {hash_of(file)}" for file in files)]
    return hashlib.sha256("\n".join(facts).replace(str(ROOT), "").encode()).hexdigest()


def check(entry: dict[str, str], version: str) -> bool:
    record = PASSES / fingerprint(entry, version)
    if not record.exists():
        result = subprocess.run([*TIDY, entry["file"]], capture_output=True, text=True)
        if result.returncode != 0:
            print(result.stdout + result.stderr, end="", flush=True)
            return False
    record.touch()
    return True


def main() -> int:
    PASSES.mkdir(parents=True, exist_ok=True)
    for record in PASSES.iterdir():
        if record.stat().st_mtime < time.time() - KEEP_SECONDS:
            record.unlink(missing_ok=True)
    version = subprocess.check_output([*TIDY, "--version"], text=True)
    entries = json.loads((ROOT / "build" / "compile_commands.json").read_text())
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failures = list(pool.map(lambda entry: check(entry, version), entries)).count(False)
    print(f"clang-tidy finds fault with {failures} of {len(entries)} files")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
