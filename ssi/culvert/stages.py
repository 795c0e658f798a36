"""The stages of construction: the structure, each lift, and then the loads on the surface."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from math import ceil, pi, radians, sin, sqrt

from ssi.culvert.bearing import formation
from ssi.culvert.layout import layer_tops, lift_ending_at, lift_tops, lifts_ahead
from ssi.culvert.materials import SoilWithStrength, soils_by_zone
from ssi.culvert.soil_parts import SoilPart
from ssi.culvert.surface_loads import STRIPS, surface_forces
from ssi.fem.actions import Compact, Force
from ssi.fem.elements.solid import needs_newton
from ssi.fem.model import Stage
from ssi.kernel import Ints
from ssi.materials.linear import Linear
from ssi.mesh.grading import COINCIDENT
from ssi.mesh.quads import COVER_FILL, FILL, HAUNCH, SIDE_FILL, QuadMesh
from ssi.model.case import Case

_MOST_LOAD_STEPS = 10
_MOST_K0 = 0.7  # the locked-in stress would grow without end as the friction vanishes


def lift_of(stage_name: str) -> str:
    """The row of the history that a stage belongs to. The last of them has that very name."""
    return stage_name.partition(",")[0]


def filling_stages(case: Case, mesh: QuadMesh, parts: list[SoilPart]) -> list[Stage]:
    stages = []
    for layer, lift in enumerate(_lift_numbers(case, mesh), 1):
        placed = [part.solid.name for part in parts if part.layer == layer]
        stages.append(Stage(f"lift {lift}", add=placed))
        if case.installation.compaction_pressure or case.installation.roller:
            stages.append(Stage(f"lift {lift}", compact=list(_compaction(case, parts, layer))))
    if not case.analysis.structure_with_first_lift:
        native = {part.solid.name: part.solid.law for part in parts if part.layer == 0}
        soft = {name: law for name, law in native.items() if formation(law) != law}
        firm = {name: formation(law) for name, law in soft.items()}
        stages[:1] = Stage("structure", laws=firm), replace(stages[0], laws=soft)
    resting = [lift_ending_at(case, stop) for stop in case.analysis.stop_at]
    return _finished(stages, parts, resting)


def _finished(
    stages: list[Stage], parts: list[SoilPart], resting: Sequence[str] = ()
) -> list[Stage]:
    """Only a lift's end is kept. Plastic soil rests there.

    Hyperbolic soil rests after the last lift, and after those named in ``resting``.
    """
    plastic = any(needs_newton(part.solid.law) for part in parts)
    finished = []
    for name, group in groupby(stages, key=lambda stage: stage.name):
        *early, last = group
        for number, stage in enumerate(early, 1):
            finished.append(replace(stage, name=f"{name}, {number}", keep=False, rest=False))
        all_rests = last is stages[-1] or name in resting
        finished.append(replace(last, rest=all_rests or (plastic and "plastic")))
    return finished


def _lift_numbers(case: Case, mesh: QuadMesh) -> list[int]:
    """The lift that each of the mesh's layers belongs to."""
    if case.analysis.mesh_file:
        return list(range(1, mesh.lift.max() + 1))
    lifts = lift_tops(case)
    ahead = lifts_ahead(case)
    numbers = [bisect(lifts, top - COINCIDENT) + 1 + ahead for top in layer_tops(case)]
    return [*range(1, ahead + 1), *numbers][: mesh.lift.max()]


def _compaction(case: Case, parts: list[SoilPart], layer: int) -> Iterator[Compact]:
    """Broms (1971): pressed along K0 and released along 1/K0, soil keeps K0·Δ/(1 − K0²) at most.

    Under a drum's line load P, Δ = 2P/(π·depth), and Ingold (1979) finds that it keeps √(2Pγ/π).
    """
    roller = case.installation.roller
    for zone, soil in compacted_soils(case).items():
        at_rest = min(1 - sin(radians(soil.friction_angle)), _MOST_K0)
        stress = at_rest * case.installation.compaction_pressure / (1 - at_rest**2)
        placed = [part.solid.name for part in parts if part.zone == zone and part.layer <= layer]
        if roller:
            stress = sqrt(2 * roller.line_load * soil.unit_weight / pi)
        yield Compact(placed, stress, 1 / at_rest, fades=bool(roller))


def compacted_soils(case: Case) -> dict[int, SoilWithStrength]:
    """Elastic soil springs back from a roller as it was, so only fill that yields is compacted."""
    if case.analysis.soil_model != "hyperbolic":
        return {}
    return {
        zone: soil
        for zone, soil in soils_by_zone(case).items()
        if zone in (FILL, HAUNCH, SIDE_FILL, COVER_FILL) and isinstance(soil, SoilWithStrength)
    }


def loading_stages(case: Case, mesh: QuadMesh, parts: list[SoilPart], surface: Ints) -> list[Stage]:
    """``surface`` is the nodes of the set of that name. No step is much heavier than a lift."""
    is_elastic = all(isinstance(part.solid.law, Linear) for part in parts)
    most_steps = 1 if is_elastic and case.interface.type == "bonded" else _MOST_LOAD_STEPS
    roads = {part.solid.name: part.road for part in parts if part.road}
    stages, lift_weight = [], case.overburden / case.analysis.lifts
    for name, downward, pressure in surface_forces(case, mesh):
        count = min(ceil(pressure / lift_weight - 1e-6), most_steps) or 1
        force = Force("surface", y=-downward[surface] / count)
        for step in range(1, count + 1):
            laws = roads if name == STRIPS and step == 1 else {}
            own_name = f"{name} {step} of {count}" if count > 1 else name
            stages.append(Stage(own_name, forces=[force], laws=laws))
    return _finished(stages, parts)
