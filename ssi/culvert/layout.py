"""Where a case puts its ground, trench, bedding, soft zone and lifts."""

from itertools import pairwise
from math import ceil, inf, radians, tan

from ssi.culvert.terrain import (
    natural_level,
    refuse_impossible_terrain,
    sloping_foci,
    terrain_of,
)
from ssi.mesh.grading import COINCIDENT, Focus, add_lines, grade
from ssi.mesh.quads import COVER_FILL, PAVEMENT, SIDE_FILL, SOFT_ZONE
from ssi.mesh.site import Patch, Rectangle, Site
from ssi.mesh.terrain import Terrain
from ssi.model import units as u
from ssi.model.case import Case
from ssi.model.soils import MohrCoulombSoil

# The default depth of the ground, and the distance to the side as a multiple of that.
_CULVERT_SIZES, _SITE_SIZES, _SIDE_TO_DEPTH = 16, 12, 2
# The least soil beside a culvert, a soft zone and a trench: in heights, widths and depths of them.
_PAST_CULVERT, _PAST_SOFT_ZONE, _PAST_TRENCH = 2.5, 3.5, 1.75
# A layer's thickness where an arch begins, as a share of the arch's width, and its growth above.
_FIRST_LAYER, _LAYER_GROWTH = 1 / 30, 0.1
_IN_A_PATCH, _FINEST_IN_A_SPAN = 1 / 12, 1 / 60  # columns under wheels
_AT_A_CORNER = 10  # the shear stress there, at most, over the overburden
_PAST_THE_LAYERS = 1.5  # the least depth of the ground, over that of its deepest boundary
_SAME_STOP = 0.005  # ft
_LEAST_OVER_ROCK = 0.02  # of the culvert's height; rock any nearer is meshed


def fill_stays_elastic(case: Case) -> bool:
    """Whether its moduli are constant, and it is too strong to yield even at a box's corner."""
    fill, stress = case.soil.fill, case.overburden + case.installation.surcharge
    if isinstance(fill, MohrCoulombSoil) and fill.cohesion > _AT_A_CORNER * stress:
        return True
    return case.analysis.soil_model == "layered-linear" or fill.model == "linear"


def stops(case: Case) -> list[float]:
    """The heights of fill at which the soil comes to rest, with the last."""
    full = case.installation.soil_height
    return add_lines([0.0, full], sorted(case.analysis.stop_at), _SAME_STOP)[1:] if full else []


def lift_tops(case: Case) -> tuple[float, ...]:
    height = case.outside_size()[1]
    beside = case.analysis.side_lifts
    tops = [height * (lift / beside) for lift in range(1, beside + 1)]
    for below, stop in pairwise([0.0, *stops(case)]):
        count = max(ceil(case.analysis.lifts * (1 - below / stop) - 1e-6), 1)
        tops += [height + below + (stop - below) * (lift / count) for lift in range(1, count + 1)]
    if case.installation.pavement:
        tops.append(height + case.installation.fill_height)
    return tuple(tops)


def lift_ending_at(case: Case, cover: float) -> str:
    """The name of the lift whose top is nearest that height of fill."""
    level = case.outside_size()[1] + cover
    tops = lift_tops(case)
    index = min(range(len(tops)), key=lambda index: abs(tops[index] - level))
    return f"lift {index + 1 + lifts_ahead(case)}"


def lifts_ahead(case: Case) -> int:
    """How many side lifts one side runs ahead of the other: enough to make up `fill_lead`."""
    lift = case.outside_size()[1] / case.analysis.side_lifts
    return min(ceil(abs(case.installation.fill_lead) / lift - 1e-6), case.analysis.side_lifts)


def layer_tops(case: Case) -> tuple[float, ...]:
    """The lifts, with those where an arch begins cut into thinner layers.

    A thick lift over a soft zone, or over a culvert in a trench, settles so far while it still has
    no confinement that it shears through, and every later lift shears along the same band.
    """
    site, (width, level) = case.installation, case.outside_size()
    lifts = lift_tops(case)
    zones = site.soft_zones_by_key.values()
    if zone := max(zones, key=lambda zone: zone.cover + zone.height, default=None):
        width = zone.width
        level += zone.cover + zone.height
    can_shear = not fill_stays_elastic(case)
    if not (can_shear and (zones or site.trench_width)) or case.analysis.element_size:
        return lifts
    tops = []
    for bottom, top in pairwise((0, *lifts)):
        if top > level + COINCIDENT and not (site.pavement and top == lifts[-1]):
            arch = Focus(level, level, max(width, case.outside_size()[0] / 2) * _FIRST_LAYER)
            intervals = grade([bottom, top], [arch], _LAYER_GROWTH, refinement=0)
            tops += [cell.end for interval in intervals for cell in interval.cells()]
        else:
            tops.append(top)
    return tuple(tops)


