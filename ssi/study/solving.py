"""Solves the cases that a study's store lacks, and keeps each result as it comes."""

import logging
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import partial

from ssi.errors import InputError
from ssi.fem.driver import Progress
from ssi.study import cluster, executors
from ssi.study.calls import FileCheck
from ssi.study.executors import Jobs, Outcomes
from ssi.study.heights import split_key
from ssi.study.plan import Plan, runs_of
from ssi.study.rehearsal import rehearse
from ssi.study.store import DamagedRow, Outcome, Store, keeping
from ssi.study.sweep import Study
from ssi.study.swept import Swept
from ssi.study.tasks import Task

Executor = Callable[[Jobs], Outcomes]
_MOST_WORKERS = 1024


@dataclass(frozen=True)
class Solved:
    count: int  # runs of the soil model this time
    reused: int
    warnings: list[str]
    store: Store
    errors: dict[str, str]  # never stored, since the cause may have been the machine's
    # What a case with an error still gave. It stands before any stored result that is out of date.
    partial: dict[str, Outcome] = field(default_factory=dict)

    def outcome(self, key: str) -> Outcome:
        run, place = split_key(key)
        whole = self._of_a_run(run)
        return whole["rows"][place] if place is not None and "rows" in whole else whole

    def _of_a_run(self, key: str) -> Outcome:
        if key in self.partial:
            return self.partial[key]
        lost = {"error": self.errors.get(key, "it is no longer in the store")}
        return _stored(self.store, key) or lost


def executor_for(workers: int | None, scheduler: str | None, wait: float | None) -> Executor:
    if workers is not None and (scheduler or not 0 <= workers <= _MOST_WORKERS):
        why = "the scheduler has its own" if scheduler else f"must be from 0 to {_MOST_WORKERS}"
        raise InputError(f"workers = {workers}: {why}")
    if wait is not None and not (scheduler and wait > 0):
        why = "must be more than 0" if scheduler else "is for a study with a scheduler"
        raise InputError(f"wait = {wait:g}: {why}")
    if scheduler:
        return partial(cluster.on_dask, address=str(scheduler), wait=wait or cluster.WAIT)
    if workers == 0:
        return executors.in_this_process
    return partial(executors.in_processes, count=workers or executors.usable_cores())


def _stored(store: Store, key: str) -> Outcome | None:
    with suppress(DamagedRow):
        return store.get(key)
    return None


def _run_keys(keys: tuple[str, ...]) -> list[str]:
    return [split_key(key)[0] for key in keys]


def _jobs(study: Study, plan: Plan, missing: set[str]) -> Jobs:
    heights = plan.shared.heights if plan.shared else {}
    for point, keys in zip(study.points(), map(_run_keys, plan.keys), strict=True):
        if not missing.intersection(keys):
            continue
        if isinstance(study.base, Swept):
            assert plan.call
            missing.remove(keys[0])
            yield keys[0], None, plan.call.given(study.base.arguments(point.changes))
            continue
        runs = runs_of(study, study.case(point), plan.meshes)
        # The outputs are wanted of the case itself, and not of its embankment.
        for key, case, call in zip(keys, runs, (plan.call, None), strict=False):
            if key in missing:
                missing.remove(key)
                shared = Task("heights", {"heights": heights[key]}) if key in heights else None
                yield key, case, shared or call


def _cases_with(plan: Plan, chosen: set[str]) -> str:
    runs = enumerate(map(_run_keys, plan.keys), 1)
    numbers = [str(number) for number, keys in runs if chosen & set(keys)]
    more = f" and {len(numbers) - 5} more" if len(numbers) > 5 else ""
    return f"Case{'s' * (len(numbers) > 1)} {', '.join(numbers[:5])}{more}"


def solve_missing(
    study: Study, plan: Plan, store: Store, executor: Executor, fresh: bool, progress: Progress
) -> Solved:
    wanted = {key for keys in plan.keys for key in _run_keys(keys)}

    def jobs(missing: set[str]) -> Jobs:
        rehearse(study, plan)
        return _jobs(study, plan, missing)

    return fill_store(wanted, jobs, partial(_cases_with, plan), store, executor, fresh, progress)


def fill_store(
    wanted: set[str],
    jobs: Callable[[set[str]], Jobs],
    naming: Callable[[set[str]], str],
    store: Store,
    executor: Executor,
    fresh: bool,
    progress: Progress,
) -> Solved:
    """``jobs`` gives the cases of some keys, and ``naming`` says which they are in a message."""
    missing = set()
    damaged = set()
    current = set()
    is_current = FileCheck()
    for key in wanted:
        try:
            if (found := store.get(key)) and is_current(found):
                current.add(key)
            if fresh or key not in current:
                missing.add(key)
        except DamagedRow:
            missing.add(key)
            damaged.add(key)
    if missing and (others := store.count_of_other_solvers()):
        logging.getLogger("ssi").info(
            "note: the store has %d results of another version of the solver; "
            "they are kept, and not used",
            others,
        )

    count = len(missing)
    done = len(wanted) - count
    errors = {}
    partials = {}
    progress("solving", done, len(wanted))
    if missing:
        with closing(executor(jobs(missing))) as outcomes, keeping(store) as keep:
            for key, outcome in outcomes:
                if "setup" in outcome:
                    raise executors.setup_error(outcome)
                if "error" in outcome:
                    errors[key] = outcome["error"]
                    if key not in current:
                        partials[key] = outcome
                else:
                    keep(key, outcome)
                done += 1
                progress("solving", done, len(wanted))

    warnings = []
    if damaged:
        warnings.append(f"{naming(damaged)}: damaged in the store, and so solved again.")
    if kept := current & errors.keys():
        warnings.append(
            f"{naming(kept)}: could not be solved afresh ({errors[min(kept)]}), so the "
            "table has the stored result."
        )
    count -= len(kept)
    return Solved(count, len(wanted) - count, warnings, store, errors, partials)
