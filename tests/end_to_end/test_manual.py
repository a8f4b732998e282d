"""The schemas against real messages, and the manual's examples against the schemas and the daemon."""

import json
import os
import re
import subprocess
import time

import pytest
from jsonschema import Draft202012Validator, ValidationError

from rig.daemon import TOKENS
from rig.program import BUILD, EXAMPLES, ROOT, batsched, solve
from rig.shops import events_of, machine, operation, order

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EVENTS, SCHEDULE = (
    json.loads((ROOT / f"docs/schemas/{name}.schema.json").read_text()) for name in ("events", "schedule")
)


def blocks(language, pages=PAGES):
    return [block for page in pages for block in re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)]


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
    events += [{"type": "order.finish", "order": "L-1"}]
    Draft202012Validator(EVENTS).validate(events)
    client.apply(*events)
    client.latest("batsched/changes")
    batsched("send", EXAMPLES / "orders.csv", "--dry-run", "--broker", broker.url)
    client.outcome(b"{", "batsched/events/bad")
    client.latest("batsched/schedule", lambda schedule: schedule["unscheduled"])
    heard = {topic: list(payloads) for topic, payloads in list(client.heard.items()) if "/events" not in topic}
    assert {topic.split("/")[-1] for topic in heard} == {"schedule", "dispatch", "next", "results", "status", "changes"}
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
            check_output("changes" if "kind" in example else "results" if "seq" in example else "schedule", example)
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


def test_each_timeline_is_what_solve_gives():
    def clock(seconds):
        return time.strftime("%H:%M", time.gmtime(seconds))

    examples = re.findall(r"```json\n([^`]*)```\n\n((?:\|.*\n)+)", (ROOT / "docs/timing.md").read_text())
    assert len(examples) >= 5
    for problem, table in examples:
        shown = [[cell.strip() for cell in line.split("|")[1:6]] for line in table.splitlines()[2:]]
        plan = json.loads(batsched("solve", "-", "--iterations", 1000, "--json", input=problem).stdout)
        planned = [
            [
                f"{row['order']}/{row['operation']}",
                row["machine"],
                f"{clock(row['setup_start_s'])}–{clock(row['setup_end_s'])}" if row["setup_s"] else "",
                clock(row["start_s"]),
                clock(row["end_s"]),
            ]
            for row in plan["operations"]
        ]
        assert sorted(shown) == sorted(planned)


@pytest.fixture
def run_page(broker, guarded, tmp_path):
    """Runs a page's commands against the test's own daemon, but for those that need root. Gives what they print."""
    (tmp_path / "config").symlink_to(ROOT / "config")
    prelude = f"""TOKEN={TOKENS["planner"]}
    mosquitto_pub() {{ command mosquitto_pub -h 127.0.0.1 -p {broker.port} "$@"; }}
    mosquitto_sub() {{ command mosquitto_sub -h 127.0.0.1 -p {broker.port} -W 60 "$@"; }}
    curl() {{ command curl --fail --silent --noproxy '*' "$@"; }}
    batsched() {{
      case $1 in send) set -- "$@" --broker {broker.url} ;; learned) set -- "$@" --db {guarded.database} ;; esac
      {BUILD}/batsched "$@"
    }}\n"""
    ours = {"/var/lib/batsched/batsched.db": guarded.database, "https://plant.example:8470": guarded.board_url}

    def run(name, between=lambda: None):
        said = ""
        for block in blocks("sh", [ROOT / "docs" / name]):
            if "sudo" in block:
                continue
            for theirs, own in ours.items():
                block = block.replace(theirs, str(own))
            done = subprocess.run(["bash", "-ec", prelude + block], cwd=tmp_path, capture_output=True, text=True)
            assert done.returncode == os.EX_OK, block + done.stderr
            said += done.stdout
            between()
        return said

    return run


def test_the_integrators_page_runs_as_it_is_written(run_page, guarded, client):
    said = run_page("integration.md", between=lambda: client.latest("batsched/machines/Press/next"))
    work = json.loads(said)
    assert (work["order"], work["operation"], work["quantity"]) == ("P-1", "10", 40)
    assert work["end_s"] - work["start_s"] == 20 * 60
    client.until(lambda: len(client.results) == 4)
    assert guarded.sql("SELECT state, short FROM order_status") == [("finished", 2)]


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ("files.md", "Makespan"),
        ("gateways.md", "order.set"),
        ("http.md", '"status":"waiting"'),
        ("learning.md", "run"),
    ],
)
def test_the_commands_of_a_page_run(run_page, page, words):
    assert words in run_page(page)


def test_the_sql_pages_command_shows_each_machines_next_work(run_page, client):
    client.apply(machine("Press"), order("P-1", {"Press": 60}))
    assert re.search("Press.*P-1|P-1.*Press", run_page("sql.md"))


def test_each_event_has_a_table_with_its_fields():
    page = (ROOT / "docs/events.md").read_text()
    sections = re.findall(r"^### (.*)\n((?:(?!#).*\n)*)", page, re.MULTILINE)
    event = EVENTS["$defs"]["event"]
    for kind in event["properties"]["type"]["enum"]:
        (text,) = [text for heading, text in sections if f"`{kind}`" in heading]
        # An update and a quote have the fields of a definition.
        for other in re.findall(r"fields? of `(\w+\.set)`", text):
            text += next(text for heading, text in sections if f"`{other}`" in heading)
        named = "".join(line.split("|")[1] for line in text.splitlines() if line.startswith("|"))
        for rule in event["allOf"]:
            if kind in rule["if"]["properties"]["type"]["enum"]:
                assert [field for field in rule["then"].get("properties", {}) if f"`{field}`" not in named] == [], kind


def test_every_setting_is_in_the_manual_and_every_link_leads_somewhere():
    page = (ROOT / "docs/settings.md").read_text()
    for key in re.findall(r"^#(\w+) = ", (ROOT / "config/batsched.toml").read_text(), re.MULTILINE):
        assert f"{key}`" in page
    for source in PAGES:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", source.read_text()):
            target = source.parent / file if file else source
            assert target.exists(), f"{source.name}: {file}"
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else [""]
            anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert anchor in anchors, f"{source.name}: {file}#{anchor}"
