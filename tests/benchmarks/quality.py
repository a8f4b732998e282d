"""Plan quality on a folder of instances, as the gap to the values in its reference.tsv."""

import math
import subprocess
from pathlib import Path
from statistics import mean

from benchmarks.table import header, row
from rig.program import BUILD, solve

Family = dict[Path, float]
CURVE_SECONDS = (0.03, 0.1, 0.3, 1, 3)
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#777777")


def families(folder: Path) -> dict[str, Family]:
    """Files with small- in their names are a family of their own."""
    references = dict(line.split("\t")[:2] for line in (folder / "reference.tsv").read_text().splitlines()[1:])
    found: dict[str, Family] = {}
    for path in sorted(folder.glob("*/*")):
        if path.stem in references and len(list(path.parent.glob("*.*"))) > 1:
            name = path.parent.name + (", small" if "small-" in path.stem else "")
            found.setdefault(name, {})[path] = float(references[path.stem])
    return found


def gap(cost: float, reference: float) -> float:
    return 100 * (cost / reference - 1)


def mean_gap(family: Family, seconds: float) -> float:
    plans = {path: solve(path, "--time-limit", seconds, "--threads", 2) for path in family}
    return mean(gap(plan[plan["objective"] + "_s"], family[path]) for path, plan in plans.items())


def gaps(folder: Path, limits: list[float]) -> None:
    header("family", "instances", *(f"`bat`, {seconds:g} s" for seconds in limits))
    for name, family in families(folder).items():
        row(name, len(family), *(f"{mean_gap(family, seconds):.2f}%" for seconds in limits))


def flight(folder: Path) -> None:
    header("family", "dispatch rules", "with local search", "with flights too")
    for name, family in families(folder).items():
        runs = []
        for path, reference in family.items():
            costs = subprocess.check_output([BUILD / "library_benchmarks", "flight", path, "1"]).split()
            runs.append([gap(float(cost), reference) for cost in costs])
        row(name, *(f"{mean(column):.2f}%" for column in zip(*runs, strict=True)))


def curve(folder: Path, picture: Path) -> None:
    """For three instances of each family. The gap is drawn linearly near 0 and logarithmically far from it."""

    def x(seconds: float) -> float:
        return round(70 + 500 * math.log(seconds / CURVE_SECONDS[0], CURVE_SECONDS[-1] / CURVE_SECONDS[0]), 1)

    def y(percent: float) -> float:
        return round(260 - 40 * math.asinh(percent), 1)

    parts = ['<rect width="100%" height="100%" fill="#fff"/>']
    parts.append('<text x="70" y="20">Mean gap to the reference, by time limit</text>')
    for percent in (-50, -20, -5, -2, -1, 0, 1, 2, 5, 20, 50, 100):
        parts.append(
            f'<path d="M70 {y(percent)}h500" stroke="#ddd"/><text x="25" y="{y(percent) + 4}">{percent}%</text>'
        )
    parts += [f'<text x="{x(seconds) - 12}" y="490">{seconds} s</text>' for seconds in CURVE_SECONDS]
    for index, (name, family) in enumerate(families(folder).items()):
        last_three = dict(list(family.items())[-3:])
        points = " ".join(f"{x(seconds)},{y(mean_gap(last_three, seconds))}" for seconds in CURVE_SECONDS)
        colour, dashes = COLOURS[index % len(COLOURS)], f"{2 + index * 2} {index % 3 * 2}"
        pen = f'fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"'
        parts.append(f'<polyline points="{points}" {pen}/><path d="M590 {60 + 22 * index}h36" {pen}/>')
        parts.append(f'<text x="634" y="{64 + 22 * index}">{name}</text>')
    frame = 'xmlns="http://www.w3.org/2000/svg" width="740" height="500" font-family="sans-serif" font-size="13"'
    picture.write_text("\n".join([f"<svg {frame}>", *parts, "</svg>\n"]))
