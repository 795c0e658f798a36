"""Multifrontal factorisation that redoes only the fronts whose elements changed.

Each front keeps its rows of the factor and the stiffness that it hands to its parent. So a
linear foundation is condensed once, finished linear lifts are not factored again, and lifts not
yet placed cost nothing. A front that is sure to change hands its stiffness over on a stack, which
stays in the cache. No library factorisation can do that; docs/performance.md has the gain.
"""

from typing import NamedTuple

import numpy as np

from ssi import threads
from ssi.fem.linear import elimination
from ssi.fem.linear.dense import PANEL
from ssi.fem.linear.dissection import LEFT, PIVOTS, SIZE, Dissection
from ssi.fem.linear.elimination import Triangle
from ssi.fem.linear.interface import NotSymmetric
from ssi.fem.linear.layout import empty_layout, lay_out, stack_size, storage_needs
from ssi.kernel import Flags, Floats, Ints

Run = tuple[int, int]  # the first front, and the one after the last
_SUBTREES_A_THREAD = 8  # so that the part of the model that has changed is still shared


class _Bench(NamedTuple):
    """What one thread works with."""

    floors: Floats
    stack: int  # where its stack of updates starts
    upper: Triangle
    lower: Triangle | None


def _aligned(size: int) -> Floats:
    raw = np.empty(size + 16)
    return raw[-raw.ctypes.data // 8 % 8 :]


def _triangle(panels: Floats, updates: Floats, widest: int) -> Triangle:
    return panels, updates, _aligned(widest**2), _aligned(widest * PANEL)


def _waves(fronts: Ints, least_subtrees: int) -> list[list[Run]]:
    """Runs that can go at once: whole subtrees first, and then their parents, up to the root."""
    subtrees, waves = [(0, len(fronts))], []
    while len(subtrees) < least_subtrees and all(fronts[top, LEFT] for top, _ in subtrees):
        waves.append([(top, top + 1) for top, _ in subtrees])
        cuts = [(top + 1, int(fronts[top, LEFT]), end) for top, end in subtrees]
        subtrees = [run for first, cut, end in cuts for run in ((first, cut), (cut, end))]
    return [subtrees, *reversed(waves)]


class FrontalLU:
    """With no pivoting, which a tangent stiffness seldom needs: a step that meets one is cut."""

    _symmetric = False

    def __init__(self, dissection: Dissection, element_equations: Ints) -> None:
        fronts = dissection.fronts
        self._equations = element_equations
        self._layout = empty_layout(dissection, element_equations.shape[1])
        unknowns, panels, updates = storage_needs(fronts).sum(axis=0)
        self._reciprocals = np.empty(fronts[:, PIVOTS].sum())
        self._place = np.zeros(len(self._reciprocals), np.int64)
        self._carried = np.empty(unknowns)
        self._loaded = np.empty(len(fronts), bool)
        is_large = len(element_equations) >= threads.LEAST_ITEMS
        self._threads = threads.count() if is_large else 1
        self._waves = _waves(fronts, _SUBTREES_A_THREAD * self._threads if self._threads > 1 else 1)

        widest = fronts[:, SIZE].max() + 24
        stack = stack_size(fronts)
        with_stacks = updates + self._threads * stack
        upper = _aligned(panels), _aligned(with_stacks)
        lower = None if self._symmetric else (_aligned(panels), _aligned(with_stacks))
        self._benches = [
            _Bench(
                np.empty(widest),
                int(updates + thread * stack),
                _triangle(*upper, widest),
                None if lower is None else _triangle(*lower, widest),
            )
            for thread in range(self._threads)
        ]
        self._lower = upper[0], self._reciprocals
        if lower is not None:
            self._lower = lower[0], np.ones_like(self._reciprocals)

    def factor(self, stiffness: Floats, active: Flags, changed: Flags, fleeting: Flags) -> int:
        """Returns −1, or an equation that nothing holds."""
        reshaped = np.zeros(len(self._loaded), bool)
        lay_out(*self._layout, self._equations, active, changed, fleeting, self._place, reshaped)
        shared = *self._layout[:-1], stiffness, self._reciprocals

        def eliminate(run: Run, thread: int) -> int:
            return elimination.factor(*run, *shared, *self._benches[thread])

        for wave in self._waves:
            found = threads.each(eliminate, wave, self._threads)
            if loose := [equation for equation in found if equation >= 0]:
                return min(loose)
        return -1

    def solve(self, load: Floats) -> Floats:
        """Unknowns that no active element touches stay zero."""
        solution = np.zeros(len(load))
        fronts, _, records, unknowns, in_parent, _, _ = self._layout
        lower = fronts, records, unknowns, in_parent, *self._lower
        forces = load, self._carried, self._loaded

        def forward(run: Run, thread: int) -> None:
            elimination.forward(*run, *lower, *forces, self._benches[thread].upper[2], solution)

        def backward(run: Run, thread: int) -> None:
            panels, _, work, _ = self._benches[thread].upper
            elimination.backward(*run, records, unknowns, panels, self._reciprocals, work, solution)

        for wave in self._waves:
            threads.each(forward, wave, self._threads)
        for wave in reversed(self._waves):
            threads.each(backward, wave, self._threads)
        return solution


class SymmetricByConstruction(FrontalLU):
    """Cholesky's method, for elements whose matrices cannot be anything but symmetric."""

    _symmetric = True


class FrontalCholesky(SymmetricByConstruction):
    """It reads one triangle of each matrix, and so refuses any whose other triangle differs."""

    def factor(self, stiffness: Floats, active: Flags, changed: Flags, fleeting: Flags) -> int:
        lopsided = elimination.first_unsymmetric(stiffness, active, changed)
        if lopsided >= 0:
            raise NotSymmetric(lopsided)
        return super().factor(stiffness, active, changed, fleeting)
