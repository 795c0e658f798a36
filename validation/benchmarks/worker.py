"""The process that `engines` starts: `worker.py ENGINE FILE` measures one run into FILE.json.

Each engine imports only what it needs, so that the time and memory measured are its own.
"""

import json
import pickle
import re
import sys
from pathlib import Path
from time import process_time
from typing import Any

_REPEAT_FOR = 1.0  # seconds; a quick run is repeated, and its median taken


def _cande(deck: Path) -> dict[str, Any]:
    from cande_wrapper import CandeEngine

    started = process_time()
    CandeEngine(work_dir=deck.parent).run(deck.stem)
    return {"seconds": process_time() - started}


def _command(deck: Path) -> dict[str, Any]:
    from ssi.cli.main import as_process

    if status := as_process(["run", str(deck)]):
        raise SystemExit(status)
    return {}


def _ssi(file: Path) -> dict[str, Any]:
    from ssi.fem.driver import Driver
    from ssi.fem.solution import reading

    model = pickle.loads(file.read_bytes())
    runs: list[tuple[float, float]] = []
    # The first run loads the compiled kernels, and is not counted.
    while len(runs) < 2 or sum(seconds for seconds, _ in runs[1:]) < _REPEAT_FOR:
        solution = None
        started = process_time()
        solution = Driver(model, persist=True).run()
        share = solution.timings["factorisation"] / solution.timings["solve"]
        runs.append((process_time() - started, share))
    assert solution is not None
    seconds, share = sorted(runs[1:])[(len(runs) - 1) // 2]
    assert solution.assembly.beams is not None
    moments, thrusts, _ = reading(solution, -1).beam_resultants()
    beams = solution.stages[-1].displacement[solution.assembly.beams.nodes, :2], moments, thrusts
    return {
        "seconds": seconds,
        "factor_share": share,
        "solves": sum(stage.iterations for stage in solution.stages),
        "failure": solution.failure,
        "beams": [values.tolist() for values in beams],
    }


def _opensees(file: Path) -> dict[str, Any]:
    from validation.benchmarks import opensees

    model = pickle.loads(file.read_bytes())
    is_plastic = any("cohesion" in law for law in model["laws"])
    started = process_time()
    report = (opensees.plastic if is_plastic else opensees.linear)(model)
    return report | {"seconds": process_time() - started}


def peak_megabytes() -> float:
    """Linux only; `getrusage` would count the memory of the parent too."""
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(peak[1]) / 1024 if peak else float("nan")


if __name__ == "__main__":
    engines = {"cande": _cande, "command": _command, "ssi": _ssi, "opensees": _opensees}
    target = Path(sys.argv[2])
    report = engines[sys.argv[1]](target)
    report |= {"process_seconds": process_time(), "megabytes": peak_megabytes()}
    target.with_suffix(".json").write_text(json.dumps(report))
