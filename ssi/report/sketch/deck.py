"""A CANDE deck's mesh as it was read, whole and round its beams."""

from collections import defaultdict
from itertools import cycle
from xml.etree.ElementTree import tostring

import numpy as np

from ssi.kernel import Floats
from ssi.legacy.cande.deck import Problem
from ssi.model import units as u
from ssi.report.colours import ZONE_COLOURS
from ssi.report.explorer.scene import Window
from ssi.report.sketch.canvas import INK, Canvas, new_svg
from ssi.report.sketch.ground import EDGE
from ssi.report.sketch.marks import Marks
from ssi.report.sketch.section import draw_key

_WIDTH = 860
_HEIGHT = 380
_MOST_ELEMENTS = 20_000
_COLOURS = [
    ZONE_COLOURS[zone]
    for zone in ("ground", "bedding", "fill", "side fill", "soft-zone", "cover fill", "grout")
]


def _dimension(canvas: Canvas, beams: Floats) -> None:
    """How far the beams reach, as the deck has them: of a half model, half the span."""
    left, right, bottom, top = Window.round(beams.reshape(-1, 2))
    marks = Marks(canvas, "US")
    marks.dimension((left, bottom), (right, bottom), "", offset=18)
    marks.dimension((right, bottom), (right, top), "", offset=18)
    marks.finish()


def deck_svg(problem: Problem) -> str:
    """Of a problem that can be built. Empty if it has too many elements to draw."""
    layout = problem.layout
    if len(layout.elements) > _MOST_ELEMENTS:
        return ""
    soils: dict[int, list[Floats]] = defaultdict(list)
    bars: list[Floats] = []
    for element in layout.elements:
        if not element.kind and element.step <= layout.steps:
            corners = np.array([layout.points[node] for node in element.nodes]) * u.INCH
            (bars if len(corners) == 2 else soils[element.material]).append(corners)
    everything = np.vstack([*bars, *(cell for cells in soils.values() for cell in cells)])
    windows = [Window.round(everything, 0.02 if soils else 0.15)]
    windows += [Window.round(np.vstack(bars), 0.35)] if bars and soils else []
    colours = dict(zip(sorted(soils), cycle(_COLOURS)))
    svg = new_svg(_WIDTH)
    width = _WIDTH // len(windows)
    for number, window in enumerate(windows):
        canvas = Canvas(svg, (number * width, 0, width - 12, _HEIGHT), window)
        for material, cells in soils.items():
            canvas.area(*cells, fill=colours[material], stroke=EDGE, width=0.4)
        if bars:
            canvas.segments(bars, INK, 2.5)
    if bars:
        _dimension(canvas, np.array(bars))
    draw_key(svg, {f"soil {material}": x for material, x in colours.items()}, _WIDTH, _HEIGHT)
    return tostring(svg, encoding="unicode")
