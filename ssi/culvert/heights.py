"""The results under several heights of fill, read from one run to the greatest."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from ssi.culvert.build import structure_of
from ssi.culvert.construction import Construction, construct, last_state
from ssi.culvert.findings import EQUILIBRIUM_LIMIT
from ssi.culvert.layout import lift_ending_at
from ssi.culvert.meshing import as_modelled
from ssi.culvert.result import Fields, Result
from ssi.culvert.run import result_of
from ssi.fem.solution import Solution
from ssi.kernel import Flags
from ssi.mesh.quads import QuadMesh
from ssi.model.case import Case

_OFF_ITS_HEIGHT = 0.003  # a lift's top may move onto a line of the mesh near it


def why_heights_differ(case: Case) -> str:
    """Why the case under less fill is not this one part built; empty if it may be."""
    site, analysis = case.installation, case.analysis
    causes = {
        "the trench is as deep as the fill": site.type == "trench",
        "a load or a pavement lies on the fill": site.surcharge
        or site.surface_loads
        or site.pavement,
        "the surface is uneven": site.surface or site.surface_slope,
        "compaction depends on the lifts' thickness": site.compaction_pressure or site.roller,
        "layered-linear moduli depend on the height": analysis.soil_model == "layered-linear",
        "solid concrete cracks by its last forces": case.concrete.cracked
        and analysis.structure != "beam",
        "the liner comes after the fill": case.liner,
        "the water changes after the filling": case.water,
        "the random soil depends on the model's size": case.random_soil,
        "another analysis follows the filling": case.wheels
        or case.seismic
        or analysis.safety_factor,
        "it has its own mesh or stops": analysis.mesh_file or analysis.stop_at,
    }
    return next((cause for cause, applies in causes.items() if applies), "")


def at_height(case: Case, height: float, stops: list[float] | None = None) -> Case:
    """In feet."""
    written = [f"{stop!r} ft" for stop in stops] if stops else None
    return case.with_({"installation.fill_height": f"{height!r} ft", "analysis.stop_at": written})


def analyze_heights(case: Case, heights: list[float]) -> list[Result | None]:
    """``heights`` rise, in feet. It is None for one that the run did not reach, or stop at."""
    deepest, meshed = as_modelled(at_height(case, heights[-1], heights[:-1]))
    barrels = construct(deepest, meshed.mesh, structure_of(deepest, meshed.mesh), None, None)
    sound = takewhile(lambda lift: lift.converged, barrels[0].history)
    counts = {lift.name: count for count, lift in enumerate(sound, 1)}

    def result_at(index: int, height: float) -> Result | None:
        count = counts.get(lift_ending_at(deepest, height))
        if not count:
            return None
        so_far = [_part_built(built, count) for built in barrels]
        mesh = _only(meshed.mesh, meshed.mesh.lift <= so_far[0].fields.mesh.lift.max())
        cover = mesh.points[mesh.quads, 1].max() - deepest.outside_size()[1]
        is_in_balance = so_far[0].equilibrium_error < EQUILIBRIUM_LIMIT
        if abs(cover / height - 1) > _OFF_ITS_HEIGHT or not is_in_balance:
            return None
        own = at_height(deepest, height, heights[:index])
        return result_of(own, meshed._replace(mesh=mesh), so_far, None)

    return [result_at(*each) for each in enumerate(heights)]


def _only(mesh: QuadMesh, cells: Flags) -> QuadMesh:
    return replace(mesh, quads=mesh.quads[cells], zone=mesh.zone[cells], lift=mesh.lift[cells])


def _part_built(built: Construction, count: int) -> Construction:
    """As it stood after that many rows of its history, which all converged."""
    ends = built.lifts.stages[:count]
    solution = replace(built.solution, stages=built.solution.stages[: ends[-1] + 1], collapse=None)
    forces = built.lifts.forces(count - 1)
    return replace(
        built,
        solution=solution,
        history=built.history[:count],
        filling_steps=count,
        fill_forces=forces,
        final_forces=forces,
        effective_forces=forces,
        members=built.lifts.members(count - 1),
        fields=_placed_fields(built.fields, solution, count),
        lifts=replace(built.lifts, stages=ends, filling=count),
        equilibrium_error=solution.equilibrium_error,
        failures=[],
    )


def _placed_fields(fields: Fields, solution: Solution, count: int) -> Fields:
    """Without the later lifts, which would count as sound soil in the shares that are warned of."""
    (solid,) = solution.assembly.solids
    placed = fields.step <= count
    return Fields(
        mesh=_only(fields.mesh, placed),
        step=fields.step[placed],
        displacements=fields.displacements[:count],
        stresses=[stress.compress(placed, axis=0) for stress in fields.stresses[:count]],
        **last_state(solution, np.argsort(solid.cells)[placed]),
    )
