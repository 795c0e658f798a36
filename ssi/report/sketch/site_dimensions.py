"""The dimensions of a site, and the loads on it. Only what the case gives is dimensioned."""

import numpy as np

from ssi.culvert.layout import soft_patches
from ssi.culvert.terrain import layer_depths, natural_level
from ssi.mesh.quads import COVER_FILL
from ssi.mesh.site import Site
from ssi.model import units as u
from ssi.model.case import Case
from ssi.report.sketch.canvas import CENTRELINE, Point
from ssi.report.sketch.ground import EDGE, LOAD, WATER
from ssi.report.sketch.marks import Marks

_LANE = 22  # pixels between dimensions that run side by side
_ARROW = 16
_MOST_LOADS = 3  # past this, their dimensions would hide one another


class _SiteDimensions:
    def __init__(self, marks: Marks, case: Case, site: Site) -> None:
        self._marks = marks
        self._canvas = marks.canvas
        self._pixel = marks.canvas.pixel
        self._case = case
        self._site = site
        self._given = case.installation
        self._top = site.culvert.top

    def _size(self, start: Point, end: Point, key: str, offset: float = 0.0) -> None:
        self._marks.dimension(start, end, f"installation.{key}", offset=offset)

    def _upright(self, x: float, bottom: float, top: float, key: str, at: float) -> None:
        """Measured at ``x``, and drawn ``at`` another."""
        self._size((x, bottom), (x, top), key, (at - x) / self._pixel)

    def keep_the_culverts_clear(self) -> None:
        half = self._site.culvert.right
        round_it = np.array([(-half, 0), (half, 0), (half, self._top), (-half, self._top)])
        for centre in self._site.centres:
            self._marks.keep_clear(round_it[[0, 1, 2, 3, 0]] + [centre, 0])

    def of_the_fill(self) -> None:
        given = self._given
        zones = soft_patches(self._case).values()
        is_level = self._site.terrain.surface.is_level
        lanes = [zone.right + 2.5 * _LANE * self._pixel for zone in zones if is_level]
        at = min(max(lanes, default=0.0), self._canvas.right - _LANE * self._pixel)
        self._upright(0.0, self._top, self._top + given.fill_height, "fill_height", at)
        self._canvas.line([(x, self._top) for x in (0.0, self._site.centres[-1])], EDGE, 0.7)
        if given.pavement:
            x = self._canvas.left / 2
            y = float(self._site.terrain.surface(x))
            ends = (x, y - given.pavement.thickness), (x, y)
            for _, level in ends:
                self._marks.keep_clear([(self._canvas.left, level), (0, level)])
            self._marks.dimension(*ends, "installation.pavement.thickness", u.THICKNESS)
        for patch in (patch for patch in self._site.patches if patch.zone == COVER_FILL):
            x = max(patch.left, -self._site.core.right) + _LANE / 2 * self._pixel
            self._size((x, patch.bottom), (x, patch.top), "cover_fill.height")
            if given.cover_fill and given.cover_fill.width:
                ends = (patch.left, patch.top), (patch.right, patch.top)
                self._size(*ends, "cover_fill.width", -_LANE / 2)

    def of_widths(self) -> None:
        """Under the culvert, the narrowest first."""
        given = self._given
        widths = {
            "trench_width": given.trench_width,
            "bedding.width": given.bedding and given.bedding.width,
            "side_fill.width": given.side_fill and given.side_fill.width,
        }
        in_order = sorted((width, key) for key, width in widths.items() if width)
        sides = {key: (-width / 2, width / 2) for width, key in in_order}
        if given.barrels > 1:
            left = self._site.centres[0] + self._site.culvert.right
            right = self._site.centres[1] - self._site.culvert.right
            sides = {"barrel_spacing": (left, right)} | sides
        bottom = self._site.core.bottom
        for lane, (key, (left, right)) in enumerate(sides.items()):
            offset = 14 + lane * _LANE - bottom / self._pixel
            self._size((left, 0), (right, 0), key, offset)

    def of_the_trench(self) -> None:
        site = self._site
        if not site.trench:
            return
        wall = site.trench.right
        if self._given.trench_depth:
            at = -site.leaned(wall, site.trench.top)[0] - _LANE * self._pixel
            self._upright(-site.culvert.right, self._top, site.trench.top, "trench_depth", at)
        if slope := self._given.wall_slope:
            key = "installation.wall_slope"
            self._marks.angle((wall, self._top), 90, 90 - slope, key, slope, reach=56)

    def of_uneven_filling(self) -> None:
        """At a time when the side that lags has only begun."""
        lead = self._given.fill_lead
        if not lead or abs(lead) > self._top:
            return
        low = (self._top - abs(lead)) / 3
        edge = (self._site.centres[-1] + self._site.culvert.right) * np.sign(lead)
        reach = 2.5 * _LANE * self._pixel * np.sign(lead)
        for side, level in ((-1, low), (1, low + abs(lead))):
            ends = [(side * edge, level), (side * (edge + reach), level)]
            self._canvas.line(ends, EDGE, 1.6, "5 3")
        levels = (edge, low), (edge, low + abs(lead))
        offset = _LANE * np.sign(lead)
        self._marks.dimension(*levels, "installation.fill_lead", offset=offset, value=lead)

    def of_soft_zones(self) -> None:
        for key, patch in soft_patches(self._case).items():
            zone = self._given.soft_zones_by_key[key]
            left, right, top = patch.left, patch.right, patch.top
            under = top - zone.height
            self._marks.keep_clear([(left, under), (left, top), (right, top), (right, under)])
            self._size((left, top), (right, top), f"{key}.width", -_LANE / 2)
            self._size((left, under), (left, top), f"{key}.height", -_LANE / 2)
            x = max(left, -self._site.culvert.right)
            self._upright(x, self._top, under, f"{key}.cover", left - _LANE / 2 * self._pixel)
            self._size((right, patch.bottom), (right, under), f"{key}.wrap", _LANE / 2)
            if zone.x:
                middle = under + zone.height / 2
                self._from_the_centreline((zone.x, middle), middle, f"{key}.x")

    def _from_the_centreline(self, point: Point, level: float, key: str) -> None:
        x, _ = point
        self._canvas.line([(0, 0), (0, max(level, self._top))], EDGE, 0.7, CENTRELINE)
        self._canvas.line([point, (x, level)], EDGE, 0.7)
        self._canvas.dot(point)
        self._marks.dimension((0, level), (x, level), f"installation.{key}", value=x)

    def of_surfaces(self) -> None:
        """Of each, one point shows how all are measured."""
        terrain = self._site.terrain
        for key, profile in (("surface", terrain.surface), ("ground_surface", terrain.natural)):
            points = getattr(self._given, key)
            if not points:
                continue
            datum = profile.middle
            for point in points:
                self._canvas.dot((point.x, datum + point.rise))
            number, point = max(enumerate(points, 1), key=lambda each: abs(each[1].rise))
            at = (point.x, datum + point.rise)
            name = f"{key}[{number}]"
            lane = -_LANE if key == "ground_surface" else _LANE
            self._from_the_centreline(at, datum + lane * self._pixel, f"{name}.x")
            self._canvas.line([(0, datum), (point.x, datum)], EDGE, 0.7, "5 3")
            rise = f"installation.{name}.rise"
            offset = _LANE / 2 * np.sign(point.x)
            self._marks.dimension((point.x, datum), at, rise, offset=offset, value=point.rise)
        if slope := self._given.surface_slope:
            vertex = (0.0, terrain.surface.middle)
            self._marks.angle(vertex, 0, slope, "installation.surface_slope", slope, reach=110)

    def of_layers(self) -> None:
        """Each thickness is that at the centreline, whose levels a fine line carries out."""
        x = self._canvas.left + 12 * self._pixel
        levels = natural_level(self._case) - np.array([0, *layer_depths(self._case)])
        for number, layer in enumerate(self._case.soil.layers[:-1], 1):
            upper, lower = levels[number - 1 : number + 1]
            if lower < self._canvas.bottom or upper - lower < 8 * self._pixel:
                continue
            key = f"soil.layers[{number}]"
            self._marks.dimension((x, lower), (x, upper), f"{key}.thickness")
            if layer.slope:
                self._canvas.line([(x, lower), (0, lower)], EDGE, 0.7, "5 3")
                beyond = self._site.core.right + 6 * self._pixel
                vertex = (beyond, lower + beyond * np.tan(np.radians(layer.slope)))
                self._marks.angle(vertex, 0, layer.slope, f"{key}.slope", layer.slope)

    def of_water(self) -> None:
        x = self._canvas.right - 12 * self._pixel
        for key, word in (("final_level", "last"), ("level", "water")):
            level = getattr(self._case.water, key, None)
            if level is None:
                continue
            self._canvas.line([(self._site.core.right, 0), (x, 0)], WATER, 0.5)
            named = {"before": word, "value": level, "colour": WATER}
            self._marks.dimension((x, 0), (x, level), f"water.{key}", **named)
            x -= 14 * self._pixel

    def _arrows(self, left: float, right: float) -> None:
        seen = np.clip([left, right], self._canvas.left, self._canvas.right)
        edges = np.linspace(seen[0], seen[1], max(round(np.ptp(seen) / self._pixel / 14), 1) + 1)
        for x in (edges[1:] + edges[:-1]) / 2:
            y = float(self._site.terrain.surface(x))
            self._canvas.arrow_down((x, y), LOAD)
            self._marks.keep_clear([(x, y), (x, y + (_ARROW - 1) * self._pixel)])

    def of_loads(self) -> None:
        marks = self._marks
        surface = self._site.terrain.surface
        if surcharge := self._given.surcharge:
            self._arrows(self._canvas.left, self._canvas.right)
            key = "installation.surcharge"
            at = (self._canvas.left, surface(self._canvas.left) + 26 * self._pixel)
            marks.note(at, marks.words(key, surcharge, u.PRESSURE), key, LOAD)
        loads = self._given.surface_loads
        for number, load in enumerate(loads, 1):
            name = f"surface_loads[{number}]"
            left = load.x - load.width / 2
            right = load.x + load.width / 2
            y = float(surface(load.x))
            self._arrows(left, right)
            key = f"installation.{name}.{'force' if load.force else 'pressure'}"
            size = load.force or load.pressure or 0.0
            text = marks.words(key, size, u.FORCE if load.force else u.PRESSURE)
            if len(loads) > _MOST_LOADS:
                marks.note((load.x, y + 26 * self._pixel), text, key, LOAD)
                continue
            marks.note((load.x, y + 54 * self._pixel), text, key, LOAD)
            self._size((left, y), (right, y), f"{name}.width", -_ARROW - 9)
            if load.x:
                level = y - (number - 0.2) * _LANE * self._pixel
                self._from_the_centreline((load.x, y), level, f"{name}.x")


def dimension_site(marks: Marks, case: Case, site: Site) -> None:
    dimensions = _SiteDimensions(marks, case, site)
    dimensions.keep_the_culverts_clear()
    dimensions.of_the_fill()
    dimensions.of_widths()
    dimensions.of_the_trench()
    dimensions.of_uneven_filling()
    dimensions.of_soft_zones()
    dimensions.of_surfaces()
    dimensions.of_layers()
    dimensions.of_water()
    dimensions.of_loads()
