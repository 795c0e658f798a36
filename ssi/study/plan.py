"""Validates every case of a study, and lays out the part of its table that needs no solver."""

import math
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from ssi.culvert.layout import lay_out
from ssi.errors import InputError
from ssi.fem.driver import Progress
from ssi.loads.classical import classical_loads, method_warnings
from ssi.loads.equations import PROPORTIONS
from ssi.model import units as u
from ssi.model.case import Case
from ssi.model.gauges import Gauge
from ssi.model.schema import suggestion
from ssi.model.study import Limit
from ssi.study import variables as v
from ssi.study.axes import Point, lost_with_a_name
from ssi.study.calls import Call, pack
from ssi.study.gauges import check_gauge
from ssi.study.heights import WHY_ALONE, Families, Shared
from ssi.study.identity import case_key
from ssi.study.named_outputs import check_result_name, task_of
from ssi.study.outputs import CaseWork, FunctionWork, output_unit
from ssi.study.sweep import Study
from ssi.study.swept import Swept

_ERRORS_SHOWN = 10
SAID = ("status", "converged", "reason", "warnings", "structure_warnings")
RESERVED = ("case", *SAID, "comparison_warnings", "units")


@dataclass(frozen=True)
class Plan:
    """One item of each list for each case. ``keys`` has two if its embankment is run too."""

    inputs: pd.DataFrame = field(default_factory=pd.DataFrame)
    classical: pd.DataFrame = field(default_factory=pd.DataFrame)
    keys: list[tuple[str, ...]] = field(default_factory=list)
    input_warnings: list[tuple[str, ...]] = field(default_factory=list)
    comparison_warnings: list[str] = field(default_factory=list)
    unit_names: dict[str, str] = field(default_factory=dict)
    # Each file as it was when it was first needed.
    meshes: dict[Path, bytes] = field(default_factory=dict)
    call: Call | None = None  # what a worker does, if not just the soil model
    solved: list[str] = field(default_factory=list)  # the soil model's columns
    warnings: dict[str, None] = field(default_factory=dict)  # of the study as it is written
    shared: Shared | None = None  # with `heights_from_one_run`


def swept(study: Study, keys: Sequence[str]) -> list[str]:
    """The columns that hold what was swept: for a relative key, its multiple."""
    return [f"{key}/{study.relative[key]}" if key in study.relative else key for key in keys]


def is_output(study: Study, name: str) -> bool:
    """A function may give several columns, each under its name."""
    owner = study.outputs.get(name.partition(".")[0])
    return name in study.outputs or callable(owner)


def variable(study: Study, name: str) -> str:
    """The column that a fit or a plot means. ``a/b`` is the ratio of two variables."""

    def column(part: str) -> str:
        if part in (*study.labels, *v.CLASSICAL) or is_output(study, part):
            return part
        return part if isinstance(study.base, Swept) else v.full_key(study.base, part)

    return "/".join(column(part.strip()) for part in name.split("/", 1))


def y_of(study: Study, request: Any) -> str:
    """What a fit or a plot is of. With no soil model, it is the first output unless it says."""
    if study.analyzes or "y" in request.model_fields_set:
        return variable(study, request.y)
    return next(iter(study.outputs), "value")


def requested(study: Study) -> Iterator[tuple[str, str, bool]]:
    """Each variable of the fits, plots and limits: where it is, and if it must be a number."""
    for index, fit in enumerate(study.file.fit, 1):
        yield f"fit[{index}]", y_of(study, fit), True
        for name in (*fit.x, *fit.by, *fit.where):
            yield f"fit[{index}]", variable(study, name), name in fit.x
    for index, plot in enumerate(study.file.plot, 1):
        yield f"plot[{index}]", y_of(study, plot), True
        for name in (plot.x, *plot.by, *plot.panels):
            yield f"plot[{index}]", variable(study, name), False
    for index, limit in enumerate(study.file.limit, 1):
        yield f"limit[{index}]", variable(study, limit.output), True


def limit_value(study: Study, limit: Limit, unit_names: dict[str, str]) -> float:
    """In the unit of its column."""
    written = limit.below if limit.above is None else limit.above
    unit = unit_names.get(variable(study, limit.output), "")
    try:
        if u.is_unit(unit):
            kind = u.Kind(limit.output, unit, unit)
            return kind.out(kind.read(written, "US"), "US")
        value = u.read_number(written) if isinstance(written, str) else written
        if value is None or not math.isfinite(value):
            raise ValueError("expected a finite number")
    except ValueError as error:
        raise InputError(f"{study.path}: limit on {limit.output} = {written!r}: {error}") from None
    return value


