"""What the sketches share: their width and lettering, and a blank one to draw on."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from numpy.typing import ArrayLike

from ssi.report.colours import CONCRETE, ZONE_COLOURS
from ssi.report.sketch.canvas import INK, Canvas, Point, add, new_svg
from ssi.report.sketch.marks import Marks

WIDTH = 680
FILL = ZONE_COLOURS["fill"]
GROUND = ZONE_COLOURS["ground"]
_CAPTION = "#616e7c"


def paper(height: int) -> Element:
    svg = new_svg(WIDTH, "ui-monospace, Menlo, Consolas, DejaVu Sans Mono, monospace")
    svg.set("viewBox", f"0 0 {WIDTH} {height}")
    add(svg, "rect", width="100%", height="100%", fill="#fff")
    return svg


class Schematic:
    """A drawing that no case gives. Its keys are in one ``table``, and are shown without it."""

    def __init__(self, table: str, window: Sequence[float], height: int) -> None:
        self._table = table
        self._svg = paper(height)
        self.canvas = Canvas(self._svg, (0, 0, WIDTH, height), window)
        self.marks = Marks(self.canvas, None, table)

    def _key(self, key: str) -> str:
        """One that starts with a slash is from the top of the case."""
        return key[1:] if key.startswith("/") else f"{self._table}.{key}"

    def solid(self, *loops: Sequence[Point], fill: str = CONCRETE) -> None:
        self.canvas.area(*loops, fill=fill, stroke=INK)
        for loop in loops:
            self.marks.keep_clear([*loop, loop[0]])

    def line(
        self, points: ArrayLike, colour: str = INK, width: float = 1, dash: str = "none"
    ) -> None:
        self.canvas.line(points, colour, width, dash)
        self.marks.keep_clear(points)

    def size(self, start: Point, end: Point, key: str, offset: float = 0.0) -> None:
        self.marks.dimension(start, end, self._key(key), offset=offset)

    def angle(self, vertex: Point, start: float, end: float, key: str, reach: float = 44) -> None:
        self.marks.angle(vertex, start, end, self._key(key), end - start, reach)

    def caption(self, at: Point, text: str) -> None:
        self.marks.note(at, text, colour=_CAPTION)

    def finished(self) -> Element:
        self.marks.finish()
        return self._svg


def block(left: float, right: float, bottom: float, top: float) -> list[Point]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]
