import pytest
from harness import IMSI, imsi


def test_a_token_is_shown_once_and_works_until_it_is_revoked(running, api, card):
    fields = {"name": "mme@lab", "role": "vectors", "ind": 7, "rate": 50}
    fields |= {"imsi_prefixes": ["00101"], "types": ["umts"]}
    created = api("POST", "/v1/clients", fields).expect(201)
    client = running.connect(created.pop("token"))
    assert created == fields
    assert api("GET", "/v1/clients").expect(200) == {"clients": [fields]}
    api("POST", "/v1/clients", fields).expect_error(409, "conflict")
    assert card.sqn(client.vectors()[0]) % 32 == 7

    api("DELETE", "/v1/clients/mme%40lab").expect(204)
    client.ask().expect_error(401, "unauthenticated")
    api("DELETE", "/v1/clients/mme@lab").expect_error(404, "not_found")


def test_the_token_goes_in_either_header(running):
    anonymous, path = running.connect(), f"/v1/subscribers/{IMSI}/vectors"
    for headers in ({"x-api-key": running.token}, {"Authorization": f"bearer  {running.token}"}):
        anonymous("POST", path, {}, headers).expect(200)
    for value in ("", "Bearer", "Bearer x", f"Bearer {running.token}0", f"Basic {running.token}"):
        answer = anonymous("POST", path, {}, {"Authorization": value})
        answer.expect_error(401, "unauthenticated")
        assert answer.headers["WWW-Authenticate"] == "Bearer"


def test_a_client_keeps_to_its_prefixes_and_types(running, api, card):
    client = running.client("2g", imsi_prefixes=["999", "0010100"], types=["gsm"])
    assert len(client.vectors(type="gsm")) == 1
    client.ask().expect_error(403, "forbidden", "types")
    for outside in ("001010123456780", "262010000000001"):  # one exists, and one does not
        client.ask(outside, type="gsm").expect_error(403, "forbidden", "imsi_prefixes")
        client("POST", f"/v1/subscribers/{outside}/resync", card.sync_failure(64)).expect(403)
        assert client.bulk([{"imsi": outside, "type": "gsm"}])[0]["error"]["code"] == "forbidden"


@pytest.mark.parametrize(
    "fields, named",
    [
        ({"name": "a b"}, "name"),
        ({"name": None}, "name"),
        ({"role": "root"}, "role"),
        ({"ind": 2**28}, "ind"),
        ({"rate": -1}, "rate"),
        ({"imsi_prefixes": []}, "imsi_prefixes"),
        ({"imsi_prefixes": [""]}, "imsi_prefixes"),
        ({"types": ["lte"]}, "types"),
        ({"role": "admin", "types": ["gsm"]}, "admin"),
    ],
)
def test_a_bad_client(api, fields, named):
    answer = api("POST", "/v1/clients", {"name": "a", "role": "vectors"} | fields)
    answer.expect_error(400, "invalid_request", named)


def drain(client, who=IMSI):
    """Asks for vectors until it is refused, and returns how many it got and the refusal."""
    for granted in range(1000):
        if (answer := client.ask(who)).status == 429:
            return granted, answer
    raise AssertionError("never limited")


def test_a_flood_on_one_subscriber_costs_no_sqn_and_touches_nobody_else(server):
    server.start("--demo", "--subscriber-rate", "1")
    flooder = server.client("flooder")
    granted, refusal = drain(flooder)
    refusal.expect_error(429, "rate_limited", "--subscriber-rate")
    assert granted >= 10 and refusal.headers["Retry-After"] == "1"
    assert server.admin.show()["sqn"] >> 5 == granted
    assert len(flooder.vectors(imsi(2))) == 1
    assert len(server.client("honest").vectors(count=10)) == 10


def test_unknown_imsis_and_bulk_items_count(server):
    server.start("--demo", "--client-rate", "2", "--subscriber-rate", "1")
    drain(server.client("retrier"), imsi(999))[1].expect_error(429, "rate_limited")
    client = server.client("scanner")
    codes = [r["error"]["code"] for r in client.bulk([{"imsi": imsi(100 + i)} for i in range(20)])]
    assert codes == ["unknown_subscriber"] * 20
    client.ask(count=10).expect_error(429, "rate_limited", "--client-rate")


def test_a_request_that_no_bucket_could_hold_is_invalid(server):
    api = server.start("--demo", "--client-rate", "2", "--subscriber-rate", "1").admin
    api.ask(count=11).expect_error(400, "invalid_request", "--subscriber-rate")
    requests = [{"imsi": IMSI, "count": 7}] * 3
    api("POST", "/v1/vectors", {"requests": requests}).expect_error(400, "invalid_request")
    api("POST", "/v1/vectors", {"requests": [{}] * 21}).expect_error(400, "invalid_request")
    assert api.show()["sqn"] == 0
    assert len(server.client("own-rate", rate=0).bulk(requests)[0]["vectors"]) == 7


@pytest.mark.unsanitized
def test_a_scan_of_imsis_takes_bounded_memory(server):
    api = server.start("--client-rate", 0, "--threads", 1, "--timeline-events", 20_000).admin

    def scan(start):
        api.bulk([{"imsi": imsi(start + i)} for i in range(10_000)])
        return server.resident_mib()

    sizes = [scan(10_000 * i) for i in range(60)]
    assert sizes[-1] - max(sizes[:5]) < 10
