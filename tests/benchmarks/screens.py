"""The pages under load: sixty stations, and a large board."""

import asyncio
import itertools
import json
import multiprocessing
import os
import random
import re
import resource
import socket
import ssl
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from multiprocessing.sharedctypes import Synchronized
from pathlib import Path
from statistics import median, quantiles

from benchmarks.live import latency_of_a_start, processor_seconds, running
from benchmarks.table import header, row
from rig.browser import Page, chromium
from rig.certificates import make_certificate
from rig.client import Client
from rig.daemon import Daemon
from rig.shops import busy_shop, events_of, operation

STATIONS = 60
BETWEEN_PLANS = 0.25
LONGEST_WAIT = 2
WATCHED = [f"M{number}" for number in range(1, 11)]
TOPICS = " ".join(["batsched/results", *(f"batsched/machines/{name}/dispatch" for name in WATCHED)])

NOTE_CHANGES = """
window.changes = [];
const now = document.getElementById('now');
new MutationObserver(() => changes.push([Date.now(), now.innerText]))
    .observe(now, {subtree: true, childList: true, characterData: true});
"""
PAN = """
const [seconds, done] = arguments, canvas = document.getElementById('gantt'), frames = [];
const step = (time) => {
  frames.push(time);
  const deltaX = Math.floor((time - frames[0]) / 1000) % 2 ? -8 : 8;
  canvas.dispatchEvent(new WheelEvent('wheel', {deltaX, cancelable: true}));
  time - frames[0] < 1000 * seconds ? requestAnimationFrame(step) : done(frames);
};
requestAnimationFrame(step);
"""


def ask_as_stations(url: str, pulses: "Synchronized[int]") -> None:
    """The requests of live.js. Tablets have processors of their own, so this yields to all but the search."""
    os.nice(10)
    context = ssl._create_unverified_context() if url.startswith("https") else None

    kept: dict[int, tuple[asyncio.StreamReader, asyncio.StreamWriter]] = {}

    async def get(number: int, path: str) -> bytes:
        port = url.rsplit(":", 1)[1]
        if number not in kept:
            kept[number] = await asyncio.open_connection("127.0.0.1", port, ssl=context)
        reader, writer = kept[number]
        writer.write(f"GET {path} HTTP/1.1\r\nHost: board\r\n\r\n".encode())
        head = await reader.readuntil(b"\r\n\r\n")
        body = await reader.readexactly(int(re.findall(rb"Content-Length: (\d+)", head)[0]))
        if b"Connection: close" in head:
            writer.close()
            del kept[number]
        return body

    async def station(number: int) -> None:
        await asyncio.sleep(BETWEEN_PLANS * number / STATIONS)
        version = ""
        while True:
            pulse = json.loads(await get(number, f"/board/pulse?after={version}"))
            pulses.value += 1
            seen, version = version, f"{pulse['pid']}-{pulse['version']}"
            if seen != version:
                began = time.monotonic()
                await get(number, f"/board/station?machine=M{number % 15 + 1}")
                await asyncio.sleep(began + BETWEEN_PLANS - time.monotonic())

    async def all_stations() -> None:
        await asyncio.gather(*map(station, range(STATIONS)))

    asyncio.run(all_stations())


