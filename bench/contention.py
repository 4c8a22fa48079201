"""Measures low-priority work while small requests alone could keep the server's thread busy."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import core_network
from load import MOST_CARDS, as_cards, load
from tables import compare
from workloads import bulk_requests, load_in_bulk, serving, single_requests


def report_contention(imsis: list[str], seconds: int) -> None:
    imsis = imsis[:MOST_CARDS]
    with serving(imsis, *core_network.FLAGS) as server:
        bulk = bulk_requests(str(server.client("bulk").token), imsis, "umts")
        quick = single_requests(str(server.client("quick").token), imsis, '{"count":60}')
        hlr = "{}:{}".format(*core_network.address_of(server, "GSUP"))

        def pipelined() -> float:
            return float(as_cards("gsup", hlr, imsis, "--duration", seconds)["rate"])

        def under_load(rate: Callable[[], float]) -> float:
            with ThreadPoolExecutor() as pool:
                # It lasts longer, because `quintet load` first reads its SIMs.
                background = pool.submit(load, server.url, server.pid, quick, 128, seconds + 3)
                figure = rate()
            background.result()
            return figure

        def report(title: str, unit: str, rate: Callable[[], float]) -> None:
            rows = ("Alone", rate), ("Beside 128 that each ask for 60", partial(under_load, rate))
            compare(title, *rows, unit=unit)

        report(
            "Quintets in bulk", "Vectors a second", lambda: load_in_bulk(server, bulk, seconds).rate
        )
        report("SendAuthInfo, pipelined", "A second", pipelined)
