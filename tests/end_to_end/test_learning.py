"""Times that are learned from the floor, as the view, the commands and the board show them."""

import json
import re
import time

import pytest

from rig.browser import Page
from rig.program import batsched
from rig.shops import machine, operation
from rig.waiting import until

HOUR = 3600
MARKUP = "<img src=x>"
APPLY = "learn.apply = true\n"


def product(name, per_piece):
    return {"type": "product.set", "id": name, "operations": [{"id": "10", "machines": ["M1"], "per_piece": per_piece}]}


def lot(name, of="P"):
    return {"type": "order.set", "id": name, "product": of, "quantity": 10}


def history():
    """By their routings, both products take an hour."""
    events, at = [machine("M1"), product("P", "6m"), product(MARKUP, "6m")], int(time.time()) - 10 * 24 * HOUR
    for of, hours in (("P", [1.4, 1.5, 1.6] * 6), (MARKUP, [0.85, 0.9, 0.95] * 2)):
        for length in hours:
            name = f"run-{len(events)}"
            events += [lot(name, of), operation("start", name, "10", at=at)]
            events += [operation("finish", name, "10", at=(at := at + round(length * HOUR)))]
    return events


def minutes(daemon, name):
    return daemon.column("SELECT work_s / 60.0 FROM current_schedule WHERE order_id = ?", name)[0]


def test_beliefs_are_seen_at_once_and_planned_with_on_request(daemon, client):
    assert daemon.sql("SELECT * FROM learned_times") == []
    assert "Nothing is learned yet" in batsched("learned", "--db", daemon.database).stdout
    client.apply(*history(), lot("A"))
    assert daemon.sql("SELECT * FROM learned_times WHERE product = 'P'") == [
        ("P", "10", "M1", 18, pytest.approx(1.5, abs=0.04), 0, 360)
    ]
    assert minutes(daemon, "A") == 60
    daemon.reload(APPLY)
    until(lambda: minutes(daemon, "A") == pytest.approx(90, abs=2))
    daemon.reload("")
    until(lambda: minutes(daemon, "A") == 60)


def test_beliefs_and_the_plan_survive_a_kill_and_the_end_of_the_history(broker, new_daemon, client):
    daemon = new_daemon(APPLY).start()
    client.apply(*history(), product("new", "6m"), lot("A"), lot("B", "new"))
    before = daemon.sql("SELECT * FROM learned_times"), minutes(daemon, "A"), minutes(daemon, "B")
    daemon.kill()
    daemon.config.write_text(APPLY + "retention.history = '1s'")
    daemon.start()
    until(lambda: daemon.sql("SELECT * FROM run_history") == [])
    client.apply(lot("C", "new"))
    assert (daemon.sql("SELECT * FROM learned_times"), minutes(daemon, "A"), minutes(daemon, "C")) == before
    assert 60 < minutes(daemon, "C") < 90


def test_the_command_lists_the_most_wrong_first_until_they_are_corrected(daemon, client):
    client.apply(*history())
    assert [entry["product"] for entry in daemon.ask("learned")] == ["P", MARKUP]
    shown = batsched("learned", "--db", daemon.database, "--limit", 1)
    assert re.search(r"\nP +10 +M1 +18 +1\.\d\d +6m a piece +[89]\.\d*m a piece", shown.stdout)
    assert MARKUP not in shown.stdout and "1 more" in shown.stderr
    assert "the nearest is 'M1'" in batsched("learned", "--db", daemon.database, "--machine", "M11", status=2).stderr
    client.apply(product("P", "9m"))
    factors = {entry["product"]: entry["factor"] for entry in daemon.ask("learned")}
    assert list(factors) == [MARKUP, "P"] and factors["P"] == pytest.approx(1, abs=0.02)


def test_quotes_and_what_ifs_go_by_what_is_learned(broker, new_daemon, client):
    new_daemon(APPLY).start()
    command = ("quote", "--broker", broker.url, "--product", "P", "--quantity", 10)
    client.apply(*history()[:6])
    early = json.loads(batsched(*command, "--json").stdout)
    assert early["safe_end_s"] is None and "too little history" in early["safe_end_note"]
    assert "too little history" in batsched(*command).stdout
    client.apply(*history()[6:])
    quote = json.loads(batsched(*command, "--json").stdout)
    assert quote["end_s"] - time.time() == pytest.approx(1.5 * HOUR, abs=240)
    assert 0 < quote["safe_end_s"] - quote["end_s"] < HOUR / 2
    assert "Safe to promise" in batsched(*command).stdout
    [answer] = client.send({"type": "what_if", "events": [lot("A")]})
    assert answer["after"]["makespan_s"] == pytest.approx(1.5 * HOUR, abs=120)


def test_the_daemon_keeps_a_record_of_how_its_plans_held(broker, new_daemon, client):
    daemon = new_daemon("search.time_limit = 0").start()
    names = [f"new-{number}" for number in range(20)]
    client.apply(*history())
    client.apply(*map(lot, names))

    def all_are_followed():
        client.apply(machine("M1"))  # Any commit stores them.
        return daemon.column("SELECT count(*) FROM forecasts") == [20]

    until(all_are_followed)
    assert "rough" in client.send(lot("Q") | {"type": "order.quote"})[0]["safe_end_note"]
    client.apply(*(operation("finish", name, "10") for name in names))
    daemon.kill()
    daemon.start()
    [quote] = client.send(lot("Q") | {"type": "order.quote"})
    assert quote["safe_end_s"] >= quote["end_s"] and "safe_end_note" not in quote


def test_the_board_lists_wrong_routings_and_shows_the_safe_end(browser, guarded):
    guarded.act("planner", *history())
    board = Page(browser, guarded.board_url).sign_in("planner")
    board.press("Real times")
    board.shows("#times-view p", "Plans use the routings")
    rows = board.text("#times-view tbody tr").splitlines()
    assert "6 min a piece" in rows[0] and "% longer" in rows[0]
    assert MARKUP in rows[1] and "% shorter" in rows[1]
    board.press("New order")
    board.enter(order="N", quantity=10)
    board.shows("dialog .safe-end", "Safe to promise")
    assert board.run("return document.querySelectorAll('img[src=x]').length") == 0


@pytest.mark.parametrize("plant", ["job-shop", "flow-line", "crew-shop"])
def test_simulate_compares_ways_to_learn(plant):
    command = ["simulate", "--plant", plant, "--orders", 40, "--seeds", 1, "--iterations", 10, "--load", 0.5]
    command += ["--wrong", 2, "--drift", 0.2, "--sloppy", 0.2]
    policies = json.loads(batsched(*command, "--json").stdout)["policies"]
    assert [policy["policy"] for policy in policies] == ["routing", "last-ten", "learned", "true"]
    assert all(20 < policy["promises_kept"] <= policy["promises"] < 40 for policy in policies)
    assert "FIXED BUFFER" in batsched(*command).stdout
