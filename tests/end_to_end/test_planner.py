"""A planner's commands against a running daemon."""

import datetime
import json
import os
import re
import subprocess
import time

import openpyxl
import pytest
from workbooks import HEAD, save

from rig.program import BUILD, ROOT, batsched, solve
from rig.shops import busy_shop, events_of, machine, operation, order
from rig.waiting import until

HOUR = 3600
TODAY = datetime.date.today()
SATURDAY, SUNDAY, MONDAY = (TODAY + datetime.timedelta(day - TODAY.weekday()) for day in (19, 20, 21))
FLANGE = {"type": "product.set", "id": "flange", "operations": [{"id": "1", "machines": ["Lathe 1"], "per_piece": 60}]}
BOOK = "Order,Product,Qty,Customer\nA,flange,10,North\nB,flange,20,South\nC,flange,30,West\n"


@pytest.fixture
def daemon(broker, new_daemon):
    settings = f'[plant]\ntimezone = "Asia/Tokyo"\n[mqtt]\nbroker = "{broker.url}"\n'
    return new_daemon(settings + "[search]\ntime_limit = 0.2\nidle_time = 0\n").start()


@pytest.fixture
def run(daemon, client):
    """Runs a command on a shop with one lathe and one product."""
    client.apply(machine("Lathe 1", capabilities=["turn"]), FLANGE)
    return lambda command, *flags, **options: batsched(command, "--config", daemon.config, *flags, **options)


def plan_of(daemon):
    return daemon.sql("SELECT order_id, machine_id, position, state, done, work_s FROM current_schedule ORDER BY 1")


def orders_of(daemon):
    return dict(daemon.sql("SELECT order_id, state FROM order_status"))


def test_the_manuals_page_runs_as_it_is_written(daemon, tmp_path):
    """A block of text is the file that was last named before it."""
    page = (ROOT / "docs/planning.md").read_text()
    prelude = f"""batsched() {{
      case $1 in schedule | export | learned) set -- "$@" --db {daemon.database} ;; esac
      [[ $* != *--live* ]] || set -- "$@" --db {daemon.database}
      {BUILD}/batsched "$@" --config {daemon.config}
    }}\n"""
    said = ""
    for block in re.finditer(r"```(sh|text)\n(.*?)```", page, re.DOTALL):
        if block[1] == "text":
            (tmp_path / re.findall(r"`(\w+\.\w+)`", page[: block.start()])[-1]).write_text(block[2])
            continue
        done = subprocess.run(["bash", "-ec", prelude + block[2]], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == os.EX_OK and "warning" not in done.stderr, block[2] + done.stderr
        said += done.stdout
    assert "Orders: 1 new, 2 changed, 0 unchanged, 2 missing." in said
    assert "400 of flange would be done on" in said
    states = {"A-1001": "open", "A-1002": "held", "A-1003": "cancelled", "A-1004": "open", "R-17": "cancelled"}
    assert orders_of(daemon) == states
    assert "Lathe 1" in openpyxl.load_workbook(tmp_path / "fortnight.xlsx").sheetnames
    again = batsched("send", tmp_path / "live.xlsx", "--config", daemon.config, "--dry-run", "--json")
    summary = json.loads(again.stdout)
    assert [kind["new"] + kind["changed"] for kind in (summary, summary["machines"], summary["resources"])] == [[]] * 3


def test_the_same_sheet_again_moves_nothing_and_keeps_progress(daemon, client, run):
    run("send", "-", input=BOOK)
    client.apply(operation("start", "B"), operation("progress", "B", done=5))
    daemon.await_idle()
    before = plan_of(daemon)
    *results, summary = map(json.loads, run("send", "-", "--json", input=BOOK).stdout.splitlines())
    assert summary["unchanged"] == ["A", "B", "C"]
    assert not any(result["changed"] for result in results)
    assert [row[:5] for row in plan_of(daemon)] == [row[:5] for row in before]


def test_a_dry_run_tells_what_the_load_then_does(daemon, client, run):
    run("send", "-", input=BOOK)
    today = BOOK.replace("20,", "25,").replace("C,", "D,")
    last_seq = daemon.ask("schedule")["last_seq"]
    assert "B: quantity 20 -> 25" in run("send", "-", "--dry-run", input=today).stdout
    assert (daemon.ask("schedule")["last_seq"], sorted(orders_of(daemon))) == (last_seq, ["A", "B", "C"])
    summary = json.loads(run("send", "-", "--cancel-missing", "--json", input=today).stdout)
    assert [summary[key] for key in ("unchanged", "changed", "missing", "new")] == [["A"], ["B"], ["C"], ["D"]]
    assert orders_of(daemon) == {"A": "open", "B": "open", "C": "cancelled", "D": "open"}


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("Order,Product,Qty\nD,flange,5\nE,flange,many\n", "'many'"),
        ("Order,Product,Qty\nD,flange,5\nE,flang,5\n", "'flange'"),
        ("Order,Product,Qty\n", "no rows"),
        ("Order,Operation,Machine,Duration\nD,1,Mill,5\nE,1,lathe1,5\n", "is 'Lathe 1' meant?"),
    ],
)
def test_a_bad_sheet_changes_nothing(daemon, run, sheet, cause):
    run("send", "-", input=BOOK)
    assert cause in run("send", "-", "--cancel-missing", input=sheet, status=2).stderr
    assert orders_of(daemon) == dict.fromkeys("ABC", "open")
    assert daemon.column("SELECT machine_id FROM machine_status") == ["Lathe 1"]


