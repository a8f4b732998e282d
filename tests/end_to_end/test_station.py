import signal

import pytest
from network import Network
from selenium.webdriver import ActionChains, Keys

from rig.browser import Page
from rig.shops import machine, operation, order, resource

RUNNING = "SELECT order_id, machine_id FROM current_schedule WHERE state = 'running'"


@pytest.fixture
def shop(guarded):
    orders = [order("A", {"M1": 600}, quantity=10), order("004711", {"M2": 600}, {"M1": 600}, data={"tag": "T-900"})]
    guarded.act("planner", machine("M1"), machine("M2"), *orders)
    guarded.await_idle()
    return guarded


@pytest.fixture
def station(browser, shop):
    page = Page(browser, f"{shop.board_url}/station?machine=M1").sign_in("operator")
    page.control("Start")
    return page


def keys(page, *typed):
    ActionChains(page.browser).send_keys(*typed).perform()


def test_without_a_token_it_only_shows(browser, shop):
    page = Page(browser, f"{shop.board_url}/station?machine=M1")
    page.shows("#next", "quantity 10")
    assert page.run("return [...document.querySelectorAll('button')].filter((one) => one.offsetParent).length") == 1
    page.press("Sign in")
    page.find("[name=token]").send_keys("a-guess", Keys.ENTER)
    page.shows("dialog", "The token is wrong")


@pytest.mark.parametrize("code", ["4711", "004711/2", "4711-02", "t-900"])
def test_a_scan_picks_work_out_of_turn(station, shop, code):
    keys(station, code, Keys.ENTER)
    station.shows("#next-title", "PICKED OUT OF TURN")
    station.shows("#next", "Before it: operation 1 on M2")
    station.press("Start")
    station.shows("#last-tap", "Out of turn")
    assert shop.sql("SELECT order_id, operation_id FROM current_schedule WHERE state = 'running'") == [("004711", "2")]


def test_a_scan_is_never_taken_for_a_count_and_an_unknown_one_stops_the_screen(station, shop):
    station.press("Start")
    station.press("Count")
    # The keys of a scanner come closer together than a driver can promise.
    station.run("""for (const key of [...'9999', 'Enter'])
        document.activeElement.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true, cancelable: true}))""")
    station.shows("dialog", "No order is called “9999”")
    station.press("Back")
    station.press("Count")
    station.enter(count=9999)
    station.find("[name=count]").send_keys(Keys.ENTER)
    station.shows("dialog", "the lot has only 10")
    assert shop.column("SELECT max(done) FROM current_schedule") == [0]


def test_wrong_taps_are_undone_one_by_one_and_leave_no_trace(station, shop):
    before = shop.sql("SELECT order_id, operation_id, position, state, done FROM current_schedule ORDER BY 1, 2")
    for label in ("Set up", "Start", "+1 good", "Machine down", "1 h", "Machine up", "Abort", "Abort"):
        station.press(label)
    station.shows("#last-tap", "Saved: Abort")
    assert shop.sql("SELECT outcome, done FROM run_history") == [("aborted", 1)]
    for label in ("Abort", "M1 up", "M1 down", "1 good", "Start", "Set up"):
        station.press("Undo")
        station.shows("#last-tap", f"Saved: Undo: {label}")
    assert (
        shop.sql("SELECT order_id, operation_id, position, state, done FROM current_schedule ORDER BY 1, 2") == before
    )
    assert shop.sql("SELECT * FROM run_history") == shop.sql("SELECT * FROM rejected_events") == []
    assert shop.column("SELECT DISTINCT state FROM machine_status") == ["up"]


def test_a_tap_that_is_not_taken_stays_on_the_screen(station, shop):
    station.press("Start")
    station.shows("#last-tap", "Saved")
    shop.act("planner", operation("progress", "A", add=1))
    station.press("Undo")
    station.shows("#refused", "Not taken: Undo: Start A/1")
    station.shows("#now", "1 of 10 good")
    station.press("Seen")
    assert station.text("#refused") == ""


def test_a_count_that_comes_after_anothers_finish_is_not_lost_in_silence(browser, shop):
    shop.act("planner", operation("start", "A"))
    with Network(shop) as network:
        station = Page(browser, f"{network.url}/station?machine=M1").sign_in("operator")
        station.control("+1 good")
        network.state = "away"
        shop.act("planner", operation("finish", "A"))
        for label in ("+1 good", "Machine down", "1 h"):
            station.press(label)
        network.state = "up"
        station.shows("#refused", "Not taken: 1 good on A/1")
        station.shows("#last-tap", "Saved: M1 down")


def test_taps_wait_for_a_new_token(station, shop):
    file = shop.config.with_name("operator")
    old = file.read_text()
    file.write_text("another-token-for-operators")
    shop.signal(signal.SIGHUP)
    shop.await_log("settings reloaded")
    station.press("Start")
    station.shows("#unsent", "1 tap unsent")
    station.shows("#sign-in", "Sign in")
    file.write_text(old)
    shop.signal(signal.SIGHUP)
    shop.await_log("settings reloaded", 2)
    station.sign_in("operator").shows("#last-tap", "Saved")
    assert shop.sql(RUNNING) == [("A", "M1")]


def test_a_person_takes_the_work_that_they_start(browser, shop):
    step = {"id": "1", "machines": {"M2": 600}, "needs": [{"resources": ["Anna", "Ben"]}]}
    shop.act("planner", resource("Anna"), resource("Ben"), order("C", operations=[step]))
    shop.await_idle()
    [planned] = shop.column("SELECT resource_id FROM resource_schedule")
    other = "Anna" if planned == "Ben" else "Ben"
    page = Page(browser, f"{shop.board_url}/station?resource={other}").sign_in("operator")
    page.control("Find")
    keys(page, "C", Keys.ENTER)
    page.press("Start")
    page.shows("#now", f"With {other}")
    assert shop.column("SELECT resource_id FROM resource_schedule") == [other]


def test_the_keys_alone_will_do(station, shop):
    station.tab_to("Start")
    keys(station, Keys.ENTER, Keys.ENTER)
    station.shows("#last-tap", "Saved: Start")
    station.tab_to("Finish")
    keys(station, Keys.ENTER, "7", Keys.TAB, "1")
    station.shows("dialog", "falls short by 2 pieces")
    keys(station, Keys.ENTER)
    station.shows("#last-tap", "Saved: Finish")
    assert shop.sql("SELECT order_id, done, scrap FROM run_history") == [("A", 7, 1)]
