"""One panel of an SVG drawing, to true scale. Its methods take feet."""

from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from numpy.typing import ArrayLike

from ssi.kernel import Floats

INK = "#1f2933"
CENTRELINE = "9 3 2 3"  # its dashes
Point = tuple[float, float]


def add(parent: Element, tag: str, text: str | None = None, /, **attributes: Any) -> Element:
    named = {
        key.replace("_", "-"): f"{value:.1f}" if isinstance(value, float) else str(value)
        for key, value in attributes.items()
    }
    made = SubElement(parent, tag, named)
    made.text = text
    return made


def new_svg(width: int, font: str = "system-ui, sans-serif") -> Element:
    style = {"font-family": font, "font-size": "12"}
    return Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "width": str(width), **style})


def path_through(pixels: ArrayLike) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in np.asarray(pixels).tolist())


class Canvas:
    """Shows at least ``wanted`` (left, right, bottom, top), in ``frame`` (x, y, width, height)."""

    def __init__(self, svg: Element, frame: Sequence[float], wanted: Sequence[float]) -> None:
        x, y, self._width, self._height = frame
        left, right, bottom, top = wanted
        self.pixel = max((right - left) / self._width, (top - bottom) / self._height)
        self.left = (left + right - self._width * self.pixel) / 2
        self.right = self.left + self._width * self.pixel
        self.bottom = (bottom + top - self._height * self.pixel) / 2
        self.top = self.bottom + self._height * self.pixel
        self.panel = add(svg, "svg", x=x, y=y, width=self._width, height=self._height)
        self.layer = self.panel  # where shapes go
        self.size = self._width, self._height

    def pixels(self, points: ArrayLike) -> Floats:
        feet = np.clip(np.asarray(points, float), -1e5, 1e5)
        return (feet - [self.left, self.top]) / [self.pixel, -self.pixel]

    def _path(self, points: ArrayLike) -> str:
        return path_through(self.pixels(points))

    def area(self, *loops: ArrayLike, fill: str, stroke: str = "none", width: float = 1.0) -> None:
        """A loop within another is a hole."""
        path = "".join(f"{self._path(loop)}Z" for loop in loops)
        style = {"fill": fill, "stroke": stroke, "stroke_width": width, "fill_rule": "evenodd"}
        add(self.layer, "path", d=path, **style)

    def rectangle(self, left: float, right: float, bottom: float, top: float, **style: Any) -> None:
        left = max(left, self.left - self.pixel)
        right = min(right, self.right + self.pixel)
        if left < right:
            self.area([(left, bottom), (right, bottom), (right, top), (left, top)], **style)

    def line(self, points: ArrayLike, stroke: str, width: float = 1.0, dash: str = "none") -> None:
        style = {"stroke": stroke, "stroke_width": width, "stroke_dasharray": dash}
        add(self.layer, "path", d=self._path(points), fill="none", **style)

    def segments(self, pairs: ArrayLike, stroke: str, width: float) -> None:
        """Many separate lines, as one shape."""
        path = "".join(map(path_through, self.pixels(pairs)))
        add(self.layer, "path", d=path, stroke=stroke, stroke_width=width, stroke_linecap="round")

    def dot(self, at: Point, colour: str = INK, radius: float = 2.5) -> None:
        x, y = self.pixels(at).tolist()
        add(self.layer, "circle", cx=x, cy=y, r=radius, fill=colour)

    def clip_to(self, outline: ArrayLike | None) -> None:
        """Later shapes show only within it; None lifts that."""
        self.layer = self.panel
        if outline is not None:
            name = f"clip-{self.panel.get('x')}-{len(self.panel)}"
            add(add(self.panel, "clipPath", id=name), "path", d=f"{self._path(outline)}Z")
            self.layer = add(self.panel, "g", clip_path=f"url(#{name})")

    def arrow_down(self, tip: Point, colour: str) -> None:
        x, y = self.pixels(tip).tolist()
        path = f"M{x:.1f} {y - 16:.1f}v16m-3 -5l3 5l3 -5"
        add(self.panel, "path", d=path, stroke=colour, fill="none")
