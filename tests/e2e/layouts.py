"""The two SIMs of sim_files.py as other labs' databases, documents and logs have them."""

import json

import bson
from osmocom import OP, RAND, Card, opc_of
from sim_files import A, B, COUNTED, DECOY, KA, KB, KEYS, OA, OB

C = f"{int(B) + 1:015}"
WITH_OP = KEYS[1] | {"opc": opc_of(KB, OP)}


def open5gs(sim, **fields):
    security = {"k": sim["k"], "op": None} | {name: sim[name] for name in ("opc", "amf", "sqn")}
    return {"imsi": sim["imsi"], "security": security} | fields


MONGODUMP = b"".join(
    bson.encode({"_id": bson.ObjectId(bytes(12))} | open5gs(sim | {"sqn": number(sim["sqn"])}))
    for sim, number in zip(COUNTED, (bson.Int64, float))
)

# Each entry has the text, the format that an import reports, and the resulting subscribers.
DOCUMENTS = {
    "mongosh": (
        f"""open5gs> db.subscribers.find({{ imsi: /^001/ }})
[
  {{
    _id: ObjectId('{"ab" * 12}'), imsi: '{A}', name: "O'Neil", when: ISODate('2020-01-01'),
    security: {{ k: '{KA}', amf: '9001', op: null, opc: '{OA}', sqn: Long('4672') }}
  }},
  {{ imsi: '{B}', name: 'a "b"', security: {{ k: '{KB}', opc: '{OB}', sqn: new Long("32") }} }}
]
open5gs>
""",
        "open5gs",
        [COUNTED[0] | {"name": "O'Neil"}, COUNTED[1] | {"name": 'a "b"'}],
    ),
    "old-shell": (
        f"""> db.subscribers.find()
{{ "imsi" : "{A}", "security" : {{ "k" : "{KA}", "opc" : "{OA}", "amf" : "9001",
  "sqn" : NumberLong(4672) }} }}
Type "it" for more
> it
{{ "imsi" : "{B}", "security" : {{ "k" : "{KB}", "opc" : "{OB}", "sqn" : 32.0 }} }}
""",
        "open5gs",
        COUNTED,
    ),
    "yaml-anchors": (
        f"""first:
  imsi: {A}
  security: &card
    k: {KA}
    op:
    opc: {OA}
    amf: 9001
    sqn: 4672
second:
  imsi: '{B}'
  security:
    <<: *card
    k: {KB}
    opc: {OB}
""",
        "open5gs",
        [COUNTED[0], KEYS[1] | {"amf": "9001", "sqn": 4672}],
    ),
    "amarisoft": (
        f"""/* The MME, with its IMSI and key database */
#define CARDS 2
{{
  plmn: "00101", // {{
  include "more.cfg",
  ue_db: [{{
    imsi: "{A}", K: "{KA}", amf: 0x9001, sqn: "000000001240",
    /* sim_algo: "milenage", */
  }},
#if 0
  {{ imsi: "{A}", K: "{DECOY}" }},
#elif CARDS == 2
  {{
    sim_algo: "milenage", imsi: "{B}", K: "{"0" * 30}ff", op: "{OP}", amf: 32768, count: CARDS,
    impi: "b@lab.test", impu: ["b", "tel:+15550100"],
  }},
#endif
  ],
}}
""",
        "amarisoft",
        [
            {"imsi": A, "k": KA, "amf": "9001", "sqn": 0x1240, "algorithm": "xor"},
            {"imsi": B, "k": f"{255:032x}", "impu": ["sip:b@lab.test", "tel:+15550100"]},
            {"imsi": C, "k": f"{256:032x}", "opc": opc_of(f"{256:032x}", OP), "impu": None},
        ],
    ),
    "aether": (
        f"""omec:
  enabled: true
  configuration:
    subscribers:
    - {{ueId-start: "{A}", ueId-end: "{A}", op: "", opc: "{OA}", key: "{KA}", sequenceNumber: 1240}}
    - ueId-start: {B}
\t# Both share one key.
      ueId-end: {C}
      opc: ""
      op: "{OP}"
      key: "{KB}"
""",
        "aether",
        [KEYS[0] | {"sqn": 0x1240}, WITH_OP, WITH_OP | {"imsi": C}],
    ),
    "config-map": (
        f"""kind: ConfigMap
data:
  sims.yaml: |
    sims:
      - {{imsi: "{A}", key: "{KA}", opc: "{OA}"}}
""",
        "yaml",
        KEYS[:1],
    ),
    "nested": (
        json.dumps({"areas": [{"sims": [{"imsi": A, "key": KA, "op": OA, "opType": "OPC"}]}]}),
        "json",
        KEYS[:1],
    ),
    "by-imsi": (json.dumps({"cards": {A: {"k": KA, "opc": OA}}}), "json", KEYS[:1]),
    "ueransim": (
        f"""# The IMSI, and its key
supi: 'imsi-{A}'
mcc: '001'
homeNetworkPublicKey: '{DECOY * 2}'
key: '{KA}'
op: '{OA}'
opType: 'OPC'
---
supi: 'imsi-{B}'
mcc: '001'
key: '{KB}'
op: '{OP}'
opType: 'OP'
""",
        "ueransim",
        [KEYS[0], WITH_OP],
    ),
    "packetrusher": (
        f"""ue:
  hplmn: {{mcc: "001", mnc: "01"}}
  msin: "{A[5:]}"
  key: "{KA}"
  opc: "{OA}"
  sqn: "00001240"
""",
        "packetrusher",
        [KEYS[0] | {"sqn": 0x1240}],
    ),
    "srsue": (
        f"[rf]\ngain = 80\n[usim]\nalgo = xor\nk = {KA} # the key\nimsi = {A}\n"
        "[gui]\nenable = false\n",
        "srsue",
        [{"imsi": A, "k": KA, "algorithm": "xor"}],
    ),
    "oai-ue": (
        f'uicc0 = {{\n  imsi = "{A}";\n  key = "{KA}";\n  opc= "{OA}";\n  nssai_sst=1;\n}}\n',
        "oai",
        KEYS[:1],
    ),
    "variables": (
        f"MCC=001\nUE1_IMSI={A}\nUE2_IMSI={B}\nUE1_KI={KA}\nUE1_OPC={OA}\n"
        f"export UE2_KI='{KB}'\nUE2_OP={OP}\n",
        "ini",
        [KEYS[0], WITH_OP],
    ),
    "yate": (
        f"[general]\nx=1\n[{A}]\nki={KA}\nop={OP}\nactive=off\nimsi_type=3G\n"
        f"[{B}]\nki={KB}\nactive=on\nimsi_type=2G\n",
        "yate",
        [KEYS[0] | {"opc": opc_of(KA, OP), "enabled": False}],
    ),
    "mail": (
        "From: a@shop.test\nSubject: Cards\n\nHello,\n\n"
        + "\n".join(["IMSI", "PIN1", "Ki", "OPC", A, "0000", KA, OA, B, "0000", KB, OB, "", "Bye"]),
        "csv",
        KEYS,
    ),
    "magma": (
        f"a,IMSI{A},{KA},{OA},ACTIVE,,default,internet\n"
        f"b,IMSI{B},{KB},{OB},INACTIVE,5GC,default,\n",
        "magma",
        [KEYS[0] | {"enabled": True}, KEYS[1] | {"enabled": False, "access_restrictions": ["nr"]}],
    ),
    "srsran-project": (
        f"a,{A},{KA},opc,{OA},9001,9,10.45.1.2\n",
        "srsran",
        [COUNTED[0] | {"sqn": 0}],
    ),
    "srslte": (f"a,{A},{KA},opc,{OA},9001,000000001240,7\n", "srsran", COUNTED[:1]),
    "card-flags": (
        f"IMSI,Ki,OPc,ALGO_2G,ALGO_3G,ALGO_4G5G,USE_OPC\n{A},{KA},{OA},COMP128v1,XOR,XOR,1\n"
        f"{B},{KB},{OP},MILENAGE,MILENAGE,MILENAGE,0\n",
        "csv",
        [{"imsi": A, "k": KA, "algorithm": "xor"}, WITH_OP],
    ),
}

