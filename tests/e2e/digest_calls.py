"""Calls Quintet's Digest API as a SIP registrar would."""

from phone import REALM, Phone

PATH = "/v1/digest/authenticate"
FAMILIES = ["AKAv1", "AKAv2", "2GAKA"]


class Registrar:
    def __init__(self, api):
        self.api = api

    @classmethod
    def of(cls, server, name="registrar", role="digest", **fields):
        return cls(server.client(name, role, **fields))

    def call(self, authorization=None, **fields):
        usual = {"realm": REALM, "method": "REGISTER", "authorization": authorization}
        return self.api("POST", PATH, usual | fields)

    def verdict(self, authorization=None, **fields):
        return self.call(authorization, **fields).expect(200)

    def outcome(self, authorization=None, **fields):
        verdict = self.verdict(authorization, **fields)
        return verdict.get("reason", verdict["result"])

    def challenge(self, username=Phone.username, **fields):
        verdict = self.verdict(username=username, **fields)
        assert (verdict["result"], verdict["reason"]) == ("challenge", "initial"), verdict
        return verdict["www_authenticate"]
