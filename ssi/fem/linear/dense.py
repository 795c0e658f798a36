"""Elimination within one dense front, four rows by eight columns at a time.

`cholesky` and `lu` factor the first ``padded`` rows of an upper triangle and update the rest. They
leave each pivot's reciprocal in ``floors``, and return −1, or a row whose pivot was under that.
A front too large for the cache goes a panel of rows at a time, each packed for its update.
"""

from math import sqrt

import numpy as np

from ssi.fem.linear.simd import less_product, load, spread, store, times
from ssi.kernel import Floats, inlined, leaf

at = np.uint64  # an unsigned index spares numba's test for a negative one
PANEL = 64  # rows
_FITS_THE_CACHE = 160  # unknowns of a front
_CHUNK = 384  # columns of a panel that stay in the cache while every row passes them


@leaf
def _cholesky_rows(
    work: Floats, first: int, end: int, padded: int, size: int, stride: int, floors: Floats
) -> int:
    """These rows, which those before ``first`` have already updated."""
    for i in range(first, end, 4):
        row, depth = i * stride, min(i, padded)
        d0 = d1 = d2 = d3 = u01 = u02 = u03 = u12 = u13 = u23 = 0.0
        for j in range(i // 8 * 8, size, 8):
            r0, r1 = load(work, row + j), load(work, row + stride + j)
            r2, r3 = load(work, row + 2 * stride + j), load(work, row + 3 * stride + j)
            for above in range(first * stride, depth * stride, stride):
                column = load(work, above + j)
                r0 = less_product(r0, spread(work[at(above + i)]), column)
                r1 = less_product(r1, spread(work[at(above + i + 1)]), column)
                r2 = less_product(r2, spread(work[at(above + i + 2)]), column)
                r3 = less_product(r3, spread(work[at(above + i + 3)]), column)
            if i < padded:
                if j <= i:
                    store(work, row + j, r0)
                    store(work, row + stride + j, r1)
                    store(work, row + 2 * stride + j, r2)
                    store(work, row + 3 * stride + j, r3)
                    c0, c1, c2 = row + i, row + stride + i, row + 2 * stride + i
                    p0 = work[c0]
                    d0 = 1 / sqrt(p0)
                    u01, u02, u03 = work[c0 + 1] * d0, work[c0 + 2] * d0, work[c0 + 3] * d0
                    p1 = work[c1 + 1] - u01 * u01
                    d1 = 1 / sqrt(p1)
                    u12, u13 = (work[c1 + 2] - u01 * u02) * d1, (work[c1 + 3] - u01 * u03) * d1
                    p2 = work[c2 + 2] - u02 * u02 - u12 * u12
                    d2 = 1 / sqrt(p2)
                    u23 = (work[c2 + 3] - u02 * u03 - u12 * u13) * d2
                    p3 = work[c2 + stride + 3] - u03 * u03 - u13 * u13 - u23 * u23
                    d3 = 1 / sqrt(p3)
                    for lane, pivot in enumerate((p0, p1, p2, p3)):
                        if not pivot > floors[i + lane]:
                            return i + lane
                    floors[i], floors[i + 1], floors[i + 2], floors[i + 3] = d0, d1, d2, d3
                r0 = times(r0, spread(d0))
                r1 = times(less_product(r1, spread(u01), r0), spread(d1))
                r2 = less_product(less_product(r2, spread(u02), r0), spread(u12), r1)
                r2 = times(r2, spread(d2))
                r3 = less_product(less_product(r3, spread(u03), r0), spread(u13), r1)
                r3 = times(less_product(r3, spread(u23), r2), spread(d3))
            store(work, row + j, r0)
            store(work, row + stride + j, r1)
            store(work, row + 2 * stride + j, r2)
            store(work, row + 3 * stride + j, r3)
    return -1


@inlined
def _update_tile(
    work: Floats,
    tile: int,
    stride: int,
    columns: Floats,
    column_at: int,
    multipliers: Floats,
    multiplier_at: int,
    count: int,
    step: int,
) -> None:
    """Takes ``count`` rows, each ``step`` after the last, times their multipliers, off a tile."""
    r0, r1 = load(work, tile), load(work, tile + stride)
    r2, r3 = load(work, tile + 2 * stride), load(work, tile + 3 * stride)
    for offset in range(0, count * step, step):
        column = load(columns, column_at + offset)
        r0 = less_product(r0, spread(multipliers[at(multiplier_at + offset)]), column)
        r1 = less_product(r1, spread(multipliers[at(multiplier_at + offset + 1)]), column)
        r2 = less_product(r2, spread(multipliers[at(multiplier_at + offset + 2)]), column)
        r3 = less_product(r3, spread(multipliers[at(multiplier_at + offset + 3)]), column)
    store(work, tile, r0)
    store(work, tile + stride, r1)
    store(work, tile + 2 * stride, r2)
    store(work, tile + 3 * stride, r3)


@leaf
def _update_rows(
    work: Floats, other: Floats, i: int, first: int, end: int, size: int, stride: int
) -> None:
    """Takes off four rows those from ``first`` to ``end``, times the ``other``'s multipliers."""
    above = first * stride
    for j in range(i // 8 * 8, size, 8):
        _update_tile(
            work, i * stride + j, stride, work, above + j, other, above + i, end - first, stride
        )


@leaf
def _lu_rows(
    upper: Floats,
    lower: Floats,
    first: int,
    end: int,
    padded: int,
    size: int,
    stride: int,
    floors: Floats,
) -> int:
    for i in range(first, end, 4):
        _update_rows(upper, lower, i, first, min(i, padded), size, stride)
        _update_rows(lower, upper, i, first, min(i, padded), size, stride)
        for pivot in range(i, min(i + 4, padded)):
            row = pivot * stride
            if not abs(upper[row + pivot]) > floors[pivot]:
                return pivot
            floors[pivot] = 1 / upper[row + pivot]
            for j in range(i // 8 * 8, size, 8):
                store(lower, row + j, times(load(lower, row + j), spread(floors[pivot])))
            for later in range(pivot + 1, i + 4):
                below = later * stride
                of_upper, of_lower = spread(lower[row + later]), spread(upper[row + later])
                for j in range(i // 8 * 8, size, 8):
                    reduced = less_product(load(upper, below + j), of_upper, load(upper, row + j))
                    store(upper, below + j, reduced)
                    reduced = less_product(load(lower, below + j), of_lower, load(lower, row + j))
                    store(lower, below + j, reduced)
    return -1


@leaf
def _pack(work: Floats, packed: Floats, first: int, end: int, size: int, stride: int) -> None:
    """Each strip of eight columns of a panel becomes one unbroken run."""
    for i in range(first, end):
        for j in range(end // 8 * 8, size, 8):
            store(packed, j * PANEL + 8 * (i - first), load(work, i * stride + j))


@leaf
def _update_rest(
    work: Floats, packed: Floats, other: Floats, first: int, end: int, size: int, stride: int
) -> None:
    """Takes a packed panel, times the ``other``'s multipliers, off all the rows below it."""
    for chunk in range(end // 8 * 8, size, _CHUNK):
        last = min(chunk + _CHUNK, size)
        for i in range(end, last, 4):
            multiplier_at = i // 8 * 8 * PANEL + i % 8
            for j in range(max(chunk, i // 8 * 8), last, 8):
                tile = i * stride + j
                _update_tile(
                    work, tile, stride, packed, j * PANEL, other, multiplier_at, end - first, 8
                )


@leaf
def cholesky(
    work: Floats, packed: Floats, padded: int, size: int, stride: int, floors: Floats
) -> int:
    is_small = size <= _FITS_THE_CACHE
    for first in range(0, padded, PANEL):
        end = size if is_small else min(first + PANEL, padded)
        loose = _cholesky_rows(work, first, end, padded, size, stride, floors)
        if loose >= 0 or is_small:
            return loose
        _pack(work, packed, first, end, size, stride)
        _update_rest(work, packed, packed, first, end, size, stride)
    return -1


@leaf
def lu(
    upper: Floats,
    lower: Floats,
    packed_upper: Floats,
    packed_lower: Floats,
    padded: int,
    size: int,
    stride: int,
    floors: Floats,
) -> int:
    """``lower`` is the lower triangle transposed, and its factor has a unit diagonal."""
    is_small = size <= _FITS_THE_CACHE
    for first in range(0, padded, PANEL):
        end = size if is_small else min(first + PANEL, padded)
        loose = _lu_rows(upper, lower, first, end, padded, size, stride, floors)
        if loose >= 0 or is_small:
            return loose
        _pack(upper, packed_upper, first, end, size, stride)
        _pack(lower, packed_lower, first, end, size, stride)
        _update_rest(upper, packed_upper, packed_lower, first, end, size, stride)
        _update_rest(lower, packed_lower, packed_upper, first, end, size, stride)
    return -1
