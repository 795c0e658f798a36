"""Cases of a study that differ only in the height of their fill, and so can share a run."""

import hashlib
import json
from collections import defaultdict
from typing import NamedTuple

from ssi.culvert.heights import analyze_heights, at_height, why_heights_differ
from ssi.culvert.run import analyze
from ssi.errors import SsiError
from ssi.model.case import Case
from ssi.study.identity import case_key
from ssi.study.run_outcome import outcome_of
from ssi.study.store import Outcome

WHY_ALONE = "why_own_run"  # a column, which is empty for a case that was read from a shared run
# Fewer gain nothing, as the lowest is run again; and a run's cost grows as its lifts squared.
_FEWEST, _MOST = 4, 30
_AGREES = 0.01
_COMPARED = ("top_load", "base_load", "lateral_load", "greatest_moment")


def _family_key(case: Case) -> str:
    site = case.installation.model_copy(update={"fill_height": 1.0})
    return case_key(case.model_copy(update={"installation": site}))


def _run_key(family: str, heights: list[float]) -> str:
    return hashlib.sha256(json.dumps([family, heights]).encode()).hexdigest()


def run_key(case: Case, heights: list[float]) -> str:
    """The same for each case of the run."""
    return _run_key(_family_key(case), heights)


def split_key(key: str) -> tuple[str, int | None]:
    """A case's key as that of its run, and its place in the run if that is shared."""
    run, _, place = key.partition("/")
    return run, int(place) if place else None


class Shared(NamedTuple):
    keys: dict[str, str]  # of each case that shares a run, in place of its own key
    heights: dict[str, list[float]]  # of each run
    reasons: dict[str, str]  # why each of the others has its own


class Families:
    """Gathers the cases as they are planned."""

    def __init__(self) -> None:
        self._members: dict[str, dict[float, str]] = defaultdict(dict)
        self._reasons: dict[str, str] = {}

    def add(self, case: Case, key: str) -> None:
        if reason := why_heights_differ(case):
            self._reasons[key] = reason
        else:
            self._members[_family_key(case)][case.installation.fill_height] = key

    def shared(self) -> Shared:
        found = Shared({}, {}, dict(self._reasons))
        for family, members in self._members.items():
            if len(members) < _FEWEST:
                few = f"fewer than {_FEWEST} cases differ from it only in height"
                found.reasons.update(dict.fromkeys(members.values(), few))
                continue
            rising = sorted(members)
            runs = -(-len(rising) // _MOST)
            for number in range(runs):
                heights = rising[len(rising) * number // runs : len(rising) * (number + 1) // runs]
                key = _run_key(family, heights)
                found.heights[key] = heights
                found.keys.update({members[h]: f"{key}/{i}" for i, h in enumerate(heights)})
        return found


def _difference(own: Outcome, read: Outcome) -> float:
    return max(abs(read[name] / own[name] - 1) for name in _COMPARED if own[name])


def solve_heights(case: Case, heights: list[float]) -> Outcome:
    """Its ``rows`` are the cases' outcomes. The lowest is also run alone, as a check.

    That finds whatever else depends on the final height: a soil matched to it, or footings sized
    for it. Each height then has its own run, as has any at which the shared one failed.
    """

    def alone(height: float, reason: str) -> Outcome:
        try:
            outcome = outcome_of(analyze(at_height(case, height)))
        except SsiError as error:
            outcome = {"error": str(error)}
        return outcome | {WHY_ALONE: reason}

    lowest = alone(heights[0], "it checks the shared run")
    try:
        results = analyze_heights(case, heights)
    except SsiError:  # each case's own run says why
        results = [None] * len(heights)
    read = [outcome_of(result) if result and result.converged else None for result in results]
    reason = "the shared run failed, or did not stop at this height"
    if not (read[0] and lowest.get("converged")):
        read = [None] * len(heights)
    elif (difference := _difference(lowest, read[0])) > _AGREES:
        reason = f"the shared run was {difference:.1%} from the lowest case's own"
        read = [None] * len(heights)
    rows = [lowest]
    for height, outcome in zip(heights[1:], read[1:], strict=True):
        rows.append(outcome | {WHY_ALONE: ""} if outcome else alone(height, reason))
    errors = [row["error"] for row in rows if "error" in row]
    whole = {"verdict": "worked", "failure": "", "warnings": [], "rows": rows}
    return whole | ({"error": errors[0]} if errors else {})
