"""A BSC and a phone, as far as an attach and USSD need: IPA, SCCP, BSSAP and MM over TCP."""

import itertools
import struct

from gprs import mobile_identity
from gsup import frame, ussd_request, ussd_text

SCCP, CONTROL = 0xFD, 0xFE
CR, CC, RLSD, RLC, DT1, UDT = 1, 2, 4, 5, 6, 9
BSSAP = b"\2\x42\xfe"  # An SCCP address that is only the subsystem's number.
OWN_ADDRESS = b"\4\x43\xbb\0\xfe"  # The same with the point code 0.23.3.
LAI = bytes.fromhex("00f110 0001")
MM, SS = 5, 0x0B

# The MSC calls our BSC on port 5000. Its first AS gives what we send its point codes, and the
# second, which we name, makes the route back.
MSC_CONFIG = """
network
 network country code 1
 mobile network code 01
 authentication required
 encryption a5 0
cs7 instance 0
 point-code 0.23.1
 asp bsc 5000 0 ipa
  remote-ip 127.0.0.1
  sctp-role client
 as inward ipa
  asp bsc
  routing-key 0 0.23.1
  point-code override dpc 0.23.3
 as bsc ipa
  asp bsc
  routing-key 0 0.23.3
msc
 cs7-instance-a 0
 check-imei-rqd 1
hlr
 remote-ip 127.0.0.1
 ipa-name msc-1
"""


def with_length(value):
    return bytes([len(value)]) + value


def bssmap(kind, elements=b""):
    return b"\0" + with_length(bytes([kind]) + elements)


class Phone:
    references = itertools.count(1)

    def __init__(self, connection, who, card):
        self.socket, self.who, self.card = connection, who, card
        self.socket.settimeout(10)
        self.reader = connection.makefile("rb")
        self._receive_frame(CONTROL)
        self.socket.sendall(frame(CONTROL, b"\5\0\5\1bsc\0"))  # ID_RESP, with the unit's name
        self._receive_frame(CONTROL)
        self.socket.sendall(frame(CONTROL, b"\6"))
        self._send_unit_data(bssmap(0x30, b"\4\1\x20"))
        while self._receive_frame(SCCP)[-1] != 0x31:  # RESET ACKNOWLEDGE
            pass

    def _receive_frame(self, wanted):
        while True:
            size, stream = struct.unpack("!HB", self.reader.read(3))
            payload = self.reader.read(size)
            if stream == wanted:
                return payload

    def _send_unit_data(self, data):
        self.socket.sendall(frame(SCCP, bytes([UDT, 0, 3, 5, 7]) + 2 * BSSAP + with_length(data)))

    def _send_data(self, data):
        self.socket.sendall(frame(SCCP, bytes([DT1]) + self.theirs + b"\0\1" + with_length(data)))

    def _send(self, protocol, kind, body=b""):
        self._send_data(
            b"\1\0" + with_length(bytes([protocol, next(self.sent) % 4 << 6 | kind]) + body)
        )

    def _connect(self, message):
        self.ours, self.sent = next(self.references).to_bytes(3, "little"), itertools.count(1)
        cell = b"\5" + with_length(b"\0" + LAI + b"\0\1")
        data = bssmap(0x57, cell + b"\x17" + with_length(bytes([MM]) + message))
        options = b"\4" + OWN_ADDRESS + b"\x0f" + with_length(data) + b"\0"
        self.socket.sendall(frame(SCCP, bytes([CR]) + self.ours + b"\2\2\4" + BSSAP + options))

    def _messages(self):
        """Yields what is not a common procedure of MM, until the MSC ends the connection."""
        while True:
            data = self._receive_frame(SCCP)
            if data[0] == CC:
                self.theirs = data[4:7]
            elif data[0] == RLSD:
                self.socket.sendall(frame(SCCP, bytes([RLC]) + self.theirs + self.ours))
                return
            elif data[0] == DT1 and data[7] == 0 and data[9] == 0x20:  # CLEAR COMMAND
                self._send_data(bssmap(0x21))
            elif data[0] == DT1 and data[7] == 1:
                kind, body = (data[10] & 15, data[11] & 0x3F), data[12:]
                if kind == (MM, 0x12):
                    self.steps.append(self._authenticate(body[1:17].hex(), body[19:35].hex()))
                elif kind == (MM, 0x18):
                    self._send(MM, 0x19, with_length(mobile_identity(2, "123456789012340")))
                else:
                    yield kind, body

    def _authenticate(self, rand, autn):
        res, ck, ik = self.card.res_ck_ik(rand)
        if self.card.accepts(
            {"rand": rand, "autn": autn, "xres": res.hex(), "ck": ck.hex(), "ik": ik.hex()}
        ):
            self._send(MM, 0x14, res[:4] + b"\x21" + with_length(res[4:]))
            return "response"
        auts = self.card.sync_failure(max(self.card.seq_by_ind.values()) << 5, rand)["auts"]
        self._send(MM, 0x1C, b"\x15\x22" + with_length(bytes.fromhex(auts)))
        return "sync failure"

    def attach(self):
        """Attaches (TS 24.008 4.4.3). Returns the reply to each challenge, and the outcome."""
        self.steps = []
        self._connect(b"\x08\x72" + LAI + b"\x57" + with_length(mobile_identity(1, self.who)))
        for kind, _ in self._messages():
            if kind == (MM, 2):
                self.steps.append("accepted")
                self._send(MM, 0x1B)
            elif kind == (MM, 4):
                self.steps.append("rejected")
        return self.steps

    def dial(self, code):
        """Returns the network's answer to a USSD code (TS 24.080 2.4 and 2.5)."""
        self._connect(b"\x24\x78\3\x57\x18\x81" + with_length(mobile_identity(1, self.who)))
        answer = None
        for kind, body in self._messages():
            if kind == (MM, 0x21):
                self._send(SS, 0x3B, b"\x1c" + with_length(ussd_request(code)))
            elif kind == (SS, 0x2A):
                answer = ussd_text(body[2:])
        return answer
