"""Events and generated shops."""

import random

from rig.program import Json


def machine(name: str, **fields: Json) -> Json:
    return {"type": "machine.set", "id": name, **fields}


def resource(name: str, **fields: Json) -> Json:
    return {"type": "resource.set", "id": name, **fields}


def order(name: str, *steps: dict[str, Json], **fields: Json) -> Json:
    """Each step maps machines to times. Operations are numbered from 1."""
    operations = [{"id": str(number), "machines": step} for number, step in enumerate(steps, 1)]
    return {"type": "order.set", "id": name, "operations": operations, **fields}


def operation(verb: str, order_id: str, operation_id: str = "1", **fields: Json) -> Json:
    return {"type": f"operation.{verb}", "order": order_id, "operation": operation_id, **fields}


def events_of(problem: Json) -> list[Json]:
    kinds = ("resource", "machine", "product", "order")
    return [{"type": f"{kind}.set", **item} for kind in kinds for item in problem.get(f"{kind}s", [])]


def busy_shop(operations: int, now: float, seed: int = 1) -> Json:
    """Orders of five steps with due dates and spans, on machines with setups, a third of them on shifts."""
    chance = random.Random(seed)
    kinds = max(5, min(40, operations // 200))
    shifts = [{"from": "00:30", "to": "12:00"}, {"from": "12:30", "to": "00:00"}]
    machines = [
        {"id": f"M{number + 1}", "capabilities": {f"c{number % kinds}": chance.choice([0.8, 1, 1.25])}}
        | {"setups": {"default": 600}}
        | ({"shifts": shifts} if number % 3 == 2 else {})
        for number in range(3 * kinds)
    ]
    length = operations * 2400 // len(machines)
    orders = [
        {
            "id": f"O{number + 1}",
            "due": int(now) + 4 * 3600 + chance.randrange(length),
            "weight": chance.choice([1, 1, 2, 4]),
            "any_order": [["2", "3"]] if chance.random() < 0.5 else [],
            "operations": [
                {"id": str(step), "capability": f"c{kind}", "duration": 60 * chance.randint(10, 60), "family": family}
                for step, kind in enumerate(chance.sample(range(kinds), 5), 1)
            ],
        }
        for number, family in enumerate(chance.choices("ABCD", k=operations // 5))
    ]
    return {"machines": machines, "orders": orders}


def crewed_shop(operations: int, now: float, seed: int = 1) -> Json:
    """A busy shop with four operators to five machines, on shifts, and with leave, setters and jigs."""
    shop = busy_shop(operations, now, seed)
    chance = random.Random(seed)
    groups = len(shop["machines"]) // 5
    resources: list[Json] = []
    for group in range(groups):
        shifts = [{"from": "06:00", "to": "22:00"}, {"from": "22:00", "to": "06:00", "count": 3}]
        leave = int(now) + chance.randrange(86_400)
        resources.append(
            {"id": f"operators-{group}", "count": 4, "shifts": shifts, "closed": [[leave, leave + 28_800, 1]]}
        )
        for shift in ({"from": "05:00", "to": "17:00"}, {"from": "17:00", "to": "05:00"}):
            resources.append({"id": f"setter-{len(resources)}", "capabilities": ["setting"], "shifts": [shift]})
        resources.append({"id": f"jig-{group}"})
    for number, item in enumerate(shop["machines"]):
        operators = {"resources": [f"operators-{number % groups}"], "during": "work"}
        item["needs"] = [operators, {"capability": "setting", "during": "setup"}]
    for item in shop["orders"]:
        if chance.random() < 0.5:
            chance.choice(item["operations"])["needs"] = [f"jig-{chance.randrange(groups)}"]
    return shop | {"resources": resources}
