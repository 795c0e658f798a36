"""Ultimate strength under moment and thrust, by strain compatibility and a rectangular block.

Concrete displaced by the bars is deducted only in `squash_load`. Codes cap the thrust at a
fraction of that load; the cap is left to them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ssi.concrete import materials
from ssi.concrete.section import Section, require_finite
from ssi.errors import InputError
from ssi.roots import find_root

# A resistance factor: a number, or a function that rises with the net tensile strain.
Phi = float | Callable[[float], float]

# Keeps rounding from failing a check of exactly the steel that was required.
_ROUND_UP = 1 + 1e-9


@dataclass(frozen=True, slots=True)
class StressBlock:
    """`intensity` x f'c over `beta1` x the neutral-axis depth (None: from f'c).

    `assume_yield` holds the tension steel at fy whatever its strain, as the closed forms of
    older methods do; they must then limit the steel themselves.
    """

    intensity: float = 0.85
    beta1: float | None = None
    crushing_strain: float = 0.003
    assume_yield: bool = False

    def depth_factor(self, section: Section) -> float:
        return materials.beta1(section.fc) if self.beta1 is None else self.beta1

    def force_per_depth(self, section: Section) -> float:
        return self.intensity * section.fc * section.b

    def strain(self, depth: float, neutral_axis: float) -> float:
        """Tensile strain at a depth."""
        return self.crushing_strain * (depth / neutral_axis - 1) if neutral_axis > 0 else math.inf

    def neutral_axis(self, depth: float, strain: float) -> float:
        return depth * self.crushing_strain / (self.crushing_strain + strain)


WHITNEY = StressBlock()


class Strength(NamedTuple):
    """Nominal thrust and moment about mid-depth, and the state of strain that gives them."""

    thrust: float
    moment: float
    neutral_axis: float
    steel_strain: float


def _factor(phi: Phi, strain: float) -> float:
    value = phi(strain) if callable(phi) else phi
    if not 0 < value <= 1:
        raise InputError(f"a resistance factor must be above 0 and at most 1, got {value}")
    return value


def _steel_stress(section: Section, strain: float) -> float:
    return max(-section.fy, min(section.fy, section.steel_modulus * strain))


def _tension_stress(section: Section, strain: float, block: StressBlock) -> float:
    return section.fy if block.assume_yield else _steel_stress(section, strain)


def strength_at(section: Section, neutral_axis: float, block: StressBlock = WHITNEY) -> Strength:
    """The point of the interaction diagram with this neutral-axis depth (0 to infinity)."""
    s = section
    a = min(block.depth_factor(s) * neutral_axis, s.h)
    strain = block.strain(s.d, neutral_axis)
    concrete = block.force_per_depth(s) * a
    tension = s.area * _tension_stress(s, strain, block)
    top = -s.compression_area * _steel_stress(s, block.strain(s.compression_depth, neutral_axis))
    moment = (
        concrete * (s.h - a) / 2 + top * (s.h / 2 - s.compression_depth) + tension * (s.d - s.h / 2)
    )
    return Strength(concrete + top - tension, moment, neutral_axis, strain)


def _search(
    section: Section, block: StressBlock, residual: Callable[[Strength], float], start: float = 0.0
) -> Strength:
    """The point beyond the neutral-axis depth `start` at which a rising residual is zero."""

    def point(t: float) -> Strength:
        return strength_at(section, start + section.h * t / (1 - t), block)

    return point(find_root(lambda t: residual(point(t)), 0.0, 1.0))


def squash_load(section: Section, block: StressBlock = WHITNEY) -> float:
    """Po = 0.85 f'c (b h - Ast) + fy Ast."""
    steel = section.area + section.compression_area
    return block.intensity * section.fc * (section.b * section.h - steel) + section.fy * steel


def balanced_point(section: Section, block: StressBlock = WHITNEY) -> Strength:
    """The concrete crushes just as the tension steel yields."""
    depth = block.neutral_axis(section.d, section.fy / section.steel_modulus)
    return strength_at(section, depth, block)


def steel_at_strain(
    section: Section, strain: float | None = None, thrust: float = 0.0, block: StressBlock = WHITNEY
) -> float:
    """The most tension steel that still reaches a tensile strain under a nominal thrust.

    With no strain given it is the balanced area. Compression steel is not counted.
    """
    require_finite(thrust)
    if strain is None:
        strain = section.fy / section.steel_modulus
    a = block.depth_factor(section) * block.neutral_axis(section.d, strain)
    return max(0.0, (block.force_per_depth(section) * a - thrust) / _steel_stress(section, strain))


