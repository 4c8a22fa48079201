import json
import re

from harness import IMSI, UNLIMITED, imsi, wait_for
from sim_files import KEYS, many, upload


def administer(server, tmp_path):
    api = server.admin
    api.create(KEYS)
    api.edit(name="x\n2026-01-01T00:00:00.000Z audit: forged", enabled=False).expect(200)
    api("PUT", f"/v1/subscribers/{imsi(5)}", KEYS[0] | {"imsi": imsi(5)}).expect(201)
    api("DELETE", f"/v1/subscribers/{imsi(5)}").expect(204)
    server.client("ops", "admin")("DELETE", "/v1/clients/ops").expect(204)
    upload(api, many(1), dry_run=True), upload(api, many(1))
    for words in (
        ["export"],
        ["export", tmp_path / "k", "--with-keys"],
        ["backup", tmp_path / "b"],
    ):
        assert server.cli(*words).returncode == 0
    api.edit(amf="bad"), api.show(), api.vectors(imsi(2))
    assert server.stop() == 0
    subscribers = [f"subscriber.{each}" for each in ("add", "edit", "add", "remove")]
    return subscribers + "client.add client.remove import export export.keys backup".split()


def test_each_admin_action_has_one_line(server, tmp_path):
    actions = administer(server.start("--demo"), tmp_path)
    lines = re.findall(r"^\S+ audit: (.*) \[(\S+) from 127.0.0.1\]$", server.log, re.MULTILINE)
    assert [action for _, action in lines] == actions and "forged" not in server.log
    assert lines[1][0] == f"client (admin) edited subscriber {IMSI}: disabled, identities"
    assert lines[5][0] == "client ops removed client ops"


def test_as_json(server, tmp_path):
    actions = administer(server.start("--demo", "--log-format", "json"), tmp_path)
    lines = list(map(json.loads, server.log.splitlines()))
    assert all({"time", "level", "message"} <= set(each) for each in lines)
    assert [each["action"] for each in lines if each["level"] == "audit"] == actions


def test_a_message_is_one_line_of_utf8(server, tmp_path):
    server.start("--eap-socket", tmp_path.parent / "a\nb\x1b\udcff")
    assert "a\\x0ab\\x1b?\n" in server.log


def test_a_flood_of_warnings_is_counted_and_hides_no_admin_action(server, card):
    api = server.start("--demo", *UNLIMITED).admin
    api.edit(delta=1).expect(200)
    lowering = {"imsi": IMSI, "count": 3, "resync": card.sync_failure(32)}
    api.bulk([lowering] * 5000)
    api.edit(name="after").expect(200)
    wait_for(lambda: api.bulk([lowering]) and "lines before this were left out" in server.log)
    assert server.log.count("lowered") < 500 and server.log.count("audit") == 2


def test_a_start_that_fails_says_so_in_json_too(running):
    result = running.offline("serve", "--log-format", "json")
    assert result.returncode == 1 and "in use" in json.loads(result.stderr)["message"]
