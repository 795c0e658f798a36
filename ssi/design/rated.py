"""What every structure is rated for: the vehicles, their factors, their spread, and posting.

LRFR is Section 6A of the Manual for Bridge Evaluation (MBE), and LFR its Section 6B.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ssi.design.progress import one_by_one
from ssi.loads import live, standard_live
from ssi.model import units as u
from ssi.model.case import Case
from ssi.model.methods.lrfd import LoadFactors, LrfdOptions
from ssi.model.methods.rating import RatingOptions, UserVehicle

GREATEST_FACTOR = 999.0
_CONDITION = {"good": 1.0, "satisfactory": 1.0, "fair": 0.95, "poor": 0.85}
_SPECIAL_PERMITS = {"escorted": 1.10, "single-trip": 1.20, "multiple-trip": 1.40}
# Table 6A.4.5.4.2a-1 at an ADTT of 100, 1000 and 5000, for under 2, 2 to 3, and over 3 kip/ft.
_ROUTINE_PERMITS = ((1.30, 1.35, 1.40), (1.20, 1.25, 1.35), (1.15, 1.20, 1.30))
# The Standard Specifications' wheel is a point under shallow fill; the search needs some length.
_POINT_REACH = 0.25 * u.INCH
_LRFR_ONLY = (
    *("condition", "system_factor", "adtt"),
    *("operating_factor", "legal_factor", "emergency_factor"),
)
_LRFD_LOADS = ("factors", "lldf", "multiple_presence", "span_term", "lane_load", "surcharge_height")


class RatedLoad(NamedTuple):
    """One line of a rating. The worst of `vehicles` governs; HL-93 has none, as it is an envelope.

    `weight` is what the rating factor multiplies to give the safe load.
    """

    name: str
    level: str
    weight: float
    factor: float
    vehicles: tuple[live.Vehicle, ...] = ()


def capacity_factor(options: RatingOptions) -> float:
    """φc φs. LFR has neither."""
    if options.method == "lfr":
        return 1.0
    return max(0.85, _CONDITION[options.condition] * options.system_factor)


def _standard_factor(level: str, options: RatingOptions) -> float:
    if options.method == "lfr":
        return options.lfr.operating_factor
    return options.emergency_factor if level == "emergency" else options.legal_factor


def load_factor(vehicle: UserVehicle, options: RatingOptions) -> float:
    """γLL for a vehicle of the user's."""
    if vehicle.load_factor:
        return vehicle.load_factor
    if options.method == "lfr" or vehicle.level == "legal":
        return _standard_factor(vehicle.level, options)
    if vehicle.level != "routine-permit":
        return _SPECIAL_PERMITS[vehicle.level]
    weight = sum(vehicle.axles) / u.KIP
    length = sum(vehicle.spacings) / u.FT
    row = _ROUTINE_PERMITS[(weight >= 2 * length) + (weight > 3 * length)]
    return float(np.interp(options.adtt, (100, 1000, 5000), row))


def rated_loads(options: LrfdOptions) -> Iterator[RatedLoad]:
    """The design load at both levels, then the standard vehicles, then the user's."""
    rating = options.rating
    truck = live.design_truck().weight
    if rating.method == "lfr":
        axle = standard_live.heavy_axle("HS20")
        hs20 = tuple(standard_live.trucks("HS20", axle, trailer=True, reach=np.inf))
        yield RatedLoad("HS20", "inventory", truck, rating.lfr.inventory_factor, hs20)
        yield RatedLoad("HS20", "operating", truck, rating.lfr.operating_factor, hs20)
    else:
        yield RatedLoad("HL-93", "inventory", truck, options.factors.ll)
        yield RatedLoad("HL-93", "operating", truck, rating.operating_factor)
    for name in rating.legal:
        vehicles = live.NOTIONAL_RATING_LOAD if name == "NRL" else (live.LEGAL_VEHICLES[name],)
        level = "emergency" if name.startswith("EV") else "legal"
        yield RatedLoad(name, level, vehicles[0].weight, _standard_factor(level, rating), vehicles)
    for own in rating.vehicles:
        vehicle = live.Vehicle(own.name, own.axles, own.spacings, own.gauge)
        yield RatedLoad(own.name, own.level, vehicle.weight, load_factor(own, rating), (vehicle,))


def loads_in_turn(options: LrfdOptions) -> Iterator[RatedLoad]:
    """`rated_loads`, with each told as progress."""
    return one_by_one(rated_loads(options), lambda load: f"{load.name}, {load.level}")


def posting(weight: float, factor: float) -> float | None:
    """Article 6A.8.3: the safe posting load; 0 bars the vehicle, and None needs no sign."""
    return None if factor >= 1 else weight * max(0.0, factor - 0.3) / 0.7


def posting_of(load: RatedLoad, factor: float | None, options: RatingOptions) -> float | None:
    """By either method. The NRL is no real truck, so it is never posted."""
    if load.level not in ("legal", "emergency") or load.vehicles is live.NOTIONAL_RATING_LOAD:
        return None
    if options.method == "lrfr":
        return posting(load.weight, factor or 0.0)
    return None if factor and factor >= 1 else load.weight * (factor or 0.0)


def lfr_spread(
    vehicle: live.Vehicle, fill: float, span: float, rating: RatingOptions, *, squares: bool = False
) -> live.Spread:
    """Standard Specifications 6.4 and 3.24.3.2, with impact: a wheel on a square or a strip.

    A flexible wall is no slab, and takes `squares` under any fill.
    """
    options = rating.lfr
    return standard_live.spread_of(
        fill,
        span,
        4 if options.lanes == 2 else 1,
        point=2 * _POINT_REACH,
        gauge=vehicle.gauge,
        ratio=options.spread,
        given_impact=options.impact,
        strip=not squares,
    )


def with_rating_loads(case: Case) -> Case:
    """For LFR, the case with its one factor on every permanent load, and its surcharge."""
    options = case.design.lrfd
    if options.rating.method == "lrfr":
        return case
    lfr = options.rating.lfr
    pairs = dict.fromkeys(("dc", "dw", "ev", "eh", "es"), (lfr.dead_factor, lfr.dead_factor))
    factors = LoadFactors().model_copy(update={**pairs, "wa": lfr.dead_factor, "eta": 1.0})
    height = (
        lfr.surcharge_height if options.equivalent_height is None else options.equivalent_height
    )
    options = options.model_copy(update={"factors": factors, "equivalent_height": height})
    return case.model_copy(update={"design": case.design.model_copy(update={"lrfd": options})})


def idle_keys(options: LrfdOptions) -> list[str]:
    """A warning for each key that was given, and that this method of rating does not use."""
    rating = options.rating
    if rating.method == "lrfr":
        idle = ["rating.lfr"] if "lfr" in rating.model_fields_set else []
    else:
        idle = [f"rating.{key}" for key in _LRFR_ONLY if key in rating.model_fields_set]
        idle += [key for key in _LRFD_LOADS if key in options.model_fields_set]
    return [
        f"design.lrfd.{key} has no effect on an {rating.method.upper()} rating." for key in idle
    ]


def vehicle_notes(options: RatingOptions) -> list[str]:
    """What the report says of the vehicles."""
    if "NRL" not in options.legal:
        return []
    return [
        "The NRL stands for SU4 to SU7: if it rates 1 or more, they need no posting. It is not "
        "posted itself."
    ]
