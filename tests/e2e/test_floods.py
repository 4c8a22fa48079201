"""A flood must hurt only the flooder. The benchmarks measure the other clients' latency."""

import json
import re
import select
import socket
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import pytest
from diameter import LIR, ULR
from digest_calls import Registrar
from floods import diameter_flood, get, held_connections, hoarded_connections, post, request_floods
from harness import IMSI, LONG_FORM, UNLIMITED, imsi, wait_for
from osmocom import OPC, K
from sim_files import many, upload

IMSIS = [imsi(number) for number in range(100, 2100)]
MIB = 2**20


def flood(server, requests, rounds):
    """Sends the requests in a pipeline, and counts the answers by their status."""
    connection, statuses = server.socket("127.0.0.2"), Counter()
    data = b"".join(requests)
    sender = threading.Thread(target=lambda: [connection.sendall(data) for _ in range(rounds)])
    sender.start()
    for line in connection.makefile("rb"):
        statuses.update(map(int, re.findall(rb"^HTTP/1.1 (\d+)", line)))
        if statuses.total() == rounds * len(requests):
            sender.join()
            return statuses


@pytest.mark.parametrize(
    "kind, statuses",
    [
        ("Vectors", {200, 429}),
        ("Unknown IMSIs", {404, 429}),
        ("Bad tokens", {401}),
        ("Digest challenges", {200, 429}),
    ],
)
def test_a_flood_of_requests(server, card, kind, statuses):
    server.start("--demo", "--threads", 1, "--subscriber-rate", 0, "--max-challenges", 50_000)
    server.admin.create([{"imsi": who, "k": K, "opc": OPC} for who in IMSIS])
    honest, requests = server.client("honest"), request_floods(server, IMSIS, 20)[kind]
    with server.growing_less_than(mib=30), ThreadPoolExecutor(1) as pool:
        flooding = pool.submit(flood, server, requests, 200 if LONG_FORM else 3)
        while not flooding.done():
            assert card.accepts(honest.vectors()[0])
    assert set(flooding.result()) == statuses
    assert len(server.log.splitlines()) < 1000


def test_a_paused_connection_is_still_answered_in_order_and_stops_cleanly(server, card):
    server.start("--demo")
    greedy = server.client("greedy", rate=1000)
    scan = {"requests": [{"imsi": imsi(number)} for number in range(100, 10_100)]}
    refused, honest = post("/v1/vectors", greedy.token, scan), server.request()
    connection = server.socket()
    sender = threading.Thread(target=connection.sendall, args=[(refused + honest) * 5])
    sender.start()
    answers = (json.loads(line) for line in connection.makefile("rb") if line.startswith(b"{"))
    for _ in range(5):
        results = next(answers)["results"]
        assert card.accepts(next(answers)["vectors"][0])
    assert results[-1]["error"]["code"] == "rate_limited" and results[-1]["imsi"] == imsi(10_099)
    for _ in range(3):
        greedy.bulk(scan["requests"])
    assert server.stop() == 0


def test_a_flood_of_idle_connections(server):
    server.start("--demo")
    with ExitStack() as held, server.growing_less_than(mib=20):
        held.enter_context(held_connections(server, 900))
        assert server.connect(server.token).vectors()


def test_the_kernel_holds_little_for_a_connection_that_is_not_read(server):
    server.start("--demo", *UNLIMITED)
    request = post(f"/v1/subscribers/{IMSI}/vectors", server.token, {"count": 250})  # 55 kB
    with held_connections(server, 1, request):
        seqs = [-1]

        def is_stalled():
            time.sleep(0.3)
            seqs.append(server.admin.show()["sqn"] >> 5)
            return seqs[-1] == seqs[-2] > 0

        wait_for(is_stalled)
    assert seqs[-1] < 30 * 250


def test_a_client_that_never_reads_holds_only_its_own_buffer(server):
    server.start("--demo", "--client-buffer", 64, "--request-timeout", 3600, *UNLIMITED)
    deaf, honest = server.client("deaf"), server.client("honest")
    items = [{"imsi": IMSI, "count": 250}] * 200  # an answer of 10 MB
    unread = post("/v1/vectors", deaf.token, {"requests": items})
    with ExitStack() as held, server.growing_less_than(mib=200):
        held.enter_context(held_connections(server, 60, unread))
        assert len(honest.bulk(items)) == 200
        sqn = server.admin.show()["sqn"]
        refused = deaf("POST", "/v1/vectors", {"requests": items})
        refused.expect_error(429, "rate_limited", "64 MiB", "--client-buffer")
        assert server.admin.show()["sqn"] == sqn
    wait_for(lambda: deaf("POST", "/v1/vectors", {"requests": items}).status == 200)


