"""Conceals an IMSI as a card does (TS 33.501 annex C), on the `cryptography` library."""

import hmac
from typing import Any

from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, x25519
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.kdf.x963kdf import X963KDF
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat, PublicFormat


def new_key(profile):
    if profile == "A":
        return x25519.X25519PrivateKey.generate()
    return ec.generate_private_key(ec.SECP256R1())


def public_bytes(key, form=PublicFormat.CompressedPoint):
    if isinstance(key, x25519.X25519PrivateKey):
        return key.public_key().public_bytes(Encoding.Raw, PublicFormat.Raw)
    return key.public_key().public_bytes(Encoding.X962, form)


def private_hex(key):
    if isinstance(key, x25519.X25519PrivateKey):
        return key.private_bytes(
            Encoding.Raw, PrivateFormat.Raw, serialization.NoEncryption()
        ).hex()
    return f"{key.private_numbers().private_value:064x}"


def private_pem(key, encryption=serialization.NoEncryption()):
    return key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, encryption).decode()


def conceal(
    imsi: str,
    home_key: dict[str, Any],
    mnc_digits: int = 2,
    form: PublicFormat = PublicFormat.CompressedPoint,
) -> str:
    """`home_key` is as REST shows it."""
    own, theirs = new_key(home_key["profile"]), bytes.fromhex(home_key["public_key"])
    if home_key["profile"] == "A":
        shared = own.exchange(x25519.X25519PublicKey.from_public_bytes(theirs))
    else:
        point = ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), theirs)
        shared = own.exchange(ec.ECDH(), point)
    keys = X963KDF(hashes.SHA256(), 64, public_bytes(own)).derive(shared)
    mcc, mnc, msin = imsi[:3], imsi[3 : 3 + mnc_digits], imsi[3 + mnc_digits :]
    bcd = bytes.fromhex((msin + "f" * (len(msin) % 2))[::-1])[::-1]
    ciphertext = Cipher(algorithms.AES(keys[:16]), modes.CTR(keys[16:32])).encryptor().update(bcd)
    output = public_bytes(own, form) + ciphertext + hmac.digest(keys[32:], ciphertext, "sha256")[:8]
    scheme = " AB".index(home_key["profile"])
    return f"suci-0-{mcc}-{mnc}-0-{scheme}-{home_key['id']}-{output.hex()}"