# This key has every byte that MySQL escapes, and is not UTF-8.
AWKWARD = "00275c0a0d221aff" + KA[16:]


def binary(digits):
    escapes = dict(zip("\0'\\\n\r\"\x1a", "0'\\nr\"Z"))
    text = bytes.fromhex(digits).decode("latin-1")
    return "'" + "".join("\\" + escapes[c] if c in escapes else c for c in text) + "'"


def user(who, key, sqn, opc):
    return (
        f"('{who}',NULL,NULL,NULL,'PURGED',120,50000000,100000000,0,0,1,{key},1,0,{sqn},'',{opc})"
    )


def udr_row(sim):
    sqn = json.dumps({"sqn": f"{sim['sqn']:012x}", "sqnScheme": "NON_TIME_BASED"})
    values = [sim["imsi"], sim["k"], sim["k"], sqn, sim["amf"], sim["opc"], sim["imsi"]]
    return "(" + ", ".join("'" + value.replace('"', '\\"') + "'" for value in values) + ")"


ZEROS = binary("00" * 16)
# The entries are like those of DOCUMENTS, with bytes in place of text.
DUMPS = {
    "oai-users": (
        f"""-- The IMSI's key is in `users`; don't edit it
INSERT INTO `mmeidentity` VALUES (1,'mme;lab');
INSERT INTO `users` VALUES {user(A, "0x" + KA, "00000000000000004672", "0x" + OA)},
-- {user(C, "0x" + DECOY, 0, "NULL")},
{user(B, f"UNHEX('{KB}')", "0x20", f"X'{OB}'")};
""",
        "oai",
        [COUNTED[0] | {"amf": "8000"}, COUNTED[1]],
    ),
    "oai-binary": (
        f"INSERT INTO `users` VALUES {user(A, '_binary ' + binary(AWKWARD), 7, binary(OA))};\n",
        "oai",
        [KEYS[0] | {"k": AWKWARD, "sqn": 7}],
    ),
    "oai-5g": (
        "INSERT INTO `AuthenticationSubscription` (`ueid`, `encPermanentKey`, "
        "`protectionParameterId`, `sequenceNumber`, `authenticationManagementField`, "
        f"`encOpcKey`, `supi`) VALUES\n{udr_row(COUNTED[0])},\n{udr_row(COUNTED[1])};\n",
        "oai",
        COUNTED,
    ),
    "fhoss": (
        "use hss_db\nINSERT INTO `impi` VALUES "
        f"(1,1,'alice@lab.test','alice',127,1,'\\0\\0',{ZEROS},'000000000000','','',0,3600,1),"
        f"(2,2,'{B}@lab.test',{binary(KB)},127,1,{binary('9001')},{binary(OP)},'000000001240',"
        "'','',0,3600,1);\n",
        "fhoss",
        [WITH_OP | {"amf": "9001", "sqn": 0x1240, "impi": f"{B}@lab.test"}],
    ),
    "created": (
        f"""CREATE TABLE IF NOT EXISTS lab.`cards` (
  `opc` char(32) COMMENT 'not the key, (really)', key char(32), imsi varchar(15),
  PRIMARY KEY (`imsi`), KEY `by_opc` (`opc`));
insert into lab.cards values ('{OA}', '{KA}', '{A}'); insert into cards values ('{OB}','{KB}','{B}')
""",
        "sql",
        KEYS,
    ),
    "pg_dump": (
        f"""-- PostgreSQL database dump
CREATE TABLE public.auc (auc_id integer, ki text, opc text, sqn bigint, imsi text);
COPY public.auc (auc_id, ki, opc, sqn, imsi) FROM stdin;
1\t{KA}\t{OA}\t\\N\t{A}
\\.

COPY public.subscriber (subscriber_id, imsi, enabled, auc_id, msisdn) FROM stdin;
1\t{A}\tf\t1\t15550100
\\.

""",
        "pyhss",
        [KEYS[0] | {"enabled": False, "msisdn": "15550100"}],
    ),
}
DUMPS = {name: (text.encode("latin-1"), *rest) for name, (text, *rest) in DUMPS.items()}


