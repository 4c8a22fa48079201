"""The order in which one thread serves requests that arrive together."""

import json

import pytest
from floods import post
from harness import IMSI, UNLIMITED, imsi
from osmocom import OPC, K

# Only RocksDB allocates SEQs in the order of the requests, which is how these tests see that order.
pytestmark = pytest.mark.rocksdb_only

SINGLE = f"/v1/subscribers/{IMSI}/vectors"
IMSIS = [imsi(number) for number in range(100, 140)]
LAST = f"/v1/subscribers/{IMSIS[-1]}"
# The scheduler charges a stall of the machine to the client whose task it hits, and that client
# then rightly waits. So an order between two clients is tried again, with a new client.
ATTEMPTS = 3


@pytest.fixture
def connect(server):
    """Makes connections whose client the server knows."""
    server.start("--demo", "--threads", 1, *UNLIMITED)
    server.admin.create([{"imsi": who, "k": K, "opc": OPC} for who in IMSIS])

    def connect(count, token=server.token):
        apis = [server.connect(token) for _ in range(count)]
        assert all(api.vectors(imsi(2)) for api in apis)
        return apis

    return connect


def send(api, path, body=None):
    text = body and json.dumps(body).encode()
    api.connection.request("POST", path, text, {"X-API-Key": api.token})


def answer(api):
    return json.load(api.connection.getresponse())


def test_a_clients_requests_are_coalesced_into_one_batch(server, connect, card):
    first, second = (connect(10, server.client(name).token) for name in ("first", "second"))
    with server.frozen():
        for pair in zip(first, second):
            for api in pair:
                send(api, SINGLE)
    seqs = [sorted(card.seq(answer(api)["vectors"][0]) for api in apis) for apis in (first, second)]
    assert sorted(seqs) == [list(range(1, 11)), list(range(11, 21))]


def test_a_small_request_does_not_wait_for_all_the_large_ones(server, connect, card):
    *heavy, last = connect(51)
    with server.frozen():
        for api in heavy:
            send(api, "/v1/vectors", {"requests": [{"imsi": IMSI}] * 100})
        send(last, SINGLE)
    assert card.seq(answer(last)["vectors"][0]) < 10 * 100
    assert all(len(answer(api)["results"]) == 100 for api in heavy)


def test_a_large_body_has_low_priority_on_any_route(server, connect, card):
    heavy = connect(20)
    for api in heavy:
        # A large request first makes the connection's input buffer grow.
        api("POST", f"{LAST}/vectors", b"{}".ljust(2**15)).expect(200)

    def place_of_the_small_request(attempt):
        [last] = connect(1, server.client(f"other{attempt}").token)
        with server.frozen():
            for api in heavy:
                api.connection.request("POST", SINGLE, b"{}".ljust(2100), {"X-API-Key": api.token})
            send(last, SINGLE)
        seqs = [card.seq(answer(api)["vectors"][0]) - 21 * attempt for api in (last, *heavy)]
        assert sorted(seqs) == list(range(1, 22))
        return seqs[0]

    # On a busy machine four of these attempts in ten fail, so this test needs more than the others.
    assert any(place_of_the_small_request(attempt) < 10 for attempt in range(4 * ATTEMPTS))


def last_counts(server):
    """Returns the vector counts of the last two requests for LAST, in the order served."""
    events = server.admin("GET", f"{LAST}/timeline?limit=2").expect(200)["events"]
    return [event["count"] for event in reversed(events)]


def test_short_requests_for_many_vectors_have_low_priority(server, connect):
    heavy = connect(len(IMSIS))

    def order(attempt):
        [other] = connect(1, server.client(f"other{attempt}").token)
        with server.frozen():
            for api, who in zip(heavy, IMSIS):
                send(api, f"/v1/subscribers/{who}/vectors", {"count": 250})
            send(other, f"{LAST}/vectors")
        assert [len(answer(api)["vectors"]) for api in (*heavy, other)] == [250] * len(heavy) + [1]
        return last_counts(server)

    assert [1, 250] in map(order, range(ATTEMPTS))


def test_a_bulk_request_lets_another_in_between_its_slices(server, connect, card):
    bulk, other = connect(2)
    with server.frozen():
        send(bulk, "/v1/vectors", {"requests": [{"imsi": who, "count": 250} for who in IMSIS]})
        send(other, "/v1/vectors", {"requests": [{"imsi": IMSIS[-1], "count": 100}]})
    for result in answer(bulk)["results"]:
        assert [card.seq(vector) for vector in result["vectors"]] == list(range(1, 251))
    assert len(answer(other)["results"][0]["vectors"]) == 100
    assert last_counts(server) == [100, 250]


def test_a_long_pipeline_yields_to_other_connections(server, connect, card):
    piped, last = connect(2)
    # A large request first makes the connection's input buffer grow.
    piped("POST", SINGLE, b"{}".ljust(2**20)).expect(200)
    with server.frozen():
        piped.connection.sock.sendall(post(SINGLE, server.token) * 400)
        send(last, SINGLE)
    assert card.seq(answer(last)["vectors"][0]) < 200


def test_large_creations_and_pages_that_share_the_thread_stay_whole(server, connect):
    apis = connect(3)
    groups = [[imsi(10**6 * (n + 1) + i) for i in range(3000)] for n in range(3)]
    bodies = [[{"imsi": who, "k": K, "opc": OPC, "name": who} for who in each] for each in groups]
    bodies[1][-1]["k"] = "00"
    for api, body in zip(apis, bodies):
        send(api, "/v1/subscribers", {"subscribers": body})
    first, second, third = map(answer, apis)
    assert first == third == {"created": 3000} and "subscribers[2999].k" in second["detail"]

    for api, group in zip(apis, groups):
        path = f"/v1/subscribers?limit=1000&imsi_prefix={group[0][:-6]}"
        api.connection.request("GET", path, None, {"X-API-Key": api.token})
    pages = [([each["name"] for each in p["subscribers"]], p["next"]) for p in map(answer, apis)]
    assert pages == [
        (groups[0][:1000], groups[0][999]),
        ([], None),
        (groups[2][:1000], groups[2][999]),
    ]
