"""A SIM card on libosmogsm, which shares no code with Quintet."""

import ctypes
import hashlib
import hmac
from dataclasses import dataclass, field

_library = ctypes.CDLL("libosmogsm.so")

# TS 35.208 set 1
K = "465b5ce8b199b49faa5f0a2ee238a6bc"
OPC = "cd63cb71954a9f4e48a5994e37a02baf"
OP = "cdc202d5123e20f62b6d676ac72cb318"
RAND = "23553cbe9637a89d218ae64dae47bf35"

Vector = dict[str, str]


def _call(name: str, inputs: list[bytes], sizes: list[int]) -> list[bytes]:
    outputs = [ctypes.create_string_buffer(size) for size in sizes]
    assert getattr(_library, name)(*inputs, *outputs) == 0
    return [output.raw for output in outputs]


def xor(left: bytes, right: bytes) -> bytes:
    return bytes(a ^ b for a, b in zip(left, right))


def _kdf(key: bytes, fc: int, *parameters: bytes) -> bytes:
    """Computes the key derivation function of TS 33.220 B.2."""
    message = bytes([fc]) + b"".join(p + len(p).to_bytes(2, "big") for p in parameters)
    return hmac.digest(key, message, hashlib.sha256)


def opc_of(k: str, op: str) -> str:
    opc = ctypes.create_string_buffer(16)
    assert _library.milenage_opc_gen(opc, bytes.fromhex(k), bytes.fromhex(op)) == 0
    return opc.raw.hex()


@dataclass
class Card:
    k: str = K
    opc: str = OPC
    res_bytes: int = 8
    seq_by_ind: dict[int, int] = field(default_factory=dict)

    def fields(self) -> dict[str, object]:
        """Returns the fields that provision a subscriber for this card."""
        return {"k": self.k, "opc": self.opc, "res_bytes": self.res_bytes}

    def _run(self, name: str, rand: str, more: list[bytes], sizes: list[int]) -> list[bytes]:
        return _call(name, [bytes.fromhex(x) for x in (self.opc, self.k, rand)] + more, sizes)

    def _f2345(self, rand: str) -> list[bytes]:
        return self._run("milenage_f2345", rand, [], [8, 16, 16, 6, 6])

    def _f1(self, rand: str, sqn: bytes, amf: bytes) -> list[bytes]:
        """Returns MAC-A and MAC-S."""
        return self._run("milenage_f1", rand, [sqn, amf], [8, 8])

    def res_ck_ik(self, rand: str) -> tuple[bytes, bytes, bytes]:
        res, ck, ik, _, _ = self._f2345(rand)
        return res[: self.res_bytes], ck, ik

    def autn(self, rand: str, sqn: int, amf: bytes = b"\x80\0") -> bytes:
        plain = sqn.to_bytes(6, "big")
        return xor(plain, self._f2345(rand)[3]) + amf + self._f1(rand, plain, amf)[0]

    def sqn_in(self, rand: str, autn: bytes) -> int:
        sqn = xor(autn[:6], self._f2345(rand)[3])
        assert autn[8:] == self._f1(rand, sqn, autn[6:8])[0], "MAC-A"
        return int.from_bytes(sqn, "big")

    def sqn(self, vector: Vector, network: bytes = b"") -> int:
        """Checks every field of a vector of any type but gsm, and returns its SQN."""
        rand, autn = vector["rand"], bytes.fromhex(vector["autn"])
        res, ck, ik = self.res_ck_ik(rand)
        hidden = autn[:6]
        if "kasme" in vector:
            expected = {"xres": res, "kasme": _kdf(ck + ik, 0x10, network, hidden)}
        elif "ck_prime" in vector:
            keys = _kdf(ck + ik, 0x20, network, hidden)
            expected = {"xres": res, "ck_prime": keys[:16], "ik_prime": keys[16:]}
        elif "kausf" in vector:
            xres_star = _kdf(ck + ik, 0x6B, network, bytes.fromhex(rand), res)[16:]
            expected = {"xres_star": xres_star, "kausf": _kdf(ck + ik, 0x6A, network, hidden)}
        else:
            expected = {"xres": res, "ck": ck, "ik": ik}
        expected |= {"rand": bytes.fromhex(rand), "autn": autn}
        assert vector == {name: value.hex() for name, value in expected.items()}
        return self.sqn_in(rand, autn)

    def seq(self, vector: Vector) -> int:
        return self.sqn(vector) >> 5

    def accepts(self, vector: Vector, network: bytes = b"") -> bool:
        return self.accepts_sqn(self.sqn(vector, network))

    def accepts_sqn(self, sqn: int) -> bool:
        """Applies the freshness check of TS 33.102 C.2, with the default IND length and delta."""
        seq, ind = divmod(sqn, 32)
        highest = max(self.seq_by_ind.values(), default=0)
        if not self.seq_by_ind.get(ind, 0) < seq <= highest + 2**28:
            return False
        self.seq_by_ind[ind] = seq
        return True

    def triplet(self, rand: str) -> Vector:
        sres, kc = self._run("gsm_milenage", rand, [], [4, 8])
        return {"rand": rand, "sres": sres.hex(), "kc": kc.hex()}

    def sync_failure(self, sqn_ms: int, rand: str = RAND, amf: bytes = bytes(2)) -> dict[str, str]:
        sqn = sqn_ms.to_bytes(6, "big")
        mac_s = self._f1(rand, sqn, amf)[1]
        return {"rand": rand, "auts": (xor(sqn, self._f2345(rand)[4]) + mac_s).hex()}


def card_of(imsi: str) -> Card:
    """Returns a card whose K and OPc are the two halves of the SHA-256 of its IMSI."""
    keys = hashlib.sha256(imsi.encode()).hexdigest()
    return Card(keys[:32], keys[32:])
