"""The four-node assumed-stress quadrilateral of Pian and Sumihara (1984).

It has three constant strains, which go to the law, and two of pure bending. It passes the patch
test, bends exactly as a rectangle, and does not lock as ν nears ½. Its bending modes have the
stiffness E/(1 − ν²) until the law yields, and next to none after, so plastic flow does not lock it.
"""

from math import sqrt

import numpy as np

from ssi.fem.elements.isoparametric import ElementType, Geometry
from ssi.kernel import Flags, Floats, Ints, lean_kernel

CORNERS = ((-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0))
_XI, _ETA = zip(*CORNERS, strict=True)


def _shape(xi: complex, eta: complex) -> list[complex]:
    return [(1 + a * xi) * (1 + b * eta) / 4 for a, b in CORNERS]


def _geometry(points: Floats, nodes: Ints) -> Geometry:
    count = len(nodes)
    basis, shares, centres = np.zeros((count, 5, 8)), np.empty((count, 4)), np.zeros((count, 2))
    areas, sound = np.empty(count), np.empty(count, bool)
    _fill(points, nodes, basis, areas, shares, centres, sound)
    return Geometry(basis, areas[:, None], shares, centres[:, None], sound)


@lean_kernel
def _fill(
    points: Floats,
    nodes: Ints,
    basis: Floats,
    areas: Floats,
    shares: Floats,
    centres: Floats,
    sound: Flags,
) -> None:
    for e in range(len(nodes)):
        x1 = y1 = x2 = y2 = x3 = y3 = 0.0  # position = a0 + a1·ξ + a2·η + a3·ξη
        for a in range(4):
            x = (points[nodes[e, a], 0] - points[nodes[e, 0], 0]) / 4
            y = (points[nodes[e, a], 1] - points[nodes[e, 0], 1]) / 4
            x1, y1 = x1 + _XI[a] * x, y1 + _XI[a] * y
            x2, y2 = x2 + _ETA[a] * x, y2 + _ETA[a] * y
            x3, y3 = x3 + _XI[a] * _ETA[a] * x, y3 + _XI[a] * _ETA[a] * y
        # The Jacobian is j0 + j1·ξ + j2·η. It may dip below zero at a corner that is a little
        # re-entrant, as in some CANDE decks, and the element is none the worse.
        j0, j1, j2 = x1 * y2 - x2 * y1, x1 * y3 - x3 * y1, x3 * y2 - x2 * y3
        areas[e] = 4 * j0
        sound[e] = (
            j0 > 1e-12 * (x1 * x1 + y1 * y1 + x2 * x2 + y2 * y2) and abs(j1) + abs(j2) < 1.5 * j0
        )
        mean_xi, mean_eta = j1 / (3 * j0), j2 / (3 * j0)
        scale1 = 1 / (4 * j0 * sqrt(abs(1 / 3 - mean_eta**2)) * (x1 * x1 + y1 * y1))
        scale2 = 1 / (4 * j0 * sqrt(abs(1 / 3 - mean_xi**2)) * (x2 * x2 + y2 * y2))
        for a in range(4):
            xi, eta = _XI[a], _ETA[a]
            shares[e, a] = j0 + (j1 * xi + j2 * eta) / 3
            for axis in range(2):
                centres[e, axis] += shares[e, a] / areas[e] * points[nodes[e, a], axis]
            # The gradient of a shape function times the Jacobian is linear in ξ and η.
            dx, dy = xi * y2 - eta * y1, eta * x1 - xi * x2
            dx_xi, dy_xi = xi * y3 - xi * eta * y1, xi * eta * x1 - xi * x3
            dx_eta, dy_eta = xi * eta * y2 - eta * y3, eta * x3 - xi * eta * x2
            basis[e, 0, 2 * a] = basis[e, 2, 2 * a + 1] = -dx / areas[e]
            basis[e, 1, 2 * a + 1] = basis[e, 2, 2 * a] = -dy / areas[e]
            bend1 = scale1 * (x1 * (dx_eta / 3 - mean_eta * dx) + y1 * (dy_eta / 3 - mean_eta * dy))
            bend2 = scale2 * (x2 * (dx_xi / 3 - mean_xi * dx) + y2 * (dy_xi / 3 - mean_xi * dy))
            basis[e, 3, 2 * a], basis[e, 3, 2 * a + 1] = -bend1 * x1, -bend1 * y1
            basis[e, 4, 2 * a], basis[e, 4, 2 * a + 1] = -bend2 * x2, -bend2 * y2


QUAD4 = ElementType(_shape, ((0.0, 0.0, 4.0),), CORNERS, _geometry)
