"""Measures a throwaway server's start and reset, and `quintet load` beside wrk."""

import json
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

from harness import BINARY, Server, imsi, run
from load import ON_LOAD_CORE, ON_SERVER_CORE, load
from tables import ROUNDS, compare, heading, row
from workloads import single_requests, start


def milliseconds_to_ready(sims: Path) -> float:
    ready = sims.with_name("ready")
    flags = ["--store=memory", "--admin-token=bench", "--listen=127.0.0.1:0", f"--import={sims}"]
    begun = time.monotonic()
    command = [*ON_SERVER_CORE, BINARY, "serve", *flags, f"--ready-file={ready}"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as server:
        while not ready.exists():
            assert server.poll() is None
            time.sleep(0.001)
        taken = time.monotonic() - begun
        server.terminate()
    return 1000 * taken


def report_emulator(seconds: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        few, many = Path(name, "few.csv"), Path(name, "many.csv")
        for file, count in ((few, 1000), (many, 100_000)):
            run("generate", "--count", count, "--output", file)
        server = Server(Path(name), "memory")

        def rate(via: str, *flags: object) -> float:
            target = "--target", server.url, "--token", server.token, "--json"
            result = run("load", "--sims", many, "--via", via, *target, *flags, prefix=ON_LOAD_CORE)
            assert result.returncode == 0, result.stdout
            return float(json.loads(result.stdout)["rate"])

        def milliseconds_to_reset() -> float:
            rate("bulk")
            begun = time.monotonic()
            server.connect(server.token)("POST", "/v1/reset").expect(204)
            return 1000 * (time.monotonic() - begun)

        heading("A throwaway server", "Milliseconds")
        row(
            "Ready, with 1,000 SIMs",
            f"{median(milliseconds_to_ready(few) for _ in range(ROUNDS)):.0f}",
        )
        try:
            start(server, "--import", many)
            row(
                "A reset of 100,000 that were all used",
                f"{median(milliseconds_to_reset() for _ in range(ROUNDS)):.0f}",
            )
            requests = single_requests(server.token, [imsi(1 + n) for n in range(100_000)])
            compare(
                "One quintet a request",
                (
                    "wrk, which checks nothing",
                    lambda: load(server.url, server.pid, requests, 128, seconds).rate,
                ),
                (
                    "`quintet load`",
                    lambda: rate("rest", "--connections", 128, "--duration", seconds),
                ),
                unit="A second",
            )
        finally:
            server.kill()
