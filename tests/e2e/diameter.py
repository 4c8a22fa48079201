"""A Diameter peer that knows AVPs only from Wireshark's dictionary."""

import itertools
import re
import socket
import struct
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from harness import IMSI
from phone import REALM

TGPP, CX, S6A, SWX, GX = 10415, 16777216, 16777251, 16777265, 16777238
CER, CCR, DWR, DPR = 257, 272, 280, 282
UAR, SAR, LIR, MAR, RTR, PPR = range(300, 306)
ULR, CLR, AIR, IDR, PUR, NOR = 316, 317, 318, 319, 321, 323
REQUEST, PROXIABLE, ERROR = 0x80, 0x40, 0x20
PLMN = b"\x00\xf1\x10"
IMPI, IMPU = f"{IMSI}@{REALM}", f"sip:{IMSI}@{REALM}"


def _dictionary():
    for name in ("TGPP", "mobileipv6", "chargecontrol", "sip", "dictionary"):
        text = Path(f"/usr/share/wireshark/diameter/{name}.xml").read_text(errors="replace")
        text = re.sub("<!--.*?-->", "", text, flags=re.DOTALL)
        for head, inside in re.findall(r"<avp\s([^>]*)>\s*<([^>]*)>", text):
            a = dict(re.findall(r'([\w-]+)\s*=\s*"([^"]*)"', head))
            if a.get("vendor-id", "TGPP") == "TGPP":
                vendor = TGPP if "vendor-id" in a else 0
                yield re.sub("^(3GPP-(?=SIP)|Cx-)", "", a["name"]), int(a["code"]), vendor, inside


_ENTRIES = sorted(_dictionary(), key=lambda entry: entry[2])
CODES = {name: (code, vendor) for name, code, vendor, _ in _ENTRIES}
KINDS = {(code, vendor): (name, inside) for name, code, vendor, inside in _ENTRIES}


def raw_avp(code, data, vendor=0, flags=0x40, length=None):
    head = struct.pack("!I", vendor) if vendor else b""
    length = 8 + len(head + data) if length is None else length
    word = (flags | 0x80 * bool(vendor)) << 24 | length
    return struct.pack("!II", code, word) + head + data + bytes(-len(data) % 4)


def encode(avps):
    """Encodes a dict of AVPs. None omits an AVP, a list repeats it, and `raw` is copied as is."""
    out = b""
    for name, values in avps.items():
        for value in values if isinstance(values, list) else [values]:
            if name == "raw":
                out += value
            elif value is not None:
                code, vendor = CODES[name.replace("_", "-")]
                write = {dict: encode, int: lambda n: n.to_bytes(4, "big"), str: str.encode}
                out += raw_avp(code, write.get(type(value), bytes)(value), vendor)
    return out


class Avps(dict):
    """Maps each AVP name to its first value. `all` returns every value of a name."""

    def __init__(self, data):
        self.items_in_order = []
        while data:
            code, word = struct.unpack("!II", data[:8])
            length, start = word & 0xFFFFFF, 12 if word >> 31 else 8
            vendor = int.from_bytes(data[8:start], "big")
            name, kind = KINDS.get((code, vendor), (code, ""))
            value, data = data[start:length], data[length + -length % 4 :]
            if name == "Failed-AVP":
                value = KINDS.get(self._key_of(value), self._key_of(value))[0]
            elif "grouped" in kind:
                value = Avps(value)
            elif re.search("32|Enumerated|AppId|VendorId", kind):
                (value,) = struct.unpack("!I", value)
            elif re.search('"(UTF8String|DiameterIdentity)', kind):
                value = value.decode(errors="replace")
            self.items_in_order.append((name, value))
            self.setdefault(name, value)

    @staticmethod
    def _key_of(avp):
        return int.from_bytes(avp[:4], "big"), int.from_bytes(avp[8:12], "big") * (avp[4] >> 7)

    def all(self, wanted):
        return [value for name, value in self.items_in_order if name == wanted]


@dataclass
class Message:
    flags: int
    command: int
    application: int
    ids: bytes
    body: bytes

    @cached_property
    def avps(self):
        return Avps(self.body)

    def __getitem__(self, name):
        return self.avps[name]

    @property
    def result(self):
        """Returns the Result-Code, or an Experimental-Result-Code wrapped in a tuple."""
        if "Experimental-Result" in self.avps:
            return (self["Experimental-Result"]["Experimental-Result-Code"],)
        return self["Result-Code"]

    def expect(self, result=2001):
        assert self.result == result, self.avps
        assert bool(self.flags & ERROR) == (result in range(3000, 4000))
        return self.avps


def frame(flags, command, application, ids, body):
    head = struct.pack("!III", 1 << 24 | 20 + len(body), flags << 24 | command, application)
    return head + ids + body


