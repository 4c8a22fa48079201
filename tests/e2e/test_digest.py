"""AKAv1, AKAv2 and 2GAKA, through /v1/digest/authenticate."""

import base64

import pytest
from digest_calls import FAMILIES, Registrar
from harness import IMSI, imsi
from osmocom import OPC, Card, K
from phone import HASHES, REALM, Phone, parameters

ALGORITHMS = [f"{family}-{name}" for family in FAMILIES for name in HASHES]
ALGORITHMS += [f"{each}-sess" for each in ALGORITHMS if each.startswith("AKA")]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_with_every_qop(registrar, phone, algorithm):
    body = b"v=0\r\n\x00\xff"
    for qop in [["auth"], ["auth-int"], ["auth", "auth-int"]] + [[]] * ("sess" not in algorithm):
        challenge = registrar.challenge(algorithm=algorithm.lower(), qop=qop)
        offer = parameters(challenge)
        assert (offer["algorithm"], offer.get("qop", "")) == (algorithm, ",".join(qop))
        assert len(base64.b64decode(offer["nonce"])) == (16 if "2G" in algorithm else 32)

        answer = phone.answer(challenge, body)
        verdict = registrar.verdict(answer, body_base64=base64.b64encode(body).decode())
        info = parameters(verdict.pop("authentication_info"))
        assert verdict == dict(result="ok", imsi=IMSI, username=phone.username, keys=phone.keys)
        echoed = {"qop": qop[-1], "nc": "00000001", "cnonce": "0a4f113b"} if qop else {}
        assert info == {"rspauth": phone.rspauth} | echoed
        assert registrar.outcome(answer) == "stale"


def test_res_is_bytes_and_may_hold_zeros(registrar, phone):
    def challenge_with_a_zero():
        while True:
            challenge = registrar.challenge()
            res = phone.card.res_ck_ik(base64.b64decode(parameters(challenge)["nonce"])[:16].hex())[
                0
            ]
            if 0 in res:
                return challenge, res

    for spelling, outcome in [
        (lambda res: res, "ok"),
        (lambda res: res.partition(b"\0")[0], "wrong_response"),
        (lambda res: res.hex().encode(), "wrong_response"),
    ]:
        challenge, res = challenge_with_a_zero()
        assert registrar.outcome(phone.answer(challenge, password=spelling(res))) == outcome


def test_sres_is_padded(registrar, phone):
    for spelling, outcome in [
        (lambda sres: bytes(12) + sres, "ok"),
        (lambda sres: sres, "wrong_response"),
        (lambda sres: sres.hex().encode(), "wrong_response"),
    ]:
        challenge = registrar.challenge(algorithm="2GAKA-MD5")
        triplet = phone.card.triplet(base64.b64decode(parameters(challenge)["nonce"]).hex())
        password = spelling(bytes.fromhex(triplet["sres"]))
        assert registrar.outcome(phone.answer(challenge, password=password)) == outcome


def test_it_shares_the_counter_and_appends_server_data(running, api, card, phone):
    assert card.seq(api.vectors()[0]) == 1
    registrar = Registrar.of(running, ind=9)
    challenge = registrar.challenge(server_data="CA FE")
    assert phone.sqn(challenge) == 2 << 5 | 9
    assert base64.b64decode(parameters(challenge)["nonce"])[32:] == b"\xca\xfe"
    assert registrar.outcome(phone.answer(challenge)) == "ok"


def test_only_the_role_vectors_gets_keys_with_a_challenge(running, registrar, phone):
    assert "keys" not in registrar.verdict(username=IMSI)
    pcscf = Registrar.of(running, "pcscf", "vectors")
    for family in FAMILIES:
        verdict = pcscf.verdict(username=IMSI, algorithm=f"{family}-MD5")
        phone.answer(verdict["www_authenticate"])
        assert verdict["keys"] == phone.keys


