"""POST /api/events, as a program uses it."""

import errno
import gzip
import http.client
import json
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.request import urlopen

import pytest

from rig.daemon import TOKENS
from rig.shops import machine, operation, order
from rig.waiting import until

EVENTS = "/api/events"
LIMIT = 8 << 20
HOLD = {"type": "order.hold", "order": "A"}


@pytest.fixture
def shop(guarded):
    guarded.act("planner", machine("M1"), order("A", {"M1": 3600}, quantity=10))
    return guarded


def state_of_a(daemon):
    return daemon.column("SELECT state FROM order_status")[0]


def test_nobody_acts_until_a_token_is_set(daemon):
    status, answer = daemon.request(EVENTS, machine("M1"), "planner")
    assert status == 403
    assert "http.planner_token_file" in answer["error"]
    assert daemon.sql("SELECT * FROM machine_status") == []


def test_the_answer_has_each_events_last_result_and_the_topic_has_them_too(guarded, client):
    what_if = {"type": "what_if", "events": [HOLD]}
    results = guarded.act("planner", operation("start", "A"), machine("M1"), order("A", {"M1": 60}), what_if, 7)
    assert [result["status"] for result in results] == ["applied"] * 4 + ["rejected"]
    assert "after" in results[3]
    client.until(lambda: all(result in client.results for result in results))
    assert guarded.act("planner") == []
    assert guarded.request(EVENTS, machine("M2"), "planner")[1][0]["status"] == "applied"
    assert guarded.request(EVENTS, b"{", "operator")[1][0]["reason"].startswith("payload")


def test_an_event_counts_once_by_whichever_way_it_comes(shop, client):
    count = operation("progress", "A", add=2, event_id="tap-1")
    assert [shop.act(role, count)[0]["status"] for role in TOKENS] == ["applied", "duplicate"]
    # The topic has those two results too, and a late one would pass for the third.
    client.until(lambda: sum(result["event_id"] == "tap-1" for result in client.results) == len(TOKENS))
    assert client.send(count)[0]["status"] == "duplicate"
    assert shop.column("SELECT done FROM current_schedule") == [2]


def test_each_of_many_requests_gets_its_own_results(shop):
    def send(number):
        events = [operation("progress", "A", add=0.1, event_id=f"{number}-{part}") for part in range(2)]
        return [result["event_id"] for result in shop.act("operator", *events)]

    with ThreadPoolExecutor(48) as pool:
        assert list(pool.map(send, range(48))) == [[f"{number}-0", f"{number}-1"] for number in range(48)]


def test_an_operator_only_reports(shop):
    before = shop.column("SELECT last_seq FROM head")
    pin = operation("pin", "A", machine="M1")
    others = ("machine.close", "resource.down", "order.reopen", "operation.unpin", "what_if", "undo", "Order Hold")
    for forbidden in (pin, {"_type": "order.hold"}, *({"type": name} for name in others)):
        assert shop.request(EVENTS, [operation("start", "A"), HOLD | forbidden], "operator")[0] == 403
    assert shop.request("/board/try-file", b"Order,Machine", "operator")[0] == 403
    assert shop.column("SELECT last_seq FROM head") == before
    assert shop.act("operator", operation("start", "A", TYPE="order.hold"))[0]["status"] == "rejected"
    shop.act("planner", HOLD | {"event_id": "h", "undoable": True})
    assert shop.act("operator", {"type": "operation.undo", "of": "h"})[0]["status"] == "rejected"
    assert state_of_a(shop) == "held"
    reports = [{"type": f"machine.{verb}", "machine": "M1"} for verb in ("down", "up")] + [operation("start", "A")]
    assert {result["status"] for result in shop.act("operator", *reports)} == {"applied"}


def test_who_acted_is_kept_with_the_event_even_while_it_waits(shop, client):
    shop.act("operator", operation("start", "B"))
    shop.stop()
    shop.start()
    client.apply(order("B", {"M1": 60}))
    assert shop.sql("SELECT role, address, type, status, payload ->> 'order' FROM action_log ORDER BY seq") == [
        ("planner", "127.0.0.1", "machine.set", "applied", None),
        ("planner", "127.0.0.1", "order.set", "applied", None),
        ("operator", "127.0.0.1", "operation.start", "applied", "B"),
    ]


def test_actions_go_with_their_events(broker, new_daemon):
    daemon = new_daemon("retention.events = '1s'").with_tokens().start()
    daemon.act("planner", machine("M1"))
    until(lambda: daemon.column("SELECT count(*) FROM actions") == [0])


