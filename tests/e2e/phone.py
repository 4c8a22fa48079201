"""A Digest AKA client on hashlib and libosmogsm, written from the RFCs and not from Quintet."""

import base64
import hashlib
import hmac
import re
from dataclasses import dataclass, field

from harness import IMSI
from osmocom import Card

HASHES = {"MD5": "md5", "SHA-256": "sha256", "SHA-512-256": "sha512_256"}
REALM = "ims.mnc001.mcc001.3gppnetwork.org"


def parameters(header: str) -> dict[str, str]:
    found = re.findall(r'([\w-]+)=(?:"((?:[^"\\]|\\.)*)"|([^\s,]*))', header)
    return {name: re.sub(r"\\(.)", r"\1", quoted or bare) for name, quoted, bare in found}


def credentials(values: dict[str, str]) -> str:
    def write(name: str, value: str) -> str:
        escaped = re.sub(r'(["\\])', r"\\\1", value)
        return f"{name}={value}" if name in ("algorithm", "qop", "nc") else f'{name}="{escaped}"'

    return "Digest " + ", ".join(write(*each) for each in values.items())


@dataclass
class Phone:
    card: Card = field(default_factory=Card)
    username: str = f"{IMSI}@{REALM}"
    method: str = "REGISTER"
    uri: str = f"sip:{REALM}"
    # `answer` sets these to the rspauth and the keys that the server should return.
    rspauth: str = ""
    keys: dict[str, str] = field(default_factory=dict)

    def introduction(self) -> str:
        """Returns the Authorization header of a first request, which only names the user."""
        return credentials(dict(username=self.username, realm="", nonce="", uri="", response=""))

    def sqn(self, challenge: str) -> int:
        nonce = base64.b64decode(parameters(challenge)["nonce"])
        return self.card.sqn_in(nonce[:16].hex(), nonce[16:32])

    def _password(self, family: str, hash_name: str, rand: str) -> bytes:
        if family == "2GAKA":
            triplet = self.card.triplet(rand)
            self.keys = {"kc": triplet["kc"]}
            return triplet["sres"].zfill(32).encode()
        res, ck, ik = self.card.res_ck_ik(rand)
        if family == "AKAv1":
            self.keys = {"ck": ck.hex(), "ik": ik.hex()}
            return res
        self.keys = {
            "ck_prime": hmac.digest(ck, b"http-digest-akav2-cipherkey", hash_name).hex(),
            "ik_prime": hmac.digest(ik, b"http-digest-akav2-integritykey", hash_name).hex(),
        }
        return base64.b64encode(
            hmac.digest(res + ik + ck, b"http-digest-akav2-password", hash_name)
        )

    def answer(
        self,
        challenge: str,
        body: bytes = b"",
        password: bytes | None = None,
        first_cnonce: str = "",
        **changes: str,
    ) -> str:
        """Returns the Authorization header that answers the challenge.

        `changes` replace parameters of the answer, and an empty value removes its parameter.
        """
        offer = parameters(challenge)
        p = {"username": self.username, "uri": self.uri}
        p |= {name: offer[name] for name in ("realm", "nonce", "algorithm")}
        p |= {"qop": offer.get("qop", "").split(",")[-1], "nc": "00000001", "cnonce": "0a4f113b"}
        p |= changes
        family, name = re.fullmatch(r"(?:(\w*AKA\w*)-)?(.*?)(?:-sess)?", p["algorithm"]).groups()

        def h(*parts: str | bytes) -> str:
            data = b":".join(part.encode() if isinstance(part, str) else part for part in parts)
            return hashlib.new(HASHES[name], data).hexdigest()

        if password is None:
            password = self._password(family, HASHES[name], base64.b64decode(p["nonce"])[:16].hex())
        ha1 = h(p["username"], p["realm"], password)
        if p["algorithm"].endswith("-sess"):
            ha1 = h(ha1, p["nonce"], first_cnonce or p["cnonce"])
        if not p["qop"]:
            p["nc"] = p["cnonce"] = ""
        middle = [p[each] for each in ("nonce", "nc", "cnonce", "qop") if p[each]]

        def digest(method: str, entity: bytes) -> str:
            return h(ha1, *middle, h(method, p["uri"], *[h(entity)] * (p["qop"] == "auth-int")))

        self.rspauth = digest("", b"")
        p["response"] = digest(self.method, body)
        return credentials({name: value for name, value in p.items() if value})

    def answer_with_auts(self, challenge: str, sqn_ms: int) -> str:
        rand = base64.b64decode(parameters(challenge)["nonce"])[:16].hex()
        auts = bytes.fromhex(self.card.sync_failure(sqn_ms, rand)["auts"])
        return self.answer(challenge, password=b"", auts=base64.b64encode(auts).decode())