@pytest.mark.parametrize(
    "offer, changes, call",
    [
        ({"algorithm": "AKAv2-MD5"}, {"algorithm": "AKAv1-MD5"}, {"algorithm": "AKAv1-MD5"}),
        ({}, {"algorithm": "2GAKA-MD5"}, {}),
        ({"algorithm": "AKAv1-SHA-256"}, {"algorithm": "AKAv1-MD5"}, {}),
        ({"qop": ["auth-int"]}, {"qop": "auth"}, {"qop": ["auth"]}),
        ({}, {"qop": ""}, {"qop": []}),
        ({"qop": []}, {"qop": "auth"}, {}),
        ({"qop": ["auth-int"]}, {}, {"body": "altered"}),
        ({}, {}, {"method": "INVITE"}),
        ({}, {}, {"uri": "sip:elsewhere"}),
        ({"algorithm": "AKAv2-MD5", "max_uses": 5}, {"password": b"guess"}, {}),
    ],
)
def test_a_wrong_answer_is_denied_and_uses_the_challenge_up(registrar, phone, offer, changes, call):
    challenge = registrar.challenge(**offer)
    verdict = registrar.verdict(phone.answer(challenge, **changes), **call)
    assert (verdict["result"], verdict["reason"]) == ("denied", "wrong_response")
    assert set(verdict) == {"result", "reason", "detail"}
    assert registrar.outcome(phone.answer(challenge, nc="00000002")) == "stale"


def test_a_nonce_belongs_to_one_subscriber_realm_and_client(running, api, registrar, phone):
    # This subscriber has the same keys, so only the nonce's binding tells the two apart.
    api.create([{"imsi": imsi(7), "k": K, "opc": OPC}])
    challenge = registrar.challenge()
    assert registrar.outcome(phone.answer(challenge, username=imsi(7))) == "stale"
    assert registrar.outcome(phone.answer(challenge, realm="other"), realm="other") == "stale"
    assert registrar.outcome(phone.answer(challenge, realm="other")) == "stale"
    assert Registrar.of(running, "other").outcome(phone.answer(challenge)) == "stale"
    assert registrar.outcome(phone.answer(challenge), uri=phone.uri) == "ok"


def test_a_pending_challenge_dies_with_its_key(api, registrar, phone):
    first, second = registrar.challenge(), registrar.challenge()
    api.edit(enabled=False).expect(200)
    assert registrar.outcome(phone.answer(first)) == "subscriber_disabled"
    api.edit(enabled=True, k=OPC, opc=K).expect(200)
    assert registrar.outcome(phone.answer(second)) == "wrong_response"


def test_reuse_needs_a_rising_hex_nc(registrar, phone):
    challenge = registrar.challenge(max_uses=3)
    counts = ["00000000", "00000009", "00000009", "00000008", "0000000a", "0000001F", "00000020"]
    outcomes = [registrar.outcome(phone.answer(challenge, nc=nc)) for nc in counts]
    assert outcomes == ["malformed", "ok", "stale", "stale", "ok", "ok", "stale"]


def test_a_session_key_may_stay_or_follow_the_cnonce(registrar, phone):
    challenge = registrar.challenge(algorithm="AKAv2-MD5-sess", max_uses=3)
    for nc, cnonce, first in [(1, "a", "a"), (2, "b", "a"), (3, "c", "c")]:
        answer = phone.answer(challenge, nc=f"{nc:08x}", cnonce=cnonce, first_cnonce=first)
        assert phone.rspauth in registrar.verdict(answer)["authentication_info"]


def test_a_32_bit_password_is_not_stretched(api, registrar):
    api.edit(res_bytes=4).expect(200)
    for fields in (
        {"max_uses": 2},
        {"algorithm": "AKAv1-MD5-sess"},
        {"algorithm": "2GAKA-MD5", "max_uses": 2},
        {"algorithm": "2GAKA-MD5-sess"},
    ):
        registrar.call(username=IMSI, **fields).expect_error(400, "invalid_request", "32 bits")
    assert api.show()["sqn"] == 0
    phone = Phone(Card(res_bytes=4))
    for fields in ({}, {"algorithm": "AKAv2-MD5-sess", "max_uses": 2}):
        assert registrar.outcome(phone.answer(registrar.challenge(**fields))) == "ok"


