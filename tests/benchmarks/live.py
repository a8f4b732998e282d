"""The real daemon behind a real broker."""

import itertools
import json
import os
import random
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median, quantiles

from benchmarks.table import header, row
from rig.broker import Broker
from rig.client import Client
from rig.daemon import Daemon
from rig.kills import kill_under_load
from rig.program import Json
from rig.shops import busy_shop, crewed_shop, events_of, machine, operation, order
from rig.waiting import until

IDLE_SEARCH_BEGINS = 12  # Seconds after an event, with room to spare.
SHOPS = {"plain": busy_shop, "crews": crewed_shop}
WATCHED = [f"M{number}" for number in range(1, 11)]
TOPICS = " ".join(["batsched/results", *(f"batsched/machines/{name}/dispatch" for name in WATCHED)])


@contextmanager
def running(folder: Path, topics: str, settings: str = "") -> Iterator[tuple[Broker, Daemon, Client]]:
    with ExitStack() as cleanup:
        folder.mkdir(exist_ok=True)
        broker = Broker(folder).start()
        cleanup.callback(broker.stop)
        daemon = Daemon(folder, broker.url, settings).with_tokens().start()
        cleanup.callback(daemon.kill)
        client = Client(broker.port, topics)
        cleanup.callback(client.close)
        yield broker, daemon, client


def processor_seconds(daemon: Daemon) -> float:
    return sum(int(task.read_text().split()[0]) for task in Path(f"/proc/{daemon.pid}/task").glob("*/schedstat")) / 1e9


def latency_of_a_start(client: Client, name: str) -> float:
    """Finishes what runs on the machine, or starts its next row, and waits for the list that shows it."""
    topic = f"batsched/machines/{name}/dispatch"
    first = client.latest(topic)["operations"][0]
    verb = "finish" if first["state"] == "running" else "start"

    def shown() -> bool:
        head = json.loads(client.heard[topic][-1])["operations"][0]
        same = (head["order"], head["operation"]) == (first["order"], first["operation"])
        return (same and head["state"] == "running") == (verb == "start")

    began = time.monotonic()
    client.publish(operation(verb, first["order"], first["operation"], machine=name), wait=False)
    client.until(shown)
    return 1000 * (client.heard_at[topic] - began)


def load(client: Client, shop: Json) -> None:
    events = events_of(shop)
    for first in range(0, len(events), 200):
        client.apply(*events[first : first + 200])


def latency(scratch: Path) -> None:
    delays_shown = ("median", "p99", "in the idle search")
    header("shop", "open operations", *delays_shown, "peak memory", "revisions for 1,000 events", "at rest", "restart")
    for (kind, shop), operations in itertools.product(SHOPS.items(), (1000, 10_000)):
        with running(scratch / f"{kind}-{operations}", TOPICS, "search.idle_time = '10s'") as (_, daemon, client):
            load(client, shop(operations + 100, time.time()))
            chance, times = random.Random(1), []
            for _turn in range(200):
                time.sleep(chance.uniform(0, 0.2))
                times.append(latency_of_a_start(client, chance.choice(WATCHED)))
            for _turn in range(2):
                time.sleep(IDLE_SEARCH_BEGINS)
                times.append(latency_of_a_start(client, chance.choice(WATCHED)))
            peak = daemon.counter("status", "VmHWM") * 1024 / 1e6

            [before] = daemon.column("SELECT max(revision) FROM revisions")
            for number in range(1000):
                client.publish(machine("spare", family=str(number)), wait=False)
            client.apply(machine("spare"))
            [burst] = daemon.column("SELECT count(*) FROM revisions WHERE revision > ? AND cause <> 'search'", before)

            daemon.await_idle()
            used = processor_seconds(daemon)
            time.sleep(60)
            idle = 100 * (processor_seconds(daemon) - used) / 60

            daemon.kill()
            [before] = daemon.column("SELECT max(revision) FROM revisions")
            began, topic = time.monotonic(), "batsched/machines/M1/dispatch"
            daemon.launch()
            client.latest(topic, lambda rows, last=before: rows["revision"] > last)  # type: ignore[misc]
            restart = client.heard_at[topic] - began
            delays = (f"{delay:.0f} ms" for delay in (median(times), quantiles(times, n=100)[-1], max(times[-2:])))
            row(kind, f"{operations:,}", *delays, f"{peak:.0f} MB", burst, f"{idle:.2f}% of a core", f"{restart:.2f} s")


