"""Compares the latency of single requests with nginx's, both at half of our top rate."""

from statistics import median

import nginx
from harness import Server
from load import MOST_CARDS, Latencies, load, paced
from tables import heading, row
from workloads import single_requests

# A p99 is the noisiest figure, so its median needs many rounds.
ROUND_COUNT = 21


def report_latency(server: Server, token: str, imsis: list[str], seconds: int) -> None:
    # wrk may be slower than the server, so the top rate is what one whole core would give.
    top = load(server.url, server.pid, single_requests(token, imsis), 128, seconds)
    rate = int(top.per_cpu_second / 2)

    def times(url: str, pid: int) -> Latencies:
        return paced(url, pid, token, imsis[:MOST_CARDS], rate, max(1, seconds // 2))

    with nginx.fixed_answer(server.data.with_name("nginx")) as baseline:
        rounds = [(times(*baseline), times(server.url, server.pid)) for _ in range(ROUND_COUNT)]
    heading(f"{rate:,} requests a second", "Median, µs", "p99", "Ratio of the p99")
    for i, name in enumerate(("nginx, a fixed answer", "One quintet a request")):
        usual = median(r[i].median for r in rounds)
        p99 = median(r[i].undisturbed_p99 for r in rounds)
        ratio = median(r[i].undisturbed_p99 / r[0].undisturbed_p99 for r in rounds)
        row(name, f"{usual:,.0f}", f"{p99:,.0f}", f"{ratio:.2f}")
