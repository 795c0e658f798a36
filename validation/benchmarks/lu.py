"""Our LU beside other libraries', on the last tangent of the embankment in plastic soil.

Each factors the whole matrix and solves once, on one core. Ours also assembles it, and reuses no
front. The others are handed it assembled, and PARDISO and UMFPACK keep their symbolic analysis.
Those two come with the `peers` extra, and are left out without it.
"""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu
from threadpoolctl import threadpool_limits

from ssi import threads
from ssi.fem.driver import Driver
from ssi.fem.linear.dissection import Dissection
from ssi.fem.linear.frontal import FrontalLU
from ssi.fem.linear.interface import Outlook
from ssi.fem.linear.superlu import SuperLU
from ssi.kernel import Flags, Floats, Ints
from validation.benchmarks.embankment import embankment
from validation.benchmarks.peers import SIZES
from validation.benchmarks.timing import cpu_time

Solve = Callable[[], Floats]


class _Watched(FrontalLU):
    """Keeps what it was last given."""

    last: "_Watched"

    def __init__(self, dissection: Dissection, element_equations: Ints) -> None:
        super().__init__(dissection, element_equations)
        self.assembler = SuperLU(dissection, element_equations)
        _Watched.last = self

    def factor(self, stiffness: Floats, active: Flags, changed: Flags, outlook: Outlook) -> int:
        self.stiffness = stiffness
        return super().factor(stiffness, active, changed, outlook)


def _superlu(matrix: Any, load: Floats) -> Solve:
    """With its quickest settings for a matrix whose pattern is symmetric."""
    options = {"SymmetricMode": True, "Equil": False}
    return lambda: splu(matrix, "MMD_AT_PLUS_A", 0.0, options=options).solve(load)


def _umfpack(matrix: Any, load: Floats) -> Solve:
    import cvxopt
    from cvxopt import umfpack

    entries = matrix.tocoo()
    system = cvxopt.spmatrix(entries.data, *(each.tolist() for each in entries.coords))
    analysis = umfpack.symbolic(system)

    def solve() -> Floats:
        found = cvxopt.matrix(load)
        umfpack.solve(system, umfpack.numeric(system, analysis), found)
        return np.ravel(found)

    return solve


def _pardiso(matrix: Any, load: Floats) -> Solve:
    from pypardiso import PyPardisoSolver

    structurally_symmetric, analyse, factor_and_solve = 1, 11, 23
    solver, rows = PyPardisoSolver(structurally_symmetric), matrix.tocsr()

    def phase(number: int) -> Floats:
        solver.set_phase(number)
        return solver._call_pardiso(rows, load)  # its public methods analyse every time

    phase(analyse)
    return lambda: phase(factor_and_solve)


def _race(size: int) -> bool:
    Driver(embankment(SIZES[size], "sand"), solver=_Watched).run()
    ours = _Watched.last
    every = np.ones(len(ours.stiffness), bool)
    matrix = ours.assembler.matrix(ours.stiffness, every)
    load = np.random.default_rng(0).normal(size=matrix.shape[0])

    def own() -> Floats:
        ours.factor(ours.stiffness, every, every, Outlook(fleeting=~every, lasting=~every))
        return ours.solve(load)

    rivals = {"SuperLU": _superlu(matrix, load)}
    for name, module, ready in (
        ("UMFPACK", "cvxopt", _umfpack),
        ("PARDISO", "pypardiso", _pardiso),
    ):
        if find_spec(module):
            rivals[name] = ready(matrix, load)
    ratios = []
    with threadpool_limits(1):
        for name, solve in rivals.items():
            ratios.append(cpu_time(solve) / cpu_time(own))
            difference = np.abs(solve() - own()).max() / np.abs(own()).max()
            found = f"{name} ÷ ours {ratios[-1]:5.1f}; differs by {difference:.0e}"
            print(f"{len(every):6} elements: {found}")
    return min(ratios) > 1


def main() -> int:
    with threads.alone():
        wins = [_race(size) for size in (2000, 8000, 32000)]
    return int(not all(wins))


if __name__ == "__main__":
    raise SystemExit(main())
