"""How long an honest client waits during each kind of flood, beside how long it does without."""

from functools import partial

from floods import FLOODER_RATE, held_connections, post, request_floods
from harness import wait_for
from load import run_load
from tables import compare
from workloads import BULK, items, metric, serving

HONEST_RATE = 10_007  # a prime, so that it meets the flood's requests at every phase
BULK_LIMIT = 100_000  # the default --client-rate

# A shared host stalls a core for nearly 1% of the time, which throws some rounds' p99 far out.
report = partial(compare, unit="An honest client's p99, µs", round_count=11)


def report_floods(imsis: list[str], seconds: int) -> None:
    with serving(imsis, "--request-timeout", 3600) as server:
        token = server.client("honest").token
        some, file = imsis[:100_000], server.data.parent / "flood"

        def p99(*flood: object) -> float:
            arguments = "http", server.port, token, HONEST_RATE, seconds, *flood
            return run_load("paced_load", some, *arguments)[1]

        def once_over(figure: float) -> float:
            """A flood's last requests wait their turn, and would fall into the next baseline."""
            wait_for(lambda: metric(server, "connections ") < 10)
            return figure

        def during(requests: list[bytes], rate: int) -> float:
            file.write_bytes(b"\0".join(requests))
            return once_over(p99(rate, file))

        def beside(count: int, request: bytes = b"") -> float:
            with held_connections(server, count, request):
                p99()  # the first load after many connections come or go is slow, baseline too
                figure = p99()
            return once_over(figure)

        def in_bulk(name: str) -> list[bytes]:
            own = server.client(name, rate=BULK_LIMIT).token
            parts = (items(some[at : at + BULK], "umts") for at in range(0, len(some), BULK))
            return [post("/v1/vectors", own, {"requests": part}) for part in parts]

        floods = request_floods(server, some)
        large = {"requests": [{"imsi": some[0], "count": 250}] * 40}
        unread = post("/v1/vectors", server.client("deaf").token, large)
        before = server.resident_mib()
        for title, rate in (("Ten times the limit", 10 * FLOODER_RATE), ("Flat out", 10**7)):
            report(
                title, ("No flood", p99), *((n, partial(during, floods[n], rate)) for n in floods)
            )
        report(
            "In bulk",
            ("At its limit", partial(during, in_bulk("modest"), BULK_LIMIT // BULK)),
            ("At ten times that", partial(during, in_bulk("immodest"), 10 * BULK_LIMIT // BULK)),
        )
        report(
            "Connections",
            ("No flood", partial(beside, 0)),
            ("900 idle", partial(beside, 900)),
            ("50 that never read", partial(beside, 50, unread)),
        )
        print(f"\nResident memory: {before:.0f} MiB before, {server.resident_mib():.0f} MiB after")
