"""The kernels of soil whose moduli follow its stress: Duncan's hyperbola, and a table.

They work in the plane, with p = (σx + σy)/2, s = (σx − σy)/2 and τ. Then dp = k·(dεx + dεy),
ds = G·(dεx − dεy) and dτ = G·dγ, where k = B + G/3 is the plane bulk modulus.
"""

from math import exp, log, sin, sqrt

import numpy as np

from ssi.kernel import Floats, Ints, kernel, leaf, lean_kernel
from ssi.materials.base import SHEAR_FAILURE, TENSION_FAILURE

# Columns of a law. An overburden table follows them as (stress, modulus) pairs.
KIND, PA, K, KUR, N, RF, COHESION, PHI, PHI_DROP, SIN_PHI, COS_PHI, V1, V2, V3 = range(14)
FLOOR, MOST_LEVEL, MOST_SOFTENING, LEAST_NU, MOST_NU, FAILURE, END_POINTS, NEW_SHARE = range(14, 22)
LEAST_STRENGTH, TABLE = 22, 23
E_NU, E_B, SELIG, CONSTANT_NU, OVERBURDEN = range(5)
NO_FAILURE, ENVELOPE, CANDE_FAILURE = range(3)
# Columns of the state: the past maximum of `_loading`, and E and B at the end of the last step.
PEAK, LAST_YOUNG, LAST_BULK = range(3)

# A failed element keeps this share of its moduli. The stress that it gains so is taken away in the
# next step, so this is a viscosity. A thousandth makes the answer scatter by several percent.
FAILED_SHARE = 0.03
# Eur is fully in force this far below the past maximum (Duncan, Seed, Wong and Ozawa 1984).
# A jump at the maximum itself would never converge.
UNLOADING_BAND = 0.25
# Sand has no tensile strength. This share of the least strength only keeps it from chattering.
_TENSION_IN_SAND = 0.1
_SMALL_STRENGTH = 0.1  # atmospheres; an overshoot is measured against at least this
_LOG10_E = 0.4342944819032518


@leaf
def _in_plane(stress: Floats, point: int) -> tuple[float, float, float]:
    """p, s and τ."""
    x, y = stress[point, 0], stress[point, 1]
    return (x + y) / 2, (x - y) / 2, stress[point, 3]


@leaf
def _clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@leaf
def _friction(law: Floats, log_s3: float) -> tuple[float, float]:
    if law[PHI_DROP] == 0:
        return law[SIN_PHI], law[COS_PHI]
    sine = sin(_clip(law[PHI] - law[PHI_DROP] * log_s3 * _LOG10_E, 0.0175, 1.4))
    return sine, sqrt(1 - sine * sine)


@leaf
def _strength(law: Floats, p: float, radius: float) -> tuple[float, float, float, float, float]:
    """σ3 after its floor, ln(σ3/pa), sin φ, cos φ and the stress level S."""
    s3 = max(p - radius, law[FLOOR])
    log_s3 = log(s3 / law[PA])
    sine, cosine = _friction(law, log_s3)
    return s3, log_s3, sine, cosine, radius * (1 - sine) / (law[COHESION] * cosine + s3 * sine)


@leaf
def _loading(law: Floats, s3: float, level: float) -> float:
    """The stress state S·(σ3/pa)^¼ of Duncan, Seed, Wong and Ozawa (1984).

    With S alone, soil that once failed at the surface would count as unloading for ever.
    """
    return min(level, law[MOST_LEVEL]) * sqrt(sqrt(s3 / law[PA]))


@leaf
def _table_modulus(law: Floats, vertical: float) -> float:
    last = TABLE + 2 * (int(law[V2]) - 1)
    at = TABLE + 2
    while at < last and law[at] < vertical:
        at += 2
    share = _clip((vertical - law[at - 2]) / (law[at] - law[at - 2]), 0.0, 1.0)
    return law[at - 1] + share * (law[at + 1] - law[at - 1])


