"""People, tools, benches and ovens, through the real binary."""

import csv
import io
import itertools
import json
import time
from xml.etree import ElementTree

import pytest

from rig.program import EXAMPLES, batsched, solve
from rig.shops import crewed_shop, events_of, machine, operation, order, resource
from rig.waiting import until

CREW_SHOP = EXAMPLES / "crew-shop.json"


def needing(name, machine_id, seconds, *needs, **fields):
    return order(name, operations=[{"id": "1", "machines": {machine_id: seconds}, "needs": list(needs)}], **fields)


def orders_of(dispatch_list):
    return [row["order"] for row in dispatch_list["operations"]]


@pytest.fixture
def shop(daemon, client):
    """A runs on M1 with the jig, for an hour."""
    client.apply(machine("M1"), machine("M2"), resource("jig"), resource("Anna", capabilities=["welding"]))
    client.apply(needing("A", "M1", 3600, "jig"), operation("start", "A"))
    return daemon


def test_lists_and_views_say_who_has_what(shop, client):
    client.apply(needing("B", "M2", 600, "jig", {"capability": "welding", "during": "work"}, due=time.time() + 900))
    first, second = client.latest("batsched/resources/jig/dispatch", lambda rows: len(orders_of(rows)) == 2)[
        "operations"
    ]
    assert second["start_s"] == first["end_s"]
    assert second["resources"] == [{"id": "jig", "during": "all"}, {"id": "Anna", "during": "work"}]
    assert shop.sql("SELECT * FROM resource_schedule WHERE resource_id = 'Anna'") == [
        ("Anna", "B", "1", "M2", "work", second["start_s"], second["end_s"])
    ]
    [cause] = shop.column("SELECT late_because FROM order_status WHERE order_id = 'B'")
    assert cause.startswith("waits for jig, which A holds")
    listed = batsched("schedule", "--db", shop.database, "--resource", "Anna", "--csv").stdout
    assert len(listed.splitlines()) == 2


def test_sickness_takes_work_out_of_the_plan_until_it_ends(shop, client):
    client.apply(needing("B", "M2", 600, "Anna"), {"type": "resource.down", "resource": "Anna"})
    assert shop.sql("SELECT * FROM unscheduled_operations") == [("B", "1", "it needs Anna, which is down")]
    assert shop.column("SELECT state FROM resource_status WHERE resource_id = 'Anna'") == ["down"]
    client.apply({"type": "resource.up", "resource": "Anna"})
    assert orders_of(client.latest("batsched/resources/Anna/dispatch", orders_of)) == ["B"]
    client.apply({"type": "resource.remove", "resource": "Anna"})
    client.until(lambda: client.heard["batsched/resources/Anna/dispatch"][-1] == b"")


def test_what_running_work_holds_outlasts_a_kill(shop, client):
    client.apply(resource("Ben", capabilities=["welding"]), needing("B", "M2", 600, {"capability": "welding"}))
    client.apply(operation("start", "B", resources=["Ben"]), {"type": "resource.down", "resource": "Anna"})
    held = "SELECT resource_id, order_id, start_s, end_s FROM resource_schedule ORDER BY 2"
    before = shop.sql(held)
    assert [row[:2] for row in before] == [("jig", "A"), ("Ben", "B")]
    shop.kill()
    shop.start()
    client.apply(machine("M3"), needing("C", "M3", 60, {"capability": "welding"}))
    assert shop.sql(held) == [*before, ("Ben", "C", before[1][3], before[1][3] + 60)]


def test_a_quote_waits_for_the_tool(shop, client):
    [result] = client.send(needing("Q", "M2", 600, "jig", type="order.quote"))
    assert result["end_s"] == shop.column("SELECT end_s FROM current_schedule")[0] + 600


def test_an_event_about_an_unknown_resource_waits_for_it(shop, client):
    assert client.outcome({"type": "resource.down", "resource": "Ben"})["status"] == "waiting"
    client.apply(resource("Ben"))
    assert shop.column("SELECT resource_id FROM resource_status WHERE state = 'down'") == ["Ben"]


