"""The tree of fronts, cut into runs that threads can take."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from ssi import threads
from ssi.fem.linear.dissection import LEFT
from ssi.kernel import Ints

# Many subtrees for each thread share out even a small change, but each costs a call from Python.
_FEWEST_SUBTREES, _MOST_SUBTREES = 4, 16
_FRONTS_A_SUBTREE = 600


class Run(NamedTuple):
    """Fronts from ``first`` to before ``end``: a whole subtree, or one front above them."""

    first: int
    end: int


Work = Callable[[Run, int], None]  # is given a run and the number of its thread


class SharedTree:
    """Its levels are numbered from the root. Run n of a level is the parent of 2n and 2n + 1."""

    def __init__(self, fronts: Ints, thread_count: int) -> None:
        self._threads = thread_count
        worth_having = len(fronts) // (_FRONTS_A_SUBTREE * thread_count)
        for_each = min(max(worth_having, _FEWEST_SUBTREES), _MOST_SUBTREES)
        least = for_each * thread_count if thread_count > 1 else 1
        subtrees = [Run(0, len(fronts))]
        self._levels: list[list[Run]] = []
        while len(subtrees) < least and all(fronts[top, LEFT] for top, _ in subtrees):
            self._levels.append([Run(top, top + 1) for top, _ in subtrees])
            cuts = [(top + 1, int(fronts[top, LEFT]), end) for top, end in subtrees]
            subtrees = [run for first, cut, end in cuts for run in (Run(first, cut), Run(cut, end))]
        self._levels.append(subtrees)
        # From each half in turn, so that the largest fronts come ready together, and not one last.
        self._order = sorted(range(len(subtrees)), key=lambda number: f"{number:016b}"[::-1])

    def upward(self, work: Work) -> None:
        """Children before parents. The thread that finishes the second child takes the parent."""
        arrivals = [[count() for _ in level] for level in self._levels]

        def climb(number: int, thread: int) -> None:
            for depth in reversed(range(len(self._levels))):
                work(self._levels[depth][number], thread)
                number //= 2
                if depth and not next(arrivals[depth - 1][number]):
                    return

        threads.each(climb, self._order, self._threads)

    def downward(self, work: Work) -> None:
        for level in self._levels:
            threads.each(work, level, self._threads)
