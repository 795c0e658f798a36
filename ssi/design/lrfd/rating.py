"""The load rating of a box (Manual for Bridge Evaluation 6A.5.12, or Section 6B).

Capacity depends on the thrust and on V d/M, so the rating factor is found as the multiple of the
live load at which the first section reaches its strength.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ssi.concrete import Cited
from ssi.design.lrfd.checks import TENSION, Trial, Zone
from ssi.design.lrfd.loading import LOADS, Analysis, Traffic
from ssi.design.lrfd.probes import Probe, Situation, State
from ssi.design.rated import GREATEST_FACTOR, RatedLoad, loads_in_turn, posting_of
from ssi.design.results import LoadEffect, Rating, RatingWorking
from ssi.frame import Forces
from ssi.frame.members import Array
from ssi.model import units as u
from ssi.roots import find_root

_PRECISION = 1e-9
_SECANT_STEPS = 8

_Test = tuple[Probe, str]  # a zone, and one of its actions


@dataclass(frozen=True, eq=False)
class _Loaded:
    """One probe under one vehicle, at any multiple of it."""

    loading: RatedLoad
    traffic: Traffic
    probe: Probe
    rates_surcharge: bool

    def state(self, multiple: float) -> State:
        on_ll = multiple * self.loading.factor
        on_ls = on_ll if self.rates_surcharge else self.loading.factor
        return self.probe.situation.under(self.traffic, on_ll, on_ls)

    def ratio(self, multiple: float, action: str) -> float:
        trial = self.probe.worst(self.state(multiple), action)
        return trial.ratio if trial else 0.0

    def worst(self, multiple: float) -> Trial:
        return max(self.probe.trials(self.state(multiple)), key=lambda trial: trial.ratio)

    def like(self, multiple: float, trial: Trial, action: str) -> Trial:
        """The worst of the checks with the trial's name, if there are any."""
        found = self.probe.trials(self.state(multiple), action) or [self.worst(multiple)]
        return max(found, key=lambda other: (other.name == trial.name, other.ratio))

    def passes(self, multiple: float, action: str) -> bool:
        return self.probe.passes(self.state(multiple), action, lambda k: self.state(k * multiple))

    def _by_secants(self, start: float, failing: float, action: str) -> float | None:
        """Quick where the ratio is smooth, as it nearly always is. None where it is not."""
        before = start
        excess = self.ratio(before, action) - 1
        x = before / (1 + excess) if excess > -1 else failing
        for _ in range(_SECANT_STEPS):
            if abs(excess) < _PRECISION / 10:
                return before
            if not 0 < x < failing:
                break
            now = self.ratio(x, action) - 1
            if not 0 < (now - excess) / (x - before) < math.inf:
                break
            before, x, excess = x, x - now * (x - before) / (now - excess), now
        return None

    def limit(self, failing: float, action: str, guess: float) -> float | None:
        """The multiple, below one that fails, at which the demand reaches the capacity.

        None if it fails with no vehicle.
        """
        if not self.passes(0.0, action):
            return None
        if found := self._by_secants(min(guess, failing), failing, action):
            return found
        while failing > 1e-9 and self.ratio(failing / 4, action) > 1:
            failing /= 4
        return find_root(
            lambda x: min(self.ratio(x, action), 10.0) - 1, failing / 4, failing, _PRECISION
        )


def _pulls(tension: Cited, factors: Array, forces: Forces) -> Array:
    """Each load's part in the tension of 5.7.3.5."""
    moment = np.sign(factors @ forces.moment) * forces.moment
    shear = np.sign(factors @ forces.shear) * forces.shear
    bending = (moment / tension.term("dv") - forces.thrust / 2) / tension.term("φf")
    return bending + shear / tension.term("φv") / np.tan(np.radians(tension.term("θ")))


def _working(probe: _Loaded, trial: Trial, multiple: float) -> RatingWorking:
    """The terms of the rating equation at the section of `trial`, made under this multiple."""
    assert trial.at
    factors, forces = trial.at.parts()
    if trial.name == TENSION:
        values = _pulls(trial.basis[0], factors, forces)
    else:
        values = getattr(forces, "moment" if trial.name == "flexure" else trial.name)
    if trial.name == "flexure" and not trial.at.moment and multiple:
        values = forces.thrust  # axial tension alone has used up the steel
    total = float(factors @ values)
    rated = ("LL+IM", "LS") if probe.rates_surcharge else ("LL+IM",)
    effects = [
        LoadEffect(
            name,
            probe.loading.factor if name in rated else float(factor),
            float(np.sign(total) * value),
            name in rated,
        )
        for name, factor, value in zip((*LOADS, "LL+IM"), factors, values, strict=True)
        if factor and abs(value) > 1e-9
    ]
    # A slender wall's moment is magnified, which is the same as its capacity reduced.
    capacity = trial.capacity * (abs(total) / trial.demand if trial.demand else 0.0)
    magnified = trial.name == "flexure" and trial.demand != trial.at.moment
    remark = "C is divided by the slender member's magnifier. " if magnified else ""
    if 0 < multiple < GREATEST_FACTOR and not abs(trial.ratio - 1) < 1e-4:
        capacity = abs(total)
        remark = "Here the capacity drops below the demand at a step in its rule; C is that demand."
    kind = u.LINE_MOMENT if values is forces.moment else u.LINE_LOAD
    return RatingWorking(probe.probe.worded(trial), capacity, kind, tuple(effects), remark)


