"""Factoring and substituting, over a run of fronts. Runs that share no subtree may go at once.

A front is held as an upper triangle. The LU holds two, the second of which is the lower transposed.
"""

from ssi.fem.linear.dense import at, cholesky, lu
from ssi.fem.linear.dissection import END, LEFT, PARENT, START
from ssi.fem.linear.layout import (
    FLEETING,
    KEPT_AT,
    LIVE_BORDER,
    LIVE_PIVOTS,
    MAY_CHANGE,
    PANEL_AT,
    STALE,
    UNKNOWNS_AT,
    UPDATE_AT,
    Indices,
    border_of,
    padded_shape,
)
from ssi.fem.linear.simd import lane_sum, less_product, load, plus_first, spread, store
from ssi.kernel import Flags, Floats, Ints, leaf, lean_kernel

# A pivot this small beside its element stiffnesses is rounding error: the model is a mechanism.
_SINGULAR = 1e-15
_UNSYMMETRIC = 1e-9  # of the element's greatest stiffness
_BAND = 32  # rows, few enough to stay in the cache
# The factor's rows, the updates, a front to work on, and room to pack some of its rows.
Triangle = tuple[Floats, Floats, Floats, Floats]


@lean_kernel
def first_unsymmetric(stiffness: Floats, active: Flags, changed: Flags) -> int:
    for e in range(len(stiffness)):
        if active[e] and changed[e]:
            difference = greatest = 0.0
            for a in range(stiffness.shape[1]):
                greatest += abs(stiffness[e, a, a])
                for b in range(a):
                    difference += abs(stiffness[e, a, b] - stiffness[e, b, a])
            if difference > _UNSYMMETRIC * greatest:
                return e
    return -1


@leaf
def _add_elements(
    own: Ints, in_leaf: Indices, stiffness: Floats, work: Floats, row_step: int, column_step: int
) -> None:
    width = in_leaf.shape[1]
    for e in own:
        for a in range(width):
            if in_leaf[e, a] >= 0:
                row = in_leaf[e, a] * row_step
                for b in range(width):
                    if in_leaf[e, b] >= 0:
                        work[at(row + in_leaf[e, b] * column_step)] += stiffness[e, a, b]


@leaf
def _add_symmetric(
    own: Ints, in_leaf: Indices, stiffness: Floats, work: Floats, stride: int
) -> None:
    """Only what falls on the upper triangle."""
    for e in own:
        columns = in_leaf[at(e)]
        matrix = stiffness[at(e)]
        for a in range(at(len(columns))):
            row = columns[a]
            if row < 0:
                continue
            work[at(row * stride + row)] += matrix[a, a]
            for b in range(a):
                column = columns[b]
                if column >= 0:
                    # Two unknowns of an element may be one, as where a link's ends are tied.
                    entry = matrix[a, b] * (2.0 if column == row else 1.0)
                    work[at(min(row, column) * stride + max(row, column))] += entry


@leaf
def _add_child(
    records: Ints, child: int, in_parent: Indices, updates: Floats, work: Floats, stride: int
) -> None:
    """By strips of up to eight columns that stay together, down a band of rows at a time.

    What falls below the diagonal is never read.
    """
    start, end = border_of(records, child)
    for top in range(start, end, _BAND):
        above = top - start
        band_at = records[child, UPDATE_AT] + above * (end - start) - above * (above - 1) // 2
        j = top
        while j < end:
            column = in_parent[at(j)]
            lanes = 1
            while lanes < 8 and j + lanes < end and in_parent[at(j + lanes)] == column + lanes:
                lanes += 1
            source = band_at + j - top
            for i in range(top, min(j + lanes, top + _BAND)):
                target = in_parent[at(i)] * stride + column
                store(work, target, plus_first(load(work, target), load(updates, source), lanes))
                source += end - i - 1
            j += lanes


