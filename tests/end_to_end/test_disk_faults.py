import errno
import os

import pytest

from rig.shops import machine, order
from rig.waiting import until

pytestmark = pytest.mark.plain_build


@pytest.mark.parametrize("error", [errno.ENOSPC, errno.EIO], ids=os.strerror)
def test_a_fault_at_each_write_in_turn_loses_nothing(injected, client, error):
    daemon, faults = injected
    daemon.config.write_text("search.time_limit = 0")
    daemon.start()
    client.apply(machine("M1"))
    sent = []
    while True:
        faults.fail_writes(error, after=len(sent), count=1)
        sent.append(f"O{len(sent):03}")
        assert client.send(order(sent[-1], {"M1": 60}))[0]["status"] in ("applied", "duplicate")
        if faults.writes <= faults.fail_from:
            break
    faults.mend()
    assert len(sent) > 15
    daemon.kill()
    assert daemon.column("SELECT order_id FROM current_schedule ORDER BY 1") == sent
    assert daemon.column("PRAGMA integrity_check") == ["ok"]


def test_a_fault_at_each_write_of_the_first_start_leaves_a_usable_database(injected, client):
    daemon, faults = injected
    for number in range(0, 200, 3):
        for file in daemon.database.parent.glob("batsched.db*"):
            file.unlink()
        faults.fail_writes(errno.EIO, after=number)
        daemon.launch()
        until(lambda: daemon.process.poll() is not None or "the board is at" in daemon.log())
        if daemon.process.poll() is None:
            break
        assert daemon.wait() == 1
        assert "cannot use the database" in daemon.log()
        faults.mend()
        daemon.start().kill()
    assert number > 10
    faults.mend()
    daemon.await_log("connected to the broker")
    client.apply(machine("M1"))


def test_a_full_disk_is_visible_and_mends_by_itself(injected, client):
    daemon, faults = injected
    daemon.start()
    client.apply(machine("M1"), order("A", {"M1": 60}))
    faults.fail_writes(errno.ENOSPC)
    for name in "BCD":
        client.publish(order(name, {"M1": 60}))
    daemon.await_log("cannot store events: database or disk is full")
    assert "full" in daemon.ask("status")["health"]["database"]["error"]
    assert daemon.column("SELECT order_id FROM current_schedule") == ["A"]
    faults.mend()
    until(lambda: daemon.column("SELECT order_id FROM current_schedule ORDER BY 1") == list("ABCD"))
    until(lambda: daemon.ask("status")["health"]["healthy"])


def test_a_stop_on_a_full_disk_leaves_the_event_with_the_broker(injected, client):
    daemon, faults = injected
    daemon.start()
    faults.fail_writes(errno.ENOSPC)
    client.publish(machine("M1"))
    daemon.await_log("cannot store events")
    daemon.process.terminate()
    assert daemon.wait() == 1
    faults.mend()
    daemon.start()
    until(lambda: daemon.column("SELECT machine_id FROM machine_status") == ["M1"])
