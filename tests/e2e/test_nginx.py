"""deploy/nginx/nginx.conf, with only its two ports changed."""

import http.client
import shutil
import ssl
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from harness import IMSI, ROOT, Api
from peers import card, free_port, started
from phone import Phone


@pytest.fixture
def nginx(server, pki):
    server.start("--demo", "--subscriber-rate", 5)
    port = free_port()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)  # started as root, its workers run as nobody
        recipe = (ROOT / "deploy/nginx/nginx.conf").read_text()
        recipe = recipe.replace(":8700", f":{server.port}").replace(":8443", f":{port}")
        (folder / "nginx.conf").write_text(recipe)
        token = server.client("nginx", "digest").token
        (folder / "token.conf").write_text(f"proxy_set_header X-API-Key {token};")
        shutil.copy(pki / "server.pem", folder / "cert.pem")
        shutil.copy(pki / "server.key", folder / "key.pem")
        (folder / "site").mkdir()
        (folder / "site/index.html").write_text("Welcome")
        (folder / "site/other.html").write_text("Secret")

        command = ["/usr/sbin/nginx", "-p", folder, "-c", "nginx.conf"]
        with started(command, folder / "log", (folder / "nginx.pid").exists):
            tls = ssl.create_default_context(cafile=pki / "server.pem")
            api = Api(http.client.HTTPSConnection("127.0.0.1", port, context=tls), None)
            url, trust = f"https://127.0.0.1:{port}/", ["--server-ca", pki / "server.pem"]
            yield SimpleNamespace(
                get=lambda path, header: api("GET", path, headers={"Authorization": header}),
                fetch=lambda *flags: card("fetch", url, *trust, *flags),
            )


def test_the_card_logs_in_and_resynchronises(nginx):
    assert nginx.fetch().stdout == "Welcome"
    result = nginx.fetch("--sqn", 2**30, "--verbose")
    assert result.stdout == "Welcome"
    assert "auts=" in result.stderr and "rspauth is right" in result.stderr


def test_an_answer_works_once_and_for_its_own_uri(nginx):
    user = Phone(username=IMSI, method="GET", uri="/?a=%20b")

    def answer():
        return user.answer(nginx.get(user.uri, user.introduction()).headers["WWW-Authenticate"])

    assert nginx.get(user.uri, "").status == 401
    header = answer()
    assert nginx.get(user.uri, header).text == "Welcome"
    assert nginx.get(user.uri, header).status == 401
    assert nginx.get("/other.html", answer()).status == 403


def test_a_flood_gets_429_and_a_stopped_quintet_503(server, nginx):
    header = Phone().introduction()
    assert {nginx.get("/", header).status for _ in range(40)} == {401, 429}
    server.stop()
    assert nginx.get("/", header).status == 503
