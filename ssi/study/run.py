"""Runs a study: validates it, solves what its store lacks, and gathers the table."""

import os
from collections import Counter
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from ssi.displayed import Displayed, renderer_of
from ssi.errors import SsiError
from ssi.fem.driver import Progress
from ssi.model.provenance import Recipe, noting
from ssi.study.fits import Fit, fit_rows, group_name, groups
from ssi.study.heights import WHY_ALONE
from ssi.study.named_outputs import task_of
from ssi.study.plan import make_plan, variable, y_of
from ssi.study.recipe import study_recipe
from ssi.study.sensitivity import Exceedance, SobolIndex
from ssi.study.solving import executor_for, solve_missing
from ssi.study.store import open_store
from ssi.study.sweep import Study, StudySource, load_study
from ssi.study.table import gather
from ssi.study.uncertainty import Spread, of_the_samples

SCHEMA_VERSION = 1
_WARNINGS_SHOWN = 8


@dataclass(frozen=True)
class StudyResult(Displayed):
    """What `run_study` returns. ``table`` has a row for each case; mind its ``status``."""

    table: pd.DataFrame = field(repr=False)
    fits: list[Fit]
    spreads: list[Spread]
    unit_names: dict[str, str]
    solved: int  # runs of the soil model this time
    reused: int  # and those found in the store
    failure: str
    warnings: list[str]
    study: Study = field(repr=False)  # private to ssi
    outputs: list[str] = field(default_factory=list)  # the columns that its outputs gave
    # Each output that is a DataFrame: its rows for all of the cases, with the column `case`.
    tables: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    sobol_indices: list[SobolIndex] = field(default_factory=list)
    probabilities: list[Exceedance] = field(default_factory=list)
    recipe: Recipe | None = field(default=None, repr=False)  # private to ssi

    @property
    def notes(self) -> list[str]:
        """Remarks that ask nothing of the user."""
        shares = self.study.file.heights_from_one_run
        return _notes(self.table) + (_of_shared_runs(self.table) if shares else [])

    def to_dict(self) -> dict[str, Any]:
        """What `ssi study --json` prints."""
        return {
            "schema_version": SCHEMA_VERSION,
            "units": self.study.base.units,
            "unit_names": self.unit_names,
            "cases": len(self.table),
            "solved": self.solved,
            "reused": self.reused,
            "converged": bool(self.table["converged"].all()),
            "rows": plain(self.table).to_dict("records"),
            "fits": [fit.to_dict() for fit in self.fits],
            "spreads": [asdict(spread) for spread in self.spreads],
            "sobol_indices": [asdict(index) for index in self.sobol_indices],
            "probabilities": [asdict(found) for found in self.probabilities],
            "warnings": [*filter(None, [self.failure]), *self.warnings],
            "notes": self.notes,
        }

    def write(self, folder: str | os.PathLike[str], figures: str | None = None) -> Path:
        """Write what `ssi study --out` does, and return the report's path."""
        return renderer_of(self).write(self, folder, figures)

    def plot(self) -> list[Any]:
        """A matplotlib figure for each of the study's plots."""
        return renderer_of(self).plot(self)


def plain(table: pd.DataFrame) -> pd.DataFrame:
    """With Python's own values, and None for a missing one."""
    return table.astype(object).where(table.notna(), None)


def _fits(study: Study, table: pd.DataFrame, warnings: list[str]) -> list[Fit]:
    fits = []
    for index, asked in enumerate(study.file.fit, 1):
        x, by = ([variable(study, name) for name in names] for names in (asked.x, asked.by))
        request = asked.model_copy(update={"x": x, "y": y_of(study, asked)})
        where, chosen = {variable(study, name): value for name, value in asked.where.items()}, table
        for column, value in where.items():
            chosen = chosen[chosen[column] == value]
        if chosen.empty:
            warnings.append(f"fit[{index}] was not made: no case has {group_name(where)}.")
            continue
        for own, rows in groups(chosen, by):
            group = where | own
            name = f"fit[{index}] {group_name(group)}".strip()
            try:
                if not pd.api.types.is_numeric_dtype(rows[request.y]):
                    raise SsiError(f"{request.y} is not a number")
                fits.append(fit_rows(request, rows, group))
            except SsiError as error:
                warnings.append(f"{name} was not made: {error}.")
                continue
            if fits[-1].left_out:
                warnings.append(
                    f"{name} leaves out {fits[-1].left_out} of {len(rows)} cases, which failed, "
                    "did not converge, have warnings or lack a value."
                )
    return fits


