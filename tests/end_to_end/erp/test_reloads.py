"""An ERP system's export, sent again and again beside a planner and the floor."""

import json
import re
from datetime import UTC, datetime

import openpyxl
import pytest
from workbooks import save

from rig.program import batsched
from rig.shops import operation

HEAD = "Order,Op,Machine,Per piece (min),Qty,Due,Status,Qty complete\n"
BOOK = HEAD + "A,10,M1,1,60,2040-03-05,Open,0\nA,20,M2,1,60,,Open,0\nB,10,M1,1,60,2040-03-06,Open,0\n"
LATER = datetime(datetime.now().year + 2, 1, 2, tzinfo=UTC)
OVERRIDES = "SELECT order_id, field, value, source_value FROM overrides ORDER BY 1, 2"


@pytest.fixture
def shop(plant, client):
    daemon = plant()
    send(daemon, BOOK)
    client.apply({"type": "order.update", "id": "A", "weight": 5, "due": "2040-03-01"})
    return daemon


def send(daemon, text, *flags, status=0):
    done = batsched("send", "-", "--broker", daemon.broker_url, *flags, input=text, status=status)
    return done.stdout + done.stderr


def test_overrides_outlast_a_restart_and_a_reload(shop):
    before = shop.sql(OVERRIDES)
    assert before == [("A", "due", "2214259200", "2214604800"), ("A", "weight", "5", "1")]
    shop.stop()
    revision = shop.start().column("SELECT max(revision) FROM revisions")
    assert "override  A" in send(shop, BOOK)
    assert (shop.sql(OVERRIDES), shop.column("SELECT max(revision) FROM revisions")) == (before, revision)
    send(shop, BOOK, "--replace")
    assert shop.sql(OVERRIDES) == []


def test_the_summary_leads_with_what_is_to_decide(shop):
    assert send(shop, HEAD + "A,10,M1,1,60,2040-03-09,Open,0\n", "--dry-run").splitlines()[:5] == [
        "To decide:",
        "  overruled A: due 2040-03-01 -> 2040-03-09 (the planner's override is dropped)",
        "  missing   B (left open; --cancel-missing cancels what the file lacks)",
        "  shortened A (the last step is dropped; is the file whole?)",
        "Orders: 0 new, 1 changed, 0 unchanged, 1 missing.",
    ]


def test_a_cut_file_that_would_finish_an_order_says_so(shop):
    assert "shortened A" in send(shop, HEAD + "A,10,M1,1,60,2040-03-05,Complete,60\n", "--dry-run")


def test_only_an_order_that_the_file_calls_open_is_named_for_being_closed(shop, client):
    client.apply(operation("finish", "B", "10"))
    assert "finished  B (in the file" in send(shop, BOOK)
    assert "To decide" not in send(shop, BOOK.replace("03-06,Open,0", "03-06,Complete,60"))


def test_a_sheet_of_one_column_passes_over_unknown_orders_but_not_all(shop):
    assert "unknown   Z" in send(shop, f"Order,Material expected\nB,{LATER:%F}\nZ,2040-01-02\n")
    assert shop.column("SELECT start_s FROM current_schedule WHERE order_id = 'B'") == [LATER.timestamp()]
    send(shop, BOOK)
    assert shop.sql(OVERRIDES)[2] == ("B", "release", f"{LATER.timestamp():.0f}", None)
    assert "none of these is: Y, Z" in send(shop, "Order,Qty\nY,1\nZ,2\n", status=2)


def test_progress_and_closed_orders_may_have_sheets_of_their_own(shop, tmp_path):
    save(
        tmp_path / "export.xlsx",
        Orders=[["Order", "Qty", "Job status"], ["A", 60, "Released"], ["B", 60, "Cancelled"], ["Z", 5, "Closed"]],
        Operations=[["Order", "Op", "Machine", "Per piece (min)"], ["A", 10, "M1", 1], ["A", 20, "M2", 1]],
        Bookings=[["Order", "Op", "Qty done"], ["A", 10, 45]],
    )
    batsched("send", tmp_path / "export.xlsx", "--broker", shop.broker_url)
    assert shop.sql("SELECT order_id, state FROM order_status ORDER BY 1") == [("A", "open"), ("B", "cancelled")]
    assert shop.column("SELECT quantity FROM current_schedule ORDER BY start_s") == [15, 60]


def test_a_live_file_is_the_planners_word_and_not_the_sources(shop, tmp_path):
    before, live = shop.sql(OVERRIDES), tmp_path / "live.xlsx"
    send(shop, batsched("export", "--db", shop.database).stdout)
    batsched("template", live, "--db", shop.database)
    book = openpyxl.load_workbook(live)
    book["Orders"]["F3"] = 3
    book.save(live)
    batsched("send", live, "--broker", shop.broker_url)
    send(shop, BOOK)
    assert shop.sql(OVERRIDES) == [*before, ("B", "weight", "3", "1")]


def test_a_large_unchanged_file_has_a_result_for_each_order_and_leaves_no_record(plant):
    daemon = plant()
    book = HEAD + "".join(f"O{number},10,M1,1,1,,,\n" for number in range(1100))
    send(daemon, book)
    [last] = daemon.column("SELECT last_seq FROM head")
    lines = re.findall(r"^{.*", send(daemon, book.replace("O7,10,M1,1,1", "O7,10,M1,1,2"), "--json"), re.MULTILINE)
    *results, summary = map(json.loads, lines)
    assert (len(results), sum(result["changed"] for result in results), summary["changed"]) == (1101, 1, ["O7"])
    assert daemon.column("SELECT last_seq FROM head") == [last + 1]
