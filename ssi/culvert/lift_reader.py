"""The forces on the culvert after any lift, read on demand, in internal units."""

from dataclasses import dataclass, field

from ssi.culvert.box_members import MemberForces
from ssi.culvert.face_loads import FaceLoads
from ssi.culvert.structure import Structure
from ssi.fem.solution import Solution, reading
from ssi.loads.soil_forces import SoilForces


@dataclass(frozen=True)
class LiftReader:
    """A lift is given by its row of the history, from 0."""

    solution: Solution
    structure: Structure
    loads: FaceLoads
    stages: list[int]  # the last of each lift
    filling: int  # how many come before any surface load
    _members_in: dict[int, dict[str, MemberForces]] = field(default_factory=dict, repr=False)

    def forces(self, lift: int) -> SoilForces:
        stage = self.stages[lift]
        of_soil = self.loads.on_whole_structure(stage)
        return self.structure.with_own_forces(of_soil, reading(self.solution, stage))

    def members(self, lift: int) -> dict[str, MemberForces]:
        stage = self.stages[lift]
        if stage not in self._members_in:
            self._members_in[stage] = self.structure.member_forces(reading(self.solution, stage))
        return self._members_in[stage]
