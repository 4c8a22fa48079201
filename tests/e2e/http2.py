"""An HTTP/2 client on the h2 library, which shares no code with the server's nghttp2."""

import http.client
import struct
from dataclasses import dataclass, field

import h2.config
import h2.connection
import h2.events
import h2.settings
import hpack
from harness import Api

PREFACE = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"
DATA, HEADERS, RST_STREAM, SETTINGS, PING, CONTINUATION = 0, 1, 3, 4, 6, 9
END_STREAM, END_HEADERS = 1, 4
REFUSED_STREAM, CANCEL, ENHANCE_YOUR_CALM = 7, 8, 11


def frame(kind: int, flags: int, stream: int, payload: bytes = b"") -> bytes:
    return len(payload).to_bytes(3, "big") + struct.pack(">BBI", kind, flags, stream) + payload


OPENING = PREFACE + frame(SETTINGS, 0, 0)


def head_of(method: str, path: str, headers: dict[str, str]) -> list[tuple[str, str]]:
    pseudo = {":method": method, ":scheme": "http", ":authority": "lab", ":path": path}
    return [(name.lower(), value) for name, value in (pseudo | headers).items()]


def request_frames(stream: int, method: str, path: str, token: str, body: bytes = b"") -> bytes:
    """Returns a whole request, which does not depend on HPACK's state."""
    fields = [(*each, True) for each in head_of(method, path, {"x-api-key": token})]
    flags = END_HEADERS if body else END_HEADERS | END_STREAM
    head = frame(HEADERS, flags, stream, hpack.Encoder().encode(fields, huffman=False))
    return head + (frame(DATA, END_STREAM, stream, body) if body else b"")


@dataclass
class Stream:
    """It has what `Api` reads of a response."""

    id: int
    status: int = 0
    headers: http.client.HTTPMessage = field(default_factory=http.client.HTTPMessage)
    body: bytearray = field(default_factory=bytearray)
    is_complete: bool = False
    reset: int | None = None

    def read(self):
        return bytes(self.body)


class Http2:
    """One connection. `request` and `getresponse` work as those of http.client do."""

    def __init__(self, server, window=None):
        self.socket = server.socket()
        if server.tls:
            server.tls.set_alpn_protocols(["h2"])
            self.socket = server.tls.wrap_socket(self.socket, server_hostname=server.host)
            server.tls.set_alpn_protocols(["http/1.1"])
        self.h2 = h2.connection.H2Connection(h2.config.H2Configuration(header_encoding="utf-8"))
        self.h2.initiate_connection()
        if window is not None:
            self.h2.update_settings({h2.settings.SettingCodes.INITIAL_WINDOW_SIZE: window})
        self.streams, self.goaway, self.heard = {}, None, []

    def api(self, token):
        return Api(self, token)

    def begin(self, method, path, token=None, body=b"", headers=None, ends=True):
        """Queues a request, which the next `receive` sends."""
        stream = Stream(self.h2.get_next_available_stream_id())
        self.streams[stream.id] = stream
        sent = ({"x-api-key": token} if token else {}) | (headers or {})
        self.h2.send_headers(stream.id, head_of(method, path, sent), ends and not body)
        rest = memoryview(body)
        while rest and stream.reset is None:
            if size := min(self.h2.local_flow_control_window(stream.id), 2**14):
                self.h2.send_data(stream.id, rest[:size].tobytes(), ends and size >= len(rest))
                rest = rest[size:]
            else:
                assert self.receive()
        return stream

    def flush(self):
        self.socket.sendall(self.h2.data_to_send())

    def receive(self):
        """Returns false once the server has closed the connection."""
        self.flush()
        data = self.socket.recv(2**16)
        self.heard.append(data)
        for event in self.h2.receive_data(data):
            stream = self.streams.get(getattr(event, "stream_id", 0))
            if isinstance(event, h2.events.ResponseReceived):
                stream.status = int(event.headers[0][1])
                for name, value in event.headers[1:]:
                    stream.headers[name] = value
            elif isinstance(event, h2.events.DataReceived):
                stream.body += event.data
                self.h2.acknowledge_received_data(event.flow_controlled_length, stream.id)
            elif isinstance(event, h2.events.StreamEnded):
                stream.is_complete = True
            elif isinstance(event, h2.events.StreamReset):
                stream.reset = event.error_code
            elif isinstance(event, h2.events.ConnectionTerminated):
                self.goaway = event.error_code
        return bool(data)

    def wait(self, *streams):
        while not all(each.is_complete or each.reset is not None for each in streams):
            assert self.receive()

    def request(self, method, path, body, headers):
        self.last = self.begin(method, path, None, body or b"", headers)

    def getresponse(self):
        self.wait(self.last)
        assert self.last.is_complete
        return self.last
