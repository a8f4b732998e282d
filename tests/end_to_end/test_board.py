import json
import socket
import time
import urllib.error
import urllib.request

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

from rig.shops import busy_shop, events_of, machine, operation, order, resource
from rig.waiting import until

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def shop(daemon, client):
    client.apply(machine("M1"), machine(MARKUP), order("A-1", {"M1": 7200}), operation("start", "A-1"))
    client.apply(order(MARKUP, {"M1": 600}, {MARKUP: 600}, due=time.time() + 3600), order("lost", {"M9": 60}))
    client.send({"type": MARKUP})
    return daemon


def await_text(browser, element_id, text):
    until(lambda: text in browser.find_element(By.ID, element_id).text)


def fetch(url):
    with urllib.request.urlopen(url, timeout=30) as answer:
        return answer.read().decode()


def test_the_board_lists_what_needs_attention_as_text(browser, shop):
    browser.get_log("browser")
    browser.get(shop.board_url)
    await_text(browser, "late", MARKUP)
    await_text(browser, "unscheduled", "machine M9 is not known")
    await_text(browser, "rejected", "unknown event type")
    await_text(browser, "broker", "connected")
    assert browser.find_elements(By.CSS_SELECTOR, "img[src=x]") == []
    assert browser.get_log("browser") == []
    fetched = browser.execute_script("return performance.getEntriesByType('resource').map(entry => entry.name)")
    assert all(url.startswith(shop.board_url) for url in fetched)


def test_a_click_or_a_search_shows_an_order_and_why_it_is_late(browser, shop):
    browser.get(shop.board_url)
    await_text(browser, "late", MARKUP)
    canvas = browser.find_element(By.ID, "gantt")
    lane = browser.find_element(By.LINK_TEXT, "M1").rect
    from_middle = lane["y"] + lane["height"] / 2 - canvas.rect["y"] - canvas.rect["height"] / 2
    ActionChains(browser).move_to_element_with_offset(canvas, 0, from_middle).click().perform()
    await_text(browser, "order", "A-1")
    browser.find_element(By.ID, "search").send_keys("onerror", Keys.ENTER)
    await_text(browser, "order", "busy with order A-1")


def test_a_station_follows_events_and_says_when_it_is_stale(browser, shop, client):
    browser.get(shop.board_url + "/station?machine=M1")
    await_text(browser, "now", "A-1")
    await_text(browser, "next", MARKUP)
    client.apply(operation("finish", "A-1"))
    await_text(browser, "now", "Nothing is running")
    shop.stop()
    await_text(browser, "alarm", "Stale")


@pytest.mark.plain_build
def test_a_large_shop_is_drawn_and_slow_clients_hold_nothing_up(browser, new_daemon, new_client, broker):
    daemon = new_daemon("search.time_limit = 0").start()
    client = new_client("batsched/results")
    client.apply(*events_of(busy_shop(10_000, time.time())))
    browser.get(daemon.board_url)
    await_text(browser, "totals", "10000")
    browser.find_element(By.ID, "zoom-all").click()
    browser.get("about:blank")
    port = int(daemon.board_url.rsplit(":", 1)[1])
    stalled = [socket.create_connection(("127.0.0.1", port)) for _ in range(5)]
    for connection in stalled:
        connection.sendall(b"GET /api/schedule HTTP/1.1\r\n\r\n")
    client.apply({"type": "machine.down", "machine": "M1"})
    daemon.stop()
    for connection in stalled:
        connection.close()


def test_the_routes_for_programs(broker, shop):
    shop.await_idle()
    assert json.loads(fetch(shop.board_url + "/api/schedule")) == shop.ask("schedule")
    assert json.loads(fetch(shop.board_url + "/healthz"))["healthy"]
    metrics = dict(line.split() for line in fetch(shop.board_url + "/metrics").splitlines() if line[0] != "#")
    assert metrics['batsched_events_total{result="applied"}'] == "6"
    assert metrics["batsched_replan_latency_seconds_count"] == "2"
    assert metrics["batsched_orders_late"] == metrics["batsched_broker_connected"] == "1"
    broker.stop()
    shop.await_log("no connection")
    with pytest.raises(urllib.error.HTTPError, match="503"):
        fetch(shop.board_url + "/healthz")


def test_the_pages_show_pieces_and_the_day_that_is_due(browser, daemon, client):
    client.apply(machine("M1"), order("A", {"M1": 600}, quantity=10, due="2026-03-17"))
    client.apply(operation("start", "A"), operation("abort", "A", done=6, scrap=1))
    browser.get(daemon.board_url + "/station?machine=M1")
    await_text(browser, "next", "quantity 3 (so far 6 done, 1 scrap)")
    client.apply({"type": "machine.down", "machine": "M1"})
    browser.get(daemon.board_url)
    await_text(browser, "late", "machine M1 is down")
    browser.find_element(By.CSS_SELECTOR, "#late button").click()
    await_text(browser, "order", "Due Tue 17 Mar · 1 short")


def test_the_pages_show_people_and_tools(browser, daemon, client):
    step = {"id": "1", "machines": {"M1": 600}, "needs": [MARKUP]}
    client.apply(machine("M1"), resource(MARKUP), order("A", operations=[step]))
    browser.get(daemon.board_url + "/station?machine=M1")
    await_text(browser, "next", MARKUP)
    browser.get(daemon.board_url)
    await_text(browser, "lanes", MARKUP)
    browser.find_element(By.ID, "search").send_keys("onerror", Keys.ENTER)
    await_text(browser, "order", MARKUP)
    client.apply({"type": "resource.down", "resource": MARKUP})
    total = "//*[@id='totals']/div[dt='Resources down']/dd"
    until(lambda: browser.execute_script(f'return document.evaluate("string({total})", document).stringValue') == "1")
