"""A server with every interface open, and peers for it."""

import ctypes
import os
import re
import socket
import subprocess
import tempfile
from contextlib import chdir, contextmanager
from pathlib import Path

import pytest
from diameter import Peer
from gsup import Node
from harness import UNLIMITED, Server
from sbi import Function, Listener

CLONE_NEWNS, CLONE_NEWNET = 0x20000, 0x40000000


class Lab(Server):
    def __init__(self, directory, store=""):
        super().__init__(directory, store)
        # A Unix socket's path has a small maximum length, which `directory` might exceed.
        self.sockets = tempfile.TemporaryDirectory()
        self.eap_path = Path(self.sockets.name) / "eap"
        self.peers = []

    def start(self, *flags, limits=UNLIMITED, ports=(0, 0), **options):
        listeners = ["--diameter", f"127.0.0.1:{ports[0]}", "--gsup", f"127.0.0.1:{ports[1]}"]
        if "--sbi" not in flags:
            listeners += ["--sbi", "127.0.0.1:0"]
        super().start(
            "--demo", *listeners, "--eap-socket", self.eap_path, *limits, *flags, **options
        )
        self.diameter_address, self.gsup_address, self.sbi_address = (
            ("127.0.0.1", int(re.findall(rf"{name} is on \S+:(\d+)", self.log)[-1]))
            for name in ("Diameter", "GSUP", "SBI")
        )
        return self

    def _keep(self, peer):
        self.peers.append(peer)
        return peer

    def diameter(self, *words, **options):
        return self._keep(Peer.to(self.diameter_address, *words, **options))

    def gsup(self, *words):
        return self._keep(Node(self.gsup_address, *words))

    def sbi(self, **options):
        return self._keep(Function(self.sbi_address, **options))

    def listener(self, *words, **options):
        return self._keep(Listener(*words, **options))

    def eap(self):
        client = self._keep(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        client.settimeout(30)
        client.bind("")
        client.connect(str(self.eap_path))
        return client

    def close_peers(self):
        while self.peers:
            self.peers.pop().close()

    def registrations(self, *who):
        return {node: each["name"] for node, each in self.admin.show(*who)["registrations"].items()}

    def inds(self):
        return {c["name"]: c["ind"] for c in self.admin("GET", "/v1/clients").json["clients"]}


def eap_quintet(reply):
    return dict(zip(["rand", "autn", "ik", "ck", "xres"], reply.decode().split()[2:]))


def skip_outside_ci(why):
    (pytest.fail if os.environ.get("NO_SKIPPED_PEERS") else pytest.skip)(why)


@contextmanager
def namespace(kind, flag):
    """Moves this thread, and the processes that it starts, into a fresh Linux namespace."""
    libc = ctypes.CDLL(None, use_errno=True)
    with open(f"/proc/thread-self/ns/{kind}") as outside, chdir("."):
        if libc.unshare(flag) != 0:
            skip_outside_ci(f"no {kind} namespace here: {os.strerror(ctypes.get_errno())}")
        try:
            yield
        finally:
            assert libc.setns(outside.fileno(), flag) == 0


@contextmanager
def network_namespace():
    """Enters a network namespace that has only its own loopback interface."""
    with namespace("net", CLONE_NEWNET):
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
        yield


@contextmanager
def small_disk(folder):
    with namespace("mnt", CLONE_NEWNS):
        subprocess.run(["mount", "--make-rprivate", "/"], check=True)
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=16m", "none", folder], check=True)
        yield