def reports(scratch: Path, count: int = 300) -> None:
    """With no search, so that all of the daemon's processor time is the reports'."""
    header("shop", "1,000 operations", "10,000 operations", "ratio")
    for kind, shop in SHOPS.items():
        costs = []
        for operations in (1000, 10_000):
            with running(scratch / f"{kind}-{operations}", TOPICS, "search.time_limit = 0") as (_, daemon, client):
                load(client, shop(operations + 100, time.time()))
                chance, used = random.Random(1), processor_seconds(daemon)
                for _turn in range(count):
                    latency_of_a_start(client, chance.choice(WATCHED))
                costs.append(1000 * (processor_seconds(daemon) - used) / count)
        row(kind, *(f"{cost:.1f} ms" for cost in costs), f"{costs[1] / costs[0]:.1f}")


def news(scratch: Path, count: int = 15) -> None:
    """With no search, and a pause in which the whole repair that follows a patch can end."""
    header("shop", "a new order", "a cancel", "a breakdown of two hours")
    for kind, shop in SHOPS.items():
        with running(scratch / kind, "batsched/results", "search.time_limit = 0") as (_, _daemon, client):
            whole = shop(10_000 + 5 * count, time.time())
            load(client, whole | {"orders": whole["orders"][:-count]})
            back = int(time.time()) + 7200
            cells = []
            for events in (
                events_of({"orders": whole["orders"][-count:]}),
                [{"type": "order.cancel", "order": item["id"]} for item in whole["orders"][:count]],
                [{"type": "machine.down", "machine": item["id"], "until": back} for item in whole["machines"][:count]],
            ):
                times = []
                for event in events:
                    time.sleep(0.7)  # After a second of quiet, Paho sleeps for 100 ms.
                    began = time.monotonic()
                    client.apply(event)
                    times.append(1000 * (time.monotonic() - began))
                cells.append(f"{median(times):.0f} ms, at most {max(times):.0f}")
            row(kind, *cells)


def sync_milliseconds(folder: Path) -> float:
    with (folder / "probe").open("wb", buffering=0) as file:
        began = time.monotonic()
        for _ in range(500):
            file.write(bytes(4096))
            os.fdatasync(file.fileno())
    return 1000 * (time.monotonic() - began) / 500


def intake(scratch: Path, rate: int = 2000, seconds: int = 60) -> None:
    """Each event is a message of its own. Orders are opened, started and finished, with 200 open at a time."""
    with running(scratch, "batsched/status") as (broker, daemon, client):
        client.publish([machine(f"M{number}") for number in range(20)])
        command = ["mosquitto_pub", "-h", "127.0.0.1", "-p", str(broker.port), "-q", "1", "-t", "batsched/events", "-l"]
        sent, began = 20, time.monotonic()
        with subprocess.Popen(command, stdin=subprocess.PIPE, text=True, bufsize=1) as publisher:
            for number in range(rate * seconds // 3 + 200):
                events = [order(f"O{number}", {f"M{number % 20}": 60})]
                events += [operation(verb, f"O{number - 200}") for verb in ("start", "finish") if number >= 200]
                for event in events:
                    sent += 1
                    print(json.dumps(event | {"event_id": sent}), file=publisher.stdin)
                time.sleep(max(0, began + sent / rate - time.monotonic()))
        until(lambda: daemon.column("SELECT last_seq FROM head")[0] >= sent, 600)
        taken = time.monotonic() - began
        [applied] = daemon.column("SELECT count(*) FROM events WHERE status = 'applied'")
        print(f"{sent:,} events sent at {rate:,} a second; {applied:,} applied, the last after {taken:.1f} s.")
        print(f"An append and sync on this disk takes {sync_milliseconds(scratch):.2f} ms.")


def kills(scratch: Path, count: int) -> None:
    with running(scratch, "batsched/#") as (_, daemon, client):
        print(
            f"{count:,} kills, {kill_under_load(daemon, client, count, seed=2):,} events: none lost or applied twice."
        )
