"""REST over HTTP/2, with h2, curl, nghttp and h2load as the clients."""

import json
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from harness import IMSI, ROOT, UNLIMITED, imsi, wait_for
from http2 import (
    CANCEL,
    CONTINUATION,
    END_HEADERS,
    ENHANCE_YOUR_CALM,
    HEADERS,
    OPENING,
    PING,
    REFUSED_STREAM,
    RST_STREAM,
    SETTINGS,
    Http2,
    frame,
    request_frames,
)
from sim_files import many, upload
from test_tls import start as start_with_tls

VECTORS = f"/v1/subscribers/{IMSI}/vectors"
MIB = 2**20


@pytest.fixture(params=["clear", "tls"])
def either(request, server, pki):
    if request.param == "tls":
        yield start_with_tls(server, pki)
    else:
        yield server.start("--demo", *UNLIMITED)
    assert server.stop() == 0 and " error: " not in server.log


def output_of(*command):
    return subprocess.check_output(list(map(str, command)), timeout=120)


def test_small_and_large_requests_and_answers(either, card):
    api = Http2(either).api(either.token)
    assert card.seq(api.vectors()[0]) == 1
    assert card.seq(api.bulk([{"imsi": IMSI, "count": 2}] * 5000)[-1]["vectors"][-1]) == 10_001
    assert upload(api, many(30_000), update=True).expect(200)["created"] > 29_000
    assert api("DELETE", f"/v1/subscribers/{IMSI}").expect(204) is None
    head, whole = (api(method, "/openapi.yaml") for method in ("HEAD", "GET"))
    assert whole.text == (ROOT / "api/rest/openapi.yaml").read_text() and head.text == ""
    assert head.headers["Content-Length"] == whole.headers["Content-Length"]


def test_refusals_are_those_of_http_1_and_leave_the_connection_open(running):
    connection = Http2(running)
    api = connection.api(running.token)
    connection.api("wrong").ask().expect_error(401, "unauthenticated")
    api("GET", "/nothing").expect_error(404, "not_found")
    assert api("GET", VECTORS).headers["Allow"] == "POST"
    api("GET", "/healthz", None, {"a": "b" * 9000}).expect_error(413, "too_large", "headers")
    for headers in ({}, {"Content-Length": str(5 * MIB)}):
        api("POST", "/v1/vectors", b" " * 5 * MIB, headers).expect_error(413, "too_large", "body")
    connection.api("wrong")("POST", "/v1/vectors", b" " * 3 * MIB).expect(401)
    assert api("POST", VECTORS, {"count": 2}, {"Expect": "100-continue"}).expect(200)["vectors"]


def test_concurrent_streams_get_distinct_sqns(running, card):
    connection, other = Http2(running), running.client("other", ind=3).token
    streams = [connection.begin("POST", VECTORS, token) for token in [running.token, other] * 50]
    connection.wait(*streams)
    sqns = [card.sqn(json.loads(each.body)["vectors"][0]) for each in streams]
    assert sorted(sqn >> 5 for sqn in sqns) == list(range(1, 101))
    assert [sqn % 32 for sqn in sqns] == [0, 3] * 50


def test_curl_nghttp_and_h2load(either, pki, tmp_path, card):
    key = "-H", f"x-api-key: {either.token}"
    how = ["--cacert", pki / "server.pem"] if either.tls else ["--http2-prior-knowledge"]
    curl = "curl", "-sS", "--noproxy", "*", *how, *key, "-w", "%{http_version}"
    answer, version = output_of(*curl, "-d", "{}", either.url + VECTORS).splitlines()
    assert version == b"2" and card.seq(json.loads(answer)["vectors"][0]) == 1

    (large := tmp_path / "large").write_bytes(b" " * 5 * MIB)
    assert b"too_large" in output_of(*curl, "--data-binary", f"@{large}", either.url + VECTORS)

    (body := tmp_path / "body").write_text("{}")
    answers = output_of("nghttp", *key, "-m", 5, "-d", body, either.url + VECTORS).splitlines()
    assert {card.seq(json.loads(each)["vectors"][0]) for each in answers} == set(range(2, 7))

    report = output_of("h2load", *key, "-n2000", "-c4", "-m32", "-d", body, either.url + VECTORS)
    assert b"status codes: 2000 2xx" in report
    assert either.admin.show()["sqn"] >> 5 == 2006


