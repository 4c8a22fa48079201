import itertools
import os

import pytest

pytest.register_assert_rewrite("harness", "osmocom", "sim_files", "diameter", "gsup")

from artefacts import Artefacts  # noqa: E402
from browser import Console, start_chromium  # noqa: E402
from digest_calls import Registrar  # noqa: E402
from harness import UNLIMITED, Server, imsi, make_certificate, run  # noqa: E402
from lab import Lab, network_namespace  # noqa: E402
from osmocom import Card  # noqa: E402
from phone import Phone  # noqa: E402
from postgres import Postgres  # noqa: E402
from sim_files import A, B, KA, KB  # noqa: E402


# What these files test does not depend on the store, so they run on RocksDB alone unless
# BOTH_STORES is set.
ANY_STORE = set(
    """calc card cli console console_forms console_import console_live diagnose diameter
    forward_auth freediameter hostapd http http2 import_binary import_layouts import_text kamailio
    kamailio_ims kamailio_swx log monitoring nextepc openapi osmocom proxies tls tshark""".split()
)
# `./dev test --quick` runs these files, on RocksDB alone.
QUICK = set(
    "cli counters cx digest eap gsup nudm packed resync s6a subscribers timeline vectors".split()
)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run only the quick tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "rocksdb_only: the test is about that store's files")
    config.addinivalue_line(
        "markers", "unsanitized: a sanitizer's own memory or files would fail it"
    )


def pytest_ignore_collect(collection_path, config):
    """Each worker imports every file that it collects, which would take much of a quick run."""
    name = collection_path.stem
    is_slow = name.startswith("test_") and name.removeprefix("test_") not in QUICK
    return is_slow and config.getoption("quick") or None


def pytest_collection_modifyitems(config, items):
    def is_wanted(item):
        topic = item.path.stem.removeprefix("test_")
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        is_on_postgres = parameters.get("store_kind") == "postgres"
        if config.getoption("quick"):
            return not is_on_postgres
        needs_postgres = topic not in ANY_STORE or "BOTH_STORES" in os.environ
        return not is_on_postgres or needs_postgres and not item.get_closest_marker("rocksdb_only")

    items[:] = filter(is_wanted, items)


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as instance:
        yield instance


@pytest.fixture(scope="session", params=["rocksdb", "postgres"])
def store_kind(request):
    """A test that has a server runs on both, unless it is left out above."""
    return request.param


@pytest.fixture
def database(postgres):
    """The name of an empty one."""
    name = postgres.new_database()
    yield name
    postgres.sql(f"DROP DATABASE {name} (FORCE)")


@pytest.fixture
def store(store_kind, request):
    """The value of --store."""
    if store_kind == "rocksdb":
        return ""
    return request.getfixturevalue("postgres").url(request.getfixturevalue("database"))


@pytest.fixture
def server(tmp_path, store):
    """A server that the test starts itself."""
    server = Server(tmp_path, store)
    yield server
    server.kill()


@pytest.fixture
def running(server):
    """A server with the demo subscribers and no rate limits, which must stop cleanly."""
    yield server.start("--demo", "--emulate", *UNLIMITED)
    assert server.stop() == 0, server.log
    assert " error: " not in server.log


@pytest.fixture
def api(running):
    return running.admin


@pytest.fixture
def sims(tmp_path):
    """A file of fifty SIMs."""
    run(
        "generate",
        "--imsi",
        imsi(100),
        "--count",
        50,
        "--seed",
        1,
        "--output",
        tmp_path / "sims.csv",
    )
    return tmp_path / "sims.csv"


@pytest.fixture
def card():
    return Card()


@pytest.fixture
def phone():
    return Phone()


@pytest.fixture
def registrar(running):
    return Registrar.of(running)


@pytest.fixture(scope="session")
def pki(tmp_path_factory):
    """Self-signed certificates, each its own CA."""
    folder = tmp_path_factory.mktemp("pki")
    for name in ("server", "client", "other"):
        make_certificate(folder, name)
    return folder


@pytest.fixture(scope="session")
def artefacts(tmp_path_factory, worker_id):
    own = tmp_path_factory.getbasetemp()
    return Artefacts.made_in((own if worker_id == "master" else own.parent) / "artefacts")


@pytest.fixture(scope="session")
def lasting_server(tmp_path_factory, store_kind, request):
    postgres = store_kind == "postgres" and request.getfixturevalue("postgres")
    store = postgres.url(postgres.new_database()) if postgres else ""
    server = Server(tmp_path_factory.mktemp("lasting"), store)
    yield server.start(*UNLIMITED)
    assert server.stop() == 0, server.log


@pytest.fixture
def empty(lasting_server):
    """The API of a server with no subscribers. It outlives the test, which saves a start."""
    api = lasting_server.connect(lasting_server.token)
    yield api
    # A test may have changed the keys of these, and the store then remembers the old cards.
    for who, k in itertools.product((A, B), (KA, KB, KA)):
        api("PUT", f"/v1/subscribers/{who}?force=true", {"k": k, "opc": k, "sqn": 0})
    for each in api("GET", "/v1/subscribers?limit=10000").expect(200)["subscribers"]:
        path = f"/v1/subscribers/{each['imsi']}"
        # Otherwise the next test that adds this card would get its counter.
        api("PATCH", path + "?force=true", {"sqn": 0}).expect(200)
        api("DELETE", path).expect(204)


@pytest.fixture
def unstarted_lab(tmp_path, store):
    lab = Lab(tmp_path, store)
    yield lab
    lab.close_peers()
    lab.kill()


@pytest.fixture
def lab(unstarted_lab):
    """As `running`, with every interface."""
    yield unstarted_lab.start("--emulate")
    unstarted_lab.close_peers()
    assert unstarted_lab.stop() == 0, unstarted_lab.log
    assert " error: " not in unstarted_lab.log


@pytest.fixture
def unstarted_emulator(tmp_path):
    lab = Lab(tmp_path, "memory")
    yield lab
    lab.close_peers()
    lab.kill()


@pytest.fixture
def emulator(unstarted_emulator):
    """As `lab`, but in memory."""
    yield unstarted_emulator.start()
    unstarted_emulator.close_peers()
    assert unstarted_emulator.stop() == 0, unstarted_emulator.log
    assert " error: " not in unstarted_emulator.log


@pytest.fixture
def real_lab(unstarted_lab):
    """On the usual ports, in a network namespace."""
    with network_namespace():
        yield unstarted_lab.start("--emulate", ports=(3868, 4222))


@pytest.fixture(scope="module")
def chromium():
    driver = start_chromium()
    yield driver
    driver.quit()


@pytest.fixture
def page(chromium, lab):
    console = Console(chromium, lab)
    yield console
    faults = console.faults()
    chromium.execute_script("sessionStorage.clear(); localStorage.clear()")
    chromium.get("about:blank")
    assert faults == []
