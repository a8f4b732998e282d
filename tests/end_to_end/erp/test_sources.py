"""What `batsched sync` loads, and what it holds back."""

import base64
import os
import sqlite3
from contextlib import closing
from urllib.request import urlopen

import pytest

from rig.program import batsched
from rig.shops import order
from rig.sync import Sync, sync_once
from rig.waiting import until

HEAD = "Order,Op,Machine,Qty,Per piece (min)\n"
FILE = "[[source]]\nname = 'erp'\nfile = 'book.csv'\ncancel_missing = true\n"
SHOP = "SELECT order_id, operation_id, quantity FROM current_schedule ORDER BY 1, 2"


def book(orders=12, name="A"):
    """Sorted by step, so that half of it still has every order."""
    return HEAD + "".join(f"{name}{number},{step},M1,6,10\n" for step in (10, 20) for number in range(orders))


def export(daemon, text, name="book.csv"):
    """Dated back, since a source waits for a file that has just been written."""
    daemon.config.with_name(name).write_text(text)
    os.utime(daemon.config.with_name(name), (1e9, 1e9))


def cancelled(daemon):
    return daemon.column("SELECT order_id FROM order_status WHERE state = 'cancelled' ORDER BY 1")


def warning(daemon):
    return daemon.request("/healthz")[1]["sync"][0]["warning"] or ""


@pytest.fixture
def loaded(plant):
    daemon = plant(FILE)
    export(daemon, book())
    sync_once(daemon)
    return daemon


HARMS = {
    "it is empty": "",
    "no rows below its header": HEAD,
    "middle of a line": book()[:-2],
    "drop the last step of 12": book()[: book().index("A0,20")],
    "cancel 9 of its 12": book(3),
    "HTML": "<html>Please sign in</html>",
    "it holds events": '{"type": "machine.down", "machine": "M1"}',
}


def test_an_export_that_has_come_to_harm_changes_nothing_and_is_reported(loaded):
    before = loaded.sql(SHOP)
    for cause, text in HARMS.items():
        export(loaded, text)
        assert cause in sync_once(loaded, status=1)
        assert (loaded.sql(SHOP), cause in warning(loaded)) == (before, True)
    assert "WARNING: source 'erp' has failed" in batsched("status", "--db", loaded.database).stdout
    with urlopen(loaded.board_url + "/metrics") as answer:
        assert 'batsched_sync_ok{source="erp"} 0' in answer.read().decode()
    export(loaded, book())
    sync_once(loaded)
    assert warning(loaded) == ""


def test_a_confirmation_holds_for_one_load(loaded, client):
    export(loaded, book(6))
    sync_once(loaded, status=1)
    [held] = loaded.column("SELECT held_load FROM sync_status")
    client.apply({"type": "sync.confirm", "source": "erp", "held_load": held})
    export(loaded, book(5))
    sync_once(loaded, status=1)
    assert cancelled(loaded) == []
    sync_once(loaded, "--confirm", "erp")
    assert len(cancelled(loaded)) == 7
    export(loaded, book(5) + book(7, "B")[len(HEAD) :])
    sync_once(loaded)
    export(loaded, book(5))
    sync_once(loaded, status=1)


def test_a_source_cancels_only_what_it_alone_has_brought(plant, client):
    daemon = plant(FILE + FILE.replace("erp", "other").replace("book", "other"))
    export(daemon, book(3))
    export(daemon, book(2), "other.csv")
    client.apply(order("by hand", {"M1": 60}))
    sync_once(daemon)
    export(daemon, book(1))
    assert "A2 (would be cancelled)" in sync_once(daemon, "--dry-run")
    assert cancelled(daemon) == []
    sync_once(daemon)
    assert cancelled(daemon) == ["A2"]
    export(daemon, book(1), "other.csv")
    sync_once(daemon)
    assert cancelled(daemon) == ["A1", "A2"]


