"""Solves the model of a case, and reads what each lift leaves."""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np

from ssi.culvert import readout
from ssi.culvert.barrels import Barrels, one_by_one
from ssi.culvert.box_members import MemberForces
from ssi.culvert.build import SoilModel, build
from ssi.culvert.cracking import UNSETTLED, cracked_shares, until_cracking_settles
from ssi.culvert.datum import Datum
from ssi.culvert.face_loads import FaceLoads
from ssi.culvert.findings import EQUILIBRIUM_LIMIT, place_in
from ssi.culvert.footings import seat
from ssi.culvert.lift_reader import LiftReader
from ssi.culvert.open_trench import refuse_fallen_trench
from ssi.culvert.result import Fields, Lift
from ssi.culvert.stages import lift_of
from ssi.culvert.structure import Structure
from ssi.errors import SsiError
from ssi.fem.driver import Driver, Progress
from ssi.fem.linear.interface import SolverFactory
from ssi.fem.solution import Solution, reading
from ssi.kernel import Floats, Ints
from ssi.loads.classical import prism_load
from ssi.loads.soil_forces import SoilForces
from ssi.mesh.quads import STRUCTURE, QuadMesh
from ssi.model import units as u
from ssi.model.case import Case


@dataclass(frozen=True)
class Construction:
    """Of one barrel."""

    solution: Solution
    history: list[Lift]
    filling_steps: int  # those before any surface load
    fill_forces: SoilForces
    final_forces: SoilForces
    effective_forces: SoilForces  # at the end, without the water's
    members: dict[str, MemberForces]
    fields: Fields
    lifts: LiftReader
    equilibrium_error: float
    failures: list[str]
    structure_nodes: Ints
    road_cohesion: float  # added under the surface loads
    centre: float  # the x of its axis
    digging_stages: int  # of the solution, before the first of the history


def construct(
    case: Case,
    mesh: QuadMesh,
    structure: Structure | Barrels,
    solver: SolverFactory | None,
    progress: Progress | None,
) -> list[Construction]:
    """One for each barrel. Solid concrete that cracks is built until its stiffness settles."""
    analysis, uncracked = case.analysis, np.ones(len(structure.thicknesses))

    def solve(shares: Floats) -> list[Construction]:
        soil_model = build(case, mesh, structure, shares)
        limits = analysis.tolerance, analysis.max_iterations
        driver = Driver(soil_model.model, *limits, persist=True, solver=solver)
        solution = driver.run(progress and _by_lift(progress, soil_model))
        refuse_fallen_trench(case, solution, soil_model.digging_stages)
        return [_read(case, soil_model, *barrel, solution) for barrel in one_by_one(structure)]

    def cracked(barrels: list[Construction]) -> Floats:
        thicknesses = barrels[0].lifts.structure.thicknesses
        shares = [cracked_shares(case.concrete, thicknesses, built.members) for built in barrels]
        return np.concatenate(shares)

    if not case.concrete.cracked or case.analysis.structure == "beam":
        return solve(uncracked)
    barrels, settled = until_cracking_settles(solve, cracked, uncracked)
    unsettled = [] if settled else [UNSETTLED]
    return [replace(built, failures=[*built.failures, *unsettled]) for built in barrels]


def _by_lift(progress: Progress, soil_model: SoilModel) -> Progress:
    lifts = [lift_of(stage.name) for stage in soil_model.model.stages]
    names = list(dict.fromkeys(lifts))

    def tell(_: str, done: int, __: int) -> None:
        if lifts.index(lifts[done]) == done:
            progress(lifts[done], names.index(lifts[done]), len(names))

    return tell


def _read(
    case: Case, soil_model: SoilModel, structure: Structure, centre: float, solution: Solution
) -> Construction:
    failures = _collapse(case, solution)
    stages, final = solution.stages, len(solution.stages) - 1
    dug = soil_model.digging_stages
    grouped = groupby(range(dug, len(stages)), key=lambda number: lift_of(stages[number].name))
    lifts = [list(numbers) for _, numbers in grouped]
    outline = soil_model.outline
    if case.installation.barrels > 1:
        outline = outline.of_barrel(solution.points, centre, case.outside_size()[0])
    loads, datum = FaceLoads(solution, outline, soil_model.water), Datum(case, solution, dug)
    moved = [datum.displacement(lift[-1]) for lift in lifts]
    covers = _covers(case, soil_model.mesh, solution)
    invert = readout.nearest_node(solution.points, centre + seat(case), 0)
    history = []
    for lift, displacement in zip(lifts, moved, strict=True):
        history.append(
            _lift(case, solution, lift, loads, displacement[invert, 1], covers[lift[-1]])
        )
        worst = max((stages[number] for number in lift), key=lambda stage: stage.mismatch)
        if not worst.mismatch <= case.analysis.tolerance:
            failures.append(
                f"{history[-1].name.capitalize()} did not converge: its mismatch is "
                f"{worst.mismatch:.2g} against a tolerance of {case.analysis.tolerance:g}, "
                f"worst {place_in(case, worst.worst)}."
            )
    failures += [
        f"The digging did not converge in {stage.name!r}, worst {place_in(case, stage.worst)}."
        for stage in stages[:dug]
        if not stage.converged
    ]
    error = solution.equilibrium_error
    if not error < EQUILIBRIUM_LIMIT:
        failures.append(
            f"Rounding has upset equilibrium by {error:.1e}: the stiffnesses or "
            "element sizes are too far apart. Check the moduli, or use a coarser mesh."
        )
    filled = min(soil_model.filling_stages - 1, final)
    forces = {
        stage: structure.with_own_forces(loads.on_whole_structure(stage), reading(solution, stage))
        for stage in {filled, final}
    }
    effective = forces[final]
    if soil_model.water:
        of_soil = FaceLoads(solution, outline).on_whole_structure(final)
        effective = structure.with_own_forces(of_soil, reading(solution, final))
    fields = _fields(soil_model.mesh, solution, [lift[-1] for lift in lifts], moved)
    beams, solids = solution.assembly.beams, fields.mesh.quads[fields.mesh.zone == STRUCTURE]
    filling_steps = sum(lift[0] <= filled for lift in lifts)
    return Construction(
        solution=solution,
        history=history,
        filling_steps=filling_steps,
        fill_forces=forces[filled],
        final_forces=forces[final],
        effective_forces=effective,
        members=structure.member_forces(reading(solution, final)),
        fields=fields,
        lifts=LiftReader(solution, structure, loads, [lift[-1] for lift in lifts], filling_steps),
        equilibrium_error=error,
        failures=failures,
        structure_nodes=np.unique(beams.nodes if beams else solids),
        road_cohesion=soil_model.road_cohesion,
        centre=centre,
        digging_stages=dug,
    )


