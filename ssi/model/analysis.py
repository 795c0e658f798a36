"""Settings of the soil model: the interface, the mesh and the solver."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from ssi.model import units as u
from ssi.model.schema import (
    BadKey,
    Count,
    Length,
    Measured,
    Number,
    Poisson,
    Pressure,
    Section,
    one_or_more,
    suggestion,
    tidy_key,
    tidy_table,
)

MOST_STOPS = 50
Extent = Annotated[float, Measured(u.LENGTH, least=0.01, most=1e6)]
JointStress = Annotated[float, Measured(u.STRENGTH, most=500 * u.KSI, usual=(u.KSI, 120 * u.KSI))]


class Interface(Section):
    """The contact between soil and structure. All keys but `type` are for `hyperbolic`."""

    type: Literal["bonded", "frictionless", "hyperbolic"] = Field(
        "bonded", description="`hyperbolic` springs stick, slip and open."
    )
    friction_angle: Annotated[
        float, Measured(u.ANGLE, most=89.99, zero_allowed=True, usual=(2, 90))
    ] = Field(24.0, description="δ.")
    adhesion: Pressure = Field(0.0, description="Adds to the shear strength while in contact.")
    ki: Number = Field(40_000.0, gt=0, le=1e12, description="Shear stiffness number KI.")
    n: Number = Field(1.0, ge=0, le=2, description="Stiffness exponent.")
    rf: Number = Field(0.9, ge=0, le=1, description="Failure ratio; 0 is elastic until it slips.")
    normal_stiffness_factor: Number = Field(
        1.0, ge=1e-3, le=1e3, description="Scales the automatic normal stiffness; rarely needed."
    )

    @model_validator(mode="after")
    def _ignores_nothing(self) -> Self:
        if "type" not in self.model_fields_set and self.model_fields_set:
            raise BadKey("type", 'is missing; write type = "hyperbolic" to use the other keys')
        return self


_CANDE = {
    "least_confinement": "1.47 psi",
    "ground_confinement": "1.47 psi",
    "most_stress_level": 100,
    "least_poisson": 0,
    "most_poisson": 0.48,
    "failure": "cande",
    "averaging": "end-points",
    "new_lift_stiffness": 0.5,
}


class Conventions(Section):
    """Floors and caps of the hyperbolic law. `conventions = "cande"` selects CANDE's."""

    has_shorthand = True

    name: Literal["isbild", "cande"] = Field("isbild", description="The set to start from.")
    least_confinement: Annotated[float, Measured(u.PRESSURE, least=0.1, most=1e5)] = Field(
        10 * u.PSF, description="Floor on σ3. CANDE: 0.1 atmosphere."
    )
    ground_confinement: Annotated[float, Measured(u.PRESSURE, least=0.1, most=1e5)] = Field(
        0.1 * u.ATMOSPHERE,
        description="Floor on σ3 in native ground and bedding. It stands for their crust, without "
        "which a bare culvert sinks into hyperbolic ground.",
    )
    most_stress_level: Number = Field(
        0.95, gt=0, le=100, description="Cap on S in the tangent modulus. CANDE: none."
    )
    most_softening: Number = Field(0.95, gt=0, lt=1, description="Cap on Rf·S.")
    least_poisson: Poisson = Field(0.1, description="Floor on ν. CANDE: 0.")
    most_poisson: Poisson = Field(
        0.45, description="Cap on ν. Left out, it is 0.49 for a bulk law. CANDE: 0.48."
    )
    failure: Literal["envelope", "cande", "none"] = Field(
        "envelope",
        description="`envelope` drops the shear modulus at the strength envelope or in tension; "
        "`cande` softens only in all-round tension, and keeps B within E/3 to 8E.",
    )
    least_strength: Pressure = Field(
        100 * u.PSF,
        description="`envelope`: the shear that any confined soil carries, and the most tension "
        "in a cohesive one. Sand carries a tenth of it in tension.",
    )
    averaging: Literal["mid-point", "end-points"] = Field(
        "mid-point", description="Moduli at the mid-point stress, or (CANDE) the mean of both ends."
    )
    new_lift_stiffness: Number = Field(
        0.5,
        gt=0,
        le=1,
        description="With `end-points`, a new lift has no earlier moduli to average, so it is "
        "placed with this share of those that it ends with.",
    )

    @model_validator(mode="before")
    @classmethod
    def _start_from_a_named_set(cls, value: Any) -> Any:
        if isinstance(value, str):
            if tidy_key(value) not in ("isbild", "cande"):
                raise ValueError(suggestion(value, ("isbild", "cande")))
            value = {"name": value}
        if isinstance(value, Mapping) and tidy_key(tidy_table(value).get("name")) == "cande":
            return {**_CANDE, **tidy_table(value)}
        return value

    @model_validator(mode="after")
    def _has_a_range_of_poisson(self) -> Self:
        if self.least_poisson > self.most_poisson:
            raise BadKey("least_poisson", "must not exceed most_poisson")
        return self


class SlottedJoints(Section):
    """Bolted seams of a metal wall that slip under thrust, spread evenly round it."""

    count: Count = Field(ge=1, le=100, description="Joints in the whole wall.")
    slot: Annotated[float, Measured(u.THICKNESS, most=1, usual=(0.2 * u.INCH, 3 * u.INCH))] = Field(
        u.INCH, description="How far each can slip."
    )
    slip_stress: JointStress = Field(4950 * u.PSI, description="The thrust stress that starts it.")
    failure_stress: JointStress | None = Field(
        None, description="Of the closed joint; else the yield strength."
    )