def test_a_sheet_of_one_column_does_not_take_a_planners_later_word_back(plant, client):
    daemon = plant(FILE + "[[source]]\nname = 'sales'\nfile = 'weights.csv'")
    export(daemon, book(1))
    weights = []
    for text, planner in (("A0,2", 7), ("A0,2", None), ("A0,3", None)):
        export(daemon, f"Order,Weight\n{text}\n", "weights.csv")
        sync_once(daemon)
        weights += daemon.column("SELECT value FROM overrides")
        if planner:
            client.apply({"type": "order.update", "id": "A0", "weight": planner})
    assert weights == ["2", "7", "3"]


def answer(body, status=200, length=None):
    return f"HTTP/1.1 {status} X\r\nContent-Length: {length or len(body)}\r\n\r\n{body}".encode()


def test_a_url_that_fails_hangs_or_breaks_off_changes_nothing(plant, receiver):
    login = "username = 'me'\npassword_file = 'erp.password'\nheaders_file = 'erp.headers'"
    source = f"[[source]]\nname = 'erp'\nurl = '{receiver.url}'\ntimeout = 2\n{login}"
    daemon = plant(source, erp_password="secret\r\n", erp_headers="X-Key: 7\n")
    faults = {"status 503": answer("later", 503), "remaining": answer(book(6), length=9999), "timeout of 2 s": b""}
    for cause, receiver.answer in faults.items():
        assert cause in sync_once(daemon, status=1)
    assert daemon.sql(SHOP) == []
    receiver.answer = answer(book(1))
    sync_once(daemon)
    assert len(daemon.sql(SHOP)) == 2
    headers = receiver.headers[-1]
    assert (headers["X-Key"], base64.b64decode(headers["Authorization"].split()[1])) == ("7", b"me:secret")


def test_queries_are_read_as_sheets(plant, tmp_path):
    def change(script):
        with closing(sqlite3.connect(tmp_path / "erp.db")) as erp:
            erp.executescript(script)

    change(
        "CREATE TABLE jobs (id TEXT, qty REAL, due TIMESTAMP, note TEXT);"
        "CREATE TABLE steps (job, op INT, minutes REAL);"
        f"INSERT INTO jobs VALUES ('Größe-1', 10, '2040-03-05 06:30:00', '{'ß' * 3000}');"
        "INSERT INTO steps VALUES ('Größe-1', 10, 1.125)"
    )
    daemon = plant(
        f"[[source]]\nname = 'erp'\nodbc = 'Driver=SQLite3;Database={tmp_path}/erp.db'\n"
        "queries = { orders = 'orders.sql', operations = 'steps.sql' }",
        orders_sql='-- Open ones\nSELECT id AS "Order", qty, due, note FROM jobs;\n',
        steps_sql="SELECT job, op, 'M1' AS machine, minutes AS \"Per piece (min)\" FROM steps",
    )
    sync_once(daemon)
    plan = "SELECT order_id, work_s, due_s, length(json_extract(data, '$.note')) FROM current_schedule"
    assert daemon.sql(plan) == [("Größe-1", 675, 2214541800, 3000)]
    change("DELETE FROM jobs")
    assert "the query 'orders' gives no rows" in sync_once(daemon, status=1)
    change("DROP TABLE steps")
    assert "steps.sql: [SQLite]no such table" in sync_once(daemon, status=1)
    assert daemon.sql(plan) == [("Größe-1", 675, 2214541800, 3000)]


def test_it_runs_unattended_beside_a_source_that_hangs_and_is_missed_when_it_stops(plant, receiver):
    daemon = plant(f"{FILE}every = '0.5s'\n[[source]]\nname = 'slow'\nurl = '{receiver.url}'")
    export(daemon, book(2))
    with Sync(daemon) as sync:
        until(lambda: len(daemon.sql(SHOP)) == 4)
        daemon.config.with_name("book.csv").write_text(book(1))
        until(lambda: cancelled(daemon) == ["A1"] and warning(daemon) == "")
        until(lambda: "A1 (cancelled)" in sync.log.read_text())
    until(lambda: "is late" in warning(daemon))
    assert daemon.request("/healthz")[0] == 200


def test_a_file_that_is_no_longer_renewed_fails(plant):
    daemon = plant(FILE + "max_age = '2d'")
    export(daemon, book())
    assert "more than max_age" in sync_once(daemon, status=1)
