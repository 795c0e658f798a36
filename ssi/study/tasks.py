"""What a worker can do with a case beside running the soil model: check it, rate it, find its
limits of cover, or read many heights from one run.

Each outcome is plain JSON with a ``verdict``. All but the rows of heights are in pounds and feet.
"""

import hashlib
import json
import math
from typing import Any, NamedTuple

from ssi.model import units as u
from ssi.model.case import Case, digest_of
from ssi.study import identity
from ssi.study.heights import run_key, solve_heights
from ssi.study.store import Outcome


class Task(NamedTuple):
    """`name` is "check", "rate", "cover" or "heights".

    `options` are the keywords of `cover_limits`, or the `heights` of fill that share a run.
    """

    name: str
    options: dict[str, Any]


def task_key(case: Case, task: Task) -> str:
    """Design rules have no version of their own, so any change to ssi makes a new key."""
    if task.name == "heights":
        return run_key(case, task.options["heights"])
    text = json.dumps([task, digest_of(case), identity.DIGEST_AS_LOADED], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _assessed(case: Case, task: Task) -> Outcome:
    from ssi.design.run import check_culvert, rate_culvert

    result = (rate_culvert if task.name == "rate" else check_culvert)(case)
    found = result._outcome
    lowest = min(found.ratings, key=lambda rating: rating.factor or 0, default=None)
    worst = max(found.checks, key=lambda x: (not (x.detailing and x.passed), x.ratio), default=None)
    governing = lowest.working.check if lowest and (not worst or worst.passed) else worst
    ratings = [
        {name: getattr(x, name) for name in ("vehicle", "level", "factor", "weight", "posting")}
        for x in found.ratings
    ]
    return {
        "verdict": result.verdict,
        "failure": result.failure,
        "governs": f"{governing.name}, {governing.location}".replace("_", " ") if governing else "",
        "ratio": worst.ratio if worst and math.isfinite(worst.ratio) else None,
        "ratings": ratings,
        "warnings": list(result.warnings),
    }


def _covered(case: Case, task: Task) -> Outcome:
    from ssi.design.cover import cover_limits

    found = cover_limits(case, **task.options)
    limits = found.limits
    size = u.LENGTH.size(case.units)
    return {
        "verdict": found.verdict,
        "failure": found.failure,
        "least": limits.least * size if limits else None,
        "greatest": limits.greatest * size if limits else None,
        "below": limits.below if limits else "",
        "above": limits.above if limits else "",
        "warnings": list(found.warnings),
    }


def _at_heights(case: Case, task: Task) -> Outcome:
    return solve_heights(case, task.options["heights"])


_WORK = {"check": _assessed, "rate": _assessed, "cover": _covered, "heights": _at_heights}


def perform(case: Case, task: Task) -> Outcome:
    """Without the case's own warnings, which hang on how it was written."""
    outcome = _WORK[task.name](case, task)
    own = case.warnings
    return outcome | {"warnings": [text for text in outcome["warnings"] if text not in own]}
