"""The mesh of a pipe or an arch: the grid of a box, with a collar of blocks from it to the wall.

The collar's spokes are level at each lift. Near the invert the bedding is shaped to the pipe, and
near the crown the first lift above it, so that no element has to fill a cusp.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ssi.errors import SetupError, SsiError
from ssi.mesh.blocks import Blocks, Point
from ssi.mesh.collar import Line, Sector, Unfollowed, add_collar, mark_the_wall, nodes_of
from ssi.mesh.footings import Footings
from ssi.mesh.grading import COINCIDENT, Focus, Interval, add_lines
from ssi.mesh.grid import (
    Fineness,
    add_block,
    column_foci,
    column_lines,
    graded,
    patch_edges,
    refuse_if_too_large,
    row_foci,
    row_lines,
)
from ssi.mesh.quads import HAUNCH, QuadMesh
from ssi.mesh.ring import CRADLE, End, Side, angle_of, level_of, sides_of
from ssi.mesh.site import Site
from ssi.model.geometry import Geometry

# As shares of the pipe's width.
_ROUND_THE_PIPE, _COLLAR, _LEAST_SIDE_FILL, _NEAR = 1 / 16, 1 / 4, 1 / 40, 1 / 50
_ROUND_ANY_SHAPE, _AT_CORNER = 1 / 24, 1 / 100
_SINGULAR = 30  # degrees; the mesh is graded toward a corner that turns more
_FOLDED = "a corner of it is too acute, or a hollow too deep; ease it"


class NoSideFill(ValueError):
    """``least`` is how far the pipe's axis must be from the trench's wall or the model's side; or,
    if ``between``, from halfway to the next barrel."""

    def __init__(self, least: float, *, between: bool = False) -> None:
        super().__init__("leaves no room for fill beside the pipe")
        self.least = least
        self.between = between


@dataclass(frozen=True)
class _Cap:
    """Where the collar passes under the invert or over the crown, on one side.

    The grid's line there bends away from the wall: by ``bend`` in the middle, and by the share
    ``held`` of that at ``reach``, where the soil that is shaped to the wall ends.
    """

    end: End
    place: float  # of the spoke at ``reach``, in the end's arrays
    reach: float
    bend: float
    held: float

    def distances(self, reaches: list[float], edge: float) -> list[float]:
        """Where the spokes from these points of the line meet the wall."""
        end = self.end
        distance, reach, _ = end.at(self.place)
        beyond = np.arange(len(end.gaps)) > self.place + 1e-6
        shares = (end.distances[beyond] - distance) / (end.distances[-1] - distance)
        evenly = self.reach + shares * (edge - self.reach)
        # A spoke must lean outward, to clear a wall that steepens fast.
        leaning = np.maximum(end.reaches[beyond], reach) + shares * (edge - end.reaches[-1]) / 2
        outer = np.maximum.accumulate(np.maximum(evenly, leaning))
        outer[-1] = edge
        plumb = [0, *(corner for corner in end.corners if corner < self.place - 1e-6)]
        knots = [*end.distances[plumb], distance, *end.distances[beyond]]
        return np.interp(reaches, [*end.reaches[plumb], self.reach, *outer], knots).tolist()

    def bend_at(self, reach: float, edge: float) -> float:
        knots = [self.end.reaches[0], self.reach, edge]
        return self.bend * float(np.interp(reach, knots, [1, self.held, 0]))


def _capped(
    side: Side, lines: list[float], corner: float, row: Interval, edge: float
) -> tuple[list[float], _Cap]:
    """The column lines with those that the cap needs, and the cap. ``row`` lies beyond it."""
    outline = side.path.outline
    end = End.of(side, level_of(corner, outline.rise), top=row.middle > 0)
    usual_gap = level_of(min(CRADLE, 0.8 * corner), outline.rise)
    place, is_cut_short = end.cap(usual_gap, outline.span)
    _, reach, gap = end.at(place)
    if reach < end.reaches[0] + 10 * COINCIDENT:
        raise Unfollowed(_FOLDED)
    lines = add_lines(lines, [side.sense * float(end.reaches[0])], 1e-9)
    inner_corners = [side.sense * float(end.reaches[at]) for at in end.corners if at < place]
    lines = add_lines(lines, inner_corners, COINCIDENT)
    most_bend = (row.end - row.start) / 2
    if is_cut_short:
        bend = min(usual_gap, most_bend, (edge - reach) / 2)
        held = max(1 - gap / bend, 0.0)
        lines, line = _with_line(lines, side.sense * (reach + bend * held), bend / 4)
        return lines, _Cap(end, place, side.sense * line, bend, held)
    room = min((reach - end.reaches[0]) / 4, (end.reaches.max() - reach) / 2)
    lines, line = _with_line(lines, side.sense * reach, min(_NEAR * outline.span, room) + 1e-9)
    place = end.over(side.sense * line)
    return lines, _Cap(end, place, side.sense * line, min(end.at(place)[2], most_bend), 0.0)


def _has_a_level_axis(shape: Geometry) -> bool:
    """Whether its lower half mirrors its upper, as a circle's or an ellipse's does."""
    outline = shape.outside
    return abs(2 * shape.area_below(shape.height / 2) / outline.area - 1) < 1e-3


class _Grid:
    """The rows and columns round one outline. A symmetric one has only its right side."""

    def __init__(self, site: Site, shape: Geometry, fineness: Fineness) -> None:
        self.footings = footings = Footings(shape)
        self.site = site = footings.set_into(site)
        self.half = shape.outside.is_symmetric
        self.sides = sides_of(shape.outside)[: 1 if self.half else 2]
        width = shape.width
        height = shape.height
        is_plain = shape.outside.is_ring and _has_a_level_axis(shape)
        size = width * (_ROUND_THE_PIPE if is_plain else _ROUND_ANY_SHAPE)
        path = self.sides[0].path
        sharp = [path.point(at) for at, turn in path.corners.items() if turn > _SINGULAR]
        at_corner = min(width, height) * _AT_CORNER

        levels = row_lines(site, [0, height / 2, height, *footings.levels])
        foci = [Focus(0, height, size * height / width), *footings.row_foci, *row_foci(site)]
        self.rows = graded(fineness, levels, foci + [Focus(y, y, at_corner) for _, y in sharp])
        self.lifts = [y for y in levels if 0 < y < height]
        self.beside = [row for row in self.rows if 0 < row.middle < height]
        # By the level of each line that bends: the row beyond it, and the angle of its corner.
        above = next(row for row in self.rows if row.middle > height)
        self.beyond = {above.start: above}
        if shape.outside.closed:
            below = next(row for row in reversed(self.rows) if row.middle < 0)
            self.beyond[below.end] = below
        clear = min(self.lifts[0], height - self.lifts[-1])
        corner = min(45, 0.75 * angle_of(clear, height))

        lines = column_lines(site, footings.lines, whole=not self.half)
        lines, self.edge = _with_line(lines, _collar_edge(site), _NEAR * width)
        lines = add_lines(lines, [-self.edge], 1e-9)
        self.caps: dict[tuple[int, float], _Cap] = {}
        for side in self.sides:
            for y, row in self.beyond.items():
                lines, self.caps[side.sense, y] = _capped(side, lines, corner, row, self.edge)
        foci = [Focus(0 if self.half else -width / 2, width / 2, size), *footings.column_foci]
        foci += [*column_foci(site), *(Focus(x, x, at_corner) for x, _ in sharp)]
        self.columns = graded(fineness, lines, foci)
        self._match_the_footways()

    def _match_the_footways(self) -> None:
        """Their columns are the collar's layers, which run on from one side into the other."""
        footways = [self.footway(side) for side in self.sides]
        counts = [sum(column.count for column in footway) for footway in footways]
        for footway, count in zip(footways, counts, strict=True):
            if count < max(counts):
                widest = max(footway, key=lambda column: column.end - column.start)
                finer = widest.count + max(counts) - count
                ratio = widest.ratio ** (widest.count / finer)
                self.columns[self.columns.index(widest)] = replace(widest, count=finer, ratio=ratio)

    def place(self, x: float, y: float) -> Point:
        """The grid's lines bend away from the invert and the crown, to let the collar pass."""
        bend = 0.0
        if y in self.beyond:
            sense = 1 if self.half or x >= self.caps[1, y].end.reaches[0] else -1
            bend = self.caps[sense, y].bend_at(sense * x, self.edge)
        return self.site.leaned(x, y)[0], y + (bend if y > 0 else -bend)

    def sectors(self, side: Side, *, haunch: bool) -> list[Sector]:
        site = self.site
        top = self.beside[-1].end

        def fill_at(y: float) -> tuple[int, int]:
            zone, lift = site.soil_at(0, y) or (0, 0)
            return HAUNCH if haunch and y < top / 2 else zone, lift

        sectors = []
        corners = {0.0: 0.0}
        for y, outer in self.beyond.items():
            cap = self.caps[side.sense, y]
            corners[y] = float(cap.end.distances[-1])
            inner = self.beside[-1 if y > 0 else 0]
            for column in self.columns:
                reach = side.sense * column.middle
                if not cap.end.reaches[0] < reach < self.edge:
                    continue
                shaped = site.soil_at(column.middle, outer.middle) if reach < cap.reach else None
                ends = self.place(column.start, y), self.place(column.end, y)
                along = cap.distances([side.sense * x for x in nodes_of(column)], self.edge)
                line = Line(*ends, column.count, column.ratio)
                sectors.append(Sector(line, along, *(shaped or fill_at(inner.middle))))
        knots = [corners[0.0], *map(side.at_level, self.lifts), corners[top]]
        if any(low >= high for low, high in pairwise(knots)):
            raise Unfollowed(_FOLDED)
        x = side.sense * self.edge
        for row in self.beside:
            line = Line(self.place(x, row.start), self.place(x, row.end), row.count, row.ratio)
            along = np.interp(nodes_of(row), [0, *self.lifts, top], knots).tolist()
            sectors.append(Sector(line, along, *fill_at(row.middle)))
        return sectors

    def footway(self, side: Side) -> list[Interval]:
        """The columns from an arch's foot to the collar's edge."""
        if side.path.outline.closed:
            return []
        return [x for x in self.columns if side.reaches[0] < side.sense * x.middle < self.edge]


