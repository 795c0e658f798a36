"""Dimensions, radii, angles and notes on a canvas. Each is a group whose `data-key` is its key."""

import re
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import ArrayLike

from ssi.kernel import Floats
from ssi.model import units as u
from ssi.report.sketch.canvas import INK, Canvas, Point, add, path_through
from ssi.report.sketch.labels import HEIGHT, Placer, Wanted

_LETTER = 7.2  # the width of one, in pixels
_TICK = 3.5
_SHARES = (0.5, 0.35, 0.65, 0.22, 0.78)  # of a dimension's length, at which its text may stand
_OWN_TABLE = re.compile(r"^(installation|box|pipe|arch|frame)\.|\[\d+\]")


def _direction(degrees: ArrayLike) -> Floats:
    """On the screen, of an angle anticlockwise from the right."""
    angle = np.radians(degrees)
    return np.stack([np.cos(angle), -np.sin(angle)], axis=-1)


class Marks:
    """With no ``system`` of units, each shows its key in place of its value.

    The words wait for `finish`, so that they can keep clear of every line.
    """

    def __init__(self, canvas: Canvas, system: u.System | None, within: str = "") -> None:
        """``within`` is a table whose name the keys are shown without."""
        self.canvas = canvas
        self._system = system
        self._within = within
        self._placer = Placer(*canvas.size)
        self._waiting: list[tuple[Element, str, Wanted, Floats | None]] = []

    def words(self, key: str, value: float, kind: u.Kind, before: str = "") -> str:
        if self._system is None:
            return _OWN_TABLE.sub("", key.removeprefix(f"{self._within}."))
        shown = f"{u.format_number(value)}°" if kind is u.ANGLE else kind.show(value, self._system)
        return f"{before} {shown}".strip()

    def _width(self, text: str) -> float:
        """Keys are set in letters of one width, and values are not."""
        wide = 0 if self._system is None else 3 * text.count("m")
        return _LETTER * len(text) + wide + 5

    def keep_clear(self, points: ArrayLike) -> None:
        """Of a line that the canvas has."""
        self._placer.avoid(self.canvas.pixels(points))

    def _group(self, key: str, colour: str) -> Element:
        return add(self.canvas.panel, "g", color=colour, **({"data_key": key} if key else {}))

    def _stroke(self, group: Element, path: str, width: float | None = None) -> None:
        thin = {} if width is None else {"stroke_width": width}
        add(group, "path", d=path, stroke="currentColor", fill="none", **thin)

    def dimension(
        self,
        start: Point,
        end: Point,
        key: str,
        kind: u.Kind = u.LENGTH,
        *,
        offset: float = 0.0,
        before: str = "",
        value: float | None = None,
        colour: str = INK,
    ) -> None:
        """``offset`` moves it so many pixels to the right, or down, on witness lines.

        ``value`` is shown in place of its length, where that has no sign.
        """
        points = self.canvas.pixels([start, end])
        length = float(np.hypot(*(points[1] - points[0])))
        if length < 1e-6:
            return
        along = (points[1] - points[0]) / length
        across = np.array([along[1], -along[0]])
        across *= np.sign(across.sum()) or 1
        ends = points + offset * across
        group = self._group(key, colour)
        tick = _TICK * (along + across)
        ticks = "".join(path_through([each - tick, each + tick]) for each in ends)
        self._stroke(group, path_through(ends) + ticks)
        if offset:
            witnesses = np.stack([points, ends + 4 * np.sign(offset) * across], axis=1)
            self._stroke(group, "".join(map(path_through, witnesses)), 0.5)
            for witness in witnesses:
                self._placer.avoid(witness)
        for each in ends:
            self._placer.avoid(np.array([each - tick, each + tick]))
        size = length * self.canvas.pixel if value is None else value
        text = self.words(key, size, kind, before)
        half = np.array([self._width(text), HEIGHT]) / 2
        reach = half @ np.abs(along)  # of the text, along the line
        beside = (half @ np.abs(across) + 6) * across * (-1 if offset < 0 else 1)
        stations = [ends[0] + share * length * along for share in _SHARES]
        room = [min(share, 1 - share) * length for share in _SHARES]
        spare = 8 + 18 * abs(along[1])  # text would hide too much of a short upright line
        places = [at for at, clear in zip(stations, room, strict=True) if clear > reach + spare]
        places += [at + side * beside for at in stations[:3] for side in (1, -1)]
        places += [ends[0] - (reach + 7) * along, ends[1] + (reach + 7) * along]
        wanted = Wanted(2 * half[0], stations[0], places)
        self._waiting.append((group, text, wanted, self._placer.avoid(ends)))

    def _near(self, group: Element, text: str, at: Floats, toward: Floats) -> None:
        half = np.array([self._width(text), HEIGHT]) / 2
        sides = [toward, toward * [0, 1], toward * [1, 0]]
        sides = [side / np.abs(side).max() for side in sides if np.abs(side).max() > 0.1]
        places = [at + side * (half + gap) for gap in (3, 10) for side in sides]
        self._waiting.append((group, text, Wanted(2 * half[0], at, places), None))

    def radius(self, point: Point, outward: float, key: str, value: float) -> None:
        """An arrow to a point on an arc, from the side of its centre. ``outward`` is in degrees."""
        tip = self.canvas.pixels(point)
        back = -_direction(outward)
        tail = tip + back * min(abs(value) / self.canvas.pixel, 30)
        barbs = tip - 8 * _direction([outward - 18, outward + 18])
        group = self._group(key, INK)
        self._stroke(group, path_through([tail, tip]) + path_through([barbs[0], tip, barbs[1]]))
        self._placer.avoid(np.array([tail, tip]))
        self._near(group, self.words(key, value, u.LENGTH, "R"), tail, back)

    def angle(
        self, vertex: Point, start: float, end: float, key: str, value: float, reach: float = 44.0
    ) -> None:
        """Between two directions, in degrees anticlockwise from the right. The first is drawn."""
        centre = self.canvas.pixels(vertex)
        arc = centre + reach * _direction(np.linspace(start, end, 16))
        datum = np.array([centre, centre + (reach + 8) * _direction(start)])
        group = self._group(key, INK)
        self._stroke(group, path_through(arc))
        self._stroke(group, path_through(datum), 0.5)
        self._placer.avoid(arc)
        self._placer.avoid(datum)
        middle = _direction((start + end) / 2)
        self._near(group, self.words(key, value, u.ANGLE), centre + (reach + 4) * middle, middle)

    def note(self, at: Point, text: str, key: str = "", colour: str = INK) -> None:
        """Words at a place, or as near it as there is room."""
        centre = self.canvas.pixels(at)
        places = [centre + np.array([0, down]) for down in (0, -9, 9)]
        wanted = Wanted(self._width(text), centre, places)
        self._waiting.append((self._group(key, colour), text, wanted, None))

    def finish(self) -> None:
        """Those with the least choice go first."""
        self._waiting.sort(key=lambda waiting: len(waiting[2].places))
        placed = [self._placer.place(wanted, own) for _, _, wanted, own in self._waiting]
        for (group, text, wanted, _), (centre, is_afar) in zip(self._waiting, placed, strict=True):
            if is_afar:
                self._stroke(group, path_through([wanted.anchor, centre]), 0.5)
            x, y = centre.tolist()
            box = {"x": x - wanted.width / 2, "y": y - HEIGHT / 2, "width": wanted.width}
            add(group, "rect", **box, height=HEIGHT, rx=3, fill="#fff", opacity=".9")
            add(group, "text", text, x=x, y=y + 4, text_anchor="middle", fill="currentColor")
