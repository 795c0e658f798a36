"""Shares the loops of a large model among the cores. Kernels release Python's lock.

Each task writes its own part of the result, so the answer is that of one thread, bit for bit.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

from ssi.errors import InputError

Task = TypeVar("Task")
Answer = TypeVar("Answer")

# With fewer elements or points, waking a thread costs about what it saves.
LEAST_ITEMS = 6000
_MOST_THREADS = 8  # memory, and the serial part, leave little to gain beyond
_alone = ContextVar("alone", default=False)


@cache
def _allowed(asked: str | None) -> int:
    if asked:
        if not (asked.strip().isdecimal() and int(asked) >= 1):
            raise InputError(f"SSI_THREADS must be a whole number, 1 or more, not {asked!r}")
        return min(int(asked), os.cpu_count() or 1)
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def count() -> int:
    """How many threads one run may use now."""
    return 1 if _alone.get() else _allowed(os.environ.get("SSI_THREADS"))


@contextmanager
def alone() -> Iterator[None]:
    """For a worker of a study, whose fellows have the other cores."""
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, as a forked child has none of its parent's threads."""
    return ThreadPoolExecutor(os.cpu_count(), thread_name_prefix="ssi")


def each(work: Callable[[Task, int], Answer], tasks: Sequence[Task], threads: int) -> list[Answer]:
    """``work`` gets a task and the number of its thread. The answers are in the tasks' order."""
    if threads == 1 or len(tasks) == 1:
        return [work(task, 0) for task in tasks]
    answers: list[Any] = [None] * len(tasks)
    waiting = iter(list(enumerate(tasks)))

    def take_tasks(thread: int) -> None:
        for number, task in waiting:
            answers[number] = work(task, thread)

    others = [_pool(os.getpid()).submit(take_tasks, thread) for thread in range(1, threads)]
    try:
        take_tasks(0)
    finally:
        wait(others)
    for other in others:
        other.result()
    return answers


def together(calls: Sequence[Callable[[], Answer]], items: int) -> list[Answer]:
    """Separate operations on arrays with that many rows; numpy releases Python's lock too."""
    return each(lambda call, _: call(), calls, count() if items >= 8 * LEAST_ITEMS else 1)


def in_parts(work: Callable[[Any], Answer], items: Any) -> list[Answer]:
    """``work`` on slices of an array. The slices do not depend on the number of threads."""
    if len(items) < 2 * LEAST_ITEMS:
        return [work(items)]
    parts = min(len(items) // LEAST_ITEMS, 2 * _MOST_THREADS) // 2 * 2
    size = -(-len(items) // parts)
    slices = [items[start : start + size] for start in range(0, len(items), size)]
    return each(lambda part, _: work(part), slices, count())
