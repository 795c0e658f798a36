"""Schematics of loads and movements, and of the levels of the CORTCUL method."""

from xml.etree.ElementTree import Element

import numpy as np

from ssi.report.colours import CONCRETE
from ssi.report.sketch.canvas import CENTRELINE, INK
from ssi.report.sketch.ground import EDGE, LOAD, WATER
from validation.sketches.sheet import FILL, GROUND, Schematic, block


def _barrel_in_plan(sheet: Schematic, half: float) -> None:
    canvas = sheet.canvas
    canvas.rectangle(canvas.left, canvas.right, canvas.bottom, canvas.top, fill=FILL)
    sheet.solid(block(-half, half, canvas.bottom - 1, canvas.top + 1))
    sheet.line([(0, canvas.bottom), (0, canvas.top)], EDGE, 0.7, CENTRELINE)


def wheels() -> Element:
    sheet = Schematic("wheels", (-12, 24, -8, 8), 300)
    _barrel_in_plan(sheet, 5)
    for joint in (-6, 6):
        sheet.line([(-5, joint), (5, joint)])
    for axle in (3, 11, 17):
        sheet.line([(axle, -3), (axle, 3)], LOAD)
        for side in (-3, 3):
            sheet.solid(block(axle - 0.5, axle + 0.5, side - 0.9, side + 0.9), fill=LOAD)
    sheet.size((0, 0), (3, 0), "position")
    sheet.size((3, -3.9), (11, -3.9), "spacings[1]", 18)
    sheet.size((11, -3.9), (17, -3.9), "spacings[2]", 18)
    sheet.size((17.5, -3), (17.5, 3), "gauge", 40)
    sheet.size((10.5, 2.1), (10.5, 3.9), "tyre_width", -12)
    sheet.size((16.5, 3.9), (17.5, 3.9), "tyre_length", -14)
    sheet.size((-5, -6), (-5, 6), "segment_length", -66)
    sheet.caption((14, 7.2), "← the vehicle heads this way")
    return sheet.finished()


def wheel_and_roller() -> Element:
    sheet = Schematic("installation", (-22, 22, -6, 6), 190)
    _barrel_in_plan(sheet, 4)
    sheet.solid(block(8, 11, -2, 2), fill=LOAD)
    sheet.size((8, 2), (11, 2), "surface_loads[1].width", -14)
    sheet.size((11, -2), (11, 2), "surface_loads[1].length", 12)
    sheet.solid(block(-16, -9, -1, 1), fill="#555")
    sheet.size((-16, 1), (-9, 1), "roller.width", -14)
    sheet.caption((-12.5, -2.4), "a drum")
    sheet.caption((9.5, -3.4), "a wheel")
    return sheet.finished()


def frame_movements() -> Element:
    sheet = Schematic("frame", (-12, 16, -3.5, 8), 230)
    sheet.line([(-8, 0), (-8, 7), (8, 7), (8, 0)], CONCRETE, 7)
    sheet.line([(-8, 0), (-7.9, 7), (8.1, 5.7), (10, -1.5)], INK, 1.5, "6 4")
    sheet.size((8, 0), (10, 0), "foot_spread", 50)
    sheet.line([(10, 0), (8, 0)], INK, 0.5)
    sheet.size((10, -1.5), (10, 0), "settlement", 16)
    return sheet.finished()


def pipe_arcs() -> Element:
    sheet = Schematic("design.pipe", (-11, 11, -4.6, 4.6), 260)

    def arc(x: float, radius: float, middle: float, angle: float) -> np.ndarray:
        turns = np.radians(np.linspace(middle - angle / 2, middle + angle / 2, 40))
        return np.column_stack([x + radius * np.cos(turns), radius * np.sin(turns)])

    arcs = [
        (-5.5, 3.75, -90, 90, "bedding_angle", GROUND),
        (-5.5, 3.75, 90, 200, "load_angle", LOAD),
        (5.5, 3.25, -90, 150, "invert_stirrup_arc", LOAD),
        (5.5, 3.25, 90, 150, "crown_stirrup_arc", LOAD),
    ]
    for x in (-5.5, 5.5):
        sheet.canvas.line(arc(x, 3.25, 0, 364), CONCRETE, 15)
    for x, radius, middle, angle, key, colour in arcs:
        points = arc(x, radius, middle, angle)
        sheet.line(points, colour, 5 if x < 0 else 10, "none" if x < 0 else "1.5 6")
        sheet.line([points[0], (x, 0), points[-1]], INK, 0.5)
        sheet.angle((x, 0), middle - angle / 2, middle + angle / 2, key, 22)
    return sheet.finished()


def cortcul() -> Element:
    sheet = Schematic("design.cortcul", (-19, 19, -5, 15), 330)
    canvas = sheet.canvas
    datum = -4
    canvas.rectangle(canvas.left, canvas.right, -1, 14, fill=FILL)
    canvas.rectangle(canvas.left, canvas.right, datum, 9.5, fill="#dcc27a")
    sheet.solid(block(-6, 6, -1, 8))
    sheet.solid(block(-5, 5, 0, 7), fill="#fff")
    sheet.line([(canvas.left, datum), (canvas.right, datum)], INK, 1, CENTRELINE)
    sheet.caption((18, datum + 1), "elevation 0")
    sheet.line([(-5, 3), (5, 3)], WATER, 1.4)
    sheet.line([(6, 5.5), (canvas.right, 5.5)], WATER, 1.4)
    sheet.size((-3, datum), (-3, 0), "invert_elevation")
    sheet.size((2.5, datum), (2.5, 3), "water_levels[1]")
    sheet.size((13, datum), (13, 5.5), "load_cases[1].groundwater")
    sheet.size((-16.5, datum), (-16.5, 14), "layers[1].top")
    sheet.size((-11, datum), (-11, 9.5), "layers[2].top")
    for x in np.linspace(-1, 4, 7):
        canvas.arrow_down((x, 8), LOAD)
    canvas.dot((-5.5, 7.5))
    sheet.size((-5.5, 7.5), (-1, 7.5), "special_cases[1].loads[1].start", -48)
    sheet.size((-5.5, 7.5), (4, 7.5), "special_cases[1].loads[1].end", -88)
    return sheet.finished()


DRAWINGS = (wheels, wheel_and_roller, frame_movements, pipe_arcs, cortcul)
