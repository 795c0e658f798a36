"""Finds each label a place that is clear of the others and of the lines. All is in pixels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ssi.kernel import Floats

HEIGHT = 16.0
_AROUND = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)])
_DISTANCES = (14, 28, 46, 70)
# What a place costs: for covering a label, for each pixel of line hidden, and for being afar.
_ON_A_LABEL = 1000.0
_ON_A_LINE = 2.0
_AFAR = 25.0


@dataclass(frozen=True)
class Wanted:
    """``places`` are centres, the best first. Failing those, it goes near ``anchor``."""

    width: float
    anchor: Floats
    places: Sequence[Floats]


class Placer:
    def __init__(self, width: float, height: float) -> None:
        self._size = np.array([width, height])
        self._taken: list[tuple[Floats, Floats]] = []  # the centre and the half size of each
        self._dots: list[Floats] = []

    def avoid(self, points: Floats) -> Floats:
        """A line through these points. Returns it as dots, a pixel apart."""
        points = np.clip(points, -self._size, 2 * self._size)
        along = np.concatenate([[0], np.hypot(*np.diff(points, axis=0).T).cumsum()])
        stations = np.arange(0, along[-1] + 1)
        dots = np.column_stack([np.interp(stations, along, each) for each in points.T])
        self._dots.append(dots)
        return dots

    def place(self, wanted: Wanted, own: Floats | None = None) -> tuple[Floats, bool]:
        """The centre, and whether it needs a leader. It may lie over its ``own`` dots."""
        half = np.array([wanted.width, HEIGHT]) / 2
        afar = [wanted.anchor + _AROUND * (half + distance) for distance in _DISTANCES]
        centres = np.vstack([*wanted.places, *afar])
        costs = np.concatenate([np.arange(len(wanted.places)), _AFAR + np.repeat(_DISTANCES, 8)])
        inside = np.clip(centres, half + 1, self._size - half - 1)
        costs = costs + np.abs(inside - centres).sum(axis=1) / 2
        for centre, other in self._taken:
            costs += _ON_A_LABEL * (np.abs(inside - centre) < half + other + 1).all(axis=1)

        def hidden(dots: Floats) -> Floats:
            level = np.abs(inside[:, :1] - dots[:, 0]) < half[0] + 1
            upright = np.abs(inside[:, 1:] - dots[:, 1]) < half[1] + 1
            return np.asarray(np.count_nonzero(level & upright, axis=1))

        costs += _ON_A_LINE * hidden(np.vstack([np.zeros((0, 2)), *self._dots]))
        if own is not None:
            costs -= _ON_A_LINE * hidden(own)
        best = int(costs.argmin())
        self._taken.append((inside[best], half))
        return inside[best], best >= len(wanted.places)
