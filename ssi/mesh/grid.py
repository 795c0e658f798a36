"""The grid of blocks round any culvert: it follows the lifts and the edges of each zone."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from math import isfinite

import numpy as np

from ssi.mesh.blocks import Blocks, Point
from ssi.mesh.grading import COINCIDENT, Focus, Interval, add_lines, grade
from ssi.mesh.quads import PAVEMENT, SOFT_ZONE
from ssi.mesh.site import Rectangle, Site

_AT_SOIL_BOUNDARY = 1 / 48  # of the culvert's lesser size
# The height of a row in a trench, and the width of a column at its wall, as shares of its width.
_ROW_IN_TRENCH, _AT_TRENCH_WALL = 1 / 5, 1 / 50
_GROWTH, _UNIFORM_GROWTH = 0.35, 0.15
# A lift line this near another line, as a share of the thinnest lift, moves onto it.
_SNAP = 0.05
# A line of the terrain gets none of its own this near another, as a share of the culvert's height.
_TERRAIN_SNAP = 0.02


@dataclass(frozen=True)
class Fineness:
    element_size: float | None = None  # at the culvert, in place of the default grading
    refinement: int = 0


class TooLarge(ValueError):
    def __init__(self, elements: int, limit: int) -> None:
        super().__init__(
            f"the model would have about {elements:,} elements, over the limit of "
            f"{limit:,}; use a coarser mesh or fewer lifts, or raise analysis.most_elements"
        )


def row_lines(site: Site, culvert_levels: Iterable[float]) -> list[float]:
    levels = [y for part in site.features for y in (part.bottom, part.top)]
    levels += [y for patch in site.patches for y in (patch.bottom, patch.top)]
    lines = add_lines([site.extent.bottom, site.extent.top], [*culvert_levels, *levels], COINCIDENT)
    lines = add_lines(lines, [site.near.bottom], -site.near.bottom / 4)
    thinnest = min(b - a for a, b in pairwise((0, *site.lift_tops)))
    lines = add_lines(lines, site.lift_tops, max(_SNAP * thinnest, COINCIDENT))
    layers = np.unique(site.terrain.layer_tops(np.zeros(1))).tolist()
    clearance = min([_TERRAIN_SNAP * site.culvert.top, *((b - a) / 3 for a, b in pairwise(layers))])
    return add_lines(lines, [*layers, *site.water_levels], clearance)


def column_lines(site: Site, culvert_lines: Iterable[float], *, whole: bool) -> list[float]:
    side = site.extent.right
    edges = site.local(*(part.right for part in site.features)) + patch_edges(site)
    lines = add_lines([-side if whole else 0, side], [*culvert_lines, *edges], COINCIDENT)
    uneven = [profile for profile in site.terrain.profiles if not profile.is_level]
    kinks = site.local(*(x for profile in uneven for x in profile.xs))
    lines = add_lines(lines, kinks, _TERRAIN_SNAP * site.culvert.top)
    return add_lines(lines, site.local(site.near.right), -site.near.bottom / 4)


def patch_edges(site: Site, zone: int | None = None) -> list[float]:
    """The mesher's x of the sides of the patches, and of their mirror images."""
    patches = [each for each in site.patches if each.zone != PAVEMENT and zone in (None, each.zone)]
    return site.local(*(x for each in patches for x in (each.left, each.right) if isfinite(x)))


def column_foci(site: Site) -> list[Focus]:
    foci = [
        Focus(x, x, _size_at(site, part)) for part in site.features for x in site.local(part.right)
    ]
    foci += [Focus(x, x, _size_at(site, site.culvert)) for x in patch_edges(site, SOFT_ZONE)]
    for focus in site.layer_columns:
        start, end = sorted(site.local(focus.end))
        foci.append(Focus(start, end, focus.size))
    return foci


def row_foci(site: Site) -> list[Focus]:
    foci = []
    for part in site.features:
        if part is site.trench:
            foci.append(Focus(part.bottom, part.top, 2 * part.right * _ROW_IN_TRENCH))
        else:
            foci += [Focus(y, y, _size_at(site, part)) for y in (part.bottom, part.top)]
    for patch in (patch for patch in site.patches if patch.zone == SOFT_ZONE):
        foci += [Focus(y, y, _size_at(site, site.culvert)) for y in (patch.bottom, patch.top)]
    return [*foci, *site.layer_rows]


def _size_at(site: Site, part: Rectangle) -> float:
    """Of the elements along the edge of a trench, a soft zone or the bedding."""
    width, height = 2 * site.culvert.right, site.culvert.top
    if part is not site.trench:
        return min(width, height) * _AT_SOIL_BOUNDARY
    # The fill slips down the wall in a thin band; wider elements there hold too much of it up.
    return 2 * part.right * _AT_TRENCH_WALL


def graded(fineness: Fineness, lines: list[float], foci: list[Focus]) -> list[Interval]:
    """The first focus is the culvert itself."""
    growth = _GROWTH
    if size := fineness.element_size:
        foci, growth = [replace(foci[0], size=size)], _UNIFORM_GROWTH
    return grade(lines, foci, growth, fineness.refinement)


def refuse_if_too_large(
    site: Site, columns: list[Interval], rows: list[Interval], copies: int = 1
) -> None:
    across, up = (sum(interval.count for interval in axis) for axis in (columns, rows))
    if across * up * copies > site.most_elements:
        raise TooLarge(across * up * copies, site.most_elements)


def add_block(
    blocks: Blocks,
    place: Callable[[float, float], Point],
    column: Interval,
    row: Interval,
    zone: int,
    lift: int,
) -> None:
    """``place`` says where a crossing of the grid's lines really is."""
    a, b = place(column.start, row.start), place(column.end, row.start)
    d, c = place(column.start, row.end), place(column.end, row.end)
    for start, end, interval in ((a, b, column), (d, c, column), (a, d, row), (b, c, row)):
        blocks.divide(start, end, interval.count, interval.ratio)
    blocks.add([(a, b), (b, c), (c, d), (d, a)], zone, lift)
