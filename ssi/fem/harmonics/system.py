"""The equations of one wavenumber, about the last stage of a solution."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ssi import threads
from ssi.errors import InputError
from ssi.fem.harmonics.frozen import frozen_moduli, frozen_springs
from ssi.fem.harmonics.prisms import Prisms
from ssi.fem.harmonics.strips import Shell, Strips
from ssi.fem.linear.dissection import dissect
from ssi.fem.linear.interface import LinearSolver, Outlook
from ssi.fem.solution import Solution, reading
from ssi.fem.system import Mechanism, own_solver
from ssi.kernel import Floats, Ints

_W = [2, 5, 8, 11]


class _Bench(NamedTuple):
    """What one thread works with."""

    solver: LinearSolver
    matrices: Floats


class Harmonic(NamedTuple):
    """One wavenumber's answer to several loads, which run along the last axis of all it gives."""

    system: "HarmonicSystem"
    k: float
    structure_k: float
    matrices: Floats  # good until its thread solves again
    movements: Floats  # by equation; the last row stands for all that is held

    def _of(self, rows: Ints) -> Floats:
        return self.movements[self.system.equations[rows]]

    def stresses(self, rows: Ints) -> Floats:
        """(rows, 4, loads): σx, σy, σz and τxy of these solid elements."""
        return self.system.prisms.stress_basis(self.k, rows) @ self._of(rows)

    def exerted(self, rows: Ints) -> Floats:
        """(rows, 4, 2, loads): what these solid elements exert on their nodes, along x and y."""
        forces = -self.matrices[rows] @ self._of(rows)
        return forces.reshape(len(rows), 4, 3, -1)[:, :, :2]

    def beam_resultants(self) -> Floats:
        """(beams, 4, loads): the moment at each end, the thrust and the shear."""
        assert self.system.strips
        basis = self.system.strips.resultant_basis(self.structure_k)
        return basis @ self._of(self.system.beam_rows)


class HarmonicSystem:
    """Solids come first, in their own order. A beam's node has a twin, which holds its turn."""

    def __init__(self, solution: Solution, shell: Shell | None = None) -> None:
        assembly, last = solution.assembly, reading(solution, -1)
        solid, beams, springs = assembly.solids[0], assembly.beams, assembly.springs
        if assembly.solids[1:] or solid.kind != "quad" or assembly.links or (beams and not shell):
            raise InputError("harmonics need four-node solids, a shell for any beams, and no links")
        points, count = assembly.points, len(assembly.points)
        moduli = frozen_moduli(solid, last.state(solid))
        self.prisms = Prisms(points[solid.nodes], solid.geometry.basis, *moduli)
        self._solids = len(solid.nodes)
        nodes, active = [solid.nodes], [last.state(solid).active]
        free = np.zeros((2 * count, 3), bool)
        free[solid.nodes] = True
        self.strips = None
        self.beam_rows = self._solids + np.arange(len(beams.nodes) if beams else 0)
        if beams and shell:
            self.strips = Strips(points[beams.nodes], beams.axis, shell)
            nodes.append(np.hstack([beams.nodes, count + beams.nodes]))
            active.append(last.state(beams).active)
            free[beams.nodes] = True
            free[count + beams.nodes, 0] = ~last.reacting[beams.nodes, 2]
        self._springs = np.zeros((0, 6, 6))
        if springs:
            self._springs = frozen_springs(springs, last.state(springs))
            nodes.append(np.pad(springs.nodes, ((0, 0), (0, 2)), constant_values=-1))
            active.append(last.state(springs).active)
        # What is pinned in the plane is held along the length too.
        held = last.reacting[:, :2]
        free[:count] &= ~np.column_stack([held, held.all(axis=1)])
        self._nodes = np.concatenate(nodes)
        self._active = np.concatenate(active)
        self._dissection = dissect(np.vstack([points, points]), self._nodes, free)
        self._equation_of = np.vstack([self._dissection.equations, np.full(3, -1)])
        self.equations = self._equation_of[self._nodes].reshape(-1, 12)
        self._benches: dict[int, _Bench] = {}

    def _bench(self, thread: int) -> _Bench:
        if thread not in self._benches:
            with threads.alone():  # the cores are shared among the wavenumbers
                solver = own_solver([], has_walls=False)(self._dissection, self.equations)
            matrices = np.zeros((len(self._nodes), 12, 12))
            matrices[len(matrices) - len(self._springs) :, :6, :6] = self._springs
            self._benches[thread] = _Bench(solver, matrices)
        return self._benches[thread]

    def solve(
        self,
        k: float,
        loads: Sequence[tuple[Ints, Floats]],
        thread: int = 0,
        rings: Ints | None = None,
    ) -> Harmonic:
        """Each load is some nodes, and the downward force on each.

        With ``rings``, those solid elements and all beams carry nothing along the length.
        """
        solver, matrices = self._bench(thread)
        structure_k = k if rings is None else 0.0
        self.prisms.form(k, matrices[: self._solids])
        if rings is not None:
            matrices[rings] = self.prisms.plane[rings]
        if self.strips:
            matrices[self.beam_rows] = self.strips.matrices(structure_k)
        if not k:  # W is then idle, and a smooth culvert would be free to slide
            matrices[:, _W, _W] *= 2
        every = np.ones_like(self._active)
        loose = solver.factor(
            matrices, self._active, every, Outlook(fleeting=every, lasting=~every)
        )
        if loose >= 0:
            raise Mechanism(int(np.argwhere(self._equation_of == loose)[0, 0]))
        size = self._equation_of.max() + 1
        movements = np.zeros((len(loads), size + 1))
        for number, (nodes, downward) in enumerate(loads):
            force = np.zeros(size + 1)
            force[self._equation_of[nodes, 1]] = -downward
            movements[number, :size] = solver.solve(force[:size])
        return Harmonic(self, k, structure_k, matrices, movements.T)
