"""The `[design.cortcul]` table."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from ssi.model import units as u
from ssi.model.schema import (
    BadKey,
    Count,
    Measured,
    Number,
    Position,
    Pressure,
    Section,
    one_or_more,
    tidy_key,
)

Elevation = Annotated[float, Measured(u.LENGTH, least=-1e6, most=1e6)]
Weight = Annotated[float, Measured(u.UNIT_WEIGHT, most=1e4, usual=(40, 180))]
Factor = Annotated[Number, Field(gt=0, le=10)]
_USUAL_COVER = (0.75 * u.INCH, 8 * u.INCH)
Cover = Annotated[float, Measured(u.THICKNESS, least=1 * u.MM, most=2, usual=_USUAL_COVER)]
CoverOrZero = Annotated[
    float, Measured(u.THICKNESS, least=1 * u.MM, most=2, zero_allowed=True, usual=_USUAL_COVER)
]
_USUAL_STEEL = (0.03 * u.INCH**2, 15 * u.INCH**2)
SteelLimit = Annotated[float, Measured(u.STEEL_PER_LENGTH, most=1, usual=_USUAL_STEEL)]
Areas = Annotated[
    tuple[
        Annotated[
            float, Measured(u.STEEL_PER_LENGTH, most=1, zero_allowed=True, usual=_USUAL_STEEL)
        ],
        ...,
    ],
    Field(min_length=1, max_length=3),
    one_or_more,
]


class Covers(Section):
    """From a face to the centre of its bars; else the clear cover and half an inch (12.7 mm)."""

    outside: Cover | None = Field(None, description="All outside faces.")
    inside: Cover | None = Field(None, description="Inside of the roof and the exterior walls.")
    base: Cover | None = Field(None, description="Inside of the base.")
    interior_wall: CoverOrZero | None = Field(None, description="0: one layer at mid-thickness.")


class SteelLimits(Section):
    """The most tension steel that design may count on before it thickens a member."""

    top: SteelLimit = Field(2 * u.INCH**2, description="Roof.")
    wall: SteelLimit = Field(2 * u.INCH**2, description="Exterior walls.")
    bottom: SteelLimit = Field(2 * u.INCH**2, description="Base.")
    interior_wall: SteelLimit = Field(2 * u.INCH**2, description="Interior walls.")


class CortculLayer(Section):
    """A horizontal layer of soil. The last has no bottom."""

    top: Elevation | None = Field(
        None,
        description="Its elevation. Without one, the first follows `installation.fill_height`.",
    )
    moist: Weight | None = Field(None, description="Above groundwater; else that of `soil.fill`.")
    saturated: Weight | None = Field(None, description="Below groundwater; else as `moist`.")


class StandardCase(Section):
    """Earth, water and the concrete's weight."""

    vertical: Factor = Field(
        1.0, description="Coefficient on the effective overburden, on the roof."
    )
    horizontal: Factor = Field(1.0, description="The same on the walls.")
    surcharge: Pressure = Field(0.0, description="In addition to `installation.surcharge`.")
    groundwater: Elevation | None = Field(None, description="Its elevation; else the site is dry.")


class MemberLoad(Section):
    """A `force` at `start`, or a `pressure` from `start` to `end`; positive with its axis."""

    member: Count = Field(description="From the left: base 1…, walls 11…, roof 21….")
    direction: Literal["x", "y"] = Field(
        "y", description="x runs right or up the member; y is up on a slab and left on a wall."
    )
    force: Annotated[float, Measured(u.LINE_LOAD, least=-1e9, most=1e9)] | None = Field(
        None, description="Concentrated, for each length of barrel."
    )
    pressure: Annotated[float, Measured(u.PRESSURE, least=-1e8, most=1e8)] | None = Field(
        None, description="Uniform, or the peak of a triangle."
    )
    start: Position = Field(description="From the member's left or bottom joint.")
    end: Position | None = Field(None, description="Where a pressure ends.")
    peak: Literal["start", "end"] | None = Field(None, description="Makes the pressure a triangle.")

    @model_validator(mode="after")
    def _is_a_force_or_a_pressure(self) -> Self:
        if (self.force is None) == (self.pressure is None):
            raise BadKey("pressure", "give a force or a pressure, and not both")
        if self.pressure is None:
            if self.end is not None or self.peak:
                raise BadKey("peak" if self.peak else "end", "belongs to a pressure, not a force")
        elif self.end is None or self.end <= self.start:
            raise BadKey("end", "a pressure needs an end beyond its start")
        return self


class SpecialCase(Section):
    """Loads that act alone: no soil, water or weight is added."""

    loads: tuple[MemberLoad, ...] = Field(min_length=1, max_length=84, description="They add up.")


