import http.client
import json
import os
import resource
import signal
import socket
import threading
import time

import pytest
from harness import IMSI, UNLIMITED


def read_answer(stream):
    status = int(stream.readline().split()[1])
    headers = http.client.parse_headers(stream)
    return status, headers, stream.read(int(headers.get("Content-Length", 0)))


def send(server, data):
    connection = server.socket()
    connection.sendall(data)
    return connection, connection.makefile("rb")


def is_closed(connection):
    try:
        return connection.recv(1, socket.MSG_PEEK) == b""
    except ConnectionResetError:
        return True


def test_pipelined_requests_are_answered_in_order(running, card):
    # Some of these wait for the disk, and others do not.
    counts = [1, 256, 2] * 30
    requests = b"".join(running.request(body=json.dumps({"count": count})) for count in counts)
    connection, stream = send(running, requests)
    connection.shutdown(socket.SHUT_WR)
    seq = 0
    for count in counts:
        seq += count
        assert card.seq(json.loads(read_answer(stream)[2])["vectors"][-1]) == seq
    assert stream.read() == b""


def test_expect_100_continue(running):
    connection, stream = send(running, running.request("Content-Length: 2", "Expect: 100-continue"))
    assert read_answer(stream)[0] == 100
    connection.sendall(b"{}")
    assert read_answer(stream)[0] == 200


def test_http_1_0_closes_unless_asked_to_stay(running):
    staying = running.request("Connection: keep-alive", version="1.0")
    _, stream = send(running, staying + running.request(version="1.0"))
    assert read_answer(stream)[1]["Connection"] == "keep-alive"
    assert read_answer(stream)[0] == 200
    assert stream.read() == b""


def test_a_chunked_body(running):
    chunks = b'4\r\n{"co\r\n7\r\nunt":3}\r\n0\r\n\r\n'
    _, stream = send(running, running.request("Transfer-Encoding: chunked") + chunks)
    assert len(json.loads(read_answer(stream)[2])["vectors"]) == 3


def test_head_and_wrong_methods_and_paths(api):
    assert api("HEAD", "/healthz").expect(200) is None
    answer = api("GET", f"/v1/subscribers/{IMSI}/vectors")
    answer.expect_error(405, "method_not_allowed")
    assert answer.headers["Allow"] == "POST"
    for path in ("/v2", "/v1/subscribers/", f"/v1/subscribers/{IMSI}/keys"):
        api("POST", path, {"a": 1}).expect_error(404, "not_found")


@pytest.mark.parametrize(
    "headers",
    [
        [f"Content-Length: {4 * 2**20 + 1}"],
        [f"Content-Length: {2**60}", "Expect: 100-continue"],
        ["Transfer-Encoding: chunked\r\n\r\n400001"],
        ["X-Padding: " + "x" * 8192],
    ],
    ids=["body", "continue", "chunk", "header"],
)
def test_input_past_a_limit_is_refused_before_it_is_sent(running, headers):
    status, _, body = read_answer(send(running, running.request(*headers))[1])
    assert (status, json.loads(body)["code"]) == (413, "too_large")


def test_a_client_that_sends_too_much_at_once_still_gets_its_answer(running, api):
    path = f"/v1/subscribers/{IMSI}/vectors"
    api("POST", path, b"{}".ljust(4 * 2**20)).expect(200)
    api("POST", path, b" " * 9 * 2**20).expect_error(413, "too_large")
    running.connect("wrong")("POST", path, b" " * 2**21).expect_error(401, "unauthenticated")


def test_garbage_gets_a_400_and_is_disconnected(running):
    _, stream = send(running, b"POST /v1/vectors SIP/2.0\r\n\r\n" + running.request())
    assert read_answer(stream)[0] == 400
    assert stream.read() == b""


def test_ipv6(server):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6 loopback")
    assert len(server.start("--demo", "--listen", "[::1]:0").admin.vectors()) == 1
    assert server.cli("subscriber", "list").returncode == 0


def test_deadlines_end_silent_slow_and_idle_connections(server):
    server.start("--demo", "--request-timeout", "1", "--idle-timeout", "2")
    idle, stream = send(server, server.request())
    read_answer(stream)
    silent, bodiless = server.socket(), send(server, server.request("Content-Length: 9"))[0]
    slow = send(server, b"GET /")[0]
    with pytest.raises(ConnectionError):
        for _ in range(300):
            slow.sendall(b"x")
            time.sleep(0.1)
    assert all(is_closed(connection) for connection in (silent, bodiless, idle))


