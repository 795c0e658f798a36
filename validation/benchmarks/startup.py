"""Whole processes, each beside the least that it could cost. Run it on an idle machine."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

CASE = str(Path(__file__).parents[2] / "studies" / "embankment.toml")
_FIRST_RUNS, _ROUNDS = 3, 5  # each first run is followed by those rounds of the others


def _seconds(arguments: list[str], **environment: str) -> float:
    started = perf_counter()
    command = [sys.executable, *arguments]
    subprocess.run(command, check=True, capture_output=True, env=os.environ | environment)
    return perf_counter() - started


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        run = ["-m", "ssi", "run", CASE]
        commands = {
            "numpy, numba, gmsh": ["-c", "import numpy, numba, gmsh"],
            "numpy, pydantic": ["-c", "import numpy, pydantic"],
            "run --json": [*run, "--json"],
            "run --out": [*run, "--out", f"{scratch}/results"],
            "--help": ["-m", "ssi", "--help"],
            "loads": ["-m", "ssi", "loads", CASE],
        }
        rounds = []
        for number in range(_FIRST_RUNS):
            cache = {"NUMBA_CACHE_DIR": f"{scratch}/cache {number}"}
            first = {"first run": _seconds(commands["run --json"], **cache)}
            for _ in range(_ROUNDS):
                later = {name: _seconds(command, **cache) for name, command in commands.items()}
                rounds.append(first | later)
    for name, beside in (
        ("run --json", "numpy, numba, gmsh"),
        ("run --out", "run --json"),
        ("--help", "numpy, pydantic"),
        ("loads", "numpy, pydantic"),
        ("first run", "run --json"),
    ):
        seconds = median(each[name] for each in rounds)
        ratio = median(each[name] / each[beside] for each in rounds)
        print(f"{name:11}{seconds:6.2f} s, {ratio:5.1f} × {beside}")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
