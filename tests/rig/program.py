"""Where things are, and how to run a command of the binary."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("BATSCHED_BUILD", "build")
BINARY = BUILD / "batsched"
EXAMPLES = ROOT / "config/examples"

Json = Any


def batsched(*arguments: object, status: int | None = 0, **options: Any) -> subprocess.CompletedProcess[str]:
    """Runs a command to its end, and fails unless it exits with `status`."""
    options.setdefault("timeout", 300)
    done = subprocess.run([BINARY, *map(str, arguments)], capture_output=True, text=True, check=False, **options)
    assert status in (None, done.returncode), f"exit {done.returncode}: {done.stderr}"
    return done


def solve(file: Path, *flags: object) -> Json:
    return json.loads(batsched("solve", file, "--json", *flags).stdout)
