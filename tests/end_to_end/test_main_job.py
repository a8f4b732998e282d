import json
import subprocess
import time

import pytest

from rig.program import EXAMPLES
from rig.shops import events_of, machine, operation, order
from rig.waiting import until

PAPER_SHOP = events_of(json.loads((EXAMPLES / "paper-shop.json").read_text()))


def turns(dispatch_list):
    return [(row["order"], row["state"]) for row in dispatch_list["operations"]]


def test_the_papers_shop_takes_55_minutes(broker, daemon):
    for event in PAPER_SHOP:
        broker.publish("batsched/events", json.dumps(event).encode())
    query = "SELECT count(*), (max(end_s) - min(start_s)) / 60.0 FROM current_schedule"
    operations = sum(len(event.get("operations", [])) for event in PAPER_SHOP)
    shell = ["sqlite3", "-readonly", daemon.database, query]
    until(lambda: subprocess.run(shell, capture_output=True, text=True).stdout == f"{operations}|55.0\n")


@pytest.mark.parametrize("algorithm", ["bat-paper", "bat-standard", "ga", "dpso"])
def test_the_papers_algorithms_improve_on_the_repair(new_daemon, client, algorithm):
    daemon = new_daemon(f"search.algorithm = '{algorithm}'\nplan.settle = '1h'").start()
    client.apply(*PAPER_SHOP)
    until(lambda: "search" in daemon.column("SELECT cause FROM revisions"))


def test_topics_and_views_follow_an_order_through_the_shop(daemon, client):
    client.apply(machine("M1"), machine("M2"), order("A", {"M1": 600}, {"M2": 300}, quantity=4, data={"part": "x"}))
    [row] = client.latest("batsched/machines/M1/dispatch", turns)["operations"]
    assert (row["end_s"] - row["start_s"], row["data"]) == (600, {"part": "x"})
    head = client.latest("batsched/machines/M1/next", lambda head: head["order"])
    assert (head["operation"], head["quantity"], head["start_s"]) == ("1", 4, row["start_s"])

    began = int(time.time()) - 60
    client.apply(operation("start", "A", at=began))
    assert turns(client.latest("batsched/machines/M1/dispatch")) == [("A", "running")]
    assert client.latest("batsched/machines/M1/next", lambda head: not head["order"])["end_s"] == 0

    client.apply(operation("finish", "A", at=began + 30), operation("finish", "A", "2", at=began + 50))
    assert daemon.sql("SELECT * FROM operation_history ORDER BY 2") == [
        ("A", "1", "M1", began, began + 30),
        ("A", "2", "M2", None, began + 50),
    ]
    assert daemon.sql("SELECT state, end_s FROM order_status") == [("finished", began + 50)]
    client.latest("batsched/schedule", lambda schedule: schedule["last_seq"] == 6 and not schedule["operations"])


def test_a_breakdown_moves_what_can_move_and_lists_the_rest(daemon, client):
    client.apply(machine("M1"), machine("M2"), order("A", {"M1": 60, "M2": 900}), order("B", {"M1": 60}))
    client.apply({"type": "machine.down", "machine": "M1"})
    assert turns(client.latest("batsched/machines/M2/dispatch")) == [("A", "planned")]
    assert daemon.sql("SELECT * FROM unscheduled_operations") == [("B", "1", "machine M1 is down")]
    assert daemon.sql("SELECT machine_id, state FROM machine_status ORDER BY 1") == [("M1", "down"), ("M2", "up")]


CYCLE = [
    {"id": "1", "machines": {"M1": 5}, "after": ["2"]},
    {"id": "2", "machines": {"M1": 5}, "after": ["1"]},
]


@pytest.mark.parametrize(
    ("payload", "reason"),
    [
        (b'{"type": "order.set", ', "payload: malformed JSON at line 1"),
        (order("X", {"M1": -5}), "operations[0].machines.M1: a duration must not be negative"),
        (order("X", operations=CYCLE), "operations[1].after: precedence cycle"),
        (order("X", operations=[CYCLE[0], CYCLE[0]]), "operations[1].id: the id '1' is repeated"),
        ({"type": "order.cancle"}, "type: unknown event type 'order.cancle'; the nearest known one is 'order.cancel'"),
    ],
)
def test_a_bad_event_is_rejected_and_the_next_applied(daemon, client, payload, reason):
    result = client.outcome(payload)
    assert result["status"] == "rejected"
    assert result["reason"].startswith(reason)
    assert daemon.sql("SELECT seq, topic, reason FROM rejected_events") == [(1, "batsched/events", result["reason"])]
    client.apply(machine("M1"))


def test_one_bad_event_in_an_array_is_rejected_alone(daemon, client):
    results = client.send(machine("M1"), {"type": "machine.down"}, order("A", {"M1": 5}, dew=1))
    assert [result["status"] for result in results] == ["applied", "rejected", "applied"]
    assert "the nearest known one is 'due'" in results[2]["warnings"][0]


