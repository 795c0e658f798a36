"""Drives the vehicle of `[wheels]`, and gathers its envelopes, its spread and its warnings."""

import numpy as np

from ssi.culvert.lift_reader import LiftReader
from ssi.culvert.wheels import driving
from ssi.culvert.wheels.driving import Row
from ssi.culvert.wheels.results import Driven, WheelEnvelope, WheelResponse
from ssi.culvert.wheels.surfaces import FORCES, Surfaces, influence_surfaces, least_span
from ssi.kernel import Floats
from ssi.loads import live
from ssi.mesh.quads import QuadMesh
from ssi.model import units as u
from ssi.model.case import Case
from ssi.model.wheels import Wheels

_KINDS = (u.LINE_MOMENT, u.LINE_LOAD, u.LINE_LOAD)
_FELT_AT_THE_SIDE = 0.03  # of the greatest influence
_COARSE = 0.3  # an element of the culvert's top, over the tyre's length and the fill


def drive(case: Case, table: Wheels, lifts: LiftReader, mesh: QuadMesh, *, stands: bool) -> Driven:
    if not stands:
        return Driven(None, ["[wheels] is not analysed, as the construction failed."], [], [])
    surfaces = influence_surfaces(case, lifts, mesh)
    bounds, soil_warnings = envelope(surfaces, table)
    warnings = [*soil_warnings, *range_warnings(surfaces, table)]
    response = _response(surfaces, table, bounds)
    return Driven(response, warnings, assumptions(surfaces), unsettled(surfaces, table), surfaces)


def envelope(surfaces: Surfaces, table: Wheels) -> tuple[Floats, list[str]]:
    """(forces, least and greatest, stations), and what the wheels do to the soil."""
    case, count = surfaces.case, len(FORCES) * surfaces.stations
    least, greatest = np.full(count, np.inf), np.full(count, -np.inf)
    stresses = []
    for vehicle in driving.vehicles_of(case, table):
        across, along = driving.rows_of(vehicle, table)
        driving.refuse_wheels_off_the_model(surfaces, table, across)
        lines = driving.lines_under(surfaces, along)
        for wheels_at in driving.placings(case, across, table.position):
            effects = lines @ driving.loads_of(surfaces, across, wheels_at)
            least = np.minimum(least, effects[:, :count].min(axis=(0, 2)))
            greatest = np.maximum(greatest, effects[:, :count].max(axis=(0, 2)))
            stresses += list(effects[: len(along.sections()), count:, ::2].copy())
    bounds = np.array([least, greatest]).reshape(2, len(FORCES), -1).transpose(1, 0, 2)
    return bounds, surfaces.soil.warnings(np.hstack(stresses))


def _response(surfaces: Surfaces, table: Wheels, bounds: Floats) -> WheelResponse:
    case, system, stations = surfaces.case, surfaces.case.units, surfaces.stations
    across, along = driving.rows_of(live.Vehicle("axle", (1.0,), (), table.gauge), _one_lane(table))
    x = driving.stops(case)
    loads = driving.loads_of(surfaces, across, x + across.places[:, None])
    lines = driving.lines_under(surfaces, along) @ loads
    section, bent, stop = np.unravel_index(
        np.abs(lines[:, :stations]).argmax(), (len(lines), stations, len(x))
    )
    on_top = len(FORCES) * stations + surfaces.soil.on_top
    pressing = lines[:, on_top].max(axis=0).argmax()
    z = np.linspace(-1, 1, 81) * (2 * driving.reach_of(case) + np.ptp(along.places))
    moment_width, moment_spread = _spread(surfaces, along, z, int(bent), loads[:, stop])
    pressure_width, pressure_spread = _spread(surfaces, along, z, on_top, loads[:, pressing])

    shown = [each / kind.size(system) for each, kind in zip(bounds, _KINDS, strict=True)]
    foot, axle = u.LENGTH.size(system), u.FORCE.size(system)
    of_forces = lines[section, : len(FORCES) * stations].reshape(len(FORCES), stations, -1)
    influence = [
        each * axle / kind.size(system) for each, kind in zip(of_forces, _KINDS, strict=True)
    ]
    members = {}
    for name, member in surfaces.members.items():
        rows = surfaces.rows_of(name)
        own = [*(each[:, rows] for each in shown), *(each[rows] for each in influence)]
        members[name] = WheelEnvelope(member.position / foot, *own)
    moment, thrust, shear = shown
    return WheelResponse(
        vehicle="own vehicle" if table.axles else table.vehicle,
        max_moment=float(moment.max()),
        min_moment=float(moment.min()),
        max_thrust=float(thrust.max()),
        min_thrust=float(thrust.min()),
        max_shear=float(np.abs(shear).max()),
        moment_width=moment_width / foot,
        pressure_width=pressure_width / foot,
        aashto_width=_aashto_width(case, table) / foot,
        harmonics=sum(len(s.wavenumbers) for s in (surfaces.continuous, surfaces.rings) if s),
        last_change=surfaces.change,
        members=members,
        influence_x=x / foot,
        spread_z=z / foot,
        moment_spread=moment_spread * foot,
        pressure_spread=pressure_spread * foot,
    )


