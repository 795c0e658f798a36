"""Solid elements of one type, with any laws."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ssi.fem.elements import solid_loops as loops
from ssi.fem.elements.base import Elements
from ssi.fem.elements.quad4 import QUAD4
from ssi.fem.elements.quad8 import QUAD8
from ssi.fem.elements.triangle3 import TRIANGLE3
from ssi.fem.elements.triangle6 import TRIANGLE6
from ssi.kernel import Flags, Floats, Ints
from ssi.materials.anisotropic import MatrixLaw
from ssi.materials.base import Law, SecantLaw, Strength, StressPoints
from ssi.materials.linear import Linear
from ssi.threads import in_parts, together

TYPES = {"triangle": TRIANGLE3, "quad": QUAD4, "triangle6": TRIANGLE6, "quad8": QUAD8}
IN_PLANE = [0, 1, 3]
# An element in plastic flow has no strength to spare for bending, and would stand above its
# collapse load on what it had. It keeps this share of its shear stress, against hourglass modes.
_KEPT_BENDING = 0.03


class Group(NamedTuple):
    """The elements that are there and have one law."""

    law: Law
    table: Floats
    elements: Ints
    points: Ints


class SolidState(NamedTuple):
    active: Flags
    stress: Floats  # (points, 4)
    strain: Floats  # (points, 4), since each was placed
    variables: Floats  # (points, the most that any law has)
    bending: Floats  # (elements, modes): the stress in each bending mode
    rigidity: Floats  # (points,): the bending modulus of a law that needs Newton's method
    flowing: Flags
    weight: Floats  # of a unit of volume
    shored_stress: Floats | None  # held, with the weight that it stands in for
    shored_weight: Floats
    law: Ints  # each element's place in the list of laws
    drift: Floats | None = None  # what `moving_soil` adds to the forces that its stress balances


class SolidElements(Elements):
    """Stress points are numbered element by element."""

    directions = 2
    state: SolidState

    def __init__(
        self, kind: str, points: Floats, nodes: Ints, cells: Ints, laws: list[Law]
    ) -> None:
        self.kind, self.nodes, self.cells, self.laws = kind, nodes, cells, laws
        self.type = TYPES[kind]
        self.geometry = self.type.geometry(points, nodes)
        count, self.per_element = self.geometry.volumes.shape
        self.places = self.geometry.places.reshape(-1, 2)
        self.tops = points[nodes, 1].max(axis=1)
        self._size = (0,) * (2 * nodes.shape[1])
        variables = max(len(law.state_names) for law in laws)
        modes = self.geometry.basis.shape[1] - 3 * self.per_element
        stress = np.zeros((len(self.places), 4))
        self._has_newton_laws = any(map(needs_newton, laws))
        self.at = StressPoints.at(stress, variables, tangents=self._has_newton_laws)
        self.state = SolidState(
            active=np.zeros(count, bool),
            stress=stress,
            strain=stress,
            variables=self.at.state,
            bending=np.zeros((count, modes)),
            rigidity=np.zeros(len(self.places)),
            flowing=np.zeros(len(self.places), bool),
            weight=np.zeros(count),
            shored_stress=None,
            shored_weight=np.zeros(count),
            law=np.zeros(count, np.int32),
        )
        self.has_secant_laws = any(isinstance(law, SecantLaw) for law in laws)
        self.has_matrix_laws = any(isinstance(law, MatrixLaw) for law in laws)
        rows = len(self.places) * self.has_matrix_laws
        self.lines = np.zeros((rows, 4, 4)), np.zeros((rows, 4))  # their matrices and offsets
        self.tables: dict[int, Floats] = {}
        self.moduli = np.ones((len(self.places), 2))
        self.viscosity = 0.0
        self._bounds: tuple[Floats, Floats] | None = None
        self._mode_step = np.zeros((count, modes))
        self._bending = np.zeros(len(self.places))
        self._stiffest = np.zeros(len(self.places))  # of each point's converged tangents so far
        # What each element's matrix was last formed from.
        self._formed_tangent = np.zeros_like(self.at.tangent)
        self._formed_bending = np.zeros(count)
        self.regroup()

    def points_of(self, elements: Ints) -> Ints:
        if self.per_element == 1:
            return elements
        return (elements[:, None] * self.per_element + np.arange(self.per_element)).ravel()

    def bounds(self, points: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest coordinates of each element's nodes."""
        if self._bounds is None:
            self._bounds = points[self.nodes].min(axis=1), points[self.nodes].max(axis=1)
        return self._bounds

    def tabulate(self, elements: Ints, index: int) -> None:
        """Readies a law's parameters for these elements, and so checks them."""
        law, points = self.laws[index], self.points_of(elements)
        if law.varies:
            rows = law.table(*self.places[points].T)
            if index not in self.tables:
                self.tables[index] = np.repeat(rows[:1], len(self.places), axis=0)
            self.tables[index][points] = rows
        elif index not in self.tables:
            self.tables[index] = law.table(*np.zeros((2, 1)))

    def unit_weights(self, elements: Ints, law: Law) -> Floats | float:
        if not callable(law.unit_weight):
            return float(law.unit_weight)
        weights = law.weights(*self.places[self.points_of(elements)].T)
        return np.reshape(weights, (-1, self.per_element)).mean(axis=1)

    def shore(self, elements: Ints) -> None:
        """Takes their stress and their weight as held."""
        if self.state.shored_stress is None:
            self.state = self.state._replace(shored_stress=np.zeros_like(self.state.stress))
        points = self.points_of(elements)
        self.replace_rows(points, shored_stress=self.state.stress[points])
        self.replace_rows(elements, shored_weight=self.state.weight[elements])

    def groups(self, state: SolidState) -> list[Group]:
        present = np.where(state.active, state.law, -1)
        found = []
        for index, table in self.tables.items():
            elements = (present == index).nonzero()[0]
            if len(elements):
                found.append(Group(self.laws[index], table, elements, self.points_of(elements)))
        return found

    def regroup(self) -> None:
        """Call after any change of which elements are there, or of their laws."""
        self.present = self.state.active.nonzero()[0]
        self._formed_tangent[:] = 0
        groups = self.groups(self.state)
        self.secant = [group for group in groups if isinstance(group.law, SecantLaw)]
        self.matrix = [group for group in groups if isinstance(group.law, MatrixLaw)]
        self.newton = [group for group in groups if needs_newton(group.law)]

    def start_law(self, elements: Ints, index: int, *, remembers: bool) -> None:
        """Readies elements that have just entered with this law, or changed to it."""
        law, table, points = self.laws[index], self.tables[index], self.points_of(elements)
        if remembers and law.state_names:
            variables = self.state.variables.copy()
            variables[points] = 0
            law.remember(table, points, self.state.stress, variables)
            self.state = self.state._replace(variables=variables)
        if self._has_newton_laws:
            self.replace_rows(points, flowing=False)
        self.steady[elements] = isinstance(law, Linear)
        if isinstance(law, Linear):
            self.moduli[points] = table[points] if len(table) > 1 else table
            self.form_isotropic(elements)
        elif needs_newton(law):
            self.at.strain_step[points] = 0
            self._stiffest[points] = 0
            law.update(table, points, self.points(), 0.0)
            self._note_bending(points)

    def harden(self, elements: Ints) -> None:
        """Lets elements of one law keep a stress that has been put into them."""
        index = self.state.law[elements[0]]
        if needs_newton(law := self.laws[index]):
            variables = self.state.variables.copy()
            law.accept(self.tables[index], self.points_of(elements), self.state.stress, variables)
            self.state = self.state._replace(variables=variables)

    def _note_bending(self, points: Ints) -> None:
        self._stiffest[points] = np.fmax(self._stiffest[points], self.at.tangent[points, 2, 2])
        self.replace_rows(points, rigidity=self.at.bending[points], flowing=self.at.flowing[points])

    def clear(self, elements: Ints) -> None:
        """Of elements that have gone, so that they may enter afresh."""
        points = self.points_of(elements)
        self.replace_rows(points, stress=0, strain=0, variables=0)
        self.replace_rows(elements, bending=0, shored_weight=0)
        if self.state.shored_stress is not None:
            self.replace_rows(points, shored_stress=0)
        self.at.stress_step[points] = self.at.strain_step[points] = self._mode_step[elements] = 0

    def points(self) -> StressPoints:
        """For a law to work on."""
        self.at.stress, self.at.state = self.state.stress, self.state.variables
        return self.at

    def form_isotropic(self, elements: Ints) -> None:
        self._form(elements, None)

    def form_lines(self, elements: Ints) -> None:
        """An element bends with the mean of its moduli along x and y, each with no other stress."""
        points = self.points_of(elements)
        compliance = np.linalg.inv(self.lines[0][points][:, IN_PLANE][:, :, IN_PLANE])
        self._bending[points] = (1 / compliance[:, 0, 0] + 1 / compliance[:, 1, 1]) / 2
        self._form(elements, self.lines[0])

    def form_tangents(self, stiffening: float) -> None:
        """Each has that share of an elastic stiffness added, to shorten a correction."""
        tangent = self.at.tangent
        for _, _, elements, points in self.newton:
            loops.stiffen(points, stiffening, self._stiffest, tangent)
            formed = self._formed_tangent, self._formed_bending
            wanted = tangent, self._bending, self.at.bending
            self._form(loops.stale(elements, self.per_element, *wanted, *formed), tangent)

    def _form(self, elements: Ints, tangent: Floats | None) -> None:
        basis, volumes = self.geometry[:2]
        moduli = self.moduli, tangent, self._bending

        def form(some: Ints) -> None:
            room = np.empty(basis.shape[1:])
            loops.form(self._size, some, basis, volumes, *moduli, self.matrices, room)

        in_parts(form, elements)
        self.changed[elements] = True

    def attempt(self, displacement: Floats) -> None:
        self._recover(self.present, displacement)
        for law, table, _, points in self.newton:
            law.update(table, points, self.points(), self.viscosity)

    def attempt_again(self, displacement: Floats) -> None:
        """After a change of moduli alone, which leaves the other laws' stresses as they are."""
        changed = [group.elements for group in (*self.secant, *self.matrix)]
        if changed:
            self._recover(np.concatenate(changed), displacement)

    def _recover(self, elements: Ints, displacement: Floats) -> None:
        steps = self.at.strain_step, self.at.stress_step, self._mode_step
        stiffness = self.geometry.basis, self.moduli, self._bending
        given = self.nodes, *stiffness, displacement

        def recover(some: Ints) -> None:
            loops.recover(self._size, some, *given, *steps, np.empty(len(self._size)))

        in_parts(recover, elements)
        for _, _, _, points in self.matrix:
            own = np.einsum("pij,pj->pi", self.lines[0][points], self.at.strain_step[points])
            self.at.stress_step[points] = own + self.lines[1][points]

    def take_step_forces(self, nodal: Floats) -> None:
        steps = self.at.stress_step, self._mode_step
        loops.take_forces(self._size, self.present, self.nodes, *self.geometry[:2], *steps, nodal)

    def commit(self) -> None:
        before = self.state
        updates = [
            lambda: before.stress + self.at.stress_step,
            lambda: before.strain + self.at.strain_step,
            lambda: before.variables.copy() if self.secant or self.newton else before.variables,
            lambda: before.bending + self._mode_step,
        ]
        stress, strain, variables, bending = together(updates, len(self.places))
        for law, table, _, points in self.secant:
            law.finish_step(table, points, self.at, stress, variables)  # type: ignore[attr-defined]
        for _, _, _, points in self.newton:
            variables[points] = self.at.new_state[points]
            self._note_bending(points)
        self.state = self.state._replace(
            stress=stress, strain=strain, variables=variables, bending=bending
        )

    def forces_of(self, elements: Ints, stress: Floats, bending: Floats | None = None) -> Floats:
        """(elements, k, 2): the nodal forces that balance a stress at each of their points."""
        volumes = self.geometry.volumes[elements]
        rows = (
            stress.reshape(len(elements), self.per_element, 4)[..., IN_PLANE] * volumes[..., None]
        )
        rows = rows.reshape(len(elements), 3 * self.per_element)
        if bending is not None and bending.size:
            rows = np.hstack([rows, bending * volumes])
        basis = self.geometry.basis[elements, : rows.shape[1]]
        return np.einsum("erd,er->ed", basis, rows).reshape(len(elements), self.nodes.shape[1], 2)

    def add_stress(
        self, elements: Ints, change: Floats, load: Floats | None, lost: Floats | None
    ) -> None:
        """Changes the stress with no strain, and takes what that balances off the load.

        ``lost`` is the share of each element's bending stress that goes too.
        """
        points = self.points_of(elements)
        self.replace_rows(points, stress=self.state.stress[points] + change)
        bending = None
        if lost is not None and self.state.bending.size:
            bending = -lost[:, None] * self.state.bending[elements]
            self.replace_rows(elements, bending=self.state.bending[elements] + bending)
        if load is not None:
            self.scatter(load, elements, -self.forces_of(elements, change, bending))

    def _spare_bending(self) -> tuple[Ints, Floats, Floats]:
        """Elements that have yielded, the bending stress that they cannot keep, and their shear."""
        rows = self.present[self.state.flowing[self.present]]
        stress, bending = self.state.stress[rows], self.state.bending[rows]
        radius = np.hypot((stress[:, 0] - stress[:, 1]) / 2, stress[:, 3])[:, None]
        return rows, bending - bending.clip(-_KEPT_BENDING * radius, _KEPT_BENDING * radius), radius

    def excess_bending(self) -> float:
        if not self.state.bending.size:
            return 0.0
        _, spare, radius = self._spare_bending()
        return float(np.abs(spare).sum() / max(radius.sum(), 1e-300))

    def ready_bending(self, load: Floats) -> None:
        """For a step of Newton's method. What flowing elements shed goes onto the load."""
        if not self.state.bending.size:
            return
        for group in self.newton:
            self._bending[group.elements] = self.state.rigidity[group.elements]
        rows, spare, _ = self._spare_bending()
        self.replace_rows(rows, bending=self.state.bending[rows] - spare)
        self.scatter(load, rows, self.forces_of(rows, np.zeros((len(rows), 4)), spare))

    def resisting(self, state: SolidState, rows: Ints) -> Floats:
        """Without the stress that shoring holds."""
        points = self.points_of(rows)
        stress = state.stress[points]
        if state.shored_stress is not None:
            stress = stress - state.shored_stress[points]
        forces = self.forces_of(rows, stress, state.bending[rows])
        return forces if state.drift is None else forces + state.drift[rows]

    def body_forces(self, rows: Ints, unit_weight: Floats, gravity: Floats) -> Floats:
        return (self.geometry.shares[rows] * unit_weight[:, None])[..., None] * gravity

    def strength(self, state: SolidState, floor: float, only: Sequence[Law] | None) -> Strength:
        found = Strength.none(len(self.places))
        for law, table, _, points in self.groups(state):
            if only is None or law in only:
                stress = law.effective_stress(state.stress, state.variables)
                law.assess(table, points, stress, floor, found)
        return found


def needs_newton(law: Law) -> bool:
    return not isinstance(law, Linear | SecantLaw | MatrixLaw)