class MemberSteel(Section):
    """The steel of one member: one area, or three for its start, middle and end."""

    member: Count = Field(description="From the left: base 1…, walls 11…, roof 21….")
    top: Areas = Field(description="Upper face of a slab; left face of a wall.")
    bottom: Areas = Field(description="Lower face of a slab; right face of a wall.")

    @model_validator(mode="after")
    def _has_one_or_three(self) -> Self:
        for key in ("top", "bottom"):
            if len(getattr(self, key)) == 2:
                raise BadKey(key, "give one area, or three: start, middle and end")
        return self


class CortculOptions(Section):
    """The Corps of Engineers (CORTCUL) method."""

    procedure: Literal["working-stress", "strength"] = Field(
        "working-stress", description="Or `WSD` and `SD`."
    )
    shear_option: Count = Field(
        2,
        ge=1,
        le=3,
        description="1: ACI 318-63. 2: Illinois 440 if ln/d < 9. 3: and Illinois 164.",
    )
    illinois_164_safety: Factor = Field(2.0, ge=1, description="Safety factor of shear option 3.")
    live_factor: Factor = Field(1.7, description="Strength: on all but the concrete's weight.")
    dead_factor: Factor = Field(1.4, description="Strength: on the concrete's weight.")
    phi: Number | None = Field(
        None, gt=0, lt=1, description="Strength: for flexure and shear; else 0.7 to 0.9, and 0.85."
    )
    balanced_fraction: Number = Field(
        0.5, gt=0, lt=1, description="Strength design: the most steel, over the balanced area."
    )
    cover: Covers = Field(default_factory=Covers, description="To the centre of the bars.")
    max_steel: SteelLimits = Field(default_factory=SteelLimits, description="For `ssi design`.")
    invert_elevation: Elevation = Field(0.0, description="Of the floor; the datum of elevations.")
    layers: tuple[CortculLayer, ...] = Field(
        (), max_length=3, description="From the surface down; else one layer of `soil.fill`."
    )
    water_unit_weight: Weight = Field(62.5 * u.PCF, description="Of ground and internal water.")
    load_cases: tuple[StandardCase, ...] = Field(
        ({}, {"vertical": 1.5, "horizontal": 0.5}),
        validate_default=True,
        max_length=4,
        description="Standard cases; else coefficients of 1 and 1, and of 1.5 and 0.5.",
    )
    water_levels: tuple[Elevation, ...] = Field(
        (), description="Elevation of the water in each cell, in every standard case."
    )
    special_cases: tuple[SpecialCase, ...] = Field((), max_length=4, description="Member loads.")
    edge_reaction: Number = Field(
        1.0, ge=0, description="The base reaction at the edges, in proportion to `centre_reaction`."
    )
    centre_reaction: Number = Field(1.0, ge=0, description="The same on the centreline.")
    members: tuple[MemberSteel, ...] = Field(
        (), description="Steel for `ssi check`, member by member, before `design.reinforcement`."
    )
    station_members: tuple[Count, ...] | None = Field(
        None, description="Members in the table of stations; else all."
    )
    station_cases: tuple[Count, ...] | None = Field(
        None, description="Load cases in it, the special ones counting on; else all."
    )

    @field_validator("procedure", mode="before")
    @classmethod
    def _may_be_short(cls, value: object) -> object:
        return {"wsd": "working-stress", "sd": "strength"}.get(tidy_key(value), value)

    @model_validator(mode="after")
    def _ignores_nothing(self) -> Self:
        given = self.model_fields_set
        for key in ("live_factor", "dead_factor", "phi", "balanced_fraction"):
            if key in given and not self.by_strength:
                raise BadKey(key, 'applies only to procedure = "strength"')
        if self.shear_option == 3 and self.by_strength:
            raise BadKey("shear_option", "3 is for working stress only; use 1 or 2")
        if "illinois_164_safety" in given and self.shear_option != 3:
            raise BadKey("illinois_164_safety", "applies only to shear_option = 3")
        if not (self.load_cases or self.special_cases):
            raise BadKey("load_cases", "give a standard or a special load case")
        for key in ("layers", "water_levels"):
            if getattr(self, key) and not self.load_cases:
                raise BadKey(key, "act only in standard cases, and load_cases has none")
        if not self.edge_reaction + self.centre_reaction:
            raise BadKey("centre_reaction", "the edge and centre reactions cannot both be 0")
        return self

    @property
    def by_strength(self) -> bool:
        return self.procedure == "strength"

    @property
    def factors(self) -> tuple[float, float]:
        """Live, then dead."""
        return (self.live_factor, self.dead_factor) if self.by_strength else (1.0, 1.0)
