"""Checks the OpenAPI file against the real routes and answers."""

import json
import re
import shutil

import jsonschema
import pytest
import yaml
from artefacts import output
from harness import IMSI, ROOT, run
from lab import skip_outside_ci
from test_forward_auth import forward
from test_vectors import KINDS

TEXT = (ROOT / "api" / "rest" / "openapi.yaml").read_text()
SPEC = yaml.safe_load(TEXT)
METHODS = ["get", "post", "put", "patch", "delete"]
OPERATIONS = [
    (method, path, item[method])
    for path, item in SPEC["paths"].items()
    for method in METHODS
    if method in item
]
each_operation = pytest.mark.parametrize(
    "method, path, operation", OPERATIONS, ids=[each[2]["operationId"] for each in OPERATIONS]
)


@pytest.fixture
def running(unstarted_emulator, tmp_path):
    """Only a server in memory has every route."""
    (tmp_path / "key").write_text("ab" * 32)
    rule = '{"action": "drop", "match": {"client": "nobody"}}'
    server = unstarted_emulator.start("--master-key-file", tmp_path / "key", "--rule", rule)
    server.admin("PUT", "/v1/home-keys/1", {"profile": "A"}).expect(201)
    server.admin("PUT", "/v1/profiles/known", {}).expect(201)
    return server


def follow(node):
    if "$ref" not in node:
        return node
    _, _, kind, name = node["$ref"].split("/")
    return SPEC["components"][kind][name]


def validate(value, schema):
    jsonschema.Draft202012Validator(schema | {"components": SPEC["components"]}).validate(value)


def fields_of(schema):
    inherited = fields_of(follow(schema)) if "$ref" in schema else set()
    return inherited | set(schema.get("properties", {}))


def check(answer, operation):
    responses = operation["responses"]
    if "problem" in answer.headers.get("Content-Type", "") and answer.status < 500:
        responses = {"4XX": responses["4XX"]}
    response = follow(responses.get(str(answer.status)) or responses[f"{answer.status // 100}XX"])
    if "content" not in response:
        assert answer.text == ""
        return
    kind = answer.headers["Content-Type"].split(";")[0]
    schema = response["content"][kind]["schema"]
    validate(answer.json if "json" in kind else answer.text, schema)
    if "json" in kind:
        assert set(answer.json) <= fields_of(schema), "every field is described"


def example_query(operation):
    parameters = map(follow, operation.get("parameters", []))
    return "&".join(
        f"{each['name']}={each['example']}"
        for each in parameters
        if each["in"] == "query" and "example" in each
    )


def target(path):
    return path.format(imsi=IMSI, name="known", file="app.js", id=1)


def body_of(operation, kind="application/json"):
    return operation.get("requestBody", {}).get("content", {}).get(kind)


def test_the_file_is_served(running):
    assert running.connect()("GET", "/openapi.yaml").text == TEXT


def test_it_has_exactly_the_routes_of_the_server(api):
    source = (ROOT / "api/rest/routes/routes.hpp").read_text()
    table = re.findall(r'Route\{"([\w*]+)", +"([^"]+)"', source)
    assert sorted(table) == sorted(
        ("*" if "x-any-method" in operation else method.upper(), path)
        for method, path, operation in OPERATIONS
    )
    for path, item in SPEC["paths"].items():
        if allowed := api("TRACE", target(path)).headers["Allow"]:
            assert set(allowed.lower().split(", ")) == set(item) & set(METHODS)
        else:
            assert item["get"]["x-any-method"]


@each_operation
def test_its_example_works_and_the_answer_fits(running, api, method, path, operation):
    running.client("known")
    body = body_of(operation)
    if body:
        validate(body["example"], body["schema"])
    if "x-any-method" in operation:
        answer = forward(api)
        assert answer.status == 401
    else:
        file = body_of(operation, "application/octet-stream")
        example = file["example"].encode() if file else body and body["example"]
        answer = api(method.upper(), f"{target(path)}?{example_query(operation)}", example)
        assert answer.status < 300, answer.text
    check(answer, operation)


@each_operation
def test_it_has_the_fields_and_parameters_that_the_server_takes(api, method, path, operation):
    def offered(answer):
        check(answer, operation)
        _, _, names = answer.json["detail"].partition("there are: ")
        return set(names.split(", ")) - {""}

    if body := body_of(operation):
        answer = api(method.upper(), f"{target(path)}?{example_query(operation)}", {"?": 1})
        assert offered(answer) == fields_of(body["schema"])
    if path.startswith("/v1/"):
        parameters = map(follow, operation.get("parameters", []))
        names = {each["name"] for each in parameters if each["in"] == "query"}
        assert offered(api(method.upper(), target(path) + "?unknown=1")) == names


