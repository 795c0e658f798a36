"""Pipes and metal arches by AASHTO LRFD Section 12: their design, check and load rating.

Each material is a `structure.Structure`. Design writes its choice into the case, and then checks
that case, so a design and its check cannot differ.
"""

from dataclasses import replace

from ssi.design import footings, rated
from ssi.design.earth import EarthSource
from ssi.design.lrfd_pipe import limits
from ssi.design.lrfd_pipe.d_load import ClassedPipe
from ssi.design.lrfd_pipe.direct import ReinforcedPipe
from ssi.design.lrfd_pipe.keys import idle_keys, is_direct
from ssi.design.lrfd_pipe.metal import MetalRing
from ssi.design.lrfd_pipe.plastic import PlasticPipe
from ssi.design.lrfd_pipe.structure import Structure
from ssi.design.lrfd_pipe.wheels import traffic_table
from ssi.design.pipe import remarks
from ssi.design.results import Check, Outcome, worst_of_each
from ssi.model import units as u
from ssi.model.case import Case
from ssi.model.methods.rating import FaceLoss

__all__ = ["check", "design", "idle_keys", "rate"]


def _kind(case: Case) -> type[Structure]:
    table = case.walled
    assert table
    if case.liner:
        why = "AASHTO has no method for a lined pipe; give the liner alone, as the [pipe]"
        raise case.error("liner", why)
    if table.is_plastic:
        return PlasticPipe
    if table.is_metal and table.inside().is_ring:
        return MetalRing
    if case.pipe and case.pipe.is_concrete and case.pipe.has_four_arcs:
        if case.seismic and not is_direct(case):
            why = 'a D-load has no earthquake; set design.pipe.concrete_design = "direct"'
            raise case.error("seismic", why)
        return ReinforcedPipe if is_direct(case) else ClassedPipe
    raise case.error(
        table.table,
        f"no method designs, checks or rates this {case.structure_name}. LRFD here takes round "
        "and elliptical concrete pipe, plastic pipe, and metal shapes made of tangent arcs alone",
    )


def _loss_notes(case: Case) -> list[str]:
    def told(loss: object) -> str:
        steel = getattr(loss, "steel", None)
        concrete = getattr(loss, "concrete", None)
        material = "wall" if case.is_flexible else "steel"
        parts = [f"{100 * steel:.3g}% of the {material}"] if steel else []
        if concrete and not case.is_flexible:
            parts.append(f"{u.THICKNESS.show(concrete, case.units)} of concrete")
        return " and ".join(parts)

    loss = case.design.lrfd.section_loss
    faces = {name: told(face) for name, face in loss if isinstance(face, FaceLoss)}
    parts = [told(loss), *(f"at {x.replace('_', ' ')} {text}" for x, text in faces.items() if text)]
    return [f"Section loss: {'; '.join(filter(None, parts))}."] if any(parts) else []


def _warnings(structure: Structure) -> list[str]:
    case = structure.case
    idle = []
    if isinstance(structure, ReinforcedPipe) and case.pipe:
        idle = [f"pipe.{key}" for key in ("strength_class", "d_load") if getattr(case.pipe, key)]
    return [
        *structure.warnings(),
        *(f"{key} has no effect on direct design." for key in idle),
        *(text for site in structure.sites[1:] for text in site.load.warnings),
        *remarks.soft_zone(case, structure.sites[0].load),
    ]


def _outcome(structure: Structure, checks: list[Check]) -> Outcome:
    found = structure.described(checks)
    traffic = structure.design_traffic(structure.shallowest)
    is_rated = structure.rated
    return replace(
        found,
        tables=[*found.tables, *traffic_table(traffic)],
        loads=structure.worked_loads,
        notes=[*found.notes, *([] if is_rated else remarks.notes(structure.shallowest.case))],
        brief_notes=[
            *found.brief_notes,
            *_loss_notes(found.case),
            *([] if is_rated else remarks.without_traffic(found.case)),
        ],
        warnings=[*found.warnings, *_warnings(structure)],
    )


def check(case: Case, earth: EarthSource) -> Outcome:
    structure = _kind(case)(case, earth)
    return _outcome(structure, worst_of_each([*structure.checks(), *structure.standing()]))


def design(case: Case, earth: EarthSource) -> Outcome:
    return check(_kind(case).sized(case, earth), earth)


def _equation(structure: Structure) -> str:
    if structure.is_rated_at_service:
        return "RF = (the pipe's D-load − that of the permanent loads)/(that of the vehicle)."
    if structure.by_load_factor:
        return "RF = (φRn − A1 D)/(A2 (L + I)). The resistances keep their LRFD articles."
    share = rated.capacity_factor(structure.case.design.lrfd.rating)
    return f"RF = (φc φs φRn − permanent effects)/(γLL (LL + IM)), with φc φs = {share:g}."


def rate(case: Case, earth: EarthSource) -> Outcome:
    options = case.design.lrfd
    structure = _kind(case)(rated.with_rating_loads(case), earth, rated=True)
    ratings = []
    for load in rated.loads_in_turn(options):
        if structure.is_rated_at_service:
            load = load._replace(factor=1.0)
        ratings.append(limits.rating(load, structure.limits(load), options.rating))
    overloaded = [found.check for found in ratings if found.factor is None][:1]
    unsound = [check for check in structure.standing() if not check.passed]
    found = _outcome(structure, overloaded + unsound)
    warnings = [
        f"The check of {check.name} fails. The rating factors do not measure that."
        for check in unsound
    ]
    manual = "6B (LFR)" if structure.by_load_factor else "6A"
    note = f"{_equation(structure)} Factors stop at {rated.GREATEST_FACTOR:g}."
    found = replace(
        found,
        case=case,
        standard=f"{found.standard}; Manual for Bridge Evaluation, Section {manual}",
        ratings=ratings,
        notes=[*found.notes, note, *rated.vehicle_notes(options.rating)],
        warnings=[*found.warnings, *warnings, *rated.idle_keys(options)],
        failure=f"the {case.structure_name} fails under permanent load alone" if overloaded else "",
    )
    if isinstance(structure, MetalRing) and case.arch:
        return footings.rated(found, lambda: structure.under)
    return found
