import json

import pytest
from harness import IMSI
from sim_files import A, B, KA, KB, KEYS, OA, OB, stored, upload

PROFILE = ("ambr", "apns", "ifc")
GIGABIT = {"uplink": 10**9, "downlink": 10**9}
INTERNET = {"name": "internet", "type": "ipv4v6", "qci": 9, "priority": 8, "ambr": GIGABIT}
INTERNET |= {"may_preempt": False, "preemptable": True, "ipv4": None, "ipv6": None}
INTERNET |= {"sst": 1, "sd": None, "framed_routes": []}
DEFAULTS = {"ambr": GIGABIT, "apns": [INTERNET, INTERNET | {"name": "ims", "qci": 5}], "ifc": []}
LAB = {"name": "lab", "qci": 7, "priority": 1, "may_preempt": True, "preemptable": False}
LAB |= {"ipv4": "10.0.0.2", "ipv6": "2001:db8::2", "ambr": {"uplink": 1500, "downlink": 10**10}}
LAB |= {"sst": 2, "sd": "000080", "framed_routes": ["10.1.0.0/24", "2001:db8:1::/48"]}
SMS = {"priority": 3, "server": "sip:sms", "default_handling": "terminate"}
SMS |= {"when": [[{"method": "MESSAGE"}, {"header": "A", "content": "b", "negated": True}]]}
OWN = {"ambr": {"uplink": 5 * 10**7, "downlink": 10**8}, "apns": [INTERNET | LAB], "ifc": [SMS]}


def profile_of(api, who=IMSI):
    return {name: api.show(who)[name] for name in PROFILE}


def test_it_is_edited_kept_and_reset(running):
    assert profile_of(running.admin) == DEFAULTS
    running.admin.edit(**OWN).expect(200)
    running.admin.edit(**running.admin.show() | {"name": "sent back"}).expect(200)
    running.kill()
    api = running.start().admin
    assert profile_of(api) == OWN
    api.edit(**dict.fromkeys(PROFILE)).expect(200)
    assert profile_of(api) == DEFAULTS


def test_on_the_command_line(running, api):
    apn = "lab,qci=7,priority=1,may-preempt=true,preemptable=false,ambr=1500/10G"
    apn += ",sst=2,sd=000080,framed_routes=10.1.0.0/24,framed_routes=2001:db8:1::/48"
    flags = ["--apn", f"{apn},ipv4=10.0.0.2,ipv6=2001:db8::2", "--ifc", json.dumps(SMS)]
    shown = running.cli("subscriber", "set", IMSI, "--ambr", "50M/100M", *flags).stdout
    assert profile_of(api) == OWN and "50M/100M" in shown
    printed = next(line.split()[2] for line in shown.splitlines() if line.startswith("apn 1"))
    running.cli("subscriber", "set", IMSI, "--ambr", "", "--apn", "", "--ifc", "")
    assert profile_of(api) == DEFAULTS
    running.cli("subscriber", "set", IMSI, "--apn", printed, "--apn", "ims", "--ifc", "sip:as")
    assert profile_of(api)["apns"] == [*OWN["apns"], INTERNET | {"name": "ims"}]
    for flag in ("--ambr=fast", "--apn=a,b", "--ifc={"):
        assert running.cli("subscriber", "set", IMSI, flag).returncode == 2


@pytest.mark.parametrize(
    "fields, named",
    [
        ({"ambr": {"uplink": 1}}, "ambr.downlink"),
        ({"ambr": {"uplink": 0, "downlink": 1}}, "ambr"),
        ({"apns": [{"name": "a b"}]}, "apns[0].name"),
        ({"apns": [{"name": "a..b"}]}, "apns[0].name"),
        ({"apns": [{"name": "a"}, {"name": "A"}]}, "apns[1].name"),
        ({"apns": [{"name": "a", "qci": 0}]}, "apns[0].qci"),
        ({"apns": [{"name": "a", "priority": 16}]}, "apns[0].priority"),
        ({"apns": [{"name": "a", "ipv4": "10.0.0"}]}, "apns[0].ipv4"),
        ({"apns": [{"name": "a", "type": "ipv6", "ipv4": "10.0.0.1"}]}, "apns[0].type"),
        ({"apns": [{"name": f"a{i}"} for i in range(11)]}, "at most 10"),
        ({"ifc": [{"server": "http://as"}]}, "ifc[0].server"),
        ({"ifc": [SMS, SMS]}, "ifc[1].priority"),
        ({"ifc": [SMS | {"when": [{"method": "INVITE"}]}]}, "list of lists"),
        ({"ifc": [SMS | {"when": [[{}]]}]}, "ifc[0].when[0][0]"),
        ({"ifc": [SMS | {"when": [[{"session_case": "in"}]]}]}, "session_case"),
        ({"ifc": [SMS | {"when": [[{"method": "A\0"}]]}]}, "one line"),
        ({"ifc": [SMS | {"when": [[{"method": "A"}]] * 65}]}, "at most 64"),
    ],
)
def test_a_bad_field_is_named(empty, fields, named):
    empty("PUT", f"/v1/subscribers/{A}", KEYS[0] | fields).expect_error(
        400, "invalid_request", named
    )