def _overloaded(loading: RatedLoad, probes: Iterable[_Loaded], sign: float | None) -> Rating:
    """The rating of a box that fails with no vehicle on it."""
    probe = max(probes, key=lambda probe: probe.worst(0.0).ratio)
    working = _working(probe, probe.worst(0.0), 0.0)
    heading = loading.name, loading.level, loading.weight, loading.factor
    return Rating(*heading, None, working.check, working, sign)


class _Rater:
    """Rates one vehicle after another, each starting from what governed the last."""

    def __init__(self, analysis: Analysis, zones: Sequence[Zone]) -> None:
        self._analysis = analysis
        self._options = analysis.case.design.lrfd.rating
        situations = map(Situation, analysis.effects)
        self._probes = [Probe(situation, zone) for situation in situations for zone in zones]
        self._order = [(probe, action) for probe in self._probes for action in probe.actions]
        self._last_load = 2.0  # the last vehicle's rating factor times its load factor

    def _loaded(self, loading: RatedLoad) -> dict[Probe, _Loaded]:
        analysis = self._analysis
        traffic = {
            fill: analysis.traffic(loading.vehicles, fill, presence=1.0, rated=True)
            if loading.vehicles
            else analysis.hl93(fill)
            for fill in {effects.fill for effects in analysis.effects}
        }
        live = self._options.surcharge == "live"
        return {
            x: _Loaded(loading, traffic[x.situation.effects.fill], x, live) for x in self._probes
        }

    def _first_limit(
        self, loaded: dict[Probe, _Loaded], guess: float
    ) -> tuple[float | None, _Test | None]:
        """The rating factor, and the test that sets it.

        Shear is checked on the face in tension, which can change as the load grows. So a test
        that passes may fail under less load: all must pass at the factor found, and shear must
        also pass under the vehicle itself if the factor says that it does.
        """
        factor = GREATEST_FACTOR
        governs = None
        waiting = [(test, factor) for test in self._order]
        while waiting:
            test, multiple = waiting.pop(0)
            probe, action = test
            if loaded[probe].passes(multiple, action):
                if multiple > 1 and action != "flexure":
                    waiting.append((test, 1.0))
                continue
            limit = loaded[probe].limit(multiple, action, guess)
            if limit is None:
                return None, test
            if limit > factor * (1 - _PRECISION):
                continue
            factor = limit
            governs = test
            start = self._order.index(test)
            waiting = [(x, factor) for x in self._order[start + 1 :] + self._order[:start]]
            if factor > 1 and action != "flexure":
                waiting.append((test, 1.0))
        return factor, governs

    def rate(self, loading: RatedLoad) -> Rating:
        loaded = self._loaded(loading)
        factor, governs = self._first_limit(loaded, self._last_load / loading.factor)
        if factor is None:
            return _overloaded(loading, loaded.values(), posting_of(loading, None, self._options))
        probe, action = governs or max(self._order, key=lambda x: loaded[x[0]].ratio(factor, x[1]))
        self._order.sort(key=lambda pair: pair != (probe, action))
        self._last_load = factor * loading.factor

        governing = loaded[probe]
        # Just past the limit, in case the capacity steps down there.
        trial = probe.worst(governing.state(factor * (1 + 10 * _PRECISION)), action)
        trial = trial or governing.worst(factor)
        in_full = probe.worded(governing.like(1.0, trial, action))
        heading = loading.name, loading.level, loading.weight, loading.factor
        sign = posting_of(loading, factor, self._options)
        return Rating(*heading, factor, in_full, _working(governing, trial, factor), sign)


def ratings(analysis: Analysis, zones: Sequence[Zone]) -> list[Rating]:
    rater = _Rater(analysis, zones)
    return [rater.rate(loading) for loading in loads_in_turn(analysis.case.design.lrfd)]
