"""Talks SIP to a Kamailio, by hand or with sipp."""

import base64
import re
import secrets
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

from harness import IMSI, ROOT
from osmocom import Card
from peers import free_port, started
from phone import REALM, parameters

# Debian 12's Kamailio has the schemas of two releases, and Debian 13's has none.
CX_SCHEMAS = sorted(
    Path("/usr/share/doc/kamailio/examples/ims/scscf").glob("CxDataType_Rel[78].xsd")
)


class Kamailio:
    def __init__(self, port=None):
        self.port = port or free_port(socket.SOCK_DGRAM)
        self.address = f"127.0.0.1:{self.port}"
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))

    def started(self, config, tmp_path, env=None, **settings):
        """Runs Kamailio in the folder of `config`. Each setting becomes a string of its -A."""
        command = ["/usr/sbin/kamailio", "--debug=2", "-DD", "-E", "-Y", tmp_path, "-w", "."]
        command += [f"-ALISTEN=udp:{self.address}", "-f", config.name]
        command += [f'-A{name}="{value}"' for name, value in settings.items()]
        return started(command, tmp_path / f"{config.stem}.log", self.is_ready, env, config.parent)

    def compose(self, *headers, method="REGISTER", user=IMSI):
        local, word = "{}:{}".format(*self.socket.getsockname()), secrets.token_hex(8)
        lines = [
            f"{method} sip:{REALM} SIP/2.0",
            f"Via: SIP/2.0/UDP {local};branch=z9hG4bK{word}",
            f"From: <sip:{user}@{REALM}>;tag=1",
            f"To: <sip:{user}@{REALM}>",
            f"Call-ID: {word}",
            f"CSeq: 1 {method}",
            f"Contact: <sip:{local}>",
        ]
        return "\r\n".join([*lines, *headers, "Content-Length: 0", "", ""])

    def send(self, request, seconds=10):
        """Returns the status, and the challenge if there is one."""
        self.socket.settimeout(seconds)
        self.socket.sendto(request.encode("latin-1"), ("127.0.0.1", self.port))
        reply = ""
        while re.search("Call-ID: .*", request)[0] not in reply or reply.startswith("SIP/2.0 1"):
            reply = self.socket.recv(30000).decode("latin-1")
        self.last_reply = reply
        challenge = re.search("(?:WWW|Proxy)-Authenticate: (.*)\r", reply)
        return int(reply.split()[1]), challenge and challenge[1]

    def answer(self, method):
        """Waits for a request with this method, answers it with 200, and returns it."""
        self.socket.settimeout(10)
        while not (request := self.socket.recv(30000).decode()).startswith(method):
            pass
        kept = re.findall(r"^(?:Via|From|To|Call-ID|CSeq):.*\n", request, re.M)
        reply = "".join(["SIP/2.0 200 OK\r\n", *kept, "Content-Length: 0\r\n\r\n"])
        self.socket.sendto(reply.encode(), ("127.0.0.1", self.port))
        return request

    def is_ready(self):
        try:
            return self.send(self.compose(method="OPTIONS"), 0.2)[0] != 503
        except OSError:
            return False


def run_sipp(peer, directory, *flags):
    local = ["-i", "127.0.0.1", "-ci", "127.0.0.1", "-mi", "127.0.0.1", "-bind_local"]
    local += ["-p", free_port(socket.SOCK_DGRAM), "-cp", free_port(socket.SOCK_DGRAM)]
    command = ["sipp", peer.address, *local, "-nostdin", "-timeout", 20, "-timeout_error", *flags]
    return subprocess.run(list(map(str, command)), cwd=directory, capture_output=True).returncode


def sipp(peer, directory):
    """Runs sipp once, and returns its exit status and the last credentials that it sent."""
    log, scenario = directory / "messages", ROOT / "deploy/sipp/register.xml"
    status = run_sipp(peer, directory, "-sf", scenario, "-m", 1, "-trace_msg", "-message_file", log)
    sent = re.findall("Authorization: (.*)", log.read_text())
    return status, parameters(sent[-1] if sent else "")


def register_with_sipp(peer, directory):
    """sipp cuts RES at a zero byte. Such a login must fail, and is then tried again."""
    for _ in range(10):
        status, sent = sipp(peer, directory)
        if 0 not in Card().res_ck_ik(base64.b64decode(sent["nonce"])[:16].hex())[0]:
            break
        assert status == 1
    assert status == 0
    return sent


@contextmanager
def baresip(peer, directory, user, password, *commands):
    """Starts a softphone, which registers at the peer and runs the commands. Yields its log."""
    (folder := directory / "baresip").mkdir(exist_ok=True)
    modules = [
        "module_path /usr/lib/baresip/modules",
        "module g711.so",
        "module_tmp account.so",
        "module_app contact.so",
        "module_app menu.so",
    ]
    (folder / "config").write_text(
        "\n".join(["sip_listen 127.0.0.1:0", "net_interface 127.0.0.1", *modules, ""])
    )
    (folder / "accounts").write_text(
        f"<sip:{user}@{REALM}>;auth_user={user}@{REALM};auth_pass={password};"
        f'outbound="sip:{peer.address}";regint=600\n'
    )
    (folder / "contacts").write_text(f"<sip:{IMSI}@{REALM}>\n")
    command = [
        "stdbuf",
        "-oL",
        "baresip",
        "-f",
        folder,
        *(word for each in commands for word in ("-e", each)),
    ]
    log = folder / "log"
    with started(command, log, lambda: re.search("200 OK|: 4\\d\\d ", log.read_text())):
        yield log
