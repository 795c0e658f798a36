"""The dimensions of a culvert. A size that design has yet to choose is not dimensioned."""

import numpy as np

from ssi.model import units as u
from ssi.model.case import Case
from ssi.model.geometry import Geometry
from ssi.model.outline import Segment
from ssi.report.sketch.canvas import Point
from ssi.report.sketch.ground import EDGE, WATER
from ssi.report.sketch.marks import Marks
from ssi.report.sketch.structure import table_name

_RADII = ("crown_radius", "side_radius", "lower_radius", "corner_radius", "invert_radius")
_LANE = 12  # pixels from a face to a dimension that stands off it


class _CulvertDimensions:
    """Its methods measure x from the barrel's own axis."""

    def __init__(self, marks: Marks, given: Case, drawn: Case, centre: float) -> None:
        self._marks = marks
        self._canvas = marks.canvas
        self._given = given
        self._drawn = drawn
        self._shift = np.array([centre, 0.0])
        self._name = table_name(given)
        self._table = getattr(given, self._name)

    def _at(self, point: Point) -> Point:
        return point[0] + float(self._shift[0]), point[1]

    def _size(
        self, start: Point, end: Point, key: str, kind: u.Kind = u.LENGTH, offset: float = 0.0
    ) -> None:
        key = key if "." in key else f"{self._name}.{key}"
        self._marks.dimension(self._at(start), self._at(end), key, kind, offset=offset)

    def _thickness(self, start: Point, end: Point, *keys: str) -> None:
        """By the first of its keys that is given."""
        key = next((key for key in (*keys, "thickness") if getattr(self._table, key)), None)
        if key:
            self._size(start, end, key, u.THICKNESS)

    def _keep_clear(self, shape: Geometry) -> None:
        for face in (shape.inside, shape.outside):
            self._marks.keep_clear(self._shift + face.points(10))

    def of_a_box(self) -> None:
        box = self._drawn.box_geometry()
        floor = box.bottom
        ceiling = floor + box.rise
        for x in (-box.width / 2, *np.ravel(box.cells), box.width / 2):
            self._marks.keep_clear([self._at((x, 0)), self._at((x, box.height))])
        for y in (0, floor, ceiling, box.height):
            self._marks.keep_clear([self._at((-box.width / 2, y)), self._at((box.width / 2, y))])
        level = floor + (0.3 if floor else 0.5) * box.rise
        for left, right in box.cells if len(set(box.spans)) > 1 else box.cells[:1]:
            self._size((left, level), (right, level), "span")
        left, right = box.cells[-1]
        x = right - max(0.25 * (right - left), box.haunch)
        self._size((x, floor), (x, ceiling), "rise")
        x = left + 0.5 * (right - left)
        self._thickness((x, ceiling), (x, box.height), "top")
        if floor:
            self._thickness((x, 0), (x, floor), "bottom")
        level = floor + 0.7 * box.rise
        self._thickness((right, level), (box.width / 2, level), "wall")
        if box.cells[1:]:
            self._thickness(
                (box.cells[0][1], level), (box.cells[1][0], level), "interior_wall", "wall"
            )
        left = box.cells[0][0]
        under = box.haunch / self._canvas.pixel + _LANE / 2
        self._size((left, ceiling), (left + box.haunch, ceiling), "haunch", u.THICKNESS, under)

    def _opening(self, shape: Geometry, name: str, share: float = 0.0) -> None:
        """``share`` of the rise moves its dimensions off the middle, for those of another."""
        points = shape.inside.points(2)
        (left, bottom), (right, top) = shape.inside.bounds
        is_widest = points[:, 0] > points[:, 0].max() - 1e-9
        level = float(points[is_widest, 1].mean())
        is_round = bool(getattr(getattr(self._given, name), "diameter", None))
        ends = (left, level), (right, level)
        if is_round and share:
            ends = (0.0, bottom), (0.0, top)
        footing = max([0.0, *(pad.thickness for pad in shape.footings)]) / self._canvas.pixel
        lowered = 0.0 if level > bottom + 1e-6 else footing + 3.6 * _LANE  # if it is at the feet
        self._size(*ends, f"{name}.{'diameter' if is_round else 'span'}", offset=lowered)
        if not is_round:
            crown = float(points[points[:, 1] > top - 1e-3 * shape.rise, 0].mean())
            offset = share * shape.rise / self._canvas.pixel
            self._size((crown, bottom), (crown, top), f"{name}.rise", offset=offset)

    def _radius(self, arc: Segment, key: str, value: float, share: float = 0.5) -> None:
        outward = arc.heading_at(share) - 90 * np.sign(arc.turn)
        self._marks.radius(self._at(arc.point(share)), outward, key, value)

    def _radii(self, shape: Geometry) -> None:
        """Each is on the arc that is nearest to it in size: by turns on the left and the right."""
        arcs = [part for part in shape.inside.segments if part.turn]
        given = [key for key in _RADII if getattr(self._table, key, None)]
        for number, key in enumerate(given):
            radius = getattr(self._table, key)
            misfits = np.array([abs(arc.radius - radius) for arc in arcs])
            alike = [arc for arc, x in zip(arcs, misfits, strict=True) if x < misfits.min() + 1e-6]
            side = 1 if number % 2 else -1
            up = -1 if key in ("lower_radius", "corner_radius", "invert_radius") else 1
            places = [(arc, share) for arc in alike for share in (0.25, 0.5, 0.75)]
            toward = np.array([side / shape.span, 2 * up / shape.rise])
            arc, share = max(places, key=lambda place: toward @ place[0].point(place[1]))
            self._radius(arc, f"{self._name}.{key}", radius, share)
        if lean := getattr(self._table, "leg_angle", None):
            knee = self._at(shape.inside.segments[0].end)
            reach = 0.8 * shape.inside.segments[0].length / self._canvas.pixel
            self._marks.angle(knee, -90, lean - 90, f"{self._name}.leg_angle", lean, reach)

    def _own_outline(self, shape: Geometry) -> None:
        """Its points; and of the one that is furthest from their origin, how it is measured."""
        given = self._table.outline
        points = np.array([(point.x, point.y) for point in given])
        corners = [shape.inside.segments[0].start, *(part.end for part in shape.inside.segments)]
        origin = np.min(corners, axis=0) - points.min(axis=0)
        for point in origin + points:
            self._canvas.dot(self._at(point), radius=3.5)
        self._keep_clear(shape)
        number = int(np.abs(points.prod(axis=1)).argmax())
        x, y = (origin + points[number]).tolist()
        key = f"{self._name}.outline[{number + 1}]"
        start, corner, end = map(self._at, (tuple(origin), (x, origin[1]), (x, y)))
        if self._canvas.left < start[0] and self._canvas.bottom < start[1] < self._canvas.top:
            self._marks.dimension(start, corner, f"{key}.x", offset=-_LANE, value=given[number].x)
            self._marks.dimension(corner, end, f"{key}.y", offset=2 * _LANE, value=given[number].y)
        else:  # their origin is out of sight
            self._opening(shape, self._name)
        for number, point in enumerate(given, 1):
            if point.radius:
                arc = min(shape.inside.segments, key=lambda x: abs(x.radius - point.radius))
                self._radius(arc, f"{self._name}.outline[{number}].radius", point.radius)
                break

    def of_a_ring(self) -> None:
        shape = self._drawn.geometry()
        if self._table.outline:
            self._own_outline(shape)
        else:
            self._keep_clear(shape)
            self._opening(shape, self._name)
            self._radii(shape)
        if self._table.thickness and not self._given.is_flexible:
            top = shape.inside.top
            share = 0.5 if not top.turn else (180 - top.heading) % 360 / top.turn
            share = share if 0 <= share <= 1 else 0.5
            ends = top.point(share), top.point(share, self._table.thickness)
            self._size(*ends, "thickness", u.THICKNESS)
        if liner := self._given.liner:
            own = liner.placed_in(shape)
            self._keep_clear(own)
            if not liner.outline:
                self._opening(own, "liner", share=0.2)
            if liner.gap_below:
                ends = (0.0, shape.inside.bounds[0][1]), (0.0, own.outside.bounds[0][1])
                self._size(*ends, "liner.gap_below", u.THICKNESS)

    def of_footings(self) -> None:
        footing = self._given.footing
        shape = self._drawn.geometry()
        if not footing:
            return
        for pad in shape.footings:
            for y in (0.0, -pad.thickness / 2, -pad.thickness):
                self._marks.keep_clear([self._at((pad.left, y)), self._at((pad.right, y))])
        for pad in shape.footings[1:]:
            under = -pad.thickness
            self._size((pad.left, under), (pad.right, under), "footing.width", offset=_LANE)
            ends = (pad.left, under), (pad.left, 0.0)
            self._size(*ends, "footing.thickness", u.THICKNESS, -_LANE)
        for pad in shape.footings[:1] if footing.offset else ():
            ends = self._at(((pad.left + pad.right) / 2, 0)), self._at((shape.feet[0], 0))
            under = pad.thickness / self._canvas.pixel + _LANE
            self._marks.dimension(*ends, "footing.offset", offset=under, value=footing.offset)
        bed = footing.bed_depth
        half = 0.3 * shape.span
        if bed:
            self._canvas.line([self._at((-half, bed)), self._at((half, bed))], EDGE, 1.6)
            self._size((-0.7 * half, 0), (-0.7 * half, bed), "footing.bed_depth")
        if footing.scour_depth:
            low = bed - footing.scour_depth
            hole = [(0.3 * half, bed), (0.5 * half, low), (0.8 * half, low), (half, bed)]
            self._canvas.line(self._shift + hole, EDGE, 1.2, "5 3")
            self._marks.keep_clear(self._shift + hole)
            self._size((0.65 * half, low), (0.65 * half, bed), "footing.scour_depth")

    def of_bedding_and_water(self) -> None:
        case = self._drawn
        width, _ = case.outside_size()
        if bedding := case.installation.bedding:
            x = -0.3 * width
            ends = (x, -bedding.thickness), (x, 0.0)
            self._size(*ends, "installation.bedding.thickness", u.THICKNESS)
        if case.water and case.water.inside:
            if case.box:
                invert = case.box_geometry().bottom
                left, right = case.box_geometry().cells[0]
            else:
                (left, invert), (right, _) = case.geometry().inside.bounds
            level = invert + case.water.inside
            x = left + 0.35 * (right - left)
            reach = 0.15 * (right - left)
            self._canvas.line([self._at((x + side, level)) for side in (-reach, reach)], WATER, 1.4)
            ends = self._at((x, invert)), self._at((x, level))
            self._marks.dimension(*ends, "water.inside", before="water", colour=WATER)


def dimension_culvert(marks: Marks, given: Case, drawn: Case, centre: float) -> None:
    """``drawn`` is ``given`` with any walls that it lacks."""
    dimensions = _CulvertDimensions(marks, given, drawn, centre)
    if given.box or given.frame:
        dimensions.of_a_box()
    else:
        dimensions.of_a_ring()
    if not given.box:
        dimensions.of_footings()
    dimensions.of_bedding_and_water()
