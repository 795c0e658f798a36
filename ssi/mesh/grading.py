"""How one axis of a structured mesh is cut: where its lines are, and how sizes grow between."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor, log

# Lines closer than this, in feet, are one line.
COINCIDENT = 1e-4


@dataclass(frozen=True)
class Focus:
    """A stretch of the axis with a wanted element size; sizes grow away from it."""

    start: float
    end: float
    size: float


@dataclass(frozen=True)
class Interval:
    start: float
    end: float
    count: int
    ratio: float = 1.0

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def cells(self) -> list["Interval"]:
        """The same division, with each element an interval of its own."""
        sizes = [self.ratio**index for index in range(self.count)]
        scale = (self.end - self.start) / sum(sizes)
        inner = [self.start + scale * sum(sizes[:index]) for index in range(1, self.count)]
        return [Interval(a, b, 1) for a, b in pairwise([self.start, *inner, self.end])]


def add_lines(lines: Sequence[float], more: Iterable[float], clearance: float) -> list[float]:
    """``lines`` and those of ``more`` that lie inside them and clear of every other."""
    merged = list(lines)
    low, high = min(lines), max(lines)
    for line in more:
        if low < line < high and all(abs(line - other) > clearance for other in merged):
            merged.append(line)
    return sorted(merged)


def grade(
    lines: Sequence[float], foci: Sequence[Focus], growth: float, refinement: float
) -> list[Interval]:
    """Cut the axis between its lines, with sizes that grow by ``growth`` per unit of distance."""

    def size(at: float) -> float:
        return min(f.size + growth * max(f.start - at, at - f.end, 0) for f in foci)

    # A geometric progression cannot bend, so the size field's kinks become lines too.
    kinks = {(a.end + b.start + (b.size - a.size) / growth) / 2 for a in foci for b in foci}
    for a in foci:
        for b in foci:
            reach = (b.size - a.size) / growth
            kinks |= {a.start - reach, a.end + reach} if b.end > b.start and reach > 0 else set()
    for kink in sorted(kinks):
        h = size(kink)
        if abs(size(kink - h / 8) + size(kink + h / 8) - 2 * h) > growth * h / 16:
            lines = add_lines(lines, [kink], 0.999 * h)

    halvings = max(floor(refinement), 0)  # these keep every line of the unrefined mesh
    intervals = []
    for start, end in pairwise(lines):
        first, last = size(start), size(end)
        mean = first if abs(last / first - 1) < 1e-6 else (last - first) / log(last / first)
        # The margin keeps US and SI input, which differ by rounding, on the same mesh.
        count = max(ceil((end - start) / mean * 2.0 ** (refinement - halvings) - 0.2371), 1)
        count *= 2**halvings
        intervals.append(Interval(start, end, count, (last / first) ** (1 / count)))
    return intervals
