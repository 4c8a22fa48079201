import pytest

pytest.register_assert_rewrite("harness", "osmocom")

from harness import UNLIMITED, Server  # noqa: E402
from osmocom import Card  # noqa: E402


@pytest.fixture
def server(tmp_path):
    """A server that the test starts itself."""
    server = Server(tmp_path)
    yield server
    server.kill()


@pytest.fixture
def running(server):
    """A server with the demo subscribers and no rate limits, which must stop cleanly."""
    yield server.start("--demo", *UNLIMITED)
    assert server.stop() == 0, server.log
    assert " error: " not in server.log


@pytest.fixture
def api(running):
    return running.admin


@pytest.fixture
def card():
    return Card()