def test_a_streamed_backup_is_whole(running, tmp_path):
    upload(running.admin, many(20_000), update=True).expect(200)
    connection = Http2(running)
    connection.wait(backup := connection.begin("GET", "/v1/backup", running.token))
    (file := tmp_path / "backup").write_bytes(backup.body)
    copy = type(running)(tmp_path / "copy")
    key = "--master-key-file", running.data / "master.key"
    assert backup.is_complete and copy.offline("restore", file, *key).returncode == 0


def test_rules_act_on_one_stream(running):
    running.admin.rule("drop", imsi_prefix=imsi(2))
    running.admin.rule("delay", imsi_prefix=imsi(3), ms=300_000)
    connection = Http2(running)
    paths = [f"/v1/subscribers/{imsi(number)}/vectors" for number in (2, 3)]
    held = [connection.begin("POST", path, running.token) for path in paths]
    assert connection.api(running.token).vectors() and not any(each.status for each in held)
    running.admin.rule("close")
    connection.begin("POST", VECTORS, running.token)
    while connection.receive():
        pass
    assert not any(each.status for each in held)


def test_a_reset_stream_counts_until_its_work_has_ended(running):
    running.admin.rule("delay", times=128, ms=300_000)
    connection = Http2(running)
    for _ in range(128):
        connection.h2.reset_stream(connection.begin("POST", VECTORS, running.token).id)
    connection.wait(last := connection.begin("POST", VECTORS, running.token))
    assert last.reset == REFUSED_STREAM


def test_a_stop_lets_the_open_streams_finish(server):
    server.start("--demo", "--emulate").admin.rule("delay", ms=1000)
    idle, busy = Http2(server), Http2(server)
    assert idle.api(None)("GET", "/healthz").status == 200
    busy.begin("POST", VECTORS, server.token)
    busy.flush()
    wait_for(lambda: server.admin("GET", "/v1/rules").json["rules"][0]["hits"])
    server.process.send_signal(signal.SIGTERM)
    while idle.receive():
        pass
    # h2 would take no frame after GOAWAY.
    assert idle.goaway == 0 and b'"autn"' in busy.socket.makefile("rb").read()
    idle.socket.close()
    busy.socket.close()
    assert server.process.wait(120) == 0


def test_late_streams_are_reset_and_an_idle_connection_is_closed(server):
    server.start("--demo", "--request-timeout", 1, "--idle-timeout", 1)
    connection = Http2(server, window=0)
    unread = connection.begin("POST", VECTORS, server.token)
    unsent = connection.begin("POST", VECTORS, server.token, b"{", {"content-length": "2"}, False)
    refused = connection.begin("POST", VECTORS, "wrong", b"{", None, False)
    connection.wait(unread, unsent, refused)
    assert refused.status == 401
    assert (unread.status, unread.reset, unsent.status, unsent.reset) == (200, CANCEL, 0, CANCEL)
    while connection.receive():
        pass
    assert connection.goaway == 0


def test_a_late_stream_is_reset_while_others_are_answered(server):
    server.start("--demo", "--request-timeout", 1, *UNLIMITED)
    connection = Http2(server)
    unsent = connection.begin("POST", VECTORS, server.token, b"{", {"content-length": "2"}, False)
    api = connection.api(server.token)
    wait_for(lambda: api.vectors() and unsent.reset is not None)
    assert unsent.reset == CANCEL and connection.goaway is None


def test_a_stranger_that_never_opens_its_window_holds_few_streams(server):
    server.start()
    with server.growing_less_than(mib=30):
        connections = [Http2(server, window=0) for _ in range(50)]
        for connection in connections:
            streams = [connection.begin("GET", "/console/chart.min.js") for _ in range(100)]
            connection.wait(*streams[16:])
            assert [each.reset for each in streams] == [None] * 16 + [REFUSED_STREAM] * 84


def test_a_bad_token_counts_even_if_its_stream_is_refused(running):
    connection = Http2(running, window=0)
    streams = [connection.begin("POST", VECTORS, "wrong") for _ in range(30)]
    connection.wait(*streams[16:])
    assert running.admin("GET", "/v1/status").json["failures"] == 30


