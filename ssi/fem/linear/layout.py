"""Which unknowns each front holds now, and where its elements and its children go in it.

It is worked out again only where elements come or go, or supports change.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ssi.fem.linear.dense import at
from ssi.fem.linear.dissection import END, LEFT, PIVOT_END, PIVOTS, SIZE, START, Dissection
from ssi.kernel import Flags, Ints, leaf, lean_kernel

# Columns of a front's record: where its storage starts, and how much of it is in use now.
# Its update is at UPDATE_AT: that is KEPT_AT, or on a stack if it will not be wanted again.
UNKNOWNS_AT, PANEL_AT, KEPT_AT, UPDATE_AT, LIVE_PIVOTS, LIVE_BORDER = range(6)
# Marks of this factorisation, which a parent inherits. A front MAY_CHANGE unless all in it lasts.
STALE, RESHAPED, FLEETING, MAY_CHANGE = range(6, 10)
Indices = NDArray[np.int32]


class Layout(NamedTuple):
    fronts: Ints
    elements: Ints
    records: Ints
    unknowns: Indices  # of each front: its pivots, and then its border
    in_parent: Indices  # beside those of a border: their columns in the parent
    in_leaf: Indices  # (elements, width): the column of each unknown, or −1
    equations: Indices  # (elements, width), as they were laid out; −1 for an element that is away


def storage_needs(fronts: Ints) -> Ints:
    """For each front at its fullest: unknowns, entries of the factor, and entries of its update."""
    size, pivots = fronts[:, SIZE], fronts[:, PIVOTS]
    border = size - pivots
    return np.column_stack([size, pivots * ((size + 18) // 8 * 8), border * (border + 1) // 2])


def stack_size(fronts: Ints) -> int:
    """Enough for the updates that wait for their parents: one at each depth, and one more."""
    updates = storage_needs(fronts)[:, 2]
    total = updates.max()
    level = np.zeros(1, np.int64)
    while len(level):
        total += updates[level].max()
        parents = level[fronts[level, LEFT] > 0]
        level = np.concatenate([parents + 1, fronts[parents, LEFT]])
    return int(total)


def empty_layout(dissection: Dissection, width: int) -> Layout:
    needs = storage_needs(dissection.fronts)
    records = np.zeros((len(needs), 10), np.int64)
    records[1:, :3] = np.cumsum(needs, axis=0)[:-1]
    records[:, UPDATE_AT] = records[:, KEPT_AT]
    unknowns, in_parent = np.empty((2, needs[:, 0].sum()), np.int32)
    in_leaf, equations = np.full((2, len(dissection.elements), width), -1, np.int32)
    return Layout(*dissection[:2], records, unknowns, in_parent, in_leaf, equations)


@leaf
def padded_shape(pivots: int, border: int) -> tuple[int, int]:
    """Where the border starts and the row length, both padded to whole tiles."""
    padded = (pivots + 3) // 4 * 4
    stride = (padded + border + 7) // 8 * 8
    return padded, stride + 8 * (stride % 64 == 0)  # such strides collide in the cache


@leaf
def _leaf_unknowns(own: Ints, equations: Indices, unknowns: Indices, base: int, place: Ints) -> int:
    """List the unknowns of the elements, in order."""
    count = 0
    for e in own:
        for a in range(equations.shape[1]):
            unknown = equations[e, a]
            if unknown < 0:
                continue
            known = place[unknown]
            if known < count and unknowns[base + known] == unknown:
                continue
            unknowns[base + count] = unknown
            place[unknown] = count
            count += 1
    for i in range(base + 1, base + count):
        unknown = unknowns[i]
        j = i
        while j > base and unknowns[at(j - 1)] > unknown:
            unknowns[at(j)] = unknowns[at(j - 1)]
            j -= 1
        unknowns[j] = unknown
    return count


@leaf
def border_of(records: Ints, front: int) -> tuple[int, int]:
    """Its start and end among the unknowns."""
    start = records[front, UNKNOWNS_AT] + records[front, LIVE_PIVOTS]
    return start, start + records[front, LIVE_BORDER]


@leaf
def _merge_borders(records: Ints, left: int, right: int, unknowns: Indices, base: int) -> int:
    a, a_end = border_of(records, left)
    b, b_end = border_of(records, right)
    count = 0
    while a < a_end or b < b_end:
        from_a = unknowns[a] if a < a_end else 1 << 62
        from_b = unknowns[b] if b < b_end else 1 << 62
        unknowns[base + count] = min(from_a, from_b)
        a += from_a <= from_b
        b += from_b <= from_a
        count += 1
    return count


@lean_kernel
def lay_out(
    first: int,
    end: int,
    fronts: Ints,
    elements: Ints,
    records: Ints,
    unknowns: Indices,
    in_parent: Indices,
    in_leaf: Indices,
    equations: Indices,
    wanted: Ints,
    active: Flags,
    changed: Flags,
    fleeting: Flags,
    lasting: Flags,
    place: Ints,
) -> None:
    """Brings a run of fronts up to the ``wanted`` equations, and marks those to factor again."""
    width = equations.shape[1]
    for front in range(end - 1, first - 1, -1):
        left = fronts[front, LEFT]
        own = elements[fronts[front, START] : fronts[front, START if left else END]]
        for mark in range(STALE, MAY_CHANGE + 1):
            records[front, mark] = records[left, mark] | records[front + 1, mark] if left else 0
        for e in own:
            records[front, FLEETING] |= fleeting[e]
            records[front, MAY_CHANGE] |= not lasting[e]
            if changed[e]:
                records[front, STALE] = 1
                for a in range(width):
                    equation = wanted[e, a] if active[e] else -1
                    records[front, RESHAPED] |= equation != equations[e, a]
                    equations[e, a] = equation
        if not records[front, RESHAPED]:
            continue
        base = records[front, UNKNOWNS_AT]
        if left:
            count = _merge_borders(records, left, front + 1, unknowns, base)
        else:
            count = _leaf_unknowns(own, equations, unknowns, base, place)
        pivots = 0
        while pivots < count and unknowns[base + pivots] < fronts[front, PIVOT_END]:
            pivots += 1
        records[front, LIVE_PIVOTS] = pivots
        records[front, LIVE_BORDER] = count - pivots
        padding = -pivots % 4
        for i in range(count):
            place[unknowns[base + i]] = i if i < pivots else i + padding
        for e in own:
            for a in range(width):
                in_leaf[e, a] = place[equations[e, a]] if equations[e, a] >= 0 else -1
        for side in range(2 if left else 0):
            start, stop = border_of(records, front + 1 if side else left)
            for i in range(start, stop):
                in_parent[i] = place[unknowns[i]]
