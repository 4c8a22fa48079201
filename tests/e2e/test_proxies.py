"""The recipes for web proxies, and the small service, with only their ports changed."""

import http.client
import re
import shutil
import ssl
import sys
import tempfile
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest
from artefacts import TRAEFIK
from harness import IMSI, ROOT, Api
from lab import skip_outside_ci
from peers import card, free_port, started
from phone import Phone

COMMANDS = {
    "nginx": ["/usr/sbin/nginx", "-p", ".", "-c", "nginx.conf"],
    "caddy": ["caddy", "run", "--config", "Caddyfile"],
    "traefik": [TRAEFIK, "--configFile", "traefik.yml"],
    "python": [sys.executable, "service.py"],
}
STATUS_WITHOUT_QUINTET = {"nginx": 503, "caddy": 502, "traefik": 500, "python": 503}


@pytest.fixture
def back_end():
    """It keeps the headers of each request in `seen`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.seen.append(self.headers)
            self.send_response(200)
            self.send_header("Content-Length", "7")
            self.end_headers()
            self.wfile.write(b"Welcome")

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.seen = []
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield server
        server.shutdown()


@pytest.fixture(params=COMMANDS)
def site(server, pki, back_end, request):
    kind, port = request.param, free_port()
    if kind == "traefik" and not TRAEFIK.exists():
        skip_outside_ci("Traefik is not installed")
    server.start("--demo", "--subscriber-rate", 5)
    token = server.client("proxy", "digest").token
    ports = {
        "8700": server.port,
        "8443": port,
        "8080": port if kind == "python" else back_end.server_port,
    }
    with tempfile.TemporaryDirectory() as name:
        folder = shutil.copytree(ROOT / "deploy" / kind, Path(name), dirs_exist_ok=True)
        folder.chmod(0o755)  # Started as root, nginx's workers run as nobody.
        for file in filter(Path.is_file, folder.iterdir()):
            file.write_text(
                re.sub("|".join(ports), lambda old: str(ports[old[0]]), file.read_text())
            )
        (folder / "token.conf").write_text(f"proxy_set_header X-API-Key {token};")
        shutil.copy(pki / "server.pem", folder / "cert.pem")
        shutil.copy(pki / "server.key", folder / "key.pem")
        (folder / "site").mkdir()
        (folder / "site/index.html").write_text("Welcome")
        (folder / "site/other.html").write_text("Secret")

        def get(path, authorization, **headers):
            tls = ssl.create_default_context(cafile=pki / "server.pem")
            connection = (
                http.client.HTTPConnection("127.0.0.1", port)
                if kind == "python"
                else http.client.HTTPSConnection("127.0.0.1", port, context=tls)
            )
            return Api(connection, None)(
                "GET", path, None, {"Authorization": authorization} | headers
            )

        def is_ready():
            with suppress(OSError):
                return get("/", "").status == 401

        url = f"{'http' if kind == 'python' else 'https'}://127.0.0.1:{port}/"
        env = {"QUINTET_TOKEN": token, "HOME": name}
        with started(COMMANDS[kind], folder / "log", is_ready, env, folder):
            yield SimpleNamespace(
                kind=kind,
                get=get,
                token=token,
                fetch=lambda *flags: card("fetch", url, "--server-ca", pki / "server.pem", *flags),
            )


def answer_of(user, site):
    return user.answer(site.get(user.uri, user.introduction()).headers["WWW-Authenticate"])


def test_the_card_logs_in_and_resynchronises(site):
    assert site.fetch().stdout.startswith("Welcome")
    result = site.fetch("--sqn", 2**30, "--verbose")
    assert result.stdout.startswith("Welcome")
    assert "auts=" in result.stderr and "rspauth is right" in result.stderr


def test_an_answer_works_once_and_for_its_own_uri(site):
    user = Phone(username=IMSI, method="GET", uri="/?a=%20b")
    header = answer_of(user, site)
    assert user.rspauth in site.get(user.uri, header).headers["Authentication-Info"]
    assert site.get(user.uri, header).status == 401
    assert site.get("/other.html", answer_of(user, site)).status == 403


def test_a_flood_gets_429_and_a_stopped_quintet_lets_nobody_in(server, site):
    header = Phone().introduction()
    assert {site.get("/", header).status for _ in range(40)} == {401, 429}
    server.stop()
    assert site.get("/", header).status == STATUS_WITHOUT_QUINTET[site.kind]


@pytest.mark.parametrize("site", ["caddy", "traefik"], indirect=True)
def test_the_back_end_gets_the_real_imsi_and_never_the_token(site, back_end):
    user = Phone(username=IMSI, method="GET", uri="/")
    forged = {"X-Auth-IMSI": "001019999999999", "X-Forwarded-Uri": "/x", "X-API-Key": "wrong"}
    assert site.get("/", answer_of(user, site), **forged).text == "Welcome"
    (headers,) = back_end.seen
    assert headers.get_all("X-Auth-IMSI") == [IMSI] and site.token not in str(headers)