def default_extents(case: Case) -> tuple[float, float]:
    """The half width, and the depth of a yielding foundation, past which the loads do not change.

    Stiff fill on soft ground spreads a culvert's effect over many times its size, and a trench or
    a soft zone disturbs the stress over the whole height of the site. The mesh grows so fast with
    distance that this costs few elements.
    """
    given, (width, height) = case.installation, case.outside_size()
    depth = _CULVERT_SIZES * max(given.overall_width(width), height)
    if given.trench_width or given.soft_zones_by_key:
        site_size = max(2 * _reach(case), height + given.fill_height)
        depth = max(2 * depth, _SITE_SIZES * site_size)
    loaded = [abs(load.x) + load.width / 2 for load in given.surface_loads]
    uneven = [abs(point.x) for point in (*given.surface, *given.ground_surface)]
    side = max([_reach(case), *loaded, *uneven]) + _SIDE_TO_DEPTH * depth
    if case.soil.layers[1:]:
        deepest = min(y for underside in terrain(case).undersides for y in underside.ys)
        depth = max(depth, -_PAST_THE_LAYERS * deepest)
    return side, depth


def terrain(case: Case) -> Terrain:
    return terrain_of(case, near_field(case).right)


def rock_depth(case: Case) -> float | None:
    """From the underside to the base of the model, where the last layer is rock."""
    layers, site = case.soil.layers, case.installation
    if not (layers and layers[-1].rock):
        return None
    ground, height = terrain(case), case.outside_size()[1]
    top = (ground.natural, *ground.undersides)[-1]
    lowest = min(*ground.natural.ys, -site.bedding.thickness if site.bedding else 0.0)
    if top.is_level and top.middle < lowest - _LEAST_OVER_ROCK * height:
        return -top.middle
    return height / 2 - min(lowest, *top.ys)


def barrel_centres(case: Case) -> tuple[float, ...]:
    site = case.installation
    pitch = case.outside_size()[0] + (site.barrel_spacing or 0.0)
    return tuple(pitch * (number - (site.barrels - 1) / 2) for number in range(site.barrels))


def near_field(case: Case) -> Rectangle:
    """The part that is drawn, and whose underside is the datum of settlement."""
    width, height = case.outside_size()
    return Rectangle(
        _reach(case) + 6.5 * width, -4 * height, height + case.installation.fill_height
    )


def least_half_width(case: Case, crest: float | None = None) -> float:
    """With less, the loads or moments move by over about 3%. ``crest`` is the trench's edge."""
    site, (width, height) = case.installation, case.outside_size()
    width = site.overall_width(width)
    least = width / 2 + max(_PAST_CULVERT * height, width / 2)
    for zone in site.soft_zones_by_key.values():
        least = max(least, abs(zone.x) + zone.width / 2 + _PAST_SOFT_ZONE * zone.width)
    if site.trench_width:
        least = max(least, (crest or _reach(case)) + _PAST_TRENCH * (height + trench_depth(case)))
    return least


def trench_depth(case: Case) -> float:
    """Over the top of the culvert."""
    given = case.installation
    return min(given.soil_height, inf if given.trench_depth is None else given.trench_depth)


def _reach(case: Case) -> float:
    """From the centreline to the farthest edge of the culvert, its trench or its soft zone."""
    given, width = case.installation, case.outside_size()[0]
    lean = tan(radians(given.wall_slope)) * trench_depth(case)
    zones = [zone.width + 2 * abs(zone.x) for zone in given.soft_zones_by_key.values()]
    return max(given.overall_width(width), given.trench_width or 0, *zones) / 2 + lean


def soft_patches(case: Case) -> dict[str, Patch]:
    """Each soft zone, by its key."""
    height = case.outside_size()[1]
    found = {}
    for key, zone in case.installation.soft_zones_by_key.items():
        bottom = height + zone.cover
        sides = zone.x - zone.width / 2, zone.x + zone.width / 2
        found[key] = Patch(SOFT_ZONE, *sides, max(bottom - zone.wrap, 0.0), bottom + zone.height)
    return found


