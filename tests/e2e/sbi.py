"""The functions of a 5G core, on the h2 library: those that call us, and those that we call."""

import json
import queue
import re
import socket
import socketserver
import threading
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import quote

import h2.config
import h2.connection
import h2.events

from harness import IMSI
from http2 import Http2

SUPI = f"imsi-{IMSI}"
NETWORK = "5G:mnc001.mcc001.3gppnetwork.org"
PLMN_ID = {"mcc": "001", "mnc": "01"}
NF_ID = "7c1f0a52-3b7e-4c58-9d0e-5a4f6b2c8d11"
AUTH_DATA = {"servingNetworkName": NETWORK, "ausfInstanceId": NF_ID}
AUTH_EVENT = {
    "nfInstanceId": NF_ID,
    "success": True,
    "timeStamp": "2026-01-02T03:04:05.678901+01:00",
    "authType": "5G_AKA",
    "servingNetworkName": NETWORK,
}


def in_query(value):
    return quote(json.dumps(value, separators=(",", ":")))


def amf_registration(number=1, callback="", **more):
    return {
        "amfInstanceId": f"{number:08}{NF_ID[8:]}",
        "deregCallbackUri": callback,
        "guami": {"plmnId": PLMN_ID, "amfId": f"{number:06x}"},
        "ratType": "NR",
    } | more


def sm_context(dnn="internet", **slice_info):
    return {"supi": SUPI, "pduSessionId": 5, "dnn": dnn, "sliceInfo": slice_info or {"sst": 1}}


def as_in_rest(vector):
    """Renames a vector's fields, for `Card`."""
    return {re.sub("([A-Z])", r"_\1", k).lower(): v for k, v in vector.items() if k != "avType"}


def expect_problem(answer, status, cause, *words):
    problem = answer.expect(status)
    assert answer.headers["Content-Type"] == "application/problem+json"
    assert (problem["status"], problem.get("cause")) == (status, cause), answer.text
    assert all(word in problem["detail"] for word in words), answer.text
    return problem


class Function:
    """One HTTP/2 connection from a function of the core."""

    def __init__(self, address, source="", tls=None):
        self.address, self.source, self.tls, self.host = address, source, tls, address[0]
        self.connection = Http2(self)

    def socket(self):
        return socket.create_connection(self.address, 30, (self.source, 0))

    def close(self):
        self.connection.socket.close()

    def __call__(self, method, path, body=None):
        headers = {"content-type": "application/json"} if body is not None else {}
        return self.connection.api(None)(method, path, body, headers)

    def auth_data(self, who=SUPI, **fields):
        path = f"/nudm-ueau/v1/{who}/security-information/generate-auth-data"
        return self("POST", path, AUTH_DATA | fields)

    def vector(self, who=SUPI, **fields):
        return as_in_rest(self.auth_data(who, **fields).expect(200)["authenticationVector"])

    def amf(self, method, body=None, who=SUPI):
        return self(method, f"/nudm-uecm/v1/{who}/registrations/amf-3gpp-access", body)

    def data(self, name, who=SUPI):
        return self("GET", f"/nudm-sdm/v2/{who}/{name}")


@dataclass
class Heard:
    method: str
    path: str
    headers: dict
    json: object


class Listener(socketserver.ThreadingTCPServer):
    """An NRF or an AMF. `script` returns a status and a body, or None for no answer."""

    daemon_threads = allow_reuse_address = True

    def __init__(self, script=lambda request: (204, None), address=("127.0.0.1", 0), tls=None):
        super().__init__(address, None)
        self.script, self.tls, self.heard = script, tls, queue.Queue()
        self.url = "{}://{}:{}".format("https" if tls else "http", *self.server_address)
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def close(self):
        self.shutdown()
        self.server_close()

    def next(self, method=None):
        """Waits for the next request, or the next with this method."""
        while (request := self.heard.get(timeout=30)).method != (method or request.method):
            pass
        return request

    def finish_request(self, stream, _address):
        with suppress(OSError):
            self._serve(self.tls.wrap_socket(stream, server_side=True) if self.tls else stream)

    def _serve(self, stream):
        settings = h2.config.H2Configuration(client_side=False, header_encoding="utf-8")
        connection, heads, bodies = h2.connection.H2Connection(settings), {}, {}
        connection.initiate_connection()
        while data := stream.recv(2**16):
            for event in connection.receive_data(data):
                if isinstance(event, h2.events.RequestReceived):
                    heads[event.stream_id], bodies[event.stream_id] = dict(event.headers), b""
                elif isinstance(event, h2.events.DataReceived):
                    bodies[event.stream_id] += event.data
                    connection.acknowledge_received_data(len(event.data), event.stream_id)
                elif isinstance(event, h2.events.StreamEnded):
                    head, body = heads[event.stream_id], bodies[event.stream_id]
                    request = Heard(
                        head[":method"], head[":path"], head, json.loads(body or "null")
                    )
                    self._answer(connection, event.stream_id, request)
            stream.sendall(connection.data_to_send())

    def _answer(self, connection, stream_id, request):
        answer = self.script(request)
        self.heard.put(request)
        if answer:
            status, body = answer
            connection.send_headers(stream_id, [(":status", str(status))], body is None)
            if body is not None:
                connection.send_data(stream_id, json.dumps(body).encode(), True)