@pytest.mark.parametrize("algorithm", ["bat", "bat-paper", "bat-standard", "ga", "dpso"])
def test_every_algorithm_gives_the_jig_to_one_at_a_time(algorithm):
    plan = solve(CREW_SHOP, "--algorithm", algorithm, "--iterations", 500)
    rows = [row for row in plan["operations"] if {"id": "jig", "during": "all"} in row["resources"]]
    times = [moment for held in sorted((row["setup_start_s"], row["end_s"]) for row in rows) for moment in held]
    assert (len(rows), plan["unscheduled"]) == (4, [])
    assert times == sorted(times)


def test_the_sheet_and_the_chart_show_resources(tmp_path):
    chart = tmp_path / "plan.svg"
    sheet = batsched("solve", CREW_SHOP, "--iterations", 500, "--csv", "--gantt", chart).stdout
    assert sum("jig" in row["resources"] for row in csv.DictReader(io.StringIO(sheet))) == 4
    assert {"Anna", "jig", "Oven"} <= set(ElementTree.parse(chart).getroot().itertext())


def test_a_file_that_is_sent_brings_its_resources(daemon):
    batsched("send", "--broker", daemon.broker_url, CREW_SHOP)
    assert len(events_of(json.loads(CREW_SHOP.read_text()))) == daemon.ask("schedule")["last_seq"]
    assert daemon.sql("SELECT * FROM unscheduled_operations") == []


def test_every_policy_of_the_simulator_works_a_shop_with_crews():
    arguments = ("--orders", 20, "--seeds", 2, "--iterations", 100, "--json")
    policies = json.loads(batsched("simulate", CREW_SHOP, *arguments).stdout)["policies"]
    assert all(policy["flow_time_s"] > 3600 for policy in policies)
    assert policies[0]["frozen_moved"] == 0


@pytest.mark.plain_build
def test_a_large_plan_gains_between_reports_and_its_views_agree(broker, new_daemon, new_client):
    daemon = new_daemon("plan.settle = '1h'").start()
    client = new_client("batsched/results")
    client.apply(*events_of(crewed_shop(2100, time.time())))
    [first] = daemon.sql("SELECT order_id, operation_id, machine_id FROM current_schedule ORDER BY start_s LIMIT 1")
    client.apply(operation("start", *first[:2], machine=first[2]))
    [started] = daemon.column("SELECT max(revision) FROM revisions")
    seconds_left = itertools.cycle(range(600, 0, -1))

    def report_and_look():
        client.apply(operation("progress", *first[:2], remaining=next(seconds_left)))
        return daemon.sql("SELECT 1 FROM revisions WHERE revision > ? AND cause = 'search'", started)

    until(report_and_look)
    daemon.stop()
    by_rows = """
        SELECT value ->> 'id', order_id, operation_id, machine_id, value ->> 'during',
            iif(value ->> 'during' = 'work', start_s, setup_start_s),
            iif(value ->> 'during' = 'setup', setup_end_s, end_s)
        FROM current_schedule, json_each(resources)"""
    held = sorted(daemon.sql("SELECT * FROM resource_schedule"))
    assert {during for *_, during, _start, _end in held} == {"setup", "work", "all"}
    assert held == sorted(daemon.sql(by_rows))
    assert "infeasible" not in daemon.log()


@pytest.mark.plain_build
def test_a_new_order_in_a_large_plan_goes_last_and_then_gets_its_place(broker, new_daemon, new_client):
    daemon = new_daemon("search.time_limit = 0").start()
    client = new_client("batsched/results")
    orders = [order(f"O{number}", {"M1": 600}) for number in range(2100)]
    client.apply(machine("M1"), *orders, operation("start", "O0", machine="M1"))
    client.apply(order("soon", {"M1": 600}, due=int(time.time()) + 7200))
    [patch] = daemon.column("SELECT revision FROM revisions WHERE cause = 'order.set soon'")
    client.apply({"type": "order.cancel", "order": "O7"}, operation("finish", "O0"))

    until(lambda: daemon.column("SELECT tardiness_s FROM order_status WHERE order_id = 'soon'") == [0])
    assert daemon.column("SELECT weighted_tardiness_s FROM revisions WHERE revision = ?", patch)[0] > 0
    assert daemon.column("SELECT count(*) FROM current_schedule") == [2099]
    causes = set(daemon.column("SELECT cause FROM revisions WHERE revision > ?", patch))
    assert "whole repair" in causes
    assert "search" not in causes
