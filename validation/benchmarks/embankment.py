"""The benchmark's model: half of a box of beams under an embankment, on a grid of rectangles."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ssi import fem, materials
from ssi.kernel import Floats
from ssi.legacy.cande.contacts import coulomb_law
from ssi.materials.soils import soil_law
from ssi.model import units as u
from ssi.model.analysis import Conventions
from ssi.model.soils import named_soil

BOX, FILL, FOUNDATION, HALF_WIDTH = 8.0, 32.0, 32.0, 56.0
SIDE_LIFTS, COVER_LIFTS = 4, 20
_CONCRETE, _THICKNESS = 3605 * u.KSI, 12 * u.INCH
# They have all the tension that their cohesion allows, as a Drucker–Prager cone has.
PLASTIC_FILLS = {
    "sand": materials.MohrCoulomb(30 * u.MPA, 0.3, 5 * u.KPA, 34, 4, tension=u.MPA),
    "silt": materials.MohrCoulomb(30 * u.MPA, 0.3, 10 * u.KPA, 30, 0, tension=u.MPA),
}
_GROWTH = 0.17  # for each foot away from the box, an element gains this share of its size there
_LARGEST_STEP = 0.16  # nor does it gain more than this share over its neighbour


def _graded(start: float, end: float, size: float) -> Floats:
    """Grid lines between two distances from the box, without the first."""
    growth = min(_GROWTH, _LARGEST_STEP / size)
    near, far = np.log1p(growth * np.array([start, end]))
    count = max(round((far - near) / (growth * size)), 1)
    return np.expm1(np.linspace(near, far, count + 1)[1:]) / growth


def embankment(size_in: float, fill: str = "linear", friction: float | None = None) -> fem.Model:
    """``fill`` is "linear", one of the `PLASTIC_FILLS`, or a standard soil.

    Elements at the box are about ``size_in`` inches.
    """
    size = size_in * u.INCH
    across = round(BOX / 2 / size)
    up = SIDE_LIFTS * max(round(BOX / SIDE_LIFTS / size), 1)
    below = -_graded(0, FOUNDATION, size)[::-1]
    covers = np.linspace(0, FILL, COVER_LIFTS + 1)
    above = [BOX + _graded(low, high, size) for low, high in pairwise(covers)]
    beside = BOX / 2 + _graded(0, HALF_WIDTH - BOX / 2, size)
    xs = np.concatenate([np.linspace(0, BOX / 2, across + 1), beside])
    ys = np.concatenate([below, np.linspace(0, BOX, up + 1), *above])
    bottom, top = len(below), len(below) + up

    present = np.ones((len(ys), len(xs)), bool)
    present[bottom + 1 : top, :across] = False
    grid = present.cumsum().reshape(present.shape) - 1
    points = np.stack(np.meshgrid(xs, ys), axis=2)[present]
    is_soil = np.ones((len(ys) - 1, len(xs) - 1), bool)
    is_soil[bottom:top, :across] = False
    nodes = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2)[is_soil]
    level = points[nodes, 1].mean(axis=1)
    lift_tops = np.concatenate([np.linspace(0, BOX, SIDE_LIFTS + 1)[1:], BOX + covers[1:]])
    steps = np.searchsorted(lift_tops, level) + 1

    ring = np.concatenate(
        [grid[top, :across], grid[top:bottom:-1, across], grid[bottom, across::-1]]
    )
    ground = materials.Linear(2000 * u.PSI, 0.3)
    soil: Any = ground
    if fill in PLASTIC_FILLS:
        soil = PLASTIC_FILLS[fill]
    elif fill != "linear":
        soil = soil_law(named_soil(fill), Conventions.model_validate("cande"))
    soil = replace(soil, unit_weight=120 * u.PCF)
    lifts = [f"lift {number + 1}" for number in range(len(lift_tops))]
    cells = {name: np.flatnonzero((steps == n) & (level > 0)) for n, name in enumerate(lifts, 1)}
    section = materials.Section(_CONCRETE * _THICKNESS, _CONCRETE * _THICKNESS**3 / 12)
    parts = [fem.Beam("box", section), fem.Solid("ground", ground)]
    parts += [fem.Solid(name, soil) for name in lifts]
    added, edges = {name: [name] for name in lifts}, {}
    if friction is not None:
        # One contact at each node off the axis; a corner's has a 45° normal.
        pairs = np.column_stack([len(points) + np.arange(len(ring) - 2), ring[1:-1]])
        chords = np.diff(points[ring], axis=0)
        outward = (chords / np.hypot(*chords.T)[:, None])[:, ::-1] * [-1, 1]
        normals = outward[1:] + outward[:-1]
        entry = np.full(len(points), len(lifts))
        np.minimum.at(entry, nodes, steps[:, None])
        for step in np.unique(entry[pairs[:, 1]]):
            own, name = entry[pairs[:, 1]] == step, f"contacts {step}"
            parts.append(fem.Contact(name, coulomb_law([friction]), normals[own], size))
            edges[name] = pairs[own]
            added[lifts[step - 1]].append(name)
        points, ring[1:-1] = np.vstack([points, points[pairs[:, 1]]]), pairs[:, 0]
    edges["box"] = np.column_stack([ring[:-1], ring[1:]])
    mesh = fem.Mesh(points, {"quad": nodes}, cells, edges).with_cells("ground", level < 0)
    mesh = mesh.with_nodes("sides", lambda x, y: np.isin(x, xs[[0, -1]]))
    mesh = mesh.with_nodes("base", lambda x, y: y == ys[0])
    supports = [
        fem.Fix("sides", x=True, rotation=True),
        fem.Fix("base", x=True, y=True, rotation=True),
    ]
    return fem.Model(mesh, parts, supports, [fem.Stage(name, add=added[name]) for name in lifts])
