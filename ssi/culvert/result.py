"""The results of the soil model. Public values are in the case's units, for a unit length."""

import os
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssi.culvert.box_members import MemberForces
from ssi.culvert.footings import FootingResponse
from ssi.culvert.frames import frame
from ssi.culvert.lift_reader import LiftReader
from ssi.culvert.liner import LinerResponse
from ssi.culvert.pipe_response import PipeResponse
from ssi.culvert.safety import SiteSafety
from ssi.culvert.seismic_response import SeismicResponse
from ssi.culvert.site_results import BarrelLoads, Heave, WaterLoads
from ssi.culvert.wall_response import WallResponse
from ssi.culvert.wheels.results import Driven, WheelResponse
from ssi.culvert.worst_stage import WorstStage, worst_stages
from ssi.displayed import Displayed, renderer_of
from ssi.fem.solution import Solution
from ssi.kernel import Floats, Ints
from ssi.loads.classical import Loads
from ssi.loads.implied import Implied, implied_by
from ssi.loads.soil_forces import SoilForces
from ssi.mesh.quads import QuadMesh
from ssi.model import units as u
from ssi.model.case import Case, earth_load_inputs

SCHEMA_VERSION = 1
# Raise it with any change that moves a result, so that stored study cases are run again.
SOLVER_VERSION = 2


@dataclass(frozen=True)
class FacePressures:
    """At the nodes of one face. x is from the centreline and y up from the underside.

    ``normal`` is positive in compression. ``shear`` is the soil's drag on the structure, positive
    downward on a side and to the right on the top and bottom. The soil round each corner
    also drags on the face with a concentrated force, ``corner_shear``, which ``shear`` leaves out.
    """

    x: Floats
    y: Floats
    normal: Floats
    shear: Floats
    corner_shear: Floats  # at the face's first and last node, as a load


@dataclass(frozen=True)
class Lift:
    """One construction step. ``effective_density`` is None until there is fill on top."""

    name: str
    fill_height: float
    top_load: float
    wall_downdrag: float
    effective_density: float | None
    settlement: float
    iterations: int
    parts: int
    mismatch: float
    converged: bool


@dataclass(frozen=True)
class Fields:
    """The whole model after each step, in internal units, for pictures and VTU files."""

    mesh: QuadMesh  # with the soil's own nodes along an interface
    step: Ints  # in which each element enters
    displacements: list[NDArray[np.float32]]
    stresses: list[NDArray[np.float32]]  # p, s, τ
    stress_level: Floats  # at the end
    failure: Ints  # at the end: 0 intact, 1 in shear, 2 in tension
    overshoot: Floats  # at the end
    volume_strain: Floats  # at the end


