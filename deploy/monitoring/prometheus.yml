# quintet client add prometheus --role metrics, and put its token in the file below.
rule_files: [alerts.yml]
scrape_configs:
  - job_name: quintet
    scrape_interval: 15s
    authorization: { credentials_file: quintet.token }
    static_configs:
      - targets: ["127.0.0.1:8700"]
