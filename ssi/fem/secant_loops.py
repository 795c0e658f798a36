"""The loops over stress points that judge an iteration of the moduli, and make the next."""

from math import exp, log, sqrt

from ssi.kernel import Floats, Ints, lean_kernel

_LEAST_RELAXATION, _MOST_RELAXATION = 0.05, 1.0
_LARGEST_MOVE = 3.0  # in the logarithm of a modulus


@lean_kernel
def mismatch(
    points: Ints, sizes: Floats, stress_step: Floats, used: Floats, wanted: Floats
) -> tuple[float, float, float, int]:
    """The change of stress that the law's moduli would make; the step's; and the worst point's.

    Weighting by size, not area, makes each term a force, so the small elements at a structure are
    not outvoted by the large ones far away.
    """
    error, total, largest, worst = 0.0, 0.0, -1.0, 0
    for p in points:
        mean = abs(stress_step[p, 0] + stress_step[p, 1]) / 2
        deviator = sqrt((stress_step[p, 0] - stress_step[p, 1]) ** 2 / 4 + stress_step[p, 3] ** 2)
        own = mean * abs(wanted[p, 0] - used[p, 0]) / sqrt(wanted[p, 0] * used[p, 0])
        own += deviator * abs(wanted[p, 1] - used[p, 1]) / sqrt(wanted[p, 1] * used[p, 1])
        own *= sizes[p]
        error += own
        total += (mean + deviator) * sizes[p]
        if own > largest:
            largest, worst = own, p
    return error, total, largest, worst


@lean_kernel
def relax(points: Ints, moduli: Floats, wanted: Floats, gaps: Floats, factors: Floats) -> None:
    """Move each modulus toward the law's by its own Aitken factor, which damps any that swings."""
    for p in points:
        for which in range(2):
            gap, before = log(wanted[p, which] / moduli[p, which]), gaps[p, which]
            factor = factors[p, which]
            if gap * before < 0:
                factor = max(factor * before / (before - gap), _LEAST_RELAXATION)
            elif before != 0:
                factor = min(factor * 1.5, _MOST_RELAXATION)
            gaps[p, which] = gap
            factors[p, which] = factor
            moduli[p, which] *= exp(min(max(factor * gap, -_LARGEST_MOVE), _LARGEST_MOVE))
