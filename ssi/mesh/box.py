"""The mesh of a buried box: a grid of blocks that follows the lifts, graded toward the corners."""

from itertools import pairwise

from ssi.mesh.blocks import Blocks, Point
from ssi.mesh.grading import COINCIDENT, Focus, Interval
from ssi.mesh.grid import (
    Fineness,
    add_block,
    column_foci,
    column_lines,
    graded,
    refuse_if_too_large,
    row_foci,
    row_lines,
)
from ssi.mesh.quads import STRUCTURE, QuadMesh
from ssi.mesh.site import Site
from ssi.model.box import BoxGeometry

# Element sizes as shares of the box. Stress is singular at its outside corners, and the load on
# top converges only as the corner element's size to a power of about 0.6.
# Soil that softens blunts the singularity; fill of constant moduli needs a finer corner.
_AT_CORNER, _AT_ELASTIC_CORNER, _ALONG_MEMBER = 1 / 400, 1 / 1600, 1 / 12
_Axis = tuple[list[float], list[Focus]]


def mesh_box(
    site: Site, box: BoxGeometry, fineness: Fineness, *, whole: bool, elastic_corner: bool
) -> QuadMesh:
    """The right half, or with ``whole`` both."""
    at_corner = min(box.width, box.height) * (_AT_ELASTIC_CORNER if elastic_corner else _AT_CORNER)
    columns = graded(fineness, *_columns(site, box, at_corner, whole))
    rows = graded(fineness, *_rows(site, box, at_corner))
    refuse_if_too_large(site, columns, rows)
    inside = (box.bottom, box.bottom + box.rise)
    if box.haunch:
        columns = _open_up(columns, [x for cell in box.cells for x in cell], box.haunch)
        rows = _open_up(rows, list(inside), box.haunch)

    blocks = Blocks()
    for column in columns:
        in_cell = any(left < column.middle < right for left, right in box.cells)
        for row in rows:
            if site.culvert.holds(abs(column.middle), row.middle):
                hollow = in_cell and inside[0] < row.middle < inside[1]
                part = None if hollow else (STRUCTURE, 0)
            else:
                part = site.soil_at(abs(column.middle), row.middle)
            if part:
                add_block(blocks, site.leaned, column, row, *part)
    if box.haunch:
        for left, right in box.cells:
            for x, inward in ((left, 1), (right, -1)):
                if x > columns[0].start:
                    along = _lines_from(columns, x, inward * box.haunch)
                    _add_haunch(blocks, along, _lines_from(rows, inside[0], box.haunch))
                    _add_haunch(blocks, along, _lines_from(rows, inside[1], -box.haunch))
    return blocks.mesh(half=not whole)


def _columns(site: Site, box: BoxGeometry, at_corner: float, whole: bool) -> _Axis:
    corner = site.culvert.right
    faces = [x for cell in box.cells for x in cell]
    tips = [x for left, right in box.cells for x in (left + box.haunch, right - box.haunch)]
    wall_axes = [(a[1] + b[0]) / 2 for a, b in pairwise(box.cells)]
    lines = column_lines(site, [corner, -corner, *faces, *tips, *wall_axes, 0], whole=whole)
    foci = [*_box_foci(box, at_corner, (-corner, corner), min(box.spans)), *column_foci(site)]
    return lines, foci


def _rows(site: Site, box: BoxGeometry, at_corner: float) -> _Axis:
    floor, ceiling = box.bottom, box.bottom + box.rise
    levels = [0, box.height, floor, ceiling, floor + box.haunch, ceiling - box.haunch]
    foci = [*_box_foci(box, at_corner, (0, box.height), box.rise), *row_foci(site)]
    return row_lines(site, levels), foci


def _box_foci(
    box: BoxGeometry, at_corner: float, corners: tuple[float, float], clear: float
) -> list[Focus]:
    along = Focus(*corners, (clear + 2 * box.wall) * _ALONG_MEMBER)
    return [along, *(Focus(at, at, at_corner) for at in corners)]


def _open_up(axis: list[Interval], faces: list[float], haunch: float) -> list[Interval]:
    """Make a line of every node along the haunches, and give each leg at least two elements."""
    opened = []
    for interval in axis:
        if any(abs(interval.middle - face) < haunch for face in faces):
            whole_leg = interval.end - interval.start > haunch - 2 * COINCIDENT
            count = max(interval.count, 1 + whole_leg)
            opened += Interval(interval.start, interval.end, count, interval.ratio).cells()
        else:
            opened.append(interval)
    return opened


def _lines_from(axis: list[Interval], face: float, leg: float) -> list[float]:
    """The lines from a face to the tip of its haunch."""
    lines = [axis[0].start, *(interval.end for interval in axis)]
    on_leg = [x for x in lines if abs(x - face - leg / 2) <= abs(leg) / 2 + COINCIDENT]
    return on_leg if leg > 0 else on_leg[::-1]


def _add_haunch(blocks: Blocks, xs: list[float], ys: list[float]) -> None:
    """A triangle as three blocks that meet inside it."""
    slab: list[Point] = [(x, ys[0]) for x in xs]
    wall: list[Point] = [(xs[0], y) for y in ys]
    outer = (min(len(xs), len(ys)) - 1) // 2
    a, b = len(xs) - 1 - outer, len(ys) - 1 - outer
    middle = ((xs[0] + xs[-1]) / 2, (ys[0] + ys[-1]) / 2)
    hub = ((xs[a] + xs[0] + middle[0]) / 3, (ys[0] + ys[b] + middle[1]) / 3)
    for start, end, count in (
        (slab[a], hub, b),
        (wall[b], hub, a),
        (hub, middle, outer),
        (slab[-1], middle, b),
        (wall[-1], middle, a),
    ):
        blocks.divide(start, end, count)
    for sides in (
        [slab[: a + 1], (slab[a], hub), (hub, wall[b]), wall[b::-1]],
        [slab[a:], (slab[-1], middle), (middle, hub), (hub, slab[a])],
        [wall[b:], (wall[-1], middle), (middle, hub), (hub, wall[b])],
    ):
        blocks.add(sides, STRUCTURE, 0)
