"""A shop's day between Tryton and batsched, with the shipped settings and SQL as they are. See scripts/tryton."""

import datetime
import shutil
from contextlib import ExitStack

import pytest

from rig.broker import Broker
from rig.daemon import Daemon
from rig.program import EXAMPLES, batsched
from rig.tryton import Tryton

TODAY = datetime.datetime.now(datetime.UTC).date()
TIMES = {"Sägen": (5, 1), "Milling": (20, 6)}
PASSWORD = "a pass;word {with} signs"


def day(ahead):
    date = TODAY + datetime.timedelta(ahead)
    return {"__class__": "date", "year": date.year, "month": date.month, "day": date.day}


class Factory:
    """A saw, two mills, and a flange that is made of a bar."""

    def __init__(self, tryton):
        self.tryton, create = tryton, tryton.create
        party, euro = (
            create("party.party", name="Works"),
            create("currency.currency", name="Euro", code="EUR", symbol="€"),
        )
        company = tryton.context["company"] = create("company.company", party=party, currency=euro)
        tryton.call("res.user", "write", [1], {"companies": [("add", [company])], "company": company})
        [warehouse] = tryton.find("stock.location", "production_location storage_location", type="warehouse")
        [unit] = tryton.find("product.uom", "id", name="Unit")
        flange, bar = (
            create(
                "product.product",
                template=create("product.template", name=name, default_uom=unit["id"], producible=True),
            )
            for name in ("flange", "bar")
        )
        lines = {
            side: [("create", [{"product": product, "quantity": 1, "uom": unit["id"]}])]
            for side, product in (("inputs", bar), ("outputs", flange))
        }
        bom = create("production.bom", name="flange", **lines)
        hall = create("production.work.center", name="Hall", warehouse=warehouse["id"])
        steps = []
        for operation, machines in (("Sägen", ["Säge"]), ("Milling", ["Mill 1", "Mill 2"])):
            category = create("production.work.center.category", name=operation.lower())
            for name in machines:
                create("production.work.center", name=name, parent=hall, category=category, warehouse=warehouse["id"])
            steps.append(
                {"operation": create("production.routing.operation", name=operation, work_center_category=category)}
            )
        routing = create("production.routing", name="flange", boms=[("add", [bom])], steps=[("create", steps)])
        self.production = {"product": flange, "bom": bom, "routing": routing, "uom": unit["id"], "work_center": hall}
        self.production |= {"warehouse": warehouse["id"], "location": warehouse["production_location"]}
        self.move = {"product": bar, "uom": unit["id"], "from_location": warehouse["storage_location"]}
        self.move["to_location"] = warehouse["production_location"]

    def release(self, quantity, due_in):
        """Gives the production's id and number."""
        dates = {"planned_date": day(due_in), "planned_start_date": day(due_in)}
        inputs = [("create", [self.move | {"quantity": quantity}])]
        own = self.tryton.create("production", quantity=quantity, inputs=inputs, **dates, **self.production)
        self.tryton.call("production", "wait", [own])
        return own, self.tryton.find("production", "number", id=own)[0]["number"]

    def works(self, production):
        return self.tryton.find("production.work", "work_center.name", production=production)

    def run(self, production):
        self.tryton.call("production", "assign_force", [production])
        self.tryton.call("production", "run", [production])

    def finish(self, work):
        for button in ("start", "stop"):
            self.tryton.call("production.work", button, [work["id"]])


@pytest.fixture
def plant(tmp_path, monkeypatch):
    with ExitStack() as stack:
        tryton = stack.enter_context(Tryton()).start()
        folder = shutil.copytree(EXAMPLES / "tryton", tmp_path / "settings")
        tryton.sql((folder / "setup.sql").read_text() + f"ALTER ROLE batsched PASSWORD '{PASSWORD}';")
        for operation, (setup, per_piece) in TIMES.items():
            tryton.sql(f"INSERT INTO batsched.times VALUES ('{operation}', {setup}, {per_piece})")
        (folder / "tryton.password").write_text(PASSWORD + "\n")
        (folder / "odbc.ini").write_text((folder / "odbc.ini").read_text().replace("5432", str(tryton.database_port)))
        monkeypatch.setenv("ODBCINI", str(folder / "odbc.ini"))
        broker = Broker(tmp_path).start()
        stack.callback(broker.stop)
        daemon = Daemon(folder, broker.url, "search.time_limit = 0\n" + (folder / "batsched.toml").read_text())
        stack.callback(daemon.kill)
        yield tryton, daemon.start()


def test_orders_come_in_and_dates_go_back(plant):
    tryton, daemon = plant
    factory = Factory(tryton)

    def sync():
        flags = ["--config", daemon.config, "--broker", daemon.broker_url, "--db", daemon.database]
        done = batsched("sync", "--once", *flags)
        print(done.stdout)
        assert "Warning" not in done.stdout

    def plan_of(number):
        return daemon.sql(
            "SELECT machine_id, work_s / 60, ends_at FROM current_schedule WHERE order_id = ? ORDER BY start_s", number
        )

    def expect_the_plan_in_tryton(production, number):
        plan = plan_of(number)
        centers = [work["work_center."]["name"] for work in factory.works(production)]
        assert centers[-len(plan) :] == [machine for machine, _, _ in plan]
        notes = tryton.find("ir.note", "message", resource=f"production,{production}")
        assert [note["message"] for note in notes] == ["batsched: ends " + plan[-1][2][:16].replace("T", " ")]

    (first, one), (second, two), (third, three) = (factory.release(*lot) for lot in ((100, 5), (50, 9), (10, 12)))
    sync()
    assert [minutes for _, minutes, _ in plan_of(one)] == [100, 600]
    midnight = datetime.datetime.combine(TODAY + datetime.timedelta(6), datetime.time(), datetime.UTC)
    assert daemon.column("SELECT due_s FROM order_status WHERE order_id = ?", one) == [midnight.timestamp()]
    for production in ((first, one), (second, two), (third, three)):
        expect_the_plan_in_tryton(*production)

    # The planner lets the second wait for its material. That outlasts the next load, and Tryton gets the later start.
    wait = f"Order,Material expected\n{two},{TODAY + datetime.timedelta(3)}\n"
    batsched("send", "-", "--broker", daemon.broker_url, input=wait)
    sync()
    expect_the_plan_in_tryton(second, two)
    [dates] = tryton.find("production", "planned_date planned_start_date", id=second)
    assert (dates["planned_start_date"], dates["planned_date"]) == (day(3), day(9))
    assert [move["planned_date"] for move in tryton.find("stock.move", "planned_date", production_input=second)] == [
        day(3)
    ]

    factory.run(first)
    sawing, milling = factory.works(first)
    factory.finish(sawing)
    tryton.call("production", "cancel", [third])
    sync()
    assert [minutes for _, minutes, _ in plan_of(one)] == [600]
    factory.finish(milling)
    tryton.call("production", "done", [first])
    sync()
    assert dict(daemon.sql("SELECT order_id, state FROM order_status")) == {
        one: "finished",
        two: "open",
        three: "cancelled",
    }
    assert [own["warning"] for own in daemon.ask("status")["health"]["sync"]] == [None, None]
