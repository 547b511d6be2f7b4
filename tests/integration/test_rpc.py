"""JSON-RPC 2.0 on the daemon's socket, and the document that describes it."""

import json
import queue
import subprocess
import threading

import jsonschema
import pytest
from pylsp_jsonrpc.endpoint import Endpoint
from pylsp_jsonrpc.exceptions import JsonRpcInvalidParams

from harness import TIMEOUT, program, wait_until

INFO = '{"jsonrpc":"2.0","id":1,"method":"daemon.info"}'


@pytest.fixture
def client(shared_daemon):
    with shared_daemon.client() as connection:
        yield connection


def answer(client, line):
    client.write(line)
    client.write("\n")
    return client.read_json()


@pytest.mark.parametrize("id", [
    "0", "-0", "-7", "1.50", "1e2", "1E+999", "9223372036854775808", "1" + "0" * 400, "null", '""',
    r'"a\"\\"', r'"\u0000"', '"番号"',
], ids=lambda id: ascii(id[:20]))
def test_any_id_comes_back_as_it_was_written(client, id):
    request = f'{{"params":{{}}, "id" : {id} ,"jsonrpc":"2.0","method":"events.unsubscribe"}}'
    reply = f'{{"jsonrpc":"2.0","id":{id},"result":{{"events":[]}}}}'
    client.write(f"{request}\n[{request},{request}]\n")
    assert client.read_line().decode() == f"{reply}\n"
    assert client.read_line().decode() == f"[{reply},{reply}]\n"


def test_the_id_is_the_requests_own_however_it_is_spelt(client):
    line = r'{"jsonrpc":"2.0","\u0069d":5,"method":"daemon.info","params":{"id":6}}'
    assert answer(client, line)["id"] == 5


@pytest.mark.parametrize("line, code, id, words", [
    (b'{"jsonrpc":"2.0","id":1,"method":"daemon.info"', -32700, None, "not JSON"),
    (INFO.encode() * 2, -32700, None, "one line"),
    (b'{"jsonrpc":"2.0","id":01,"method":"daemon.info"}', -32700, None, "not JSON"),
    (b'"\xff\xfe"', -32700, None, "UTF-8"),
    (b"\0", -32700, None, "not JSON"),
    (b"[]", -32600, None, "must be an object"),
    (b"42", -32600, None, "must be an object"),
    (b'{"id":3,"method":"daemon.info"}', -32600, 3, '"jsonrpc":"2.0"'),
    (b'{"jsonrpc":"2.0","method":1,"params":"bar"}', -32600, None, '"method"'),
    (rb'{"jsonrpc":"2.0","id":3,"method":"daemon.info\u0000"}', -32600, 3, '"method"'),
    (b'{"jsonrpc":"2.0","id":[],"method":"daemon.info"}', -32600, None, '"id"'),
    (b'{"jsonrpc":"2.0","id":3,"method":"daemon.info","params":1}', -32600, 3, '"params"'),
    (b'{"jsonrpc":"2.0","id":3,"method":"daemon.info","param":{}}', -32600, 3, 'mean "params"'),
    (b'{"jsonrpc":"2.0","id":3,"method":"deamon.info"}', -32601, 3, 'mean "daemon.info"'),
    (b'{"jsonrpc":"2.0","id":3,"method":"zzz"}', -32601, 3, "rpc.discover"),
    (b'{"jsonrpc":"2.0","id":3,"method":"daemon.info","params":[1]}', -32602, 3, "by name"),
])
def test_a_bad_line_gets_its_error_and_the_connection_goes_on(client, line, code, id, words):
    reply = answer(client, line)
    assert (reply["id"], reply["error"]["code"]) == (id, code)
    assert words in reply["error"]["message"]
    assert client.call("daemon.info")["name"] == "paneld"


@pytest.mark.parametrize("params, name, words", [
    ({"x": 1}, "y", "missing"),
    ({"x": "1", "y": 1}, "x", "whole number"),
    ({"x": 10 ** 30, "y": 1}, "x", "not 1e+30"),
    ({"x": 1, "y": 1, "colour": "red"}, "colour", 'did you mean "color"'),
])
def test_a_bad_parameter_is_named(client, params, name, words):
    error = client.error("draw.pixel", **{"color": "red", **params})
    assert (error.code, error.data) == (-32602, {"param": name})
    assert words in error.message


@pytest.mark.parametrize("params", ["[]", "{}", "null"])
def test_empty_parameters_may_take_any_form(client, params):
    assert "result" in answer(client, f'{INFO[:-1]},"params":{params}}}')


def test_a_batch_is_answered_as_one_without_its_notifications(client):
    replies = answer(client, f'[{INFO},{{"jsonrpc":"2.0","method":"daemon.info"}},1,[],'
                             '{"jsonrpc":"2.0","id":"b","method":"zzz"}]')
    assert sorted((str(r["id"]), r.get("error", {}).get("code", 0)) for r in replies) == [
        ("1", 0), ("None", -32600), ("None", -32600), ("b", -32601)]