@dataclass(frozen=True)
class Result(Displayed):
    """What `analyze` returns. Check ``converged`` and read ``warnings`` before using it."""

    effective_density: float
    base_effective_density: float
    fill_effective_density: float  # before any surcharge or surface load
    top_load: float
    wall_downdrag: float  # on both walls
    lateral_load: float  # on one wall; the mean of the two
    elements: int
    converged: bool
    failure: str  # which steps did not converge, or what state cannot exist, and where
    equilibrium_error: float
    overshoot: float  # the most that any soil ends past its strength, as a share of that
    settlements: dict[str, float]
    failed_zones: dict[str, Any]
    timings: dict[str, float]
    warnings: list[str]  # each asks the user to act
    notes: list[str]  # what was assumed, and where a comparison is outside its range
    pipe: PipeResponse | None = field(repr=False)  # of a pipe or an arch
    wall: WallResponse | None = field(repr=False)  # if it could crack, yield, slip or buckle
    wheels: WheelResponse | None = field(repr=False)  # with `[wheels]`
    footings: dict[str, FootingResponse] = field(repr=False)  # of an arch or a frame
    liner: LinerResponse | None = field(repr=False)
    safety: SiteSafety | None = field(repr=False)  # with `analysis.safety_factor`
    soft_zone_compression: float | None = field(repr=False)  # the mean, of the most compressed
    water: WaterLoads | None = field(repr=False)
    seismic: SeismicResponse | None = field(repr=False)
    excavation: Heave | None = field(repr=False)
    barrels: list[BarrelLoads] = field(repr=False)  # from the left; empty for one alone
    pressures: dict[str, FacePressures] = field(repr=False)
    members: dict[str, MemberForces] = field(repr=False)
    history: list[Lift] = field(repr=False)
    case: Case = field(repr=False)
    solution: Solution = field(repr=False)  # of `build_model(case)`, in feet and pounds
    # The rest is private to ssi, and in internal units.
    structure_warnings: list[str] = field(repr=False)  # those that leave the top load sound
    driven: Driven = field(repr=False)
    classical: Loads = field(repr=False)
    fill_forces: SoilForces = field(repr=False)
    final_forces: SoilForces = field(repr=False)
    fields: Fields = field(repr=False)
    lifts: LiftReader = field(repr=False)
    barrel_lifts: list[LiftReader] = field(repr=False)
    centre: float = field(repr=False)  # of the barrel that the results are of

    @property
    def units(self) -> u.System:
        return self.case.units

    @property
    def prism_load(self) -> float:
        return self.classical.prism_load

    @property
    def base_load(self) -> float:
        """Top load and downdrag; the structure's own weight is left out."""
        return self.top_load + self.wall_downdrag

    @property
    def comparisons(self) -> dict[str, float | None]:
        return self.classical.comparisons

    @cached_property
    def worst_stages(self) -> dict[str, WorstStage]:
        """When the `moment`, `thrust`, `shear` and a pipe's `deflection` are each greatest."""
        return worst_stages(self.case, self.barrel_lifts, [lift.name for lift in self.history])

    @cached_property
    def implied_marston(self) -> Implied:
        """The `settlement_ratio`, or in a trench the `k_mu`, at which Marston–Spangler gives this
        load of the fill. Each is None where no value does, and `basis` says why."""
        if not self.converged:
            return Implied()
        return implied_by(self.case, self.fill_effective_density)

    def to_dict(self) -> dict[str, Any]:
        """What `ssi run --json` prints."""
        scalars = (
            "units effective_density base_effective_density fill_effective_density top_load "
            "base_load prism_load wall_downdrag lateral_load elements converged equilibrium_error "
            "overshoot comparisons settlements failed_zones timings warnings notes"
        )
        resultants = ("position", "moment", "thrust", "shear")
        footings = {name: asdict(footing) for name, footing in self.footings.items()}
        return {
            "schema_version": SCHEMA_VERSION,
            **{name: getattr(self, name) for name in scalars.split()},
            **(
                {"pipe": vars(self.pipe) | {"angle": self.pipe.angle.tolist()}} if self.pipe else {}
            ),
            **({"wall": asdict(self.wall)} if self.wall else {}),
            **({"wheels": self.wheels.to_dict()} if self.wheels else {}),
            **({"footings": footings} if footings else {}),
            **({"liner": asdict(self.liner)} if self.liner else {}),
            **({"safety": asdict(self.safety)} if self.safety else {}),
            "worst_stages": {name: asdict(worst) for name, worst in self.worst_stages.items()},
            "soft_zone_compression": self.soft_zone_compression,
            **({"water": asdict(self.water)} if self.water else {}),
            **({"seismic": self.seismic.to_dict()} if self.seismic else {}),
            **({"excavation": asdict(self.excavation)} if self.excavation else {}),
            **({"barrels": [asdict(barrel) for barrel in self.barrels]} if self.barrels else {}),
            "implied_marston": asdict(self.implied_marston),
            "unit_names": {name: kind.unit(self.units) for name, kind in SHOWN_AS.items()},
            "defaults": {
                i.key: i.show(self.units) for i in earth_load_inputs(self.case) if i.written is None
            },
            "pressures": {
                face: {key: values.tolist() for key, values in vars(pressures).items()}
                for face, pressures in self.pressures.items()
            },
            "members": {
                name: {key: getattr(member, key).tolist() for key in resultants}
                for name, member in self.members.items()
            },
            "history": [asdict(lift) for lift in self.history],
        }

    def table(self, what: str) -> Any:
        """The "pressures", the "members" or the "history", as a DataFrame."""
        return frame(self.to_dict(), what)

    def write(self, folder: str | os.PathLike[str], figures: str | None = None) -> Path:
        """Write what `ssi run --out` does, and return the report's path."""
        return renderer_of(self).write(self, folder, figures)

    def plot(self, what: str = "pressures") -> Any:
        """A figure: site, section, mesh, contours, pressures, members, ring or history."""
        return renderer_of(self).plot(self, what)


SHOWN_AS = {
    "length": u.LENGTH,
    "settlement": u.THICKNESS,
    "load": u.LINE_LOAD,
    "pressure": u.PRESSURE,
    "moment": u.LINE_MOMENT,
}