@leaf
def _clear(work: Floats, whole: bool, size: int, stride: int) -> None:
    for i in range((size + 3) // 4 * 4):
        for j in range(0 if whole else max(i // 8 * 8 - 8, 0), size, 8):
            store(work, i * stride + j, spread(0.0))


@leaf
def _keep(record: Ints, padded: int, stride: int, triangle: Triangle) -> None:
    """Moves a finished front's rows into the factor, and the rest into its update."""
    panels, updates, work, _ = triangle
    size = padded + record[LIVE_BORDER]
    target = record[PANEL_AT]
    for i in range(record[LIVE_PIVOTS]):
        for j in range(i // 8 * 8, size, 8):
            store(panels, target + j, load(work, i * stride + j))
        for j in range(i // 8 * 8, i + 1):
            panels[at(target + j)] = 0.0
        target += stride
    target = record[UPDATE_AT]
    for i in range(padded, size):
        j = i
        # A whole vector may spill into the next rows, but not past the last.
        while j < size and (size - i > 4 or j + 8 <= size):
            store(updates, target + j - i, load(work, i * stride + j))
            j += 8
        for rest in range(j, size):
            updates[at(target + rest - i)] = work[at(i * stride + rest)]
        target += size - i


@leaf
def _place_update(records: Ints, front: int, left: int, stacks: bool, top: int) -> int:
    """Takes the children's updates off the stack, and may put this one on. Returns the new top."""
    for side in range(2 if left else 0):
        child = front + 1 if side else left
        if records[child, UPDATE_AT] != records[child, KEPT_AT]:
            top = min(top, records[child, UPDATE_AT])
    if not stacks:
        records[front, UPDATE_AT] = records[front, KEPT_AT]
        return top
    records[front, UPDATE_AT] = top
    border = records[front, LIVE_BORDER]
    return top + border * (border + 1) // 2


@lean_kernel
def factor(
    first: int,
    end: int,
    fronts: Ints,
    elements: Ints,
    records: Ints,
    unknowns: Indices,
    in_parent: Indices,
    in_leaf: Indices,
    stiffness: Floats,
    reciprocals: Floats,
    floors: Floats,
    top: int,
    upper: Triangle,
    lower: Triangle | None,
) -> int:
    """The stale fronts of the run. Returns −1, or an equation that nothing holds.

    An update that is not kept goes on the thread's stack, whose ``top`` is a place in the updates.
    """
    _, updates, work, packed = upper
    for front in range(end - 1, first - 1, -1):
        if not records[front, STALE]:
            continue
        left = fronts[front, LEFT]
        own = elements[fronts[front, START] : fronts[front, END]]
        pivots = records[front, LIVE_PIVOTS]
        padded, stride = padded_shape(pivots, records[front, LIVE_BORDER])
        size = padded + records[front, LIVE_BORDER]
        # The run's last update must outlive the stack, which the thread's next run starts afresh.
        is_kept = front == first or (
            records[fronts[front, PARENT], MAY_CHANGE] > 0 and not records[front, FLEETING]
        )
        top = _place_update(records, front, left, not is_kept, top)
        _clear(work, not left and lower is not None, size, stride)
        if left:
            _add_child(records, left, in_parent, updates, work, stride)
            _add_child(records, front + 1, in_parent, updates, work, stride)
        elif lower is None:
            _add_symmetric(own, in_leaf, stiffness, work, stride)
        else:
            _add_elements(own, in_leaf, stiffness, work, stride, 1)
        for i in range(padded):
            work[i * stride + i] += i >= pivots
            floors[i] = _SINGULAR * abs(work[i * stride + i])
        if lower is None:
            loose = cholesky(work, packed, padded, size, stride, floors)
        else:
            _, handed_on, transposed, also_packed = lower
            _clear(transposed, not left, size, stride)
            if left:
                _add_child(records, left, in_parent, handed_on, transposed, stride)
                _add_child(records, front + 1, in_parent, handed_on, transposed, stride)
            else:
                _add_elements(own, in_leaf, stiffness, transposed, 1, stride)
            loose = lu(work, transposed, packed, also_packed, padded, size, stride, floors)
            _keep(records[front], padded, stride, lower)
        base = records[front, UNKNOWNS_AT]
        if loose >= 0:
            return unknowns[base + min(loose, pivots - 1)]
        for i in range(pivots):
            reciprocals[unknowns[base + i]] = floors[i]
        _keep(records[front], padded, stride, upper)
    return -1


@lean_kernel
def forward(
    first: int,
    end: int,
    fronts: Ints,
    records: Ints,
    unknowns: Indices,
    in_parent: Indices,
    panels: Floats,
    reciprocals: Floats,
    force: Floats,
    carried: Floats,
    loaded: Flags,
    work: Floats,
    solution: Floats,
) -> None:
    """Each front that is ``loaded`` leaves its parent the forces that it has ``carried``."""
    for front in range(end - 1, first - 1, -1):
        base = records[front, UNKNOWNS_AT]
        pivots = records[front, LIVE_PIVOTS]
        border = records[front, LIVE_BORDER]
        left = fronts[front, LEFT]
        is_loaded = left > 0 and (loaded[left] or loaded[front + 1])
        for i in range(pivots):
            work[i] = force[unknowns[base + i]]
            is_loaded |= work[i] != 0
        loaded[front] = is_loaded
        if not is_loaded:
            continue
        padded, stride = padded_shape(pivots, border)
        for i in range(pivots, stride):
            work[at(i)] = 0.0
        for side in range(2 if left else 0):
            child = front + 1 if side else left
            start, stop = border_of(records, child)
            for i in range(start, stop if loaded[child] else start):
                work[at(in_parent[at(i)])] += carried[at(i)]
        for i in range(pivots):
            value = work[i] * reciprocals[unknowns[base + i]]
            solution[unknowns[base + i]] = value
            row = records[front, PANEL_AT] + i * stride
            for j in range(i // 8 * 8, padded + border, 8):
                store(work, j, less_product(load(work, j), spread(value), load(panels, row + j)))
        for i in range(border):
            carried[at(base + pivots + i)] = work[at(padded + i)]


@lean_kernel
def backward(
    first: int,
    end: int,
    records: Ints,
    unknowns: Indices,
    panels: Floats,
    reciprocals: Floats,
    work: Floats,
    solution: Floats,
) -> None:
    for front in range(first, end):
        base = records[front, UNKNOWNS_AT]
        pivots = records[front, LIVE_PIVOTS]
        border = records[front, LIVE_BORDER]
        if pivots == 0:
            continue
        padded, stride = padded_shape(pivots, border)
        for j in range(0, stride, 8):
            store(work, j, spread(0.0))
        for i in range(border):
            work[at(padded + i)] = solution[at(unknowns[at(base + pivots + i)])]
        for i in range(pivots):
            work[at(i)] = solution[at(unknowns[at(base + i)])]
        for block in range((pivots - 1) // 8 * 8, -1, -8):
            rows = records[front, PANEL_AT] + block * stride
            count = min(pivots - block, 8)
            # First what is known, for which no row waits on another; then the block's triangle.
            for i in range(count):
                total = spread(0.0)
                for j in range(block + 8, padded + border, 8):
                    total = less_product(total, load(panels, rows + i * stride + j), load(work, j))
                work[at(block + i)] += lane_sum(total)
            for i in range(count - 1, -1, -1):
                value = work[at(block + i)]
                for j in range(7, 0, -1):  # the factor has zeros up to its diagonal
                    value -= panels[at(rows + i * stride + block + j)] * work[at(block + j)]
                unknown = at(unknowns[at(base + block + i)])
                work[at(block + i)] = solution[unknown] = value * reciprocals[unknown]
