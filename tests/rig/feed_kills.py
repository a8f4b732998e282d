"""Kills the daemon, sync and the receiver of the feed at random moments, and checks what the receiver has got."""

import contextlib
import json
import random
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from rig.client import Client
from rig.daemon import Daemon
from rig.ports import free_port
from rig.program import ROOT, Json
from rig.shops import machine, operation, order
from rig.sync import Sync
from rig.waiting import until


def _posts_in(journal: Path) -> list[list[Json]]:
    posts = []
    for line in journal.read_bytes().splitlines():
        with contextlib.suppress(ValueError):  # A kill has cut it short, so it was not acknowledged.
            posts.append(json.loads(line))
    return posts


def kill_along_the_feed(daemon: Daemon, client: Client, kills: int, seed: int) -> tuple[int, int, int]:
    """Kills each of the three so often. Gives the count of changes, of posts, and of changes that came again."""
    chance, port, journal = random.Random(seed), free_port(), daemon.config.with_name("journal")
    journal.touch()
    daemon.config.write_text(
        f"search.time_limit = 0\nsink = [{{name = 'erp', url = 'http://127.0.0.1:{port}/', every = '0.1s'}}]"
    )
    daemon.start()
    client.apply(machine("M1"))
    starts: dict[str, Callable[[], subprocess.Popen[bytes]]] = {
        "sync": lambda: Sync(daemon),
        "receiver": lambda: subprocess.Popen(
            [sys.executable, "-m", "rig.sync", str(port), journal], cwd=ROOT / "tests", stderr=subprocess.DEVNULL
        ),
    }
    running = {name: start() for name, start in starts.items()}
    victims = ["daemon", *starts] * kills
    chance.shuffle(victims)
    orders = 0
    try:
        for victim in victims:
            # The moment of the kill is the random input here.
            kill_at = time.monotonic() + chance.uniform(0, 0.6)
            while time.monotonic() < kill_at:
                orders += 1
                name = f"O{orders}"
                events = [order(name, {"M1": 60}), operation("start", name), operation("finish", name)]
                client.publish([event | {"event_id": f"{name}-{turn}"} for turn, event in enumerate(events)])
                time.sleep(chance.uniform(0, 0.04))
            if victim == "daemon":
                daemon.kill()
                daemon.launch()
            else:
                running[victim].kill()
                running[victim].wait()
                running[victim] = starts[victim]()
        client.apply(machine("M1"))
        [last] = daemon.column("SELECT max(seq) FROM changes")
        until(lambda: any(post[-1]["seq"] == last for post in _posts_in(journal)[-3:]), 120)
    finally:
        for process in running.values():
            process.kill()
            process.wait()
    posts = _posts_in(journal)
    return last, len(posts), _check_all_in_order(daemon, posts, orders)


def _check_all_in_order(daemon: Daemon, posts: list[list[Json]], orders: int) -> int:
    got: list[Json] = []
    repeats = 0
    for change in (change for post in posts for change in post):
        if change["seq"] > len(got):
            assert change["seq"] == len(got) + 1, "a change is missing, or out of order"
            got.append(change)
        else:
            assert change == got[change["seq"] - 1], "a number stands for two changes"
            repeats += 1
    told = [(change["kind"], change["order"]) for change in got]
    assert told == daemon.sql("SELECT kind, order_id FROM changes ORDER BY seq")
    kinds = ("operation.started", "operation.finished", "order.finished")
    assert told == [(kind, f"O{number}") for number in range(1, orders + 1) for kind in kinds]
    return repeats
