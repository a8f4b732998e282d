"""Tokens and TLS: their files, a reload, and guessing."""

import http.client
import json
import signal
import socket
import ssl
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from urllib.request import Request, urlopen

import pytest

from rig.certificates import make_certificate
from rig.daemon import TOKENS
from rig.program import batsched
from rig.shops import machine

EVENTS = "/api/events"
FOR_LOOPBACK = ("-addext", "subjectAltName=IP:127.0.0.1")


def status_with(daemon, token):
    return daemon.request(EVENTS, [], token)[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("fifteen-letters\n", "too short"),
        ("", "too short"),
        ("two words of some length", "only the token"),
        (TOKENS["planner"], "each role needs its own"),
        (None, "No such file"),
    ],
)
def test_a_bad_token_is_refused_at_the_start_and_not_quoted(new_daemon, content, cause):
    daemon = new_daemon().with_tokens()
    file = daemon.config.with_name("operator")
    file.unlink() if content is None else file.write_text(content)
    assert daemon.launch().wait() == 2
    assert cause in daemon.log()
    assert "http.operator_token_file" in batsched("check-config", "--config", daemon.config, status=2).stderr
    assert not content or content.strip() not in daemon.log()


def test_a_reload_reads_the_tokens_again_and_keeps_the_old_ones_if_it_fails(daemon):
    def reload(awaited, count):
        daemon.signal(signal.SIGHUP)
        daemon.await_log(awaited, count)

    daemon.with_tokens()
    reload("settings reloaded", 1)
    assert status_with(daemon, "planner") == 200
    new = "a-new-token-of-the-planner"
    daemon.config.with_name("planner").write_text(f"\ufeff{new}\r\n", "utf-16-le")
    reload("settings reloaded", 2)
    assert [status_with(daemon, token) for token in (new, "planner", "operator")] == [200, 401, 200]
    daemon.config.with_name("planner").write_text("short")
    reload("the old settings stay", 1)
    assert status_with(daemon, new) == 200
    daemon.config.write_text("")
    reload("settings reloaded", 3)
    assert status_with(daemon, new) == 403
    assert not any(token in daemon.log() for token in (new, *TOKENS.values()))


def test_wrong_tokens_are_slowed_one_after_another_and_side_by_side(guarded):
    began = time.monotonic()
    assert [status_with(guarded, f"guess-{number}") for number in range(3)] == [401] * 3
    assert time.monotonic() - began >= 1.5
    assert status_with(guarded, "operator") == 200
    with ThreadPoolExecutor(24) as pool:
        began = time.monotonic()
        guesses = [pool.submit(status_with, guarded, f"guess-{number}") for number in range(24)]
        assert status_with(guarded, "operator") == 200
        statuses = [guess.result() for guess in guesses]
    assert set(statuses) <= {401, 429}
    assert statuses.count(401) <= 1 + time.monotonic() - began
    assert "wrong tokens from 127.0.0.1" in guarded.log()
    assert "guess" not in guarded.log()


def test_an_operators_token_does_not_release_the_brake_on_guessing_the_planners(guarded):
    began = time.monotonic()
    for number in range(3):
        assert [status_with(guarded, token) for token in ("operator", f"guess-{number}")] == [200, 401]
    assert time.monotonic() - began >= 1.5


def test_tls_takes_a_renewed_certificate_on_reload(broker, new_daemon, tmp_path):
    def act_trusting(certificate):
        request = Request(daemon.board_url + EVENTS, b"[]", {"Authorization": f"Bearer {TOKENS['planner']}"})
        with urlopen(request, context=ssl.create_default_context(cadata=certificate)) as answer:
            return answer.status

    certificate, key = make_certificate(tmp_path, "board", *FOR_LOOPBACK)
    daemon = new_daemon(f"http.cert_file = '{certificate}'\nhttp.key_file = '{key}'").with_tokens().start()
    first = certificate.read_text()
    assert act_trusting(first) == 200
    with pytest.raises(OSError):
        urlopen(Request(daemon.board_url.replace("https", "http") + EVENTS, str(machine("M1")).encode()))
    make_certificate(tmp_path, "board", *FOR_LOOPBACK)
    daemon.signal(signal.SIGHUP)
    daemon.await_log("settings reloaded")
    assert act_trusting(certificate.read_text()) == 200
    with pytest.raises(OSError, match="CERTIFICATE_VERIFY_FAILED"):
        act_trusting(first)


def test_with_tls_screens_keep_their_connections_and_more_than_there_are_threads_are_served(
    broker, new_daemon, tmp_path
):
    certificate, key = make_certificate(tmp_path, "board", *FOR_LOOPBACK)
    daemon = new_daemon(f"http.cert_file = '{certificate}'\nhttp.key_file = '{key}'").start()
    address, trust = daemon.board_url.removeprefix("https://"), ssl.create_default_context(cafile=certificate)
    screens = [http.client.HTTPSConnection(address, context=trust) for _ in range(200)]

    def is_kept(screen, body=None):
        screen.request("GET", "/healthz", body)
        answer = screen.getresponse()
        return json.load(answer)["healthy"] and not answer.will_close

    assert not is_kept(screens[0], b"")
    assert is_kept(screens[0]) and is_kept(screens[0])
    assert [is_kept(screen) for screen in screens][1]
    with ExitStack() as crowd:
        for _ in range(700):
            crowd.enter_context(socket.create_connection((screens[0].host, screens[0].port))).sendall(b"\x16")
        assert is_kept(crowd.enter_context(closing(http.client.HTTPSConnection(address, context=trust))))
        assert is_kept(screens[-1]), "a crowd that never asks makes way first"
    daemon.stop()
    for screen in screens:
        screen.close()


def test_a_certificate_that_cannot_serve_is_refused(tmp_path):
    (certificate, key), (_, other_key) = make_certificate(tmp_path, "board"), make_certificate(tmp_path, "other")
    for files, cause in (
        ((certificate, ""), "TLS needs both"),
        ((certificate, other_key), "not the certificate's key"),
        ((key, key), "not a usable certificate"),
    ):
        settings = "[http]\ncert_file = '{}'\nkey_file = '{}'".format(*files)
        assert cause in batsched("check-config", "-", input=settings, status=2).stderr


def test_tokens_without_tls_beyond_loopback_are_warned_of(new_daemon, tmp_path):
    daemon = new_daemon().with_tokens()
    plain = daemon.config.read_text()
    secure = plain + "http.cert_file = '{}'\nhttp.key_file = '{}'\n".format(*make_certificate(tmp_path, "board"))

    def warns(settings, listen):
        return "without TLS" in batsched("check-config", "-", input=f"{settings}http.listen = '{listen}'").stderr

    assert [warns(plain, listen) for listen in ("0.0.0.0:8470", "[::]:8470", "board.invalid:80")] == [True] * 3
    assert not any(warns(plain, listen) for listen in ("127.0.0.2:8470", "[::1]:8470", "localhost:8470", "off"))
    assert not warns(secure, "0.0.0.0:8470")
    assert not warns("", "0.0.0.0:8470")
