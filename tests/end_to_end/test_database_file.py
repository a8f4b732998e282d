import json
import os
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from rig.daemon import Daemon
from rig.program import ROOT, batsched
from rig.shops import machine, operation, order
from rig.waiting import until

NOBODY = 65534


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can become another user")
def test_a_reader_under_another_user_reads_during_a_run_and_after_it(broker, client):
    def read():
        shell = ["sqlite3", "-readonly", daemon.database, "SELECT order_id FROM current_schedule"]
        return subprocess.check_output(shell, user=NOBODY, group=os.getegid(), extra_groups=[], text=True)

    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o750)
        daemon = Daemon(Path(folder), broker.url)
        daemon.wrapper = ["sh", "-c", 'umask 027 && exec "$@"', "-"]
        try:
            daemon.start()
            client.apply(machine("M1"), order("A", {"M1": 60}))
            assert read() == "A\n"
            daemon.stop()
            assert read() == "A\n"
            daemon.start().kill()
            assert read() == "A\n"
        finally:
            daemon.kill()


def test_a_long_reader_keeps_its_revision_and_holds_nothing_up(daemon, client):
    def churn():
        client.apply(order("B", {"M1": 60}, data={"text": os.urandom(8000).hex()}))
        return Path(f"{daemon.database}-wal").stat().st_size

    client.apply(machine("M1"), order("A", {"M1": 60}))
    with closing(sqlite3.connect(f"file:{daemon.database}?mode=ro", uri=True, isolation_level=None)) as reader:
        reader.execute("BEGIN")
        before = reader.execute("SELECT * FROM current_schedule").fetchall()
        until(lambda: churn() > 12 << 20)
        assert reader.execute("SELECT * FROM current_schedule").fetchall() == before
    until(lambda: churn() <= 8 << 20)


def test_a_backup_of_a_running_daemon_restores(daemon, new_daemon, client, tmp_path):
    client.apply(machine("M1"), order("A", {"M1": 600}), operation("start", "A"))
    batsched("backup", tmp_path / "copy.db", "--db", daemon.database)
    assert "itself" in batsched("backup", daemon.database, "--db", daemon.database, status=2).stderr
    daemon.stop()
    restored = new_daemon(folder="restored")
    shutil.copy(tmp_path / "copy.db", restored.database)
    restored.start()
    client.apply(order("B", {"M1": 60}))
    assert restored.sql("SELECT order_id, state FROM current_schedule") == [("A", "running"), ("B", "planned")]


def overwrite_pages(path):
    whole = path.read_bytes()
    path.write_bytes(whole[:8192] + b"\xa5" * (len(whole) - 8192))


def run_sql(script):
    return lambda path: subprocess.run(["sqlite3", path, script], check=True)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (overwrite_pages, "damaged|malformed"),
        (lambda path: path.write_bytes(path.read_bytes()[:20000]), "damaged|malformed"),
        (lambda path: path.write_text("order,operation\n" * 100), "not a database"),
        (run_sql("PRAGMA user_version = 99"), "from a newer batsched"),
        (run_sql("PRAGMA application_id = 0"), "not a batsched database"),
    ],
)
def test_a_damaged_or_newer_database_is_refused_untouched(new_daemon, spoil, message):
    daemon = new_daemon()
    run_sql(f".read {ROOT}/tests/samples/format-1.sql")(daemon.database)
    spoil(daemon.database)
    before = daemon.database.read_bytes()
    assert daemon.launch().wait() == 1
    assert any(words in daemon.log() for words in message.split("|")), daemon.log()
    assert daemon.database.read_bytes() == before


@pytest.mark.parametrize("sample", ["format-1", "format-2"])
def test_the_sample_of_each_format_opens_whole(new_daemon, client, sample):
    expected = json.loads((ROOT / f"tests/samples/{sample}.json").read_text())
    daemon = new_daemon(expected.get("settings", ""))
    run_sql(f".read {ROOT}/tests/samples/{sample}.sql")(daemon.database)
    daemon.start().await_log("the board is at")
    for query, rows in expected["queries"].items():
        assert [list(row) for row in daemon.sql(query)] == rows, query
    # Each definition says again what the database holds, so none may change the plan.
    daemon.await_idle()
    client.apply(*expected["definitions"])
    assert not any(".set" in cause for cause in daemon.column("SELECT cause FROM revisions")[expected["revisions"] :])
    assert client.outcome(expected["repeat"])["status"] == "duplicate"
    client.apply(order("LATER", {"M1": 60}))
    assert daemon.column("SELECT state FROM order_status WHERE order_id = 'LATER'") == ["held"]


def test_a_pruned_order_does_not_come_back(new_daemon, client):
    daemon = new_daemon("retention = { events = '1s', revisions = '1s', finished_orders = '1s' }").start()
    client.apply(machine("M1"), order("A", {"M1": 60}), operation("finish", "A"))
    kept = "SELECT 1 FROM order_status UNION SELECT 1 FROM operation_history UNION SELECT 1 FROM revisions"
    until(lambda: not daemon.sql(kept))
    assert "finished long ago" in client.outcome(order("A", {"M1": 60}))["warnings"][0]
    assert daemon.sql("SELECT * FROM current_schedule") == []


@pytest.mark.parametrize("files", ["batsched.db", "batsched.db-wal", "batsched.db*"])
def test_files_that_are_deleted_under_the_daemon_are_noticed_and_nothing_is_lost(daemon, client, files):
    client.apply(machine("M1"), order("A", {"M1": 600}))
    for file in list(daemon.database.parent.glob(files)):
        file.unlink()
    client.publish(order("B", {"M1": 600}))
    assert daemon.wait() == 1
    assert "deleted" in daemon.log()
    daemon.start()
    until(lambda: daemon.column("SELECT order_id FROM current_schedule ORDER BY 1") == ["A", "B"])


def test_a_database_that_is_replaced_twice_is_rescued_twice(daemon, client, tmp_path):
    client.apply(machine("M1"))
    batsched("backup", tmp_path / "old.db", "--db", daemon.database)
    for name in "AB":
        client.apply(order(name, {"M1": 600}))
        os.replace(shutil.copy(tmp_path / "old.db", f"{daemon.database}.new"), daemon.database)
        assert daemon.wait() == 1
        daemon.start()
    for name, suffix in (("A", "rescued"), ("B", "rescued-2")):
        with closing(sqlite3.connect(f"{daemon.database}.{suffix}")) as rescued:
            assert rescued.execute("SELECT order_id FROM order_status").fetchall() == [(name,)]
