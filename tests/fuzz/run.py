"""Runs libFuzzer on each target. The long form keeps its corpus, and goes on from it."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import LONG_FORM, ROOT
from seeds import FIXTURE, SEEDS

FUZZER = ROOT / "build/asan/tests/fuzz/fuzz"
RESULTS = ROOT / "build/fuzz"


def fuzz(target):
    corpus, log = RESULTS / target, RESULTS / f"{target}.log"
    corpus.mkdir(parents=True, exist_ok=True)
    # The scratch directory is in memory, because the store's syncs would be slow on a disk.
    with tempfile.TemporaryDirectory(dir="/dev/shm") as scratch, log.open("w") as output:
        (seeds := Path(scratch) / "seeds").mkdir()
        for number, seed in enumerate(SEEDS[target]()):
            (seeds / str(number)).write_bytes(seed.encode() if isinstance(seed, str) else seed)
        extent = ["-max_total_time=600", corpus] if LONG_FORM else ["-runs=5000", "-seed=1"]
        limits = ["-timeout=20", "-malloc_limit_mb=600", "-max_len=20000"]
        # Leaks are sought only at the exit, when the server's threads have ended.
        limits += ["-detect_leaks=0"]
        settings = {"FUZZ_TARGET": target, "FUZZ_MASTER_KEY": str(FIXTURE / "master.key")}
        status = subprocess.call(
            [FUZZER, f"-artifact_prefix={corpus}-", *limits, *extent, seeds],
            env=os.environ | settings | {"TMPDIR": scratch},
            stderr=output,
        )
    text = log.read_text(errors="replace")
    lines = re.findall(r".*(?:ERROR|error:|what\(\)|SUMMARY|written to|^Done).*", text, re.M)
    print(f"{log.relative_to(ROOT)}:", "\n  ".join(lines), flush=True)
    return status == 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(SEEDS)}; or else all")
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        sys.exit(0 if all(list(pool.map(fuzz, parser.parse_args().targets or SEEDS))) else 1)
