"""The footings in a load rating: the multiple of a vehicle at which a check of strength fails."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from ssi.concrete.bars import Layout
from ssi.design.footings import slab
from ssi.design.footings.statics import Cases, Strip
from ssi.design.rated import RatedLoad, posting_of
from ssi.design.results import Check, LoadEffect, Rating, RatingWorking
from ssi.model import units as u
from ssi.roots import find_root

# The factored reactions under this multiple of a rated load.
Loaded = Callable[[RatedLoad, float], Cases]
_PRECISION = 1e-9
_SECANT = (
    "The footing's demand is not linear in the load. The permanent effect is the share of C that "
    "the permanent loads use, and the live effect is its mean rate up to the rated load. "
)


def _strength_checks(strip: Strip, bars: Mapping[str, Layout], cases: Cases) -> list[Check]:
    found = strip.ground_checks(cases) if strip.footing.bearing_resistance else []
    roots = slab.roots(strip, cases) if bars else []
    for location, sign in ((slab.BOTTOM, 1), (slab.TOP, -1)):
        if location in bars:
            face = slab.Face(strip, location, [x for x in roots if sign * x.moment > 0], [])
            found += (x for x in face.checks(bars[location]) if x.name in ("flexure", "shear"))
    return [check for check in found if not check.detailing]


def lowered(
    rating: Rating, load: RatedLoad, strip: Strip, bars: Mapping[str, Layout], loaded: Loaded
) -> Rating:
    """The structure's own rating, or else the footing's if that is lower."""

    def worst(multiple: float, like: Check | None = None) -> Check | None:
        checks = _strength_checks(strip, bars, loaded(load, multiple))
        alike = [x for x in checks if like and (x.name, x.location) == (like.name, like.location)]
        return max(alike or ([] if like else checks), key=lambda x: x.ratio, default=None)

    def ratio(multiple: float, like: Check | None = None) -> float:
        check = worst(multiple, like)
        return min(check.ratio, 10.0) if check else 0.0

    if rating.factor is None or ratio(rating.factor) <= 1:
        return rating
    factor = None
    if ratio(0.0) <= 1:
        factor = find_root(lambda multiple: ratio(multiple) - 1, 0.0, rating.factor, _PRECISION)
    at_limit = worst(factor * (1 + 10 * _PRECISION) if factor else 0.0)
    assert at_limit and at_limit.capacity is not None
    capacity = at_limit.capacity
    permanent = ratio(0.0, at_limit) * capacity if factor else at_limit.demand or 0.0
    effects = [LoadEffect("permanent loads, factored", 1.0, permanent, False)]
    if factor:
        rate = (capacity - permanent) / (factor * load.factor)
        effects.append(LoadEffect("LL+IM", load.factor, rate, True))
    kind = at_limit.kind or u.LINE_LOAD  # a footing that lifts has none
    remark = _SECANT if factor else ""
    return replace(
        rating,
        factor=factor,
        check=(worst(1.0, at_limit) or at_limit) if factor else at_limit,
        working=RatingWorking(at_limit, capacity, kind, tuple(effects), remark),
        posting=posting_of(load, factor, strip.case.design.lrfd.rating),
    )