def test_nextnonce_is_a_fresh_challenge_on_the_same_terms(registrar, phone):
    challenge = registrar.challenge(algorithm="AKAv2-SHA-256")
    info = registrar.verdict(phone.answer(challenge), next_nonce=True)["authentication_info"]
    following = challenge.replace(parameters(challenge)["nonce"], parameters(info)["nextnonce"])
    assert phone.sqn(following) > phone.sqn(challenge)
    assert "nextnonce" not in registrar.verdict(phone.answer(following))["authentication_info"]


@pytest.mark.parametrize("algorithm", ["AKAv1-MD5", "AKAv2-SHA-256"])
@pytest.mark.parametrize("ours", [0, 2**40])
def test_auts_gives_a_fresh_challenge_and_never_a_login(api, registrar, phone, algorithm, ours):
    api.edit(sqn=ours).expect(200)
    challenge = registrar.challenge(algorithm=algorithm)
    verdict = registrar.verdict(phone.answer_with_auts(challenge, 0x1000))
    fresh = verdict["www_authenticate"]
    assert verdict["reason"] == "resync" and parameters(fresh)["algorithm"] == algorithm
    assert phone.sqn(fresh) >> 5 == 0x81
    assert registrar.outcome(phone.answer(challenge)) == "stale"
    assert registrar.outcome(phone.answer(fresh)) == "ok"


def test_a_wrong_auts_is_denied_even_beside_a_right_response(api, registrar, phone):
    challenge = registrar.challenge()
    before = api.show()["sqn"]
    assert registrar.outcome(phone.answer(challenge, auts="A" * 19 + "=")) == "invalid_auts"
    assert api.show()["sqn"] == before
    assert registrar.outcome(phone.answer(challenge)) == "stale"


def test_auts_with_an_unknown_nonce_raises_but_never_lowers(api, registrar, phone):
    header = (
        f'Digest username="{phone.username}", realm="{REALM}", uri="sip:{REALM}", qop=auth, '
        'nonce="AAAAAAAAAAAAAAAAAAAAFHNtTBwMmIAAAUyvHoOT+wc=", nc=00000001, cnonce="0a4f113b", '
        'response="759217121da973209f898a4ada5a0604", auts="3VYxU80iN/Ao4uQnFE0="'
    )
    verdict = registrar.verdict(header)
    assert verdict["reason"] == "stale" and phone.sqn(verdict["www_authenticate"]) >> 5 == 0x81
    api.edit(sqn=2**40).expect(200)
    assert phone.sqn(registrar.verdict(header)["www_authenticate"]) > 2**40
    assert registrar.outcome(header.replace("3VYx", "4VYx")) == "stale"


@pytest.mark.parametrize(
    "header",
    [
        f'Digest username="{IMSI}@{REALM}",realm="{REALM}",nonce="",uri="sip:{REALM}",response=""',
        f'Digest username="{IMSI}@{REALM}", realm="the phone\'s own", integrity-protected="no"',
        f'digest\r\n\tUSERNAME = "{IMSI}" ,, algorithm="AKAv1-MD5",',
        f"Digest username={IMSI}@anything, nonce=, uri=sip:a;transport=udp",
    ],
)
def test_a_first_request_gets_a_challenge(registrar, header):
    assert registrar.outcome(header) == "initial"


def test_with_no_identity_the_nonce_is_empty(api, registrar, phone):
    verdict = registrar.verdict()
    assert verdict["reason"] == "identity_needed"
    assert parameters(verdict["www_authenticate"])["nonce"] == "" and api.show()["sqn"] == 0
    assert registrar.outcome(phone.introduction()) == "initial"


