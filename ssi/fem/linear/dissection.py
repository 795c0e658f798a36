"""Nested dissection of the whole mesh, made once and used for every lift.

The elements are halved again and again, each time across the cut that shares fewest nodes.
Each part is a *front*, which eliminates the unknowns that no element outside it touches.
"""

from typing import NamedTuple

import numpy as np

from ssi.kernel import Flags, Floats, Ints, leaf, lean_kernel

LEAF_ELEMENTS = 16
# Columns of a front. The right child follows its parent; parents come before children.
START, END, PARENT, LEFT, SIZE, PIVOTS, PIVOT_END = range(7)


class Dissection(NamedTuple):
    fronts: Ints
    elements: Ints  # ordered so that each front covers START..END
    equations: Ints  # (nodes, 3) place in the order of elimination, or −1


def dissect(points: Floats, element_nodes: Ints, free: Flags) -> Dissection:
    """``element_nodes`` has a row for each, padded with −1; ``free`` marks the unknowns."""
    padded = np.where(element_nodes < 0, element_nodes[:, :1], element_nodes)
    centres = sum(points[corner] for corner in padded.T[:4])
    orders = np.argsort(np.asarray(centres).T, axis=1, kind="stable")
    orders = np.ascontiguousarray(orders)
    fronts = np.zeros((len(padded) // 2 + 2, 7), np.int64)
    waiting = np.empty((256, 3), np.int64)
    of_nodes = np.empty((2, len(points)), np.int64)
    fronts = fronts[: _bisect(padded, orders, fronts, waiting, *of_nodes, *np.empty_like(orders))]
    equations = np.full((len(free), 3), -1)
    _number(fronts, orders[0], padded, free, equations, *np.full((3, len(free)), -1))
    return Dissection(fronts, orders[0], equations)


@leaf
def _best_cut(
    nodes: Ints, order: Ints, start: int, end: int, first: Ints, last: Ints, shared: Ints
) -> tuple[float, int]:
    """The cheapest place to cut ``order[start:end]``: few shared nodes, and parts near equal."""
    for place in range(end - 1, start - 1, -1):
        shared[place] = 0
        for corner in range(nodes.shape[1]):
            first[nodes[order[place], corner]] = place
    for place in range(start, end):
        for corner in range(nodes.shape[1]):
            last[nodes[order[place], corner]] = place
    for place in range(start, end):
        for corner in range(nodes.shape[1]):
            node = nodes[order[place], corner]
            if first[node] == place:
                shared[place] += 1
                shared[last[node]] -= 1
    least, best, count, margin = np.inf, (start + end) // 2, 0, (end - start) // 4
    for cut in range(start + 1, end - margin + 1):
        count += shared[cut - 1]
        cost = count / ((cut - start) * (end - cut))
        if cut - start >= margin and cost < least:
            least, best = cost, cut
    return least, best


@lean_kernel
def _bisect(
    nodes: Ints,
    orders: Ints,
    fronts: Ints,
    waiting: Ints,
    first: Ints,
    last: Ints,
    scratch: Ints,
    side: Ints,
) -> int:
    """Fills ``fronts``, sorts ``orders`` to match, and counts them. The rest are to work in."""
    waiting[0, 0], waiting[0, 1], waiting[0, 2] = 0, len(nodes), -1
    depth, count = 1, 0
    while depth:
        depth -= 1
        start, end, parent = waiting[depth, 0], waiting[depth, 1], waiting[depth, 2]
        front, count = count, count + 1
        fronts[front, START], fronts[front, END], fronts[front, PARENT] = start, end, parent
        if parent >= 0 and front != parent + 1:
            fronts[parent, LEFT] = front
        if end - start <= LEAF_ELEMENTS:
            continue
        cost_x, cut_x = _best_cut(nodes, orders[0], start, end, first, last, scratch)
        cost_y, cut_y = _best_cut(nodes, orders[1], start, end, first, last, scratch)
        axis, cut = (0, cut_x) if cost_x < cost_y else (1, cut_y)
        for place in range(start, end):
            side[orders[axis, place]] = place >= cut
            scratch[place] = orders[1 - axis, place]
        low, high = start, cut
        for place in range(start, end):
            if side[scratch[place]]:
                orders[1 - axis, high] = scratch[place]
                high += 1
            else:
                orders[1 - axis, low] = scratch[place]
                low += 1
        waiting[depth, 0], waiting[depth, 1], waiting[depth, 2] = start, cut, front
        waiting[depth + 1, 0], waiting[depth + 1, 1], waiting[depth + 1, 2] = cut, end, front
        depth += 2
    return count


@lean_kernel
def _number(
    fronts: Ints,
    elements: Ints,
    nodes: Ints,
    free: Flags,
    equations: Ints,
    last: Ints,
    seen: Ints,
    home: Ints,
) -> None:
    """Find the front that eliminates each node, size the fronts, and number the unknowns.

    The last four arrays come full of −1.
    """
    for place in range(len(elements)):
        for corner in range(nodes.shape[1]):
            last[nodes[elements[place], corner]] = place
    for tip in range(len(fronts) - 1, -1, -1):
        if fronts[tip, LEFT]:
            continue
        for place in range(fronts[tip, START], fronts[tip, END]):
            for corner in range(nodes.shape[1]):
                node = nodes[elements[place], corner]
                unknowns = int(free[node, 0]) + int(free[node, 1]) + int(free[node, 2])
                front = tip
                while seen[node] < fronts[front, START]:
                    fronts[front, SIZE] += unknowns
                    if home[node] < 0 and last[node] < fronts[front, END]:
                        home[node] = front
                        fronts[front, PIVOTS] += unknowns
                        break
                    front = fronts[front, PARENT]
                seen[node] = place
    count = 0
    for front in range(len(fronts) - 1, -1, -1):
        fronts[front, PIVOT_END] = count
        count += fronts[front, PIVOTS]
    # In the order of their elements, so that a child's columns stay together in its parent.
    for place in range(len(elements)):
        for corner in range(nodes.shape[1]):
            node = nodes[elements[place], corner]
            for direction in range(3):
                if free[node, direction] and equations[node, direction] < 0:
                    equations[node, direction] = fronts[home[node], PIVOT_END]
                    fronts[home[node], PIVOT_END] += 1
