"""Schematics of a culvert's ends: tapered inlets, skews and wingwalls."""

from math import cos, radians, sin, tan
from xml.etree.ElementTree import Element

from ssi.report.colours import CONCRETE
from ssi.report.sketch.canvas import CENTRELINE, INK, Point
from ssi.report.sketch.ground import EDGE
from validation.sketches.sheet import FILL, GROUND, Schematic, block

_INLET = "design.fhwa.inlet"


def _from(point: Point, degrees: float, length: float) -> Point:
    return point[0] + length * cos(radians(degrees)), point[1] + length * sin(radians(degrees))


def inlet_plan() -> Element:
    sheet = Schematic(_INLET, (-12, 30, -11, 11), 330)
    for side in (-1, 1):
        inside = [(0, 6 * side), (12, 3 * side), (36, 3 * side)]
        sheet.solid([*inside, *((x, y + 0.8 * side) for x, y in reversed(inside))])
        root = (0, 6.4 * side)
        sheet.line([root, _from(root, 180 - 30 * side, 8)], CONCRETE, 10)
    for x in (12, 18):
        sheet.line([(x, -3), (x, 3)], INK, 0.7, "5 3")
    sheet.line([(-11, 0), (36, 0)], EDGE, 0.7, CENTRELINE)
    sheet.line([(0, -6), (0, 6)], INK, 0.7, "5 3")
    sheet.line([(0, -6), (12 * tan(radians(20)), 6)], INK, 1.2, "2 3")
    sheet.size((0, -6), (0, 6), "face_span", -60)
    sheet.size((0, -3.8), (12, -3.8), "length", 78)
    sheet.size((12, -3.8), (18, -3.8), "transition_length", 78)
    sheet.angle((0, 6.4), 180, 150, "flare", 90)
    sheet.angle((0, -6), 90, 70, "skew", 110)
    sheet.caption((12, 5.4), "throat")
    sheet.caption((25, 1.2), "barrel")
    return sheet.finished()


def _inlet_in_section(
    sheet: Schematic, bed: list[Point], floor: list[Point], roof: list[Point]
) -> None:
    """``floor`` and ``roof`` are the inside faces, from the face of the inlet at x = 0."""
    far = floor[-1][0]
    face = roof[0][1]
    slope = [(0, face + 2.8), (1.2, face + 2.8), (13.2, face + 8.8), (far, face + 8.8)]
    sheet.canvas.area([*slope, *reversed(roof)], fill=FILL)
    sheet.canvas.area([*bed, *floor, (far, -20), (bed[0][0], -20)], fill=GROUND)
    for line, outward in ((floor, -0.8), (roof, 0.8)):
        sheet.solid([*line, *((x, y + outward) for x, y in reversed(line))])
    sheet.solid(block(0, 1.2, face, face + 4))
    sheet.line([bed[0], (far, 0)], INK, 0.6, "5 3")


def side_taper() -> Element:
    sheet = Schematic(_INLET, (-19, 23, -6, 13), 310)
    floor: list[Point] = [(-11, 0), (-5, -2.6), (0, -2.7), (12, -3), (30, -3.4)]
    roof: list[Point] = [(0, 3.3), (12, 3), (30, 2.6)]
    _inlet_in_section(sheet, [(-30, 0)], floor, roof)
    sheet.size((12, -3), (12, 0), "fall")
    sheet.size((-5, -2.6), (0, -2.6), "apron_length", 26)
    sheet.size((0, -2.7), (12, -2.7), "length", 24)
    sheet.size((0, 3.3), (0, 7.3), "headwall_height", -14)
    sheet.size((0, 7.3), (1.2, 7.3), "headwall_thickness", -30)
    sheet.size((0, 4.1), (0, 6.1), "face_fill", 44)
    sheet.caption((-15, 0.8), "stream bed")
    return sheet.finished()


