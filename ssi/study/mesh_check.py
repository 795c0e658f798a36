"""The error that a run owes to its mesh, its lifts and its extent."""

from dataclasses import asdict, dataclass, field, replace
from math import log2
from typing import Any

from ssi.culvert.layout import default_extents, fill_stays_elastic
from ssi.culvert.result import Result
from ssi.culvert.run import analyze
from ssi.displayed import Displayed
from ssi.fem.driver import Progress
from ssi.model.case import Case

# The corners are singular, so the load converges slowly in the end however fast it starts.
# A faster observed order is not trusted.
_SLOWEST, _FASTEST = 0.5, 1.0
_SAFETY = 1.25  # Roache's factor for a grid convergence index from three meshes
_COARSEST, _WARN_ABOVE = -3, 0.02
_IN_A_TRENCH = 0.03  # between the default mesh and a far finer one; docs/theory.md
_MOST_LIFTS, _MOST_SIDE_LIFTS = 200, 50


@dataclass(frozen=True)
class Convergence:
    """``value`` is on the case's own mesh; the exact one should lie within ± ``error`` of it."""

    value: float
    extrapolated: float
    error: float
    order: float
    monotonic: bool
    values: tuple[float, float, float]  # from coarse to fine
    lifts_change: float = 0.0  # with twice the lifts
    extent_change: float = 0.0  # in a model at least twice the size


def extrapolate(coarse: float, middle: float, fine: float, own: float) -> Convergence:
    """Each mesh has half the element size of the one before."""
    first, second = middle - coarse, fine - middle
    monotonic = first * second > 0
    order = min(max(log2(first / second), _SLOWEST), _FASTEST) if monotonic else _SLOWEST
    limit = fine + second / (2**order - 1)
    error = _SAFETY * max(abs(limit - own), abs(limit - fine), 0 if monotonic else abs(first))
    return Convergence(own, limit, error, order, monotonic, (coarse, middle, fine))


@dataclass(frozen=True)
class MeshCheck(Displayed):
    """What `check_mesh` returns. ``result`` is the run on the case's own mesh."""

    effective_density: Convergence
    base_effective_density: Convergence
    refinements: list[int]
    elements: list[int]
    failure: str
    warnings: list[str]
    result: Result = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `ssi run --check-mesh --json` prints."""
        check = {
            "effective_density": asdict(self.effective_density),
            "base_effective_density": asdict(self.base_effective_density),
            "refinements": self.refinements,
            "elements": self.elements,
            "converged": not self.failure,
        }
        return self.result.to_dict() | {"mesh_check": check, "warnings": self.warnings}


def _more_lifts(case: Case) -> Case:
    lifts = min(2 * case.analysis.lifts, _MOST_LIFTS)
    return case.with_(lifts=lifts, side_lifts=min(2 * case.analysis.side_lifts, _MOST_SIDE_LIFTS))


def _larger(case: Case) -> Case:
    """A foundation depth that is given is that of the site's rock, and so stays."""
    analysis, (side, depth) = case.analysis, default_extents(case)
    changes = {"half_width": f"{max(2 * (analysis.half_width or side), side)!r} ft"}
    if case.installation.foundation == "yielding" and not analysis.foundation_depth:
        changes["foundation_depth"] = f"{2 * depth!r} ft"
    return case.with_(changes)


def _convergence(name: str, own: Result, meshes: list[Result], others: list[Result]) -> Convergence:
    """The error of the lifts is taken to be of the first order, so twice their change."""
    value = getattr(own, name)
    of_mesh = extrapolate(*(getattr(run, name) for run in (*meshes, own)))
    lifts, extent = (getattr(run, name) - value for run in others)
    error = of_mesh.error + 2 * abs(lifts) + abs(extent)
    return replace(of_mesh, error=error, lifts_change=lifts, extent_change=extent)


def _doubt(case: Case, name: str, load: Convergence) -> list[str]:
    """Names the greatest of the three sources."""
    if load.error <= _WARN_ABOVE * abs(load.value):
        return []
    lifts, extent = 2 * abs(load.lifts_change), abs(load.extent_change)
    mesh = load.error - lifts - extent
    finer = (
        "remove analysis.element_size"
        if case.analysis.element_size
        else "raise analysis.refinement"
    )
    _, source, cure = max(
        (lifts, "The lifts", "raise analysis.lifts"),
        (extent, "The model's extent", "remove or raise analysis.half_width"),
        (mesh, "The mesh", finer),
    )
    return [
        f"{source} may change the {name} effective density, which is uncertain by "
        f"{load.error:.2g}, over {_WARN_ABOVE:.0%}; {cure}."
    ]


def _of_a_trench(case: Case, loads: list[Convergence]) -> list[str]:
    is_covered = all(load.error >= _IN_A_TRENCH * abs(load.value) for load in loads)
    if is_covered or not case.installation.trench_width or fill_stays_elastic(case):
        return []
    return [
        "Fill that shears along a trench's wall does not converge steadily, and a much finer mesh "
        f"may move the loads by more than this check shows. Allow at least {_IN_A_TRENCH:.0%}."
    ]


def check_mesh(case: Case, *, progress: Progress | None = None) -> MeshCheck:
    """Run the case again on two other meshes, in more lifts and in a larger model."""
    if case.analysis.mesh_file:
        raise case.error("analysis.mesh_file", "cannot be refined here; compare meshes from Gmsh")
    result, own = analyze(case, progress=progress), case.analysis.refinement
    first = max(own - 1 - (4 * result.elements > case.analysis.most_elements), _COARSEST)
    levels = [first, first + 1, first + 2]
    meshes = [
        result if level == own else analyze(case.with_(refinement=level), progress=progress)
        for level in levels
    ]
    others = [analyze(change(case), progress=progress) for change in (_more_lifts, _larger)]
    top = _convergence("effective_density", result, meshes, others)
    base = _convergence("base_effective_density", result, meshes, others)
    names = [*(f"refinement = {level}" for level in levels), "twice the lifts", "a larger model"]
    failures = [
        f"With {name} there is no convergence, so the error estimate is void."
        for name, run in zip(names, [*meshes, *others], strict=True)
        if not run.converged
    ]
    warnings = [*failures, *result.warnings, *_doubt(case, "top", top), *_doubt(case, "base", base)]
    warnings += _of_a_trench(case, [top, base])
    failure = " ".join(filter(None, [result.failure, *failures]))
    elements = [run.elements for run in meshes]
    return MeshCheck(top, base, levels, elements, failure, warnings, result)
