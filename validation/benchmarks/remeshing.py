"""Two rivals of the graded mesh: its cells made quadratic, and its rows split where error is."""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ssi.culvert.build import SoilModel
from ssi.culvert.result import Fields
from ssi.fem.model import Mesh
from ssi.kernel import Flags, Floats, Ints
from ssi.mesh.quads import STRUCTURE, QuadMesh, on_axis

_MARKED = 0.5  # of the estimated error, lies in the rows that are split (Dörfler 1996)


def _sides(quads: Ints) -> tuple[Ints, Ints]:
    """The ends of each distinct side, and the four sides of each cell."""
    pairs = np.sort(np.stack([quads, np.roll(quads, -1, axis=1)], axis=2), axis=2)
    ends, sides = np.unique(pairs.reshape(-1, 2), axis=0, return_inverse=True)
    return ends, sides.reshape(-1, 4)


def _middles(points: Floats, ends: Ints, centre: Floats | None) -> Floats:
    """Of sides. One whose ends are equally far from the ``centre`` of a round pipe is an arc."""
    middles = points[ends].mean(axis=1)
    if centre is None:
        return middles
    radii = np.linalg.norm(points[ends] - centre, axis=2)
    is_arc = (np.abs(radii[:, 0] / radii[:, 1] - 1) < 1e-6) & (radii[:, 0] < 1.001 * centre[1])
    outward = middles[is_arc] - centre
    middles[is_arc] = centre + outward * (radii[is_arc, 0] / np.hypot(*outward.T))[:, None]
    return middles


def quadratic(soil_model: SoilModel) -> SoilModel:
    """With eight nodes to each cell, whose sides stay straight."""
    mesh = soil_model.model.mesh
    quads, count = mesh.blocks["quad"], len(mesh.points)
    ends, sides = _sides(quads)
    points = np.vstack([mesh.points, mesh.points[ends].mean(axis=1)])
    node_sets = {**mesh.node_sets, "axis": np.flatnonzero(on_axis(points))}
    blocks = {"quad8": np.hstack([quads, count + sides])}
    mesh = Mesh(points, blocks, mesh.cell_sets, mesh.edge_sets, node_sets)
    edges = soil_model.outline.edges
    found = np.searchsorted(ends @ [count, 1], np.sort(edges, axis=1) @ [count, 1])
    outline = soil_model.outline._replace(edges=np.column_stack([edges, count + found]))
    return replace(soil_model, model=replace(soil_model.model, mesh=mesh), outline=outline)


def error_at_sides(fields: Fields, size: float) -> Floats:
    """(cells, 4): the jump of stress across each side, as a force, and less the farther it is.

    The culvert feels a force that is out of balance over a cell as the cell's size over the square
    of its distance. Stress may truly jump between zones.
    """
    mesh, stress = fields.mesh, fields.stresses[-1]
    other = np.where(mesh.neighbours < 0, np.arange(len(stress))[:, None], mesh.neighbours)
    is_alike = (mesh.zone[other] == mesh.zone[:, None]) & (mesh.zone != STRUCTURE)[:, None]
    jumps = np.linalg.norm(stress[other] - stress[:, None], axis=2) * is_alike
    distances = np.linalg.norm(mesh.centres - [0, size / 2], axis=1)[:, None]
    across = np.linalg.norm(mesh.centres[other] - mesh.centres[:, None], axis=2)
    return jumps * mesh.areas[:, None] * across / np.maximum(distances, size) ** 3


def split_where_wrong(mesh: QuadMesh, errors: Floats, centre: Floats | None) -> QuadMesh:
    """Halves the rows and columns of cells that hold most of the error, so that no node hangs."""
    ends, sides = _sides(mesh.quads)
    facing = coo_array(
        (np.ones(2 * len(sides)), (sides[:, :2].ravel(), sides[:, 2:].ravel())), (len(ends),) * 2
    )
    _, strip = connected_components(facing, directed=False)
    # A jump across one side is lessened by halving the sides that run toward it.
    of_strips = np.bincount(strip[np.roll(sides, 1, axis=1)].ravel(), errors.ravel())
    worst_first = np.argsort(-of_strips)
    enough = np.searchsorted(np.cumsum(of_strips[worst_first]), _MARKED * of_strips.sum())
    return _split(mesh, ends, sides, np.isin(strip, worst_first[: enough + 1]), centre)


def _split(mesh: QuadMesh, ends: Ints, sides: Ints, cut: Flags, centre: Floats | None) -> QuadMesh:
    straight = mesh.points[ends].mean(axis=1)
    bulges = _middles(mesh.points, ends, centre) - straight
    lengths = np.linalg.norm(np.diff(mesh.points[ends], axis=1)[:, 0], axis=1)
    room = np.full(len(ends), np.inf)  # the depth of the thinner cell on each side
    np.minimum.at(room, sides, mesh.areas[:, None] / lengths[sides])
    middles = straight + bulges * (np.hypot(*bulges.T) < room / 4)[:, None]
    points = np.vstack([mesh.points, middles, middles[sides].mean(axis=1)])
    a, b, c, d = mesh.quads.T
    ab, bc, cd, da = (len(mesh.points) + sides).T
    hub = len(mesh.points) + len(ends) + np.arange(len(sides))
    children = {
        (False, False): [(a, b, c, d)],
        (True, False): [(a, ab, cd, d), (ab, b, c, cd)],
        (False, True): [(a, b, bc, da), (da, bc, c, d)],
        (True, True): [(a, ab, hub, da), (ab, b, bc, hub), (hub, bc, c, cd), (da, hub, cd, d)],
    }
    quads, parents = [], []
    for cuts, own in children.items():
        rows = np.flatnonzero((cut[sides[:, :2]] == cuts).all(axis=1))
        quads += [np.column_stack(corners)[rows] for corners in own]
        parents += [rows] * len(own)
    used, nodes = np.unique(np.vstack(quads), return_inverse=True)
    parent = np.concatenate(parents)
    return QuadMesh(points[used], nodes.reshape(-1, 4), mesh.zone[parent], mesh.lift[parent], True)
