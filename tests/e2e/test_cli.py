import json
import platform
import re
import subprocess

import pytest
from harness import IMSI, imsi, run, wait_for
from osmocom import OPC, Card, K

NEW = imsi(42)


def output(result):
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_the_demo_prints_a_curl_line_that_works(running, card):
    line = wait_for(lambda: re.search(r"^curl .*\n", running.log, re.MULTILINE))[0]
    answer = subprocess.run(line, shell=True, capture_output=True, check=True).stdout
    assert card.accepts(json.loads(answer)["vectors"][0])


def test_subscriber_commands(running, api):
    cli = running.cli
    flags = ["--sqn", "0x40", "--name", "A\x1b[2J", "--impu", "sip:a@b", "--impu", "tel:+1"]
    assert "A\\x1b[2J" in output(cli("subscriber", "add", NEW, "--k", K, "--opc", OPC, *flags))
    assert (api.show(NEW)["sqn"], api.show(NEW)["impu"]) == (0x40, ["sip:a@b", "tel:+1"])
    assert "exists" in cli("subscriber", "add", NEW, "--k", OPC, "--opc", K).stderr
    assert json.loads(output(cli("--json", "subscriber", "show", NEW))) == api.show(NEW)

    assert cli("subscriber", "set", NEW, "--enabled", "").returncode == 2
    assert "quintet: k must" in cli("subscriber", "add", imsi(5), "--k", "00", "--op", K).stderr
    assert cli("subscriber", "set", NEW, "--sqn", "0").returncode == 1
    output(
        cli("subscriber", "set", NEW, "--sqn", "0", "--force", "--enabled", "false", "--name", "")
    )
    rows = output(cli("subscriber", "list", "--search", "042")).splitlines()
    assert [row.split() for row in rows[1:]] == [[NEW, "false", "0", "-", "-", "default", "-"]]
    assert f"--after {IMSI}" in cli("subscriber", "list", "--limit", "1").stderr

    output(cli("subscriber", "remove", NEW))
    gone = cli("subscriber", "show", NEW, "--json")
    assert (gone.returncode, json.loads(gone.stdout)["code"]) == (1, "unknown_subscriber")


def test_secrets_come_from_a_file_stdin_or_the_environment(running, api, card, tmp_path):
    (tmp_path / "k").write_text(K + "\n")
    add = ["subscriber", "add", "--k-file", tmp_path / "k"]
    output(running.cli(*add, imsi(7), "--opc-file", "-", stdin=OPC))
    output(running.cli(*add, imsi(8), env={"QUINTET_OPC": OPC}))
    change, swapped = ["subscriber", "set", imsi(8)], {"QUINTET_K": OPC, "QUINTET_OPC": K}
    output(running.cli(*change, "--name", "x", env=swapped))
    assert [card.seq(api.vectors(imsi(i))[0]) for i in (7, 8)] == [1, 1]
    output(running.cli(*change, "--keys-from-env", env=swapped))
    assert Card(OPC, K).seq(api.vectors(imsi(8))[0]) == 2


def test_client_and_vector_commands(running, card):
    created = output(
        running.cli("client", "add", "mme", "--type", "eps,umts", "--ind", 3, "--json")
    )
    env = {"QUINTET_TOKEN": json.loads(created)["token"], "QUINTET_SERVER": running.url}
    failure = card.sync_failure(0x1000)
    flags = [
        "--type",
        "eps",
        "--plmn",
        "001-01",
        "--rand",
        failure["rand"],
        "--auts",
        failure["auts"],
    ]
    printed = dict(
        line.split() for line in output(run("vectors", IMSI, *flags, env=env)).splitlines()
    )
    assert card.sqn(printed, bytes.fromhex("00f110")) == 0x1023
    assert "eps umts" in output(running.cli("client", "list"))
    output(running.cli("client", "remove", "mme"))
    assert "revoked" in run("vectors", IMSI, env=env).stderr


def test_a_missing_server_or_token_is_explained(running, tmp_path):
    assert (
        "--data-dir"
        in run("client", "list", "--data-dir", tmp_path, "--server", running.url).stderr
    )
    running.stop()
    result = running.cli("client", "list")
    assert result.returncode == 1 and f"no answer from {running.url}" in result.stderr


