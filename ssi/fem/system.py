"""The linear system of a model: every element's matrix in one array, and its factorisation."""

from collections.abc import Sequence
from time import perf_counter

import numpy as np

from ssi.errors import SsiError
from ssi.fem.elements.base import Elements
from ssi.fem.elements.solid import needs_newton
from ssi.fem.linear.dissection import dissect
from ssi.fem.linear.frontal import FrontalCholesky, FrontalLU, SymmetricByConstruction
from ssi.fem.linear.interface import Outlook, SolverFactory
from ssi.fem.linear.superlu import SuperLU
from ssi.kernel import COMPILED, Flags, Floats
from ssi.materials.base import Law


class Mechanism(SsiError):
    """Part of the model can move with nothing to resist it."""

    def __init__(self, node: int) -> None:
        super().__init__("part of the model is free to move: it lacks support or has failed")
        self.node = node


def own_solver(laws: Sequence[Law], *, has_walls: bool) -> SolverFactory:
    if not COMPILED:  # the frontal solver's vector instructions exist only when compiled
        return SuperLU
    if not all(law.symmetric for law in laws):
        return FrontalLU
    has_tangents = has_walls or any(map(needs_newton, laws))
    return FrontalCholesky if has_tangents else SymmetricByConstruction


def dot(first: Floats, second: Floats) -> float:
    """Not by BLAS, whose threads make it a thousand times slower on a busy machine."""
    return float(np.einsum("ij,ij->", first, second))


class LinearSystem:
    """An unknown is a place in a (nodes, 3) array, counted along its rows."""

    def __init__(
        self, points: Floats, kinds: Sequence[Elements], always_held: Flags, solver: SolverFactory
    ) -> None:
        ends = np.cumsum([len(kind.nodes) for kind in kinds])
        width = max(kind.nodes.shape[1] * kind.directions for kind in kinds)
        self._stiffness = np.zeros((ends[-1], width, width))
        self._active, self._changed = np.zeros((2, ends[-1]), bool)
        self._fleeting, self._steady, self._lasting = np.zeros((3, ends[-1]), bool)
        self._trusts_the_steady = True
        element_nodes = np.full((ends[-1], max(kind.nodes.shape[1] for kind in kinds)), -1)
        self._unknowns_of = np.full((ends[-1], width), -1)
        self._rows: dict[Elements, slice] = {}
        for kind, end in zip(kinds, ends, strict=True):
            rows = self._rows[kind] = slice(end - len(kind.nodes), end)
            kind.matrices = self._stiffness[rows]
            kind.in_system = self._active[rows]
            kind.changed = self._changed[rows]
            kind.fleeting = self._fleeting[rows]
            kind.steady = self._steady[rows]
            element_nodes[rows, : kind.nodes.shape[1]] = kind.nodes
            unknowns = 3 * kind.nodes[..., None] + np.arange(kind.directions)
            unknowns = np.where(kind.uses(), unknowns, -1).reshape(len(kind.nodes), -1)
            self._unknowns_of[rows, : unknowns.shape[1]] = unknowns
        used = np.zeros(3 * len(points) + 1, bool)  # the last stands for no unknown
        used[self._unknowns_of] = True
        dissection = dissect(points, element_nodes, used[:-1].reshape(-1, 3) & ~always_held)
        self._equation_of = np.append(dissection.equations, -1)
        self._equations = self._equation_of[self._unknowns_of]
        solved = np.flatnonzero(self._equation_of >= 0)
        self._unknowns = np.empty(len(solved), np.int64)
        self._unknowns[self._equation_of[solved]] = solved
        self._solver = solver(dissection, self._equations)
        self._spread: Floats | None = None
        self._spread_out: Floats | None = None  # the matrices, each times its spread
        self.solves = 0
        self.seconds = {"assembly": 0.0, "factorisation": 0.0, "substitution": 0.0}

    def hold(self, held: Flags) -> None:
        """Takes the unknowns that are held now out of the equations, and puts the others back."""
        equations = np.where(np.append(held, True), -1, self._equation_of)[self._unknowns_of]
        self._changed |= (equations != self._equations).any(axis=1)
        self._equations[:] = equations

    def follow_spread(self) -> None:
        """Call when the `spread` of any kind of element has changed."""
        spreads = [np.ones(len(k.nodes)) if k.spread is None else k.spread for k in self._rows]
        spread = np.concatenate(spreads)
        self._spread = spread[:, None, None] if (spread != 1).any() else None
        self._spread_out = None if self._spread is None else np.zeros_like(self._stiffness)
        self._changed[:] = True

    def _outlook(self) -> Outlook:
        """Steady elements are promised to last, until one has not: that costs all of them."""
        if self._trusts_the_steady:
            steady = self._steady & self._active
            if (self._lasting & (self._changed | ~steady)).any():
                self._changed |= self._lasting
                self._trusts_the_steady = False
            self._lasting = steady & self._trusts_the_steady
        return Outlook(self._fleeting, self._lasting)

    def _matrices(self) -> Floats:
        if self._spread is None or self._spread_out is None:
            return self._stiffness
        rows = np.flatnonzero(self._changed)
        self._spread_out[rows] = self._stiffness[rows] * self._spread[rows]
        return self._spread_out

    def in_use(self, without: Elements | None = None) -> Flags:
        """(nodes, 3): the unknowns that some element that is there has stiffness in."""
        active = self._active.copy()
        if without:
            active[self._rows[without]] = False
        used = np.zeros(len(self._equation_of), bool)
        used[self._unknowns_of[active]] = True
        return used[:-1].reshape(-1, 3)

    def diagonal(self) -> Floats:
        """(nodes, 3): the stiffness of each unknown by itself."""
        diagonal = np.zeros(len(self._equation_of))
        own = np.einsum("eii->ei", self._stiffness[self._active])
        np.add.at(diagonal, self._unknowns_of[self._active], own)
        return diagonal[:-1].reshape(-1, 3)

    def solve(self, load: Floats, movement: Floats | None = None) -> Floats:
        """The (nodes, 3) displacement under a load, and a movement of unknowns that are held."""
        started = perf_counter()
        outlook = self._outlook()
        loose = self._solver.factor(self._matrices(), self._active, self._changed, outlook)
        if loose >= 0:
            self._changed[:] = True
            raise Mechanism(int(self._unknowns[loose]) // 3)
        self._changed[:] = self._fleeting
        self._fleeting[:] = False
        factored = perf_counter()
        forces = load.ravel() if movement is None else load.ravel() - self._forces_to_move(movement)
        found = self._solver.solve(forces.take(self._unknowns))
        displacement = np.append(found, 0.0).take(self._equation_of[:-1])
        self.seconds["factorisation"] += factored - started
        self.seconds["substitution"] += perf_counter() - factored
        self.solves += 1
        return (
            displacement.reshape(-1, 3)
            if movement is None
            else displacement.reshape(-1, 3) + movement
        )

    def _forces_to_move(self, movement: Floats) -> Floats:
        moved = np.append(movement, 0)[self._unknowns_of]
        rows = np.flatnonzero(moved.any(axis=1) & self._active)
        forces = np.zeros(len(self._equation_of))
        own = (self._stiffness[rows] @ moved[rows, :, None])[..., 0]
        if self._spread is not None:
            own *= self._spread[rows, 0]
        np.add.at(forces, self._unknowns_of[rows], own)
        return forces[:-1]
