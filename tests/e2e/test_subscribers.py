import pytest
from harness import IMSI, imsi
from osmocom import OPC, Card, K
from test_service_profile import DEFAULTS

NEW = imsi(42)
PATH = f"/v1/subscribers/{NEW}"
KEYS = {"k": K, "opc": OPC}


def test_the_life_of_a_subscriber(api):
    created = api("PUT", PATH, KEYS | {"name": "Zoë", "msisdn": "1555", "amf": "B9 B9"}).expect(201)
    domain = "ims.mnc001.mcc001.3gppnetwork.org"
    assert created == api.show(NEW)
    assert created == DEFAULTS | {
        "registrations": {},
        "imei": None,
        "imsi": NEW,
        "name": "Zoë",
        "enabled": True,
        "algorithm": "milenage",
        "amf": "b9b9",
        "sqn": 0,
        "ind_bits": 5,
        "delta": 2**28,
        "res_bytes": 8,
        "keccak_iterations": 1,
        "auth_5g": "5g-aka",
        "msisdn": "1555",
        "other_msisdns": [],
        "has_password": False,
        "profile": "default",
        "overrides": [],
        "network_access_mode": "packet_and_circuit",
        "access_restrictions": [],
        "iccid": None,
        "impi": f"{NEW}@{domain}",
        "impu": [f"sip:{NEW}@{domain}", f"sip:+1555@{domain}", "tel:+1555"],
    }
    assert api.edit(NEW, **created).expect(200) == created, "what is shown can be sent back"
    assert "tel:+1777" in api.edit(NEW, **created | {"msisdn": "1777"}).expect(200)["impu"]
    api.edit(NEW, msisdn="1555").expect(200)
    assert api.edit(NEW, amf=None, name=None).expect(200) == created | {"amf": "8000", "name": None}
    assert api("PUT", PATH, KEYS).expect(200)["msisdn"] is None
    api("DELETE", PATH).expect(204)
    for method in ("GET", "PATCH", "DELETE"):
        api(method, PATH).expect_error(404, "unknown_subscriber")


def test_op_and_opc_give_the_same_vectors(api):
    card = Card("8baf473f2f8fd09487cccbd7097c6862", "8e27b6af0e692e750f32667a3b14605d")
    for keys in ({"op": "11" * 16}, {"opc": card.opc}, {"op": "11" * 16, "opc": card.opc}):
        assert api("PUT", PATH, {"k": card.k} | keys).status in (200, 201)
        assert card.accepts(api.vectors(NEW)[0])


def test_keys_may_be_pasted_with_spaces(api, card):
    api("PUT", PATH, {"k": "465B5CE8 B199B49F AA5F0A2E E238A6BC", "opc": OPC}).expect(201)
    assert card.accepts(api.vectors(NEW)[0])


def test_own_constants_are_used_and_never_shown(api, card):
    # The standard's constants for f3 and f4, swapped, must swap CK and IK.
    constants = {"r": [64, 0, 64, 32, 96], "c": [f"{c:032x}" for c in (0, 1, 4, 2, 8)]}
    assert "milenage" not in api("PUT", PATH, KEYS | {"milenage": constants}).expect(201)
    before, own, after = (
        r["vectors"][0] for r in api.bulk([{"imsi": i} for i in (IMSI, NEW, IMSI)])
    )
    assert card.seq(own | {"ck": own["ik"], "ik": own["ck"]}) == 1
    assert (card.seq(before), card.seq(after)) == (1, 2)


def test_an_edit_keeps_the_counter(api):
    api.vectors(count=7)
    assert api.edit(name="Alice").expect(200)["sqn"] == 7 << 5
    assert api("PUT", f"/v1/subscribers/{IMSI}", KEYS).expect(200)["sqn"] == 7 << 5
    api.edit(sqn=0).expect_error(409, "conflict", "force")
    assert api("PATCH", f"/v1/subscribers/{IMSI}?force=true", {"sqn": 0}).expect(200)["sqn"] == 0


