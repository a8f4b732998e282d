"""Sources, overrides and unknown columns, in a real browser."""

import pytest

from rig.browser import Page
from rig.program import batsched
from rig.sync import Sync, sync_once
from rig.waiting import until

BOOK = "Order,Op,Machine,Duration (min),Due\n" + "".join(f"<i>{n},10,M1,5,2040-03-05\n" for n in range(9))


@pytest.fixture
def shop(broker, new_daemon):
    daemon = new_daemon("source = [{name = 'erp', file = 'book.csv', cancel_missing = true}]").with_tokens()
    daemon.config.with_name("book.csv").write_text(BOOK)
    sync_once(daemon.start())
    return daemon


@pytest.fixture
def board(browser, shop):
    page = Page(browser, shop.board_url).sign_in("planner")
    yield page
    assert page.run("return document.querySelectorAll('main i').length") == 0
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []


def test_a_planner_drops_an_override_and_confirms_a_load(board, shop):
    shop.act("planner", {"type": "order.update", "id": "<i>0", "due": "2040-03-01"})
    board.press("ERP system")
    board.shows("#erp-view", "Orders: 9 new")
    board.shows("#erp-view tbody", "<i>0\tDue date\tThu 1 Mar\tMon 5 Mar")
    board.press("Drop due")
    board.press("Confirm")
    board.shows("#erp-view", "Overrides (0)")
    board.press("Undo")
    board.shows("#erp-view", "Overrides (1)")

    shop.config.with_name("book.csv").write_text("".join(BOOK.splitlines(True)[:2]))
    with Sync(shop):
        board.shows("#sync", "it would cancel 8 of its 9 open orders")
        board.press("Confirm the load")
        board.press("Confirm")
        until(lambda: shop.column("SELECT count(*) FROM order_status WHERE state = 'open'") == [1])
        until(lambda: not board.find("#sync-section").is_displayed())


def test_a_planner_finishes_an_order(board, shop):
    board.press("Orders")
    board.press("<i>3")
    board.press("Finish order")
    board.press("Confirm")
    until(lambda: shop.column("SELECT order_id FROM order_status WHERE state = 'finished'") == ["<i>3"])


def test_columns_are_matched_by_clicks_and_remembered_for_every_way_in(board, shop, tmp_path):
    def choose(label, text):
        board.find(f"[aria-label='{label}']").send_keys(text)

    file = tmp_path / "odd.csv"
    file.write_text("Ticket;Phase no;Spot;Allowed\nT1;1;M1;30\n")
    board.press("Load a workbook")
    board.find("[name=file]").send_keys(str(file))
    board.shows(".outcome", "none is known to mean")
    choose("Meaning of Ticket", "Order")
    choose("Meaning of Spot", "Machine")
    choose("Meaning of Allowed", "Time for the lot")
    choose("Unit of Allowed", "minutes")
    board.shows(".outcome", "Orders: 1 new")
    board.press("Apply")
    board.shows("#notice", "Loaded odd.csv")

    board.browser.get("about:blank")
    shop.stop()
    file.write_text("Ticket;Phase no;Spot;Allowed\nT2;1;M1;45\n")
    batsched("send", file, "--broker", shop.start().broker_url)
    assert shop.column("SELECT work_s FROM current_schedule WHERE order_id LIKE 'T%' ORDER BY 1") == [1800, 2700]
    board = Page(board.browser, shop.board_url + "/#erp").sign_in("planner")
    board.shows("#erp-view", "Allowed\tTime for the lot (min)")
    board.press("Forget Spot")
    board.press("Confirm")
    board.shows("#notice", "Forget the column Spot")
    batsched("send", file, "--broker", shop.broker_url, status=2)
