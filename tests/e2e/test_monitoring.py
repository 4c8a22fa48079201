"""Checks deploy/monitoring with promtool and against a live server."""

import json
import re
import shutil
import subprocess

import yaml
from harness import ROOT

FOLDER = ROOT / "deploy/monitoring"


def promtool(*words, **options):
    result = subprocess.run(["promtool", *words], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr


def test_the_metrics_are_sound_and_every_one_that_is_named_exists(unstarted_lab):
    lab = unstarted_lab.start(limits=["--subscriber-rate", 1])
    peer = lab.diameter()
    peer.air(count=10), peer.air(count=10)
    lab.admin("POST", "/v1/digest/authenticate", {"realm": "r", "method": "GET"}).expect(200)
    metrics = lab.admin("GET", "/metrics").text
    promtool("check", "metrics", input=metrics)
    named = {
        name for file in FOLDER.iterdir() for name in re.findall(r"quintet_\w+", file.read_text())
    }
    assert len(named) > 12 and named <= set(re.findall(r"^quintet_\w+", metrics, re.MULTILINE))


def test_the_configuration_the_rules_and_the_dashboards_queries(tmp_path):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    (tmp_path / "quintet.token").touch()
    promtool("check", "config", tmp_path / "prometheus.yml")
    panels = json.loads((FOLDER / "dashboard.json").read_text())["panels"]
    queries = [t["expr"].replace("$__rate_interval", "1m") for p in panels for t in p["targets"]]
    rules = [{"record": f"panel:{i}", "expr": each} for i, each in enumerate(queries)]
    (tmp_path / "panels.yml").write_text(
        yaml.dump({"groups": [{"name": "panels", "rules": rules}]})
    )
    promtool("check", "rules", FOLDER / "alerts.yml", tmp_path / "panels.yml")


def test_alerts_fire_when_they_should(tmp_path):
    series = {
        "quintet_store_up": "1x20 0x20",
        'quintet_peer_connections{client="mme"}': "1x20 stale",
        'quintet_resyncs_total{outcome="lowered"}': "0x20 1x20",
    }
    firing = 'count by (alertname) (ALERTS{alertstate="firing"})'
    names = ["QuintetStoreDown", "QuintetPeerLost", "QuintetCounterLowered"]
    late = [{"labels": f'{{alertname="{name}"}}', "value": 1} for name in names]
    test = {
        "interval": "1m",
        "input_series": [{"series": name, "values": values} for name, values in series.items()],
        "promql_expr_test": [
            {"expr": firing, "eval_time": "19m", "exp_samples": []},
            {"expr": firing, "eval_time": "26m", "exp_samples": late},
        ],
    }
    (tmp_path / "test.yml").write_text(
        yaml.dump({"rule_files": [str(FOLDER / "alerts.yml")], "tests": [test]})
    )
    promtool("test", "rules", tmp_path / "test.yml")
