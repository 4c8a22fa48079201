"""How much memory the server asks of the kernel once it has warmed up."""

from pathlib import Path
from statistics import median

import pytest
from harness import IMSI, UNLIMITED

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
