"""PIPECAR's five design points: three for flexure, and two for shear."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ssi.concrete import Cited
from ssi.design.pipe.ring import ANGLES, State
from ssi.design.results import Check
from ssi.frame.members import Array
from ssi.roots import find_root

SPRINGLINE = len(ANGLES) // 2


class Point(NamedTuple):
    """Forces that act together at one place."""

    angle: float
    moment: float
    thrust: float
    shear: float
    load_case: str


def check_at(
    name: str, location: str, point: Point, demand: float, capacity: float, basis: Cited
) -> Check:
    """A check that names the point's place and load case."""
    place = f"{point.angle:.4g}° from the invert"
    return Check(name, location, demand, capacity, basis.kind, (basis,), point.load_case, place)


def angle_of(check: Check) -> float:
    """Of one that `check_at` made."""
    return float(check.member.partition("°")[0])


def at_node(state: State, node: int) -> Point:
    forces = state.forces
    values = (float(x[node]) for x in (ANGLES, forces.moment, forces.thrust, forces.shear))
    angle, moment, thrust, shear = values
    return Point(angle, moment, thrust, shear, state.name)


def half(end: str) -> range:
    """The nodes from the invert or the crown to the springline."""
    return range(SPRINGLINE + 1) if end == "invert" else range(len(ANGLES) - 1, SPRINGLINE - 1, -1)


def greatest_moment(state: State, nodes: Sequence[int], sign: int) -> Point:
    """With tension inside (+1) or outside (−1); its moment is 0 if there is none."""
    point = at_node(state, nodes[int(np.argmax(sign * state.forces.moment[list(nodes)]))])
    return point._replace(moment=sign * max(0.0, sign * point.moment))


def shear_point(state: State, end: str, nodes: Array, reach: float, relief: float) -> Point:
    """The first place from the invert or the crown where (M − relief N)/V falls to ``reach``."""
    order = range(len(ANGLES)) if end == "invert" else range(len(ANGLES) - 1, -1, -1)
    sign = np.copysign(1, state.forces.moment[order[0]])

    def spare(point: Point) -> float:
        return float(reach * abs(point.shear) + relief * point.thrust - sign * point.moment)

    found = next((i for i in order if spare(at_node(state, i)) >= 0), None)
    if found is None:
        return at_node(state, max(half(end), key=lambda i: abs(state.forces.shear[i])))
    if found == order[0]:
        return at_node(state, found)
    near, far = at_node(state, found - order.step), at_node(state, found)
    length = order.step * float(np.hypot(*(nodes[found] - nodes[found - order.step])))

    def between(share: float) -> Point:
        """Shear and thrust are linear along a beam, so the moment is a parabola."""
        angle, moment, thrust, shear = (
            a + share * (b - a) for a, b in zip(near[:4], far[:4], strict=True)
        )
        bulge = (near.shear - far.shear) * length * share * (1 - share) / 2
        return Point(angle, moment + bulge, thrust, shear, state.name)

    return between(find_root(lambda share: spare(between(share)), 0, 1))
