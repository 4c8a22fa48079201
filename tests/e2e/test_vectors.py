import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import IMSI, UNLIMITED, Api, imsi
from osmocom import OPC, Card, K, card_of

PLMN = {"mcc": "001", "mnc": "01"}
NAME_5G = "5G:mnc001.mcc001.3gppnetwork.org"
# A request's fields, and the network that its keys are bound to.
KINDS = [
    ({"type": "umts"}, b""),
    ({"type": "eps", "plmn": PLMN}, bytes.fromhex("00f110")),
    ({"type": "eps", "plmn": {"mcc": "310", "mnc": "410"}}, bytes.fromhex("130014")),
    ({"type": "eap-aka-prime", "network_name": "WLAN"}, b"WLAN"),
    ({"type": "eap-aka-prime", "network_name": "é" * 127}, "é".encode() * 127),
    ({"type": "5g", "plmn": PLMN}, NAME_5G.encode()),
    ({"type": "5g", "network_name": NAME_5G}, NAME_5G.encode()),
]


def test_an_empty_body_gives_one_quintet_on_one_line(api, card):
    answer = api("POST", f"/v1/subscribers/{IMSI}/vectors")
    (vector,) = answer.expect(200)["vectors"]
    assert answer.json == {"imsi": IMSI, "type": "umts", "vectors": [vector]}
    assert answer.headers["Cache-Control"] == "no-store"
    assert "\n" not in answer.text.strip()
    assert card.accepts(vector), "a new card takes the first vector"


@pytest.mark.parametrize("res_bytes", [4, 7, 8])
def test_every_type_is_right(api, res_bytes):
    api.edit(res_bytes=res_bytes).expect(200)
    card = Card(res_bytes=res_bytes)
    seqs = [
        card.sqn(vector, network) >> 5
        for fields, network in KINDS
        for vector in api.vectors(count=3, **fields)
    ]
    assert seqs == list(range(1, 3 * len(KINDS) + 1))


def test_triplets_use_no_sqn(api, card):
    triplets = api.vectors(type="gsm", count=3)
    assert triplets == [card.triplet(each["rand"]) for each in triplets]
    assert api.show()["sqn"] == 0


@pytest.mark.parametrize("count", [5, 256])
def test_a_batch_has_its_own_rands_and_rising_seqs(api, card, count):
    api.edit(sqn="0x1f").expect(200)
    vectors = api.vectors(count=count)
    assert len({vector["rand"] for vector in vectors}) == count
    assert [card.seq(vector) for vector in vectors] == list(range(1, count + 1))


def test_only_lte_and_later_get_the_separation_bit(api):
    api.edit(amf="0001").expect(200)
    for fields, _ in KINDS:
        amf = api.vectors(**fields)[0]["autn"][12:16]
        assert amf == ("0001" if fields["type"] == "umts" else "8001")


@pytest.mark.parametrize(
    "fields, named",
    [
        *[({"count": count}, "count") for count in (0, -1, 257, 1.5, "2", 2**32 + 1, True)],
        ({"type": "lte"}, "eap-aka-prime"),
        ({"rand": "00" * 16}, "rand"),
        ({"imsi": imsi(2)}, "imsi"),
        ({"type": "eps"}, "plmn"),
        ({"type": "eps", "network_name": "WLAN"}, "plmn"),
        ({"type": "eps", "plmn": {"mcc": 1, "mnc": "01"}}, "plmn.mcc"),
        ({"type": "eps", "plmn": {"mcc": "001", "mnc": "1"}}, "mnc"),
        ({"type": "eps", "plmn": "00101"}, "plmn"),
        ({"type": "eap-aka-prime"}, "network_name"),
        ({"type": "eap-aka-prime", "network_name": ""}, "network_name"),
        ({"type": "5g"}, "plmn or network_name"),
        ({"type": "5g", "plmn": PLMN, "network_name": "WLAN"}, "network_name"),
    ],
)
def test_a_bad_request_names_its_field_and_costs_no_sqn(api, fields, named):
    api.ask(**fields).expect_error(400, "invalid_request", named)
    assert api.show()["sqn"] == 0


def test_each_refusal_has_its_own_code(api):
    api.ask(imsi(999)).expect_error(404, "unknown_subscriber")
    api.ask("12ab").expect_error(400, "invalid_request", "imsi")
    api.edit(sqn=2**48 - 33).expect(200)
    api.ask(count=2).expect_error(409, "sqn_exhausted")
    assert len(api.vectors()) == 1
    api.edit(enabled=False).expect(200)
    api.ask(type="gsm").expect_error(403, "subscriber_disabled")


def test_two_clients_caches_stay_valid_in_either_order(running, card):
    first = running.client("mme").vectors(count=5)
    second = running.client("scscf").vectors(count=5)
    assert all(card.accepts(vector) for vector in second + first)


