"""Against pysparkplug: its edge node where that will do, and its payloads where a test needs a faulty node."""

import pysparkplug as spark
import pytest
from test_gateways import FLANGE, example, types_after

from rig.shops import machine
from rig.waiting import until

TYPES = {bool: spark.DataType.BOOLEAN, int: spark.DataType.INT32, str: spark.DataType.STRING}
AT_BIRTH = {"Mill/Fault": False, "Mill/Done": False, "Mill/Step": 10, "Order/New": False}
AT_BIRTH |= {"Order/Number": "", "Order/Part": "", "Order/Quantity": 0}
REBIRTH_TOPIC = "spBv1.0/Plant/NCMD/Line1"


def metric(name, value, alias=None, at=None):
    return spark.Metric(at or spark.get_current_timestamp(), name, TYPES[type(value)], value=value, alias=alias)


def metrics(tags):
    """Of one scan. Tags count in the sequence of their times, so a trigger must not be older than its data."""
    at = spark.get_current_timestamp()
    return [metric(name, value, at=at) for name, value in tags.items()]


@pytest.fixture
def host(new_daemon, client):
    daemon = new_daemon("mqtt.sparkplug_host_id = 'planner'\n" + example("sparkplug")).start()
    daemon.await_log("listening to Sparkplug")
    client.apply(machine("M1"), FLANGE)
    return daemon


def await_machine(daemon, state):
    until(lambda: daemon.column("SELECT state FROM machine_status") == [state])


def test_an_edge_node_drives_the_shop(broker, host, client):
    node = spark.EdgeNode("Plant", "Line1", metrics(AT_BIRTH))
    node.connect("127.0.0.1", port=broker.port)
    client.until(lambda: client.results[-1]["type"] == "machine.up")
    node.update(metrics({"Mill/Fault": True}))
    await_machine(host, "down")
    node.update(metrics({"Mill/Fault": False}))
    await_machine(host, "up")
    node.update(metrics({"Order/New": True, "Order/Number": "A-17", "Order/Part": "flange", "Order/Quantity": 40}))
    until(lambda: host.column("SELECT end_s - start_s FROM current_schedule") == [1200])
    node.update(metrics({"Mill/Done": True}))
    until(lambda: host.column("SELECT state FROM order_status") == ["finished"])
    node.disconnect()
    await_machine(host, "down")


def birth(client, life):
    tags = (metric("bdSeq", life), metric("Mill/Fault", False, alias=7))
    client.publish(spark.NBirth(spark.get_current_timestamp(), 0, tags).encode(), "spBv1.0/Plant/NBIRTH/Line1")


def data(client, seq, fault, alias=7):
    payload = spark.NData(spark.get_current_timestamp(), seq, (metric(None, fault, alias),))
    client.publish(payload.encode(), "spBv1.0/Plant/NDATA/Line1")


def death(client, life):
    payload = spark.NDeath(None, metric("bdSeq", life))
    client.publish(payload.encode(include_dtypes=True), "spBv1.0/Plant/NDEATH/Line1")


def test_aliases_hold_across_the_wrap_of_seq(host, client, new_client):
    node = new_client(REBIRTH_TOPIC)
    birth(client, life=1)
    for seq in range(1, 257):
        data(client, seq % 256, fault=seq == 256)
    await_machine(host, "down")
    assert node.heard[REBIRTH_TOPIC] == []


@pytest.mark.parametrize(("seq", "alias"), [(5, 7), (1, 8)], ids=["gap", "unknown alias"])
def test_lost_track_asks_for_a_rebirth(host, client, new_client, seq, alias):
    node = new_client(REBIRTH_TOPIC)
    birth(client, life=1)
    data(client, seq, False, alias)
    [request] = spark.NCmd.decode(node.until(lambda: node.heard[REBIRTH_TOPIC])[0]).metrics
    assert (request.name, request.value) == ("Node Control/Rebirth", True)


def test_the_death_of_an_earlier_life_is_ignored(host, client):
    birth(client, life=2)
    death(client, life=1)
    data(client, 1, fault=True)
    data(client, 2, fault=False)
    client.until(lambda: [r["type"] for r in client.results[2:]] == ["machine.up", "machine.down", "machine.up"])
    assert types_after(client, []) == []
    death(client, life=2)
    await_machine(host, "down")


def test_the_host_keeps_its_state_topic(host, new_client):
    watcher = new_client("spBv1.0/STATE/#")
    watcher.latest("spBv1.0/STATE/planner", lambda state: state["online"])
    host.kill()
    watcher.latest("spBv1.0/STATE/planner", lambda state: not state["online"])
