import base64

import pytest
from harness import IMSI, imsi
from osmocom import OPC, Card, K
from phone import Phone, parameters


def forward(api, authorization=None, query="realm=web", method="GET", **changes):
    headers = {"X-API-Key": api.token, "Authorization": authorization or ""}
    headers |= {"X-Forwarded-Method": "GET", "X-Forwarded-Uri": "/page?a=1"}
    headers |= {name.replace("_", "-"): value for name, value in changes.items()}
    return api(method, f"/v1/digest/forward-auth?{query}", headers=headers)


def browser(username=IMSI, card=None):
    return Phone(card or Card(), username, "GET", "/page?a=1")


def challenge_of(answer):
    assert (answer.status, answer.text) == (401, "")
    return answer.headers["WWW-Authenticate"]


@pytest.mark.parametrize("method", ["GET", "HEAD", "POST", "PROPFIND"])
def test_a_login(api, method):
    user = browser()
    assert parameters(challenge_of(forward(api, "Basic YTpi", method=method)))["nonce"] == ""
    challenge = challenge_of(forward(api, user.introduction(), method=method))
    assert parameters(challenge)["algorithm"] == "AKAv2-MD5"
    answer = forward(api, user.answer(challenge), method=method)
    assert (answer.status, answer.text, answer.headers["X-Auth-IMSI"]) == (200, "", IMSI)
    assert parameters(answer.headers["Authentication-Info"])["rspauth"] == user.rspauth
    assert not any(key in str(answer.headers) for key in user.keys.values())


@pytest.mark.parametrize("change", [{"X_Forwarded_Uri": "/other"}, {"X_Forwarded_Method": "PUT"}])
def test_an_answer_is_for_one_request(api, change):
    answer = browser().answer(challenge_of(forward(api, browser().introduction())))
    assert forward(api, answer, **change).expect(403) is None


def test_reuse_and_another_algorithm(api):
    user, query = browser(), "realm=a+b&algorithm=AKAv1-SHA-256&max_uses=2"
    challenge = challenge_of(forward(api, user.introduction(), query))
    statuses = [forward(api, user.answer(challenge, nc=f"{n:08}"), query).status for n in (1, 2, 3)]
    assert statuses == [200, 200, 401]


def test_a_misconfigured_proxy_is_told_what_is_missing(api):
    forward(api, query="").expect_error(400, "invalid_request", "realm")
    forward(api, query="realm=a%0d%0aX:y").expect_error(400, "invalid_request", "realm")
    forward(api, query="realm=a&max_uses=0").expect_error(400, "invalid_request", "max_uses")
    forward(api, X_Forwarded_Uri="").expect_error(400, "invalid_request", "X-Forwarded-Uri")
    api("GET", "/v1/digest/forward-auth?realm=a").expect_error(401, "unauthenticated", "X-API-Key")


def test_an_outsider_cannot_tell_who_is_a_subscriber(server):
    api = server.start("--subscriber-rate", 5).admin
    usual = {"k": K, "opc": OPC, "amf": "b9b9"}
    api.create([usual | {"imsi": imsi(i), "impi": f"user{i}"} for i in (1, 2)])
    api.create(
        [usual | {"imsi": imsi(3), "enabled": False}, usual | {"imsi": imsi(4), "sqn": 2**48 - 1}]
    )
    proxy = server.client("proxy", "digest", imsi_prefixes=["00101"])

    def observe(name):
        outsider, seen = browser(name, Card(OPC, K)), []

        def send(header):
            answer = forward(proxy, header, X_Forwarded_For="192.0.2.1")
            offer = parameters(answer.headers.get("WWW-Authenticate", ""))
            nonce = base64.b64decode(offer.pop("nonce", ""))
            seen.append(
                (answer.status, answer.text, answer.headers.keys(), offer, len(nonce), nonce[22:24])
            )
            return answer.headers["WWW-Authenticate"]

        for reply in (
            outsider.answer,
            lambda challenge: outsider.answer_with_auts(challenge, 0x1000),
        ):
            header = reply(send(outsider.introduction()))
            send(header)
            send(header)
        while seen[-1][0] != 429:
            send(outsider.introduction())
        return seen[:12] + seen[-1:]

    real = observe(imsi(1))
    assert [each[0] for each in real] == [401, 403, 401] * 2 + [401] * 6 + [429]
    for name in ("user2", imsi(3), imsi(4), imsi(999), "262010000000001", "nobody@example.org"):
        assert observe(name) == real, name


def test_an_answer_under_a_second_name_links_nothing(api):
    api.edit(impi="alice").expect(200)
    challenge = challenge_of(forward(api, browser("alice").introduction()))
    for guess in (IMSI, imsi(2), imsi(999)):
        assert forward(api, browser(guess).answer(challenge, password=b"")).status == 401


def test_the_real_keys_do_not_answer_a_decoy(running):
    proxy, user = running.client("proxy", "digest", imsi_prefixes=["999"]), browser()
    query = "realm=web&algorithm=2GAKA-MD5"
    challenge = challenge_of(forward(proxy, user.introduction(), query))
    assert forward(proxy, user.answer(challenge), query).status == 403


def test_the_source_is_the_last_entry_of_x_forwarded_for(server):
    api = server.start("--demo", "--source-rate", 1).admin
    header = browser().introduction()
    answers = [forward(api, header, X_Forwarded_For=f"10.0.0.{i}, 192.0.2.1") for i in range(30)]
    limited = next(answer for answer in answers if answer.status == 429)
    assert (limited.text, limited.headers["Retry-After"]) == ("", "1")
    assert forward(api, header, X_Forwarded_For="192.0.2.1, 192.0.2.2").status == 401
