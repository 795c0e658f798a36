"""The culvert in a sketch."""

import numpy as np

from ssi.errors import InputError
from ssi.model import units as u
from ssi.model.box import BoxGeometry
from ssi.model.case import STRUCTURES, Case
from ssi.report.colours import CONCRETE, ZONE_COLOURS
from ssi.report.sketch.canvas import INK, Canvas, Point


def with_any_walls(case: Case) -> Case:
    """With walls of a likely size, where it leaves them to design. They are never dimensioned."""
    try:
        case.outside_size()
    except InputError:
        if case.box:
            return case.with_({"box.thickness": f"{_likely(max(case.box.spans))} ft"})
        table = case.frame or case.walled
        assert table
        thickness = _likely(table.inside().span) if not case.is_flexible else 0.1 * u.INCH
        return case.with_({f"{table_name(case)}.thickness": f"{thickness} ft"})
    return case


def _likely(span: float) -> float:
    return max(span / 12, 4 * u.INCH)


def table_name(case: Case) -> str:
    return next(name for name in STRUCTURES if getattr(case, name))


def _opening(box: BoxGeometry, left: float, right: float) -> list[Point]:
    floor = box.bottom
    ceiling = floor + box.rise
    upper = box.haunch
    lower = box.haunch if box.bottom else 0.0
    return [
        *((left + lower, floor), (right - lower, floor), (right, floor + lower)),
        *((right, ceiling - upper), (right - upper, ceiling), (left + upper, ceiling)),
        *((left, ceiling - upper), (left, floor + lower)),
    ]


def draw_culvert(canvas: Canvas, case: Case, centre: float) -> None:
    shift = np.array([centre, 0])
    if case.box:
        box = case.box_geometry()
        half = box.width / 2
        canvas.rectangle(centre - half, centre + half, 0, box.height, fill=CONCRETE, stroke=INK)
        for left, right in box.cells:
            canvas.area(shift + _opening(box, left, right), fill="#fff", stroke=INK)
        return
    shape = case.geometry()
    for pad in shape.footings:
        sides = centre + pad.left, centre + pad.right
        canvas.rectangle(*sides, -pad.thickness, 0, fill=CONCRETE, stroke=INK)
    for faces in (shape, *([case.liner.placed_in(shape)] if case.liner else [])):
        opening = ZONE_COLOURS["grout"] if case.liner and faces is shape else "#fff"
        for face, fill in ((faces.outside, CONCRETE), (faces.inside, opening)):
            canvas.area(shift + face.points(5), fill=fill)
            canvas.line(shift + face.points(5), INK, 1.6 if case.is_flexible else 1.0)
