"""The ground, trench, bedding, other fills and lifts round a culvert, whatever its shape."""

from bisect import bisect
from dataclasses import dataclass
from math import copysign
from typing import Any

from ssi.mesh.grading import Focus
from ssi.mesh.quads import BEDDING, FILL, GROUND, MAX_ELEMENTS, SOFT_ZONE
from ssi.mesh.terrain import Terrain


@dataclass(frozen=True)
class Rectangle:
    """From the centreline out to ``right``."""

    right: float
    bottom: float
    top: float

    def holds(self, x: float, y: float) -> bool:
        return x < self.right and self.bottom < y < self.top


@dataclass(frozen=True)
class Patch:
    """Another material in place of the fill, anywhere."""

    zone: int
    left: float
    right: float
    bottom: float
    top: float

    def holds(self, x: Any, y: Any) -> Any:
        return (self.left < x) & (x < self.right) & (self.bottom < y) & (y < self.top)


@dataclass(frozen=True)
class Site:
    """Laid out level, with the trench walls upright. `leaned` and ``terrain`` then shape it.

    A mesher sees one barrel, and measures x from its axis. ``culvert`` and ``extent`` are in those
    terms, and all else is from the site's centreline; with one barrel the two are the same.
    """

    culvert: Rectangle
    extent: Rectangle
    near: Rectangle  # a line of the mesh, so that the extent cannot change the mesh within it
    lift_tops: tuple[float, ...]
    rock: bool
    trench: Rectangle | None
    slope: float
    soft_zone: Rectangle | None
    bedding: Rectangle | None
    terrain: Terrain
    patches: tuple[Patch, ...] = ()  # a later one covers an earlier
    water_levels: tuple[float, ...] = ()
    layer_columns: tuple[Focus, ...] = ()  # the sizes that sloping layers need
    layer_rows: tuple[Focus, ...] = ()
    centres: tuple[float, ...] = (0.0,)  # of the barrels
    axis: float = 0.0  # of the barrel that is being meshed
    sense: int = 1  # −1 while its left half is meshed as a right half
    most_elements: int = MAX_ELEMENTS

    @property
    def features(self) -> list[Rectangle]:
        return [part for part in (self.trench, self.soft_zone, self.bedding) if part]

    def local(self, *distances: float) -> list[float]:
        """The mesher's x of these distances to the right and to the left of the centreline."""
        return [self.sense * (side * x - self.axis) for x in distances for side in (1, -1)]

    @property
    def room(self) -> float:
        """From the barrel's axis to the trench's wall, or to the side of what is meshed."""
        wall = max(self.local(self.trench.right)) if self.trench else self.extent.right
        return min(wall, self.extent.right)

    def soil_at(self, x: float, y: float) -> tuple[int, int] | None:
        """Zone and lift of a point outside the culvert; None in rock. Patches come later."""
        x = abs(self.axis + self.sense * x)
        if y < 0:
            if self.bedding and self.bedding.holds(x, y):
                return BEDDING, 0
            return None if self.rock else (GROUND, 0)
        if self.trench and x > self.trench.right and y < self.trench.top:
            return GROUND, 0
        soft = self.soft_zone and self.soft_zone.holds(x, y)
        return (SOFT_ZONE if soft else FILL), bisect(self.lift_tops[:-1], y) + 1

    def leaned(self, x: float, y: float) -> tuple[float, float]:
        if not (self.trench and self.slope) or y <= self.culvert.top:
            return x, y
        wall, side = self.trench.right, self.extent.right
        lean = self.slope * (min(y, self.trench.top) - self.culvert.top)
        share = abs(x) / wall if abs(x) <= wall else (side - abs(x)) / (side - wall)
        return x + copysign(lean * share, x), y

    @property
    def core(self) -> Rectangle:
        """Round the barrels, their bedding and any soft zones: uneven ground must leave it be."""
        soft = [patch for patch in self.patches if patch.zone == SOFT_ZONE]
        rights = [self.centres[-1] + self.culvert.right, *(part.right for part in self.features)]
        rights += [abs(x) for patch in soft for x in (patch.left, patch.right)]
        tops = [self.culvert.top, *(patch.top for patch in soft)]
        return Rectangle(max(rights), self.bedding.bottom if self.bedding else 0.0, max(tops))

    @property
    def kept_levels(self) -> list[float]:
        """The rows that stay level wherever the surfaces leave them room."""
        levels = {self.core.bottom, 0.0, self.culvert.top}
        levels |= {y for patch in self.patches for y in (patch.bottom, patch.top)}
        under = [each.middle for each in self.terrain.undersides] + list(self.water_levels)
        return sorted({round(y, 7) for y in [*levels, *(y for y in under if y < 0)]})