@leaf
def _tangent(
    law: Floats, p: float, s: float, tau: float, peak: float
) -> tuple[float, float, float, float]:
    """Tangent E and B (Duncan and Chang 1970; Duncan et al. 1980; Selig 1988), sin φ and cos φ."""
    if law[KIND] == OVERBURDEN:
        young = _table_modulus(law, p - s)
        return young, young / (3 - 6 * law[V1]), 0.0, 1.0
    radius = sqrt(s * s + tau * tau)
    s3, log_s3, sine, cosine, level = _strength(law, p, radius)
    initial = law[K] * law[PA] * exp(law[N] * log_s3)
    left = 1 - min(law[RF] * min(level, law[MOST_LEVEL]), law[MOST_SOFTENING])
    young = initial * left * left
    if law[KUR] > 0 and peak > 0:
        unloaded = min((1 - _loading(law, s3, level) / peak) / UNLOADING_BAND, 1.0)
        if unloaded > 0:
            young *= (initial * law[KUR] / law[K] / young) ** unloaded
    if law[KIND] == E_B:
        bulk = law[V1] * law[PA] * exp(law[V2] * log_s3)
    elif law[KIND] == SELIG:
        # The mean stress needs ν, which needs the bulk modulus; three passes settle it.
        bulk = law[V1] * law[PA]
        for _ in range(3):
            nu = _clip(0.5 - young / (6 * bulk), law[LEAST_NU], law[MOST_NU])
            mean = (1 + nu) * 2 * max(p, 0.0) / 3
            bulk = law[V1] * law[PA] * (1 + mean / (law[V1] * law[PA] * law[V2])) ** 2
    else:
        nu = law[V1]
        if law[KIND] == E_NU:
            axial_strain = 2 * radius / (initial * left)
            nu = (nu - law[V2] * log_s3 * _LOG10_E) / max(1 - law[V3] * axial_strain, 0.01) ** 2
        bulk = young / (3 - 6 * _clip(nu, law[LEAST_NU], law[MOST_NU]))
    if law[FAILURE] == CANDE_FAILURE:
        bulk = _clip(bulk, young / 3, 8 * young)
        torn = min(-(p + radius) / (0.1 * law[FLOOR]), 1.0)
        if torn > 0:
            young *= (0.0025 * initial / young) ** torn
            bulk *= (0.0025 * initial / 0.6 / bulk) ** torn
    return young, bulk, sine, cosine


@leaf
def _plane_moduli(law: Floats, young: float, bulk: float) -> tuple[float, float]:
    nu = _clip(0.5 - young / (6 * bulk), law[LEAST_NU], law[MOST_NU])
    shear = young / (2 + 2 * nu)
    return shear / (1 - 2 * nu), shear


@leaf
def _most_tension(law: Floats, sine: float, cosine: float) -> float:
    """That of the envelope's apex, but no more than the least strength."""
    least = law[LEAST_STRENGTH]
    if law[COHESION] * cosine >= least * sine:
        return least
    return max(law[COHESION] * cosine / sine, _TENSION_IN_SAND * least)


@leaf
def _largest_radius(law: Floats, p: float, sine: float, cosine: float) -> float:
    """Of a Mohr circle centred on p that passes neither the envelope nor the tension limit."""
    tension = _most_tension(law, sine, cosine)
    in_shear = max(law[COHESION] * cosine + p * sine, law[LEAST_STRENGTH])
    return max(min(in_shear, p + tension), tension / 2)


@leaf
def _shear_to_envelope(s: float, tau: float, ds: float, dtau: float, limit: float) -> float:
    """The shear modulus at which the strain (ds, dtau) takes the stress just to the limit."""
    square, along = ds * ds + dtau * dtau, s * ds + tau * dtau
    if square < 1e-40:
        return np.inf
    room = max(limit * limit - s * s - tau * tau, 0.0)
    return (sqrt(along * along + square * room) - along) / square