class Peer:
    numbers = itertools.count(1)

    def __init__(self, connection: socket.socket, host: str = "mme.localdomain"):
        self.socket, self.host = connection, host
        self.reader = connection.makefile("rb")
        self.heard = []  # the bytes of every message received
        self.requests = []  # the requests that arrived while `ask` waited for an answer

    @classmethod
    def to(cls, address, host="mme.localdomain", send_cer=True):
        peer = cls(socket.create_connection(address, 30), host)
        if send_cer:
            peer.ask(CER, **peer.capabilities()).expect()
        return peer

    @staticmethod
    def capabilities(application: int = S6A) -> dict[str, Any]:
        return dict(
            Host_IP_Address=b"\0\1\x7f\0\0\1",
            Vendor_Id=0,
            raw=raw_avp(269, b"test", flags=0),
            Vendor_Specific_Application_Id={"Vendor_Id": TGPP, "Auth_Application_Id": application},
        )

    def close(self):
        self.reader.close()
        self.socket.close()

    def compose(self, command: int, application: int = 0, flags: int = 0, **avps: Any) -> bytes:
        number = next(self.numbers)
        own = {"Origin_Host": self.host, "Origin_Realm": "localdomain"}
        if command >= 300:
            own = {"Session_Id": f"{self.host};{number}", "Auth_Session_State": 1, **own}
            own["Destination_Realm"] = "localdomain"
        usual = 0 if command < 300 else CX if command < 316 else S6A
        flags = flags or REQUEST | PROXIABLE * bool(usual)
        ids = struct.pack("!II", number, number)
        return frame(flags, command, application or usual, ids, encode(own | avps))

    def receive(self):
        """Returns the next message, or None once the connection has ended."""
        try:
            head = self.reader.read(20)
        except ConnectionResetError:
            return None
        if not head:
            return None
        length, word, application = struct.unpack("!III", head[:12])
        body = self.reader.read((length & 0xFFFFFF) - 20)
        self.heard.append(head + body)
        return Message(word >> 24, word & 0xFFFFFF, application, head[12:], body)

    def ask(self, command, **avps):
        request = self.compose(command, **avps)
        self.socket.sendall(request)
        while (answer := self.receive()).flags & REQUEST:
            self.requests.append(answer)
        assert (answer.command, answer.ids) == (command, request[12:20])
        return answer

    def answer(self, command, **avps):
        """Waits for a request with this command code, answers it, and returns its AVPs."""
        request = self.requests.pop(0) if self.requests else self.receive()
        assert (request.command, request.flags & REQUEST) == (command, REQUEST)
        own = {"Session_Id": request.avps.get("Session-Id"), "Result_Code": 2001}
        own |= {"Origin_Host": self.host, "Origin_Realm": "localdomain"}
        flags, body = request.flags & PROXIABLE, encode(own | avps)
        self.socket.sendall(frame(flags, command, request.application, request.ids, body))
        return request.avps

    def has_no_request(self):
        self.ask(DWR).expect()
        return not self.requests

    # S6a

    @staticmethod
    def air_avps(
        who: str = IMSI, count: int = 1, resync: object = None, **avps: object
    ) -> dict[str, Any]:
        asked = {"Number_Of_Requested_Vectors": count, "Re_Synchronization_Info": joined(resync)}
        own = {"User_Name": who, "Requested_EUTRAN_Authentication_Info": asked}
        return own | {"Visited_PLMN_Id": PLMN} | avps

    def air(self, *words, **avps):
        return self.ask(AIR, **self.air_avps(*words, **avps))

    def ulr(self, who=IMSI, flags=0x02, **avps):
        own = dict(User_Name=who, RAT_Type=1004, ULR_Flags=flags, Visited_PLMN_Id=PLMN)
        return self.ask(ULR, **own | avps)

    # Cx

    def cx(self, command, **avps):
        own = {"User_Name": IMPI, "Public_Identity": IMPU}
        own["Server_Name"] = f"sip:{self.host}" if command in (SAR, MAR) else None
        return self.ask(command, **own | avps)

    def mar(self, scheme="Digest-AKAv1-MD5", count=1, resync=None, **avps):
        item = {"SIP_Authentication_Scheme": scheme, "SIP_Authorization": joined(resync)}
        return self.cx(MAR, SIP_Number_Auth_Items=count, SIP_Auth_Data_Item=item, **avps)

    def sar(self, kind=1, has_data=0, **avps):
        return self.cx(
            SAR, Server_Assignment_Type=kind, User_Data_Already_Available=has_data, **avps
        )

    def lir(self, identity=IMPU, **avps):
        return self.cx(LIR, User_Name=None, Public_Identity=identity, **avps)

    # SWx

    def swx_mar(self, scheme="EAP-AKA", count=1, resync=None, **avps):
        item = {"SIP_Authentication_Scheme": scheme, "SIP_Authorization": joined(resync)}
        own = dict(User_Name=IMSI, RAT_Type=0, SIP_Number_Auth_Items=count, SIP_Auth_Data_Item=item)
        return self.ask(MAR, application=SWX, **own | avps)

    def swx_sar(self, kind=1, who=IMSI):
        return self.ask(SAR, application=SWX, User_Name=who, Server_Assignment_Type=kind)

    # Gx

    def ccr(self, kind=1, who=IMSI, apn="internet", **avps):
        ids = [
            {"Subscription_Id_Type": n, "Subscription_Id_Data": v}
            for n, v in [(0, "1555"), (1, who)]
        ]
        own = dict(
            Session_Id="pgw;1",
            Auth_Application_Id=GX,
            CC_Request_Type=kind,
            CC_Request_Number=kind - 1,
        )
        return self.ask(
            CCR, application=GX, **own | dict(Subscription_Id=ids, Called_Station_Id=apn) | avps
        )


def joined(sync_failure):
    return sync_failure and bytes.fromhex(sync_failure["rand"] + sync_failure["auts"])


def vectors_in(answer, kind="E-UTRAN-Vector"):
    """Returns the answer's vectors in the form that the REST API gives them."""
    names = {"Confidentiality-Key": "ck", "Integrity-Key": "ik"}
    if answer.command == MAR:
        return [
            {
                "rand": item["SIP-Authenticate"][:16].hex(),
                "autn": item["SIP-Authenticate"][16:].hex(),
            }
            | {"xres": item["SIP-Authorization"].hex()}
            | {short: item[name].hex() for name, short in names.items()}
            for item in answer.expect().all("SIP-Auth-Data-Item")
        ]
    return [
        {
            names.get(name, name.lower()): value.hex()
            for name, value in item.items()
            if name != "Item-Number"
        }
        for item in answer.expect()["Authentication-Info"].all(kind)
    ]
