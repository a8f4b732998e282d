"""Each sample, saved again as people and devices would, gives the same plan."""

import json
import re

import pytest

from rig.program import EXAMPLES, ROOT, batsched, solve
from rig.shops import machine, order

SEEDS = ROOT / "tests/fuzz/seeds"
SAMPLES = [EXAMPLES / "workshop.json", EXAMPLES / "orders.csv", *sorted(SEEDS.glob("small.*"))]
ENCODINGS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "nuls": lambda text: text.encode() + bytes(9),
    "empty lines": lambda text: text.replace("\n", "\n\n").encode(),
}


def plan_of(content, tmp_path, name):
    (tmp_path / name).write_bytes(content)
    return solve(tmp_path / name, "--iterations", 200, "--threads", 1, "--date-order", "dmy")["operations"]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.name)
def test_encodings(sample, tmp_path):
    text = sample.read_text().replace("Saw", "Säge")
    clean = plan_of(text.encode(), tmp_path, sample.name)
    for name, encode in ENCODINGS.items():
        assert plan_of(encode(text), tmp_path, sample.name) == clean, name


def german(text):
    return re.sub(r"(\d)\.(\d)", r"\1,\2", text.replace(",", ";"))


REWRITES = {
    "orders.csv": [
        german,
        lambda text: "Week 9 routings\n,,,\n" + text + ",,,,,,,\n",
        lambda text: text.replace(",", "\t"),
        lambda text: text.replace(",", " , "),
        lambda text: text.replace("Order,Operation,Machine", "ORDER,operation,MACHINE"),
        lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    ],
    "workshop.json": [
        lambda text: re.sub(r'(?<=": )([\d.]+|true)', r'"\1"', text),
        lambda text: re.sub(r'"(id|due|machines|per_piece|any_order)":', lambda key: key[0].upper(), text),
        lambda text: text.replace('"A-17"', r'" A-17\u0000\u0000"'),
        lambda text: text.replace("2027-03-01", "01.03.2027"),
        lambda text: text.replace("2027-03-01", "1/3/2027"),
        lambda text: text.replace("2027-03-01 ", "DT#2027-3-1-"),
        lambda text: text.replace("2027-03-01 12:00", "2027-03-01T11:00:00Z"),
        lambda text: text.replace('"1.5m"', '"1,5 min"').replace('"2h"', '"PT2H"').replace('"5m"', '"00:05:00"'),
    ],
}


@pytest.mark.parametrize("name", REWRITES)
def test_rewrites(name, tmp_path):
    text = (EXAMPLES / name).read_text()
    clean = plan_of(text.encode(), tmp_path, name)
    for rewritten in (rewrite(text) for rewrite in REWRITES[name]):
        assert rewritten != text
        assert plan_of(rewritten.encode(), tmp_path, name) == clean, rewritten


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_events_and_settings(new_daemon, client, encoding):
    daemon = new_daemon()
    daemon.config.write_bytes(ENCODINGS[encoding]('# Größe\n[Publish]\nDispatch_Rows = "1"\n'))
    daemon.start()
    events = [machine("Säge", type="Machine.Set"), order("A", {"Säge": "60"}), order("B", {"Säge": 60})]
    assert client.outcome(ENCODINGS[encoding](json.dumps(events, ensure_ascii=False)))["status"] == "applied"
    assert len(client.latest("batsched/machines/S%C3%A4ge/dispatch")["operations"]) == 1


@pytest.mark.parametrize(
    ("cells", "cause"),
    [("5,03/04/2027", "the day or the month"), ('"1,234",', "decimals or thousands"), ("1:30,", "hours and minutes")],
)
def test_what_is_ambiguous_is_named(cells, cause):
    message = batsched("solve", "-", input=f"order,operation,machine,duration,due\nA,1,M1,{cells}\n", status=2).stderr
    assert "line 2" in message
    assert cause in message
