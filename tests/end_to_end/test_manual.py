"""The schemas against real messages, and the manual's examples against the schemas and the daemon."""

import json
import re

import pytest
from jsonschema import Draft202012Validator, ValidationError

from rig.daemon import TOKENS
from rig.program import EXAMPLES, ROOT, batsched, solve
from rig.shops import events_of, machine, operation, order

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EVENTS, SCHEDULE = (
    json.loads((ROOT / f"docs/schemas/{name}.schema.json").read_text()) for name in ("events", "schedule")
)


def blocks(language):
    return [block for page in PAGES for block in re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)]


def check_output(kind, message):
    schema = SCHEDULE if kind == "schedule" else {"$defs": SCHEDULE["$defs"], "$ref": f"#/$defs/{kind}"}
    Draft202012Validator(schema).validate(message)


def test_real_messages_fit_the_schemas(broker, daemon, client):
    events = [json.loads(line) for line in (EXAMPLES / "events.jsonl").read_text().splitlines()]
    events += events_of(json.loads((EXAMPLES / "workshop.json").read_text()))
    events += events_of(json.loads((EXAMPLES / "crew-shop.json").read_text()) | {"orders": []})
    events += [{"type": "order.set", "id": "L-1", "product": "lever"}, {"type": "resource.up", "resource": "jig"}]
    events += [order("lost", {"M9": 5}), operation("pin", "A-19", "10", machine="Saw")]
    events += [operation("progress", "A-17", "10", add=2), operation("abort", "A-17", "10", done=5, scrap=1)]
    events += [{"type": "what_if", "events": [{"type": "order.update", "id": "A-18", "due": None, "quantity": 3}]}]
    Draft202012Validator(EVENTS).validate(events)
    client.apply(*events)
    batsched("send", EXAMPLES / "orders.csv", "--dry-run", "--broker", broker.url)
    client.outcome(b"{", "batsched/events/bad")
    client.latest("batsched/schedule", lambda schedule: schedule["unscheduled"])
    heard = {topic: list(payloads) for topic, payloads in list(client.heard.items()) if "/events" not in topic}
    assert {topic.split("/")[-1] for topic in heard} == {"schedule", "dispatch", "next", "results", "status"}
    for topic, payloads in heard.items():
        for payload in payloads:
            check_output(topic.split("/")[-1], json.loads(payload))
    check_output("schedule", solve(EXAMPLES / "workshop.json", "--iterations", 100))


@pytest.mark.parametrize("event", [{"type": "order.hold"}, machine("M1", colour="red"), order("A", {"M1": -1})])
def test_the_schema_refuses_bad_events(event):
    with pytest.raises(ValidationError):
        Draft202012Validator(EVENTS).validate(event)


def test_json_examples(daemon, client):
    for example in map(json.loads, blocks("json")):
        if "seq" in example or "revision" in example:
            check_output("results" if "seq" in example else "schedule", example)
        elif "orders" in example:
            Draft202012Validator(EVENTS).validate(events_of(example))
            assert batsched("solve", "-", "--iterations", 10, "--json", input=json.dumps(example)).stderr == ""
        else:
            Draft202012Validator(EVENTS).validate(example)
            client.apply(*(example if isinstance(example, list) else [example]))


def test_toml_csv_and_sql_examples(daemon, tmp_path):
    for role, token in TOKENS.items():
        (tmp_path / f"{role}.token").write_text(token)
    for example in blocks("toml"):
        batsched("check-config", "-", input=example.replace("/etc/batsched", str(tmp_path)))
    for example in blocks("csv"):
        assert batsched("solve", "-", "--iterations", 10, "--json", input=example).stderr == ""
    for example in blocks("sql"):
        assert daemon.sql(example) == []


def test_every_setting_is_in_the_manual_and_every_link_leads_somewhere():
    page = (ROOT / "docs/settings.md").read_text()
    for key in re.findall(r"^#(\w+) = ", (ROOT / "config/batsched.toml").read_text(), re.MULTILINE):
        assert f"{key}`" in page
    for source in PAGES:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", source.read_text()):
            assert (source.parent / target).exists(), f"{source.name}: {target}"
