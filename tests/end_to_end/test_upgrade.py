"""Databases that earlier releases left in mid-shift."""

import errno
import sqlite3
import time
from contextlib import closing

import pytest

from rig.program import ROOT, batsched
from rig.shops import operation
from rig.waiting import until

SAMPLE = ROOT / "tests/samples/format-1-mid-shift"
FORMAT = len(list((ROOT / "storage/migrations").glob("*.sql")))
GEAR = {"type": "product.set", "id": "gear", "operations": [{"id": "1", "machines": ["M2"], "per_piece": 60}]}


def lay_sample(daemon, sample=SAMPLE):
    for file in daemon.database.parent.glob("batsched.db*"):
        file.unlink()
    with closing(sqlite3.connect(daemon.database)) as connection:
        connection.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF")
        if sample == SAMPLE:
            connection.executescript((ROOT / "storage/migrations/001.sql").read_text())
        connection.executescript(sample.with_suffix(".sql").read_text())
    daemon.config.write_text(sample.with_suffix(".toml").read_text())


def expect_whole(daemon):
    until(lambda: daemon.column("SELECT state FROM order_status WHERE order_id = 'C'") == ["held"])
    running = "SELECT order_id, operation_id, quantity, done FROM current_schedule WHERE state = 'running' ORDER BY 1"
    assert daemon.sql(running) == [("A", "0020", 100, 15), ("B", "0010", 70, 30)]
    runs = "SELECT order_id, operation_id, product, work_s, planned_work_s, done, outcome FROM run_history"
    assert daemon.sql(runs) == [("A", "0010", "shaft", 6600, 6000, 100, "finished")]
    assert daemon.sql("SELECT product, operation_id, runs FROM learned_times") == [("shaft", "0010", 1)]
    assert daemon.sql("SELECT source, name, value FROM tag_status ORDER BY 1, 2") == [
        ("plant/neuron/plc", "order", "A"),
        ("plant/neuron/plc", "ready", 0),
        ("plant/telegraf/opcua/M1", "done", 0),
        ("plant/telegraf/opcua/M1", "order", "B"),
    ]
    assert daemon.ask("status")["events_waiting"] == 3


def test_it_opens_whole_and_goes_on(new_daemon, client):
    daemon = new_daemon()
    lay_sample(daemon)
    expect_whole(daemon.start())
    client.apply({"type": "order.resume", "order": "C"}, GEAR)
    assert daemon.column("SELECT pin FROM current_schedule WHERE order_id = 'C' ORDER BY start_s") == [None, "held"]
    gears = "SELECT DISTINCT order_id, quantity FROM current_schedule WHERE order_id IN ('D', 'E') ORDER BY 1"
    assert daemon.sql(gears) == [("D", 5), ("E", 7)]
    assert daemon.column("SELECT state FROM current_schedule WHERE order_id = 'D'") == ["running"]

    # The remembered tags make these changes, and name their orders.
    done = {"name": "opcua", "tags": {"id": "ns=3;s=M1.done", "machine": "M1"}, "fields": {"done": True}}
    client.publish(done | {"timestamp": time.time()}, "plant/telegraf")
    client.publish({"node": "plc", "group": "mill", "values": {"ready": True}}, "plant/neuron")
    runs = "SELECT order_id, operation_id, done FROM run_history ORDER BY 1, 2"
    until(lambda: daemon.sql(runs) == [("A", "0010", 100), ("A", "0020", 100), ("B", "0010", 70)])


def test_one_of_format_2_opens_whole_and_goes_on(new_daemon, client):
    daemon = new_daemon()
    lay_sample(daemon, SAMPLE.with_name("format-2-mid-shift"))
    daemon.start()
    until(lambda: daemon.column("SELECT state FROM order_status WHERE order_id = 'C'") == ["held"])
    begun = "SELECT order_id, state, quantity, done, setup_s FROM current_schedule WHERE state <> 'planned' ORDER BY 1"
    assert daemon.sql(begun) == [("A", "running", 96, 27, 0), ("B", "setup", 40, 0, 1500)]
    assert daemon.sql("SELECT product, runs, factor FROM learned_times") == [("shaft", 2, 1.123)]
    assert daemon.ask("status")["events_waiting"] == 1

    client.publish([{"id": "count", "v": 510}], "plant/kepware")
    until(lambda: daemon.column("SELECT done FROM current_schedule WHERE state = 'running'") == [30])
    client.apply(
        {"type": "undo", "of": "desk-1"},
        {"type": "machine.up", "machine": "Lathe"},
        GEAR | {"operations": [{"id": "1", "machines": ["Lathe"], "per_piece": 60}]},
    )
    lathe = "SELECT order_id, pin FROM current_schedule WHERE machine_id = 'Lathe' ORDER BY 1"
    assert daemon.sql(lathe) == [("D", None), ("E", "held"), ("G", None)]
    client.apply(operation("finish", "A", "0020"), {"type": "operation.undo", "of": "tab1-7"})
    assert daemon.sql(begun) == []
    assert daemon.column("SELECT setup_s FROM current_schedule WHERE order_id = 'B' AND machine_id = 'Mill'") == [1500]


def test_commands_read_it_before_the_daemon_has_and_leave_it_as_it_is(new_daemon, tmp_path):
    daemon = new_daemon()
    lay_sample(daemon)
    assert len(daemon.ask("schedule")["operations"]) == 7
    batsched("backup", tmp_path / "copy.db", "--db", daemon.database)
    with closing(sqlite3.connect(tmp_path / "copy.db")) as copy:
        assert copy.execute("PRAGMA user_version").fetchall() == daemon.sql("PRAGMA user_version") == [(1,)]


@pytest.mark.plain_build
@pytest.mark.parametrize("error", [errno.EIO, 0], ids=["a disk fault", "a kill"])
def test_a_fault_at_each_write_of_the_migration_loses_nothing(injected, error):
    daemon, faults = injected
    formats = []
    while formats[-3:] != [FORMAT] * 3:
        lay_sample(daemon)
        faults.fail_writes(error, after=len(formats))
        daemon.launch()
        until(lambda: daemon.process.poll() is not None or "revision" in daemon.log())
        daemon.kill()
        faults.mend()
        formats += daemon.column("PRAGMA user_version")
        expect_whole(daemon.start())
        daemon.kill()
    assert formats.count(1) > 10