def _one_lane(table: Wheels) -> Wheels:
    return table.model_copy(update={"lanes": 1})


def _spread(
    surfaces: Surfaces, along: Row, z: Floats, output: int, load: Floats
) -> tuple[float, Floats]:
    """An output's whole over its peak, and its share in a unit length at each z.

    Its whole along the barrel is what plane strain gives for the same force in a unit length.
    """
    whole = surfaces.continuous.values[0, output] @ load
    peak = np.abs(driving.lines_under(surfaces, along)[:, output] @ load).max()
    profile = surfaces.continuous.at(z, along.tyre, along.places, along.forces)[:, output] @ load
    return float(abs(whole) / peak), profile / whole


def _aashto_width(case: Case, table: Wheels) -> float:
    """Articles 3.6.1.2.6 and 4.6.2.10.2, for the design tyre."""
    options, fill = case.design.lrfd, case.installation.fill_height
    if table.direction == "along":
        return live.TYRE_LENGTH + options.lldf * fill
    width = live.spread_width if case.is_flexible else live.axle_width
    return width(fill, least_span(case), options.lldf, options.span_term, table.gauge)


def unsettled(surfaces: Surfaces, table: Wheels) -> list[str]:
    if surfaces.change <= table.tolerance:
        return []
    return [
        f"The wheels' harmonics did not converge: the last changed a force by "
        f"{surfaces.change:.2g}, against wheels.tolerance = {table.tolerance:g}. Raise that, or "
        "analysis.lifts."
    ]


def range_warnings(surfaces: Surfaces, table: Wheels) -> list[str]:
    case, found = surfaces.case, []
    fill = case.installation.fill_height
    moments = np.abs(surfaces.continuous.at([0.0], table.tyre_width)[0, : surfaces.stations])
    if moments[:, [0, -1]].max() > _FELT_AT_THE_SIDE * moments.max():
        found.append(
            "The culvert still feels a wheel at the model's side, and those that are off the model "
            "are left out; raise analysis.half_width."
        )
    top = next(iter(surfaces.members.values()))
    if np.diff(top.position[len(top.position) // 2 - 1 :]).max() > _COARSE * (
        min(table.tyre_length, table.tyre_width) + fill
    ):
        found.append(
            "The mesh is coarse beside a tyre under so little fill, so the thrust and shear under "
            "it may be low; raise analysis.refinement."
        )
    if surfaces.segment and fill < live.SHALLOW_FILL:
        found.append(
            "Under so little fill, a wheel beside a joint bends the segment's free edge more than "
            "is found here, unless the joints pass shear."
        )
    if case.pipe and case.pipe.is_concrete and not surfaces.segment:
        found.append(
            "The wheels take this concrete pipe as continuous. If it is precast, give "
            "wheels.segment_length."
        )
    return found


def assumptions(surfaces: Surfaces) -> list[str]:
    note = (
        "The wheels are linear about the built state: soil and contacts keep the stiffness that "
        "construction left, and the barrel is endless."
    )
    if surfaces.segment:
        length = u.LENGTH.show(surfaces.segment, surfaces.case.units)
        note += (
            f" Each force is the worse of a continuous barrel's, and that of a segment of {length} "
            "which carries all that lands on it."
        )
    return [note]
