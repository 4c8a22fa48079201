from harness import IMSI, imsi, wait_for
from prometheus_client.parser import text_string_to_metric_families


def test_metrics_count_what_happened_and_name_no_subscriber(server, card):
    api = server.start("--demo", "--subscriber-rate", "1").admin
    api.vectors(count=2, resync=card.sync_failure(0x1000))
    api.ask(resync=card.sync_failure(0x1000) | {"rand": "00" * 16}).expect(422)
    api.bulk([{"imsi": imsi(2), "type": "gsm", "count": 10}] * 2)
    api.ask(imsi(999)).expect(404)
    api("GET", f"/{IMSI}").expect(404)

    scraper = server.client("prometheus", "metrics")
    text = scraper("GET", "/metrics").text
    samples = [
        sample for family in text_string_to_metric_families(text) for sample in family.samples
    ]

    def value(name, **labels):
        (found,) = [s for s in samples if (s.name, s.labels) == (f"quintet_{name}", labels)]
        return found.value

    route = "/v1/subscribers/{imsi}/vectors"
    assert value("vectors_total", type="umts") == 2
    assert value("vectors_total", type="gsm") == 10
    assert value("vectors_total", type="5g") == 0
    assert value("resyncs_total", outcome="raised") == 1
    assert value("resyncs_total", outcome="invalid_auts") == 1
    assert value("refusals_total", limit="subscriber") == 1
    assert value("http_requests_total", method="POST", route=route, status="404") == 1
    assert value("http_requests_total", method="other", route="other", status="404") == 1
    assert value("http_request_duration_seconds_bucket", le="+Inf") == 5
    # RocksDB syncs for three demo cards, a resync and a client. On PostgreSQL, each call for
    # vectors counts as a sync.
    assert value("store_sync_duration_seconds_count") == (4 if server.store else 5)
    assert value("subscribers") == 3
    # Another thread may not yet have seen the close of the connection that created the client.
    wait_for(lambda: "quintet_connections 2" in scraper("GET", "/metrics").text.splitlines(), 5)
    assert "00101" not in "".join(str(sample.labels) for sample in samples)
