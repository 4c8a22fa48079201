"""A GSUP client that acts as an MSC or SGSN, and encodes its messages itself."""

import socket
import struct

from harness import IMSI

UPDATE, AUTH, PURGE, INSERT, CANCEL, CHECK_IMEI = 0x04, 0x08, 0x0C, 0x10, 0x1C, 0x30
CAUSE, TUPLE, PDP_INFO, CANCEL_TYPE, MSISDN, DOMAIN = 0x02, 0x03, 0x05, 0x06, 0x08, 0x28
PROCESS_SS, ROUTING_ERROR = 0x20, 0x4E
SESSION, SESSION_STATE, SS_INFO, SOURCE, DESTINATION = 0x30, 0x31, 0x35, 0x60, 0x61
PS, CS = b"\1", b"\2"
IN_TUPLE = dict(zip(b"\x20\x21\x22\x23\x24\x25\x27", "rand sres kc ik ck autn xres".split()))


def bcd(digits):
    return bytes.fromhex(digits.ljust(len(digits) + len(digits) % 2, "f")[::-1])[::-1]


def frame(stream, payload):
    return struct.pack("!HB", len(payload), stream) + payload


def message(kind, who=IMSI, elements=None):
    items = ({1: bcd(who)} | (elements or {})).items()
    return frame(0xEE, bytes([5, kind]) + b"".join(bytes([t, len(v)]) + v for t, v in items))


def elements_of(data):
    """Decodes information elements, and returns the list of values for each tag."""
    found = {}
    while data:
        found.setdefault(data[0], []).append(data[2 : 2 + data[1]])
        data = data[2 + data[1] :]
    return found


def tuples_in(elements):
    return [
        {IN_TUPLE[tag]: value.hex() for tag, (value,) in elements_of(each).items()}
        for each in elements[TUPLE]
    ]


def quintet_in(vector):
    return {name: value for name, value in vector.items() if name not in ("sres", "kc")}


def ussd_request(code):
    """Returns the Invoke of TS 24.080 that dials a short code."""
    septets = sum(ord(c) << 7 * i for i, c in enumerate(code + "\r" * (len(code) % 8 == 7)))
    text = septets.to_bytes((7 * len(code) + 7) // 8, "little")
    argument = bytes([4, 1, 15, 4, len(text)]) + text
    invoke = bytes([2, 1, 7, 2, 1, 59, 0x30, len(argument)]) + argument
    return bytes([0xA1, len(invoke)]) + invoke


def ussd_text(component):
    assert component[:5] == bytes([0xA2, len(component) - 2, 2, 1, 7]), component.hex()
    packed = component[17:]
    bits = int.from_bytes(packed, "little")
    return bytes(bits >> 7 * i & 127 for i in range(8 * len(packed) // 7)).decode().rstrip("\r")


class Node:
    def __init__(self, address, name="msc-1"):
        self.socket = socket.create_connection(address, 30)
        self.reader = self.socket.makefile("rb")
        self.heard = []
        assert self.receive_frame()[3] == 4, "ID_GET"
        if name:
            serial = b"\0" + name.encode() + b"\0"
            self.socket.sendall(frame(0xFE, b"\5" + struct.pack("!H", len(serial)) + serial))
            self.ping()

    def close(self):
        self.reader.close()
        self.socket.close()

    def receive_frame(self):
        """Returns the next IPA frame, or no bytes once the connection has ended."""
        head = self.reader.read(3)
        self.heard.append(head + self.reader.read(int.from_bytes(head[:2], "big")))
        return self.heard[-1]

    def ping(self):
        self.socket.sendall(frame(0xFE, b"\0"))
        assert self.receive_frame() == frame(0xFE, b"\1")

    def receive(self, kind):
        data = self.receive_frame()
        assert data[2:5] == bytes([0xEE, 5, kind]), data.hex()
        return elements_of(data[5:])

    def ask(self, kind, who=IMSI, elements=None):
        self.socket.sendall(message(kind, who, elements))
        return self.receive(kind + 2)

    def cause_for(self, kind, who=IMSI, elements=None):
        self.socket.sendall(message(kind, who, elements))
        return self.receive(kind + 1)[CAUSE][0][0]

    def vectors(self, who=IMSI, count=None, resync=None):
        elements = {0x52: bytes([count])} if count else {}
        if resync:
            elements |= {0x26: bytes.fromhex(resync["auts"]), 0x20: bytes.fromhex(resync["rand"])}
        return tuples_in(self.ask(AUTH, who, elements))

    def dial(self, code, who=IMSI):
        """Returns the component that answers a USSD code."""
        answer = self.ask(
            PROCESS_SS,
            who,
            {SESSION: b"\0\0\0\7", SESSION_STATE: b"\1", SS_INFO: ussd_request(code)},
        )
        assert (answer[SESSION], answer[SESSION_STATE]) == ([b"\0\0\0\7"], [b"\3"])
        return answer[SS_INFO][0]

    def attach(self, domain=CS, who=IMSI):
        """Runs a location update, and returns the subscriber data that the HLR inserted."""
        self.socket.sendall(message(UPDATE, who, {DOMAIN: domain}))
        data = self.receive(INSERT)
        self.socket.sendall(message(INSERT + 2, who))
        self.receive(UPDATE + 2)
        return data
