import signal

import pytest

from rig.kills import kill_under_load
from rig.program import batsched
from rig.shops import machine, order


def test_kills_under_load_lose_and_double_nothing(daemon, client):
    assert kill_under_load(daemon, client, kills=30, seed=1) > 100


def test_the_will_says_offline(daemon, client):
    client.latest("batsched/status", lambda status: status["state"] == "online")
    daemon.kill()
    client.latest("batsched/status", lambda status: status["state"] == "offline")


def test_a_second_daemon_on_the_database_is_refused(broker, daemon, client):
    second = batsched("run", "--broker", broker.url, "--db", daemon.database, "--http", "off", status=1)
    assert "another batsched daemon" in second.stderr
    client.apply(machine("M1"))


@pytest.mark.plain_build
def test_an_event_that_crashes_the_daemon_is_set_aside(injected, client):
    daemon, _ = injected
    daemon.start()
    client.apply(machine("M1"))
    client.publish(order("POISON", {"M1": 60}))
    assert daemon.wait() == -signal.SIGABRT
    client.publish(order("A", {"M1": 60}))
    for _ in range(2):
        assert daemon.launch().wait() == -signal.SIGABRT
    daemon.start()
    client.apply(order("B", {"M1": 60}))
    assert daemon.column("SELECT order_id FROM order_status ORDER BY 1") == ["A", "B"]
    [(payload, reason)] = daemon.sql("SELECT payload, reason FROM rejected_events")
    assert "POISON" in payload
    assert "crashed the daemon 3 times" in reason