def test_notifications_get_no_reply_even_when_they_fail(client):
    client.notify("zzz")
    client.notify("daemon.info", bad=1)
    client.write('[{"jsonrpc":"2.0","method":"events.subscribe","params":{"events":["touch"]}}]\n')
    client.send("events.subscribe", events=[])
    assert client.read_json()["result"] == {"events": ["touch"]}


def test_marks_blank_lines_and_a_last_line_before_a_half_close_are_accepted(client):
    client.write(f"\ufeff{INFO}\r\n\r\n \t\n\ufeff\n{INFO}")
    client.half_close()
    assert [json.loads(line)["id"] for line in iter(client.read_line, b"")] == [1, 1]


def test_socat_gets_its_reply(shared_daemon):
    done = subprocess.run(["socat", "-t", str(TIMEOUT), "-", f"UNIX:{shared_daemon.socket}"],
                          input=INFO + "\n", capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["result"]["pid"] == shared_daemon.pid


def test_requests_take_effect_in_order_also_after_a_long_line(client):
    client.write('{"jsonrpc":"2.0","method":"events.subscribe"' + " " * 200_000 + "}\n")
    client.notify("events.unsubscribe", events=["touch"])
    events = client.call("events.subscribe", events=[])["events"]
    assert "button" in events and "touch" not in events


def test_requests_sent_just_before_a_close_take_effect(shared_daemon, client):
    with shared_daemon.client() as hasty:
        hasty.write((INFO + "\n") * 300)
        hasty.notify("surface.create", name="hasty", x=0, y=0, w=9, h=9, persist=True)
    wait_until(lambda: "hasty" in json.dumps(client.call("surface.list")))


def test_subscriptions_add_up_and_a_wrong_name_changes_nothing(client):
    assert client.call("events.subscribe", events=["touch"]) == {"events": ["touch"]}
    error = client.error("events.subscribe", events=["button", "tuoch"])
    assert (error.code, error.data) == (-32602, {"param": "events"})
    assert 'did you mean "touch"' in error.message
    assert "touch" in client.error("events.subscribe", events=["zzz"]).message
    assert client.call("events.subscribe", events=[]) == {"events": ["touch"]}
    events = set(client.call("events.subscribe")["events"])
    assert events >= {"touch", "button", "display", "screen", "progress"} and "trace" not in events
    client.call("events.subscribe", events=["trace"])
    assert client.call("events.unsubscribe") == {"events": []}


def test_the_openrpc_document_is_sound_and_the_same_offline(client):
    document = client.call("rpc.discover")
    printed = json.loads(subprocess.check_output([program("paneld"), "--openrpc"]))
    del printed["x-settings"]
    assert printed == document

    def record(required, /, **properties):
        return {"type": "object", "required": required.split(), "properties": properties,
                "patternProperties": {"^x-": {}}, "additionalProperties": False}

    text = {"type": "string", "minLength": 1}
    descriptor = record("name schema", name=text, summary=text, required={"type": "boolean"},
                        schema={"$ref": "http://json-schema.org/draft-07/schema#"})
    method = record("name summary params result", name=text, summary=text, result=descriptor,
                    paramStructure={"const": "by-name"}, errors={"type": "array"},
                    params={"type": "array", "items": descriptor})
    jsonschema.Draft7Validator(record(
        "openrpc info methods", openrpc={"pattern": r"^1\.\d+\.\d+$"}, components={},
        info={"required": ["title", "version"]}, methods={"type": "array", "items": method},
    )).validate(document)

    for method in document["methods"]:
        params = method["params"]
        assert len({param["name"] for param in params}) == len(params)
        assert params == sorted(params, key=lambda param: not param["required"])
        for error in method["errors"]:
            assert error["$ref"].split("/")[-1] in document["components"]["errors"]
        for schema in (param["schema"] for param in params if "default" in param["schema"]):
            jsonschema.Draft7Validator(schema).validate(schema["default"])


def test_a_third_party_library_draws_and_receives_an_event(rig):
    panel = rig()
    connection, touches = panel.daemon.client(), queue.Queue()
    endpoint = Endpoint({"touch": touches.put}, connection.write_json)

    def pump():
        for line in iter(connection.read_line, b""):
            endpoint.consume(json.loads(line))

    reader = threading.Thread(target=pump, daemon=True)
    reader.start()
    endpoint.request("events.subscribe").result(TIMEOUT)
    drawn = endpoint.request("draw.rect", {"x": 10, "y": 10, "w": 20, "h": 20, "fill": "red"})
    assert drawn.result(TIMEOUT) == {"status": "shown"}
    assert panel.sim.screenshot().getpixel((20, 20)) == (255, 0, 0)
    with pytest.raises(JsonRpcInvalidParams):
        endpoint.request("draw.rect", {"x": "left"}).result(TIMEOUT)
    panel.sim.tap(20, 20)
    assert touches.get(timeout=TIMEOUT)["type"] == "down"
    panel.daemon.process.terminate()
    reader.join(TIMEOUT)
    endpoint.shutdown()
