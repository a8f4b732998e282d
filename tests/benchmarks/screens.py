"""The pages under load: sixty stations, and a large board."""

import asyncio
import itertools
import json
import multiprocessing
import os
import random
import re
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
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
PULSE = 0.5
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
    """The requests of assets/live.js. Tablets have processors of their own, so this yields to all but the search."""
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
        await asyncio.sleep(PULSE * number / STATIONS)
        version = None
        while True:
            began = time.monotonic()
            seen, version = version, json.loads(await get(number, "/board/pulse"))["version"]
            if seen != version:
                await get(number, f"/board/station?machine=M{number % 15 + 1}")
            pulses.value += 1
            await asyncio.sleep(began + PULSE - time.monotonic())

    async def all_stations() -> None:
        await asyncio.gather(*map(station, range(STATIONS)))

    asyncio.run(all_stations())


@contextmanager
def stations_open(daemon: Daemon) -> Iterator[None]:
    """Fails unless the stations have kept their pace, as they would else be a lighter load than real ones."""
    pulses = multiprocessing.Value("q", 0)
    process = multiprocessing.Process(target=ask_as_stations, args=[daemon.board_url, pulses])
    process.start()
    try:
        time.sleep(2 * PULSE)
        before, began = pulses.value, time.monotonic()
        yield
        share = (pulses.value - before) / (STATIONS * (time.monotonic() - began) / PULSE)
        assert share > 0.95, f"the stations asked only {share:.0%} as often as real ones"
    finally:
        process.kill()
        process.join()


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
        for count in range(1, 51):
            time.sleep(chance.uniform(0, PULSE))
            tapping.press("+1 good")
            time.sleep(1)
            watching.shows("#now", f"{count} of 1 good")
            shown = next(at for at, text in watching.run("return changes") if f"\n{count} of 1 good" in text)
            times.append(shown - tapping.run("return tappedAt"))
    return times


def stations(scratch: Path) -> None:
    header(
        "", "median, alone", "with stations", "p99, alone", "with stations", "tap to screen, median", "slowest", "load"
    )
    secure = "http.cert_file = '{}'\nhttp.key_file = '{}'".format(*make_certificate(scratch, "board"))
    for name, settings in {"HTTP": "", "TLS": secure}.items():
        alone: list[float] = []
        watched: list[float] = []
        # A new shop for each round keeps the size, and taking turns keeps a drift of the machine out of the result.
        for number in range(6):
            with running(scratch / f"{name}-{number}", TOPICS, settings) as (_, daemon, client):
                load_shop(client, 1100)
                chance = random.Random(number)
                for turn in range(6):
                    if (turn + number) % 2 == 0:
                        alone += times_of_starts(client, chance)
                        continue
                    with stations_open(daemon):
                        watched += times_of_starts(client, chance)
        with running(scratch / name, TOPICS, f"search.idle_time = 0\n{settings}") as (_, daemon, client):
            load_shop(client, 1000)
            with stations_open(daemon):
                daemon.await_idle()
                used = processor_seconds(daemon)
                time.sleep(10)
                load = 10 * (processor_seconds(daemon) - used)
                taps = times_of_taps(daemon, client)
        figures = (median(alone), median(watched), quantiles(alone, n=100)[-1], quantiles(watched, n=100)[-1])
        delays = (f"{delay:.1f} ms" for delay in figures)
        row(name, *delays, f"{median(taps):.0f} ms", f"{max(taps):.0f} ms", f"{load:.0f}% of a core")


@contextmanager
def floor_reporting(client: Client) -> Iterator[None]:
    over = threading.Event()

    def report() -> None:
        for name in itertools.cycle(WATCHED):
            if over.wait(2):
                return
            latency_of_a_start(client, name)

    thread = threading.Thread(target=report)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


def panning(scratch: Path, seconds: int = 10) -> None:
    header("lanes", "in view", "frames a second", "in the slowest second")
    with running(scratch / "board", TOPICS) as (_, daemon, client), chromium() as browser:
        load_shop(client, 10_100)
        board = Page(browser, daemon.board_url)
        board.shows("#totals", "10100")
        with floor_reporting(client):
            for lanes, zoom in itertools.product(("machines", "orders"), ("8 h", "All")):
                board.find(f"#lanes-by [value={lanes}]").click()
                board.press(zoom, ".zoom")
                frames = board.browser.execute_async_script(PAN, seconds)
                counts = [sum((at - frames[0]) // 1000 == second for at in frames) for second in range(seconds)]
                row(lanes, zoom, f"{sum(counts) / seconds:.0f}", min(counts))