def test_a_stored_impi_names_its_subscriber_and_only_one(running, api, registrar):
    api.edit(impi="alice@Example.org").expect(200)
    api.edit(imsi(2), impi="alice@example.ORG").expect_error(409, "conflict", "impi")
    api.edit(imsi(2), impi=f"{IMSI}@example.org").expect_error(400, "invalid_request", "impi")
    twins = [{"imsi": imsi(i), "k": K, "opc": OPC, "impi": "twin"} for i in (5, 6)]
    api("POST", "/v1/subscribers", {"subscribers": twins}).expect_error(409, "conflict", "impi")
    alice = Phone(username="alice@example.org")
    assert registrar.verdict(alice.answer(registrar.challenge(alice.username)))["imsi"] == IMSI

    outsider = Registrar.of(running, "outsider", imsi_prefixes=["999"])
    assert outsider.outcome(username=alice.username) == "unknown_subscriber"
    outsider.call(username=IMSI).expect_error(403, "forbidden")
    api.edit(impi="bob@example.org").expect(200)
    for name in (alice.username, imsi(999)):
        assert registrar.outcome(username=name) == "unknown_subscriber"
    api("DELETE", f"/v1/subscribers/{IMSI}").expect(204)
    api.edit(imsi(2), impi="bob@example.org").expect(200)


def test_the_subscriber_must_own_the_public_identity(api, registrar, phone):
    api.edit(msisdn="1555").expect(200)
    for own in (f"sip:{IMSI}@{REALM}", f'"A" <SIP:1555@{REALM.upper()};user=phone>', "tel:+1555"):
        assert registrar.outcome(username=IMSI, public_identity=own) == "initial"
    answer = phone.answer(registrar.challenge())
    for other in (
        f"sip:{imsi(2)}@{REALM}",
        f"sip:{IMSI}@elsewhere",
        "tel:+15550",
        "",
        '<sip:a@b>;p="<tel:+1555>"',
        "sip:a@b;p=<tel:+1555",
        '"\\"<tel:+1555>" <sip:a@b>',
    ):
        assert registrar.outcome(answer, public_identity=other) == "wrong_identity"
    api.edit(impu=["sip:alice@example.org"]).expect(200)
    assert registrar.outcome(answer, public_identity="tel:+1555") == "wrong_identity"
    assert registrar.outcome(answer, public_identity="sip:alice@example.org") == "ok"


@pytest.mark.parametrize(
    "header, cause",
    [
        ("Basic YTpi", "not Digest"),
        ('Digest username="a', "not closed"),
        ('Digest username="a", username="b"', "twice"),
        ('Digest username="a\r\nX: y"', "control character"),
        ('Digest username="a", nonce="AAAA", realm="r", uri="/"', "no response"),
        ('Digest username="a", nonce="AAAA", auts="AAAA"', "14 bytes"),
        ('Digest username="a", nonce="A", realm="r", uri="/", response="0", qop=auth', "nc"),
    ],
)
def test_a_malformed_header_is_denied_with_its_cause(registrar, header, cause):
    verdict = registrar.verdict(header)
    assert verdict["reason"] == "malformed" and cause in verdict["detail"]


def test_quotes_stay_inside_their_values(registrar):
    realm, cnonce = 'a", nonce="b\\', '", rspauth="x'
    phone = Phone(username=f'{IMSI}@"\\é\t')
    challenge = registrar.challenge(realm=realm)
    assert parameters(challenge)["realm"] == realm
    verdict = registrar.verdict(phone.answer(challenge, cnonce=cnonce), realm=realm)
    info = parameters(verdict["authentication_info"])
    assert (info["cnonce"], info["rspauth"]) == (cnonce, phone.rspauth)
    assert verdict["username"] == phone.username


@pytest.mark.parametrize(
    "fields, named",
    [
        ({"realm": None}, "realm"),
        ({"realm": "a\r\nX: y"}, "realm"),
        ({"method": ""}, "method"),
        ({"algorithm": "AKAv3-MD5"}, "algorithm"),
        ({"qop": "auth"}, "qop"),
        ({"qop": ["auth-conf"]}, "qop"),
        ({"qop": [], "max_uses": 2}, "qop"),
        ({"max_uses": 0}, "max_uses"),
        ({"body_base64": "!"}, "body_base64"),
        ({"body": "", "body_base64": ""}, "body"),
        ({"server_data": "abc"}, "server_data"),
        ({"server_data": "ab", "algorithm": "2GAKA-MD5"}, "server_data"),
    ],
)
def test_a_faulty_call_is_an_ordinary_error(api, registrar, fields, named):
    registrar.call(username=IMSI, **fields).expect_error(400, "invalid_request", named)
    assert api.show()["sqn"] == 0
