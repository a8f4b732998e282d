"""The benchmarks of docs/benchmarks.md. Each prints Markdown. Relative paths count from the project's root."""

import argparse
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks import erp, growth, live, paper, quality, scaling, screens, workbook
from rig.program import BUILD


def library(*arguments: str) -> None:
    subprocess.run([BUILD / "library_benchmarks", *arguments], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--scratch", help="a folder on the disk to measure; the default is the system's temporary one")
    names = parser.add_subparsers(dest="name", required=True)
    plans = names.add_parser("quality", help="gaps to the reference values")
    plans.add_argument("--seconds", type=float, nargs="+", default=[1, 10])
    flight = names.add_parser("flight", help="what each part of the search gains")
    curve = names.add_parser("curve", help="draws cost against time")
    for command in (plans, flight, curve):
        command.add_argument("instances", type=Path, help="a folder with reference.tsv and a folder for each family")
    curve.add_argument("picture", type=Path)
    names.add_parser("paper", help="the paper's Tables 6 and 7")
    names.add_parser("warmth", help="warm bats against cold ones")
    names.add_parser("scaling", help="solve, by size and by threads")
    names.add_parser("workbook", help="reading workbooks, by their rows")
    names.add_parser("latency", help="the daemon's latency, memory, idle load and restart")
    names.add_parser("reports", help="the processor time of a report, by the size of the shop")
    names.add_parser("news", help="the time of a new order, a cancel and a breakdown in a large plan")
    names.add_parser("stations", help="latency with 60 stations open")
    names.add_parser("taps", help="from a tap to another screen, also beside 1,200 idle and slow clients")
    names.add_parser("growth", help="large setup matrices, long calendars and deep assemblies")
    names.add_parser("panning", help="the board's frames a second with 10,000 operations")
    names.add_parser("intake", help="2,000 events a second for a minute")
    names.add_parser("kills", help="kill -9 under load").add_argument("--kills", type=int, default=1000)
    names.add_parser("reload", help="a fresh load and an unchanged one, of 10,000 orders")
    feed = names.add_parser("feed", help="kill -9 of the daemon, of sync and of the receiver of the feed")
    feed.add_argument("--kills", type=int, default=200, help="of each")
    names.add_parser("year", help="a simulated year on a real database")
    given = parser.parse_args()

    with tempfile.TemporaryDirectory(dir=given.scratch) as name:
        scratch = Path(name)
        benchmarks: dict[str, Callable[[], None]] = {
            "quality": lambda: quality.gaps(given.instances, given.seconds),
            "flight": lambda: quality.flight(given.instances),
            "curve": lambda: quality.curve(given.instances, given.picture),
            "paper": paper.tables,
            "warmth": lambda: library("warmth"),
            "scaling": lambda: scaling.table(scratch),
            "workbook": lambda: workbook.table(scratch),
            "latency": lambda: live.latency(scratch),
            "reports": lambda: live.reports(scratch),
            "news": lambda: live.news(scratch),
            "stations": lambda: screens.stations(scratch),
            "taps": lambda: screens.taps(scratch),
            "growth": lambda: growth.tables(scratch),
            "panning": lambda: screens.panning(scratch),
            "intake": lambda: live.intake(scratch),
            "kills": lambda: live.kills(scratch, given.kills),
            "reload": lambda: erp.reload(scratch),
            "feed": lambda: erp.feed(scratch, given.kills),
            "year": lambda: library("year", str(scratch / "year.db")),
        }
        benchmarks[given.name]()


main()