def test_spaces_around_a_value_are_dropped(running):
    with running.socket() as connection:
        connection.sendall(OPENING + request_frames(1, "POST", VECTORS, f" {running.token} "))
        wait_for(lambda: b'"autn"' in connection.recv(999))


def test_a_penalty_holds_back_only_later_requests(server):
    server.start("--demo", "--request-timeout", 1)
    api = Http2(server).api(server.client("greedy", rate=1000).token)
    # Each answer is far larger than the window, and the later ones come with a pause.
    for _ in range(5):
        assert len(api.bulk([{"imsi": IMSI}] * 10_000)) == 10_000


def test_a_client_that_never_opens_its_window_holds_only_its_own_buffer(server):
    server.start("--demo", "--client-buffer", 32, "--request-timeout", 3600, *UNLIMITED)
    deaf, streams = server.client("deaf").token, []
    for connection in (connections := [Http2(server, window=0) for _ in range(12)]):
        own = [connection.begin("POST", VECTORS, deaf) for _ in range(100)]
        while not all(each.status or each.reset for each in own):
            assert connection.receive()
        streams += own
    # Each connection's first stream is free, and each other takes 32 KiB.
    assert [each.status for each in streams].count(200) == 12 + 1024
    assert 429 in [each.status for each in streams] and server.admin.vectors()
    for connection in connections:
        connection.socket.close()
    connection = Http2(server)

    def serves_two_at_once():
        connection.wait(*(two := [connection.begin("POST", VECTORS, deaf) for _ in range(2)]))
        return all(each.status == 200 for each in two)

    wait_for(serves_two_at_once)


def resets(token):
    for stream in range(1, 20_000, 2):
        yield request_frames(stream, "GET", "/v1/subscribers?q=nobody", token)
        yield frame(RST_STREAM, 0, stream, CANCEL.to_bytes(4, "big"))


def hpack_bomb(token):
    # The first header enters the dynamic table, and each further byte repeats its 4,000 bytes.
    entry = b"\x40\x01a\x7f\xa1\x1e" + b"b" * 4000
    for stream in range(1, 400, 2):
        yield frame(HEADERS, END_HEADERS, stream, entry + b"\xbe" * 12_000)


FLOODS = {
    "resets": resets,
    "pings": lambda token: [frame(PING, 0, 0, bytes(8))] * 200_000,
    "settings": lambda token: [frame(SETTINGS, 0, 0)] * 200_000,
    "continuations": lambda token: [frame(HEADERS, 0, 1)] + [frame(CONTINUATION, 0, 1)] * 200_000,
    "hpack": hpack_bomb,
}


@pytest.mark.parametrize("kind", FLOODS)
def test_a_flood_of_frames_that_is_never_read(server, card, kind):
    server.start("--demo", "--threads", 1, *UNLIMITED)
    data = OPENING + b"".join(FLOODS[kind](server.token))

    def flood(connection):
        connection.settimeout(2)
        with suppress(OSError):
            connection.sendall(data)

    honest = Http2(server).api(server.client("honest").token)
    connections = [server.socket("127.0.0.2") for _ in range(8)]
    with server.growing_less_than(mib=20), ThreadPoolExecutor(8) as pool:
        floods = [pool.submit(flood, each) for each in connections]
        while not all(each.done() for each in floods):
            assert card.accepts(honest.vectors()[0])
        assert card.accepts(honest.vectors()[0])
    for connection in connections:
        connection.close()
    assert server.stop() == 0 and len(server.log.splitlines()) < 100


def test_endless_continuations_end_the_connection(running):
    connection = Http2(running)
    connection.flush()
    connection.socket.sendall(frame(HEADERS, 0, 1) + frame(CONTINUATION, 0, 1) * 5)
    with suppress(ConnectionError):
        while connection.receive():
            pass
    assert connection.goaway == ENHANCE_YOUR_CALM


def test_a_full_server_still_admits_a_client_and_a_health_check(server):
    server.start("--demo", "--max-connections", 8)
    hog = server.client("hog").token
    held = [Http2(server).api(hog) for _ in range(7)]
    assert all(api.vectors() for api in held) and server.admin.vectors()
    Http2(server).api(server.token).vectors()
    with Http2(server).socket as connection:
        connection.sendall(OPENING + request_frames(1, "GET", "/healthz", ""))
        wait_for(lambda: b"ok" in connection.recv(999))
