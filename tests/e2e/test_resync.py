import pytest
from harness import IMSI
from osmocom import RAND

PATH = f"/v1/subscribers/{IMSI}/resync"
AUTS = "451e8becb43b05c542fb178afb2d"  # SQN_MS 0x1000
AUTS_WITH_AMF_8000 = "451e8becb43b8a015c7d2d2f1cec"


def test_a_resync_can_be_the_first_request(api, card):
    answer = api("POST", PATH, {"rand": RAND, "auts": AUTS}).expect(200)
    assert answer == {"sqn_ms": 0x1000, "sqn": 0x1000, "action": "raised"}
    assert card.sqn(api.vectors()[0]) == 0x1020


def test_mac_s_is_checked_with_amf_zero(api):
    failure = {"rand": RAND, "auts": AUTS_WITH_AMF_8000}
    api("POST", PATH, failure).expect_error(422, "invalid_auts")
    api.ask(resync=failure).expect_error(422, "invalid_auts")
    assert api.show()["sqn"] == 0


@pytest.mark.parametrize("auts", ["", "45", AUTS[:-2], AUTS + "00", "zz" * 14, None, 5])
def test_a_malformed_auts_is_refused(api, auts):
    failure = {"rand": RAND, "auts": auts}
    api("POST", PATH, failure).expect_error(400, "invalid_request", "auts")
    api.ask(resync=failure).expect_error(400, "invalid_request", "resync.auts")


def test_a_replayed_auts_changes_nothing(api, card):
    failure = card.sync_failure(0x1000)
    seqs = [card.seq(api.vectors(resync=failure)[0]) for _ in range(3)]
    assert seqs == [0x81, 0x82, 0x83]
    answer = api("POST", PATH, failure).expect(200)
    assert answer == {"sqn_ms": 0x1000, "sqn": 0x83 << 5, "action": "unchanged"}


def test_a_counter_beyond_the_cards_reach_is_lowered_and_logged(running, api, card):
    api.edit(sqn=2**40).expect(200)
    refused = api.vectors()[0]
    assert not card.accepts(refused)
    answer = api("POST", PATH, card.sync_failure(0x20, refused["rand"])).expect(200)
    assert answer == {"sqn_ms": 0x20, "sqn": 0x20, "action": "lowered"}
    assert card.accepts(api.vectors()[0])
    running.stop()
    assert f"lowered the SQN of {IMSI}" in running.log