def runs_of(study: Study, case: Case, meshes: dict[Path, bytes]) -> list[Case]:
    """A mesh is read once, into ``meshes``, so that what is solved is what the key was made of."""
    if path := case.analysis.mesh_file:
        if path not in meshes:
            meshes[path] = case.mesh_bytes()
        case = case.with_mesh_bytes(meshes[path])
    return [case, v.as_embankment(case)] if study.file.versus_embankment else [case]


def check_for_the_soil_model(case: Case) -> None:
    if case.installation.fill_height == 0:
        raise case.error("installation.fill_height", "the soil model needs some fill")
    if not case.analysis.mesh_file:
        lay_out(case)


def one_type(values: list[Any]) -> list[Any]:
    """Parquet holds one type in a column."""
    kinds = {type(value) for value in values if value is not None}
    if len(kinds) > 1 and not kinds <= {int, float}:
        return [None if value is None else str(value) for value in values]
    return values


def _check_variables(study: Study, inputs: pd.DataFrame, results: list[str]) -> None:
    for place, name, numeric in requested(study):
        for part in name.split("/"):
            is_unforeseen = isinstance(study.base, Swept) and not study.outputs
            if part in results or is_output(study, part) or (is_unforeseen and part not in inputs):
                continue
            if part not in inputs or inputs[part].isna().all():
                of_a_case = [*v.SIZES, *PROPORTIONS] if isinstance(study.base, Case) else []
                known = [*results, *study.outputs, *of_a_case, *study.keys]
                problem = f"no case has such a value; {suggestion(part, known)}"
                if part in (*v.SOLVED, *v.CLASSICAL) and of_a_case:
                    problem = "comes from the soil model; add analyze = true"
            elif (numeric or "/" in name) and not pd.api.types.is_numeric_dtype(inputs[part]):
                problem = "is not a number; use it in `by`"
            else:
                continue
            raise InputError(f"{study.path}: {place}: {part}: {problem}")


def _check_outputs(study: Study, results: list[str]) -> None:
    reserved = [*RESERVED, *[WHY_ALONE] * study.file.heights_from_one_run]
    if clash := [name for name in study.labels if name in (*results, *reserved)]:
        raise InputError(f"{study.path}: the label {clash[0]} is a column of results; rename it")
    if clash := [name for name in study.keys if name in RESERVED]:
        raise InputError(f"{study.path}: the argument {clash[0]} is a column's name; rename it")
    is_a_case = isinstance(study.base, Case)
    taken = {*RESERVED, *study.keys, *study.labels, *results, *(v.SIZES if is_a_case else ())}
    for name, output in study.outputs.items():
        try:
            if name in taken and not (name == output and name in results):
                raise InputError("the table has that column already; choose another name")
            if not is_a_case or task_of(output) or callable(output):
                continue
            if not study.analyzes:
                raise InputError("needs the soil model; remove analyze = false")
            if isinstance(output, str):
                check_result_name(output)
        except InputError as error:
            shown = f" = {output!r}" if isinstance(output, str) else ""
            raise InputError(f"{study.path}: outputs.{name}{shown}: {error}") from None


def _argument_cell(value: Any) -> Any:
    plain = value.item() if getattr(value, "shape", None) == () else value
    if plain is None or isinstance(plain, bool | int | float | str):
        return plain
    return getattr(plain, "__name__", None) or str(plain)[:200]


