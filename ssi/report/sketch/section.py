"""The whole sketch: the site, the culvert larger beside it, and a key."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, tostring

from ssi.culvert.layout import lay_out
from ssi.culvert.meshing import seated
from ssi.culvert.terrain import layer_depths, natural_level
from ssi.errors import printable
from ssi.mesh.site import Site
from ssi.model import units as u
from ssi.model.case import Case
from ssi.report.sketch.canvas import INK, Canvas, add, new_svg
from ssi.report.sketch.culvert_dimensions import dimension_culvert
from ssi.report.sketch.ground import Ground
from ssi.report.sketch.marks import Marks
from ssi.report.sketch.site_dimensions import dimension_site
from ssi.report.sketch.structure import draw_culvert, with_any_walls

_WIDTH = 860
_HEIGHT = 380
_SITE_WIDTH = 500  # unless the culvert is so wide that it needs this itself
_KEY_ROW = 19
_KEY_COLUMN = 210
_LONGEST_NAME = 28


def _site_window(case: Case, site: Site) -> tuple[float, float, float, float]:
    given = case.installation
    height = site.culvert.top
    rights = [1.5 * site.core.right]
    rights += [abs(point.x) for point in (*given.surface, *given.ground_surface)]
    rights += [(fill.width or 0) / 2 for fill in (given.side_fill, given.cover_fill) if fill]
    rights += [abs(load.x) + load.width / 2 for load in given.surface_loads]
    if site.trench:
        rights.append(site.leaned(site.trench.right, site.trench.top)[0])
    reach = 1.2 * max(rights)
    top = float(max(site.terrain.surface([-reach, 0, reach, *(x.x for x in given.surface)])))
    top = max(top, *site.water_levels, 0.0)
    layers = natural_level(case) - max([0.0, *layer_depths(case)]) if case.soil.layers else 0.0
    lows = [layers, *site.water_levels, *site.terrain.natural.ys]
    bottom = min(max(min(lows), -3 * top), site.core.bottom)
    room = max(top - bottom, 1.5 * reach)
    return (
        -reach,
        reach,
        bottom - max(0.17 * room, height / 3),
        top + (0.22 if given.surface_loads else 0.11) * room,
    )


def _scour_level(case: Case) -> float:
    footing = case.footing
    return footing.bed_depth - (footing.scour_depth or 0.0) if footing else 0.0


def _culvert_window(case: Case, site: Site) -> tuple[float, float, float, float]:
    """Round the last barrel."""
    footings = () if case.box else case.geometry().footings
    half = max([site.culvert.right, *(pad.right for pad in footings)])
    bottom = -max([0.0, *(pad.thickness for pad in footings)])
    bottom = min(bottom, site.core.bottom, _scour_level(case))
    room = 0.2 * max(2 * half, site.culvert.top)
    centre = site.centres[-1]
    return centre - half - room, centre + half + room, bottom - room, site.culvert.top + room


def draw_key(
    svg: Element, key: dict[str, str], width: int, top: int, column: int = _KEY_COLUMN
) -> None:
    """The colour of each material, under the panels. It sets the drawing's height."""
    columns = width // column
    for number, (name, colour) in enumerate(key.items()):
        row, place = divmod(number, columns)
        x = place * width // columns
        y = top + 7 + row * _KEY_ROW
        add(svg, "rect", x=x, y=y, width=12, height=12, fill=colour)
        short = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
        add(svg, "text", printable(short), x=x + 17, y=y + 10, fill=INK)
    rows = -(-len(key) // columns)
    svg.set("viewBox", f"0 0 {width} {top + 5 + rows * _KEY_ROW}")


class Sketch:
    """Draws panels of one case. It raises what the mesher's layout would."""

    def __init__(self, given: Case) -> None:
        self._given = given
        self.case, _ = seated(with_any_walls(given))
        self.site = lay_out(self.case)
        self.key: dict[str, str] = {}  # the colour of each material that has been painted

    def paint(self, canvas: Canvas) -> Canvas:
        ground = Ground(canvas, self.case, self.site)
        ground.paint()
        ground.draw_water()
        self.key |= ground.key
        for centre in self.site.centres:
            draw_culvert(canvas, self.case, centre)
        return canvas

    def site_panel(self, svg: Element, frame: Sequence[float], system: u.System | None) -> Marks:
        """Its marks are yet to be finished. With no ``system`` they show keys, and not values."""
        marks = Marks(self.paint(Canvas(svg, frame, _site_window(self.case, self.site))), system)
        dimension_site(marks, self.case, self.site)
        return marks

    def culvert_panel(self, svg: Element, frame: Sequence[float], system: u.System | None) -> Marks:
        """Likewise, of the last barrel."""
        marks = Marks(self.paint(Canvas(svg, frame, _culvert_window(self.case, self.site))), system)
        dimension_culvert(marks, self._given, self.case, self.site.centres[-1])
        return marks


def section_svg(case: Case) -> str:
    """Each dimension's `data-key` is its key in the case."""
    sketch = Sketch(case)
    svg = new_svg(_WIDTH)
    left, right, bottom, top = _culvert_window(sketch.case, sketch.site)
    is_wide = right - left > 1.4 * (top - bottom) and case.installation.barrels == 1
    split = _WIDTH - _SITE_WIDTH if is_wide else _SITE_WIDTH
    sketch.site_panel(svg, (0, 0, split, _HEIGHT), case.units).finish()
    beside = (split + 12, 0, _WIDTH - split - 12, _HEIGHT)
    sketch.culvert_panel(svg, beside, case.units).finish()
    draw_key(svg, sketch.key, _WIDTH, _HEIGHT)
    return tostring(svg, encoding="unicode")


def thumbnail_svg(case: Case) -> str:
    """The site alone, with no words."""
    sketch = Sketch(case)
    svg = new_svg(240)
    sketch.paint(Canvas(svg, (0, 0, 240, 150), _site_window(sketch.case, sketch.site)))
    svg.set("viewBox", "0 0 240 150")
    return tostring(svg, encoding="unicode")
