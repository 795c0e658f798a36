"""The one root finder. Importing scipy's would take longer than all of `ssi loads`."""

from collections.abc import Callable


def find_root(
    residual: Callable[[float], float], low: float, high: float, precision: float = 4e-15
) -> float:
    """Where a rising function first reaches zero. The ends are never evaluated.

    False position (Illinois) once both ends have a value, with halving as the safeguard.
    `precision` is a share of the interval.
    """
    tolerance = precision * (high - low)
    below = above = last = 0.0
    for step in range(80):
        if high - low <= 2 * tolerance:
            break
        x = (low + high) / 2
        if below < 0 <= above and (above or step % 2) and step < 30:
            x = low + (high - low) * below / (below - above)
            x = min(high - tolerance, max(low + tolerance, x))
        value = residual(x)
        if value < 0:
            low, below, above = x, value, above / 2 if last < 0 else above
        else:
            high, above, below = x, value, below / 2 if last > 0 else below
        last = value
    return (low + high) / 2
