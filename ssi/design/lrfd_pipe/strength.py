"""The live load at which a concrete pipe of known steel first reaches its strength."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ssi.design.lrfd_pipe.cages import Cages
from ssi.design.lrfd_pipe.combinations import Combination
from ssi.design.lrfd_pipe.limits import LIVE, Limit
from ssi.design.lrfd_pipe.site import Site
from ssi.design.pipe.concrete import Reinforced, bending
from ssi.design.pipe.points import check_at
from ssi.design.pipe.ring import State
from ssi.design.pipe.shear import ENDS, Demand, Half, shear_points
from ssi.design.pipe.sizing import STIRRUP_ARCS
from ssi.design.rated import GREATEST_FACTOR, capacity_factor
from ssi.design.results import Check, LoadEffect
from ssi.frame import Forces
from ssi.model import units as u
from ssi.model.case import Case
from ssi.roots import find_root

_PRECISION = 1e-9
_JUST_PAST = 1 + 100 * _PRECISION  # the limit, in case a capacity steps down there
_FIRST_TRIAL = 1 * u.KIP / u.FT  # of live load, in the search for the most that the pipe carries
_MOST_LIVE_LOAD = 1e5 * u.KIP / u.FT


class Moving(NamedTuple):
    """A set of wheels under one fill: their load, and their forces for 1 lb/ft."""

    site: Site
    name: str
    weight: float
    unit: Forces


class Strength:
    """Flexure, shear and radial tension, over the combinations of `steady` loads."""

    def __init__(self, case: Case, pipe: Reinforced, steady: Sequence[Combination]) -> None:
        assert isinstance(pipe.wall, Cages)
        self.wall = pipe.wall
        self.nodes = pipe.nodes
        self.areas = {location: steel.area for location, steel in pipe.steel.items()}
        self.share = capacity_factor(case.design.lrfd.rating)
        self.steady = steady
        self.heaviest = max(steady, key=lambda x: self._worst(x)[1].ratio)
        self.is_overloaded = self._worst(self.heaviest)[1].ratio > 1 + _PRECISION
        self._found: dict[tuple[float, bytes], tuple[float, Combination]] = {}

    def _demands(self, combination: Combination) -> Iterator[tuple[str, Demand]]:
        """By location. φc φs acts on the whole interaction of moment and thrust."""
        wall = self.wall
        options = self.wall.options
        name, forces = combination.state()
        states = [State(name, forces * (1 / self.share))]
        for location, (point,) in bending(states).items():
            strength = wall.flexural_resistance(location, point, self.areas[location])
            yield location, Demand("flexure", point, abs(point.moment), strength.value, strength)
        for end, location in ENDS.items():
            sheared = shear_points(wall, self.nodes, states, end, olander=False)
            half = Half.of(wall, end, states, sheared, self.areas)
            carried = half.carried(options.stirrup_area, getattr(options, STIRRUP_ARCS[end]))[0]
            yield from ((location, demand) for demand in carried)

    def _worst(self, combination: Combination, name: str = "") -> tuple[str, Demand]:
        """Of the demands with this name, if there are any."""
        return max(self._demands(combination), key=lambda x: (x[1].name == name, x[1].ratio))

    def _search(self, moving: Moving) -> tuple[float, Combination]:
        def excess(combination: Combination, load: float) -> float:
            return min(self._worst(combination.with_live("", load, moving.unit))[1].ratio, 10.0) - 1

        steady = [x for x in reversed(self.steady) if x.site.fill == moving.site.fill]
        least = _MOST_LIVE_LOAD
        governing = steady[0]
        for combination in steady:
            if least < _MOST_LIVE_LOAD and excess(combination, least) <= 0:
                continue
            low = 0.0
            high = min(_FIRST_TRIAL, least)
            while high < least and excess(combination, high) <= 0:
                low = high
                high = min(4 * high, least)
            least = find_root(partial(excess, combination), low, high, _PRECISION)
            governing = combination
        return least, governing

    def _greatest_load(self, moving: Moving) -> tuple[float, Combination]:
        """The most factored load of this shape, and what it acts with. Vehicles share shapes."""
        key = moving.site.fill, (moving.unit.moment.round(9) + 0.0).tobytes()
        if key not in self._found:
            self._found[key] = self._search(moving)
        return self._found[key]

    def limit(self, wheels: Sequence[Moving], factor: float) -> Limit:
        """Under the worst of a vehicle's sets of wheels, with this load factor."""
        if self.is_overloaded:
            return self._limit(self.heaviest.with_live("", 0.0, wheels[0].unit), 0.0)
        found = []
        for moving in wheels:
            most, steady = self._greatest_load(moving)
            loaded = steady.with_live(moving.name, factor, moving.unit * moving.weight)
            found.append((min(most / (factor * moving.weight), GREATEST_FACTOR), loaded))
        multiple, loaded = min(found, key=lambda item: round(item[0], 7))
        return self._limit(loaded, multiple)

    def _limit(self, loaded: Combination, multiple: float) -> Limit:
        def under(times: float) -> Combination:
            *steady, live = loaded.parts
            if not times:
                return Combination(loaded.site, tuple(steady))
            scaled = live._replace(factor=live.factor * times * _JUST_PAST)
            return loaded._replace(parts=(*steady, scaled))

        def check(times: float) -> Check:
            location, found = self._worst(under(times), demand.name)
            return under(times).shown_in(check_at(found.name, location, *found[1:]))

        demand = self._worst(under(multiple))[1]
        symbols = {name for step in demand.basis.steps() for name, _, _ in step.all_terms()}
        force = "shear" if demand.name.startswith("shear") or "Vu" in symbols else "moment"
        sign = math.copysign(1, getattr(demand.point, force))
        effects = tuple(
            LoadEffect(x.load, x.factor, sign * x.at(demand.point.angle, force), x.load == LIVE)
            for x in loaded.parts
        )
        total = sum(x.factor * x.effect * (multiple if x.rated else 1) for x in effects)
        is_reached = 0 < multiple < GREATEST_FACTOR
        capacity = total if is_reached else total / max(demand.ratio, _PRECISION)
        remark = f"C is the {force} at which this check reaches its limit. "
        if self.share < 1:
            remark += "Its forces are divided by φc φs. "
        kind = u.LINE_LOAD if force == "shear" else u.LINE_MOMENT
        return Limit(capacity, kind, effects, check, remark, multiple or None, demand.ratio)
