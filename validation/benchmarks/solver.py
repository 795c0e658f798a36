"""The default 100 ft embankment with each linear solver: time, its shares, and peak memory.

CHOLMOD comes with cvxopt, in the `peers` extra, and is left out without it.
"""

from importlib.util import find_spec
from pathlib import Path
from statistics import median

import numpy as np
from threadpoolctl import threadpool_limits

import ssi
from ssi.culvert.run import analyze_with
from ssi.fem.linear.frontal import FrontalCholesky
from ssi.fem.linear.interface import Outlook, SolverFactory
from ssi.fem.linear.superlu import SuperLU
from ssi.kernel import Flags, Floats
from validation.benchmarks.worker import peak_megabytes

CASE = Path(__file__).parents[2] / "studies" / "embankment.toml"


class Cholmod(SuperLU):
    """Supernodal, on the active part, with its symbolic analysis reused through a lift."""

    def factor(self, stiffness: Floats, active: Flags, changed: Flags, outlook: Outlook) -> int:
        from cvxopt import cholmod, matrix, spmatrix

        entries = self.matrix(stiffness, active)
        if self._new_pattern:
            rows, columns = entries.tocoo().coords
            self._lower = np.flatnonzero(rows >= columns)
            self._system = spmatrix(1.0, rows[self._lower].tolist(), columns[self._lower].tolist())
            self._factors = cholmod.symbolic(self._system)
        self._system.V = matrix(entries.data[self._lower])
        cholmod.numeric(self._system, self._factors)
        return -1

    def solve(self, load: Floats) -> Floats:
        from cvxopt import cholmod, matrix

        solution, live = np.zeros_like(load), matrix(load[self._live])
        cholmod.solve(self._factors, live)
        solution[self._live] = np.ravel(live)
        return solution


def main() -> int:
    case = ssi.load_case(CASE)
    result = ssi.analyze(case)
    print(f"{result.elements} elements; peak memory of this process {peak_megabytes():.0f} MB")
    solvers: dict[str, SolverFactory] = {"ssi": FrontalCholesky, "splu": SuperLU}
    if find_spec("cvxopt"):
        solvers["CHOLMOD"] = Cholmod
        analyze_with(Cholmod, case)  # loads its BLAS, so that the limit below reaches it
    with threadpool_limits(1):
        rounds = [{name: analyze_with(s, case) for name, s in solvers.items()} for _ in range(5)]
    times = {
        name: {part: median(run[name].timings[part] for run in rounds) for part in result.timings}
        for name in solvers
    }
    for name, own in times.items():
        ratio, density = own["solve"] / times["ssi"]["solve"], rounds[0][name].effective_density
        print(f"{name:8} solve {own['solve']:6.3f} s {ratio:5.1f} × ssi; density {density:.5f}")
    shares = times["ssi"]
    total = shares["mesh"] + shares.pop("solve")
    shares["soil law, recovery and results"] = total - sum(shares.values())
    print(", ".join(f"{part} {seconds / total:.0%}" for part, seconds in shares.items()))
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
