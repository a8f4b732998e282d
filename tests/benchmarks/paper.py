"""The experiment of Xu, Bao and Zhang (2017): 50 runs on their shop, at equal evaluations."""

from statistics import mean, stdev

from benchmarks.table import header, row
from rig.program import EXAMPLES, solve

EVALUATIONS = 10_000
BINS = range(55, 80, 5)
PUBLISHED = {
    "bat-paper": ("55, 57.32, 2.24", "40, 10, 0, 0, 0"),
    "dpso": ("62, 65.56, 3.15", "0, 23, 19, 8, 0"),
    "ga": ("65, 70.72, 4.25", "0, 0, 23, 14, 13"),
}


def minutes(algorithm: str, seed: int) -> float:
    flags = ["--algorithm", algorithm, "--iterations", EVALUATIONS, "--threads", 1, "--seed", seed]
    return float(solve(EXAMPLES / "paper-shop.json", *flags)["makespan_s"] / 60)


def tables() -> None:
    header(
        "algorithm", "Table 6: best, mean, deviation", "published", "Table 7: runs in [55, 60) … [75, 80)", "published"
    )
    for algorithm in ("bat", "bat-paper", "bat-standard", "dpso", "ga"):
        runs = [minutes(algorithm, seed) for seed in range(1, 51)]
        counts = ", ".join(str(sum(low <= run < low + 5 for run in runs)) for low in BINS)
        table_6, table_7 = PUBLISHED.get(algorithm, ("", ""))
        row(f"`{algorithm}`", f"{min(runs):.0f}, {mean(runs):.2f}, {stdev(runs):.2f}", table_6, counts, table_7)