def patches(case: Case) -> tuple[Patch, ...]:
    """All that takes the place of the fill."""
    site, (width, height) = case.installation, case.outside_size()
    found = []
    right = inf if site.trench_width else site.overall_width(width) / 2 + width
    if fill := site.side_fill:
        right = fill.width / 2 if fill.width else right
        found.append(Patch(SIDE_FILL, -right, right, 0.0, height))
    if cover := site.cover_fill:
        right = cover.width / 2 if cover.width else right
        if right == inf and cover.height > trench_depth(case) + COINCIDENT:
            right = (site.trench_width or 0.0) / 2  # above the trench it has no walls to bound it
        found.append(Patch(COVER_FILL, -right, right, height, height + cover.height))
    found += soft_patches(case).values()
    if site.pavement:
        found.append(Patch(PAVEMENT, -inf, inf, height + site.soil_height, inf))
    return tuple(found)


def _refuse_misplaced_zones(case: Case) -> None:
    site, (width, height) = case.installation, case.outside_size()
    half = site.overall_width(width) / 2
    for key, patch in soft_patches(case).items():
        reach = max(-patch.left, patch.right)
        if site.soft_zones_by_key[key].wrap and site.barrels == 1 and reach < 1.05 * half:
            least = u.LENGTH.show(1.06 * 2 * half, case.units, 3)
            raise case.error(f"installation.{key}.wrap", f"needs a zone at least {least} wide")
        in_trench = site.trench_width and patch.bottom < natural_level(case)
        if in_trench and reach > (site.trench_width or 0.0) / 2 + COINCIDENT:
            raise case.error(f"installation.{key}.width", "reaches beyond the trench's wall")
        if site.wall_slope and patch.top > height:
            raise case.error(
                f"installation.{key}", "needs upright trench walls; remove installation.wall_slope"
            )


def _under_the_wheels(case: Case) -> list[Focus]:
    """Columns fine enough for the thrust and shear just under a tyre."""
    if not case.wheels:
        return []
    width = case.outside_size()[0]
    patch = min(case.wheels.tyre_length, case.wheels.tyre_width) + case.installation.fill_height
    span = min(case.box.spans) if case.box else width
    return [Focus(-width / 2, width / 2, max(_IN_A_PATCH * patch, _FINEST_IN_A_SPAN * span))]


def lay_out(case: Case) -> Site:
    given, analysis, (width, height) = case.installation, case.analysis, case.outside_size()
    surface, rock = height + given.fill_height, given.foundation == "unyielding"
    trench = soft_zone = bedding = None
    overall = given.overall_width(width)
    _refuse_misplaced_zones(case)
    if given.trench_width:
        trench = Rectangle(max(given.trench_width, overall) / 2, 0, height + trench_depth(case))
    if (zone := given.soft_zone) and not (zone.x or zone.wrap):
        soft_zone = Rectangle(
            zone.width / 2, height + zone.cover, height + zone.cover + zone.height
        )
    if analysis.half_width and analysis.half_width < 1.02 * _reach(case):
        least = u.LENGTH.show(1.02 * _reach(case), case.units)
        raise case.error("analysis.half_width", f"must be at least {least}, to hold the section")
    default_side, default_depth = default_extents(case)
    side = analysis.half_width or default_side

    depths = [depth for depth in (analysis.foundation_depth, rock_depth(case)) if depth]
    bottom = 0.0 if rock else -min(depths, default=default_depth)
    if layer := given.bedding:
        right = (layer.width or given.trench_width or overall + 0.5 * width) / 2
        bedding = Rectangle(min(max(right, overall / 2), side), -layer.thickness, 0)
        if not rock and bedding.bottom <= bottom:
            raise case.error("installation.bedding.thickness", "is deeper than the foundation")
        bottom = min(bottom, bedding.bottom)
    culvert, extent = Rectangle(width / 2, 0, height), Rectangle(side, bottom, surface)
    slope = tan(radians(given.wall_slope))
    ground, water = terrain(case), case.water
    levels = (water.level, water.final_level) if water else ()
    columns, rows = sloping_foci(case, ground)
    site = Site(
        *(culvert, extent, near_field(case), layer_tops(case), rock, trench, slope),
        *(soft_zone, bedding, ground, patches(case)),
        tuple(level for level in levels if level is not None),
        *((*columns, *_under_the_wheels(case)), rows),
        barrel_centres(case),
        most_elements=analysis.most_elements,
    )
    refuse_impossible_terrain(case, site)
    return site


def site_is_symmetric(case: Case) -> bool:
    site = case.installation
    if site.barrels > 1 or site.fill_lead or any(z.x for z in site.soft_zones_by_key.values()):
        return False
    return all(profile.is_symmetric for profile in terrain(case).profiles)
