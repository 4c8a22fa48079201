"""Compares generate-auth-data with nghttpd's fixed answer, and with OpenSSL's bare ECDH."""

import json
import re
import subprocess
from functools import partial

from load import MOST_CARDS, ON_SERVER_CORE
from multiplexed import h2load_rate, nghttpd
from sbi import AUTH_DATA
from suci import conceal
from tables import compare
from workloads import serving

CURVES = {"A": "ecdhx25519", "B": "ecdhp256"}
CONCEALED_CARDS = 10_000


def openssl_rate(curve: str) -> float:
    """`openssl speed` derives one secret again and again, and divides by its CPU time."""
    command = [*ON_SERVER_CORE, "openssl", "speed", "-mr", "-seconds", "1", curve]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return float(re.findall(r"^\+F5:\d+:\d+:([\d.]+)", report, re.MULTILINE)[0])


def report_nudm(imsis: list[str], seconds: int) -> None:
    with serving(imsis, "--sbi", "127.0.0.1:0") as server:
        root = re.findall(r"the SBI is on (\S+)", server.log)[-1]
        folder = server.data.parent
        (folder / "body").write_text(json.dumps(AUTH_DATA))
        flags = f"-d{folder / 'body'}", "-Hcontent-type: application/json"

        def ours(identities: list[str], count: int) -> float:
            route = root + "/nudm-ueau/v1/{}/security-information/generate-auth-data"
            return h2load_rate(
                folder, list(map(route.format, identities)), server.pid, count, *flags
            )

        count, supis = 100_000 * seconds, [f"imsi-{who}" for who in imsis[:MOST_CARDS]]
        with nghttpd(folder) as (url, pid):
            fixed = partial(h2load_rate, folder, [f"{url}/answer"], pid, count, *flags)
            compare(
                "generate-auth-data for a SUPI",
                ("nghttpd, a fixed answer", fixed),
                ("One 5G vector a request", partial(ours, supis, count)),
            )
        for number, (profile, curve) in enumerate(CURVES.items(), 1):
            api = server.connect(server.token)
            key = api("PUT", f"/v1/home-keys/{number}", {"profile": profile}).expect(201)
            sucis = [conceal(who, key) for who in imsis[:CONCEALED_CARDS]]
            compare(
                f"generate-auth-data for a SUCI of profile {profile}",
                ("OpenSSL's bare ECDH", partial(openssl_rate, curve)),
                ("One 5G vector a request", partial(ours, sucis, CONCEALED_CARDS * seconds)),
            )
