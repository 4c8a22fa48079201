"""Compares an honest client's latency during each kind of flood with its latency without one."""

from functools import partial
from itertools import cycle, islice

from floods import FLOODER_RATE, held_connections, post, request_floods
from harness import wait_for
from load import run_load
from tables import compare
from workloads import BULK, items, metric, serving

# The rate is a prime, so that the honest requests meet the flood's requests at every phase.
HONEST_RATE = 10_007
FLAT_OUT = 10**7
BULK_LIMIT = 100_000  # the default --client-rate

# A shared host sometimes stalls a core, which inflates the p99 of a round, so more rounds are run.
report = partial(compare, unit="An honest client's p99, µs", round_count=11)


def large(token: str | None, imsis: list[str]) -> list[bytes]:
    """Returns, for each connection, a pipeline of ten requests for 10,000 vectors each."""
    orders = ({"imsi": who, "count": 250} for who in cycle(imsis))
    bodies = ({"requests": list(islice(orders, 40))} for _ in range(128 * 10))
    requests = [post("/v1/vectors", token, body) for body in bodies]
    return [b"".join(requests[at : at + 10]) for at in range(0, len(requests), 10)]


def report_floods(imsis: list[str], seconds: int) -> None:
    with serving(imsis, "--request-timeout", 3600) as server:
        token = server.client("honest").token
        some, file = imsis[:100_000], server.data.parent / "flood"

        def p99(*flood: object, idle: int = 0) -> float:
            arguments = "http", server.port, token, HONEST_RATE, seconds, *flood
            # The previous flood may still have delayed requests, which would distort this figure.
            wait_for(lambda: metric(server, "connections ") < 10)
            with held_connections(server, idle):
                return run_load("paced_load", some, *arguments)[1]

        def during(requests: list[bytes], rate: int, *manner: str) -> float:
            file.write_bytes(b"\0".join(requests))
            return p99(rate, file, *manner)

        def in_bulk(name: str) -> list[bytes]:
            own = server.client(name, rate=BULK_LIMIT).token
            parts = (items(some[at : at + BULK], "umts") for at in range(0, len(some), BULK))
            return [post("/v1/vectors", own, {"requests": part}) for part in parts]

        floods = request_floods(server, some)
        deaf = server.client("deaf").token
        before = server.resident_mib()
        for title, rate in (("Ten times the limit", 10 * FLOODER_RATE), ("Flat out", FLAT_OUT)):
            report(
                title, ("No flood", p99), *((n, partial(during, floods[n], rate)) for n in floods)
            )
        report(
            "In bulk",
            ("No flood", p99),
            ("At its limit", partial(during, in_bulk("modest"), BULK_LIMIT // BULK)),
            ("At ten times that", partial(during, in_bulk("immodest"), 10 * BULK_LIMIT // BULK)),
        )
        report(
            "Connections",
            ("No flood", p99),
            ("900 idle", partial(p99, idle=900)),
            ("128 that never read", partial(during, large(deaf, some), FLAT_OUT, "deaf")),
            ("The same, all for one SIM", partial(during, large(deaf, some[:1]), FLAT_OUT, "deaf")),
        )
        print(f"\nResident memory: {before:.0f} MiB before, {server.resident_mib():.0f} MiB after")