def test_repeats_are_told_by_topic_id_and_content(daemon, client):
    event = machine("M1", event_id=7)
    assert client.outcome(event)["status"] == "applied"
    assert client.outcome(event)["status"] == "duplicate"
    assert client.outcome(event, "batsched/events/line2")["status"] == "applied"
    rebooted = client.outcome(machine("M2", event_id=7))
    assert (rebooted["status"], len(rebooted["warnings"])) == ("applied", 1)


def test_an_early_event_waits_across_a_restart(daemon, client):
    assert client.outcome(operation("start", "A"))["status"] == "waiting"
    daemon.stop()
    daemon.start()
    client.apply(machine("M1"), order("A", {"M1": 600}))
    assert daemon.column("SELECT state FROM current_schedule") == ["running"]


def test_an_event_that_waits_in_vain_is_rejected(new_daemon, client):
    new_daemon("events.wait = '1s'").start()
    client.publish({"type": "order.cancel", "order": "A"})
    client.until(lambda: [result["status"] for result in client.results] == ["waiting", "rejected"])


def test_a_quote_names_whom_it_would_delay_and_changes_nothing(daemon, client):
    client.apply(machine("M1"), order("A", {"M1": 3600}, due=time.time() + 4000))
    [result] = client.send(order("Q", {"M1": 1800}, type="order.quote", rush=True, weight=10))
    assert [delay["order"] for delay in result["delays"]] == ["A"]
    assert result["delays"][0]["end_s"] - result["end_s"] == 3600
    assert daemon.column("SELECT order_id FROM order_status") == ["A"]


def test_overrunning_work_pushes_the_rest_with_no_event(new_daemon, client):
    daemon = new_daemon("plan.slide = '1s'").start()
    client.apply(machine("M1"), order("A", {"M1": 1}), order("B", {"M1": 60}), operation("start", "A"))
    start_of_b = "SELECT start_s FROM current_schedule WHERE order_id = 'B'"
    [planned] = daemon.column(start_of_b)
    until(lambda: daemon.column(start_of_b)[0] > planned + 1)
    assert daemon.column("SELECT cause FROM revisions")[-1] == "time passed"


def test_a_stop_frees_nothing_under_pahos_threads(broker, new_daemon, tmp_path):
    """That would corrupt the heap once in some hundred stops, so the test reads Paho's own trace."""
    daemon, trace = new_daemon(), tmp_path / "paho.trace"
    daemon.environment |= {"MQTT_C_CLIENT_TRACE": str(trace), "MQTT_C_CLIENT_TRACE_LEVEL": "MAXIMUM"}
    daemon.environment["MQTT_C_CLIENT_TRACE_MAX_LINES"] = "1000000"
    daemon.start().stop()
    assert "MQTTAsync_destroy" in trace.read_text()
    assert "MQTTAsync_terminate" not in trace.read_text()


def test_it_stops_cleanly_and_resumes(daemon, client):
    client.apply(machine("M1"), order("A", {"M1": 600}))
    before = daemon.ask("schedule")
    daemon.stop()
    client.latest("batsched/status", lambda status: status["state"] == "offline")
    assert daemon.ask("status")["daemon"] == "not running"
    client.publish(order("B", {"M1": 60}))
    daemon.start()
    client.latest("batsched/status", lambda status: status["state"] == "online")
    after = client.latest("batsched/schedule", lambda schedule: len(schedule["operations"]) == 2)
    assert after["revision"] > before["revision"]


def test_a_reload_takes_good_settings_and_refuses_bad_ones(daemon, client):
    client.apply(machine("M1"), *(order(name, {"M1": 60}) for name in "ABC"))
    daemon.reload("[publish]\ndispach_rows = 1")
    assert ":2: unknown key" in daemon.await_log(".*the old settings stay")
    daemon.reload("publish.dispatch_rows = 2")
    client.latest("batsched/machines/M1/dispatch", lambda rows: len(rows["operations"]) == 2)


def test_odd_ids_stay_text(daemon, client):
    odd = "a/b+#'\"; DROP TABLE orders;--\n<script>"
    client.apply(machine(odd), order(odd, {odd: 60}))
    assert client.send(operation("start", odd, "nope"))[0]["status"] == "rejected"
    topic = "batsched/machines/a%2Fb%2B%23%27%22%3B%20DROP%20TABLE%20orders%3B--%0A%3Cscript%3E/dispatch"
    assert turns(client.latest(topic)) == [(odd, "planned")]
    assert daemon.sql("SELECT order_id, machine_id FROM current_schedule") == [(odd, odd)]
    assert "--\\n<script>" in daemon.await_log(".*is rejected.*")