class _Planner:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.results: list[str] = []
        self.plan = Plan()
        self.families = Families() if study.file.heights_from_one_run else None
        self.inputs: dict[str, list[Any]] = defaultdict(list)
        self.classical: dict[str, list[Any]] = defaultdict(list)
        base = study.base
        work: Any = None
        if isinstance(base, Swept):
            work = FunctionWork(base.function, study.outputs)
            if base.units == "US":  # a deck
                units = {name: output_unit(each, "US") for name, each in study.outputs.items()}
                self.plan.unit_names.update({name: unit for name, unit in units.items() if unit})
        else:
            self._lay_out_a_case(base)
            work = CaseWork(study.outputs, study.analyzes) if study.outputs else None
        _check_outputs(study, self.results)
        if work:
            self.plan = replace(self.plan, call=pack(work, f"{study.path}: a function"))

    def _lay_out_a_case(self, base: Case) -> None:
        study = self.study
        if study.analyzes:
            listed = [point.base for point in study.axes[0].points()] if study.is_listed else [base]
            names = (name for case in listed for name in v.solved_names(case or base))
            self.plan.solved.extend(dict.fromkeys(names))
            versus = v.VERSUS_EMBANKMENT * study.file.versus_embankment
            self.results = [*self.plan.solved, *v.CLASSICAL, *versus]
        wanted = [part for _, name, _ in requested(study) for part in name.split("/")]
        asked = dict.fromkeys([*study.keys, *study.relative, *v.SIZES * study.analyzes, *wanted])
        self._described = [
            name
            for name in asked
            if name not in (*self.results, *study.labels) and not is_output(study, name)
        ]
        units = {name: kind.unit(base.units) for name, kind in v.RESULT_KINDS.items()}
        units |= {name: output_unit(each, base.units) for name, each in study.outputs.items()}
        self.plan.unit_names.update({name: unit for name, unit in units.items() if unit})

    def add(self, point: Point) -> None:
        study = self.study
        row = {"case": len(self.plan.keys) + 1}
        row |= {label: point.labels.get(label) for label in study.labels}  # type: ignore[misc]
        if isinstance(study.base, Swept):
            row |= self._add_a_call(study.base.arguments(point.changes))
        else:
            row |= self._add_a_case(study.case(point), point)
        for name, value in row.items():
            self.inputs[name].append(value)

    def _add_a_call(self, arguments: dict[str, Any]) -> dict[str, Any]:
        assert self.plan.call
        self.plan.keys.append((self.plan.call.key(arguments),))
        self.plan.input_warnings.append(())
        self.plan.comparison_warnings.append("")
        return {key: _argument_cell(arguments.get(key)) for key in self.study.keys}

    def _add_a_case(self, case: Case, point: Point) -> dict[str, Any]:
        study = self.study
        plan = self.plan
        loads = classical_loads(case) if study.analyzes else None
        if loads:
            check_for_the_soil_model(case)
        for name, output in study.outputs.items():
            try:
                if isinstance(output, Gauge):
                    check_gauge(output, case)
            except InputError as error:
                raise InputError(f"outputs.{name}: {error}") from None
        base = point.base or study.base
        assert isinstance(base, Case)
        plan.warnings.update(dict.fromkeys(lost_with_a_name(base, point.changes)))
        own, *others = runs_of(study, case, plan.meshes)
        row = v.describe(case, self._described, point.changes, plan.unit_names)
        for key, name in study.relative.items():
            if key in study.keys:
                row[f"{key}/{name}"] = point.changes.get(key, 1)
        key = plan.call.key(own) if plan.call else case_key(own)
        plan.keys.append((key, *map(case_key, others)))
        if self.families:
            for run, its_key in zip([own, *others], plan.keys[-1], strict=True):
                self.families.add(run, its_key)
        plan.input_warnings.append(tuple(map(sys.intern, case.warnings)))
        cautions = method_warnings(loads) if loads else []
        plan.comparison_warnings.append(sys.intern(" ".join(cautions)))
        if loads:
            for name, value in {"prism_load": loads.prism_load, **loads.comparisons}.items():
                self.classical[name].append(value)
        return row


def make_plan(study: Study, progress: Progress) -> Plan:
    planner = _Planner(study)
    errors: list[str] = []
    for index, point in enumerate(study.points()):
        progress("checking the cases", index, study.size)
        try:
            planner.add(point)
        except InputError as error:
            errors.append(study.blame(point, error))
            if len(errors) == _ERRORS_SHOWN:
                errors.append("There may be more; no case was run.")
                break
    if errors:
        raise InputError("\n".join(errors))
    inputs = pd.DataFrame({name: one_type(values) for name, values in planner.inputs.items()})
    _check_variables(study, inputs, planner.results)
    for limit in study.file.limit:
        limit_value(study, limit, planner.plan.unit_names)
    classical = pd.DataFrame(planner.classical, dtype=float)
    plan = replace(planner.plan, inputs=inputs, classical=classical)
    return _sharing(plan, planner.families.shared()) if planner.families else plan


def _sharing(plan: Plan, shared: Shared) -> Plan:
    keys = [tuple(shared.keys.get(key, key) for key in own) for own in plan.keys]
    return replace(plan, keys=keys, shared=shared)
