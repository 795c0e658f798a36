"""Elastic behaviour under service loads: stresses, steel at allowable stress, and stiffness.

`n` is the modular ratio Es/Ec. A bar in compressed concrete counts n - 1 times its area.
"""

import math
from typing import NamedTuple

from ssi.concrete.materials import rupture_modulus
from ssi.concrete.section import Section, require_finite
from ssi.roots import find_root


class Stresses(NamedTuple):
    """`steel` is positive in tension; `concrete` (the greatest) and the other in compression."""

    concrete: float
    steel: float
    compression_steel: float
    neutral_axis: float


class Transformed(NamedTuple):
    """An uncracked section in units of concrete; the centroid is below the compressed face."""

    area: float
    centroid: float
    inertia: float


def _resultants(s: Section, n: float, top: float, bottom: float) -> tuple[float, float]:
    """Thrust and moment when Ec x strain runs from `top` to `bottom`, compression positive."""
    slope = (bottom - top) / s.h
    thrust = moment = 0.0
    if top > 0 or bottom > 0:
        start = 0.0 if top >= 0 else -top / slope
        end = s.h if bottom >= 0 else -top / slope
        upper, lower, depth = max(top, 0.0), max(bottom, 0.0), end - start
        thrust = s.b * depth * (upper + lower) / 2
        moment = thrust * (s.h / 2 - start) - s.b * depth**2 * (upper + 2 * lower) / 6
    for area, depth in ((s.area, s.d), (s.compression_area, s.compression_depth)):
        stress = top + slope * depth
        force = area * stress * (n - 1 if stress > 0 else n)
        thrust += force
        moment += force * (s.h / 2 - depth)
    return thrust, moment


def stresses(section: Section, moment: float, thrust: float, n: float) -> Stresses:
    """Stresses with no tension in the concrete, from full compression to full tension.

    They are infinite where there is no equilibrium, as in plain concrete under bending.
    """
    require_finite(moment, thrust, n)
    s, moment = section, abs(moment)
    if not moment and not thrust:
        return Stresses(0.0, 0.0, 0.0, 0.0)
    if not s.area + s.compression_area and moment >= thrust * s.h / 2:
        return Stresses(math.inf, math.inf, math.inf, 0.0)

    # Search on the direction of (mean strain, curvature): the direction of the forces turns
    # with it and, the work being positive, stays within a right angle of it.
    def faces(angle: float) -> tuple[float, float]:
        mean, bending = math.cos(angle), math.sin(angle)
        return mean + bending, mean - bending

    couple = 2 * moment / s.h

    def overshoot(angle: float) -> float:
        force, turning = _resultants(s, n, *faces(angle))
        return thrust * 2 * turning / s.h - couple * force

    aim = math.atan2(couple, thrust)
    top, bottom = faces(find_root(overshoot, aim - math.pi / 2, aim + math.pi / 2))
    force, turning = _resultants(s, n, top, bottom)
    size = math.hypot(force, 2 * turning / s.h)
    if not size:
        return Stresses(math.inf, math.inf, math.inf, 0.0)
    scale = math.hypot(thrust, couple) / size
    top, slope = scale * top, scale * (bottom - top) / s.h
    return Stresses(
        max(0.0, top, scale * bottom),
        -n * (top + slope * s.d),
        n * (top + slope * s.compression_depth),
        -top / slope if slope else math.copysign(math.inf, top),
    )


def required_steel(
    section: Section,
    moment: float,
    thrust: float,
    n: float,
    allowable_steel: float,
    allowable_concrete: float = math.inf,
) -> float:
    """Tension steel that works at its allowable stress; the areas given are ignored.

    Zero if the thrust keeps the stress lower without any; infinite if the concrete is then
    overstressed. A tension that acts between the layers is all given to this one.
    """
    s, fs = section, allowable_steel
    about_steel = s.moment_about_steel(moment, thrust)
    if not fs > 0:
        return math.inf
    if about_steel <= 0 and thrust <= 0:
        return abs(thrust) / fs

    def compression(c: float) -> float:
        return fs * c / (n * (s.d - c)) * s.b * c / 2

    c = find_root(lambda c: compression(c) * (s.d - c / 3) - about_steel, 0.0, s.d)
    area = max(0.0, (compression(c) - thrust) / fs)
    if allowable_concrete == math.inf:
        return area
    bare = Section(s.h, s.d, s.fc, s.fy, area, b=s.b)
    return area if stresses(bare, moment, thrust, n).concrete <= allowable_concrete else math.inf


def balanced_steel(
    section: Section, n: float, allowable_steel: float, allowable_concrete: float
) -> float:
    """The area with which both materials reach their allowable stress in pure bending."""
    k = n * allowable_concrete / (n * allowable_concrete + allowable_steel)
    return allowable_concrete * k * section.b * section.d / (2 * allowable_steel)


def transformed(section: Section, n: float) -> Transformed:
    s = section
    parts = (
        (s.b * s.h, s.h / 2),
        ((n - 1) * s.area, s.d),
        ((n - 1) * s.compression_area, s.compression_depth),
    )
    area = sum(part for part, _ in parts)
    centroid = sum(part * depth for part, depth in parts) / area
    transfer = sum(part * (depth - centroid) ** 2 for part, depth in parts)
    return Transformed(area, centroid, gross_inertia(s) + transfer)


def gross_inertia(section: Section) -> float:
    return section.b * section.h**3 / 12


def cracking_moment(section: Section, thrust: float = 0.0, rupture: float | None = None) -> float:
    """(fr + N/Ag) b h^2/6 on the gross section; fr is 7.5 sqrt(f'c) unless given."""
    require_finite(thrust)
    s = section
    fr = rupture_modulus(s.fc) if rupture is None else rupture
    return max(0.0, (fr + thrust / (s.b * s.h)) * s.b * s.h**2 / 6)


def cracked_inertia(section: Section, n: float) -> float:
    """Moment of inertia of the fully cracked section in pure bending; zero with no steel."""
    state = stresses(section, 1.0, 0.0, n)
    return state.neutral_axis / state.concrete


def effective_inertia(
    section: Section, moment: float, thrust: float, n: float, rupture: float | None = None
) -> float:
    """Branson's Ie = r^3 Ig + (1 - r^3) Icr <= Ig, r = Mcr/M (AASHTO LRFD 5.6.3.5.2).

    Thrust enters through the cracking moment only.
    """
    require_finite(moment)
    gross, cracking = gross_inertia(section), cracking_moment(section, thrust, rupture)
    if cracking and abs(moment) <= cracking:
        return gross
    share = (cracking / abs(moment)) ** 3 if cracking else 0.0
    return min(gross, share * gross + (1 - share) * cracked_inertia(section, n))