def _beside_the_case(path: Path, info: ValidationInfo) -> Path:
    return (info.context or {}).get("folder", Path()) / str(path).replace("\\", "/")


class Analysis(Section):
    """The finite-element model."""

    soil_model: Literal["hyperbolic", "layered-linear"] = Field(
        "hyperbolic",
        description="Moduli follow the stress lift by lift, or are fixed by the final depth.",
    )
    first_state: Literal["k0", "gravity"] = Field(
        "k0",
        description="The ground starts at its K0, brought into balance where it slopes; or at the "
        "stress that its own weight gives it.",
    )
    lifts: Count = Field(
        20,
        ge=1,
        le=200,
        description="Equal lifts over the culvert. Those just over a soft zone, or over a culvert "
        "in a trench, are placed in thinner layers.",
    )
    stop_at: Annotated[tuple[Length, ...], one_or_more] = Field(
        (),
        max_length=MOST_STOPS,
        description="Lesser heights of fill at which a lift ends and the soil comes to rest, so "
        "that the history has a row for each. Under each, no lift is thicker than it ÷ `lifts`.",
    )
    side_lifts: Count = Field(4, ge=1, le=50, description="Equal lifts beside it.")
    structure_with_first_lift: bool = Field(
        False,
        description="Place the two together, as CANDE does. That lift then holds up part of the "
        "structure's weight, which lowers the base load.",
    )
    refinement: Count = Field(
        0, ge=-3, le=20, description="Each +1 halves the element size; −1 doubles it."
    )
    element_size: Length | None = Field(
        None, description="One size all round the culvert, with no grading toward its corners."
    )
    most_elements: Count = Field(
        300_000,
        ge=300_000,
        le=1_200_000,
        description="A larger mesh is refused. A million elements in 24 lifts need about 8 GB.",
    )
    mesh_file: Annotated[Path, AfterValidator(_beside_the_case)] | None = Field(
        None, description="Your own Gmsh `.msh` file, relative to the case file."
    )
    mesh_unit: Literal["ft", "in", "m", "cm", "mm"] | None = Field(
        None, description="Of the coordinates in `mesh_file`; else the case's, ft or m."
    )
    symmetry: bool = Field(True, description="Model half of the section where it is symmetric.")
    half_width: Extent | None = Field(
        None,
        description="Centreline to the model's side; else so far that it makes no difference.",
    )
    foundation_depth: Extent | None = Field(
        None,
        description="From the underside down to rock; else so deep that the loads do not feel it, "
        "and settlements leave out the ground below 4 times the culvert's height.",
    )
    structure: Literal["solid", "beam"] = Field(
        "solid", description="A box's elements. Left out, they are beams if it may crack or buckle."
    )
    wall_model: Literal["elastic", "nonlinear"] = Field(
        "elastic",
        description="`nonlinear`: metal yields; concrete cracks and crushes, and its bars yield; "
        "and the plates of a plastic profile buckle locally.",
    )
    large_displacement: bool = Field(
        False,
        description="Follow the walls into the shape that they take, and find the buckling factor.",
    )
    slotted_joints: SlottedJoints | None = Field(None, description="In a metal pipe or arch.")
    beam_axis: Literal["centreline", "outline"] = Field(
        "centreline", description="Beams at mid-thickness, or (as in CANDE) where the soil touches."
    )
    safety_factor: bool = Field(
        False,
        description="Then weaken the soil until it collapses, for its factor of safety.",
    )
    tolerance: Number = Field(
        0.01,
        ge=1e-12,
        le=0.1,
        description="Largest mismatch between a lift's stresses and the soil law, as a share.",
    )
    max_iterations: Count = Field(40, ge=1, le=1000, description="Before a lift is split in two.")
    conventions: Conventions = Field(default_factory=Conventions, description="Of the soil law.")

    @property
    def needs_beams(self) -> bool:
        return self.large_displacement or self.wall_model == "nonlinear"

    @model_validator(mode="after")
    def _ignores_nothing(self) -> Self:
        for key in ("refinement", "element_size", "half_width", "foundation_depth", "stop_at"):
            if self.mesh_file and getattr(self, key):
                raise BadKey(key, "does not apply to a mesh_file; change the mesh in Gmsh instead")
        if self.mesh_file and "most_elements" in self.model_fields_set:
            raise BadKey("most_elements", "does not apply to a mesh_file, whose limit is fixed")
        if self.mesh_unit and not self.mesh_file:
            raise BadKey("mesh_unit", "is the unit of a mesh_file; name one, or remove it")
        if self.mesh_file and self.structure == "beam":
            raise BadKey("structure", "a mesh_file holds its structure as solid elements")
        is_solid = self.structure == "solid" and "structure" in self.model_fields_set
        if self.needs_beams and (self.mesh_file or is_solid):
            key = "large_displacement" if self.large_displacement else "wall_model"
            solid = "a mesh_file has" if self.mesh_file else 'structure = "solid" asks for'
            raise BadKey(key, f"needs walls of beams, and {solid} solid elements")
        return self
