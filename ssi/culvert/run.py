"""The main job: mesh a case, build it lift by lift, and read off the load on the culvert."""

import logging
from dataclasses import replace
from time import perf_counter

from ssi.culvert import cautions, crushing, readout, site_readout
from ssi.culvert.barrels import unwrapped
from ssi.culvert.build import structure_of
from ssi.culvert.construction import Construction, construct
from ssi.culvert.findings import Findings
from ssi.culvert.footings import footing_responses
from ssi.culvert.liner import LinedPipe
from ssi.culvert.meshing import as_modelled
from ssi.culvert.pipe_response import PipeResponse, respond
from ssi.culvert.result import Result
from ssi.culvert.safety import reduce_strength
from ssi.culvert.seismic.run import refuse_before_solving, shake
from ssi.culvert.shape_cautions import on_the_footings, on_the_grout, shape_notes
from ssi.culvert.wall_response import wall_notes, wall_response
from ssi.culvert.wheels.results import Driven
from ssi.culvert.wheels.scope import refuse_uncovered
from ssi.culvert.worst_stage import worse_while_filling
from ssi.fem.driver import Progress
from ssi.fem.linear.interface import SolverFactory
from ssi.fem.solution import reading
from ssi.loads.classical import classical_loads, method_warnings
from ssi.mesh.quads import MeshedCase
from ssi.model import units as u
from ssi.model.case import Case

_FAILURES_NAMED = 3


def analyze(case: Case, *, progress: Progress | None = None) -> Result:
    """Run the staged finite-element model. ``progress(what, done, total)`` is told of each step."""
    result = analyze_with(None, case, progress)
    if result.failure:  # a script that never looks at `converged` must still hear of it
        logging.getLogger("ssi").warning(result.failure)
    return result


def analyze_with(
    solver: SolverFactory | None, case: Case, progress: Progress | None = None
) -> Result:
    started = perf_counter()
    if case.wheels:
        refuse_uncovered(case)
    case, meshed = as_modelled(case)
    refuse_before_solving(case)
    meshed_at = perf_counter()
    structure = structure_of(case, meshed.mesh)
    barrels = construct(case, meshed.mesh, structure, solver, progress)
    result = result_of(case, meshed, barrels, progress)
    timings = {"mesh": meshed_at - started} | result.timings | {"solve": perf_counter() - meshed_at}
    return replace(result, timings=timings)


def result_of(
    case: Case, meshed: MeshedCase, barrels: list[Construction], progress: Progress | None
) -> Result:
    """Reads and judges a finished construction, and adds the analyses that start from it."""
    mesh, mesh_warnings, mesh_notes = meshed
    classical = classical_loads(case)
    built = _most_loaded(barrels)
    structure = built.lifts.structure
    solution, forces, system = built.solution, built.final_forces, case.units
    pipe = _pipe_response(case, built)
    found = Findings()
    for barrel in barrels:
        thicknesses = barrel.lifts.structure.thicknesses
        own = cautions.on_the_result(case, barrel, thicknesses, _pipe_response(case, barrel))
        found.add(own)
    wall = wall_response(case, solution, found)
    stands = not (found.failures or built.failures)
    seismic = shake(case, found, progress) if case.seismic and stands else None
    failures = [*found.failures, *built.failures]
    last, prism = built.history[-1], classical.prism_load
    heave = site_readout.heave(case, built)
    beams = solution.assembly.beams
    footings = footing_responses(
        case, forces, built.fields.mesh, built.fields.displacements[-1], built.fields.stresses[-1]
    )
    liner = None
    if isinstance(structure, LinedPipe):
        liner = structure.response(reading(solution, -1), solution.stages[-1].displacement)
    readers = [barrel.lifts for barrel in barrels]
    if not failures:
        names, covers = zip(*((row.name, row.fill_height) for row in built.history), strict=True)
        found.of_structure += worse_while_filling(case, readers, names, covers)
    reduced = reduce_strength(case, solution, built.road_cohesion, progress)
    foam_warnings, foam_notes = crushing.foam_cautions(case)
    driven = _driven(case, built, stands=not failures)
    failures += driven.failures
    return Result(
        effective_density=last.top_load / prism,
        base_effective_density=(last.top_load + last.wall_downdrag) / prism,
        fill_effective_density=built.history[built.filling_steps - 1].top_load / prism,
        top_load=last.top_load,
        wall_downdrag=last.wall_downdrag,
        lateral_load=u.LINE_LOAD.out(forces.side_load(), system),
        elements=len(built.fields.mesh.quads) + (len(beams.nodes) if beams else 0),
        converged=not failures,
        failure=_in_brief(failures),
        equilibrium_error=built.equilibrium_error,
        settlements=readout.settlements(case, mesh, built.fields, built.centre),
        failed_zones=readout.failed_zones(case, built.fields, reading(solution, -1)),
        warnings=[
            *failures,
            *mesh_warnings,
            *cautions.on_the_model(case, mesh),
            *site_readout.site_warnings(case, mesh, heave),
            *on_the_footings(case, footings),
            *on_the_grout(case, liner),
            *reduced.warnings,
            *foam_warnings,
            *driven.warnings,
            *found.warnings,
            *found.of_structure,
            *cautions.idle_keys(case),
            *case.warnings,
        ],
        structure_warnings=found.of_structure,
        overshoot=solution.overshoot,
        notes=[
            *reduced.notes,
            *mesh_notes,
            *foam_notes,
            *driven.notes,
            *cautions.assumptions(case),
            *wall_notes(case, wall),
            *site_readout.site_notes(case, mesh, built),
            *shape_notes(case),
            *method_warnings(classical),
        ],
        pipe=pipe,
        footings=footings,
        liner=liner,
        wall=wall,
        wheels=driven.response,
        driven=driven,
        safety=reduced.safety,
        soft_zone_compression=crushing.soft_zone_compression(case, built.fields),
        water=site_readout.water_loads(case, built),
        seismic=seismic,
        excavation=heave,
        barrels=site_readout.barrel_loads(case, barrels, prism),
        pressures=readout.face_pressures(forces, system),
        members={name: readout.member_in_units(m, system) for name, m in built.members.items()},
        history=built.history,
        case=case,
        solution=solution,
        classical=classical,
        fill_forces=built.fill_forces,
        final_forces=forces,
        fields=built.fields,
        lifts=built.lifts,
        barrel_lifts=readers,
        centre=built.centre,
        timings=solution.timings,
    )


def _most_loaded(barrels: list[Construction]) -> Construction:
    """On top. Of twins that differ by next to nothing, it is the right one."""
    most = max(built.history[-1].top_load for built in barrels)
    loads = [(built.history[-1].top_load, built) for built in reversed(barrels)]
    return next((built for load, built in loads if load >= most - 1e-4 * abs(most)), barrels[-1])


def _pipe_response(case: Case, built: Construction) -> PipeResponse | None:
    displacement = built.solution.stages[-1].displacement
    return respond(case, unwrapped(built.lifts.structure), built.final_forces, displacement)


def _driven(case: Case, built: Construction, *, stands: bool) -> Driven:
    if case.wheels is None:
        return Driven(None, [], [], [])
    from ssi.culvert.wheels.response import drive  # most runs need none of its modules

    return drive(case, case.wheels, built.lifts, built.fields.mesh, stands=stands)


def _in_brief(failures: list[str]) -> str:
    named, more = failures[:_FAILURES_NAMED], failures[_FAILURES_NAMED:]
    return " ".join(named) + (f" And {len(more)} more." if more else "")
