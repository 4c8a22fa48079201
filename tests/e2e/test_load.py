"""`quintet load` against an emulator, whose rules give it faults to find."""


import re
import ssl
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import imsi, load, run, wait_for
from sim_files import upload

each_interface = pytest.mark.parametrize(
    "via", ["rest", "bulk", "packed", "digest", "s6a", "cx", "gsup"]
)


@pytest.fixture
def loader(emulator, sims):
    upload(emulator.admin, sims.read_bytes()).expect(200)

    def loader(via, *flags):
        address = emulator.gsup_address if via == "gsup" else emulator.diameter_address
        target = "{}:{}".format(*address) if via in ("s6a", "cx", "gsup") else emulator.url
        return load(sims, via, target, "--token", emulator.token, *flags)

    return loader


@each_interface
def test_it_checks_every_answer_and_resynchronises(emulator, loader, via):
    report = loader(via, "--count", 1000, "--connections", 3)
    assert (report["ok"], report["resyncs"]) == (1000, 0) and report["rate"] > 0
    assert (
        0
        < report["latency_us"]["p50"]
        <= report["latency_us"]["p99"]
        <= report["latency_us"]["p999"]
    )
    emulator.admin.rule("bad_mac", imsi_prefix=imsi(101), times=2)
    emulator.admin.rule("bad_xres", imsi_prefix=imsi(102), times=3)
    emulator.admin.rule("stale_sqn", imsi_prefix=imsi(103), times=3)
    emulator.admin.edit(imsi(104), enabled=False).expect(200)
    # At full speed, all the requests could be over while a busy machine keeps one card waiting.
    report = loader(via, "--count", 1000, *["--rate", 2000] * (via == "cx"))
    refusals = {"s6a": "result_5003", "cx": "result_5003", "gsup": "cause_11"}
    refusal = refusals.get(via, "subscriber_disabled")
    if via == "packed":  # A request that holds a resync goes as JSON, and gets REST's code.
        report["failed"].pop(refusal, None)
        refusal = "http_403"
    wrong = "wrong_response" if via == "digest" else "wrong_res"
    assert report["failed"].pop(refusal) > 0 and report["examples"][refusal] == [imsi(104)]
    assert (
        report["failed"] == {"mac_failure": 2, wrong: 3, "sync_failure": 1}
        and report["resyncs"] == 2
    )


@each_interface
def test_it_goes_on_after_no_answer_and_after_a_closed_connection(emulator, loader, via):
    for action, failure in [("drop", "timeout"), ("close", "connection_closed")]:
        emulator.admin.rule(action, times=1)
        report = loader(via, "--count", 300, "--timeout", 2)
        assert list(report["failed"]) == [failure] and report["ok"] >= 250


@pytest.mark.parametrize("kind", ["gsm", "eps", "5g", "eap-aka-prime"])
def test_each_type_of_vector(loader, kind):
    network = {"gsm": [], "eap-aka-prime": ["--network-name", "WLAN"]}.get(
        kind, ["--plmn", "310-260"]
    )
    assert loader("bulk", "--type", kind, *network)["ok"] == 50


def test_a_card_that_is_ahead_raises_the_counter(emulator, loader, sims):
    header, first, *_ = sims.read_text().splitlines()
    sims.write_text(f"{header},sqn\n{first},32000\n")
    assert (
        loader("s6a", "--count", 2)["resyncs"] == 1
        and emulator.admin.show(imsi(100))["sqn"] >> 5 == 1002
    )


def test_with_a_rate_a_stall_counts_for_every_request_that_was_due(emulator, loader):
    with ThreadPoolExecutor() as pool:
        running = pool.submit(loader, "rest", "--rate", 200, "--duration", 2, "--connections", 1)
        wait_for(lambda: emulator.admin.show(imsi(100))["sqn"])
        with emulator.frozen():
            time.sleep(1.5)
    report = running.result()
    assert (
        report["ok"] == 400 and report["latency_us"]["p99"] > 1_000_000 and report["seconds"] > 1.9
    )
    assert report["held_up"]


def test_it_ends_when_the_server_has_gone(emulator, loader):
    with ThreadPoolExecutor() as pool:
        running = pool.submit(loader, "s6a", "--count", 10**9, "--timeout", 1)
        wait_for(lambda: emulator.admin.show(imsi(100))["sqn"])
        emulator.stop()
    assert "no_connection" in running.result()["failed"]


def test_over_tls_and_for_people(unstarted_emulator, sims, pki):
    lab = unstarted_emulator
    lab.tls = ssl.create_default_context(cafile=pki / "server.pem")
    lab.start("--import", sims, "--tls-cert", pki / "server.pem", "--tls-key", pki / "server.key")
    lab.admin.rule("bad_mac", imsi_prefix=imsi(101))
    command = ["load", "--sims", sims, "--via", "rest", "--target", lab.url, "--token", lab.token]
    shown = run(*command, "--server-ca", pki / "server.pem").stdout
    assert (
        "49 ok, 1 failed" in shown
        and "#" in shown
        and re.search(rf"mac_failure +1 +{imsi(101)}", shown)
    )
    assert "certificate verify failed" in run(*command).stderr
