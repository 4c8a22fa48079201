"""A SIM card on libosmogsm, which shares no code with Quintet."""

import ctypes
import hashlib
import hmac
from dataclasses import dataclass, field

_library = ctypes.CDLL("libosmogsm.so")

# TS 35.208 set 1
K = "465b5ce8b199b49faa5f0a2ee238a6bc"
OPC = "cd63cb71954a9f4e48a5994e37a02baf"
RAND = "23553cbe9637a89d218ae64dae47bf35"

Vector = dict[str, str]


def _call(name: str, inputs: list[bytes], sizes: list[int]) -> list[bytes]:
    outputs = [ctypes.create_string_buffer(size) for size in sizes]
    assert getattr(_library, name)(*inputs, *outputs) == 0
    return [output.raw for output in outputs]


def _xor(left: bytes, right: bytes) -> bytes:
    return bytes(a ^ b for a, b in zip(left, right))


def _kdf(key: bytes, fc: int, *parameters: bytes) -> bytes:
    """TS 33.220 B.2"""
    message = bytes([fc]) + b"".join(p + len(p).to_bytes(2, "big") for p in parameters)
    return hmac.digest(key, message, hashlib.sha256)


@dataclass
class Card:
    k: str = K
    opc: str = OPC
    res_bytes: int = 8
    seq_by_ind: dict[int, int] = field(default_factory=dict)

    def _run(self, name: str, rand: str, more: list[bytes], sizes: list[int]) -> list[bytes]:
        return _call(name, [bytes.fromhex(x) for x in (self.opc, self.k, rand)] + more, sizes)

    def _f2345(self, rand: str) -> list[bytes]:
        return self._run("milenage_f2345", rand, [], [8, 16, 16, 6, 6])

    def res_ck_ik(self, rand: str) -> tuple[bytes, bytes, bytes]:
        res, ck, ik, _, _ = self._f2345(rand)
        return res[: self.res_bytes], ck, ik

    def sqn_in(self, rand: str, autn: bytes) -> int:
        sqn = _xor(autn[:6], self._f2345(rand)[3])
        assert autn[8:] == self._run("milenage_f1", rand, [sqn, autn[6:8]], [8, 8])[0], "MAC-A"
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

    def accepts(self, vector: Vector) -> bool:
        """TS 33.102 C.2, with the default IND and delta."""
        seq, ind = divmod(self.sqn(vector), 32)
        highest = max(self.seq_by_ind.values(), default=0)
        if not self.seq_by_ind.get(ind, 0) < seq <= highest + 2**28:
            return False
        self.seq_by_ind[ind] = seq
        return True

    def triplet(self, rand: str) -> Vector:
        sres, kc = self._run("gsm_milenage", rand, [], [4, 8])
        return {"rand": rand, "sres": sres.hex(), "kc": kc.hex()}

    def sync_failure(self, sqn_ms: int, rand: str = RAND) -> dict[str, str]:
        sqn = sqn_ms.to_bytes(6, "big")
        mac_s = self._run("milenage_f1", rand, [sqn, bytes(2)], [8, 8])[1]
        return {"rand": rand, "auts": (_xor(sqn, self._f2345(rand)[4]) + mac_s).hex()}
