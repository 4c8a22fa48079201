"""Compares an honest client's latency during each kind of flood with its latency without one."""

import re
import resource
import socket
import ssl
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from itertools import cycle, islice
from statistics import median

from diameter import AIR, CER, LIR, ULR, Peer
from floods import (
    client_hello,
    diameter_flood,
    get,
    held_connections,
    hoarded_connections,
    post,
    request_floods,
)
from harness import Server, make_certificate, wait_for
from http2 import OPENING, PING, frame
from load import Latencies, paced
from several_nodes import serving_on_postgres
from tables import heading, row
from workbooks import with_rows
from workloads import BULK, items, metric, serving, start

# A host that takes a core for a hundredth of a round decides its p99, so there are many rounds.
ROUNDS = 9
FLOODER_RATE = 1000
FLAT_OUT = 10**7
BULK_LIMIT = 100_000  # the default --client-rate
FLAGS = "--request-timeout", 3600, "--diameter", "127.0.0.1:0"

# A flood runs the honest load beside itself.
Flood = Callable[[], Latencies]


@dataclass
class Target:
    server: Server
    imsis: list[str]
    # The rate is a prime, so that the honest requests meet the flood's requests at every phase.
    honest_rate: int
    seconds: int

    def __post_init__(self) -> None:
        self.token = str(self.server.client("honest").token)

    def run(
        self, *flood: object, holding: Callable[[], AbstractContextManager[None]] = nullcontext
    ) -> Latencies:
        # The previous flood may still have delayed requests, which would distort this figure.
        wait_for(lambda: metric(self.server, "connections ") < 10, 300)
        honest = self.token, self.imsis, self.honest_rate, self.seconds
        with holding():
            return paced(self.server.url, self.server.pid, *honest, *flood)

    def flood(self, records: list[bytes], *manner: object) -> Flood:
        def run() -> Latencies:
            file = self.server.data.parent / "flood"
            file.write_text("".join(f"{record.hex()}\n" for record in records))
            return self.run(file, *manner)

        return run

    def in_bulk(self, name: str, times_its_limit: int) -> Flood:
        own, starts = self.server.client(name, rate=BULK_LIMIT).token, range(
            0, len(self.imsis), BULK
        )
        bodies = ({"requests": items(self.imsis[at : at + BULK], "umts")} for at in starts)
        requests = [post("/v1/vectors", own, body) for body in bodies]
        return self.flood(requests, "paced", times_its_limit * BULK_LIMIT // BULK)

    def over_diameter(self, hosts: list[str], pipeline: Callable[[Peer, int], bytes]) -> Flood:
        records = []
        with socket.socket() as unused:
            for number, peer in enumerate(Peer(unused, host) for host in hosts):
                records += [peer.compose(CER, **peer.capabilities()), pipeline(peer, number)]
        port = re.findall(r"Diameter is on [\d.]+:(\d+)", self.server.log)[-1]
        return self.flood(records, "pipelined", port, len(hosts))

    def from_peers(self, command: int, hosts: list[str]) -> Flood:
        return self.over_diameter(
            hosts, lambda peer, n: diameter_flood(peer, command, self.imsis[100 * n :][:500])
        )

    def through_a_relay(self, names: int) -> Flood:
        def pipeline(relay: Peer, _: int) -> bytes:
            requests = (
                relay.air_avps(who, Origin_Host=f"far{number}", Route_Record="far")
                for number, who in enumerate(self.imsis[:names])
            )
            return b"".join(relay.compose(AIR, **avps) for avps in requests)

        return self.over_diameter(["relay"], pipeline)

    def report(self, title: str, floods: dict[str, Flood], with_cpu_time: bool = False) -> None:
        """Every round runs all the floods, so a drift in the machine's speed affects them alike."""
        floods = {"No flood": self.run, **floods}
        rounds = [[flood() for flood in floods.values()] for _ in range(ROUNDS)]
        medians = ["An honest client's median, µs"] + ["In the node's CPU time"] * with_cpu_time
        heading(title, *medians, "Its p99", "Ratio", "Left out", "Ratio with none left out")
        for i, name in enumerate(floods):
            pairs = [(each[i], each[0]) for each in rounds]
            row(name, *summary(pairs, with_cpu_time))


def summary(pairs: list[tuple[Latencies, Latencies]], with_cpu_time: bool) -> list[str]:
    """Each pair has one round's latencies during a flood, and without one."""
    rounds = [flooded for flooded, _ in pairs]
    times = [median(each.median for each in rounds)]
    if with_cpu_time:
        times.append(median(each.median_cpu_time for each in rounds))
    times.append(median(each.undisturbed_p99 for each in rounds))
    return [
        *(f"{time:,.0f}" for time in times),
        f"{median(each.undisturbed_p99 / normal.undisturbed_p99 for each, normal in pairs):.1f}",
        f"{median(each.percent_left_out for each in rounds):.1f}%",
        f"{median(each.p99 / normal.p99 for each, normal in pairs):.1f}",
    ]


def large(token: str | None, imsis: list[str]) -> list[bytes]:
    """Returns, for each connection, a pipeline of ten requests for 10,000 vectors each."""
    orders = ({"imsi": who, "count": 250} for who in cycle(imsis))
    bodies = ({"requests": list(islice(orders, 40))} for _ in range(128 * 10))
    requests = [post("/v1/vectors", token, body) for body in bodies]
    return [b"".join(requests[at : at + 10]) for at in range(0, len(requests), 10)]


def report_rocksdb(target: Target) -> None:
    server, imsis = target.server, target.imsis
    requests = request_floods(server, imsis, FLOODER_RATE)
    missing = b"GET /nothing HTTP/1.1\r\n\r\n"
    pipelined = partial(target.flood, [missing, missing * 500], "pipelined", server.port)
    floods = {name: target.flood(each, "paced", FLAT_OUT) for name, each in requests.items()}
    floods["Bulk, at its limit"] = target.in_bulk("modest", 1)
    floods["Bulk, at ten times that"] = target.in_bulk("immodest", 10)
    floods["Pipelined 404s, 128 connections"] = pipelined(128)
    floods["The same, 1,000"] = pipelined(1000)
    pings = [OPENING, frame(PING, 0, 0, bytes(8)) * 500]
    floods["HTTP/2 pings, 128 connections"] = target.flood(pings, "pipelined", server.port, 128)
    floods["ULRs, 50 peers"] = target.from_peers(ULR, [f"mme{n}" for n in range(50)])
    floods["AIRs from 520 names behind a relay"] = target.through_a_relay(520)
    workbook = post("/v1/import", server.token, with_rows('<row><c r="XFD1"/></row>' * 10**6))
    floods["Workbooks of a million empty cells"] = target.flood([workbook], "paced", 1)
    search = get("/v1/subscribers?q=nobody", server.token)
    floods["Searches, 250 that hang up"] = target.flood([search], "abandoning", server.port, 250)
    target.report("Requests", floods)

    deaf, file = server.client("deaf").token, b"GET /console/chart.min.js HTTP/1.1\r\n\r\n"
    before = server.resident_mib()
    floods = {"900 idle": partial(target.run, holding=partial(held_connections, server, 900))}
    scrape = get("/metrics", server.client("hog", "metrics").token)
    hoarding = partial(hoarded_connections, server, 10_000, scrape)
    floods["10,000 with one token"] = partial(target.run, holding=hoarding)
    floods["3,000 unread files"] = target.flood([file], "deaf", server.port, 3000)
    floods["128 with unread vectors"] = target.flood(large(deaf, imsis), "deaf", server.port, 128)
    target.report("Connections", floods)
    print(f"\nResident memory: {before:.0f} MiB before, {server.resident_mib():.0f} MiB after")

    server.stop()
    folder = server.data.parent
    make_certificate(folder, "server")
    server.tls = ssl.create_default_context(cafile=folder / "server.pem")
    start(server, "--tls-cert", folder / "server.pem", "--tls-key", folder / "server.key")
    handshakes = target.flood([client_hello()], "reconnecting", server.port, 500)
    target.report("TLS", {"Handshakes, 500 connections": handshakes})


def report_postgres(target: Target) -> None:
    target.server.client("diameter:limited", rate=10)
    floods = {"Bulk, at its limit": target.in_bulk("modest", 1)}
    floods["LIRs, limited to 10 a second"] = target.from_peers(LIR, ["limited"] * 10)
    floods["LIRs, with no limit"] = target.from_peers(LIR, ["unlimited"] * 10)
    target.report("On PostgreSQL", floods, with_cpu_time=True)


def report_floods(imsis: list[str], seconds: int) -> None:
    most_descriptors = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_descriptors, most_descriptors))
    with serving(imsis, *FLAGS) as server:
        report_rocksdb(Target(server, imsis[:100_000], 10_007, seconds))
    with serving_on_postgres(imsis[:100_000], *FLAGS) as (server, _):
        report_postgres(Target(server, imsis[:100_000], 503, seconds))
