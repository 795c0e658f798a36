"""Which mesh gives the top and the base load within 0.5% soonest.

    python -m validation.benchmarks.accuracy [CASE ...]

The rivals are the graded mesh of four-node cells, the same made quadratic, and a coarse one refined
by an estimate of its error. Each is made finer until it has cost as much as the graded mesh with
`refinement = 1`, and is judged beside that with 2. The times are CPU seconds on one core, with the
meshing; the error-driven mesh pays for its earlier rounds too.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from time import process_time
from typing import Any, NamedTuple

import numpy as np

from ssi import threads
from ssi.culvert.build import build, structure_of
from ssi.culvert.construction import construct
from ssi.culvert.face_loads import FaceLoads
from ssi.culvert.meshing import as_modelled
from ssi.fem.driver import Driver
from ssi.kernel import Floats
from ssi.mesh.quads import STRUCTURE
from ssi.model.case import Case, load_case
from ssi.model.schema import replaced
from ssi.study.mesh_check import check_mesh
from validation.benchmarks.remeshing import error_at_sides, quadratic, split_where_wrong

_STUDIES = Path(__file__).parents[2] / "studies"
CASES: dict[str, tuple[str, dict[str, Any]]] = {
    "box": ("embankment", {}),
    "box in gravelly sand": ("starters/embankment", {}),
    "box on rock": ("embankment", {"foundation": "unyielding"}),
    "wide box": ("embankment", {"fill": "selig-SW95", "fill_height": 20, "span": 12, "rise": 8}),
    "tall box": (
        "embankment",
        {"fill": "selig-ML90", "fill_height": 40, "span": 4, "rise": 8, "foundation": "unyielding"},
    ),
    "trench": ("trench", {}),
    "soft zone": ("imperfect-trench", {}),
    "concrete pipe": ("pipe", {}),
    "metal pipe": ("metal-pipe", {}),
}
_WITHIN = 0.005
_COARSEST, _FINEST = -2, 2  # refinements
_STEP = 1 / 3  # finer than a case may ask for, so that no method wins by where its steps fall


class Trial(NamedTuple):
    seconds: float
    nodes: int
    loads: Floats  # on top and at the base; NaN if the run did not converge


def _graded(case: Case, refinement: float, *, is_quadratic: bool) -> Trial:
    started = process_time()
    analysis = replaced(case.analysis, refinement=refinement)
    case, (mesh, _, _) = as_modelled(replaced(case, analysis=analysis))
    structure = structure_of(case, mesh)
    soil_model = build(case, mesh, structure, np.ones(len(structure.thicknesses)))
    soil_model = quadratic(soil_model) if is_quadratic else soil_model
    solution = Driver(soil_model.model, persist=True).run()
    loads = FaceLoads(solution, soil_model.outline).vertical_loads(len(solution.stages) - 1)
    found = np.cumsum(loads) if solution.converged else np.full(2, np.nan)
    return Trial(process_time() - started, len(solution.points), found)


def _quadratic(case: Case) -> Iterator[Trial]:
    for refinement in np.arange(_COARSEST - 1, _FINEST, _STEP):
        yield _graded(case, refinement, is_quadratic=True)


def _error_driven(case: Case) -> Iterator[Trial]:
    started = process_time()
    case, (mesh, _, _) = as_modelled(case.with_(refinement=_COARSEST))
    size = case.outside_size()[1]
    centre = np.array([0, size / 2]) if case.pipe else None
    while True:
        (built,) = construct(case, mesh, structure_of(case, mesh), None, None)
        loads = np.cumsum(built.lifts.loads.vertical_loads(built.lifts.stages[-1]))
        yield Trial(
            process_time() - started, len(mesh.points), loads * (np.nan if built.failures else 1)
        )
        errors = np.zeros(mesh.quads.shape)
        is_modelled = (mesh.zone != STRUCTURE) | (case.analysis.structure != "beam")
        errors[is_modelled] = error_at_sides(built.fields, size)
        mesh = split_where_wrong(mesh, errors, centre)


def _until(seconds: float, trials: Iterator[Trial]) -> list[Trial]:
    made = [next(trials)]
    while made[-1].seconds < seconds and (trial := next(trials, None)):
        made.append(trial)
    return made


def _report(name: str, trials: list[Trial], exact: Floats) -> None:
    """A method has arrived once every finer mesh of it is within the limit too."""
    errors = [trial.loads / exact - 1 for trial in trials]
    wrong = [index for index, error in enumerate(errors) if not np.abs(error).max() <= _WITHIN]
    arrived = trials[max(wrong, default=-1) + 1 :]
    print(f"  {name}: " + (f"{arrived[0].seconds:.2f} s" if arrived else "does not arrive"))
    for trial, (top, base) in zip(trials, errors, strict=True):
        print(
            f"    {trial.nodes:7} nodes {trial.seconds:6.2f} s {top:+7.2%} {base:+7.2%}", flush=True
        )


def _report_the_check(case: Case, exact: Floats) -> None:
    """The default mesh's error, and what `--check-mesh` allows for it, the lifts and the extent."""
    check = check_mesh(case)
    errors = _graded(case, 0, is_quadratic=False).loads / exact - 1
    loads = {"top": check.effective_density, "base": check.base_effective_density}
    for error, (name, load) in zip(errors, loads.items(), strict=True):
        print(f"  default, {name}: {error:+.1%}; the check says ±{load.error / load.value:.1%}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    for name in parser.parse_args().cases or CASES:
        if name not in CASES:
            parser.error(f"there is no case {name!r}")
        file, changes = CASES[name]
        case = load_case(_STUDIES / f"{file}.toml").with_(changes)
        for is_quadratic in (False, True):  # loads the kernels
            _graded(case, _COARSEST - 1, is_quadratic=is_quadratic)
        levels = [*np.arange(_COARSEST, _FINEST - 0.9, _STEP), _FINEST]
        *graded, finest = (_graded(case, level, is_quadratic=False) for level in levels)
        print(f"{name}, beside the graded mesh of {finest.nodes} nodes")
        _report_the_check(case, finest.loads)
        _report("graded", graded, finest.loads)
        _report("quadratic", _until(graded[-1].seconds, _quadratic(case)), finest.loads)
        _report("error-driven", _until(graded[-1].seconds, _error_driven(case)), finest.loads)
    return 0


if __name__ == "__main__":
    with threads.alone():
        raise SystemExit(main())