def test_deadlines_reach_every_one_of_many_connections(server):
    server.start("--demo", "--request-timeout", "1", "--idle-timeout", "1")
    connections = [
        send(server, server.request())[0] if n % 2 else server.socket() for n in range(500)
    ]
    for connection in connections[::3]:
        connection.close()
    for connection in set(connections) - set(connections[::3]):
        answer = connection.makefile("rb").read()
        assert answer.startswith(b"HTTP/1.1 200") == bool(connections.index(connection) % 2)


def test_a_client_that_never_reads_is_dropped_and_holds_little(server):
    server.start("--demo", "--request-timeout", "1", *UNLIMITED)
    connection = server.socket()
    with server.growing_less_than(mib=20), pytest.raises(ConnectionError):
        for _ in range(100_000):  # would be 5 GB of answers
            connection.sendall(server.request(body='{"count": 256}'))


@pytest.mark.parametrize(
    "cap", [[], ["--max-connections", 50], ["--max-connections-per-address", 50]]
)
def test_300_stalled_connections_do_not_keep_an_honest_client_out(server, cap):
    server.start("--demo", "--threads", "1", "--request-timeout", "3600", *cap)
    server.admin.vectors()
    stalled = [send(server, b"POST /v1/vectors HTTP/1.1\r\nHost")[0] for _ in range(300)]
    assert len(server.connect(server.token).vectors()) == 1
    assert len(server.admin.vectors()) == 1, "a known client keeps its connection"
    if cap:
        assert all(is_closed(connection) for connection in stalled[:250])


def test_the_cap_of_one_address_leaves_connections_for_others(server):
    server.start("--demo", "--max-connections-per-address", "3")
    held = [server.connect(server.token) for _ in range(3)]
    assert all(client.vectors() for client in held)
    status, headers, _ = read_answer(server.socket().makefile("rb"))
    assert (status, headers["Retry-After"]) == (503, "1")
    other = server.socket(source="127.0.0.2")
    other.sendall(server.request())
    assert read_answer(other.makefile("rb"))[0] == 200


@pytest.mark.rocksdb_only
@pytest.mark.unsanitized  # UBSan needs a pipe to look at an object
def test_running_out_of_descriptors_is_survived(running, api):
    api.vectors()
    limit = resource.prlimit(running.pid, resource.RLIMIT_NOFILE)
    in_use = len(os.listdir(f"/proc/{running.pid}/fd"))
    resource.prlimit(running.pid, resource.RLIMIT_NOFILE, (in_use + 5, limit[1]))
    connections = [running.socket() for _ in range(50)]
    running.wait_for_log("cannot accept")
    assert len(api.vectors()) == 1
    for connection in connections:
        connection.close()
    assert len(running.connect(running.token).vectors()) == 1
    resource.prlimit(running.pid, resource.RLIMIT_NOFILE, limit)


def test_a_low_descriptor_limit_lowers_the_cap(server):
    server.start("--demo", prefix=["prlimit", "--nofile=100:100"])
    connections = [server.socket() for _ in range(200)]
    server.admin.edit(name="still writable").expect(200)
    assert is_closed(connections[0]) and "ulimit" in server.log


def test_sigterm_finishes_the_request_in_progress(running):
    idle = running.socket()
    connection, stream = send(running, running.request("Content-Length: 2", "Expect: 100-continue"))
    assert read_answer(stream)[0] == 100
    stopper = threading.Thread(target=running.stop, args=[signal.SIGTERM])
    stopper.start()
    assert is_closed(idle)
    time.sleep(0.2)
    connection.sendall(b"{}")
    status, headers, _ = read_answer(stream)
    assert (status, headers["Connection"]) == (200, "close")
    connection.shutdown(socket.SHUT_WR)
    stopper.join()


def test_a_revoked_token_loses_its_unfinished_request_and_its_place(server):
    api = server.start("--demo", "--max-connections", "3").admin
    holder = server.client("leaver")
    holder.vectors()
    request = server.request("Content-Length: 2", "Expect: 100-continue")
    connection, stream = send(server, request.replace(server.token.encode(), holder.token.encode()))
    assert read_answer(stream)[0] == 100
    api("DELETE", "/v1/clients/leaver").expect(204)
    connection.sendall(b"{}")
    assert read_answer(stream)[0] == 401
    holder.ask().expect(401)
    assert len(server.connect(server.token).vectors()) == 1
