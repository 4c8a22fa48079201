"""Every algorithm in every use, against cards that share no code with Quintet."""

import json

import pytest
from cards import LONG_K, USIMS, Tuak, Xor2g, flags_of
from digest_calls import FAMILIES
from harness import IMSI, UNLIMITED, imsi, run
from osmocom import OPC, Card, K
from phone import REALM, Phone
from test_vectors import KINDS

each_usim = pytest.mark.parametrize("sim", USIMS.values(), ids=USIMS)


def put(api, sim, **more):
    return api("PUT", f"/v1/subscribers/{IMSI}", sim.fields() | more)


def card_answer(sim, challenge, *flags):
    words = ["card", "answer", challenge, "--imsi", IMSI, "--uri", f"sip:{REALM}", "--json"]
    return run(*words, *flags_of(sim), *flags)


def logs_in(registrar, sim, family):
    """Logs in with both an independent client and our own."""
    ours, theirs = (registrar.challenge(algorithm=f"{family}-MD5") for _ in range(2))
    answers = [
        json.loads(card_answer(sim, ours).stdout)["authorization"],
        Phone(sim).answer(theirs),
    ]
    return [registrar.outcome(answer) for answer in answers] == ["ok", "ok"]


@each_usim
def test_every_vector_type_and_resync(api, sim):
    put(api, sim).expect(200)
    seqs = []
    for fields, network in KINDS:
        seqs += [sim.sqn(vector, network) >> 5 for vector in api.vectors(count=2, **fields)]
    assert seqs == list(range(1, 2 * len(KINDS) + 1))
    [triplet] = api.vectors(type="gsm")
    assert triplet == sim.triplet(triplet["rand"])
    assert sim.seq(api.vectors(resync=sim.sync_failure(0x1000))[0]) == 0x81
    api.ask(resync=sim.sync_failure(0x2000, amf=b"\x80\0")).expect_error(422, "invalid_auts")


@each_usim
def test_digest_and_the_software_card(api, registrar, sim):
    put(api, sim).expect(200)
    assert all(logs_in(registrar, sim, family) for family in FAMILIES)
    complaint = json.loads(card_answer(sim, registrar.challenge(), "--sqn", 0x4000).stdout)
    verdict = registrar.verdict(complaint["authorization"])
    assert Phone(sim).sqn(verdict["www_authenticate"]) >> 5 == 0x201


def test_xor_2g_serves_only_gsm(api, registrar):
    sim = Xor2g()
    put(api, sim).expect(200)
    [triplet] = api.vectors(type="gsm")
    assert triplet == sim.triplet(triplet["rand"])
    assert logs_in(registrar, sim, "2GAKA")
    refusals = [api.ask(**fields) for fields, _ in KINDS] + [
        api.ask(type="gsm", resync=sim.sync_failure(64)),
        api("POST", f"/v1/subscribers/{IMSI}/resync", sim.sync_failure(64)),
        registrar.call(username=IMSI),
    ]
    for refusal in refusals:
        refusal.expect_error(422, "unsupported_vector_type", "xor-2g")
    assert api.show()["sqn"] == 0
    assert "xor-2g" in card_answer(sim, registrar.challenge(imsi(2))).stderr


def test_a_res_of_256_bits_serves_only_umts(api, registrar):
    sim = Tuak(LONG_K, res_bytes=32)
    put(api, sim).expect(200)
    for fields in [{"type": "gsm"}, *(fields for fields, network in KINDS if network)]:
        api.ask(**fields).expect_error(422, "unsupported_vector_type", "res_bytes")
    assert [sim.seq(vector) for vector in api.vectors(count=256)] == list(range(1, 257))
    assert logs_in(registrar, sim, "AKAv1") and logs_in(registrar, sim, "AKAv2")


def test_top_becomes_topc(api):
    top = "5a" * 31 + "01"
    put(api, Tuak(LONG_K), opc=None, op=top).expect(200)
    assert Tuak(LONG_K, Tuak(LONG_K).topc_of(top)).seq(api.vectors()[0]) == 1


def test_a_batch_mixes_algorithms_and_they_survive_a_restart(server):
    sims = [*USIMS.values(), Card(), Card(res_bytes=4)] * 12
    server.start(*UNLIMITED).admin.create(
        [sim.fields() | {"imsi": imsi(i)} for i, sim in enumerate(sims)]
    )
    for seq in (1, 2):
        results = server.admin.bulk([{"imsi": imsi(i)} for i in range(len(sims))])
        assert {sim.seq(result["vectors"][0]) for sim, result in zip(sims, results)} == {seq}
        assert server.stop() == 0
        server.start(*UNLIMITED)


@pytest.mark.parametrize(
    "fields, words",
    [
        ({"algorithm": "xor"}, "needs k"),
        ({"algorithm": "tuak", "k": K, "opc": OPC}, "opc must be 64 hex digits for tuak"),
        ({"k": LONG_K, "opc": OPC}, "k must be 32 hex digits for milenage"),
        ({"k": LONG_K[1:], "opc": OPC}, "64 hex digits, not 63"),
        ({"res_bytes": 9}, "from 4 to 8 for milenage"),
        (Tuak(res_bytes=6).fields(), "4, 8, 16 or 32"),
        (Tuak().fields() | {"keccak_iterations": 0}, "from 1 to 255"),
        (Tuak().fields() | {"milenage": {"r": [1] * 5}}, "the algorithm is tuak"),
        ({"keccak_iterations": 2}, "is for tuak"),
    ],
)
def test_settings_that_do_not_go_together(api, card, fields, words):
    api.edit(**fields).expect_error(400, "invalid_request", words)
    assert card.seq(api.vectors()[0]) == 1


def test_keccak_iterations_count_and_need_the_keys(api):
    assert put(api, Tuak(), keccak_iterations=2).expect(200)["keccak_iterations"] == 2
    with pytest.raises(AssertionError):
        Tuak().seq(api.vectors()[0])
    api.edit(keccak_iterations=1).expect_error(400, "invalid_request", "needs k")
    assert api.edit(algorithm="milenage", k=K, opc=OPC).expect(200)["keccak_iterations"] == 1