def _cases(rows: pd.DataFrame) -> str:
    numbers = ", ".join(map(str, rows["case"][:5]))
    more = f" and {len(rows) - 5} more" if len(rows) > 5 else ""
    return f"Case{'s' * (len(rows) > 1)} {numbers}{more}"


def _case_warnings(study: Study, table: pd.DataFrame) -> list[str]:
    warned = table[table["warnings"] != ""]
    texts = Counter(warned["warnings"])
    warnings = [
        f"{_cases(warned[warned['warnings'] == text])}: {text}"
        for text, _ in texts.most_common(_WARNINGS_SHOWN)
    ]
    if len(texts) > _WARNINGS_SHOWN:
        warnings.append(f"In all, {len(warned)} cases have warnings; see the column `warnings`.")
    if study.analyzes and len(doubted := table[table["structure_warnings"] != ""]):
        warnings.append(
            f"{_cases(doubted)}: the top load stands, but the members' forces are in doubt; "
            "see the column `structure_warnings`."
        )
    if not study.analyzes or any(task_of(x) or callable(x) for x in study.outputs.values()):
        return warnings
    idle = [key for key in study.keys if key.split(".")[0] == "design"]
    return warnings + [f"{key} has no effect: no output is of a design." for key in idle]


def _notes(table: pd.DataFrame) -> list[str]:
    noted = sum(map(bool, table.get("comparison_warnings", ())))
    if not noted:
        return []
    return [
        f"The classical loads of {noted} of {len(table)} cases carry a caution; "
        "see the column `comparison_warnings`."
    ]


def _of_shared_runs(table: pd.DataFrame) -> list[str]:
    shared = (table[WHY_ALONE] == "").sum()
    return [
        f"{shared} of {len(table)} cases were read from a run to a greater height; the column "
        f"`{WHY_ALONE}` says why each of the others was not."
    ]


def run_study(
    path: StudySource,
    *,
    outputs: Any = None,
    workers: int | None = None,
    scheduler: str | None = None,
    store: str | os.PathLike[str] | None = None,
    fresh: bool = False,
    progress: Progress | None = None,
    wait: float | None = None,
) -> StudyResult:
    """Run a study, or resume it: a file, a dictionary laid out like one, or a list of cases.

    ``outputs`` are added to the study's own: for each column a name, a gauge's table, or a function
    of the result. A dictionary may have a function as its ``model``, in place of a ``case``.

    ``workers`` is the number of processes: every core by default, and with 0 this process alone.
    ``scheduler`` is a Dask scheduler's address or file, and ``wait`` the seconds that it may be
    without a running worker. ``store`` is the folder of finished cases, by default
    ``NAME.ssi-store`` beside a file and otherwise ``study.ssi-store``; with ``fresh`` they are
    solved again.
    """
    with noting() as sources:
        study = load_study(path, outputs)
        is_its_file = isinstance(path, str | os.PathLike) and outputs is None
        result = run_loaded(study, workers, scheduler, store, fresh, progress, wait)
    return replace(result, recipe=study_recipe(study, sources, is_its_file=is_its_file))


def run_loaded(
    study: Study,
    workers: int | None,
    scheduler: str | None,
    store: str | os.PathLike[str] | None,
    fresh: bool,
    progress: Progress | None,
    wait: float | None = None,
) -> StudyResult:
    executor = executor_for(workers, scheduler, wait)
    progress = progress or (lambda what, done, total: None)
    plan = make_plan(study, progress)
    with open_store(Path(store) if store else study.path.with_suffix(".ssi-store")) as kept:
        solved = solve_missing(study, plan, kept, executor, fresh, progress)
        # What every case is warned of is said once, and bars none of them from a fit.
        common = [w for w in plan.input_warnings[0] if all(w in own for own in plan.input_warnings)]
        table, outputs, tables = gather(study, plan, solved, common)

    warnings = [*solved.warnings, *plan.warnings, *common, *_case_warnings(study, table)]
    failure = ""
    if len(bad := table[~table["converged"]]):
        failure = f"{_cases(bad)} of {len(table)} failed or did not converge. "
        failure += f"Case {bad['case'].iloc[0]}: {bad['reason'].iloc[0]}"
    fits = _fits(study, table, warnings)
    found = of_the_samples(study, table, outputs, plan.unit_names)
    return StudyResult(
        table=table,
        fits=fits,
        spreads=found.spreads,
        unit_names=plan.unit_names,
        solved=solved.count,
        reused=solved.reused,
        failure=failure,
        warnings=[*warnings, *found.warnings],
        study=study,
        outputs=outputs,
        tables=tables,
        sobol_indices=found.indices,
        probabilities=found.probabilities,
    )
