"""Kills the daemon at random moments under load, and checks the promise."""

import json
import random
import time
from collections import Counter

from rig.client import Client
from rig.daemon import Daemon
from rig.shops import machine, operation, order
from rig.waiting import until

MACHINES = ("M1", "M2", "M3")


def kill_under_load(daemon: Daemon, client: Client, kills: int, seed: int) -> int:
    """Gives the count of events sent. Each order is opened, and finished a little later."""
    chance = random.Random(seed)
    client.apply(*map(machine, MACHINES))
    orders, revision = 0, 0
    for _ in range(kills):
        # The moment of the kill is the random input here: during start-up, between commits or in one.
        kill_at = time.monotonic() + chance.uniform(0, 0.15)
        while time.monotonic() < kill_at:
            orders += 1
            step = {name: chance.randint(60, 900) for name in chance.sample(MACHINES, 2)}
            client.publish(order(f"O{orders}", step, event_id=f"set-{orders}"))
            if orders > 20:
                client.publish(operation("finish", f"O{orders - 20}", event_id=f"finish-{orders - 20}"))
            time.sleep(chance.uniform(0, 0.01))
        daemon.kill()
        revision, before = daemon.column("SELECT max(revision) FROM revisions")[0], revision
        assert revision >= before, "the revision went back"
        whole = "SELECT order_id FROM order_status WHERE state = 'open' ORDER BY 1"
        assert daemon.column("SELECT order_id FROM current_schedule ORDER BY 1") == daemon.column(whole)
        daemon.launch()
    client.apply(machine("M1"))
    daemon.await_idle()
    _check_every_event_once(daemon, client, orders)
    _check_retained_topics(daemon, client)
    return orders + max(0, orders - 20)


def _check_every_event_once(daemon: Daemon, client: Client, orders: int) -> None:
    expected = {f"O{number}": "finished" if number <= orders - 20 else "open" for number in range(1, orders + 1)}
    assert dict(daemon.sql("SELECT order_id, state FROM order_status")) == expected
    # A kill can swallow a result, so the count of applied events comes from the daemon's own record.
    applied = daemon.sql("SELECT count(*), count(DISTINCT id_hash) FROM events WHERE status = 'applied'")[0]
    assert applied == (len(MACHINES) + 1 + orders + max(0, orders - 20),) * 2
    told = Counter(
        event for event, _ in {(r["event_id"], r["seq"]) for r in client.results if r["status"] == "applied"}
    )
    assert max(told.values()) == 1
    assert daemon.sql("SELECT * FROM rejected_events") == []


def _check_retained_topics(daemon: Daemon, client: Client) -> None:
    def turns(rows: list[dict[str, str]], name: str) -> list[str]:
        return [row["order"] for row in rows if row["machine"] == name]

    def agree() -> bool:
        stored = daemon.ask("schedule")
        lists = {name: client.latest(f"batsched/machines/{name}/dispatch")["operations"] for name in MACHINES}
        same_lists = all(turns(rows, name) == turns(stored["operations"], name) for name, rows in lists.items())
        return same_lists and bool(client.latest("batsched/schedule") == stored)

    until(agree)
    revisions = [json.loads(payload)["revision"] for payload in client.heard["batsched/schedule"]]
    assert revisions == sorted(revisions)