def slope_taper() -> Element:
    sheet = Schematic(_INLET, (-12, 30, -8, 16), 320)
    floor: list[Point] = [(0, 0), (8, -4), (16, -4.2), (45, -4.9)]
    roof: list[Point] = [(0, 6.7), (9.5, 1.95), (45, 1.1)]
    _inlet_in_section(sheet, [(-30, 0)], floor, roof)
    sheet.size((16, -4.2), (16, 0), "fall")
    sheet.size((0, 1.95), (9.5, 1.95), "fall_length", 8)
    sheet.size((0, -4.2), (16, -4.2), "length", 26)
    sheet.caption((-7, 0.9), "stream bed")
    return sheet.finished()


def inlet_site() -> Element:
    sheet = Schematic(f"{_INLET}.site", (-14, 104, -17, 20), 220)
    canvas = sheet.canvas
    canvas.area([(-30, 1.5), (130, -6.5), (130, -14), (-30, -14)], fill=GROUND)
    sheet.solid([(11, 5.5), (32, 16), (54, 16), (82, 1.83), (82, 1.45), (11, 5)], fill=FILL)
    for slope in ([(0, 0), (11, 5.5)], [(82, 1.83), (95, -4.75)]):
        sheet.line(slope, INK, 1, "5 3")
    sheet.solid([(11, -0.55), (11, 5), (82, 1.45), (82, -4.1)])
    sheet.line([(-30, -14), (130, -14)], INK, 1, CENTRELINE)
    sheet.size((0, -4.75), (95, -4.75), "toe_to_toe", 22)
    sheet.size((0, -14), (0, 0), "toe_level", -40)
    sheet.caption((50, -15.8), "any datum")
    sheet.caption((-6, 3), "flow →")
    return sheet.finished()


def wingwall() -> Element:
    sheet = Schematic(f"{_INLET}.wingwall", (-8, 14, -4, 14), 320)
    sheet.canvas.area([(1.4, 0), (1.4, 10), (30, 10 + 28.6 * tan(radians(18))), (30, 0)], fill=FILL)
    sheet.solid([(-3, -1.5), (8, -1.5), (8, 0), (1.4, 0), (1.4, 10), (0, 10), (0, 0), (-3, 0)])
    sheet.size((0, 0), (0, 10), "height", -80)
    sheet.size((0, 10), (1.4, 10), "stem", -16)
    sheet.size((8, -1.5), (8, 0), "footing", 14)
    sheet.size((-3, 0), (0, 0), "toe", 44)
    sheet.size((1.4, 0), (8, 0), "heel", 44)
    sheet.angle((1.4, 10), 0, 18, "backfill_angle", 110)
    return sheet.finished()


def fdot_plan() -> Element:
    sheet = Schematic("design.fdot", (-34, 34, -17, 19), 340)
    half = 5
    lean = half * tan(radians(25))
    left_front = (-20 + lean, half)
    right_front = (20 + lean, half)
    corners = [(-20 - lean, -half), (20 - lean, -half), right_front, left_front]
    sheet.solid(corners)
    sheet.line([(-24, 0), (24, 0)], EDGE, 0.7, CENTRELINE)
    azimuths = (225, 150, 50, 320)
    tips = [_from(root, 90 - x, 11) for root, x in zip(corners, azimuths, strict=True)]
    for root, tip in zip(corners, tips, strict=True):
        sheet.line([root, tip], "#8a949e", 7)
    sheet.size((-20, 0), (20, 0), "/design.barrel_length", 22)
    sheet.angle(corners[0], 90, 65, "left_skew", 76)
    sheet.angle(corners[1], 90, 65, "right_skew", 76)
    sheet.angle(right_front, 90, 40, "wingwalls.right_front.azimuth", 64)
    sheet.size(left_front, tips[3], "wingwalls.left_front.length", 16)
    sheet.caption((0, 7), "front")
    sheet.caption((0, -7), "back")
    return sheet.finished()


DRAWINGS = (inlet_plan, side_taper, slope_taper, inlet_site, wingwall, fdot_plan)
