"""Converging a step by Newton's method, with a line search.

Hyperbolic soil and springs in the same model keep their own iteration, a pass for each of Newton's.
"""

from math import sqrt
from time import perf_counter

import numpy as np

from ssi.fem.elements.solid import SolidElements
from ssi.fem.progress import Effort
from ssi.fem.secant import SecantIteration
from ssi.fem.staging import Staging
from ssi.fem.system import dot
from ssi.kernel import Floats, Ints

_RESIDUAL_SHARE = 0.1  # of the tolerance on a mismatch
_LEAST_STEP = 0.01  # of the stress so far: what a step that adds none is judged beside
_AGREES = 0.5  # of the tolerance: hyperbolic soil this near its law keeps its moduli
# What a step may leave to the rests that follow it: a load, in usual residuals; and a rest, of the
# residual that it starts with.
_ROUGH_LOAD, _ROUGH_REST = 10, 0.3
_MOST_SEARCHES, _ENOUGH, _PATIENCE = 8, 0.5, 6
# Of the elastic stiffness, added to a tangent while its corrections overshoot.
_LEAST_STIFFENING, _FIRST_STIFFENING, _MOST_STIFFENING = 1e-6, 0.01, 0.3


def _reach(solid: SolidElements) -> Floats:
    """(elements, k, 2): the most force that a unit stress can put on each node."""
    basis = np.abs(solid.geometry.basis[:, : 3 * solid.per_element])
    volumes = np.repeat(solid.geometry.volumes, 3, axis=1)
    return np.einsum("erd,er->ed", basis, volumes).reshape(*solid.nodes.shape, 2)