def mesh_pipe(
    site: Site, shape: Geometry, fineness: Fineness, *, whole: bool, haunch: bool
) -> QuadMesh:
    """The right half, or with ``whole`` both. On rock, the site of a pipe must have a bedding."""
    grid = _Grid(site, shape, fineness)
    refuse_if_too_large(site, grid.columns, grid.rows, 1 + (whole and grid.half))
    blocks = Blocks()
    for column in grid.columns:
        for row in grid.rows:
            in_collar = abs(column.middle) < grid.edge and 0 < row.middle < shape.height
            part = grid.footings.part_at(grid.site, column.middle, row.middle)
            if part and not in_collar:
                add_block(blocks, grid.place, column, row, *part)
    lines = [] if shape.outside.closed else grid.footings.bed(grid.columns)
    loop = [line.start for line in lines]
    spokes: dict[Point, list[Point]] = {}
    for side in grid.sides:
        sectors = grid.sectors(side, haunch=haunch)
        footway = grid.footway(side)
        nodes, own = add_collar(blocks, side, sectors, fineness.refinement, footway, spokes)
        loop += nodes if side.sense > 0 else nodes[-2:0:-1]
        lines += own
    mark_the_wall(blocks, loop, lines, half=grid.half)
    try:
        mesh = blocks.mesh(half=grid.half)
    except SsiError as error:
        if isinstance(error, SetupError) or "unsound" not in str(error):
            raise
        raise Unfollowed(_FOLDED) from None
    return mesh.mirrored() if whole else mesh


def _collar_edge(site: Site) -> float:
    """A quarter of the pipe's width beyond it, or the edge of its soil if that is about as near."""
    half = site.culvert.right
    least = half * (1 + 2 * _LEAST_SIDE_FILL)
    if site.room < least * (1 - 1e-9):
        raise NoSideFill(least, between=site.room == site.extent.right and len(site.centres) > 1)
    beside = replace(site, patches=tuple(p for p in site.patches if p.bottom < site.culvert.top))
    wall = min([site.room, *(x for x in patch_edges(beside) if x >= least)])
    edge = half * (1 + 2 * _COLLAR)
    return wall if wall < 1.09 * edge else edge


def _with_line(lines: list[float], wanted: float, clearance: float) -> tuple[list[float], float]:
    """The lines with one more, unless one is near enough to serve; and the one that does."""
    lines = add_lines(lines, [wanted], clearance)
    return lines, min(lines, key=lambda line: abs(line - wanted))
