"""Schematics of what is within a wall: covers, bars, stirrups, and a plastic profile."""

from xml.etree.ElementTree import Element

import numpy as np

from ssi.report.sketch.canvas import CENTRELINE, INK
from ssi.report.sketch.ground import LOAD, WATER
from validation.sketches.sheet import Schematic, block


def covers() -> Element:
    sheet = Schematic("design", (-11, 11, -1.2, 10.2), 320)
    sheet.solid(block(-7, 7, 0, 9), block(-4.6, 4.6, 2.4, 6.6))
    for ring in (block(-6.35, 6.35, 0.9, 8.2), block(-5.2, 5.2, 1.8, 7.2)):
        sheet.line([*ring, ring[0]], LOAD, 3)
    sheet.size((0, 8.25), (0, 9), "top_cover")
    sheet.size((0, 0), (0, 0.85), "bottom_cover")
    sheet.size((6.4, 4.5), (7, 4.5), "cover")
    sheet.size((-5.15, 4.5), (-4.6, 4.5), "inside_cover")
    return sheet.finished()


def bar_details() -> Element:
    sheet = Schematic("design.lrfd.details", (-3, 27, -7, 4.6), 270)
    slab = [(-1.6, -7), (-1.6, 1.8), (28, 1.8), (28, 0), (21.4, 0), (21.4, -7), (20, -7), (20, 0)]
    sheet.solid([*slab, (0, 0), (0, -7)])
    sheet.line([(-1.25, -5.6), (-1.25, 1.5), (11.5, 1.5)], LOAD, 2)
    sheet.line([(8.5, 1.32), (28, 1.32)], LOAD, 2)
    sheet.line([(-1, -5.6), (-1, 1.1), (5, 1.1)], WATER, 2)
    sheet.line([(14.5, 1.1), (26.9, 1.1)], WATER, 2)
    sheet.line([(-0.7, 0.3), (28, 0.3)], LOAD, 2)
    sheet.line([(3, 0.55), (16.5, 0.55)], WATER, 2)
    sheet.size((0, -5.6), (0, 0), "top_outside.leg", 14)
    sheet.size((0, 1.1), (5, 1.1), "top_outside.cut_off", -38)
    sheet.size((8.5, 1.5), (11.5, 1.5), "top_outside.lap", -22)
    sheet.size((14.5, 1.1), (20, 1.1), "top_outside.interior_cut_off", -38)
    sheet.size((0, 0.55), (3, 0.55), "top_inside.cut_off", 28)
    sheet.size((16.5, 0.55), (20, 0.55), "top_inside.interior_cut_off", 28)
    return sheet.finished()


def stirrups() -> Element:
    sheet = Schematic("design.lrfd.stirrups.top", (-2, 26, -3.6, 4.2), 190)
    sheet.solid([(-1.4, -4), (-1.4, 2), (14, 2), (14, 0), (0, 0), (0, -4)])
    sheet.solid(block(17, 25, 0, 2))
    for x in (*np.arange(0.75, 7, 1.5), *np.arange(18, 25, 2)):
        sheet.line([(x, 0.25), (x, 1.75)], LOAD, 2)
    sheet.size((2.25, 2), (3.75, 2), "spacing", -14)
    sheet.size((0, 0), (6.75, 0), "length", 22)
    sheet.size((20, 2), (22, 2), "across", -14)
    sheet.caption((7, -2.8), "across the span")
    sheet.caption((21, -2.8), "along the barrel")
    return sheet.finished()


def profile() -> Element:
    sheet = Schematic("pipe.profile", (-4.5, 19.5, -2.6, 8), 300)
    depth = 5.0
    thin = 0.4
    period = 9.0
    plastic = "#aab7c4"
    for start in (0, period):
        outer = [(0, thin), (1.4, depth), (4.6, depth), (6, thin)]
        inner = [(5.55, thin), (4.3, depth - thin), (1.7, depth - thin), (0.45, thin)]
        sheet.solid([(start + x, y) for x, y in (*outer, *inner)], fill=plastic)
        sheet.solid(block(start + 0.45, start + 5.55, 0, 0.25), fill=plastic)
    for start in (-period, 0, period):
        sheet.solid(block(start + 5.55, start + period + 0.45, 0, thin), fill=plastic)
    sheet.canvas.line([(4.6, depth - 0.1), (10.4, depth - 0.1)], plastic, 5, "7 4")
    sheet.line([(-3, 2.1), (18, 2.1)], INK, 0.5, CENTRELINE)
    sheet.size((1.4, 0), (1.4, depth), "depth", -135)
    sheet.size((-1.2, 0), (-1.2, 2.1), "centroid")
    sheet.size((1.4, depth), (1.4 + period, depth), "period", -50)
    sheet.size((1.4, depth), (4.6, depth), "crest.width", -16)
    sheet.size((5.55, 0), (period + 0.45, 0), "valley.width", 20)
    sheet.size((0.45, 0), (5.55, 0), "liner.width", 20)
    sheet.size((12, depth - thin), (12, depth), "crest.thickness")
    sheet.size((13.6, 3.3), (14.05, 3.44), "web_thickness")
    sheet.angle((period + 0.45, thin), 0, 73.4, "web_angle", 30)
    sheet.caption((7.5, depth - 0.7), "link")
    sheet.caption((15, -1.2), "inside of the pipe")
    return sheet.finished()


DRAWINGS = (covers, bar_details, stirrups, profile)
