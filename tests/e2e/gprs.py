"""A base station and a phone, as far as a GPRS attach needs: NS, BSSGP, LLC and GMM over UDP."""

import socket
import struct

from gsup import bcd

CELL = 2  # the cell's BVCI
RAI = bytes.fromhex("00f110 0001 01")


def element(tag, value):
    return bytes([tag, 0x80 | len(value)]) + value


def mobile_identity(kind, digits):
    return bcd(f"{kind | len(digits) % 2 << 3:x}{digits}")


def llc_checksum(data):
    """Returns the frame check sequence of TS 44.064 5.5."""
    crc = 0xFFFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xAD85DD if crc & 1 else 0)
    return (crc ^ 0xFFFFFF).to_bytes(3, "little")


class Phone:
    def __init__(self, port, who, card):
        self.who, self.card, self.tlli, self.sent = who, card, b"\x78\0\0\1", 0
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.settimeout(10)
        self.socket.connect(("127.0.0.1", port))
        self._exchange(b"\2" + element(0, b"\1") + element(1, b"\0\1") + element(4, b"\0\1"), b"\3")
        self._receive(b"\x0a")
        self._exchange(b"\6", b"\7")
        for bvci, cell in [(0, b""), (CELL, element(8, RAI + b"\0\1"))]:
            reset = b"\x22" + element(4, struct.pack("!H", bvci)) + element(7, b"\x08") + cell
            self._exchange(bytes(4) + reset, bytes(4) + b"\x23")

    def _receive(self, start):
        while True:
            data = self.socket.recv(2000)
            if data == b"\x0a":  # NS-ALIVE
                self.socket.send(b"\x0b")
            if data.startswith(start):
                return data

    def _exchange(self, request, start_of_answer):
        self.socket.send(request)
        self._receive(start_of_answer)

    def _send_gmm(self, kind, body):
        llc = b"\1" + struct.pack("!H", 0xC001 | self.sent << 2) + bytes([8, kind]) + body
        self.sent += 1
        head = struct.pack("!HHB", 0, CELL, 1) + self.tlli + bytes(3) + element(8, RAI + b"\0\1")
        self.socket.send(head + element(0x0E, llc + llc_checksum(llc)))

    def _receive_gmm(self):
        rest = self._receive(struct.pack("!HHB", 0, CELL, 0))[12:]
        while rest[0] != 0x0E:
            rest = rest[2 + (rest[1] & 0x7F) :]
        gmm = rest[2 if rest[1] & 0x80 else 3 :][3:-3]
        return gmm[1], gmm[2:]

    def _authenticate(self, request):
        reference, rand = bytes([request[1] >> 4]), request[3:19].hex()
        autn = request[22:38].hex()
        res, ck, ik = self.card.res_ck_ik(rand)
        if self.card.accepts(
            {"rand": rand, "autn": autn, "xres": res.hex(), "ck": ck.hex(), "ik": ik.hex()}
        ):
            imeisv = mobile_identity(3, "1234567890123401")
            self._send_gmm(
                0x13, reference + b"\x22" + res[:4] + b"\x23\x09" + imeisv + b"\x29\4" + res[4:]
            )
            return "response"
        auts = self.card.sync_failure(max(self.card.seq_by_ind.values()) << 5, rand)["auts"]
        self._send_gmm(0x1C, b"\x15\x30\x0e" + bytes.fromhex(auts))
        return "sync failure"

    def attach(self):
        """Attaches (TS 24.008 9.4). Returns the card's reply to each challenge, and the outcome."""
        imsi = mobile_identity(1, self.who)
        capabilities = bytes.fromhex("08 1453422a80400000")
        self._send_gmm(
            1, bytes.fromhex("02e5e0 71 0000") + bytes([len(imsi)]) + imsi + RAI + capabilities
        )
        steps = []
        while True:
            kind, body = self._receive_gmm()
            if kind == 0x15:
                identity = imsi if body[0] & 7 == 1 else mobile_identity(2, "123456789012340")
                self._send_gmm(0x16, bytes([len(identity)]) + identity)
            elif kind == 0x12:
                steps.append(self._authenticate(body))
            elif kind == 2:
                self.tlli = body[body.index(b"\x18\5\xf4") + 3 :][:4]
                self._send_gmm(3, b"")
                return [*steps, "accepted"]
            else:
                return [*steps, "rejected"]

    def is_detached(self):
        return self._receive_gmm()[0] == 5
