"""Marston–Spangler load coefficients. ``x`` is the fill height over the width that governs."""

from collections.abc import Callable
from math import exp, expm1

from ssi.roots import find_root

# Spangler's values of Kμ: they give the greatest load in each condition.
PROJECTION_K_MU = 0.19
DITCH_K_MU = 0.13
# No plane of equal settlement lies this many widths up, and e^(kx) would overflow farther out.
_HIGHEST_PLANE = 200.0


def root(function: Callable[[float], float], low: float, high: float) -> float | None:
    """None if the function has one sign at both ends."""
    at_low = function(low)
    at_high = function(high)
    if at_low * at_high > 0:
        return None
    sense = 1 if at_high > at_low else -1
    return find_root(lambda x: sense * function(x), low, high)


def _sheared_prism(x: float, xe: float, k: float) -> float:
    """Load coefficient with side shear up to the plane of equal settlement xe; k is signed."""
    return expm1(k * xe) / k + (x - xe) * exp(k * xe)


def ditch_coefficient(x: float, k_mu: float) -> float:
    """Cd in W = Cd·γ·Bd², with x = H/Bd."""
    return _sheared_prism(x, x, -2 * k_mu)


def projection_coefficient(x: float, rsd_p: float) -> float:
    """Cc in W = Cc·γ·Bc², with x = H/Bc and rsd_p the settlement ratio times the projection."""
    if rsd_p == 0:
        return x
    k = 2 * PROJECTION_K_MU if rsd_p > 0 else -2 * DITCH_K_MU
    return _sheared_prism(x, projection_plane(x, rsd_p), k)


def projection_plane(x: float, rsd_p: float) -> float:
    """He/Bc, the height of the plane of equal settlement; x itself where the fill has none."""
    sign, r = (1 if rsd_p > 0 else -1), abs(rsd_p)
    k = 2 * (PROJECTION_K_MU if rsd_p > 0 else DITCH_K_MU)

    def unequal_settlement(xe: float) -> float:
        growth = expm1(sign * k * xe) / (sign * k)
        return (
            (1 / k + sign * (x - xe) + r / 3) * growth
            + sign * xe**2 / 2
            + r / 3 * (x - xe) * exp(sign * k * xe)
            - xe / k
            - sign * x * xe
            - r * x
        )

    xe = root(unequal_settlement, 0, min(x, _HIGHEST_PLANE))
    return x if xe is None else xe


def negative_projection_coefficient(x: float, p: float, rsd: float) -> float:
    """Cn in W = Cn·γ·Bd², for a ditch of depth p·Bd over the culvert; rsd is 0 or less."""
    return _sheared_prism(x, negative_projection_plane(x, p, rsd), -2 * DITCH_K_MU)


def negative_projection_plane(x: float, p: float, rsd: float) -> float:
    """He/Bd, from the top of the culvert; x itself where the fill has no such plane."""
    k, above = 2 * DITCH_K_MU, x - p

    def unequal_settlement(xe: float) -> float:
        f = ditch_coefficient(xe, DITCH_K_MU)
        return (
            f * (above - xe - 1 / k)
            - xe * (above - xe / 2 - 1 / k)
            - 2 / 3 * rsd * p * (f + (above - xe) * exp(-k * xe))
        )

    xe = root(unequal_settlement, 0, min(above, _HIGHEST_PLANE)) if above > 0 else None
    return x if xe is None else p + xe


def transition_width_ratio(x: float, rsd_p: float, k_mu: float) -> float:
    """Bd/Bc beyond which a trench loads the culvert as an embankment does; x = H/Bc."""
    projecting = projection_coefficient(x, rsd_p)
    ratio = root(lambda b: ditch_coefficient(x / b, k_mu) * b**2 - projecting, 1, 1e4)
    return ratio or 1.0
