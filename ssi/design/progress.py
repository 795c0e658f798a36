"""How far a design, check or rating has come, for whoever follows it.

No method takes a callback: the loops that they share report here.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count
from typing import TypeVar

Advance = Callable[[str, int, int], None]  # what, done, and the total, or 0 where none is known
_Item = TypeVar("_Item")
_FOLLOWER: ContextVar[tuple[Advance, Iterator[int]] | None] = ContextVar("follower", default=None)


@contextmanager
def followed_by(advance: Advance) -> Iterator[None]:
    token = _FOLLOWER.set((advance, count(1)))
    try:
        yield
    finally:
        _FOLLOWER.reset(token)


def tell(what: str, done: int, total: int) -> None:
    if follower := _FOLLOWER.get():
        advance, _ = follower
        advance(what, done, total)


def tell_of_a_trial() -> None:
    """A search does not know how many it will need."""
    if follower := _FOLLOWER.get():
        advance, trials = follower
        advance(f"trial {next(trials)}", 0, 0)


def within(part: str) -> Advance:
    """For an analysis that reports its own steps."""
    return lambda what, done, total: tell(f"{part}, {what}", done, total)


def one_by_one(items: Iterable[_Item], name_of: Callable[[_Item], str]) -> Iterator[_Item]:
    listed = list(items)
    for done, item in enumerate(listed):
        tell(name_of(item), done, len(listed))
        yield item
