"""From the mesher of one outline to the mesh of a whole site: its barrels, fills and slopes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ssi.errors import SsiError
from ssi.mesh.grading import COINCIDENT
from ssi.mesh.grid import TooLarge
from ssi.mesh.quads import FILL, HAUNCH, SOFT_ZONE, BadMesh, QuadMesh, check
from ssi.mesh.site import Site
from ssi.mesh.terrain import onto_the_layers, warped

# The mesh round one barrel: of both halves if it is told True, and else of the right.
Mesher = Callable[[Site, bool], QuadMesh]


def mesh_site(site: Site, mesher: Mesher, *, whole: bool) -> QuadMesh:
    level = mesher(site, whole) if len(site.centres) == 1 else _of_barrels(site, mesher)
    mesh = warped(_patched(level, site), site.terrain, site.kept_levels)
    x, y = mesh.points.T
    under_the_culvert = np.abs(x) < site.centres[-1] + site.culvert.right
    mesh = onto_the_layers(mesh, site.terrain, under_the_culvert & (y > -site.culvert.top / 10))
    if mesh is not level or len(site.centres) > 1:
        try:
            check(mesh)
        except BadMesh as error:
            raise SsiError(f"the mesh of this site is unsound: {error}") from None
    return mesh


def _of_barrels(site: Site, mesher: Mesher) -> QuadMesh:
    """Each half of each barrel on the right is meshed alone. They have the same rows."""
    reach = (site.centres[1] - site.centres[0]) / 2
    strips: list[QuadMesh] = []
    for axis in (centre for centre in site.centres if centre > -COINCIDENT):
        for sense in (-1, 1) if axis > COINCIDENT else (1,):
            is_outermost = axis == site.centres[-1] and sense == 1
            extent = replace(site.extent, right=site.extent.right - axis if is_outermost else reach)
            strip = mesher(replace(site, extent=extent, slope=0.0, axis=axis, sense=sense), False)
            points = strip.points * [sense, 1] + [axis, 0]
            strips.append(replace(strip, points=points, quads=strip.quads[:, ::sense]))
            if (count := 2 * sum(len(each.quads) for each in strips)) > site.most_elements:
                raise TooLarge(count, site.most_elements)
    mesh = _joined(strips)
    leaned = np.array([site.leaned(x, y) for x, y in mesh.points.tolist()])
    return replace(mesh, points=leaned).mirrored()


def _joined(strips: list[QuadMesh]) -> QuadMesh:
    points = np.vstack([strip.points for strip in strips])
    starts = np.cumsum([0, *(len(strip.points) for strip in strips)])
    quads = np.vstack([strip.quads + start for strip, start in zip(strips, starts, strict=False)])
    same_as = np.arange(len(points))
    from scipy.spatial import KDTree  # slow to import, and most sites do not need it

    first, second = KDTree(points).query_pairs(COINCIDENT / 10, output_type="ndarray").T
    same_as[second] = first
    used, quads = np.unique(same_as[quads], return_inverse=True)
    zone = np.concatenate([strip.zone for strip in strips])
    lift = np.concatenate([strip.lift for strip in strips])
    return QuadMesh(points[used], quads.reshape(-1, 4), zone, lift, half=True)


def level_places(mesh: QuadMesh, site: Site) -> tuple[np.ndarray, np.ndarray]:
    """The x and y by which each cell belongs to a patch.

    The first cells over a pipe's crown dip below its level, and belong with the rest of their lift.
    """
    x, y = mesh.centres.T
    beside = sum(top < site.culvert.top + COINCIDENT for top in site.lift_tops)
    return x, np.where(mesh.lift > beside, np.maximum(y, site.culvert.top + COINCIDENT), y)


def _patched(mesh: QuadMesh, site: Site) -> QuadMesh:
    if not site.patches:
        return mesh
    x, y = level_places(mesh, site)
    zone = mesh.zone.copy()
    for patch in site.patches:
        replaced = (FILL, HAUNCH) if patch.zone == SOFT_ZONE else (FILL,)
        zone[patch.holds(x, y) & np.isin(mesh.zone, replaced)] = patch.zone
    return mesh if np.array_equal(zone, mesh.zone) else replace(mesh, zone=zone)
