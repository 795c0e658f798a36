"""The earth load by whichever method the case names, and the soil model's forces on a frame."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ssi.design import progress
from ssi.errors import SsiError
from ssi.formula import Cited
from ssi.frame import BoxFrame, Loads
from ssi.frame.box import Face
from ssi.loads import classical
from ssi.loads.soil_forces import FACES, SoilForces
from ssi.model.case import Case

if TYPE_CHECKING:
    from ssi.culvert.box_members import MemberForces
    from ssi.culvert.result import Result
    from ssi.culvert.wheels.surfaces import Surfaces


@dataclass(frozen=True)
class EarthLoad:
    """``pressure`` is the mean on top, in psf: the effective density times γH.

    Both are of the fill alone, with no surcharge or surface load.
    The soil model also gives its forces when filling ends, and after any surface loads.
    """

    effective_density: float
    pressure: float
    basis: str
    warnings: tuple[str, ...] = ()
    soil: SoilForces | None = None
    final_soil: SoilForces | None = None
    downdrag: float = 0.0  # what the base takes beyond the top, where there is no soil model
    working: Cited | None = None  # of the effective density
    deflection: float = 0.0  # of a pipe in the soil model: the greater change of its diameters
    analysed: Case | None = None  # the culvert that deflects so
    others: tuple["SiteState", ...] = ()  # of the soil model, which the culvert must also stand
    shaken: tuple[dict[str, "MemberForces"], ...] = ()  # by the soil model's earthquake, each way
    wheels: "Surfaces | None" = None  # if the live load is from three dimensions
    run: "Result | None" = field(default=None, repr=False, compare=False)  # for the report


class SiteState(NamedTuple):
    """A "wet" one has the water's pressure in its load. One of "filling" is not yet buried."""

    name: str
    kind: str
    load: EarthLoad
    dry: SoilForces  # on the same barrel, when the fill is done


# The earth load on a trial case that has its thicknesses.
EarthSource = Callable[[Case], EarthLoad]


def closed_form_load(case: Case) -> EarthLoad:
    progress.tell_of_a_trial()
    choice = case.design.earth_load
    if not isinstance(choice, str):
        return EarthLoad(choice, choice * case.overburden, "given in the case")
    estimate = classical.METHODS[choice.replace("-", "_")](case)
    density = estimate.effective_density
    if density is None:
        raise case.error("design.earth_load", f"{' '.join(estimate.warnings)} Choose another.")
    basis, warnings = estimate.basis, estimate.warnings
    if choice == "aashto" and case.box and case.installation.type not in ("embankment", "trench"):
        # That errs on the safe side, and so asks nothing of the user.
        basis += "; as in an embankment, since AASHTO has no factor for this installation"
        warnings = tuple(text for text in warnings if "has no factor" not in text)
    return EarthLoad(density, density * case.overburden, basis, warnings, working=estimate.working)


def _opening(case: Case) -> dict[str, object]:
    """The keys that give a culvert its opening, as they are written in a case."""
    if case.box:
        return {"box.span": [f"{span!r} ft" for span in case.box.spans]}
    written = case.to_dict().get("pipe", {})
    return {f"pipe.{key}": written.get(key) for key in ("diameter", "span", "rise", "offset_ratio")}


