"""Clients that are slow, many or greedy, and how changes reach the screens."""

import http.client
import json
import resource
import socket
import time
from contextlib import ExitStack, closing

import pytest

from rig.daemon import TOKENS
from rig.shops import machine, order

POST = f"POST /api/events HTTP/1.1\r\nHost: h\r\nAuthorization: Bearer {TOKENS['planner']}\r\n".encode()


@pytest.fixture
def connect(guarded):
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    address = ("127.0.0.1", int(guarded.board_url.rsplit(":", 1)[1]))
    with ExitStack() as sockets:

        def opened(first_bytes=b""):
            one = sockets.enter_context(socket.create_connection(address, timeout=60))
            one.sendall(first_bytes)
            return one

        yield opened


def answer_on(connection):
    with closing(http.client.HTTPResponse(connection)) as answer:
        answer.begin()
        return answer.status, json.load(answer)


def test_idle_and_slow_clients_hold_up_nobody_and_need_no_threads(guarded, connect):
    guarded.act("planner", machine("M1"))
    threads = guarded.counter("status", "Threads")
    for _ in range(1000):
        connect()
    for _ in range(100):
        connect(b"GET /healthz HTTP/1.1\r\nX-Slow: ")
        connect(POST + b"Content-Length: 8000000\r\n\r\n[")
    assert guarded.request("/healthz")[0] == 200
    assert guarded.counter("status", "Threads") <= threads + 2
    assert guarded.act("planner", order("A", {"M1": 60}))[0]["status"] == "applied"


def test_a_request_that_never_ends_is_given_up_and_takes_nothing(guarded, connect):
    event = json.dumps(machine("M1")).encode()
    unfinished = [connect(b"GET /healthz HTTP/1.1\r\n"), connect(POST + b"Content-Length: 999\r\n\r\n" + event)]
    assert [connection.recv(1) for connection in unfinished] == [b"", b""]
    assert guarded.sql("SELECT * FROM machine_status") == []


@pytest.mark.parametrize(
    ("sent", "status"),
    [
        (b"GET / HTTP/1.1\r\n" + b"X: y\r\n" * 101 + b"\r\n", 431),
        (b"GET / HTTP/1.1\r\nX: " + b"y" * 40_000, 431),
        (POST + b"Content-Length: 9000000\r\n\r\n", 413),
        (b"\x16\x03\x01 no HTTP\r\n\r\n", 400),
    ],
    ids=["many headers", "a long header", "a long body", "no HTTP"],
)
def test_a_request_past_a_limit_is_told_so(connect, sent, status):
    told, body = answer_on(connect(sent))
    assert told == status
    assert body["error"]


def test_a_waiting_screen_hears_of_a_change(guarded, connect):
    guarded.act("planner", machine("M1"))
    guarded.await_idle()
    seen = guarded.request("/board/pulse")[1]
    ask = "GET /board/pulse?after={pid}-{version} HTTP/1.1\r\nHost: h\r\n\r\n".format(**seen).encode()
    began = time.monotonic()
    assert answer_on(connect(ask))[1]["version"] == seen["version"]
    assert time.monotonic() - began > 0.1, "with no news, the answer waits"
    guarded.act("planner", order("A", {"M1": 60}))
    assert answer_on(connect(ask))[1]["version"] != seen["version"]
