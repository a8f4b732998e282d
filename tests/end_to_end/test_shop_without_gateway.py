"""A shop's day in a real browser, with nothing but the pages."""

import time
from datetime import datetime, timedelta

from network import Network
from selenium.webdriver import ActionChains, Keys
from workbooks import save

from rig.browser import Page
from rig.waiting import until

ORDER, NOTE, MILL = "<b>A&1</b>", "<img src=x onerror=alert(1)>", "<i>Mill"
HEAD = ["Order", "Operation", "Machine", "Time per piece (min)", "Quantity", "Due", "Note"]
ROWS = "SELECT order_id, operation_id, machine_id, state, quantity, done, scrap FROM current_schedule ORDER BY 1, 2"
RUNS = "SELECT operation_id, machine_id, outcome, done, scrap FROM run_history ORDER BY end_s"


def upload(board, daemon, path):
    soon, later = (datetime.now().replace(microsecond=0) + timedelta(hours=hours) for hours in (30, 90))
    rows = [
        [ORDER, 10, "Saw", 3, 10, soon, NOTE],
        [ORDER, 20, MILL, 6, 10, soon, NOTE],
        ["B", 10, f"Saw, {MILL}", 12, 10, later, "plain"],
    ]
    save(path, Orders=[HEAD, *rows])
    board.shows("#begin", "No machines yet")
    board.sign_in("planner").press("Load a workbook")
    board.find("[name=file]").send_keys(str(path))
    board.shows(".outcome", "Orders: 2 new, 0 changed, 0 unchanged, 0 missing")
    board.shows(".outcome", f"New: {ORDER}, B")
    assert daemon.sql("SELECT * FROM order_status") == []
    board.press("Apply")
    board.shows("#notice", "Loaded shop.xlsx")
    assert daemon.sql("SELECT order_id, state FROM order_status ORDER BY 1") == [(ORDER, "open"), ("B", "open")]


def scan(station, code):
    ActionChains(station.browser).send_keys(code, Keys.ENTER).perform()
    station.shows("#next", code)


def count(station, key, digits):
    station.press(key, "#now")
    for digit in digits:
        station.press(digit)
    station.press("Add them")


def work_at_the_saw(saw, daemon):
    scan(saw, ORDER)
    saw.shows("#next", f"Note: {NOTE}")
    saw.press("Start")
    saw.shows("#last-tap", "Saved: Start")
    assert daemon.sql(ROWS)[0] == (ORDER, "10", "Saw", "running", 10, 0, 0)
    ActionChains(saw.browser).double_click(saw.control("+1 good")).perform()
    count(saw, "Scrap", "2")
    saw.shows("#last-tap", "Saved: 2 scrap")
    assert [row[4:] for row in daemon.sql(ROWS)[:2]] == [(10, 1, 2), (8, 0, 0)]

    saw.press("Machine down")
    saw.press("Not known")
    saw.shows("#last-tap", "Saved: Saw down")
    assert daemon.column("SELECT state FROM machine_status WHERE machine_id = 'Saw'") == ["down"]
    saw.shows("#now", "Paused: Saw is down")
    saw.press("Machine up")
    saw.press("Finish")
    saw.press("Finish")
    saw.shows("#last-tap", "Saved: Finish")
    assert daemon.sql(RUNS) == [("10", "Saw", "finished", 8, 2)]


def work_at_the_mill_through_an_outage(mill, network, daemon):
    scan(mill, ORDER)
    mill.shows("#next", "quantity 8")
    network.state = "deaf"
    mill.press("Start")
    count(mill, "Count", "3")
    until(lambda: daemon.sql(ROWS)[0] == (ORDER, "20", MILL, "running", 8, 3, 0))
    network.state = "away"
    count(mill, "Count", "5")
    mill.press("Undo")
    count(mill, "Scrap", "1")
    mill.shows("#now", "3 of 8 good · 1 scrap")
    mill.press("Finish")
    mill.press("Finish")
    mill.shows("#unsent", "6 taps unsent")
    mill.shows("#now", "Nothing is running")
    tapped_by = time.time()
    mill.shows("#alarm", "no contact")
    assert daemon.sql(ROWS)[0] == (ORDER, "20", MILL, "running", 8, 3, 0)

    # The tablet is put to sleep, and opens the page anew.
    page = mill.browser.current_url
    mill.browser.get("about:blank")
    network.state = "up"
    mill.browser.get(page)
    mill.shows("#last-tap", "Saved: Finish")
    assert daemon.sql(RUNS)[1:] == [("20", MILL, "finished", 7, 1)]
    [(state, short, end)] = daemon.sql("SELECT state, short, end_s FROM order_status WHERE order_id = ?", ORDER)
    assert (state, short) == ("finished", 3)
    assert end <= tapped_by
    taken = "SELECT count(*) FROM action_log WHERE role = 'operator' AND status = 'applied' AND payload LIKE '%\"20\"%'"
    assert daemon.column(taken) == [5]


def drag_preview_confirm_and_undo(board, daemon):
    place = "SELECT machine_id, pin, start_s FROM current_schedule"
    daemon.await_idle()
    [(machine, _, start)] = daemon.sql(place)
    other = MILL if machine == "Saw" else "Saw"
    board.shows("#revision", f"Revision {daemon.column('SELECT revision FROM head')[0]} ")
    board.press("8 h")
    canvas = board.find("#gantt")
    lanes = {name: board.control(name, "#lanes").rect for name in (machine, other)}
    hour, middle = canvas.rect["width"] / 8, canvas.rect["y"] + canvas.rect["height"] / 2
    on_the_bar = (-2.5 * hour, lanes[machine]["y"] + lanes[machine]["height"] / 2 - middle)
    drag = ActionChains(board.browser).move_to_element_with_offset(canvas, *on_the_bar).click_and_hold()
    drag.move_by_offset(3 * hour, lanes[other]["y"] - lanes[machine]["y"]).release().perform()
    board.shows(".outcome", "End later (1)")
    assert daemon.sql(place)[0][:2] == (machine, None)
    board.press("Confirm")
    board.shows("#notice", f"Pin B/10 to {other}")
    [(pinned_on, pin, pinned_start)] = daemon.sql(place)
    assert (pinned_on, pin) == (other, "held")
    assert abs(pinned_start - start - 3 * 3600) <= 600
    board.press("Undo")
    board.shows("#notice", "Undone")
    [(back_on, pin, back_start)] = daemon.sql(place)
    assert (back_on, pin) == (machine, None)
    assert back_start < start + 300


def test_a_shop_runs_on_the_pages_alone(browser, guarded, tmp_path):
    board = Page(browser, guarded.board_url)
    upload(board, guarded, tmp_path / "shop.xlsx")
    with Network(guarded) as to_saw, Network(guarded) as to_mill:
        saw, mill = (Page(browser, f"{network.url}/station").sign_in("operator") for network in (to_saw, to_mill))
        saw.press("Saw")
        mill.press(MILL)
        for station in (saw, mill):
            station.control("Find")
        work_at_the_saw(saw, guarded)
        assert mill.run("return document.querySelectorAll('main img, main i, main b, h1 i').length") == 0
        work_at_the_mill_through_an_outage(mill, to_mill, guarded)
    drag_preview_confirm_and_undo(board, guarded)
    assert guarded.sql("SELECT * FROM rejected_events") == []
