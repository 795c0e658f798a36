"""Multifrontal factorisation that redoes only the fronts whose elements changed.

Each front keeps its rows of the factor and the stiffness that it hands to its parent. So a
linear foundation is condensed once, finished linear lifts are not factored again, and lifts not
yet placed cost nothing. Stiffness that will not be wanted again is handed over on a stack, which
stays in the cache. No library factorisation can do that; docs/performance.md has the gain.
"""

from typing import NamedTuple

import numpy as np

from ssi import threads
from ssi.fem.linear import elimination
from ssi.fem.linear.dense import PANEL
from ssi.fem.linear.dissection import PIVOTS, SIZE, Dissection
from ssi.fem.linear.elimination import Triangle
from ssi.fem.linear.interface import NotSymmetric, Outlook
from ssi.fem.linear.layout import empty_layout, lay_out, stack_size, storage_needs
from ssi.fem.linear.sharing import Run, SharedTree
from ssi.kernel import Flags, Floats, Ints


class _Bench(NamedTuple):
    """What one thread works with."""

    place: Ints  # of each unknown, in the front that is being laid out
    floors: Floats
    stack: int  # where its stack of updates starts
    upper: Triangle
    lower: Triangle | None


def _aligned(size: int) -> Floats:
    raw = np.empty(size + 16)
    return raw[-raw.ctypes.data // 8 % 8 :]


def _triangle(panels: Floats, updates: Floats, widest: int) -> Triangle:
    return panels, updates, _aligned(widest**2), _aligned(widest * PANEL)


class FrontalLU:
    """With no pivoting, which a tangent stiffness seldom needs: a step that meets one is cut."""

    _symmetric = False

    def __init__(self, dissection: Dissection, element_equations: Ints) -> None:
        fronts = dissection.fronts
        self._equations = element_equations
        self._layout = empty_layout(dissection, element_equations.shape[1])
        unknowns, panels, updates = storage_needs(fronts).sum(axis=0)
        self._reciprocals = np.empty(fronts[:, PIVOTS].sum())
        self._carried = np.empty(unknowns)
        self._loaded = np.empty(len(fronts), bool)
        is_large = len(element_equations) >= threads.LEAST_ITEMS
        self._threads = threads.count() if is_large else 1
        self._tree = SharedTree(fronts, self._threads)

        widest = fronts[:, SIZE].max() + 24
        stack = stack_size(fronts)
        with_stacks = updates + self._threads * stack
        upper = _aligned(panels), _aligned(with_stacks)
        lower = None if self._symmetric else (_aligned(panels), _aligned(with_stacks))
        self._benches = [
            _Bench(
                np.zeros(len(self._reciprocals), np.int64),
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

    def factor(self, stiffness: Floats, active: Flags, changed: Flags, outlook: Outlook) -> int:
        """Returns −1, or an equation that nothing holds."""
        wanted = self._equations, active, changed, *outlook
        shared = *self._layout[:-1], stiffness, self._reciprocals
        loose: list[int] = []

        def eliminate(run: Run, thread: int) -> None:
            place, *bench = self._benches[thread]
            lay_out(*run, *self._layout, *wanted, place)
            equation = elimination.factor(*run, *shared, *bench)
            if equation >= 0:
                loose.append(equation)

        self._tree.upward(eliminate)
        # A front above one that failed has had no update from it, but its equations come later.
        return min(loose, default=-1)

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

        self._tree.upward(forward)
        self._tree.downward(backward)
        return solution


class SymmetricByConstruction(FrontalLU):
    """Cholesky's method, for elements whose matrices cannot be anything but symmetric."""

    _symmetric = True


class FrontalCholesky(SymmetricByConstruction):
    """It reads one triangle of each matrix, and so refuses any whose other triangle differs."""

    def factor(self, stiffness: Floats, active: Flags, changed: Flags, outlook: Outlook) -> int:
        lopsided = elimination.first_unsymmetric(stiffness, active, changed)
        if lopsided >= 0:
            raise NotSymmetric(lopsided)
        return super().factor(stiffness, active, changed, outlook)
