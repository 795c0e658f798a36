"""The culvert in the soil model: what its shape and its kind of element decide."""

from functools import cached_property
from typing import Protocol

import numpy as np

from ssi.culvert.box_beams import BoxBeams
from ssi.culvert.box_members import (
    Cuts,
    MemberForces,
    member_at,
    member_cuts,
    members_of,
    solid_member_forces,
)
from ssi.culvert.outline import faces_by_normal
from ssi.fem.model import Model
from ssi.fem.parts import Beam, Solid
from ssi.fem.reading import Reading
from ssi.kernel import Floats, Ints
from ssi.loads.soil_forces import SoilForces
from ssi.materials.linear import Linear
from ssi.mesh.quads import STRUCTURE, Edges, QuadMesh
from ssi.model.case import Case


class Structure(Protocol):
    """``shares`` scales the stiffness of each member, in the order of ``thicknesses``."""

    @property
    def thicknesses(self) -> dict[str, float]: ...

    def faces(self, outline: Edges) -> Ints:
        """The face that each outside edge belongs to."""

    def parts(self, shares: Floats) -> list[tuple[Solid | Beam, Ints]]:
        """Each with its cells, or its edges. Beams take the place of the mesh's solid elements."""

    def completed(self, model: Model) -> Model:
        """With any parts, supports and stages of its own."""

    def member_forces(self, reading: Reading) -> dict[str, MemberForces]: ...

    def with_own_forces(self, forces: SoilForces, reading: Reading) -> SoilForces:
        """What design is handed: the soil's forces, and the structure's own if it uses them."""


class BoxStructure:
    def __init__(self, case: Case, mesh: QuadMesh) -> None:
        self._box, self._mesh = case.box_geometry(), mesh
        self._concrete = case.concrete
        self._members = members_of(self._box)
        self._beams = BoxBeams(case, mesh) if case.analysis.structure == "beam" else None
        self.thicknesses = {member.name: member.thickness for member in self._members}

    def faces(self, outline: Edges) -> Ints:
        return faces_by_normal(outline.normals)

    def parts(self, shares: Floats) -> list[tuple[Solid | Beam, Ints]]:
        if self._beams:
            return [(self._beams.beam(shares), self._beams.edges)]
        concrete, cells = self._concrete, np.flatnonzero(self._mesh.zone == STRUCTURE)
        owners = member_at(self._members, self._mesh.centres[cells])
        parts: list[tuple[Solid | Beam, Ints]] = []
        for index in np.unique(owners):
            modulus = concrete.youngs_modulus * float(shares[index])
            law = Linear(modulus, concrete.poisson, concrete.unit_weight)
            parts.append((Solid(self._members[index].name, law), cells[owners == index]))
        return parts

    def completed(self, model: Model) -> Model:
        return model

    def member_forces(self, reading: Reading) -> dict[str, MemberForces]:
        if self._beams:
            return self._beams.member_forces(reading)
        (solid,) = reading.assembly.solids
        nodal_forces = reading.exerted(solid, np.argsort(solid.cells)[self._mesh.zone == STRUCTURE])
        if self._mesh.half:
            nodal_forces = np.concatenate([nodal_forces, nodal_forces[:, ::-1] * [-1, 1]])
        return solid_member_forces(self._cuts, nodal_forces)

    @cached_property
    def _cuts(self) -> list[Cuts]:
        return list(member_cuts(self._box, self._mesh.mirrored()))

    def with_own_forces(self, forces: SoilForces, reading: Reading) -> SoilForces:
        return forces