def _collapse(case: Case, solution: Solution) -> list[str]:
    collapse = solution.collapse
    if collapse is None:
        return []
    name, where = lift_of(collapse.stage), place_in(case, collapse.place)
    if not solution.plastic and not (collapse.of_walls and len(solution.stages) > 1):
        raise SsiError(
            f"{name} cannot be solved: part of the model is free to move: it lacks support or has "
            f"failed, {where}"
        )
    what = "The wall buckles or collapses" if collapse.of_walls else "The soil collapses"
    what = "The wall or the soil collapses" if collapse.of_walls and solution.plastic else what
    return [
        f"{what} in {name}: it carries {collapse.share:.0%} of that stage, and gives "
        f"way {where}.{collapse.doubt} The results are those of the last state that stood."
    ]


def _fields(mesh: QuadMesh, solution: Solution, ends: list[int], moved: list[Floats]) -> Fields:
    """``ends`` is the last stage of each lift."""
    (solid,) = solution.assembly.solids
    rows, stresses = np.argsort(solid.cells), []
    for stage in ends:
        x, y, _, shear = reading(solution, stage).state(solid).stress.T
        stresses.append(np.array([(x + y) / 2, (x - y) / 2, shear], np.float32).T[rows])
    return Fields(
        mesh=replace(mesh, points=solution.points, quads=solid.nodes[rows]),
        step=np.searchsorted(ends, solution.assembly.cell_entry) + 1,
        displacements=[each.astype(np.float32) for each in moved],
        stresses=stresses,
        **last_state(solution, rows),
    )


def last_state(solution: Solution, rows: Ints) -> dict[str, Any]:
    """Those of the `Fields` that are kept only for the end, of these elements."""
    (solid,) = solution.assembly.solids
    last = reading(solution, -1)
    (strength,) = last.strengths()
    return {
        "stress_level": strength.level[rows],
        "failure": strength.failure[rows],
        "overshoot": strength.overshoot[rows],
        "volume_strain": last.state(solid).strain[rows, :2].sum(axis=1),
    }


def _covers(case: Case, mesh: QuadMesh, solution: Solution) -> list[float]:
    """The height of fill over the culvert after each stage."""
    tops = np.full(len(solution.model.stages), -np.inf)
    x, y = mesh.points[mesh.quads].transpose(2, 0, 1)
    counts = (mesh.lift > 0)[:, None] & ((np.abs(x) < 1e-6) | bool(case.analysis.mesh_file))
    np.maximum.at(tops, solution.assembly.cell_entry, np.where(counts, y, -np.inf).max(axis=1))
    covers = np.maximum.accumulate(tops) - case.outside_size()[1]
    return [float(cover) for cover in covers.clip(0, case.installation.fill_height)]


def _lift(
    case: Case,
    solution: Solution,
    numbers: list[int],
    loads: FaceLoads,
    risen: float,
    cover: float,
) -> Lift:
    stages, system = [solution.stages[number] for number in numbers], case.units
    top, downdrag = loads.vertical_loads(numbers[-1])
    prism = prism_load(case) / case.installation.fill_height * cover
    return Lift(
        name=lift_of(stages[-1].name),
        fill_height=u.LENGTH.out(cover, system),
        top_load=u.LINE_LOAD.out(top, system),
        wall_downdrag=u.LINE_LOAD.out(downdrag, system),
        effective_density=top / prism if cover > 1e-6 else None,
        settlement=u.THICKNESS.out(0.0 - risen, system),
        iterations=sum(stage.iterations for stage in stages),
        parts=sum(stage.parts for stage in stages),
        mismatch=max(stage.mismatch for stage in stages),
        converged=all(stage.converged for stage in stages),
    )