@contextmanager
def stations_open(daemon: Daemon) -> Iterator[None]:
    """Fails if a station has lost its connection, or they have heard less often than they would with no news."""
    pulses = multiprocessing.Value("q", 0)
    process = multiprocessing.Process(target=ask_as_stations, args=[daemon.board_url, pulses])
    process.start()
    try:
        time.sleep(1)
        before, began = pulses.value, time.monotonic()
        yield
        assert process.is_alive()
        assert pulses.value - before >= STATIONS * ((time.monotonic() - began) // LONGEST_WAIT - 1)
    finally:
        process.kill()
        process.join()


@contextmanager
def every(seconds: float, act: Callable[[], object]) -> Iterator[None]:
    over = threading.Event()

    def repeat() -> None:
        while not over.wait(seconds):
            act()

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


@contextmanager
def crowd(daemon: Daemon, shakes_hands: bool) -> Iterator[None]:
    """1,000 connections that send no request, and 200 that send a byte a second. Each comes back when it is dropped."""
    address = ("127.0.0.1", int(daemon.board_url.rsplit(":", 1)[1]))
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    # With TLS, this is the beginning of a long handshake record.
    head = b"\x16\x03\x01\x3f\x00" if daemon.board_url.startswith("https") else b"GET / HTTP/1.1\r\nX: "

    context = ssl._create_unverified_context()

    def connect(trickles: bool) -> socket.socket:
        connection = socket.create_connection(address)
        if shakes_hands and not trickles:
            connection = context.wrap_socket(connection)
        if trickles:
            connection.sendall(head)
        connection.setblocking(False)
        return connection

    def keep_up() -> None:
        for number, connection in enumerate(connections):
            try:
                connection.recv(4096)
            except (BlockingIOError, ssl.SSLWantReadError):
                if number >= 1000:
                    with suppress(OSError):
                        connection.send(b"x")
                continue
            except OSError:
                pass
            connection.close()
            connections[number] = connect(number >= 1000)

    connections = [connect(number >= 1000) for number in range(1200)]
    try:
        with every(1, keep_up):
            yield
    finally:
        for connection in connections:
            connection.close()


def load_shop(client: Client, operations: int) -> None:
    events = events_of(busy_shop(operations, time.time()))
    for first in range(0, len(events), 200):
        client.apply(*events[first : first + 200])


def times_of_starts(client: Client, chance: random.Random) -> list[float]:
    times = []
    for _ in range(50):
        time.sleep(chance.uniform(0, 0.2))
        times.append(latency_of_a_start(client, chance.choice(WATCHED)))
    return times


def times_of_taps(daemon: Daemon, client: Client) -> list[float]:
    """From a press of "+1 good" in one browser to the new count in another."""
    first = client.latest("batsched/machines/M1/dispatch")["operations"][0]
    client.apply(operation("start", first["order"], first["operation"]))
    url, chance, times = f"{daemon.board_url}/station?machine=M1", random.Random(1), []
    with chromium("--ignore-certificate-errors") as one, chromium("--ignore-certificate-errors") as other:
        tapping, watching = Page(one, url).sign_in("operator"), Page(other, url)
        watching.shows("#now", "0 of 1 good")
        watching.run(NOTE_CHANGES)
        tapping.run("addEventListener('click', () => (window.tappedAt = Date.now()), true)")
        for count in range(1, 41):
            time.sleep(chance.uniform(0, 0.5))
            tapping.press("+1 good")
            time.sleep(0.5)
            watching.shows("#now", f"{count} of 1 good")
            shown = next(at for at, text in watching.run("return changes") if f"\n{count} of 1 good" in text)
            times.append(shown - tapping.run("return tappedAt"))
    return times


def transports(scratch: Path) -> dict[str, str]:
    return {
        "HTTP": "",
        "TLS": "http.cert_file = '{}'\nhttp.key_file = '{}'".format(*make_certificate(scratch, "board")),
    }


def stations(scratch: Path) -> None:
    header("", "median, alone", "with stations", "p99, alone", "with stations")
    for name, settings in transports(scratch).items():
        alone: list[float] = []
        watched: list[float] = []
        # A new shop for each round keeps the size, and taking turns keeps a drift of the machine out of the result.
        for number in range(2):
            with running(scratch / f"{name}-{number}", TOPICS, settings) as (_, daemon, client):
                load_shop(client, 1100)
                chance = random.Random(number)
                for turn in range(6):
                    if (turn + number) % 2 == 0:
                        alone += times_of_starts(client, chance)
                        continue
                    with stations_open(daemon):
                        watched += times_of_starts(client, chance)
        figures = (median(alone), median(watched), quantiles(alone, n=100)[-1], quantiles(watched, n=100)[-1])
        row(name, *(f"{delay:.1f} ms" for delay in figures))


def taps(scratch: Path) -> None:
    header("", "crowd", "tap to screen, median", "slowest", "load", "memory added by the crowd")
    for name, crowded in (*itertools.product(("HTTP", "TLS"), ("no", "yes")), ("TLS", "with handshakes")):
        settings = transports(scratch)[name]
        with running(scratch / f"{name}-{crowded}", TOPICS, f"search.idle_time = 0\n{settings}") as (_, daemon, client):
            load_shop(client, 1000)
            with stations_open(daemon):
                daemon.await_idle()
                memory, used = [daemon.counter("status", "VmRSS")], processor_seconds(daemon)
                with crowd(daemon, crowded == "with handshakes") if crowded != "no" else nullcontext():
                    for _ in range(12):
                        time.sleep(1)
                        memory.append(daemon.counter("status", "VmRSS"))
                    load = (processor_seconds(daemon) - used) / 12
                    times = times_of_taps(daemon, client)
        added = f"{(max(memory) - memory[0]) / 1024:.1f} MB" if crowded != "no" else ""
        delays = (f"{delay:.0f} ms" for delay in (median(times), max(times)))
        row(name, crowded, *delays, f"{load:.1%} of a core", added)


def panning(scratch: Path, seconds: int = 10) -> None:
    header("lanes", "in view", "frames a second", "in the slowest second")
    with running(scratch / "board", TOPICS) as (_, daemon, client), chromium() as browser:
        load_shop(client, 10_100)
        board = Page(browser, daemon.board_url)
        board.shows("#totals", "10100")
        reporting = itertools.cycle(WATCHED)
        with every(2, lambda: latency_of_a_start(client, next(reporting))):
            for lanes, zoom in itertools.product(("machines", "orders"), ("8 h", "All")):
                board.find(f"#lanes-by [value={lanes}]").click()
                board.press(zoom, ".zoom")
                frames = board.browser.execute_async_script(PAN, seconds)
                counts = [sum((at - frames[0]) // 1000 == second for at in frames) for second in range(seconds)]
                row(lanes, zoom, f"{sum(counts) / seconds:.0f}", min(counts))
