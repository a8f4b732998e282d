import json
import time

import pytest

from rig.program import EXAMPLES, batsched
from rig.shops import machine
from rig.waiting import until

FLANGE = {"type": "product.set", "id": "flange", "operations": [{"id": "0010", "machines": ["M1"], "per_piece": 30}]}
SIEMENS_TOPIC = "ie/d/j/simatic/v1/s7c1/dp/r/plc1/default"
SIEMENS_NAMES = ["Fault", "OrderNo", "Part", "Qty", "Step", "NewOrder", "Done"]


def milliseconds():
    return time.time_ns() // 1_000_000


def kepware(fault=False, new=False, done=False, good=True):
    tags = {"Mill.State": 9 if fault else 6, "NewOrder": new, "Mill.Done": done}
    tags |= {"OrderNo": "A-17\0\0\0", "Part": "flange  ", "Qty": "40", "Mill.Step": 10}
    values = [{"id": f"Line1.{name}", "v": value, "q": good, "t": milliseconds()} for name, value in tags.items()]
    return [("plant/line1/kep", {"timestamp": milliseconds(), "values": values})]


def flat(fault, new, done):
    return {"fault": fault, "new_order": new, "done": done, "order_no": "A-17", "part": "flange"} | {
        "quantity": 40,
        "step": 10,
    }


def neuron(*state):
    payload = {"timestamp": milliseconds(), "node": "plc", "group": "g", "values": flat(*state), "errors": {}}
    return [("neuron/line1/upload", payload)]


def telegraf(*state):
    metric = {"name": "opcua", "tags": {"host": "edge"}, "fields": flat(*state), "timestamp": int(time.time())}
    return [("telegraf/line1", {"metrics": [metric]})]


def siemens(fault, new, done):
    definitions = [{"id": str(101 + index), "name": name} for index, name in enumerate(SIEMENS_NAMES)]
    names = {"connections": [{"dataPoints": [{"topic": SIEMENS_TOPIC, "dataPointDefinitions": definitions}]}]}
    stamp = time.strftime("%Y-%m-%dT%H:%M:%S.0000000Z", time.gmtime())
    values = [int(fault), "A-17", "flange", "40", "10", int(new), int(done)]
    items = [{"id": str(101 + index), "val": value, "ts": stamp, "qc": 3} for index, value in enumerate(values)]
    return [("ie/m/j/simatic/v1/s7c1/dp", names), (SIEMENS_TOPIC, {"seq": 1, "vals": items})]


def any_json(fault, new, done):
    mill = {"state": "fault" if fault else "running", "done": done, "step": 10}
    return [
        ("nodered/line1", {"mill": mill, "order": {"new": new, "number": "A-17", "part": "flange", "quantity": 40}})
    ]


def value(fault, new, done):
    tags = {"order/number": "A-17", "order/part": "flange", "order/quantity": 40, "mill/step": 10}
    tags |= {"mill/fault": fault, "order/new": new, "mill/done": done}
    return [(f"line1/{name}", str(content).encode()) for name, content in tags.items()]


def opcua(fault, new, done):
    order = {"Value": {"Number": "A-17", "Part": "flange", "Quantity": 40}}
    fields = {"Fault": {"Type": 1, "Body": fault}, "NewOrder": {"Value": new}, "Done": done, "Step": 10, "Order": order}
    message = {"DataSetWriterId": 3, "DataSetWriterName": "M1", "Payload": fields}
    return [("opcua/json/data/plc1", {"MessageType": "ua-data", "PublisherId": "plc1", "Messages": [message]})]


FORMATS = {"kepware": kepware, "neuron": neuron, "siemens": siemens, "telegraf": telegraf}
FORMATS |= {"json": any_json, "value": value, "opcua": opcua}


def example(name):
    return (EXAMPLES / f"gateways/{name}.toml").read_text()


def publish(client, messages):
    for topic, payload in messages:
        client.publish(payload, topic)


@pytest.mark.parametrize("name", FORMATS)
def test_each_example_drives_the_shop(new_daemon, client, name):
    daemon = new_daemon(example(name)).start()
    client.apply(machine("M1"), FLANGE)
    for state, query, rows in [
        ((True, False, False), "SELECT state FROM machine_status", ["down"]),
        ((False, False, False), "SELECT state FROM machine_status", ["up"]),
        ((False, True, False), "SELECT order_id || ':' || (end_s - start_s) FROM current_schedule", ["A-17:1200"]),
        ((False, True, True), "SELECT operation_id FROM operation_history", ["0010"]),
    ]:
        publish(client, FORMATS[name](*state))
        until(lambda query=query, rows=rows: daemon.column(query) == rows)
    assert daemon.sql("SELECT * FROM rejected_events") == []


