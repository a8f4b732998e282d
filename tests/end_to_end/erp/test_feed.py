"""The feed of changes, the orders, and the description of all routes."""

import json
import time
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from jsonschema import Draft202012Validator
from openapi_spec_validator import OpenAPIV31SpecValidator
from referencing import Registry, Resource
from referencing.jsonschema import DRAFT202012

from rig.daemon import TOKENS
from rig.program import ROOT
from rig.shops import machine, operation, order
from rig.waiting import until

HOUR = 3600


def changes(daemon, after=0):
    return daemon.request(f"/api/changes?after={after}")[1]["changes"]


def test_the_view_the_topic_and_the_route_agree(plant, client):
    daemon = plant("plan.settle = '1h'")
    client.apply(machine("M1"), order("A", {"M1": 60}, {"M1": 60}), operation("start", "A"))
    down = {"type": "machine.down", "machine": "M1", "reason": "spindle", "undoable": True}
    client.apply(down | {"event_id": "first"})
    client.apply({"type": "machine.up", "machine": "M1", "undoable": True, "event_id": "up"})
    client.apply(*({"type": "undo", "of": name} for name in ("up", "first")))
    told = changes(daemon)
    assert [(change["kind"], change.get("of")) for change in told] == [
        *(("operation.started", None), ("machine.down", None), ("order.unscheduled", None)),
        *(("machine.up", None), ("order.on_time", None), ("undone", 4), ("undone", 2)),
    ]
    assert (told[1]["reason"], "M1" in told[2]["reason"]) == ("spindle", True)
    assert daemon.sql('SELECT seq, kind, "of" FROM changes') == [
        (one["seq"], one["kind"], one.get("of")) for one in told
    ]
    client.until(lambda: list(map(json.loads, client.heard["batsched/changes"])) == told)
    assert daemon.request("/api/changes?after=2&limit=2")[1] == {"changes": told[2:4]}


def test_an_end_is_told_when_it_has_settled_and_not_again_after_a_restart(plant, client):
    daemon = plant("plan.settle = '0.2s'\nfeed.min_move = '30m'")
    client.apply(machine("M1"), order("A", {"M1": HOUR}))
    [first] = until(lambda: changes(daemon))
    daemon.stop()
    daemon.start()
    client.apply(order("A", {"M1": 3 * HOUR}))
    [second] = until(lambda: changes(daemon, first["seq"]))
    assert (first["kind"], second["kind"], second["reason"]) == ("order.on_time", "order.moved", "order.set A")
    assert abs(second["end_s"] - time.time() - 3 * HOUR) < 60


def test_a_reader_is_told_of_changes_that_are_gone(plant, client):
    daemon = plant("retention.changes = 1")
    client.apply(machine("M1"), {"type": "machine.down", "machine": "M1"})
    until(lambda: daemon.request("/api/changes?after=0")[0] == 410)
    assert (changes(daemon, 1), daemon.request("/api/changes")[1]) == ([], {"changes": []})
    client.apply({"type": "machine.up", "machine": "M1"})
    assert client.latest("batsched/changes", lambda change: change["kind"] == "machine.up")["seq"] == 2


def test_orders_have_their_steps_and_progress(plant, client):
    daemon = plant()
    client.apply(
        machine("M1"), order("0010", {"M1": 60}), order("A/1 ä", {"M1": 60}, {"M1": 60}, {"M9": 60}, quantity=5)
    )
    client.apply(operation("finish", "A/1 ä", scrap=1), {"type": "order.cancel", "order": "10"})
    status, own = daemon.request("/api/orders/A%2F1%20%C3%A4")
    assert (status, own["state"], own["end_s"], own["short"]) == (200, "open", None, 1)
    steps = [(step["state"], step["quantity"], step["done"]) for step in own["operations"]]
    assert steps == [("finished", 5, 4), ("planned", 4, 0), ("unscheduled", 4, 0)]
    cancelled = daemon.request("/api/orders/10")[1]
    for query, expected in {
        "": [cancelled, own],
        "state=open": [own],
        "limit=1": [cancelled],
        "after=0010": [own],
    }.items():
        assert daemon.request(f"/api/orders?{query}")[1] == {"orders": expected}


def test_each_route_answers_as_it_is_described(guarded):
    names = ("openapi.json", "events.schema.json", "schedule.schema.json")
    served = {name: guarded.request(f"/api/{name}")[1] for name in names}
    assert served == {name: json.loads((ROOT / "docs/schemas" / name).read_text()) for name in names}
    description = served["openapi.json"]
    OpenAPIV31SpecValidator(description, base_uri=(ROOT / "docs/schemas/openapi.json").as_uri()).validate()
    registry = Registry().with_resources((name, Resource(served[name], DRAFT202012)) for name in names)
    guarded.act("planner", machine("M1"), order("A", {"M1": 60}, {"M9": 60}), operation("finish", "A"))
    guarded.act(
        "planner", {"type": "order.update", "id": "A", "rush": True}, {"type": "sync.report", "source": "a", "every": 9}
    )

    def check(path, method, url, status, body=None, token="planner"):
        request = Request(guarded.board_url + url, body, {"Authorization": f"Bearer {TOKENS.get(token)}"})
        try:
            answer = urlopen(request)
        except HTTPError as error:
            answer = error
        with answer:
            assert answer.status == status, url
            content, kind = answer.read(), answer.headers.get_content_type()
        described = description["paths"][path][method]["responses"][str(status)]
        if "$ref" not in described and "schema" in described["content"][kind]:
            place = f"{path.replace('/', '~1')}/{method}/responses/{status}/content/application~1json/schema"
            Draft202012Validator({"$ref": f"openapi.json#/paths/{place}"}, registry=registry).validate(
                json.loads(content)
            )

    for path, methods in description["paths"].items():
        for method in methods:
            url = path.format(id="A", folder="common", file="style.css")
            check(path, method, url, 200, json.dumps(machine("M2")).encode() if method == "post" else None)
    check("/api/events", "post", "/api/events", 401, b"{}", "stranger")
    check("/api/orders/{id}", "get", "/api/orders/B", 404)
    check("/api/orders", "get", "/api/orders?state=late", 400)
    check("/api/changes", "get", "/api/changes?after=-1", 400)