def test_an_export_that_still_lists_a_finished_order_loads(daemon, client, run):
    run("send", "-", input=BOOK)
    client.apply(operation("finish", "A"))
    assert "finished  A" in run("send", "-", input=BOOK.replace("10,", "11,") + "D,flange,5,East\n").stdout
    assert orders_of(daemon) == {"A": "finished", "B": "open", "C": "open", "D": "open"}


def test_a_workbook_changes_only_what_it_speaks_of(daemon, client, run, tmp_path):
    file = tmp_path / "book.xlsx"
    days = [TODAY + datetime.timedelta(days) for days in (3, 5)]
    closed = "SELECT day FROM machine_load WHERE open_s = 0"
    holidays = [["Machine", "From"], ["Lathe 1", days[0]]]
    save(file, Machines=[["Machine"], ["Lathe 1"]], Holidays=holidays)
    assert "Lathe 1: closed" in run("send", file).stdout
    save(tmp_path / "small.xlsx", Maintenance=[holidays[0], ["Lathe 1", days[1]]])
    run("send", tmp_path / "small.xlsx")
    run("send", file)
    assert daemon.column(closed) == [str(day) for day in days]
    assert "turn" in daemon.column("SELECT capabilities FROM machine_status")[0]
    save(file, Machines=[["Machine"], ["Lathe 1"]], Holidays=holidays[:1])
    run("send", file)
    assert daemon.column(closed) == [str(days[1])]


def test_small_changes_outlast_a_restart(daemon, client, run):
    now = int(time.time())
    client.apply({"type": "order.set", "id": "A", "product": "flange", "quantity": 120, "due": now, "data": {"a": 1}})
    close = {"type": "machine.close", "machine": "Lathe 1", "from": now + HOUR, "to": now + 3 * HOUR}
    client.apply(close, {"type": "order.update", "id": "A", "due": None}, order("wrong", {"Lathe 1": 5}))
    client.apply({"type": "order.remove", "order": "wrong"})
    daemon.stop()
    daemon.start()
    results = client.send(close, machine("Lathe 1", capabilities=["turn"]))
    assert [result["changed"] for result in results] == [False, False]
    row = daemon.sql("SELECT order_id, product, due_s, work_s, end_s - start_s, data FROM current_schedule")
    assert row == [("A", "flange", None, 2 * HOUR, 4 * HOUR, '{"a":1}')]
    assert list(orders_of(daemon)) == ["A"]


def test_a_change_that_strands_work_warns(client, run):
    client.apply({"type": "order.set", "id": "A", "operations": [{"id": "1", "capability": "turn", "duration": 60}]})
    change = json.dumps({"type": "machine.update", "id": "Lathe 1", "capabilities": None})
    asked = run("what-if", "-", input=change)
    assert "1 order could no longer be planned" in asked.stdout
    assert "A/1" in asked.stderr
    assert "strands planned work" in run("send", "-", input=change).stdout


