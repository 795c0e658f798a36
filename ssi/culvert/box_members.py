"""The members of a box, and their moment, thrust and shear from solid elements."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ssi.kernel import Flags, Floats, Ints
from ssi.mesh.quads import STRUCTURE, QuadMesh
from ssi.model.box import BoxGeometry


@dataclass(frozen=True)
class MemberForces:
    """Along one member, from its left or lower inside face, for a unit length of culvert.

    Moment is positive with tension inside (an interior wall: on its right face), thrust is
    positive in compression, and shear is the slope of the moment.
    """

    position: Floats
    moment: Floats
    thrust: Floats
    shear: Floats
    points: Floats  # (n, 2) on the member's axis
    inward: Floats  # (n, 2) toward the face that a positive moment stretches


@dataclass(frozen=True)
class Member:
    name: str
    direction: int  # 0 for a slab, along x; 1 for a wall, along y
    axis: float  # its other coordinate
    faces: tuple[float, float]
    inside: int  # ±1: the side, in that other coordinate, that a positive moment stretches
    thickness: float
    band: tuple[float, float]  # its share of the box, in that other coordinate

    def forces(self, along: Floats, axis: float, *resultants: Floats) -> MemberForces:
        """``resultants`` are moment, thrust and shear at the coordinates ``along``."""
        order = slice(None, None, -1 if self.direction else 1)
        points = np.column_stack([along, np.full(len(along), axis)][order])
        inward = np.tile([0.0, self.inside][order], (len(along), 1))
        moment, thrust, shear = resultants
        return MemberForces(along - self.faces[0], moment, thrust, shear, points, inward)


def members_of(box: BoxGeometry) -> list[Member]:
    floor, ceiling = box.bottom, box.bottom + box.rise
    upper, lower = (floor + box.rise / 2, np.inf), (-np.inf, floor + box.rise / 2)
    members = []
    for number, cell in enumerate(box.cells, 1):
        members.append(Member(f"top {number}", 0, ceiling + box.top / 2, cell, -1, box.top, upper))
        members.append(Member(f"bottom {number}", 0, floor / 2, cell, 1, box.bottom, lower))
    faces = [-box.width / 2, *(x for cell in box.cells for x in cell), box.width / 2]
    bands = pairwise([-np.inf, *(sum(cell) / 2 for cell in box.cells), np.inf])
    for number, (left, right, band) in enumerate(
        zip(faces[::2], faces[1::2], bands, strict=True), 1
    ):
        inside = -1 if number > len(box.cells) else 1
        axis = (left + right) / 2
        members.append(
            Member(f"wall {number}", 1, axis, (floor, ceiling), inside, right - left, band)
        )
    return members


def member_at(members: list[Member], points: Floats) -> Ints:
    """The member whose axis is nearest each point, measured in its own thickness."""
    distances = []
    for member in members:
        along, across = points[:, member.direction], points[:, 1 - member.direction]
        beyond = np.maximum(np.maximum(member.faces[0] - along, along - member.faces[1]), 0)
        distances.append(np.hypot(beyond, across - member.axis) / member.thickness)
    return np.argmin(distances, axis=0)


class Cuts(NamedTuple):
    """A member's forces at its stations, as sums of what the corners of its elements exert."""

    member: Member
    stations: Floats
    station: Ints  # of each term
    corner: Ints  # of each term, counted through the structure's elements
    weights: Floats  # (moment, thrust and shear; terms; x and y)


def solid_member_forces(cuts: Iterable[Cuts], nodal_forces: Floats) -> dict[str, MemberForces]:
    """By statics from what the structure's elements exert on their nodes, so exactly in balance."""
    results = {}
    for member, stations, station, corner, weights in cuts:
        terms = np.einsum("ftd,td->ft", weights, nodal_forces.reshape(-1, 2)[corner])
        sums = (np.bincount(station, each, len(stations)).astype(float) for each in terms)
        results[member.name] = member.forces(stations, member.axis, *sums)
    return results


def member_cuts(box: BoxGeometry, whole: QuadMesh) -> Iterator[Cuts]:
    structure = whole.zone == STRUCTURE
    quads, centres = whole.quads[structure], whole.centres[structure]
    corners = np.arange(quads.size).reshape(-1, 4)
    for member in members_of(box):
        across = centres[:, 1 - member.direction]
        band: Flags = (member.band[0] < across) & (across < member.band[1])
        yield _cut_along(member, whole.points, quads[band], centres[band], corners[band].ravel())


def _cut_along(member: Member, points: Floats, quads: Ints, centres: Floats, corners: Ints) -> Cuts:
    along, across = member.direction, 1 - member.direction
    nodes = quads.ravel()
    place, offset = points[nodes, along], points[nodes, across] - member.axis
    on_face = np.abs(offset + member.inside * member.thickness / 2) < member.thickness / 100
    clear = (place > member.faces[0] - 1e-3) & (place < member.faces[1] + 1e-3)
    stations = np.unique(np.round(np.concatenate([place[on_face & clear], member.faces]), 6))

    owner = np.repeat(centres[:, along], 4)
    first, last = np.full(len(points), np.inf), np.full(len(points), -np.inf)
    np.minimum.at(first, nodes, owner)
    np.maximum.at(last, nodes, owner)
    first, last = first[nodes], last[nodes]
    # Each node is cut by a run of stations. The mean of a cut's two sides gives each of them half
    # of the soil's force on it.
    start, end = (np.searchsorted(stations, each, side="right") for each in (first, last))
    counts = end - start
    cut = np.repeat(np.arange(len(nodes)), counts)
    station = np.arange(len(cut)) + np.repeat(end - np.cumsum(counts), counts)
    sides = np.where(owner[cut] < stations[station], 0.5, -0.5)
    weights = np.zeros((3, len(cut), 2))
    weights[0, :, along] = -member.inside * sides * offset[cut]
    weights[0, :, across] = member.inside * sides * (place[cut] - stations[station])
    weights[1, :, along] = sides
    weights[2, :, across] = -member.inside * sides
    return Cuts(member, stations, station, corners[cut], weights)
