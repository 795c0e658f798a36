"""Where the time goes: in a whole process, and in a warm solve. Run it on an idle machine."""

import cProfile
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from statistics import median

from ssi import threads
from ssi.fem.driver import Driver
from validation.benchmarks.embankment import embankment
from validation.benchmarks.peers import SIZES
from validation.benchmarks.startup import CASE
from validation.benchmarks.timing import cpu_time

_ROUNDS = 9
_WORK, _FIRST = "the work itself", "data files, compiled code and other first uses"
_TIMER = """
import contextlib, gc, io, json, os, sys, time
os.environ["PYDANTIC_DISABLE_PLUGINS"] = "__all__"
gc.set_threshold(300_000)
seconds, before = {}, 0.0
for name, statement in json.loads(sys.argv[1]):
    with contextlib.redirect_stdout(io.StringIO()):
        exec(statement)
    seconds[name], before = time.thread_time() - before, time.thread_time()
print(json.dumps(seconds))
"""
_KERNELS = {
    "factorisation": ("factor", "lay_out"),
    "substitution": ("forward", "backward"),
    "the soil's law": ("step_moduli", "remember", "assess", "mismatch", "relax"),
    "element matrices and strains": ("form", "recover", "_fill"),
    "ordering": ("_bisect", "_number"),
}


def _process(arguments: list[str], beside: str, modules: str) -> None:
    """Each part is a multiple of the first, which is what the whole is judged beside."""
    command = f"from ssi.cli.main import main; main({arguments!r})"
    steps = [
        (f"Python, with {beside}", f"import {beside}"),
        ("pydantic's models", "import pydantic; type('Table', (pydantic.BaseModel,), {})"),
        ("the classes of a case's tables", "import ssi.model.case"),
        ("the other modules", f"import {modules}"),
        (_FIRST, command),
        (_WORK, command),
    ]
    timer = [sys.executable, "-c", _TIMER, json.dumps(steps)]
    rounds = [json.loads(subprocess.check_output(timer)) for _ in range(_ROUNDS)]
    print(f"ssi {arguments[0]}")
    for each in rounds:
        each[_FIRST] -= each[_WORK]
    for name, _ in steps:
        print(f"  {median(each[name] / each[steps[0][0]] for each in rounds):5.2f}  {name}")


def _solve(size: int) -> None:
    """Each part is a multiple of the factorisation. Profiling does not slow a kernel."""
    model = embankment(SIZES[size], "SW95")
    rounds = []
    for _ in range(_ROUNDS):
        whole = cpu_time(lambda: Driver(model).run())
        with cProfile.Profile() as profile:
            Driver(model).run()
        seconds: dict[str, float] = defaultdict(float)
        for entry in profile.getstats():
            if not isinstance(entry.code, str) and _is_of_kernels(entry.code.co_filename):
                seconds[entry.code.co_name] += entry.inlinetime
        parts = {part: sum(seconds[name] for name in names) for part, names in _KERNELS.items()}
        rounds.append(parts | {"Python, between the kernels": whole - sum(parts.values())})
    print(f"SW95, about {size} elements")
    for part in rounds[0]:
        print(f"  {median(each[part] / each['factorisation'] for each in rounds):5.2f}  {part}")


def _is_of_kernels(file: str) -> bool:
    stems = "elimination layout dissection hyperbola secant_loops solid_loops quad4"
    return Path(file).stem in stems.split()


def main() -> int:
    _process(["run", CASE, "--json"], "numpy, numba, gmsh", "ssi.culvert.run, ssi.report.run")
    _process(["loads", CASE], "numpy, pydantic", "ssi.report.loads, ssi.report.terminal")
    with threads.alone():
        for size in (2000, 8000):
            _solve(size)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