def capacity_at_thrust(
    section: Section, thrust: float = 0.0, phi: Phi = 1.0, block: StressBlock = WHITNEY
) -> Strength | None:
    """The nominal strength at which phi Pn equals the thrust; None if it cannot be carried."""
    require_finite(thrust)
    s = section
    greatest = _factor(phi, math.inf)
    if thrust < -greatest * (s.area + s.compression_area) * s.fy:
        return None
    if not s.compression_area:
        # Usually the steel yields and the factor is at its greatest: no search is needed.
        a = max(0.0, thrust / greatest + s.area * s.fy) / block.force_per_depth(s)
        point = strength_at(s, a / block.depth_factor(s), block)
        yields = point.steel_strain * s.steel_modulus >= s.fy
        if yields and _factor(phi, point.steel_strain) == greatest:
            return point

    def excess(point: Strength) -> float:
        return _factor(phi, point.steel_strain) * point.thrust - thrust

    return None if excess(strength_at(s, math.inf, block)) < 0 else _search(s, block, excess)


def moment_capacity(
    section: Section, thrust: float = 0.0, phi: Phi = 1.0, block: StressBlock = WHITNEY
) -> float:
    """phi Mn under a factored thrust; zero if the thrust alone is too much."""
    point = capacity_at_thrust(section, thrust, phi, block)
    return max(0.0, _factor(phi, point.steel_strain) * point.moment) if point else 0.0


def capacity_at_eccentricity(
    section: Section, eccentricity: float, block: StressBlock = WHITNEY
) -> Strength:
    """The nominal strength under a compression at this distance |M|/N from mid-depth."""
    require_finite(eccentricity)
    e = abs(eccentricity)
    if not section.area + section.compression_area and e >= section.h / 2:
        return strength_at(section, 0.0, block)
    squashed = strength_at(section, math.inf, block)
    if squashed.moment > e * squashed.thrust and not block.assume_yield:
        # The load is short of the plastic centroid, so it is the other face that crushes.
        point = _along_ray(section.flipped(), -e, block)
        return point._replace(moment=-point.moment)
    return _along_ray(section, e, block)


def _along_ray(section: Section, e: float, block: StressBlock) -> Strength:
    bending = _search(section, block, lambda p: p.thrust)
    return _search(section, block, lambda p: e * p.thrust - p.moment, bending.neutral_axis)


def interaction_diagram(
    section: Section, points: int = 40, block: StressBlock = WHITNEY
) -> tuple[Strength, ...]:
    """Nominal strengths from pure tension to pure compression, the balanced point among them."""
    first, last = strength_at(section, 0.0, block), strength_at(section, math.inf, block)
    step = (last.thrust - first.thrust) / max(1, points - 2)
    between = (
        capacity_at_thrust(section, first.thrust + i * step, 1.0, block)
        for i in range(1, points - 2)
    )
    return tuple(sorted([first, last, balanced_point(section, block), *filter(None, between)]))


def _nominal_steel(
    s: Section, moment: float, thrust: float, block: StressBlock
) -> tuple[float, float]:
    """Tension steel for nominal forces, and its strain."""
    g, beta1 = block.force_per_depth(s), block.depth_factor(s)
    about_steel = s.moment_about_steel(moment, thrust)
    if thrust > 0 and abs(moment) <= thrust * (s.h - thrust / g) / 2:
        return 0.0, block.strain(s.d, thrust / g / beta1)
    if about_steel <= 0 and thrust <= 0:
        return abs(thrust) / s.fy, math.inf
    radicand = s.d**2 - 2 * about_steel / g
    if radicand < 0:
        return math.inf, 0.0
    a = s.d - math.sqrt(radicand)
    strain = block.strain(s.d, a / beta1)
    stress = _tension_stress(s, strain, block)
    if stress <= 0 or g * a < thrust:
        return math.inf, strain
    return (g * a - thrust) / stress, strain


def required_steel(
    section: Section,
    moment: float,
    thrust: float = 0.0,
    phi: Phi = 1.0,
    block: StressBlock = WHITNEY,
) -> float:
    """Tension steel for factored forces, by moments about that steel; the areas given are ignored.

    Zero if the concrete alone suffices, infinite if no area does. A tension that acts between
    the layers is all given to this one.
    """
    factor = _factor(phi, math.inf)
    for _ in range(500):
        area, strain = _nominal_steel(section, moment / factor, thrust / factor, block)
        allowed = _factor(phi, strain)
        if math.isinf(area) or allowed >= factor - 1e-13:
            return area * _ROUND_UP
        factor = allowed
    least = _factor(phi, -block.crushing_strain)
    return _nominal_steel(section, moment / least, thrust / least, block)[0] * _ROUND_UP