def test_questions_are_answered_in_the_plants_time_and_change_nothing(daemon, client, run):
    closed = [int(time.time()) - HOUR, f"{MONDAY} 06:00"]
    client.apply({"type": "machine.update", "id": "Lathe 1", "closed": [closed]})
    run("send", "-", input=f"Order,Product,Qty,Due\nA,flange,60,{SUNDAY}\n")
    daemon.await_idle()
    before = daemon.ask("schedule")["operations"]
    overtime = f"Machine,From,To,Kind\nLathe 1,{SATURDAY} 08:00,{SATURDAY} 12:00,overtime\n"
    answer = run("what-if", "-", input=overtime).stdout
    assert "No order would be late, against 1 now." in answer
    assert re.search(rf"A +Saturday {SATURDAY} 09:00 +46 h earlier", answer)
    assert f"Monday {MONDAY} 07:30 (Asia/Tokyo)" in run("quote", "--product", "flange", "--quantity", 30).stdout
    assert "the nearest is 'flange'" in run("quote", "--product", "flang", status=2).stderr
    assert daemon.ask("schedule")["operations"] == before


def test_an_event_overtakes_a_long_question(daemon, client, run):
    daemon.reload(daemon.config.read_text() + "quote_time = 60\n")
    daemon.await_log("reloaded")
    client.publish(
        {"type": "what_if", "event_id": "long", "events": events_of(busy_shop(1000, time.time() - 24 * HOUR))}
    )
    client.apply(order("A", {"Lathe 1": 60}))
    until(lambda: plan_of(daemon))
    assert "long" not in [result["event_id"] for result in client.results]


def test_a_shifts_list_has_real_dates_and_keeps_text_as_text(daemon, client, run, tmp_path):
    client.apply(machine("Press [2]/a"), order("0010", {"Lathe 1": HOUR}, release=f"{MONDAY} 06:00"))
    client.apply(order("=1+1", {"Press [2]/a": HOUR}, release=f"{MONDAY} 13:30"), order("lost", {"M9": 5}))
    client.apply(order("late", {"Lathe 1": HOUR}, release=f"{MONDAY} 14:00"))
    file = tmp_path / "shift.xlsx"
    run("schedule", "--db", daemon.database, "--from", f"{MONDAY} 06:00", "--to", "14:00", "--xlsx", file)
    lathe, press, unscheduled = openpyxl.load_workbook(file)
    assert (lathe.title, lathe.max_row, lathe.print_title_rows) == ("Lathe 1", 3, "$1:$2")
    assert lathe.sheet_properties.pageSetUpPr.fitToPage
    row = dict(zip(*list(lathe.values)[1:], strict=True))
    assert (row["Order"], row["Start"]) == ("0010", datetime.datetime.combine(MONDAY, datetime.time(6)))
    assert (press["B3"].value, press["B3"].data_type) == ("=1+1", "s")
    assert unscheduled["A3"].value == "lost"


def test_the_live_shop_moves_to_another_daemon(daemon, client, run, new_daemon, broker, tmp_path):
    run("send", "-", input=BOOK)
    client.apply(operation("finish", "A"), operation("start", "C"), operation("progress", "C", done=20))
    exported = tmp_path / "live.json"
    exported.write_text(run("export", "--db", daemon.database).stdout)
    run("template", tmp_path / "live.xlsx", "--db", daemon.database)
    for file in (exported, tmp_path / "live.xlsx"):
        assert solve(file, "--iterations", 10)["makespan_s"] == pytest.approx(30 * 60, abs=120)
    other = new_daemon(f'[mqtt]\ntopic_root = "other"\nbroker = "{broker.url}"\n', "other").start()
    batsched("send", tmp_path / "live.xlsx", "--config", other.config)
    assert [row[:5] for row in plan_of(other)] == [row[:5] for row in plan_of(daemon)]
    assert orders_of(other) == {"B": "open", "C": "open"}


def test_with_no_daemon_a_sheet_waits_at_the_broker_and_makes_no_twin(daemon, run, tmp_path):
    daemon.stop()
    save(tmp_path / "book.xlsx", Export=[HEAD, ["B", 1, "Lathe 1", 5]])
    assert "is a daemon running" in run("send", tmp_path / "book.xlsx", "--dry-run", "--timeout", 0.2, status=1).stderr
    sheet = "Order,Operation,Machine,Duration\nA,1,lathe 1,5\n"
    assert "no daemon has checked it" in run("send", "-", "--timeout", 0.2, input=sheet, status=1).stderr
    daemon.start()
    until(lambda: orders_of(daemon))
    assert list(orders_of(daemon)) == ["A"]
    assert daemon.column("SELECT machine_id FROM machine_status") == ["Lathe 1"]