@pytest.mark.parametrize(
    "fields, named",
    [
        ({"k": K[:-1]}, "k must be 32 hex digits, not 31"),
        ({"k": K.replace("0", "O")}, "k must be 32 hex digits"),
        ({"k": None}, "k is required"),
        ({"opc": None}, "opc or op"),
        ({"opc": 5}, "opc"),
        ({"op": OPC}, "do not agree"),
        ({"ki": K}, "'ki' is not a field"),
        ({K: "k"}, "is not a field"),
        ({"algorithm": K}, "algorithm"),
        ({"amf": "800"}, "amf"),
        *[({"sqn": sqn}, "sqn") for sqn in (-1, 2**48, "32", "0x", "0x1g", 1.5)],
        ({"ind_bits": 256}, "ind_bits"),
        ({"delta": 0}, "delta"),
        ({"res_bytes": 3}, "res_bytes"),
        ({"enabled": "no"}, "enabled"),
        ({"milenage": {"r": [0, 0, 0, 0, 128]}}, "milenage.r"),
        ({"milenage": {"c": [K] * 4}}, "milenage.c"),
        ({"milenage": {"c": [K] * 4 + [K[1:]]}}, "milenage.c[4]"),
        ({"name": "x" * 256}, "name"),
        ({"msisdn": "555-0100"}, "msisdn"),
        ({"impi": "a\r\nb"}, "impi"),
        ({"impu": "sip:a@b"}, "impu"),
    ],
)
def test_a_bad_field_is_named_and_not_echoed(api, fields, named):
    answer = api("PUT", PATH, KEYS | fields)
    answer.expect_error(400, "invalid_request", named)
    assert K[2:10] not in answer.text
    api("GET", PATH).expect(404)


@pytest.mark.parametrize("name", ["k", "amf", "name", "delta", "ind_bits", "keccak_iterations"])
def test_a_name_with_one_wrong_letter_is_no_field(api, name):
    for place in range(len(name)):
        wrong = name[:place] + "x" + name[place + 1 :]
        api("PUT", PATH, KEYS | {wrong: 1}).expect_error(400, "invalid_request", "is not a field")


@pytest.mark.parametrize(
    "body, named",
    [
        (b'{"name": "a", "name": "b"}', "twice"),
        (f'{{"k": {K}}}'.encode(), "not valid JSON"),
        (b'{"name": "\xff"}', "UTF-8"),
        (b"{} {}", "not valid JSON"),
        (b"[]", "object"),
        (b"[" * 16 + b"1" + b"]" * 16, "object"),
        (b"[" * 17 + b"1" + b"]" * 17, "16 levels"),
        (b"[" * 100_000 + b"]" * 100_000, "16 levels"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_body(api, body, named):
    answer = api("PATCH", f"/v1/subscribers/{IMSI}", body)
    answer.expect_error(400, "invalid_request", named)
    assert K not in answer.text


def test_bulk_create_is_all_or_none(api):
    def create(*others):
        return api("POST", "/v1/subscribers", {"subscribers": [KEYS | {"imsi": NEW}, *others]})

    create(KEYS | {"imsi": IMSI}).expect_error(409, "conflict", IMSI)
    create(KEYS | {"imsi": NEW}).expect_error(409, "conflict", "twice")
    create(KEYS).expect_error(400, "invalid_request", "subscribers[1].imsi")
    create({"imsi": imsi(43), "k": K}).expect_error(400, "invalid_request", "subscribers[1]", "opc")
    create(*[{}] * 10_000).expect_error(413, "too_large")
    api("GET", PATH).expect(404)


def test_listing_pages_and_searches(api):
    api.create([KEYS | {"imsi": imsi(i), "name": f"Phone {i} & co"} for i in range(100, 350)])
    listed, after = [], ""
    while after is not None:
        page = api("GET", f"/v1/subscribers?limit=&q=PHONE&after={after}").expect(200)
        listed.append([each["imsi"] for each in page["subscribers"]])
        after = page["next"]
    assert [len(page) for page in listed] == [100, 100, 50]
    assert sum(listed, []) == [imsi(i) for i in range(100, 350)]
    found = api("GET", "/v1/subscribers?q=e+123%20%26").expect(200)
    assert found == {"subscribers": [api.show(imsi(123))], "next": None}


@pytest.mark.parametrize("query", ["", "&", "&&q=&", "=", "=a", "q", "q==", "q=%00", "q=?/:@"])
def test_an_odd_query(api, query):
    api("GET", f"/v1/subscribers?{query}").expect(200)


@pytest.mark.parametrize(
    "query",
    ["limit=0", "limit=x", "after=a", "q=a&q=b", "page=2", "q=%zz", "q=%", "#", "#q=a", "q=a#b"],
)
def test_a_bad_query(api, query):
    api("GET", f"/v1/subscribers?{query}").expect_error(400, "invalid_request")
