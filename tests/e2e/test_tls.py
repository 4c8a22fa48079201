import shutil
import signal
import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from floods import client_hello
from harness import IMSI, UNLIMITED, run, wait_for

VERSIONS = [ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3]


def start(server, pki, *flags, version=ssl.TLSVersion.TLSv1_3, certificate=None):
    server.tls = ssl.create_default_context(cafile=pki / "server.pem")
    server.tls.minimum_version = server.tls.maximum_version = version
    if certificate:
        server.tls.load_cert_chain(pki / f"{certificate}.pem", pki / f"{certificate}.key")
    files = ["--tls-cert", pki / "server.pem", "--tls-key", pki / "server.key"]
    return server.start("--demo", *UNLIMITED, *files, *flags)


@pytest.mark.parametrize("version", VERSIONS)
def test_vectors_large_and_small(server, pki, card, version):
    api = start(server, pki, version=version).admin
    assert card.seq(api.vectors()[0]) == 1
    assert card.seq(api.bulk([{"imsi": IMSI, "count": 5}] * 10_000)[-1]["vectors"][-1]) == 50_001
    api("POST", "/v1/vectors", b" " * 5 * 2**20).expect_error(413, "too_large")
    assert server.stop() == 0


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("certificate", [None, "client"])
def test_sessions_resume_and_end_cleanly(server, pki, version, certificate):
    flags = ["--tls-client-ca", pki / "client.pem"] if certificate else []
    start(server, pki, *flags, version=version, certificate=certificate)
    session = None
    for resumed in (False, True):
        with server.tls.wrap_socket(
            server.socket(),
            server_hostname=server.host,
            session=session,
            suppress_ragged_eofs=False,
        ) as stream:
            stream.sendall(server.request() + server.request("Connection: close"))
            assert stream.makefile("rb").read().count(b"HTTP/1.1 200") == 2
            assert stream.session_reused == resumed
            session = stream.session


@pytest.mark.parametrize("certificate", [None, "other"])
def test_a_client_needs_a_certificate_of_the_named_ca(server, pki, certificate):
    start(server, pki, "--tls-client-ca", pki / "client.pem", certificate=certificate)
    with pytest.raises(OSError):
        server.admin.vectors()
    own = ["--client-cert", pki / "client.pem", "--client-key", pki / "client.key"]
    assert server.cli("vectors", IMSI, "--server-ca", pki / "server.pem", *own).returncode == 0


def test_old_versions_and_plain_http_are_refused(server, pki):
    start(server, pki)
    command = f"openssl s_client -tls1_1 -cipher ALL:@SECLEVEL=0 -connect 127.0.0.1:{server.port}"
    assert "alert protocol version" in subprocess.getoutput(command + " </dev/null")
    server.tls = None
    with pytest.raises(OSError):
        server.connect(server.token).vectors()


def test_the_command_line_checks_the_servers_certificate(server, pki):
    start(server, pki)
    assert "not trusted" in server.cli("vectors", IMSI).stderr
    server.url = f"https://localhost:{server.port}"
    assert "mismatch" in server.cli("vectors", IMSI, "--server-ca", pki / "server.pem").stderr


@pytest.mark.parametrize("key, words", [("other.key", "key"), ("absent.key", "No such file")])
def test_a_wrong_key_stops_the_start(tmp_path, pki, key, words):
    files = ["--tls-cert", pki / "server.pem", "--tls-key", pki / key]
    result = run("serve", "--data-dir", tmp_path, "--listen", "127.0.0.1:0", *files)
    assert result.returncode == 1 and key in result.stderr and words in result.stderr


def test_sighup_takes_a_new_certificate_and_survives_a_bad_one(server, pki, tmp_path):
    def install(certificate, key):
        shutil.copy(pki / f"{certificate}.pem", tmp_path / "pem")
        shutil.copy(pki / f"{key}.key", tmp_path / "key")

    def is_served(name):
        return (
            ssl.get_server_certificate((server.host, server.port))
            == (pki / f"{name}.pem").read_text()
        )

    install("server", "server")
    server.tls = ssl.create_default_context(cafile=pki / "server.pem")
    api = server.start(
        "--demo", "--tls-cert", tmp_path / "pem", "--tls-key", tmp_path / "key"
    ).admin
    assert api.vectors()
    install("other", "server")
    server.process.send_signal(signal.SIGHUP)
    server.wait_for_log("the old TLS files stay in use")
    assert is_served("server")
    install("other", "other")
    server.process.send_signal(signal.SIGHUP)
    wait_for(lambda: is_served("other"))
    assert api.vectors(), "a connection from before goes on"


def test_handshakes_that_are_abandoned_at_any_step_disturb_no_other_and_no_stop(server, pki):
    start(server, pki)
    hello = client_hello()

    def abandon(number):
        with server.socket() as peer:
            peer.sendall(hello[: len(hello) // 2] if number % 3 == 0 else hello)
            if number % 3 == 2:
                assert peer.recv(1) == hello[:1]

    with ThreadPoolExecutor(8) as pool:
        flood = pool.map(abandon, range(300))
        for _ in range(10):
            assert server.connect(server.token).vectors()
        list(flood)
    waiting = [server.socket() for _ in range(50)]
    for peer in waiting:
        peer.sendall(hello)
    assert server.stop() == 0
