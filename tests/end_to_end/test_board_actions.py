"""The planner's side of the board: each change with its preview and undo, and the views."""

import time
from datetime import UTC, datetime
from urllib.request import urlopen

import pytest
from selenium.webdriver import ActionChains, Keys
from workbooks import HEAD, save

from rig.browser import Page
from rig.shops import machine, order, resource

MARKUP = "<img src=x>"
HOUR = 3600


def field_time(hours):
    return datetime.fromtimestamp(time.time() + hours * HOUR, UTC).strftime("%Y-%m-%dT%H:%M")


@pytest.fixture
def shop(guarded):
    now = int(time.time())
    tended = {"id": "1", "machines": {"M2": HOUR}, "needs": ["Anna"]}
    guarded.act(
        "planner",
        *(machine("M1"), machine("M2"), resource("Anna")),
        {"type": "product.set", "id": MARKUP, "operations": [{"id": "1", "machines": ["M1"], "per_piece": 60}]},
        order("A", {"M1": 2 * HOUR}, due=now + 3 * HOUR, data={"part": MARKUP}),
        order("B", {"M1": 2 * HOUR}, due=now + 9 * HOUR),
        order("C", operations=[tended], due=now + HOUR // 2),
    )
    guarded.await_idle()
    return guarded


@pytest.fixture
def board(browser, shop):
    page = Page(browser, shop.board_url).sign_in("planner")
    yield page
    assert page.run("return document.querySelectorAll('img[src=x]').length") == 0
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []


def picture_of(shop):
    rows = "SELECT machine_id, position, order_id, pin, due_s, (end_s - start_s) / 600 FROM current_schedule"
    tables = (rows, "SELECT order_id, state FROM order_status", "SELECT resource_id, state FROM resource_status")
    return [sorted(shop.sql(query), key=str) for query in tables]


def for_order(name, label, **values):
    def begin(board):
        board.press("Orders")
        board.press(name, "#orders-view")
        board.press(label, "#order")
        board.enter(**values)

    return begin


def from_toolbar(label, **values):
    def begin(board):
        board.press(label)
        board.enter(**{name: field_time(value) if name in ("from", "to") else value for name, value in values.items()})

    return begin


STATE_OF = "SELECT state FROM order_status WHERE order_id = '{}'"
LATE = "SELECT group_concat(order_id) FROM (SELECT order_id FROM order_status WHERE tardiness_s > 0 ORDER BY 1)"
CHANGES = {
    "hold": (for_order("A", "Hold"), "Cannot be planned in full (1)", STATE_OF.format("A"), "held"),
    "cancel": (for_order("A", "Cancel order"), "End earlier (1)", STATE_OF.format("A"), "cancelled"),
    "rush": (for_order("B", "Rush"), "Late orders", "SELECT body ->> '$.spec.rush' FROM orders WHERE id = 'B'", 1),
    "due": (for_order("C", "Due date", day="2040-03-05", hour=""), "No longer late (1)", LATE, None),
    "close": (from_toolbar("Close a machine", machine="M1", **{"from": 0, "to": 2}), "Become late (1)", LATE, "A,C"),
    "ill": (
        from_toolbar("Someone is ill", who="Anna", until=""),
        "Cannot be planned",
        "SELECT state FROM resource_status",
        "down",
    ),
    "new": (from_toolbar("New order", order="D", quantity=30), "Quote: it ends by", STATE_OF.format("D"), "open"),
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_is_previewed_confirmed_and_undone(board, shop, name):
    begin, foretold, query, expected = CHANGES[name]
    before = picture_of(shop)
    begin(board)
    board.shows(".outcome", foretold)
    assert picture_of(shop) == before
    board.press("Enter the order" if name == "new" else "Confirm")
    board.shows("#notice", "✓")
    assert shop.column(query) == [expected]
    board.press("Undo")
    board.shows("#notice", "Undone")
    assert picture_of(shop) == before
    assert shop.column(query) != [expected]


def test_overtime_for_a_machine_and_its_operator_is_one_change(board, shop):
    closed = {"from": field_time(-1), "to": field_time(24)}
    shop.act("planner", {"type": "machine.close", "machine": "M2"} | closed)
    shop.act("planner", {"type": "resource.close", "resource": "Anna"} | closed)
    end = "SELECT end_s - unixepoch() > 20 * 3600 FROM order_status WHERE order_id = 'C'"
    from_toolbar("Overtime", **{"from": 0, "to": 3})(board)
    for who in (1, 2):
        board.find(f"[name=who-{who}]").click()
    board.shows(".outcome", "End earlier (1)")
    board.press("Confirm")
    board.shows("#notice", "Overtime for M2, Anna")
    assert shop.column(end) == [0]
    board.press("Undo")
    board.shows("#notice", "Undone")
    assert shop.column(end) == [1]


def test_what_cannot_be_done_is_said_and_cannot_be_confirmed(board):
    from_toolbar("New order", order="A")(board)
    board.shows(".outcome", "There is an order A already")
    assert board.find("dialog [type=submit]").get_attribute("disabled")
    board.press("Back")
    from_toolbar("Close a machine", **{"from": 2, "to": 1})(board)
    board.shows(".outcome", "must be later than the start")
    assert board.find("dialog [type=submit]").get_attribute("disabled")


def test_an_order_with_steps_of_its_own(board, shop):
    from_toolbar("New order", order="D", product="", quantity=5, machine="M2", fixed=10, each=2)(board)
    board.press("Enter the order")
    board.shows("#notice", "Enter order D")
    assert shop.sql("SELECT machine_id, work_s FROM current_schedule WHERE order_id = 'D'") == [("M2", 1200)]


def test_a_reload_is_summed_up_first_and_a_bad_file_changes_nothing(board, shop, tmp_path):
    before = picture_of(shop)
    save(tmp_path / "bad.xlsx", Orders=[HEAD, ["A", 1, "M1", "soon"]])
    save(tmp_path / "good.xlsx", Orders=[HEAD, ["B", 1, "M1", 30], ["N", 1, "M2", 30]])
    board.press("Load a workbook")
    board.find("[name=file]").send_keys(str(tmp_path / "bad.xlsx"))
    board.shows(".outcome", "row 2, column D")
    board.find("[name=file]").send_keys(str(tmp_path / "good.xlsx"))
    board.shows(".outcome", "Orders: 1 new, 1 changed, 0 unchanged, 2 missing")
    board.find("[name=cancel]").click()
    board.shows(".outcome", "Missing, and to be cancelled: A, C")
    assert picture_of(shop) == before
    board.press("Apply")
    board.shows("#notice", "Loaded good.xlsx")
    assert shop.column("SELECT order_id FROM order_status WHERE state = 'open' ORDER BY 1") == ["B", "N"]


def test_the_example_workbook_that_the_board_offers_loads(guarded):
    with urlopen(guarded.board_url + "/board/shop.xlsx") as answer:
        status, summary = guarded.request("/board/try-file?name=shop.xlsx", answer.read(), "planner")
    assert (status, summary["refusals"], len(summary["machine"]["new"])) == (200, [], 6)


def test_a_bar_is_pinned_by_the_keys_alone(board, shop):
    def keys(*typed):
        ActionChains(board.browser).send_keys(*typed).perform()

    board.tab_to("Gantt chart")
    keys("p", Keys.ENTER)
    board.tab_to("Move operation 1")
    keys(Keys.ENTER)
    board.control("Confirm")
    board.tab_to("Confirm")
    keys(Keys.ENTER)
    board.shows("#notice", "Pin B/1 to M1")
    assert shop.column("SELECT order_id FROM current_schedule WHERE pin IS NOT NULL") == ["B"]
    board.tab_to("Undo")
    keys(Keys.SPACE)
    board.shows("#notice", "Undone")


def test_an_operator_only_looks_at_the_board(browser, shop):
    page = Page(browser, shop.board_url).sign_in("operator")
    page.press("C", "#late")
    page.shows("#order", "late")
    assert page.text("#actions button, #order button") == "Close"


def test_the_views(board, shop):
    for lanes, names in {"machines": "M1\nM2", "resources": "Anna", "orders": "A\nB\nC"}.items():
        board.find(f"#lanes-by [value={lanes}]").click()
        assert board.text("#lanes span") == names

    board.press("Orders")
    board.shows("#orders-view tbody tr:first-child", "late")
    assert board.text("#orders-view td:first-child") == "C\nA\nB"
    assert "even without waiting" in board.text("#orders-view tbody tr:first-child td:last-child")
    for _ in range(2):
        board.press("Due", "#orders-view")
    assert board.text("#orders-view td:first-child") == "B\nA\nC"
    board.enter(**{"order-filter": "img"})
    assert board.text("#orders-view td:first-child") == "A"

    board.press("Load by day")
    [(work, opened)] = shop.sql(
        "SELECT work_s, open_s FROM machine_load WHERE machine_id = 'M1' ORDER BY day LIMIT 1 OFFSET 2"
    )
    board.shows("#load-view tbody tr:first-child td:nth-child(4)", f"{work // HOUR} of {opened // HOUR} h")
    board.shows("#load-view tbody tr:first-child td:nth-child(2)", "%")

    shop.act(
        "planner", {"type": "operation.pin", "order": "A", "operation": "1", "machine": "M1", "start": field_time(5)}
    )
    board.press("What moved")
    for text in ("A/1 was pinned", "by the planner", "now "):
        board.shows("#moves-view", text)

    board.press("Shift list")
    board.shows("#shift-view", f"part: {MARKUP}")
    board.enter(which="resources Anna")
    assert board.text("#shift-view h3, #shift-view td strong") == "Anna\nC"
