"""Solves one case of a study. As a program, it answers a line of JSON with a line of JSON."""

import base64
import json
import logging
import os
import platform
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from typing import Any

from threadpoolctl import ThreadpoolController

from ssi import threads
from ssi.culvert import run
from ssi.errors import SetupError, SsiError
from ssi.model.case import Case, make_case
from ssi.study import identity
from ssi.study.calls import Call, perform_call
from ssi.study.run_outcome import outcome_of
from ssi.study.store import Outcome
from ssi.study.tasks import Task, perform, task_key

READY = "ready"
_thread_pools = cache(ThreadpoolController)


class _OneThread:
    """Holds the libraries to one thread. Their limit is the process's, so it is lifted only when
    the last of several threads has finished."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._limit = ExitStack()

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._limit.enter_context(_thread_pools().limit(limits=1))
            self._users += 1
        try:
            with threads.alone():
                yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._limit.close()


_ONE_THREAD = _OneThread()


def job_for(key: str, case: Case | None, task: Task | Call | None = None) -> str:
    """One line of JSON with all that a worker needs, so that it reads none of the user's files."""
    job: dict[str, Any] = {"key": key, "ssi": identity.DIGEST_AS_LOADED}
    job |= {"call": vars(task)} if isinstance(task, Call) else {"task": task}
    if case:
        job["case"] = case.to_dict()
    if case and case.analysis.mesh_file:
        job["mesh"] = base64.b64encode(case.mesh_bytes()).decode()
    return json.dumps(job, default=str)


def answer(line: str) -> str:
    """The outcome of a job, as a line of JSON. A worker unlike the study's process refuses it."""
    return json.dumps(_checked_outcome(json.loads(line)))


def _checked_outcome(job: dict[str, Any]) -> Outcome:
    if job["ssi"] != identity.DIGEST_AS_LOADED:
        return _unfit("has another ssi than the study") | {"files": identity.FILES_AS_LOADED}
    task = Task(*job["task"]) if job.get("task") else None
    call = Call(**job["call"]) if "call" in job else None
    try:
        case: Any = make_case(job["case"]) if "case" in job else None
        if "mesh" in job:
            case = case.with_mesh_bytes(base64.b64decode(job["mesh"]))
        if not call and (task_key(case, task) if task else identity.case_key(case)) != job["key"]:
            return _unfit("reads a case otherwise than the study does; start both afresh")
    except (SsiError, OSError) as error:  # the study has validated the case
        return _unfit(f"cannot read a case that the study can: {error}")
    modules = len(sys.modules)
    outcome = _called(call, case) if call else solve(case, task)
    # A module that was imported only now is as new as its file.
    if len(sys.modules) != modules:
        identity.look_for_changes()
    if identity.CHANGED_SINCE:
        return _unfit("had its ssi changed while it ran") | {"files": identity.CHANGED_SINCE}
    return outcome


def _unfit(why: str) -> Outcome:
    return {"setup": why, "host": platform.node()}


def solve(case: Case, task: Task | None = None) -> Outcome:
    """The results in the case's units; or an ``error``; or ``setup``, the fault of the ``host``."""

    def work() -> Outcome:
        return perform(case, task) if task else outcome_of(run.analyze(case))

    # A case opens no file.
    return _guarded(work, "the solver", (SetupError, ImportError, OSError))


def _called(call: Call, case: Case | None) -> Outcome:
    # What the function itself raises does not get here.
    work = partial(perform_call, call, case)
    return _guarded(work, "the study's functions", (SetupError, ImportError))


def _guarded(
    work: Callable[[], Outcome], what: str, faults_of_the_host: tuple[type[Exception], ...]
) -> Outcome:
    try:
        with _ONE_THREAD.held():
            return work()
    except faults_of_the_host as error:
        return _unfit(f"cannot run {what}: {error}")
    except Exception as error:  # whatever befalls one case must not stop the others
        return {"error": error_text(error)}


def error_text(error: BaseException) -> str:
    return str(error) if isinstance(error, SsiError) else f"{type(error).__name__}: {error}"


def _serve() -> None:
    """Ends with its input, so that a study that is killed leaves no worker behind."""
    answers = os.dup(1)
    os.dup2(2, 1)  # what a library prints must not pass for an answer
    if "--notices" in sys.argv:
        logging.basicConfig(format="%(message)s")
        logging.getLogger("ssi").setLevel(logging.INFO)
    with suppress(BrokenPipeError, KeyboardInterrupt), os.fdopen(answers, "w") as stream:
        print(READY, file=stream, flush=True)
        for line in sys.stdin:
            print(answer(line), file=stream, flush=True)


if __name__ == "__main__":
    _serve()
