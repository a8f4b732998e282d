import resource

import pytest

from rig.program import BUILD, batsched
from rig.shops import machine, order

# A sanitizer's shadow memory is far beyond any cap.
MAY_CAP = not BUILD.name.startswith("sanitize")

PAST_A_LIMIT = {
    "payload": b" " * (9 << 20) + b"{}",
    "nesting": b"[" * 1_000_000,
    "values": b"[" + b"0," * 2_000_000 + b"0]",
    "events": [{}] * 20_001,
    "operations": order("A", *[{"M1": 1}] * 1001),
    "duration": order("A", {"M1": "400d"}),
    "overflow": order("A", {"M1": 1e300}),
    "pieces": order("A", quantity=1e9, operations=[{"id": "1", "machines": ["M1"], "per_piece": "300d"}]),
    "date": order("A", {"M1": 1}, due="9999-01-01"),
    "weight": order("A", {"M1": 1}, weight=1e300),
    "id": machine("x" * 129),
    "data": order("A", {"M1": 1}, data={"text": "x" * 20_000}),
}


@pytest.fixture
def capped(broker, new_daemon):
    daemon = new_daemon("search.threads = 2").start()
    if MAY_CAP:
        resource.prlimit(daemon.pid, resource.RLIMIT_DATA, (600 << 20, 600 << 20))
        resource.prlimit(daemon.pid, resource.RLIMIT_CPU, (60, 60))
    return daemon


def test_past_a_limit_is_a_clear_refusal(capped, new_client):
    client = new_client("batsched/results")
    for name, payload in PAST_A_LIMIT.items():
        result = client.outcome(payload)
        assert result["status"] == "rejected", name
        assert "limit" in result["reason"], name
    client.apply(machine("x" * 128))


def test_only_so_many_events_wait(capped, client):
    results = client.send(*[{"type": "order.hold", "order": str(number)} for number in range(10_001)])
    assert [result["status"] for result in results[-2:]] == ["waiting", "rejected"]
    assert "limit of 10000 waiting events" in results[-1]["reason"]


def test_work_beyond_the_horizon_is_unscheduled(capped, client):
    client.apply(machine("M1"), order("A", *[{"M1": "366d"}] * 20, weight=1e6, due="2020-01-01"))
    assert capped.column("SELECT count(*) FROM current_schedule") == [10]
    assert all("horizon" in reason for reason in capped.column("SELECT reason FROM unscheduled_operations"))


@pytest.mark.parametrize("text", ["2000000000 2000000000\n1 1 1 1\n", "1 1\n1 1 1 1e300\n", "[" * 100_000])
def test_solve_refuses_too(text):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))

    assert batsched("solve", "-", input=text, status=2, preexec_fn=cap if MAY_CAP else None).stderr.startswith(
        "batsched: -: "
    )


def test_a_calendar_has_a_limit(daemon, client):
    closed = [[2_000_000_000 + 3600 * hour, 2_000_000_600 + 3600 * hour] for hour in range(20_001)]
    results = client.send(machine("M1", closed=closed), machine("M2", closed=closed[1:]))
    assert [result["status"] for result in results] == ["rejected", "applied"]
    assert "limit of 20000" in results[0]["reason"]
