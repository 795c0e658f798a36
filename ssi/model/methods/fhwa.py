"""The `[design.fhwa]` table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ssi.model import units as u
from ssi.model.methods.fhwa_inlet import Inlet
from ssi.model.schema import BadKey, Count, LengthOrZero, Measured, Number, Section

Inset = Annotated[
    float, Measured(u.THICKNESS, least=1 * u.MM, most=2, usual=(0.5 * u.INCH, 6 * u.INCH))
]
Diameter = Annotated[
    float, Measured(u.THICKNESS, least=1 * u.MM, most=0.5, usual=(0.1 * u.INCH, 2.3 * u.INCH))
]
Spacing = Annotated[float, Measured(u.THICKNESS, least=1 * u.INCH, most=48 * u.INCH)]


class Wires(Section):
    """What is assumed of the steel in one face while its area is found."""

    diameter: Diameter | None = Field(None, description="Else 0.08 of the thickness.")
    spacing: Spacing = Field(2 * u.INCH, description="For crack control.")


class AssumedWires(Section):
    """For `steel = "areas"`."""

    outside: Wires = Field(default_factory=Wires, description="Every outside face.")
    top_inside: Wires = Field(default_factory=Wires, description="AS2.")
    bottom_inside: Wires = Field(default_factory=Wires, description="AS3.")
    wall_inside: Wires = Field(default_factory=Wires, description="AS4, and a centre wall.")

    def at(self, location: str) -> Wires:
        key = "outside" if location.endswith("outside") else location
        wires: Wires = getattr(self, key, self.wall_inside)
        return wires


class Stirrups(Section):
    """Lines of stirrups all along one member, each leg anchored to a tension bar."""

    area: Annotated[float, Measured(u.STEEL_PER_LENGTH, most=1)] = Field(
        description="In each line, for a unit length of barrel."
    )
    spacing: Annotated[float, Measured(u.THICKNESS, least=2 * u.MM, most=5)] = Field(
        description="Between the lines."
    )


class StirrupsByMember(Section):
    """The stirrups of a given box, for `ssi check`."""

    top: Stirrups | None = Field(None, description="Top slab.")
    bottom: Stirrups | None = Field(None, description="Bottom slab.")
    wall: Stirrups | None = Field(None, description="Exterior walls.")
    interior_wall: Stirrups | None = Field(None, description="Centre wall.")


class Deck(Section):
    """The record of a BOXCAR deck, which its reader writes for the report."""

    cards: tuple[str, ...] = Field((), description="The cards as read.")
    assumed: tuple[str, ...] = Field((), description="Items that took BOXCAR's defaults.")


class FhwaOptions(Section):
    """Options of the FHWA-IP-83-6 box method."""

    analysis: Literal["frame", "hand"] = Field(
        "frame", description="BOXCAR's frame, or the manual's hand analysis."
    )
    construction: Literal["cast-in-place", "precast"] = Field(
        "cast-in-place", description="Sets φ; in a precast box AS1 also does the work of AS8."
    )
    steel: Literal["bars", "areas"] = Field(
        "bars", description="Choose real bars, or give areas of assumed `wires`, as BOXCAR does."
    )
    wires: AssumedWires = Field(default_factory=AssumedWires, description="With areas.")
    reinforcement_type: Count | None = Field(
        None,
        ge=1,
        le=3,
        description="1 smooth wire or bars, 2 welded smooth fabric, 3 deformed; "
        "else 3, or 1 for a W wire.",
    )
    layers: Count = Field(1, ge=1, le=2, description="Of steel in each face, for crack control.")
    crack_factor: Number = Field(1.0, ge=0.1, le=10, description="Limit on Fcr; 1 is 0.01 in.")
    min_lateral_ratio: Number = Field(0.25, ge=0, le=3, description="Of lateral pressure to γ·H.")
    max_lateral_ratio: Number = Field(0.5, ge=0, le=3, description="The greatest.")
    lateral_may_vanish: bool = Field(
        False, description="Count even the least lateral pressure only where it does harm."
    )
    fluid_depth: LengthOrZero | None = Field(None, description="Over the floor; else the rise.")
    fluid_unit_weight: Annotated[
        float, Measured(u.UNIT_WEIGHT, most=1e3, zero_allowed=True, usual=(40, 130))
    ] = Field(62.5 * u.PCF, description="Of the fluid inside.")
    load_factor: Number = Field(1.3, ge=1, le=5, description="On every load.")
    phi_flexure: Number | None = Field(None, ge=0.5, le=1, description="Else 0.90; precast 1.00.")
    phi_shear: Number | None = Field(None, ge=0.5, le=1, description="Else 0.85; precast 0.90.")
    haunch_height: Annotated[float, Measured(u.THICKNESS, least=1 * u.MM, most=50)] | None = Field(
        None, description="The haunch's vertical leg, if it is not `box.haunch`."
    )
    top_inside_cover: Inset | None = Field(None, description="Else `design.inside_cover`.")
    bottom_inside_cover: Inset | None = Field(None, description="Else `design.inside_cover`.")
    max_steel_ratio: Number = Field(
        0.012, ge=0.004, le=0.04, description="As/(b·d) beyond which design thickens a member."
    )
    allow_stirrups: bool = Field(
        False, description="Design stirrups where shear needs them, instead of thickening."
    )
    stirrup_stress: (
        Annotated[float, Measured(u.STRENGTH, most=300 * u.KSI, usual=(10 * u.KSI, 100 * u.KSI))]
        | None
    ) = Field(None, description="What their anchorage develops; at most, and else, fy.")
    stirrups: StirrupsByMember = Field(
        default_factory=StirrupsByMember, description="For `ssi check`."
    )
    output_level: Count = Field(
        2, ge=0, le=3, description="1 adds forces; 2 design tables; 3 displacements, end forces."
    )
    inlet: Inlet | None = Field(None, description="A tapered inlet, in place of the barrel.")
    deck: Deck | None = Field(None, description="Written by the deck reader.")

    @model_validator(mode="after")
    def _ignores_nothing(self) -> Self:
        if self.min_lateral_ratio > self.max_lateral_ratio:
            raise BadKey("max_lateral_ratio", f"is below the least, {self.min_lateral_ratio:g}")
        if "wires" in self.model_fields_set and self.steel != "areas":
            raise BadKey("wires", 'applies only to steel = "areas"')
        return self

    @property
    def phi(self) -> tuple[float, float]:
        """For flexure and for shear; the defaults are the largest that Table 4-1 allows."""
        flexure, shear = (1.0, 0.9) if self.construction == "precast" else (0.9, 0.85)
        return self.phi_flexure or flexure, self.phi_shear or shear