def types_after(client, messages):
    """The events that the messages fire. An event of our own marks the end."""
    before = len(client.results)
    publish(client, messages)
    client.apply(machine("M1"))
    return [result["type"] for result in client.results[before:-1]]


def test_only_changes_of_good_values_fire_also_after_a_restart(new_daemon, client):
    daemon = new_daemon(example("kepware")).start()
    client.apply(machine("M1"), FLANGE)
    assert types_after(client, kepware(fault=True, new=True)) == ["machine.down"]
    assert types_after(client, kepware(good=False)) == []
    daemon.kill()
    daemon.start()
    assert types_after(client, kepware(fault=True, new=True)) == []
    assert types_after(client, kepware() + kepware(new=True)) == ["machine.up", "order.set"]


@pytest.mark.plain_build
def test_unchanged_tags_write_nothing(injected, client):
    daemon, faults = injected
    daemon.config.write_text(example("kepware"))
    daemon.start()
    client.apply(machine("M1"))
    types_after(client, kepware())

    def writes_for(messages):
        daemon.await_idle()
        before = faults.writes
        assert types_after(client, messages) == []
        return faults.writes - before

    # An index page that splits makes a few writes more, and a commit for each message would make thousands.
    assert writes_for(kepware() * 1000) <= writes_for([]) + 10


def test_rules_reload(daemon, client):
    client.apply(machine("M1"))
    daemon.reload(example("kepware"))
    until(lambda: types_after(client, kepware(fault=True)) == ["machine.down"])


def test_a_payload_of_another_shape_is_rejected_once(new_daemon, client):
    daemon = new_daemon(example("kepware")).start()
    assert types_after(client, [("plant/line1/kep", {"vals": []})] * 3) == [None]
    assert "'kepware'" in daemon.column("SELECT reason FROM rejected_events")[0]


def test_rules_can_be_tried_on_a_capture():
    folder = EXAMPLES / "gateways"
    command = ["try-gateway", "--config", folder / "kepware.toml", "plant/line1/x", folder / "kepware-capture.json"]
    trial = json.loads(batsched(*command, "--json").stdout)
    assert len(trial["tags"]) == 5
    assert [fired["event"] for fired in trial["events"]] == [{"type": "machine.down", "machine": "M1"}]
    assert [fired["event"]["id"] for fired in trial["on_change"]] == ["A-17"]
    assert "Line1.Mill.State" in batsched(*command).stdout


def test_a_trial_says_why_a_rule_does_not_fire(tmp_path):
    (tmp_path / "capture").write_text('[{"id": "state", "v": "idle"}, {"id": "goood", "v": 4}]')
    command = [
        "try-gateway",
        "--config",
        EXAMPLES / "gateways/counters.toml",
        *["plant/hall/M1", tmp_path / "capture"] * 2,
    ]
    first, second = batsched(*command).stdout.split("\n\n")[:2]
    assert 'no machine.down: "idle" is not in ["fault"]' in first
    assert "the message has no such tag; the nearest is 'goood'" in first
    assert "no machine.up: it has not changed" in second


def test_a_plc_that_shows_only_its_order(new_daemon, client, tmp_path):
    daemon = new_daemon(example("previous")).start()
    sawing = [{"id": "10", "machines": {"Saw": 600}}]
    client.apply(machine("Saw"), *({"type": "order.set", "id": name, "operations": sawing} for name in "AB"))
    publish(client, [("plant/saw/order", name) for name in (b"A", b'""', b"B")])
    until(lambda: daemon.sql("SELECT order_id, state FROM current_schedule") == [("B", "running")])
    assert daemon.sql("SELECT source, value, note FROM tag_status") == [
        ("plant/saw/order", "B", "no operation.finish: the tag names no order; fired operation.start")
    ]
    assert daemon.sql("SELECT * FROM rejected_events") == []
    (tmp_path / "next").write_text("C")
    trial = ["try-gateway", "--config", daemon.config, "--db", daemon.database, "plant/saw/order", tmp_path / "next"]
    assert [fired["event"]["order"] for fired in json.loads(batsched(*trial, "--json").stdout)["events"]] == ["B", "C"]
