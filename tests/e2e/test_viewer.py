"""The role viewer."""

import pytest
from harness import IMSI, imsi
from osmocom import OPC, K


@pytest.fixture
def viewer(running):
    return running.client("student", "viewer", imsi_prefixes=[imsi(20)[:-1], IMSI, imsi(21)])


def test_it_sees_only_its_own_subscribers(api, viewer):
    api.create([{"imsi": imsi(n), "k": K, "opc": OPC} for n in (19, 20, 21, 30)])
    assert viewer.imsis() == [IMSI, imsi(20), imsi(21)]
    assert viewer.imsis(f"after={IMSI}&limit=1") == [imsi(20)]
    assert viewer("GET", "/v1/subscribers?limit=3").json["next"] is None
    assert viewer.imsis(f"imsi_prefix={imsi(30)}") == viewer.imsis(f"q={imsi(19)}") == []
    assert viewer.show() == api.show()
    for path in (
        f"subscribers/{imsi(2)}",
        f"subscribers/{imsi(99)}/timeline",
        f"timeline?imsi={imsi(2)}",
    ):
        viewer("GET", f"/v1/{path}").expect_error(403, "forbidden", "imsi_prefixes")


def test_it_sees_why_its_own_sim_fails(api, viewer):
    api.vectors(imsi(2)), api.ask(imsi(22)).expect(404)
    (event,) = viewer("GET", "/v1/timeline").json["events"]
    assert (event["imsi"], event["code"]) == (imsi(22), "unknown_subscriber")
    assert len(viewer("GET", f"/v1/subscribers/{imsi(22)}/timeline").json["events"]) == 1


def test_it_takes_no_ind(running, api, viewer):
    running.client("first")
    inds = {each["name"]: each["ind"] for each in api("GET", "/v1/clients").json["clients"]}
    assert inds == {"student": None, "first": 1}
    api("POST", "/v1/clients", {"name": "x", "role": "viewer", "ind": 3}).expect(400)
