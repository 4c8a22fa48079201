"""Every cancellation arrives, and none undoes a newer registration."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from diameter import CLR, PLMN, REQUEST, ULR
from harness import IMSI, LONG_FORM, imsi
from nodes import two_nodes
from sim_files import many, upload

# The CLRs for the shorter form are still several times what a connection's buffers hold.
IMSIS = [imsi(number) for number in range(1000, 101_000 if LONG_FORM else 26_000)]


def ulr(peer, who=IMSI):
    return peer.compose(ULR, User_Name=who, ULR_Flags=2, Visited_PLMN_Id=PLMN)


def assert_all_are_cancelled(mme, api, imsis):
    upload(api, many(len(imsis))).expect(200)
    with ThreadPoolExecutor() as pool:
        pool.submit(mme.socket.sendall, b"".join(ulr(mme, who) for who in imsis))
        assert all(mme.receive().command == ULR for _ in imsis)
    upload(api, "imsi,enabled\n" + "".join(f"{who},false\n" for who in imsis), update=True)
    assert sorted(mme.answer(CLR)["User-Name"] for _ in imsis) == imsis
    assert mme.has_no_request()


def test_a_whole_network_is_disabled(lab):
    assert_all_are_cancelled(lab.diameter(), lab.admin, IMSIS)


def test_the_same_through_another_node(postgres, database, tmp_path):
    with two_nodes(tmp_path, postgres.url(database)) as (a, b):
        assert_all_are_cancelled(a.diameter(), b.admin, IMSIS[: len(IMSIS) // 5])


@pytest.fixture(params=["one node", "two nodes"])
def mmes(request, store, tmp_path):
    if request.param == "one node":
        lab = request.getfixturevalue("lab")
        yield lab.diameter("a"), lab.diameter("b")
    else:
        with two_nodes(tmp_path, store) as nodes:
            yield nodes[0].diameter("a"), nodes[1].diameter("b")


@pytest.mark.parametrize(
    "store_kind, mmes",
    [("rocksdb", "one node"), ("postgres", "one node"), ("postgres", "two nodes")],
    indirect=["mmes"],
)
def test_no_clr_follows_the_answer_to_a_newer_ulr(mmes):
    a, b = mmes
    for _ in range(200):
        b.socket.sendall(ulr(b))
        while b.receive().flags & REQUEST:
            pass
        a.ulr().expect()
        a.requests.clear()
        assert a.has_no_request()