class NewtonIteration(SecantIteration):
    """``unbalanced`` is what the last step left, which the next one takes on."""

    _forms_for_each_solve = False

    def __init__(self, staging: Staging, tolerance: float, max_iterations: int) -> None:
        super().__init__(staging, tolerance, max_iterations)
        self.unbalanced = np.zeros_like(self.displacement)
        self._residual = self.unbalanced
        self._weights = np.zeros_like(self.displacement)
        self._reaches = {solid: _reach(solid) for solid in self._solids}
        self._stiffening = _LEAST_STIFFENING
        self._adds_weight = False
        self._under_load: dict[SolidElements, tuple[Ints, Floats]] = {}  # points and tangents
        self._loaded_steps = 0.0  # the sum of the squared stress steps of the stage's last load

    def begin_stage(self) -> None:
        """Weights turn a force into a stress, so that no large element outvotes the small ones."""
        reach = np.zeros_like(self.displacement)
        for solid in self._solids:
            solid.scatter(reach, solid.present, self._reaches[solid].take(solid.present, axis=0))
        typical = np.median(reach[reach > 0]) if reach.any() else self._size
        reach = np.where(reach > 0, reach, [typical, typical, typical**2])
        free = self._system.in_use() & ~self._staging.supports.held
        self._weights = free / reach / np.sqrt(max(free.sum(), 1))
        self.unbalanced = self.unbalanced * free
        self._loaded_steps = 0.0

    def forget(self) -> None:
        super().forget()
        self._under_load = {}

    def _recall_loading(self, load: Floats) -> None:
        """More weight will make soil flow where the last did, though the rests have stilled it."""
        self._adds_weight = self._loaded and -load[:, 1].sum() > 0.5 * np.abs(load).sum()
        for solid, (points, tangents) in self._under_load.items() if self._adds_weight else ():
            solid.at.tangent[points] = tangents

    def commit(self) -> None:
        if self._loaded:
            self._under_load = {}
        for solid in self._solids if self._adds_weight else ():
            if solid.newton:
                points = np.concatenate([group.points for group in solid.newton])
                self._under_load[solid] = points, solid.at.tangent[points]
        super().commit()
        self.unbalanced = self._residual * (self._weights > 0)

    def _try(self, displacement: Floats, load: Floats, *, again: bool = False) -> float:
        """The size of what that displacement leaves out of balance."""
        self._residual = load + self.unbalanced
        for kind in self._staging.kinds:
            if again and isinstance(kind, SolidElements):
                kind.attempt_again(displacement)
            else:
                kind.attempt(displacement)
            kind.take_step_forces(self._residual)
        return self._size_of_residual()

    def _size_of_residual(self) -> float:
        weighted = self._residual * self._weights
        size = sqrt(dot(weighted, weighted))
        return size if size < np.inf else np.inf

    def _allowed(self) -> float:
        """Of the residual: a share of the step's stress, or in a rest of the last load's."""
        steps = stresses = 0.0
        for solid in self._solids:
            steps += dot(solid.at.stress_step, solid.at.stress_step)
            stresses += dot(solid.state.stress, solid.state.stress)
        if self._loaded:
            self._loaded_steps = steps
        steps = max(steps, self._loaded_steps)
        count = sum(len(solid.present) * solid.per_element for solid in self._solids)
        scale = np.sqrt(max(steps, _LEAST_STEP**2 * stresses) / max(count, 1))
        return float(_RESIDUAL_SHARE * self._tolerance * scale) or 1e-300

    def _carries(self, load: Floats) -> bool:
        """By work. Small residuals can add up to too much load, which soil would then remember."""
        left = dot(self._residual * (self._weights > 0), self.displacement)
        return abs(left) <= self._tolerance * abs(dot(load, self.displacement))

    def _search(self, correction: Floats, load: Floats) -> float:
        """Goes along the correction until the residual does little work on it; returns its size."""
        start = self.displacement
        at_start = dot(correction, self._residual)
        if at_start < 0:
            return self._search_uphill(correction, load)
        length, short, work_at_short = 1.0, 0.0, at_start
        long = work_at_long = np.nan
        for _ in range(_MOST_SEARCHES):
            self.displacement = start + length * correction
            size = self._try(self.displacement, load)
            work = dot(correction, self._residual) if size < np.inf else -np.inf
            if not at_start > 0 or abs(work) < _ENOUGH * at_start or (work > 0 and length == 1):
                break
            if work > 0:
                short, work_at_short = length, work
            else:
                long, work_at_long = length, work
            share = work_at_short / (work_at_short - work_at_long)
            length = short + (long - short) * min(max(share, 0.1), 0.9)
        if length < _ENOUGH:
            self._stiffen()
        elif length == 1:
            self._stiffening = max(self._stiffening / 4, _LEAST_STIFFENING)
        return size

    def _search_uphill(self, correction: Floats, load: Floats) -> float:
        """An unstable tangent can point against the residual, so only its size can judge it."""
        start, before = self.displacement, self._size_of_residual()
        for length in (1.0, 0.25, 0.05):
            self.displacement = start + length * correction
            if (size := self._try(self.displacement, load)) < before:
                break
        if length < 1:
            self._stiffen()
        return size

    def _stiffen(self) -> None:
        self._stiffening = min(max(4 * self._stiffening, _FIRST_STIFFENING), _MOST_STIFFENING)

    def _correction(self, movement: Floats | None) -> Floats:
        started = perf_counter()
        for solid in self._solids:
            solid.form_tangents(self._stiffening)
        self._system.seconds["assembly"] += perf_counter() - started
        return self._system.solve(self._residual, movement)

    def _iterate(
        self, load: Floats, movement: Floats | None, may_cut: bool, least_iterations: int
    ) -> Effort:
        self.displacement = np.zeros_like(load) if self.guess is None else self.guess
        for solid in self._solids:
            solid.ready_bending(load)
        self._form()
        first_size = self._try(self.displacement, load)
        self._recall_loading(load)
        least_mismatch, least_work, improved_at = np.inf, np.inf, 0
        for count in range(1, self._max_iterations + 1):
            correction = self._correction(movement)
            # The work falls long before the residual does, while the yielded zone finds its place.
            work = np.inf if count == 1 else abs(dot(correction, self._residual))
            if movement is None:
                size = self._search(correction, load)
            else:
                self.displacement, movement = correction, None
                size = self._try(correction, load)
            mismatch, worst = self._mismatch()
            relaxes = mismatch > _AGREES or count < least_iterations
            allowed = self._allowed()
            self.is_balanced = size <= allowed
            if self.rough and (not self._loaded or self._carries(load)):
                left = _ROUGH_LOAD * allowed if self._loaded else _ROUGH_REST * first_size
                allowed = max(allowed, left)
            unbalance = size / allowed if size < np.inf else np.inf  # NaN would pass for balance
            if not unbalance <= mismatch:
                mismatch = unbalance
                worst = int(np.abs(self._residual * self._weights).argmax()) // 3
            if mismatch < 0.8 * least_mismatch or work < 0.5 * least_work:
                improved_at = count
                least_mismatch, least_work = min(mismatch, least_mismatch), min(work, least_work)
            done = mismatch <= 1 and count >= least_iterations
            stalled = count - improved_at >= _PATIENCE or mismatch == np.inf
            if done or stalled or count == self._max_iterations:
                break
            if relaxes:
                self._relax()
                self._form()
            elif self._springs:
                self._springs.form()
            if relaxes or self._lines:
                self._try(self.displacement, load, again=True)
        return Effort(count, 1, mismatch, worst)
