groups:
  - name: quintet
    rules:
      - alert: QuintetDown
        expr: up{job="quintet"} == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer"
      - alert: QuintetStoreDown
        expr: quintet_store_up == 0
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} serves no vectors, since its store fails; see its log"
      - alert: QuintetSlowDisk
        expr: histogram_quantile(0.99, rate(quintet_store_sync_duration_seconds_bucket[5m])) > 0.25
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} takes over 250 ms for a synced write"
      - alert: QuintetSlowAnswers
        expr: histogram_quantile(0.99, rate(quintet_http_request_duration_seconds_bucket[5m])) > 0.25
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} takes over 250 ms to answer"
      - alert: QuintetCounterLowered
        expr: increase(quintet_resyncs_total{outcome="lowered"}[1h]) > 0
        for: 0s
        labels: { severity: warning }
        annotations:
          summary: "A resync has lowered a counter on {{ $labels.instance }}; its log names the SIM"
      - alert: QuintetWrongKeys
        expr: increase(quintet_resyncs_total{outcome="invalid_auts"}[15m]) > 5
        for: 0s
        labels: { severity: warning }
        annotations:
          summary: "A card's AUTS keeps failing on {{ $labels.instance }}, so its keys may differ"
      - alert: QuintetManyResyncs
        expr: sum without (outcome) (increase(quintet_resyncs_total[15m])) > 10 + 0.05 * sum without (type) (increase(quintet_vectors_total[15m]))
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "Over 5% of the vectors of {{ $labels.instance }} end in a resync; does another HSS have the same SIMs?"
      - alert: QuintetClientLimited
        expr: rate(quintet_client_refusals_total[5m]) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.client }} keeps meeting a rate limit"
      - alert: QuintetPeerLost
        expr: quintet_peer_connections offset 10m unless quintet_peer_connections
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.client }} is no longer connected"
      - alert: QuintetConnectionsRefused
        expr: rate(quintet_connections_dropped_total[5m]) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} is at its cap on connections"
