"""A rectangular section with a layer of steel near each face."""

import math
from dataclasses import dataclass, replace

from ssi.concrete.materials import NORMAL_WEIGHT, STEEL_MODULUS, lightweight_factor, root_fc
from ssi.errors import InputError, SsiError
from ssi.model.units import FT, INCH


@dataclass(frozen=True, slots=True)
class Section:
    """Thickness `h` and width `b`, with depths measured from the compressed face.

    `area` of tension steel lies at depth `d`, and `compression_area` at `compression_depth`.
    `unit_weight` tells lightweight concrete, which is weaker in tension and shear.
    With `least_shear_depth`, LRFD's dv is its lower bound, which does not vary with the steel.
    """

    h: float
    d: float
    fc: float
    fy: float
    area: float = 0.0
    compression_area: float = 0.0
    compression_depth: float = 0.0
    b: float = FT
    steel_modulus: float = STEEL_MODULUS
    unit_weight: float = NORMAL_WEIGHT
    least_shear_depth: bool = False

    def __post_init__(self) -> None:
        for name in ("h", "b", "fc", "fy", "steel_modulus"):
            if not 0 < getattr(self, name) < math.inf:
                raise InputError(f"a section's {name} must be positive, got {getattr(self, name)}")
        if not (0 <= self.area < math.inf and 0 <= self.compression_area < math.inf):
            raise InputError(
                "a section's steel areas must be finite and not negative, "
                f"got {self.area} and {self.compression_area}"
            )
        if not (0 < self.d <= self.h and 0 <= self.compression_depth < self.h):
            raise InputError(
                f"the steel lies outside a section {self.h / INCH:.4g} in thick (at depths of "
                f"{self.d / INCH:.4g} and {self.compression_depth / INCH:.4g} in); "
                "reduce the cover or thicken the member"
            )
        if self.compression_area and not self.compression_depth:
            raise InputError("a section with a compression_area needs its compression_depth")

    @property
    def steel_ratio(self) -> float:
        return self.area / (self.b * self.d)

    @property
    def lightweight_factor(self) -> float:
        """λ, from 0.75 to 1."""
        return lightweight_factor(self.unit_weight)

    @property
    def tensile_root(self) -> float:
        """λ sqrt(f'c) with f'c in psi: the measure of strength in tension and shear."""
        return self.lightweight_factor * root_fc(self.fc)

    def with_area(self, area: float) -> "Section":
        return replace(self, area=area)

    def flipped(self) -> "Section":
        """The same section under a moment of the other sign."""
        return replace(
            self,
            d=self.h - self.compression_depth,
            area=self.compression_area,
            compression_area=self.area,
            compression_depth=self.h - self.d,
        )

    def moment_about_steel(self, moment: float, thrust: float) -> float:
        """Ms = |M| + N (d - h/2)."""
        require_finite(moment, thrust)
        return abs(moment) + thrust * (self.d - self.h / 2)


def require_finite(*forces: float) -> None:
    """Stop a NaN here, since min and max would turn it into a plausible number."""
    if not math.isfinite(sum(forces)):
        raise SsiError(f"a force on a concrete section is not a finite number: {forces}")
