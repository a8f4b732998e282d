"""What setup matrices, calendars and assemblies cost as they grow."""

import json
import random
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from benchmarks.live import latency_of_a_start, running
from benchmarks.table import header, row
from rig.client import Client
from rig.program import Json, batsched
from rig.shops import machine, order

MACHINES = [f"M{number}" for number in range(1, 21)]


def load_matrices(client: Client, size: int) -> float:
    """The seconds that the machines take to load. Their orders follow."""
    chance, families = random.Random(1), [f"F{number}" for number in range(size)]
    matrix = [[[60 * chance.randint(1, 90) for _ in families] for _ in families] for _ in MACHINES]
    began = time.monotonic()
    for name, own in zip(MACHINES, matrix, strict=True):
        client.apply(machine(name, setups={"families": families, "matrix": own}))
    load = time.monotonic() - began
    routes = random.Random(2)
    orders = [order(f"O{n}", *({name: 1800} for name in routes.sample(MACHINES, 5))) for n in range(220)]
    for one in orders:
        for step in one["operations"]:
            step["family"] = chance.choice(families)
    client.apply(*orders)
    return load


def matrices(scratch: Path) -> None:
    """The two daemons take turns, so that a slow spell of the machine meets both."""
    header("families on each of 20 machines", "load", "an event, median", "memory")
    topics = " ".join(["batsched/results", *(f"batsched/machines/{name}/dispatch" for name in MACHINES)])
    with ExitStack() as stack:
        daemons, clients, loads = {}, {}, {}
        for size in (5, 500):
            shop = running(scratch / f"matrix-{size}", topics, "search.time_limit = 0")
            _, daemons[size], clients[size] = stack.enter_context(shop)
            loads[size] = load_matrices(clients[size], size)
        times: dict[int, list[float]] = {size: [] for size in clients}
        for name in random.Random(3).choices(MACHINES, k=400):
            for size, client in clients.items():
                time.sleep(0.02)
                times[size].append(latency_of_a_start(client, name))
        for size, daemon in daemons.items():
            memory = daemon.counter("status", "VmRSS") >> 10
            row(size, f"{loads[size]:.2f} s", f"{median(times[size]):.1f} ms", f"{memory} MB")


def seconds_to_plan(scratch: Path, problem: Json) -> float:
    file = scratch / "problem.json"
    file.write_text(json.dumps(problem))
    times = []
    for _ in range(3):
        began = time.monotonic()
        batsched("solve", file, "--iterations", 1, "--threads", 1, "--json")
        times.append(time.monotonic() - began)
    return median(times)


def plain_order(number: int, **fields: Json) -> Json:
    return {"id": f"O{number}", "operations": [{"id": "1", "machines": {MACHINES[number % 20]: 600}}], **fields}


def chain(depth: int) -> Json:
    return {"orders": [plain_order(n, after_orders=[f"O{n - 1}"] if n else []) for n in range(depth)]}


def calendars(closings: int) -> Json:
    closed = [[3600 * hour, 3600 * hour + 600] for hour in range(1, closings + 1)]
    machines = [{"id": name, "closed": closed, "needs": ["crew"]} for name in MACHINES[:5]]
    return {
        "machines": machines + [{"id": name} for name in MACHINES[5:]],
        "resources": [{"id": "crew", "count": 4, "closed": [[start + 900, end + 900, 1] for start, end in closed]}],
        "orders": [plain_order(number) for number in range(1000)],
    }


def tables(scratch: Path) -> None:
    matrices(scratch)
    print()
    header("`solve`, to a first plan", "size", "seconds")
    for name, shop, sizes in (
        ("a chain of orders", chain, (200, 6000, 60_000)),
        ("closings", calendars, (200, 2000, 20_000)),
    ):
        for size in sizes:
            row(name, f"{size:,}", f"{seconds_to_plan(scratch, shop(size)):.2f}")