@pytest.mark.parametrize(
    "framing", [f"Content-Length: {4 * MIB}\r\n", f"Transfer-Encoding: chunked\r\n\r\n{4 * MIB:x}"]
)
def test_unfinished_bodies_hold_only_their_clients_buffer(server, framing):
    server.start("--demo", "--client-buffer", 32, "--request-timeout", 3600)
    slow, honest = server.client("slow"), server.client("honest")
    path, large = f"/v1/subscribers/{IMSI}/vectors", b"{}".ljust(4 * MIB)
    head = f"POST {path} HTTP/1.1\r\nX-API-Key: {slow.token}\r\n{framing}\r\n"
    connections = [server.socket() for _ in range(50)]
    with server.growing_less_than(mib=100):
        for connection in connections:
            with suppress(ConnectionError):
                connection.sendall(head.encode() + large[:-1])
    honest("POST", path, large).expect(200)
    assert slow.vectors(), "a small request needs no room"
    assert any(select.select(connections, [], [], 30)[0])
    answers = [each.recv(999) for each in select.select(connections, [], [], 0)[0]]
    assert len(answers) >= 40 and all(b"--client-buffer" in each for each in answers)


def test_refusals_by_the_source_rate_are_logged(server):
    api = server.start("--demo", "--source-rate", 1).admin
    login = {"realm": "lab", "method": "REGISTER", "username": IMSI, "source": "192.0.2.1"}
    assert 429 in [api("POST", "/v1/digest/authenticate", login).status for _ in range(50)]
    server.wait_for_log("--source-rate")


def test_unread_files_take_little_memory(server):
    server.start()
    with ExitStack() as held, server.growing_less_than(mib=30):
        held.enter_context(
            held_connections(server, 900, b"GET /console/chart.min.js HTTP/1.1\r\n\r\n")
        )
        assert len(server.connect()("GET", "/console/chart.min.js").text) > 100_000


def test_a_client_that_holds_every_connection_keeps_nobody_out(server):
    server.start("--demo", "--max-connections", 200)
    hog, honest = server.client("hog", "metrics").token, server.client("honest").token
    with hoarded_connections(server, 300, get("/metrics", hog)):
        assert server.connect()("GET", "/healthz").status == 200
        apis = [server.connect(honest) for _ in range(50)]
        assert all(api.vectors() for api in apis * 2)
        server.connect(server.token)("DELETE", "/v1/clients/hog").expect(204)


def cpu_ticks(server):
    with open(f"/proc/{server.pid}/stat") as stat:
        return sum(map(int, stat.read().rpartition(")")[2].split()[11:13]))


def test_a_search_stops_when_its_caller_hangs_up(server):
    upload(server.start().admin, many(100_000)).expect(200)
    path = "/v1/subscribers?q=nobody"
    start = cpu_ticks(server)
    for _ in range(10):
        server.admin("GET", path).expect(200)
    for_ten = cpu_ticks(server) - start
    with server.frozen():
        for _ in range(250):
            with server.socket() as connection:
                connection.sendall(get(path, server.token))
    server.admin("GET", path).expect(200)
    wait_for(lambda: "quintet_connections 1\n" in server.admin("GET", "/metrics").text)
    assert cpu_ticks(server) - start < 10 * (for_ten + 5)


def send_without_reading_closely(peer, data):
    """Sends a pipeline of Diameter requests, and waits for the end of the answers."""
    with ThreadPoolExecutor() as pool:
        pool.submit(lambda: (peer.socket.sendall(data), peer.socket.shutdown(socket.SHUT_WR)))
        while peer.socket.recv(MIB):
            pass


@pytest.mark.parametrize("command, rate", [(LIR, 10), (LIR, 0), (ULR, 0)])
def test_a_flood_of_diameter_requests(lab, phone, command, rate):
    lab.client("diameter:flooder", rate=rate)
    registrar, peers = Registrar.of(lab), [lab.diameter("flooder") for _ in range(10)]
    data = diameter_flood(peers[0], command, [imsi(2)] * (200 if rate else 1000))
    with ThreadPoolExecutor(len(peers)) as pool:
        floods = [pool.submit(send_without_reading_closely, peer, data) for peer in peers]
        while not all(each.done() for each in floods):
            assert registrar.outcome(phone.answer(registrar.challenge())) == "ok"
    assert not any(each.exception() for each in floods)
