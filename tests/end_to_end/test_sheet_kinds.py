"""Sheets that describe machines, people and matrices, and sheets that meet what a daemon has stored."""

import json

import pytest
from workbooks import HEAD, save

from rig.program import batsched, solve
from rig.shops import machine, operation, order


@pytest.fixture
def file(tmp_path):
    return tmp_path / "shop.xlsx"


def rows(file, *keys):
    plan = solve(file, "--iterations", 10, "--timezone", "UTC")
    return sorted(tuple(row[key] for key in ("order", "machine", *keys)) for row in plan["operations"])


def test_a_capability_in_the_machine_column_and_an_efficiency(file):
    machines = [["Machine", "Capability", "Efficiency"], ["M1", "milling", "50%"], ["M1", "drilling", None]]
    save(file, Orders=[HEAD, ["A", 1, "drilling", 10]], Machines=machines)
    assert rows(file, "work_s") == [("A", "M1", 1200)]


def test_a_name_written_as_json_is_exact_in_its_own_cell_only(file):
    machines = [["Machine", "Capability"], ["Lathe", "turning"]]
    save(file, Orders=[HEAD, ["A", 1, '["turning"]', 10], ["B", 1, "turning", 10]], Machines=machines)
    assert rows(file) == [("B", "Lathe")]
    save(file, Orders=[HEAD, ["A", 1, '["lathe"]', 10], ["B", 1, "lathe", 10]], Machines=machines)
    refusal = batsched("solve", file, status=2).stderr
    assert "row 3" in refusal and "row 2" not in refusal and "is 'Lathe' meant?" in refusal


@pytest.mark.parametrize(("people", "planned"), [([], ["A", "B"]), ([["[]"]], ["B"]), ([["[]"], ["Jig"]], ["A", "B"])])
def test_an_empty_list_says_that_there_are_no_resources(file, people, planned):
    orders = [[*HEAD, "Needs"], ["A", 1, "M1", 10, "Jig"], ["B", 1, "M2", 10]]
    save(file, Orders=orders, People=[["Resource"], *people])
    assert [name for name, _ in rows(file)] == planned


def test_a_row_for_each_skill(file):
    people = [["Person", "Skill"], ["Anna", "welding"], ["Anna", "setting"]]
    save(file, Orders=[[*HEAD, "Needs"], ["A", 1, "M1", 10, "@welding"], ["B", 1, "M2", 10, "@setting"]], People=people)
    assert [held[0]["id"] for _, _, held in rows(file, "resources")] == ["Anna", "Anna"]


def test_a_matrix_of_machines_beside_one_of_times(file):
    steps = ["Job", "Op 1", "Op 2"]
    save(file, **{"Machines": [steps, ["J", 2, 1]], "Times (min)": [steps, ["J", 5, 7]]})
    assert rows(file, "work_s") == [("J", "1", 420), ("J", "2", 300)]


def test_what_is_stored_under_an_earlier_spelling_is_found(file, broker, daemon, client):
    stored = order("17", {"M1": 600}, {"M1": 600}) | {"operations": [{"id": "10.0", "machines": {"M1": 600}}]}
    client.apply(machine("M1"), stored, stored | {"id": "18"})
    client.apply(operation("start", "17", "10.0"), operation("finish", "18", "10.0"))
    book = save(file, Orders=[HEAD, [17, "10.0", "M1", 10], [18, "10.0", "M1", 10], [19, "10.0", "M1", 10]])
    for cell in book["Orders"]["A"][1:]:
        cell.number_format = '"WO-"000'
    book.save(file)
    summary = json.loads(batsched("send", file, "--broker", broker.url, "--json").stdout.splitlines()[-1])
    assert (summary["new"], summary["changed"], summary["missing"]) == (["WO-019"], [], [])
    states = "SELECT order_id, operation_id, state FROM current_schedule ORDER BY 1"
    assert daemon.sql(states) == [("17", "10.0", "running"), ("WO-019", "10", "planned")]


def test_an_unedited_export_changes_nothing_where_work_waits_for_a_machine_that_is_gone(file, broker, daemon, client):
    client.apply(machine("Saw 1", capabilities=["mill"]), machine("Saw-1"), machine("Mill"))
    client.apply(
        order("A", {"Saw-1": 600}), order("B", {"Saw-1": 600}), order("C", {"Mill": 600}), operation("start", "A")
    )
    client.apply({"type": "machine.remove", "machine": "Mill"}, {"type": "machine.remove", "machine": "Saw-1"})
    batsched("template", file, "--db", daemon.database)
    summary = json.loads(batsched("send", file, "--broker", broker.url, "--json").stdout.splitlines()[-1])
    assert summary["unchanged"] == ["A", "B", "C"]
    assert summary["machines"] == {"new": [], "changed": [], "unchanged": ["Saw 1"]}
    assert daemon.column("SELECT machine_id FROM machine_status") == ["Saw 1"]