def hex_dump(digits, group):
    return "0000: " + " ".join(digits[at : at + group] for at in range(0, len(digits), group))


AUTN, RES = Card().autn(RAND, 32).hex(), Card().res_ck_ik(RAND)[0].hex()
# In each of these logs the default card of osmocom.py answers RAND rightly.
LOGS = {
    "ueransim": f"[nas] [debug] Received rand[{DECOY}] autn[{DECOY}]\n"
    f"[nas] [debug] Received rand[{RAND.upper()}] autn[{AUTN.upper()}]\n"
    f"[nas] [debug] Calculated res[{RES}] ck[{DECOY}] ik[{DECOY}]\n"
    "[nas] [debug] Used snn[5G:mnc001.mcc001.3gppnetwork.org] sqn[000000000020]\n",
    "srsue": "".join(
        f"[NAS    ] [D] Authentication request {name}\n    {hex_dump(value, 2)}\n"
        for name, value in [("RAND", RAND), ("AUTN", AUTN), ("RES", RES)]
    ),
    "open5gs": "".join(
        f"\x1b[32m[nas]\x1b[0m TRACE:   AUTHENTICATION_{name} -  (../lib/nas/eps/ies.c:1)\n"
        f"{hex_dump(value[:32], 8)}   ab\n" + (f"0010: {value[32:]}    .\n" if value[32:] else "")
        for name, value in [
            ("PARAMETER_RAND", RAND),
            ("PARAMETER_AUTN", "10" + AUTN),
            ("RESPONSE_PARAMETER", "08" + RES),
        ]
    ),
}
