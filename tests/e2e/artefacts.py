"""What `./dev package` makes, and a sandbox to try it in."""

import fcntl
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from harness import ROOT
from lab import skip_outside_ci

TRAEFIK = ROOT / "build/traefik/bin/traefik"


def output(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout[-5000:] + result.stderr[-5000:]
    return result.stdout


def in_sandbox(*command, **options):
    if subprocess.run(["unshare", "--mount", "--net", "true"], capture_output=True).returncode:
        skip_outside_ci("only root can make the namespaces")
    return output(ROOT / "tests/e2e/sandbox.sh", *command, timeout=400, **options)


@dataclass
class Artefacts:
    archive: Path
    image: Path
    deb: Path

    @staticmethod
    def made_in(folder):
        """The workers of one run share the folder, so only the first of them builds."""
        folder.mkdir(exist_ok=True)
        with (folder / "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not any(folder.glob("*.deb")):
                output(sys.executable, ROOT / "deploy/portable/package.py", ROOT / "build", folder)
        return Artefacts(*(next(folder.glob(f"*.{kind}")) for kind in ("gz", "tar", "deb")))
