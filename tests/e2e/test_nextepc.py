"""Gx with NextEPC's PGW, which asks for policy whenever a gateway creates a session."""

import socket
import struct
import subprocess

import pytest
from gsup import bcd
from harness import IMSI
from peers import started

CONFIG = """
logger: {file: pgw-own.log}
pgw:
  freeDiameter: %s/diameter.conf
  gtpc: {addr: 127.0.0.3}
  gtpu: {addr: 127.0.0.3}
  ue_pool: {addr: 10.45.0.1/16}
  dns: [192.0.2.53]
"""
DICTIONARIES = "rfc5777 mip6i nasreq nas_mipv6 dcca dcca_3gpp".split()
DIAMETER = """
Identity = "pgw.localdomain"; Realm = "localdomain"; No_SCTP; Port = 3870; SecPort = 0; No_IPv6;
ListenOn = "127.0.0.3";
TLS_Cred = "cert.pem", "key.pem"; TLS_CA = "cert.pem";
ConnectPeer = "hss.localdomain" { ConnectTo = "127.0.0.1"; Port = 3868; No_TLS; };
""" + "".join(
    f'LoadExtension = "dict_{each}.so";' for each in DICTIONARIES
)
CAUSE, AMBR, BEARER_QOS, BEARER = 2, 72, 80, 93


def element(kind, value, instance=0):
    return struct.pack("!BHB", kind, len(value), instance) + value


def elements_in(data):
    found = {}
    while data:
        kind, size = struct.unpack("!BH", data[:3])
        found[kind], data = data[4 : 4 + size], data[4 + size :]
    return found


def create_session(who):
    """Sends a Create Session Request (TS 29.274 7.2.1), and returns the next two messages."""

    def tunnel(interface, instance):
        return element(87, bytes([0x80 | interface, 0, 0, 0, 1, 127, 0, 0, 2]), instance)

    plmn = bytes.fromhex("00f110")
    bearer = element(73, b"\5") + tunnel(4, 2) + element(BEARER_QOS, b"\x60\x09" + bytes(20))
    body = element(1, bcd(who)) + element(86, b"\x18" + plmn + b"\0\1" + plmn + bytes(4))
    body += element(83, plmn) + element(82, b"\6") + tunnel(6, 0) + element(71, b"\x08internet")
    body += element(128, b"\0") + element(99, b"\1") + element(79, b"\1" + bytes(4))
    body += element(AMBR, struct.pack("!II", 1, 1)) + element(BEARER, bearer)
    with socket.socket(type=socket.SOCK_DGRAM) as gateway:
        gateway.settimeout(10)
        gateway.bind(("127.0.0.2", 2123))
        gateway.sendto(
            struct.pack("!BBHII", 0x48, 32, len(body) + 8, 0, 1 << 8) + body, ("127.0.0.3", 2123)
        )
        return [elements_in(gateway.recv(2000)[12:]) for _ in range(2)]


def test_the_pgw_sets_up_the_bearer_of_the_subscribers_rule(real_lab, tmp_path):
    flows = [{"direction": "downlink", "description": "permit out udp from 192.0.2.9 to any"}]
    rule = {"qci": 3, "gbr": {"uplink": 44000, "downlink": 64000}, "flows": flows}
    real_lab.admin.edit(apns=[{"name": "internet", "pcc_rules": [rule]}]).expect(200)
    (tmp_path / "pgw.conf").write_text(CONFIG % tmp_path)
    (tmp_path / "diameter.conf").write_text(DIAMETER)
    certificate = "openssl req -x509 -nodes -newkey rsa:2048 -subj /CN=pgw.localdomain"
    certificate += " -keyout key.pem -out cert.pem"
    for command in ("ip address add 192.0.2.1 dev lo", certificate):
        subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    if subprocess.run("ip tuntap add pgwtun mode tun".split()).returncode != 0:
        pytest.skip("this machine has no TUN device")
    command = ["stdbuf", "-oL", "nextepc-pgwd", "-f", tmp_path / "pgw.conf", "-p", tmp_path / "pid"]
    log = tmp_path / "pgw.log"
    with started(command, log, lambda: "CONNECTED TO" in log.read_text(), folder=tmp_path):
        answer, create_bearer = create_session(IMSI)
    assert answer[CAUSE][0] == 16, "accepted"
    assert elements_in(create_bearer[BEARER])[BEARER_QOS][1] == 3