@lean_kernel
def step_moduli(
    table: Floats,
    points: Ints,
    stress: Floats,
    state: Floats,
    stress_step: Floats,
    strain_step: Floats,
    moduli: Floats,
    new_state: Floats,
) -> None:
    """The moduli (k, G) that the law gives each point over a trial step, and those at its end."""
    for i in points:
        law = table[i if len(table) > 1 else 0]
        share = 1.0 if law[END_POINTS] else 0.5
        p, s, tau = _in_plane(stress, i)
        dp, ds, dtau = _in_plane(stress_step, i)
        young, bulk, sine, cosine = _tangent(
            law, p + share * dp, s + share * ds, tau + share * dtau, state[i, PEAK]
        )
        if law[END_POINTS]:
            new_state[i, LAST_YOUNG], new_state[i, LAST_BULK] = young, bulk
            weight = 0.5 if state[i, LAST_YOUNG] > 0 else law[NEW_SHARE]
            young = weight * young + (1 - weight) * state[i, LAST_YOUNG]
            bulk = weight * bulk + (1 - weight) * state[i, LAST_BULK]
        plane_bulk, shear = _plane_moduli(law, young, bulk)
        if law[FAILURE] == ENVELOPE:
            volume = strain_step[i, 0] + strain_step[i, 1] + strain_step[i, 2]
            distortion = strain_step[i, 0] - strain_step[i, 1]
            limit = _largest_radius(law, p + dp, sine, cosine)
            allowed = _shear_to_envelope(s, tau, distortion, strain_step[i, 3], limit)
            shear = _clip(allowed, FAILED_SHARE * shear, shear)
            if volume < 0:
                allowed = (-_most_tension(law, sine, cosine) / 2 - p) / volume
                plane_bulk = _clip(allowed, FAILED_SHARE * plane_bulk, plane_bulk)
        moduli[i, 0] = plane_bulk
        moduli[i, 1] = shear


@lean_kernel
def remember(table: Floats, points: Ints, stress: Floats, tried: Floats, state: Floats) -> None:
    """Bring the state up to date with a converged stress. ``tried`` is from `step_moduli` to it."""
    for i in points:
        law = table[i if len(table) > 1 else 0]
        p, s, tau = _in_plane(stress, i)
        state[i, LAST_YOUNG], state[i, LAST_BULK] = tried[i, LAST_YOUNG], tried[i, LAST_BULK]
        if law[KUR] > 0:
            s3, _, _, _, level = _strength(law, p, sqrt(s * s + tau * tau))
            state[i, PEAK] = max(state[i, PEAK], _loading(law, s3, level))


@lean_kernel
def assess(
    table: Floats,
    points: Ints,
    stress: Floats,
    level: Floats,
    overshoot: Floats,
    failure: Ints,
    to_envelope: Floats,
) -> None:
    """``to_envelope`` gets the rise of p and the share of shear to lose, to get inside."""
    for i in points:
        law = table[i if len(table) > 1 else 0]
        p, s, tau = _in_plane(stress, i)
        radius = sqrt(s * s + tau * tau)
        _, _, sine, cosine, level[i] = _strength(law, p, radius)
        tension = _most_tension(law, sine, cosine)
        if p - radius < -0.9 * tension:
            failure[i] = TENSION_FAILURE
        elif level[i] >= 0.95 and radius >= 0.95 * law[LEAST_STRENGTH]:
            failure[i] = SHEAR_FAILURE
        if law[FAILURE] == ENVELOPE:
            limit = _largest_radius(law, p, sine, cosine)
            rise = max(-tension / 2 - p, 0.0)
            excess = max(radius - limit, 0.0)
            to_envelope[i, 0] = rise
            to_envelope[i, 1] = excess / radius if excess > 0 else 0.0
            overshoot[i] = (rise + excess) / max(limit, _SMALL_STRENGTH * law[PA])


@kernel
def friction_at(laws: Floats, stress: Floats) -> Floats:
    """tan φ, with a row of ``laws`` for each stress."""
    found = np.empty(len(stress))
    for i in range(len(stress)):
        p, s, tau = _in_plane(stress, i)
        _, _, sine, cosine, _ = _strength(laws[i], p, sqrt(s * s + tau * tau))
        found[i] = sine / cosine
    return found