class SoilModel:
    """The soil model's load on one sized culvert, lent to every trial size.

    A trial may differ in its fill height or, as the slices of an inlet do, in its opening. Each of
    those takes an analysis of its own.
    """

    def __init__(self, sized: Case) -> None:
        self._sized = sized
        self.loads: dict[tuple[float, str], EarthLoad] = {}

    def __call__(self, trial: Case) -> EarthLoad:
        fill, opening = trial.installation.fill_height, _opening(trial)
        key = fill, repr(opening)
        if key not in self.loads:
            self.loads[key] = self._analyse(fill, opening)
        progress.tell_of_a_trial()
        return self.loads[key]

    def _analyse(self, fill: float, opening: dict[str, object]) -> EarthLoad:
        from ssi.culvert.run import analyze
        from ssi.culvert.site_states import run_states

        case = self._sized.with_(wheels=None) if self._sized.wheels else self._sized
        if opening != _opening(case):
            case = case.with_(opening)
        if fill != case.installation.fill_height:
            pond = {"water.pond": True} if case.water else {}  # over a lesser fill
            case = case.with_({"installation.fill_height": f"{fill!r} ft", **pond})
        if case.water and case.water.inside:  # each method has its own
            case = case.with_({"water" if case.water.level is None else "water.inside": None})
        if not fill:
            raise case.error("design.earth_load", "the soil model needs fill over the culvert")
        if case.analysis.wall_model == "nonlinear" and not case.is_flexible:
            why = "hinges in its nominal steel would shed load that the real bars must carry"
            raise case.error(
                "analysis.wall_model", f"is not for design: {why}; use concrete.cracked"
            )
        result = analyze(case, progress=progress.within("soil model"))
        if not result.converged:
            raise SsiError(f"the soil model's load cannot be used: {result.failure}")
        states = run_states(result)
        load, *others = (
            EarthLoad(
                x.density, x.density * case.overburden, "the soil model", (), x.filled, x.loaded
            )
            for x in states
        )
        if result.seismic:
            load = replace(load, shaken=result.seismic.swings)
        if pipe := result.pipe:
            changes = pipe.vertical_deflection_percent, pipe.horizontal_deflection_percent
            load = replace(load, deflection=max(map(abs, changes)) / 100, analysed=case)
        # Warnings about the classical loads and the loaded densities concern nothing used here.
        beside = classical.classical_loads(case).warnings
        warnings = tuple(
            text
            for text in result.warnings
            if text not in beside and "fill_effective_density" not in text
        )
        pairs = zip(states[1:], others, strict=True)
        named = tuple(SiteState(state.name, state.kind, own, state.dry) for state, own in pairs)
        return replace(load, warnings=warnings, others=named, run=result)


class SoilLoads(NamedTuple):
    """The soil model's forces on a frame, in parts that take different load factors.

    `vertical` is the top pressure and the downdrag, with their share of the base reaction.
    `lateral` is every horizontal force: pressure on the walls and friction on the slabs.
    `surface` is all that the surcharge and the surface loads add. Each of them balances.
    `base` is the shape of the base reaction with a total of 1 lb/ft, to carry the box's weight.
    """

    vertical: Loads
    lateral: Loads
    surface: Loads
    base: Loads


def _face_loads(forces: SoilForces, frame: BoxFrame, face: Face) -> tuple[Loads, Loads]:
    """The horizontal and the vertical tractions on a face, stretched to the frame's size."""
    slab = face in ("top", "bottom")
    nodes = np.flatnonzero((forces.faces == FACES.index(face)) & (forces.lengths > 0))
    nodes = nodes[np.argsort(forces.points[nodes, 0 if slab else 1], kind="stable")]
    lengths = forces.lengths[nodes]
    low, high = frame.outside_x if slab else frame.outside_y
    edges = low + (high - low) * np.cumsum([0.0, *lengths]) / lengths.sum()
    at = np.repeat(edges, 2)[1:-1]
    right, up = np.repeat(forces.forces[nodes] / lengths[:, None], 2, axis=0).T
    inward = 1 if face in ("bottom", "left") else -1
    if slab:
        return frame.face_load(face, 0, right, at=at), frame.face_load(face, inward * up, at=at)
    return frame.face_load(face, inward * right, at=at), frame.face_load(face, 0, up, at=at)


def _parts(forces: SoilForces, frame: BoxFrame) -> tuple[Loads, Loads, Loads]:
    """The vertical load with its reaction, the lateral load, and the unit base reaction."""
    faces: tuple[Face, ...] = ("top", "left", "right")
    across, down = zip(*(_face_loads(forces, frame, face) for face in faces), strict=True)
    vertical = sum(down, frame.no_load())
    lateral = sum(across, frame.no_load())
    if not frame.bottoms:
        return vertical, lateral, frame.no_load()
    friction, base = _face_loads(forces, frame, "bottom")
    base *= 1 / frame.resultant(base)[0, 1]
    return vertical - base * frame.resultant(vertical)[0, 1], lateral + friction, base


def soil_loads(load: EarthLoad, frame: BoxFrame) -> SoilLoads:
    """For a load that has `soil`. With no floor, the feet of the walls take the reactions."""
    if load.soil is None or load.final_soil is None:
        raise SsiError("only the finite-element earth load has forces on every face")
    vertical, lateral, base = _parts(load.soil, frame)
    surface = frame.no_load()
    if not np.array_equal(load.soil.forces, load.final_soil.forces):
        final = _parts(load.final_soil, frame)
        surface = final[0] + final[1] - vertical - lateral
    return SoilLoads(vertical, lateral, surface, base)
