"""The soils and the water in a sketch, from the layout that the mesher is given."""

import numpy as np

from ssi.culvert.layout import lift_tops
from ssi.kernel import Floats
from ssi.mesh.quads import PAVEMENT, ZONES
from ssi.mesh.site import Site
from ssi.model.case import Case
from ssi.model.soils import AnySoil
from ssi.report.colours import LAYER_COLOURS, ROCK, ZONE_COLOURS
from ssi.report.sketch.canvas import Canvas

WATER = "#1769aa"
LOAD = "#c62828"
EDGE = "#8a7650"


class Ground:
    """``key`` gathers the name and the colour of each material as it is painted."""

    def __init__(self, canvas: Canvas, case: Case, site: Site) -> None:
        self._canvas = canvas
        self._case = case
        self._site = site
        self._given = case.installation
        self.key: dict[str, str] = {}
        bends = [x for profile in site.terrain.profiles for x in profile.xs]
        across = np.linspace(canvas.left, canvas.right, 41)
        self._x = np.unique(np.clip([*across, *bends], canvas.left, canvas.right))

    def _under(self, heights: Floats) -> Floats:
        floor = min(self._canvas.bottom, heights.min()) - 1
        corners = [(self._x[-1], floor), (self._x[0], floor)]
        return np.vstack([np.column_stack([self._x, heights]), corners])

    def _noted(self, zone: str, soil: AnySoil | None = None) -> str:
        self.key[f"{zone}: {soil.name or soil.model}" if soil else zone] = ZONE_COLOURS[zone]
        return ZONE_COLOURS[zone]

    def _above_the_ground(self) -> Floats:
        """Round all that is placed: over the native ground, and down into any trench."""
        site = self._site
        natural = np.column_stack([self._x, site.terrain.natural(self._x)])
        sky = [(self._x[-1], self._canvas.top + 1), (self._x[0], self._canvas.top + 1)]
        if not site.trench:
            return np.vstack([natural, sky])
        sides = []
        for sense in (-1, 1):
            wall = sense * site.trench.right
            crest = site.leaned(wall, site.trench.top)[0]
            top = float(site.terrain.natural(crest))
            sides.append([(crest, top), (wall, min(site.culvert.top, top)), (wall, 0.0)])
        left = natural[natural[:, 0] < sides[0][0][0]]
        right = natural[natural[:, 0] > sides[1][0][0]]
        return np.vstack([left, sides[0], sides[1][::-1], right, sky])

    def _paint_native(self) -> None:
        soils = self._case.soil
        tops = self._site.terrain.layer_tops(self._x)
        if not soils.layers and (self._site.trench or not self._site.rock):
            self._canvas.area(self._under(tops[0]), fill=self._noted("ground", soils.ground))
        for number, (layer, top) in enumerate(zip(soils.layers, tops, strict=False)):
            colour = ROCK if layer.rock else LAYER_COLOURS[number % len(LAYER_COLOURS)]
            name = "rock" if layer.rock else layer.soil.name or layer.soil.model
            self.key[f"layer {number + 1}: {layer.description or name}"] = colour
            self._canvas.area(self._under(top), fill=colour)
        base = 0.0 if self._site.rock else self._site.extent.bottom
        if base > self._canvas.bottom:
            self.key |= {} if ROCK in self.key.values() else {"rock": ROCK}
            self._canvas.area(self._under(np.full(len(self._x), base)), fill=ROCK)

    def _paint_placed(self) -> None:
        canvas = self._canvas
        given = self._given
        surface = self._site.terrain.surface(self._x)
        soil_top = surface - self._site.terrain.pavement
        placed = self._above_the_ground()
        canvas.clip_to(placed)
        canvas.area(self._under(surface), fill=self._noted("fill", self._case.soil.fill))
        others = {"side fill": given.side_fill, "cover fill": given.cover_fill}
        for patch in self._site.patches:
            if patch.zone != PAVEMENT:
                zone = ZONES[patch.zone]
                colour = self._noted(zone, getattr(others.get(zone), "soil", None))
                canvas.rectangle(patch.left, patch.right, patch.bottom, patch.top, fill=colour)
        for level in lift_tops(self._case)[:-1]:
            if len(buried := self._x[soil_top > level]):
                canvas.line([(buried[0], level), (buried[-1], level)], EDGE, 0.2)
        if given.excavate and self._site.trench:
            depths = np.linspace(0, self._site.trench.top, given.excavation_stages + 1)[1:-1]
            for level in depths:
                canvas.line([(canvas.left, level), (canvas.right, level)], LOAD, 0.7, "5 4")
        canvas.clip_to(None)
        if given.pavement:
            upper = np.column_stack([self._x, surface])
            lower = np.column_stack([self._x, soil_top])
            canvas.area(np.vstack([upper, lower[::-1]]), fill=self._noted("pavement"))
        canvas.line(np.column_stack([self._x, surface]), EDGE)

    def paint(self) -> None:
        self._paint_native()
        self._paint_placed()
        if (bed := self._site.bedding) and self._given.bedding:
            colour = self._noted("bedding", self._given.bedding.soil)
            self._canvas.rectangle(-bed.right, bed.right, bed.bottom, 0, fill=colour)

    def draw_water(self) -> None:
        canvas = self._canvas
        for key, dash in (("level", "none"), ("final_level", "6 4")):
            level = getattr(self._case.water, key, None)
            if level is not None:
                canvas.line([(canvas.left, level), (canvas.right, level)], WATER, 1.4, dash)
