"""check_headers.py: each header must compile with nothing but its own includes.

In a unity build, a header that lacks an include still compiles, as long as some other file has come before it. To save
time, each header is precompiled on top of the largest one that it includes. That shows it nothing which it would not
have included itself.
"""

import os
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from check_layers import INCLUDE, SOURCE_FOLDERS

COMPILER = ["clang++-22", "-std=c++20", "-w", "-I", ".", "-fpch-instantiate-templates", "-x", "c++-header"]


@cache
def includes(header: Path) -> frozenset[Path]:
    """The project's headers that it includes, at first or second hand."""
    names = (Path(match[1]) for line in header.read_text().splitlines() if (match := INCLUDE.match(line)))
    own = [name for name in names if name.is_file()]
    return frozenset(own).union(*map(includes, own))


class Precompiled(NamedTuple):
    size: int  # With all that lies below it.
    file: Path


def precompile(header: Path, included: list[Future[Precompiled]], output: Path) -> Precompiled:
    base = max((run.result() for run in included), default=None)
    source = output.with_suffix(".h")
    source.write_text(f'#include "{header}"\n')
    on_base = ["-include-pch", str(base.file)] if base else []
    subprocess.run([*COMPILER, *on_base, source, "-o", output], check=True)
    return Precompiled(output.stat().st_size + (base.size if base else 0), output)


if __name__ == "__main__":
    headers = [header for top in SOURCE_FOLDERS for header in Path(top).rglob("*.h")]
    runs: dict[Path, Future[Precompiled]] = {}
    with TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        for number, header in enumerate(sorted(headers, key=lambda header: len(includes(header)))):
            included = [runs[other] for other in includes(header)]
            runs[header] = pool.submit(precompile, header, included, Path(folder, f"{number}.pch"))
    sys.exit(any(run.exception() for run in runs.values()))
