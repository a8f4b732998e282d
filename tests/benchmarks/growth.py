"""What setup matrices, calendars and assemblies cost as they grow."""

import json
import random
import time
from pathlib import Path
from statistics import median

from benchmarks.live import latency_of_a_start, running
from benchmarks.table import header, row
from rig.program import Json, batsched
from rig.shops import machine, order

MACHINES = [f"M{number}" for number in range(1, 21)]


def matrices(scratch: Path) -> None:
    header("families on each of 20 machines", "load", "an event, median", "memory")
    for size in (5, 500):
        chance, families = random.Random(1), [f"F{number}" for number in range(size)]
        topics = " ".join(["batsched/results", *(f"batsched/machines/{name}/dispatch" for name in MACHINES)])
        with running(scratch / f"matrix-{size}", topics, "search.time_limit = 0") as (_, daemon, client):
            matrix = [[[60 * chance.randint(1, 90) for _ in families] for _ in families] for _ in MACHINES]
            began = time.monotonic()
            for name, own in zip(MACHINES, matrix, strict=True):
                client.apply(machine(name, setups={"families": families, "matrix": own}))
            load = time.monotonic() - began
            orders = [order(f"O{n}", *({name: 1800} for name in chance.sample(MACHINES, 5))) for n in range(220)]
            for one in orders:
                for step in one["operations"]:
                    step["family"] = chance.choice(families)
            client.apply(*orders)
            times = []
            for _ in range(200):
                time.sleep(0.02)
                times.append(latency_of_a_start(client, chance.choice(MACHINES)))
            memory = daemon.counter("status", "VmRSS") >> 10
        row(size, f"{load:.2f} s", f"{median(times):.1f} ms", f"{memory} MB")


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
