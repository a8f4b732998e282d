"""Pieces, runs and lateness, as the topics, views and commands show them."""

import json
import time

from rig.program import batsched
from rig.shops import machine, operation, order
from rig.waiting import until

STEPS = [{"id": "10", "machines": ["M1"], "per_piece": 60}, {"id": "20", "machines": ["M2"], "per_piece": 120}]
LOT = [machine("M1"), machine("M2"), {"type": "product.set", "id": "P", "operations": STEPS}]
LOT.append({"type": "order.set", "id": "A", "product": "P", "quantity": 100})


def test_pieces_and_scrap_reach_every_output(daemon, client):
    began = int(time.time()) - 9000
    client.apply(*LOT, operation("start", "A", "10", at=began))
    client.apply(operation("abort", "A", "10", done=60, scrap=4, at=began + 4000))
    head = client.latest("batsched/machines/M1/next")
    assert (head["quantity"], head["done"], head["scrap"]) == (36, 60, 4)
    [row] = client.latest("batsched/machines/M2/dispatch")["operations"]
    assert (row["quantity"], row["end_s"] - row["start_s"]) == (96, 96 * 120)
    assert daemon.sql("SELECT quantity, done, scrap FROM current_schedule ORDER BY start_s") == [
        (36, 60, 4),
        (96, 0, 0),
    ]
    assert "36, 60 done, 4 scrap" in batsched("schedule", "--db", daemon.database).stdout

    client.apply(operation("start", "A", "10", at=began + 5000), operation("finish", "A", "10", at=began + 7000))
    assert daemon.sql("SELECT * FROM run_history ORDER BY start_s") == [
        ("A", "10", "P", "M1", None, began, began + 4000, 4000, 3840, 60, 4, "aborted"),
        ("A", "10", "P", "M1", None, began + 5000, began + 7000, 2000, 2160, 36, 0, "finished"),
    ]
    assert daemon.column("SELECT short FROM order_status") == [4]


def test_runs_outlive_their_order_and_removed_machines_do_not_stay(new_daemon, client):
    short = "events = '1s', finished_orders = '1s'"
    daemon = new_daemon(f"retention = {{ {short} }}").start()
    client.apply(*LOT, operation("finish", "A", "10"), operation("finish", "A", "20"))
    client.apply({"type": "machine.remove", "machine": "M2"})
    until(lambda: not daemon.sql("SELECT 1 FROM order_status UNION SELECT 1 FROM machines WHERE id = 'M2'"))
    assert daemon.column("SELECT count(*) FROM run_history") == [2]
    daemon.reload(f"retention = {{ {short}, history = '1s' }}")
    until(lambda: not daemon.sql("SELECT * FROM run_history"))


def test_warnings_reach_the_log(daemon, client):
    client.apply(*LOT, operation("start", "A", "10"), operation("progress", "A", "10", done=9))
    client.apply(operation("progress", "A", "10", done=2))
    daemon.await_log(r"warning: event 7 .*operation.progress A/10.*fell from 9 to 2")


def test_an_order_that_cannot_be_planned_is_still_late_and_due_on_its_day(daemon, client):
    client.apply(machine("M1"), order("A", {"M1": 60}, due="2026-03-17"), {"type": "machine.down", "machine": "M1"})
    [(due, end, tardiness)] = daemon.sql("SELECT due_s, end_s, tardiness_s FROM order_status")
    schedule = daemon.ask("schedule")
    assert (end, tardiness) == (None, schedule["now_s"] - due)
    assert schedule["orders"][0]["tardiness_s"] == tardiness
    assert daemon.ask("status")["orders_late"] == 1
    assert "2026-03-17  at least" in batsched("schedule", "--db", daemon.database).stdout


def test_a_quote_waits_for_a_finished_order_to_cure(daemon, client):
    curing = [{"id": "1", "machines": {"M1": 60}, "wait_after": "8h"}]
    finished = int(time.time())
    client.apply(machine("M1"), order("007", operations=curing), operation("finish", "007", at=finished))
    [result] = client.send(order("B", {"M1": 600}, after_orders=[7], type="order.quote"))
    assert result["end_s"] == finished + 8 * 3600 + 600


def test_a_plan_that_fails_the_check_costs_only_its_order(daemon, client):
    client.apply(machine("M1"), order("A", {"M1": 60}, {"M9": 60}), order("B", {"M1": 60}))
    daemon.stop()
    # No event leads to a queued operation with an end, on which the planner and the check disagree.
    body = json.loads(daemon.column("SELECT body FROM orders WHERE id = 'A'")[0])
    daemon.write(
        "UPDATE orders SET body = ? WHERE id = 'A'", json.dumps(body | {"progress": {"2": {"end": 7 * 10**12}}})
    )
    daemon.start().await_log("error: infeasible plan: A/1 starts while its workpiece is elsewhere")
    client.apply(order("C", {"M1": 60}))
    assert daemon.column("SELECT order_id FROM current_schedule ORDER BY 1") == ["B", "C"]
    assert "defect" in daemon.column("SELECT reason FROM unscheduled_operations")[0]
    health = daemon.ask("status")["health"]
    assert not health["healthy"] and "A/1" in health["plan_error"]
    client.apply({"type": "order.cancel", "order": "A"})
    assert daemon.ask("status")["health"]["healthy"]


def test_work_behind_an_overrun_moves_to_an_idle_machine_with_no_event(new_daemon, client):
    daemon = new_daemon("plan = { slide = '1s', settle = 0, freeze = 0, min_gain = 0, move_cost = 0 }").start()
    client.apply(machine("M1"), machine("M2"), order("A", {"M1": 1}), operation("start", "A"))
    client.apply(order("B", {"M1": 60, "M2": 63}))
    until(lambda: daemon.column("SELECT machine_id FROM current_schedule WHERE order_id = 'B'") == ["M2"])
    assert daemon.column("SELECT overdue FROM current_schedule WHERE order_id = 'A'") == [1]