@pytest.mark.parametrize(
    "words, named",
    [
        ("", "command"),
        ("subscriber", "command"),
        ("subscribers list", "not a command"),
        ("subscriber show", "IMSI"),
        ("subscriber show 12", "IMSI"),
        (f"subscriber add {IMSI}", "--k"),
        (f"subscriber set {IMSI}", "nothing to change"),
        (f"subscriber set {IMSI} --enabled maybe", "--enabled"),
        (f"vectors {IMSI} --count many", "--count"),
        (f"vectors {IMSI} --auts 00", "--rand"),
        (f"vectors {IMSI} --token x --server ftp://x", "--server"),
        ("serve --thread 2", "--thread"),
        ("serve --threads 0", "--threads"),
        ("serve --client-rate -1", "--client-rate"),
        ("serve --listen 8700", "HOST:PORT"),
        ("serve --listen 127.0.0.1:65536", "HOST:PORT"),
        ("serve --listen 0.0.0.0:0", "--allow-plaintext"),
        ("serve --tls-cert cert.pem", "--tls-key"),
    ],
)
def test_bad_usage_exits_with_2(words, named):
    result = run(*words.split())
    assert result.returncode == 2 and named in result.stderr


def test_every_command_has_help_with_examples():
    def visit(*words):
        text = output(run(*words, "--help"))
        assert re.search(r"Examples:\n  quintet ", text)
        listed = text.partition("Subcommands:\n")[2].partition("\n\n")[0]
        return 1 + sum(visit(*words, line.split()[0]) for line in listed.splitlines())

    assert visit() >= 13
    assert re.fullmatch(r"quintet \d+\.\d+\.\d+\n", output(run("--version")))


def test_a_flag_overrides_the_environment_which_overrides_the_file(server, tmp_path):
    config = tmp_path / "quintet.toml"
    config.write_text('demo = true\nthreads = 3\nkernel = "absent"\nsubscriber_rate = 1\n')
    env = {"QUINTET_CONFIG": str(config), "QUINTET_THREADS": "4", "QUINTET_KERNEL": "missing"}
    server.start("--kernel", "portable", env=env)
    assert "subscribers: 3, kernel: portable, threads: 4" in server.log
    server.admin.ask(count=11).expect_error(400, "invalid_request", "--subscriber-rate")


@pytest.mark.parametrize(
    "text, named",
    [
        ("demo = true\nthread = 2", "line 2: 'thread' is not a setting"),
        ("[serve]\nthreads = 2", "'serve' is not a setting"),
        ('threads = "many"', "line 1: 'threads' must be"),
        ("threads = [1]", "must be"),
        ("demo = 2", "true or false"),
        ("client-rate = 1\nclient_rate = 2", "twice"),
        ("\nlisten = 127.0.0.1:8700", "line 2"),
    ],
)
def test_a_bad_configuration_file(tmp_path, text, named):
    (tmp_path / "quintet.toml").write_text(text)
    result = run("serve", "--config", tmp_path / "quintet.toml", "--data-dir", tmp_path / "data")
    assert result.returncode == 2 and named in result.stderr
    assert not (tmp_path / "data").exists()


def test_a_port_in_use_stops_the_start(running, tmp_path):
    result = run("serve", "--data-dir", tmp_path / "other", "--listen", f"127.0.0.1:{running.port}")
    assert result.returncode == 1 and "in use" in result.stderr


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the kernels are for x86")
@pytest.mark.unsanitized  # QEMU's page tables for a sanitizer's shadow would fill the memory.
@pytest.mark.parametrize("cpu, kernel", [("qemu64", "portable"), ("Westmere", "aesni")])
def test_an_older_cpu_gets_its_own_kernel_and_refuses_a_wider_one(server, card, cpu, kernel):
    emulator = ["qemu-x86_64", "-cpu", cpu]
    refused = run("serve", "--data-dir", server.data, "--kernel", "vaes512", prefix=emulator)
    assert refused.returncode == 1 and f"usable here: {kernel}" in refused.stderr
    assert card.accepts(server.start("--demo", prefix=emulator).admin.vectors()[0])
    assert f"kernel: {kernel}" in server.log
