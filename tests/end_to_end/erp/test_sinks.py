"""What `batsched sync` gives back."""

import csv
import shutil
import sqlite3
from contextlib import closing
from datetime import date

from rig.feed_kills import kill_along_the_feed
from rig.program import batsched
from rig.shops import machine, operation, order
from rig.sync import Sync, sync_once
from rig.waiting import until

DAY = f"{date.today().year + 2}-03-05"
START = f"{DAY}T06:00:00Z"


def stops(client, count):
    client.apply(*({"type": f"machine.{state}", "machine": "M1"} for _ in range(count) for state in ("down", "up")))


def test_a_receiver_gets_each_change_once_it_takes_them(plant, client, receiver):
    daemon = plant(f"[[sink]]\nname = 'erp'\nurl = '{receiver.url}'")
    client.apply(machine("M1"))
    stops(client, 300)
    receiver.status = 503
    assert "status 503" in sync_once(daemon, status=1)
    receiver.status = 200
    assert "Changes to send: 600" in sync_once(daemon, "--dry-run")
    assert receiver.changes == []
    daemon.stop()
    sync_once(daemon)
    daemon.start()
    with Sync(daemon):
        stops(client, 1)
        until(lambda: len(receiver.changes) >= 602)
    assert receiver.changes == daemon.request("/api/changes")[1]["changes"]


def test_a_restored_database_does_not_leave_a_receiver_behind(plant, client, receiver, tmp_path):
    daemon = plant(f"[[sink]]\nname = 'erp'\nurl = '{receiver.url}'")
    client.apply(machine("M1"))
    stops(client, 1)
    batsched("backup", tmp_path / "copy.db", "--db", daemon.database)
    stops(client, 2)
    sync_once(daemon)
    daemon.stop()
    for suffix in ("-wal", "-shm"):
        daemon.database.with_name("batsched.db" + suffix).unlink()
    shutil.copy(tmp_path / "copy.db", daemon.database)
    daemon.start()
    stops(client, 1)
    assert "the numbers from 3 on again" in sync_once(daemon)
    assert [change["seq"] for change in receiver.changes] == [1, 2, 3, 4, 5, 6, 3, 4]


def test_the_file_has_planned_and_unscheduled_work(plant, client):
    daemon = plant("plant.timezone = 'Europe/Berlin'\n[[sink]]\nname = 'dates'\nfile = 'dates.csv'")
    client.apply(machine("M1"), order('A,"1"', {"M1": 60}, {"M1": 60}, release=START), order("B", {"M9": 60}))
    sync_once(daemon)
    first, second, lost = csv.DictReader(daemon.config.with_name("dates.csv").read_text("utf-8-sig").splitlines())
    assert [first[key] for key in ("order", "starts_at", "starts_local")] == ['A,"1"', START, f"{DAY} 07:00:00"]
    assert (second["order_starts_at"], first["order_ends_at"]) == (START, second["ends_at"])
    assert (lost["state"], lost["ends_at"], "M9" in lost["reason"]) == ("unscheduled", "", True)


def test_statements_run_for_changes_and_for_dates_that_have_moved(plant, client, tmp_path):
    def erp(statement):
        with closing(sqlite3.connect(tmp_path / "erp.db")) as connection, connection:
            return connection.execute(statement).fetchall()

    erp("CREATE TABLE dates (job, op, ends)")
    daemon = plant(
        f"[[sink]]\nname = 'erp'\nodbc = 'Driver=SQLite3;Database={tmp_path}/erp.db'\n"
        "statements = { dates = 'dates.sql', operation.finished = ['log.sql', 'book.sql'] }",
        dates_sql="INSERT INTO dates VALUES (:order, :operation, :ends_at)",
        log_sql="INSERT INTO dates VALUES ('booked', :seq, NULL)",
        book_sql="INSERT INTO bookings VALUES (:order, :done, :work_s);",
    )
    client.apply(machine("M1"), order("Ä'", {"M1": 60}, release=START), order("B", {"M1": 60}, quantity=2.5))
    client.apply(operation("finish", "B"))
    assert "book.sql, for change 1" in sync_once(daemon, status=1)
    assert erp("SELECT * FROM dates") == []
    erp("CREATE TABLE bookings (job, done, work)")
    for minutes in (1, 30, 120):
        client.apply(order("Ä'", {"M1": 60 * minutes}, release=START))
        sync_once(daemon)
    assert erp("SELECT * FROM bookings") == [("B", 2.5, None)]
    ends = [("Ä'", "1", f"{DAY}T06:01:00Z"), ("Ä'", "1", f"{DAY}T08:00:00Z")]
    assert erp("SELECT * FROM dates") == [("booked", 1, None), *ends]


def test_check_config_reads_the_statements(tmp_path):
    (tmp_path / "my.toml").write_text("[[sink]]\nname = 'a'\nodbc = 'DSN=a'\nstatements.dates = 'a.sql'")
    (tmp_path / "a.sql").write_text("UPDATE jobs SET finish = :end_at")
    assert "the nearest is 'ends_at'" in batsched("check-config", tmp_path / "my.toml", status=2).stderr


def test_no_kill_loses_a_change(broker, new_daemon, client):
    changes, _, _ = kill_along_the_feed(new_daemon(), client, kills=6, seed=1)
    assert changes > 100