@pytest.mark.parametrize(
    "kind, kept", [("csv", PROFILE), ("json", PROFILE), ("open5gs", PROFILE[:2])]
)
def test_it_survives_an_export(empty, kind, kept):
    empty.create([KEYS[0] | OWN, KEYS[1]])
    file = empty("GET", f"/v1/export?format={kind}&with_keys=true").json["part"]
    empty("DELETE", f"/v1/subscribers/{A}").expect(204)
    upload(empty, file, update=True).expect(200)
    assert profile_of(empty, A) == DEFAULTS | {name: OWN[name] for name in kept}
    assert not set(stored(empty)[1]) & set(PROFILE)


def test_pcc_rules_survive_an_export_for_open5gs(empty):
    flow = {"direction": "uplink", "description": "permit out icmp from any to assigned"}
    rule = {"qci": 2, "priority": 3, "may_preempt": True, "preemptable": False, "flows": [flow]}
    apns = [INTERNET | {"pcc_rules": [rule | {"mbr": GIGABIT, "gbr": None}]}]
    empty.create([KEYS[0] | {"apns": apns}])
    file = empty("GET", "/v1/export?format=open5gs&with_keys=true").json["part"]
    empty.edit(A, apns=None).expect(200)
    upload(empty, file, update=True).expect(200)
    assert profile_of(empty, A)["apns"] == apns


def test_open5gs_slices_are_imported(empty):
    def rates(value, unit):
        return dict.fromkeys(["uplink", "downlink"], {"value": value, "unit": unit})

    arp = {"priority_level": 3, "pre_emption_capability": 2, "pre_emption_vulnerability": 1}
    session = {"name": "lab", "type": 1, "qos": {"index": {"$numberInt": "6"}, "arp": arp}}
    session |= {"ambr": rates(20, 2), "ue": {"addr": "10.45.0.9"}, "pcc_rule": []}
    slices = [{"sst": 1, "session": [session]}, {"sst": 2, "session": [session, {"name": "ims"}]}]
    document = {"imsi": A, "ambr": rates(64, 1), "slice": slices, "security": {"k": KA, "opc": OA}}
    upload(empty, json.dumps(document)).expect(200)
    first = {"name": "lab", "type": "ipv4", "qci": 6, "priority": 3, "ipv4": "10.45.0.9"}
    first |= {
        "may_preempt": True,
        "preemptable": False,
        "ambr": dict.fromkeys(GIGABIT, 2 * 10**7),
    }
    assert profile_of(empty, A)["apns"] == [
        INTERNET | first,
        *(INTERNET | each | {"sst": 2} for each in (first, {"name": "ims"})),
    ]
    assert profile_of(empty, A)["ambr"] == dict.fromkeys(GIGABIT, 64_000)


def test_srsrans_qci_and_address_are_the_first_apns(empty):
    rows = [f"a,mil,{A},{KA},opc,{OA},8000,{32:012x},7,172.16.0.2"]
    rows += [f"b,mil,{B},{KB},opc,{OB},8000,{32:012x},9,dynamic"]
    upload(empty, "\n".join(rows)).expect(200)
    assert profile_of(empty, A)["apns"][0] == INTERNET | {"qci": 7, "ipv4": "172.16.0.2"}
    assert profile_of(empty, B) == DEFAULTS
    assert ",7,172.16.0.2\n" in empty("GET", "/v1/export?format=srsran&with_keys=1").json["part"]
    answer = upload(empty, rows[0].replace("172.", ""), update=True)
    answer.expect_error(400, "invalid_request", "column IP_alloc")
