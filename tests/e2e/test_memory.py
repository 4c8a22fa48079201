"""How much memory the server asks of the kernel once it has warmed up."""

from pathlib import Path
from statistics import median

import pytest
from harness import IMSI, UNLIMITED, wait_for
from sim_files import many, upload

pytestmark = pytest.mark.unsanitized


def page_faults(server):
    return int(Path(f"/proc/{server.pid}/stat").read_text().rpartition(")")[2].split()[7])


def test_bulk_requests_use_the_same_memory_again(server):
    # The timeline would take new pages until it was full.
    server.start("--demo", "--threads", 1, "--timeline-events", 0, *UNLIMITED)

    def faults_of_a_request():
        before = page_faults(server)
        assert all("vectors" in each for each in server.admin.bulk([{"imsi": IMSI}] * 10_000))
        return page_faults(server) - before

    assert median(faults_of_a_request() for _ in range(21)) < 10


def test_the_memory_of_an_import_is_returned_once_the_store_is_idle(server):
    before = server.start("--threads", 1).resident_mib()
    assert upload(server.admin, many(150_000)).expect(200)["created"] == 150_000
    # The subscribers themselves take 12 MiB, and the timeline's events of them as much again.
    wait_for(lambda: server.resident_mib() < before + 45)
