"""What a vehicle does to the culvert, in the case's units. It is unfactored, with no impact."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ssi.kernel import Floats

if TYPE_CHECKING:
    from ssi.culvert.wheels.surfaces import Surfaces


@dataclass(frozen=True)
class WheelEnvelope:
    """Along one member, with the signs of its static forces. A pair is (least, greatest).

    An influence line is the force under a unit axle, at each `influence_x`; there is a row for each
    station. It is that of the section along the barrel which the axle bends most.
    """

    position: Floats
    moment: Floats
    thrust: Floats
    shear: Floats
    moment_influence: Floats = field(repr=False)
    thrust_influence: Floats = field(repr=False)
    shear_influence: Floats = field(repr=False)


@dataclass(frozen=True)
class WheelResponse:
    """The widths are those along the barrel over which plane strain would have to spread an axle.

    `moment_width` then gives its greatest moment, and `pressure_width` its pressure on the top.
    """

    vehicle: str
    max_moment: float
    min_moment: float
    max_thrust: float
    min_thrust: float
    max_shear: float
    moment_width: float
    pressure_width: float
    aashto_width: float
    harmonics: int
    last_change: float  # the most that any of the last harmonics changed a force, as a share
    members: dict[str, WheelEnvelope] = field(repr=False)
    influence_x: Floats = field(repr=False)
    spread_z: Floats = field(repr=False)  # along a continuous barrel, from the axle's middle
    moment_spread: Floats = field(repr=False)  # the share of each in a unit length, at those z
    pressure_spread: Floats = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """With the influence lines of each member's ends and middle only."""
        found = {each.name: _plain(getattr(self, each.name)) for each in fields(self)}
        found["members"] = {}
        for name, member in self.members.items():
            shown = shown_stations(member)
            own = {"influence_position": member.position[shown].tolist()}
            for key, values in vars(member).items():
                own[key] = (values[shown] if key.endswith("influence") else values).tolist()
            found["members"][name] = own
        return found


def shown_stations(member: WheelEnvelope) -> list[int]:
    position = member.position
    return [0, int(np.abs(position - position[[0, -1]].mean()).argmin()), len(position) - 1]


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else value


class Driven(NamedTuple):
    response: WheelResponse | None
    warnings: list[str]
    notes: list[str]
    failures: list[str]
    surfaces: "Surfaces | None" = None
