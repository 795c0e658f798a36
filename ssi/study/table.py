"""Gathers a study's table from its plan and the outcomes of its cases."""

from collections import defaultdict
from typing import Any, NamedTuple

import pandas as pd

from ssi.study.heights import WHY_ALONE
from ssi.study.plan import RESERVED, SAID, Plan, one_type, requested
from ssi.study.solving import Solved
from ssi.study.store import Outcome
from ssi.study.sweep import Study


class Gathered(NamedTuple):
    table: pd.DataFrame
    outputs: list[str]  # the columns that the study's outputs gave
    tables: dict[str, pd.DataFrame]  # of the outputs that are tables themselves


def _row(plan: Plan, outcomes: list[Outcome], input_warnings: list[str]) -> dict[str, Any]:
    """From the outcome of a case, and perhaps of its embankment."""
    own = outcomes[0]
    row = {name: own.get(name) for name in plan.solved}
    reasons, warnings = [], list(input_warnings)
    for outcome, whose in zip(outcomes, ("", "As an embankment: "), strict=False):
        if reason := outcome.get("error") or outcome["failure"]:
            reasons.append(whose + reason)
        warnings += [whose + text for text in outcome.get("warnings", ()) if text not in reason]
    for other in outcomes[1:]:
        density, reference = own.get("effective_density"), other.get("effective_density")
        row["embankment_effective_density"] = reference
        row["load_reduction"] = (
            1 - density / reference if density is not None and reference else None
        )
    status = "not converged" if reasons else "warned" if warnings else "ok"
    return row | {
        "status": "failed" if any("error" in outcome for outcome in outcomes) else status,
        "converged": not reasons,
        "reason": " ".join(reasons),
        "warnings": " ".join(warnings),
        "structure_warnings": " ".join(own.get("structure_warnings", ())),
    }


def _output_table(study: Study, rows: list[dict[str, Any]], taken: list[str]) -> pd.DataFrame:
    """A key of a function's dictionary gives way to a column that the table has already."""
    columns = {}
    for name in dict.fromkeys(name for row in rows for name in row):
        if name in taken and name in study.outputs:
            continue
        values = one_type([row.get(name) for row in rows])
        kind = float if all(value is None for value in values) else None
        columns[f"output.{name}" if name in taken else name] = pd.Series(values, dtype=kind)
    return pd.DataFrame(columns)


def _numbers(table: pd.DataFrame, name: str) -> pd.Series:
    """An output may turn out to be text, or to be missing from every case."""
    column = table[name] if name in table else pd.Series(index=table.index)
    return pd.to_numeric(column, errors="coerce").astype(float)


def gather(study: Study, plan: Plan, solved: Solved, common: list[str]) -> Gathered:
    """``common`` are the warnings of every case, which its row leaves out."""
    columns = defaultdict(list)
    reasons = []
    values = []
    parts = defaultdict(list)
    for number, (keys, warnings) in enumerate(zip(plan.keys, plan.input_warnings, strict=True), 1):
        outcomes = [solved.outcome(key) for key in keys]
        for name, value in _row(plan, outcomes, [w for w in warnings if w not in common]).items():
            columns[name].append(value)
        if plan.shared:
            planned = plan.shared.reasons.get(keys[0], "it failed")
            reasons.append(outcomes[0].get(WHY_ALONE, planned))
        values.append(outcomes[0].get("values", {}))
        for name, own in outcomes[0].get("tables", {}).items():
            part = pd.DataFrame(own).rename(columns={"case": "output.case"})
            part.insert(0, "case", number)
            parts[name].append(part)
    notes = pd.DataFrame({name: columns.pop(name) for name in SAID})
    results = pd.DataFrame(columns, dtype=float)
    if plan.solved:
        results = results.astype({"elements": "Int64"})
    outputs = _output_table(study, values, [*plan.inputs, *results, *plan.classical, *RESERVED])
    table = pd.concat([plan.inputs, outputs, results, plan.classical], axis=1)
    for name in study.outputs:  # that failed in every case
        if name not in parts and not any(own.partition(".")[0] == name for own in table):
            table[name] = table.get(name, float("nan"))
    for _, name, _ in requested(study):
        if name not in table:
            above, _, below = name.partition("/")
            table[name] = _numbers(table, above) / (_numbers(table, below) if below else 1)
    table = pd.concat([table, notes], axis=1)
    if plan.shared:
        table[WHY_ALONE] = reasons
    table = table.assign(comparison_warnings=plan.comparison_warnings, units=study.base.units)
    if not study.analyzes:
        idle = ["structure_warnings", "comparison_warnings", *["units"] * (not study.base.units)]
        table = table.drop(columns=idle)
    tables = {name: pd.concat(own, ignore_index=True) for name, own in parts.items()}
    return Gathered(table, list(outputs), tables)