@each_operation
def test_only_its_roles_may_call_it(running, method, path, operation):
    public = operation.get("security") == []
    answer = running.connect()(method.upper(), target(path))
    check(answer, operation)
    assert answer.status == (200 if public else 401)
    for role in ("vectors", "digest", "metrics", "viewer", "admin"):
        includes = {role, "digest"} if role == "vectors" else {role}
        allowed = public or role == "admin" or operation.get("x-role") in includes
        answer = running.client(role, role)(method.upper(), target(path))
        check(answer, operation)
        assert (answer.status != 403) == allowed, role


def test_every_vector_type_fits(api):
    operation = SPEC["paths"]["/v1/subscribers/{imsi}/vectors"]["post"]
    for fields in [{"type": "gsm"}, *(fields for fields, _ in KINDS)]:
        validate(fields, body_of(operation)["schema"])
        check(api.ask(**fields), operation)


def test_it_describes_the_table_of_subscriber_fields(api):
    """An earlier test checks the input names. This one checks all else that the table drives."""
    schemas = SPEC["components"]["schemas"]
    given, shown = schemas["SubscriberFields"]["properties"], schemas["Subscriber"]
    assert set(api.show()) == set(shown["properties"]) == set(shown["required"])

    fields = set(given) - {"imsi", "registrations", "imei", "warnings", "overrides", "has_password"}
    columns = api("GET", "/v1/export?with_keys=true").json["part"].split("\n")[0].split(",")
    assert set(columns) == fields - {"op", "milenage"} | {"imsi", "milenage_r", "milenage_c"}

    flags = set(re.findall(r"--([\w-]+)", run("subscriber", "set", "--help").stdout))
    lists = {"apns", "other_msisdns", "access_restrictions"}
    wanted = {
        name[: -1 if name in lists else None].replace("_", "-") for name in fields - {"milenage"}
    }
    assert wanted | {"milenage-r", "milenage-c"} <= flags

    api.edit(amf="0001", ind_bits=1, delta=1, res_bytes=4, enabled=False, name="x").expect(200)
    nullable = [
        name
        for name in fields
        if jsonschema.Draft202012Validator(follow(given[name])).is_valid(None)
    ]
    assert fields - set(nullable) == {"k", "opc", "op", "sqn"}
    reset = api.edit(**dict.fromkeys(nullable)).expect(200)
    defaults = {name: schema["default"] for name, schema in given.items() if "default" in schema}
    assert {name: reset[name] for name in defaults} == defaults and reset["name"] is None


def test_an_error_names_its_field(api):
    assert api.edit(apns=[{"name": "a", "qci": 0}]).expect(400)["field"] == "apns[0].qci"
    assert api.ask(count=0).expect(400)["field"] == "count"
    item = {"imsi": IMSI, "k": "00" * 16}
    problem = api("POST", "/v1/subscribers", {"subscribers": [item]}).expect(400)
    assert problem["field"] == "subscribers[0].opc"


def test_a_generated_client_has_each_vectors_fields(running, card, tmp_path):
    modules = ROOT / "build/client/node_modules"
    if not modules.exists():
        skip_outside_ci("npm has not installed the generator")
    (tmp_path / "node_modules").symlink_to(modules)
    (tmp_path / "package.json").write_text('{"type": "module"}')
    shutil.copy(ROOT / "tests/e2e/generated_client.ts", tmp_path)
    generate = modules / ".bin/openapi-typescript", f"{running.url}/openapi.yaml"
    output(*generate, "--default-non-nullable=false", "--output", "quintet.d.ts", cwd=tmp_path)
    options = "--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022"
    output(modules / ".bin/tsc", *options, "generated_client.ts", cwd=tmp_path)
    client = "node", "generated_client.js", running.url, running.token, IMSI
    umts, gsm, *derived = json.loads(output(*client, cwd=tmp_path))
    assert umts[1] == b"".join(card.res_ck_ik(umts[0])[1:]).hex()
    assert gsm[1] == card.triplet(gsm[0])["kc"]
    assert [len(key) for _, key in derived] == [64] * 3
