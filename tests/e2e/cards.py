"""Cards of the other algorithms, written from the standards on hashlib and libosmogsm's AES."""

import hashlib
from dataclasses import dataclass
from functools import reduce

from osmocom import Card, Vector, opc_of, xor


class Usim(Card):
    def triplet(self, rand: str) -> Vector:
        """Derives a triplet with the conversion functions c2 and c3 of TS 33.102."""
        res, ck, ik = self.res_ck_ik(rand)
        sres = reduce(xor, [res.ljust(16, b"\0")[at : at + 4] for at in range(0, 16, 4)])
        kc = reduce(xor, [ck[:8], ck[8:], ik[:8], ik[8:]])
        return {"rand": rand, "sres": sres.hex(), "kc": kc.hex()}


@dataclass
class Tuak(Usim):
    """TUAK with one Keccak iteration, so that hashlib's SHAKE256 can compute it."""

    opc: str = "c0ffee00" * 4 + "0123456789abcdef" * 2

    def fields(self) -> dict[str, object]:
        return super().fields() | {"algorithm": "tuak"}

    def _shake(self, instance: int, rand: str = "", sqn_amf: bytes = b"") -> bytes:
        k = bytes.fromhex(self.k)
        values = [bytes.fromhex(self.opc), bytes([instance | (len(k) == 32)]), b"TUAK1.0"]
        values += [bytes.fromhex(rand).rjust(16, b"\0"), sqn_amf.rjust(8, b"\0")]
        values += [k.rjust(32, b"\0")]
        return hashlib.shake_256(b"".join(value[::-1] for value in values)).digest(136)

    def topc_of(self, top: str) -> str:
        return Tuak(self.k, top)._shake(0)[:32][::-1].hex()

    def _f1(self, rand: str, sqn: bytes, amf: bytes) -> list[bytes]:
        return [self._shake(instance, rand, sqn + amf)[:8][::-1] for instance in (0x08, 0x88)]

    def _f2345(self, rand: str) -> list[bytes]:
        out = self._shake(0x40 | {4: 0, 8: 0x08, 16: 0x10, 32: 0x20}[self.res_bytes], rand)
        parts = [out[: self.res_bytes], out[32:48], out[64:80], out[96:102]]
        return [part[::-1] for part in [*parts, self._shake(0xC0, rand)[96:102]]]


class Xor(Usim):
    def fields(self) -> dict[str, object]:
        return {"k": self.k, "algorithm": "xor", "res_bytes": self.res_bytes}

    def _xdout(self, rand: str) -> bytes:
        return xor(bytes.fromhex(self.k), bytes.fromhex(rand))

    def _f1(self, rand: str, sqn: bytes, amf: bytes) -> list[bytes]:
        return [xor(self._xdout(rand), sqn + amf)] * 2

    def _f2345(self, rand: str) -> list[bytes]:
        d = self._xdout(rand)
        return [d, d[1:] + d[:1], d[2:] + d[:2], d[3:9], d[3:9]]


class Xor2g(Xor):
    def fields(self) -> dict[str, object]:
        return {"k": self.k, "algorithm": "xor-2g"}

    def triplet(self, rand: str) -> Vector:
        d = self._xdout(rand)
        return {"rand": rand, "sres": d[:4].hex(), "kc": d[4:12].hex()}


class OwnMilenage(Usim):
    R = [3, 17, 0, 127, 61]
    C = [hashlib.md5(bytes([n])).hexdigest() for n in range(5)]

    def fields(self) -> dict[str, object]:
        return super().fields() | {"milenage": {"r": self.R, "c": self.C}}

    def _aes(self, block: int) -> int:
        return int(opc_of(self.k, f"{block:032x}"), 16) ^ block

    def _out(self, n: int, rand: str, in1: bytes = b"") -> bytes:
        opc, r = int(self.opc, 16), self.R[n - 1]
        temp = self._aes(int(rand, 16) ^ opc)
        x = (int.from_bytes(in1, "big") if in1 else temp) ^ opc
        block = (x << r | x >> (128 - r)) % 2**128 ^ int(self.C[n - 1], 16) ^ (temp if in1 else 0)
        return (self._aes(block) ^ opc).to_bytes(16, "big")

    def _f1(self, rand: str, sqn: bytes, amf: bytes) -> list[bytes]:
        out1 = self._out(1, rand, (sqn + amf) * 2)
        return [out1[:8], out1[8:]]

    def _f2345(self, rand: str) -> list[bytes]:
        out2, ck, ik, out5 = (self._out(n, rand) for n in range(2, 6))
        return [out2[8:], ck, ik, out2[:6], out5[:6]]


def flags_of(card: Card) -> list[str]:
    """Returns the card's fields as command-line flags."""
    fields = card.fields()
    if fields.pop("milenage", None):
        fields["milenage_r"] = ",".join(map(str, OwnMilenage.R))
        fields["milenage_c"] = ",".join(OwnMilenage.C)
    return [f"--{name.replace('_', '-')}={value}" for name, value in fields.items()]


LONG_K = "00112233445566778899aabbccddeeff" + "f0e1d2c3b4a5968778695a4b3c2d1e0f"
USIMS = {
    "tuak": Tuak(),
    "tuak-256-res-4": Tuak(LONG_K, res_bytes=4),
    "tuak-256-res-16": Tuak(LONG_K, res_bytes=16),
    "xor": Xor(),
    "xor-res-5": Xor(res_bytes=5),
    "xor-res-16": Xor(res_bytes=16),
    "own-milenage": OwnMilenage(),
}
