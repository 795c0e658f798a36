"""What footings add to the grid round an arch or a frame, and the mesh of a three-sided frame."""

from dataclasses import replace

from ssi.mesh.blocks import Blocks, Point
from ssi.mesh.collar import Line, mark_the_wall
from ssi.mesh.grading import Focus, Interval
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
from ssi.mesh.quads import FOOTING, QuadMesh
from ssi.mesh.site import Site
from ssi.model.geometry import Geometry

_AT_FOOT = 1 / 100  # of the structure's width
_AT_EDGE = 1 / 96  # of the footing's width; stress is singular at its edges
_AT_CORNER, _ALONG_MEMBER = 1 / 400, 1 / 16  # of a frame, as for a box


class Footings:
    """Their tops are level with the ground. Under a closed shape there are none."""

    def __init__(self, shape: Geometry) -> None:
        self._pads = pads = shape.footings
        self.levels = sorted({-pad.thickness for pad in pads})
        self.lines: list[float] = []
        self.column_foci: list[Focus] = []
        self.row_foci: list[Focus] = []
        if not pads:
            return
        segments = shape.outside.segments
        self.feet = segments[-1].end[0], segments[0].start[0]  # of the outside face
        edges = [x for pad in pads for x in (pad.left, pad.right)]
        self.lines = [*self.feet, *shape.feet, *edges]
        size = (pads[0].right - pads[0].left) * _AT_EDGE
        self.column_foci = [Focus(x, x, shape.width * _AT_FOOT) for x in self.feet]
        self.column_foci += [Focus(x, x, size) for x in edges]
        self.row_foci = [Focus(y, y, size) for y in (*self.levels, 0.0)]

    def set_into(self, site: Site) -> Site:
        """The site, with room for them in any rock, and with any bedding under them."""
        if not self._pads:
            return site
        bottom = self.levels[0]
        bedding = site.bedding
        if bedding:
            reach = max(bedding.right, *map(abs, self.lines))
            bottom += bedding.bottom
            bedding = replace(bedding, right=reach, bottom=bottom)
        extent = replace(site.extent, bottom=min(site.extent.bottom, bottom))
        return replace(site, extent=extent, bedding=bedding)

    def part_at(self, site: Site, x: float, y: float) -> tuple[int, int] | None:
        if any(pad.left < x < pad.right and -pad.thickness < y < 0 for pad in self._pads):
            return FOOTING, 0
        return site.soil_at(x, y)

    def bed(self, columns: list[Interval]) -> list[Line]:
        """The lines between the feet."""
        left, right = self.feet
        return [Line.level(column, 0.0) for column in columns if left < column.middle < right]


def mesh_frame(site: Site, shape: Geometry, fineness: Fineness, *, whole: bool) -> QuadMesh:
    """The right half, or with ``whole`` both."""
    footings = Footings(shape)
    site = footings.set_into(site)
    half, height = shape.width / 2, shape.height
    at_corner = min(shape.width, height) * _AT_CORNER
    across = [Focus(0, half, shape.width * _ALONG_MEMBER), Focus(half, half, at_corner)]
    up = [Focus(0, height, height * _ALONG_MEMBER), Focus(height, height, at_corner)]
    lines = column_lines(site, footings.lines, whole=False)
    columns = graded(fineness, lines, [*across, *footings.column_foci, *column_foci(site)])
    levels = row_lines(site, [0, height, *footings.levels])
    rows = graded(fineness, levels, [*up, *footings.row_foci, *row_foci(site)])
    refuse_if_too_large(site, columns, rows, 1 + whole)

    blocks = Blocks()
    for column in columns:
        for row in rows:
            is_inside = site.culvert.holds(column.middle, row.middle)
            if not is_inside and (part := footings.part_at(site, column.middle, row.middle)):
                add_block(blocks, site.leaned, column, row, *part)
    bed = footings.bed(columns)
    x = bed[-1].end[0]
    beside = [row for row in rows if 0 < row.middle < height]
    leg = [Line((x, row.start), (x, row.end), row.count, row.ratio) for row in beside]
    roof = [Line.level(column, beside[-1].end) for column in columns[: len(bed)]]
    loop: list[Point] = [line.start for line in (*bed, *leg)]
    loop += [roof[-1].end, *(line.start for line in reversed(roof))]
    mark_the_wall(blocks, loop, [*bed, *leg, *roof], half=True)
    mesh = blocks.mesh(half=True)
    return mesh.mirrored() if whole else mesh
