"""Converging a step by iterating the moduli of its soil and the lines of its springs.

Every trial is a linear solution of the whole step from the last converged state. So the stresses
balance the load at every iteration, and what is iterated is their agreement with the laws.
"""

from time import perf_counter
from typing import Any

import numpy as np

from ssi.fem import secant_loops as loops
from ssi.fem.elements.solid import SolidElements
from ssi.fem.matrix_soil import MatrixSoil
from ssi.fem.progress import Effort
from ssi.fem.staging import Increment, Staging
from ssi.fem.system import Mechanism
from ssi.kernel import Floats
from ssi.materials.base import returned_to_envelope

_FIRST_GUESS = np.array([0.5, 1, 0.5, 0])  # of the stress in new soil, over its overburden
_PATIENCE = 6  # iterations without progress before a step is cut
_BOUNDLESS = 1e4  # sizes of the model
_SMALL_TRACTION = 1e-4  # of the load, spread over the model's size


class SecantSoil:
    """The iteration's own arrays for one type of element."""

    def __init__(self, solid: SolidElements) -> None:
        self.solid = solid
        volumes = solid.geometry.volumes.ravel()
        # Capped, or the far field would outvote the structure more as the model grew.
        self.sizes = np.sqrt(np.minimum(volumes, np.median(volumes)))
        self.wanted = np.ones_like(solid.moduli)
        self.gaps, self.factors = np.empty((2, *solid.moduli.shape))

    def find_moduli(self, moduli: Floats) -> None:
        for law, table, _, points in self.solid.secant:
            law.step_moduli(table, points, self.solid.points(), moduli)  # type: ignore[attr-defined]

    def return_to_envelope(self, load: Floats) -> None:
        solid = self.solid
        groups = [group for group in solid.secant if group.law.can_overshoot]
        if not groups:
            return
        change = np.zeros((len(solid.places), 2))
        for law, table, _, points in groups:
            law.to_envelope(table, points, solid.state.stress, change)  # type: ignore[attr-defined]
        elements = np.unique(change.nonzero()[0] // solid.per_element)
        if len(elements):
            points = solid.points_of(elements)
            returned = returned_to_envelope(solid.state.stress[points], change[points])
            solid.add_stress(elements, returned, load, change[points, 1])


class SecantIteration:
    """``displacement`` is that of the last attempt."""

    _forms_for_each_solve = True

    def __init__(self, staging: Staging, tolerance: float, max_iterations: int) -> None:
        self._staging, self._system = staging, staging.system
        self._tolerance, self._max_iterations = tolerance, max_iterations
        self._springs, self._sloping = staging.assembly.springs, staging.supports.sloping
        self._solids = staging.assembly.solids
        self._soils = [SecantSoil(solid) for solid in self._solids if solid.has_secant_laws]
        self._matrix_soils = [MatrixSoil(solid) for solid in self._solids if solid.has_matrix_laws]
        self._walls = staging.assembly.walls
        self._lines = [kind for kind in (self._springs, self._walls) if kind]
        self._others = [kind for kind in staging.kinds if kind not in (*self._solids, *self._lines)]
        self._size = float(np.ptp(staging.assembly.points, axis=0).max())
        self._last_downward = self._last_scale = self._small_traction = 0.0
        self._loaded = True
        # These matter only to Newton's method: here every attempt is in balance.
        self.unbalanced: Any = None
        self.rough = False  # the next attempt may leave more for the steps that follow it
        self.is_balanced = True  # the last one did not
        self.guess: Floats | None = None  # of the next attempt's displacement
        self.displacement = np.zeros((len(staging.assembly.points), 3))

    def attempt(
        self, increment: Increment, share: float, *, may_cut: bool, least_iterations: int = 1
    ) -> Effort:
        """Tries that share of the increment, and leaves the step ready to commit."""
        load = increment.load * share
        downward = -load[:, 1].sum()
        self._loaded = bool(downward or increment.movement is not None or load.any())
        for soil in self._soils:
            soil.return_to_envelope(load)
        for solid, elements, stress in increment.locked_in:
            solid.add_stress(elements, stress * share, load, None)
            solid.harden(elements)
        if self._sloping:
            self._sloping.imposed = increment.stretch * share
        if self._springs:
            self._springs.restart()
            spread = np.abs(load).sum() / self._size
            self._small_traction = _SMALL_TRACTION * spread or self._small_traction
        if self._walls:
            self._walls.restart(increment.pressing * share)
            # Only a second factorisation has the new thrust, and so can find that it buckles.
            least_iterations = max(least_iterations, 1 + self._walls.moves_far)
        self._predict(increment, share, downward)
        for matrix_soil in self._matrix_soils:
            matrix_soil.begin()
        movement = None if increment.movement is None else increment.movement * share
        try:
            effort = self._iterate(load, movement, may_cut, least_iterations)
        except Mechanism as error:
            return Effort(1, 0, np.inf, error.node, free=True)
        # Rounding can hide a zero pivot from the factorisation; the movement gives it away.
        largest = np.abs(self.displacement).argmax()
        if not abs(self.displacement.flat[largest]) < _BOUNDLESS * max(self._size, 1):
            return Effort(effort.iterations, 0, np.inf, int(largest) // 3, free=True)
        return effort

    def begin_stage(self) -> None:
        pass

    def commit(self) -> None:
        for kind in self._others:
            kind.attempt(self.displacement)
        for kind in self._staging.kinds:
            kind.commit()

    def forget(self) -> None:
        """A failed attempt is no guide to the next."""
        self._last_downward = 0.0
        for solid in self._solids:
            solid.at.stress_step[:] = solid.at.strain_step[:] = 0

    def _predict(self, increment: Increment, share: float, downward: float) -> None:
        """First moduli: old soil repeats its last step to scale; new soil bears its own weight."""
        if not self._soils:
            return
        ratio = min(max(downward / self._last_downward, -2), 2) if self._last_downward else 0.0
        self._last_downward = downward
        for soil in self._soils:
            soil.solid.at.stress_step *= ratio
            soil.solid.at.strain_step *= ratio
            soil.gaps[:] = 0
            soil.factors[:] = 1
        top = max([solid.tops[rows].max() for solid, rows in increment.new_soil], default=0)
        for solid, rows in increment.new_soil:
            points = solid.points_of(rows)
            weights = solid.state.weight[points // solid.per_element]
            vertical = weights * (top - solid.places[points, 1])
            solid.at.stress_step[points] = vertical[:, None] * (share * _FIRST_GUESS)
            solid.at.strain_step[points] = 0
        for soil in self._soils:
            soil.find_moduli(soil.solid.moduli)

    def _iterate(
        self, load: Floats, movement: Floats | None, may_cut: bool, least_iterations: int
    ) -> Effort:
        if self._sloping:
            self._sloping.take_offsets(load)
        best, improved_at = np.inf, 0
        for count in range(1, self._max_iterations + 1):
            self._form()
            total = load.copy() if self._matrix_soils or self._lines else load
            for matrix_soil in self._matrix_soils:
                matrix_soil.take_offsets(total)
            for kind in self._lines:
                kind.take_offsets(total)
            self.displacement = self._system.solve(total, movement)
            for solid in self._solids:
                solid.attempt(self.displacement)
            for kind in self._lines:
                kind.attempt(self.displacement)
            mismatch, worst = self._mismatch()
            if mismatch < 0.8 * best:
                best, improved_at = mismatch, count
            stalled = may_cut and count - improved_at >= _PATIENCE
            if (
                (mismatch <= 1 and count >= least_iterations)
                or stalled
                or count == self._max_iterations
            ):
                break
            self._relax()
        return Effort(count, 1, mismatch if mismatch < np.inf else np.inf, worst)

    def _form(self) -> None:
        started = perf_counter()
        for soil in self._soils:
            for group in soil.solid.secant:
                soil.solid.form_isotropic(group.elements)
                soil.solid.fleeting[group.elements] = self._forms_for_each_solve
        if self._springs:
            self._springs.form()
        self._system.seconds["assembly"] += perf_counter() - started

    def _mismatch(self) -> tuple[float, int]:
        """Over the tolerance, and the worst node. It moves the lines onto their laws."""
        error, scale, largest, node = 0.0, 1e-300, -1.0, 0
        for soil in self._soils:
            solid = soil.solid
            soil.find_moduli(soil.wanted)
            for group in solid.secant:
                step = solid.at.stress_step, solid.moduli, soil.wanted
                own_error, own_scale, most, point = loops.mismatch(group.points, soil.sizes, *step)
                error += own_error
                scale += own_scale
                if most > largest:
                    largest, node = most, solid.nodes[point // solid.per_element, 0]
        for matrix_soil in self._matrix_soils:
            own_error, own_scale, most, point = matrix_soil.mismatch()
            error += own_error
            scale += own_scale
            if most > largest:
                largest, node = most, point
        # A step of no load is judged beside the last one that had some.
        self._last_scale = scale if self._loaded else self._last_scale
        error /= max(scale, self._last_scale)
        if self._springs and len(self._springs.present):
            slip_error, spring = self._springs.relinearise(self._small_traction)
            if slip_error > error:
                error, node = slip_error, self._springs.nodes[spring, 0]
        if self._walls:
            error, node = max((error, node), self._walls.relinearise())
        return error / self._tolerance, int(node)

    def _relax(self) -> None:
        for matrix_soil in self._matrix_soils:
            matrix_soil.relax()
        for soil in self._soils:
            for group in soil.solid.secant:
                loops.relax(group.points, soil.solid.moduli, soil.wanted, soil.gaps, soil.factors)
