import time

import pytest

from rig.shops import machine, operation, order
from rig.waiting import until

pytestmark = pytest.mark.plain_build
YEAR = 365 * 86400


@pytest.mark.parametrize("step", [3600, 5 * YEAR, -3600, -5 * YEAR])
def test_the_plan_follows_the_clock_and_nothing_is_lost(injected, client, step):
    daemon, faults = injected
    daemon.start()
    client.apply(machine("M1"), *(order(name, {"M1": 600}) for name in "ABC"), operation("finish", "C"))
    daemon.await_idle()
    turns = daemon.column("SELECT order_id FROM current_schedule ORDER BY position")
    for faults.clock_step in (step, 0):
        until(lambda: abs(daemon.ask("schedule")["now_s"] - time.time() - faults.clock_step) < 60)
        assert daemon.column("SELECT order_id FROM current_schedule ORDER BY position") == turns
        for state in ("down", "up"):
            client.apply({"type": f"machine.{state}", "machine": "M1", "until": time.time() + faults.clock_step + 60})
            assert daemon.column("SELECT state FROM machine_status") == [state]
    assert daemon.column("SELECT order_id FROM operation_history") == ["C"]