def test_what_was_answered_outlives_a_kill_and_can_still_be_undone(shop):
    shop.act("operator", operation("start", "A"), operation("finish", "A", event_id="f", undoable=True))
    shop.kill()
    assert state_of_a(shop) == "finished"
    shop.start().act("operator", {"type": "operation.undo", "of": "f"})
    assert shop.column("SELECT state FROM current_schedule") == ["running"]
    assert shop.sql("SELECT * FROM run_history") == shop.sql("SELECT * FROM operation_history") == []


def test_it_needs_no_broker(new_daemon):
    daemon = new_daemon().with_tokens().launch()
    assert daemon.act("planner", machine("M1"), order("A", {"M1": 60}))[1]["status"] == "applied"


@pytest.mark.plain_build
def test_a_full_disk_is_told_and_takes_nothing(injected):
    daemon, faults = injected
    daemon.with_tokens().start()
    faults.fail_writes(errno.ENOSPC)
    assert daemon.request(EVENTS, machine("M1"), "planner")[0] == 503
    faults.mend()
    daemon.act("planner", machine("M2"))
    assert daemon.column("SELECT machine_id FROM machine_status") == ["M2"]


def test_a_confirmed_what_if_gets_the_plan_that_it_showed(broker, new_daemon):
    daemon = new_daemon("search.time_limit = 0\nsearch.quote_time = '0.3s'").with_tokens().start()
    soon = time.time() + 7200
    orders = [order(name, {"M1": 3000, "M2": 3000}, due=soon) for name in "ABCD"]
    daemon.act("planner", machine("M1"), machine("M2", closed=[[soon - 9000, soon + 90_000]]), *orders)
    overtime = {"type": "machine.open", "machine": "M2", "from": soon - 9000, "to": soon}
    [answer] = daemon.act("planner", {"type": "what_if", "events": [overtime]})
    assert (answer["before"]["orders_late"], answer["after"]["orders_late"]) == (2, 0)
    assert sum(one["tardiness_before_s"] > 0 for one in answer["orders"]) == 2
    daemon.act("planner", overtime | {"event_id": "o", "undoable": True})
    assert daemon.column("SELECT max(tardiness_s) FROM order_status") == [0]


def test_a_body_has_the_limits_of_a_message_however_it_is_sent(shop):
    large = json.dumps(HOLD).encode().ljust(LIMIT + 1)
    assert shop.request(EVENTS, large, "planner")[0] == 413
    assert shop.request(EVENTS, gzip.compress(large), "planner", **{"Content-Encoding": "gzip"})[0] == 413
    chunked = http.client.HTTPConnection(shop.board_url.removeprefix("http://"))
    chunked.request("POST", EVENTS, iter([large]), {"Authorization": f"Bearer {TOKENS['planner']}"})
    assert chunked.getresponse().status == 413
    chunked.close()
    assert shop.request(EVENTS, large)[0] == 401
    assert shop.request(EVENTS, b"", "planner")[0] == 400
    assert shop.request(EVENTS, b"x", "planner", **{"Content-Type": "multipart/form-data; boundary=x"})[0] == 415
    assert "limit of 20000 events" in shop.act("planner", *[HOLD] * 20_001)[0]["reason"]
    assert state_of_a(shop) == "open"
    assert shop.request(EVENTS, large[:LIMIT], "planner")[1][0]["status"] == "applied"


def test_another_sites_page_can_neither_act_nor_frame(shop):
    for headers in ({"Origin": "http://elsewhere.invalid"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}):
        assert shop.request(EVENTS, HOLD, "planner", **headers)[0] == 403
    assert shop.request(f"{EVENTS}?token={TOKENS['planner']}", HOLD)[0] == 401
    assert shop.request(EVENTS)[0] == shop.request("/api/schedule", HOLD, "planner")[0] == 405
    assert state_of_a(shop) == "open"
    assert shop.request(EVENTS, HOLD, "planner", Origin=shop.board_url)[0] == 200
    for page in ("/", "/station"):
        with urlopen(shop.board_url + page) as answer:
            assert "frame-ancestors 'none'" in answer.headers["Content-Security-Policy"]
            assert answer.headers["X-Frame-Options"] == "DENY"


def test_a_quote_that_is_repeated_is_answered_again(guarded):
    guarded.act("planner", machine("M1"))
    quote = order("Q", {"M1": 600}) | {"type": "order.quote", "event_id": "q-1"}
    assert all(guarded.act("planner", quote)[0]["end_s"] for _ in range(2))
