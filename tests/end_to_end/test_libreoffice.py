"""Workbooks that LibreOffice has opened and saved again, as .xlsx and as .ods."""

import datetime
import subprocess

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from workbooks import save

from rig.program import batsched, solve


@pytest.fixture(scope="module", params=["xlsx", "ods"])
def books(request, tmp_path_factory):
    """By name: the original and the saved file."""
    folder = tmp_path_factory.mktemp("books")
    batsched("template", folder / "example.xlsx")
    head = ["Order", "Operation", "Machine", "Setup", "Duration (min)", "Due"]
    rows = [
        [17, 10, "Saw  2", datetime.timedelta(hours=26), "=3*4", datetime.date(2040, 7, 3)],
        [None, 20, "_x005F_x1200_ & <b>", None, 0.5, None],
        [18, 10, "Saw  2", datetime.time(0, 30), 1234.5, datetime.datetime(2040, 7, 3, 6, 30)],
    ]
    book = save(folder / "cells.xlsx", Export=[head, *rows], Old=[head, [1, 10, "Saw  2", None, 5]])
    book.epoch = CALENDAR_MAC_1904
    book["Old"].sheet_state = "hidden"
    book["Export"].merge_cells("A2:A3")
    for cell in ("A2", "A4"):
        book["Export"][cell].number_format = '"WO-"0000'
    book["Export"]["E4"].number_format = "#,##0"
    book.save(folder / "cells.xlsx")
    originals = sorted(folder.glob("*.xlsx"))
    profile = f"-env:UserInstallation=file://{folder}/profile"
    command = ["soffice", profile, "--headless", "--convert-to", request.param, "--outdir", folder / "saved"]
    subprocess.run([*command, *originals], check=True, capture_output=True)
    return {file.stem: (file, folder / f"saved/{file.stem}.{request.param}") for file in originals}


def test_the_example_is_the_same_shop(books):
    def work(file):
        plan = solve(file, "--iterations", 1, "--threads", 1)
        rows = sorted((row["order"], row["operation"], row["quantity"]) for row in plan["operations"])
        return rows, {order["order"]: order["due_s"] for order in plan["orders"]}, plan["unscheduled"]

    original, saved = books["example"]
    assert work(saved) == work(original)
    assert "warning" not in batsched("solve", saved, "--iterations", 1).stderr


def test_formulas_dates_and_formatted_ids_are_read_as_they_are_shown(books):
    plan = solve(books["cells"][1], "--iterations", 10, "--timezone", "UTC")
    keys = ("order", "operation", "machine", "setup_s", "work_s")
    assert sorted(tuple(row[key] for key in keys) for row in plan["operations"]) == [
        ("WO-0017", "10", "Saw  2", 26 * 3600, 720),
        ("WO-0017", "20", "_x1200_ & <b>", 0, 30),
        ("WO-0018", "10", "Saw  2", 1800, 74070),
    ]
    due = [datetime.datetime.fromtimestamp(order["due_s"], datetime.UTC) for order in plan["orders"]]
    assert [f"{moment:%Y-%m-%d %H:%M}" for moment in due] == ["2040-07-04 00:00", "2040-07-03 06:30"]
