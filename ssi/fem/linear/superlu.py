"""SuperLU behind the solvers' interface: the cross-check, and the solver when numba is off."""

from typing import Any

import numpy as np

from ssi.fem.linear.dissection import Dissection
from ssi.fem.linear.interface import Outlook
from ssi.kernel import Flags, Floats, Ints


class SuperLU:
    """scipy's `splu` on the active part, with the pattern built once a lift."""

    def __init__(self, dissection: Dissection, element_equations: Ints) -> None:
        self._equations = element_equations
        self._pattern_of = b""

    def _build_pattern(self, active: Flags) -> None:
        rows, columns = np.broadcast_arrays(self._equations[:, :, None], self._equations[:, None])
        self._entries = np.flatnonzero(active[:, None, None] & (rows >= 0) & (columns >= 0))
        self._live, rows = np.unique(rows.ravel()[self._entries], return_inverse=True)
        columns = np.searchsorted(self._live, columns.ravel()[self._entries])
        keys, self._slots = np.unique(columns * len(self._live) + rows, return_inverse=True)
        self._rows = keys % len(self._live)
        self._starts = np.searchsorted(keys // len(self._live), np.arange(len(self._live) + 1))

    def matrix(self, stiffness: Floats, active: Flags) -> Any:
        from scipy.sparse import csc_array

        pattern_of = active.tobytes() + self._equations.tobytes()
        self._new_pattern = pattern_of != self._pattern_of
        if self._new_pattern:
            self._pattern_of = pattern_of
            self._build_pattern(active)
        values = np.bincount(self._slots, stiffness.ravel()[self._entries])
        return csc_array((values, self._rows, self._starts))

    def factor(self, stiffness: Floats, active: Flags, changed: Flags, outlook: Outlook) -> int:
        from scipy.sparse.linalg import splu

        matrix = self.matrix(stiffness, active)
        try:
            self._factors = splu(matrix)
        except RuntimeError:  # it is singular
            return int(self._live[np.abs(matrix.diagonal()).argmin()])
        return -1

    def solve(self, load: Floats) -> Floats:
        solution = np.zeros_like(load)
        solution[self._live] = self._factors.solve(load[self._live])
        return solution