def test_64_clients_on_one_imsi_during_a_bulk_change(running, card):
    clients = [running.client(f"c{i}") for i in range(64)]

    def log_in(client):
        return [card.seq(client.vectors()[0]) for _ in range(30)]

    with ThreadPoolExecutor(64) as pool:
        results = pool.map(log_in, clients)
        running.admin.create([{"imsi": imsi(100 + i), "k": K, "opc": OPC} for i in range(10_000)])
        seqs = [seq for result in results for seq in result]
    assert sorted(seqs) == list(range(1, 64 * 30 + 1))


@pytest.mark.parametrize("kernel", ["vaes512", "vaes256", "aesni", "portable"])
def test_a_bulk_request_mixes_subscribers_and_types(server, kernel):
    try:
        api = server.start("--kernel", kernel, *UNLIMITED).admin
    except AssertionError:
        assert "usable here" in server.log
        pytest.skip(f"this CPU cannot run {kernel}")
    assert f'quintet_kernel_info{{kernel="{kernel}"}} 1' in api("GET", "/metrics").text
    rng = random.Random(1)
    cards = {imsi(i): Card(rng.randbytes(16).hex(), rng.randbytes(16).hex()) for i in range(50)}
    api.create([{"imsi": who, "k": card.k, "opc": card.opc} for who, card in cards.items()])
    orders = [(rng.choice(list(cards)), rng.randint(1, 5), *rng.choice(KINDS)) for _ in range(300)]

    results = api.bulk([{"imsi": who, "count": n, **fields} for who, n, fields, _ in orders])
    seqs = dict.fromkeys(cards, 0)
    for (who, count, fields, network), result in zip(orders, results, strict=True):
        assert (result["imsi"], result["type"]) == (who, fields["type"])
        assert len(result["vectors"]) == count
        for vector in result["vectors"]:
            seqs[who] += 1
            assert cards[who].sqn(vector, network) >> 5 == seqs[who]


def test_requests_that_arrive_together_each_get_their_own_answer(server):
    api = server.start(*UNLIMITED, "--threads", 1).admin
    cards = {imsi(i): card_of(imsi(i)) for i in range(60) if i % 7}
    api.create([{"imsi": who, **card.fields()} for who, card in cards.items()])
    tokens = {ind: server.client(f"client{ind}", ind=ind).token for ind in (3, 4)}
    rng = random.Random(1)
    orders = [
        (imsi(i), rng.choice([3, 4]), rng.choice([1, 1, 2, 100]), *rng.choice(KINDS))
        for i in range(60)
    ]
    connections = [server.connect().connection for _ in orders]
    for connection in connections:
        Api(connection, None)("GET", "/healthz").expect(200)

    with server.frozen():
        for connection, (who, ind, count, fields, _) in zip(connections, orders):
            body = json.dumps({"count": count, **fields}).encode()
            connection.request(
                "POST", f"/v1/subscribers/{who}/vectors", body, {"X-API-Key": tokens[ind]}
            )
        connections[0].close()  # The other requests join this connection's batch.

    for connection, (who, ind, count, _, network) in list(zip(connections, orders))[1:]:
        answer = json.load(connection.getresponse())
        if who in cards:
            sqns = [cards[who].sqn(vector, network) for vector in answer["vectors"]]
            assert sqns == [seq << 5 | ind for seq in range(1, count + 1)]
        else:
            assert answer["code"] == "unknown_subscriber" and who in answer["detail"]
    assert server.stop() == 0


def test_a_bulk_item_fails_alone(api, card):
    faulty = [{"imsi": imsi(9)}, {"imsi": IMSI, "count": 0}, {"imsi": IMSI, "x": 1}, {"imsi": K}, 7]
    first, *errors, last = api.bulk([{"imsi": IMSI}, *faulty, {"imsi": IMSI}])
    assert [card.seq(result["vectors"][0]) for result in (first, last)] == [1, 2]
    assert [(each["imsi"], each["error"]["status"]) for each in errors] == [
        (imsi(9), 404),
        (IMSI, 400),
        (IMSI, 400),
        (None, 400),
        (None, 400),
    ]
    assert "requests[2].count" in errors[1]["error"]["detail"]


def test_the_limits_of_a_bulk_request(api):
    assert api.bulk([]) == []
    for requests in ([{"imsi": IMSI}] * 10_001, [{"imsi": IMSI, "count": 251}] * 400):
        api("POST", "/v1/vectors", {"requests": requests}).expect_error(413, "too_large")
    assert api.show()["sqn"] == 0
    results = api.bulk([{"imsi": IMSI, "count": 10}] * 10_000)
    assert sum(len(result["vectors"]) for result in results) == 100_000
