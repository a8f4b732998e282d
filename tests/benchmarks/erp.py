"""Loading a whole order book, and the feed under kills."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.table import header, row
from benchmarks.workbook import write_export
from rig.broker import Broker
from rig.client import Client
from rig.daemon import Daemon
from rig.feed_kills import kill_along_the_feed
from rig.program import batsched
from rig.sync import sync_once

ORDERS, RELOADS = 10_000, 5


@contextmanager
def _plant(folder: Path, settings: str = "") -> Iterator[tuple[Broker, Daemon]]:
    folder.mkdir()
    broker = Broker(folder).start()
    daemon = Daemon(folder, broker.url, settings)
    try:
        yield broker, daemon
    finally:
        daemon.kill()
        broker.stop()


def reload(scratch: Path) -> None:
    book = scratch / "book.xlsx"
    write_export(book, 5 * ORDERS)
    time.sleep(1)  # A source waits until its file has rested.
    header("by", "fresh load", "unchanged, median", "slowest", "revisions by reloads")
    for command in ("send", "sync"):
        with _plant(scratch / command, f"source = [{{name = 'erp', file = '{book}'}}]") as (broker, daemon):
            daemon.start()
            seconds, seqs = [], []
            for _ in range(1 + RELOADS):
                began = time.monotonic()
                sync_once(daemon) if command == "sync" else batsched("send", book, "--broker", broker.url)
                seconds.append(time.monotonic() - began)
                seqs += daemon.column("SELECT max(revision) FROM revisions")
            by_events = "SELECT count(*) FROM revisions WHERE revision > ? AND cause LIKE '%.%'"
            again = sorted(seconds[1:])
            figures = (f"{value:.1f} s" for value in (seconds[0], again[RELOADS // 2], again[-1]))
            row(f"`{command}`", *figures, daemon.column(by_events, seqs[0])[0])


def feed(scratch: Path, kills: int) -> None:
    header("kills of each", "changes", "posts", "changes that came again", "missing or out of order")
    with _plant(scratch / "feed") as (broker, daemon):
        client = Client(broker.port, "batsched/results")
        row(kills, *(f"{count:,}" for count in kill_along_the_feed(daemon, client, kills, time.time_ns())), 0)
        client.close()
