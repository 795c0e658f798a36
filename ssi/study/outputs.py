"""What a study tabulates beyond its usual columns, and how a worker finds it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ssi.culvert import run
from ssi.culvert.result import Result
from ssi.errors import InputError, SetupError
from ssi.fem.driver import solve
from ssi.fem.model import Model
from ssi.fem.solution import Solution
from ssi.model import units as u
from ssi.model.case import Case
from ssi.model.gauges import Gauge
from ssi.model.schema import validate
from ssi.study.gauges import GaugeReader, check_gauge
from ssi.study.model_gauges import read_model_gauge
from ssi.study.named_outputs import design_values, look_up, task_of, tidy_name, unit_of
from ssi.study.run_outcome import outcome_of
from ssi.study.store import Outcome
from ssi.study.worker import error_text

Output = str | Gauge | Callable[[Any], Any]
_MOST_ITEMS = 100  # of a list that becomes columns
_SOUND: Outcome = {"converged": True, "failure": "", "warnings": []}


def read_outputs(given: Any, origin: str) -> dict[str, Output]:
    """From a table of them by their columns' names, or a list of names and named functions."""
    if isinstance(given, str) or callable(given):
        given = [given]
    if isinstance(given, list | tuple):
        names = [x if isinstance(x, str) else getattr(x, "__name__", "<lambda>") for x in given]
        if "<lambda>" in names or len(set(names)) < len(names):
            raise InputError(f"{origin}: outputs: give each a name of its own, as in a dictionary")
        given = dict(zip(names, given, strict=True))
    if not isinstance(given, Mapping):
        raise InputError(f"{origin}: outputs: must be a table, with a name for each")
    outputs: dict[str, Output] = {}
    for name, output in given.items():
        where = f"{origin}: outputs.{name}"
        if not isinstance(name, str) or not name.strip() or "/" in name:
            raise InputError(f"{where}: the name must be text, with no / in it")
        if isinstance(output, Mapping):
            outputs[name] = validate(Gauge, output, where)
        elif isinstance(output, str) or callable(output):
            outputs[name] = tidy_name(output) if isinstance(output, str) else output
        else:
            raise InputError(f"{where} = {output!r}: must be a name, a gauge's table or a function")
    return outputs


def output_unit(output: Output, system: u.System) -> str:
    if isinstance(output, Gauge):
        return output.unit_read(system)
    return unit_of(output, system) if isinstance(output, str) else ""


def _cell(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is pd.NA or (isinstance(value, float) and math.isnan(value)):
        return None
    if value is None or isinstance(value, bool | int | float | str):
        return value
    raise InputError(f"gave a {type(value).__name__}, not a number, text, dictionary or DataFrame")


@dataclass
class _Gathered:
    """The outputs of one case. One that raises an error loses none of the others."""

    warnings: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, dict[str, list[Any]]] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)

    def add(self, name: str, value: Any) -> None:
        if isinstance(value, np.ndarray):
            value = value.tolist()
        if isinstance(value, pd.DataFrame):
            rows = value.reset_index() if any(value.index.names) else value
            self.tables[name] = {str(key): list(map(_cell, rows[key])) for key in rows}
        elif isinstance(value, Mapping | pd.Series):
            for key, item in value.items():
                self.add(f"{name}.{key}" if name else str(key), item)
        elif isinstance(value, list | tuple):
            if len(value) > _MOST_ITEMS:
                raise InputError(f"gave over {_MOST_ITEMS} values; return them as a DataFrame")
            self.add(name, dict(enumerate(value, 1)))
        else:
            self.values[name] = _cell(value)

    def read(self, outputs: Mapping[str, Output], found: Any, case: Case | None) -> None:
        """``found`` is what a function is given: a result, a solution, or else the case."""
        designed = cache(lambda task: self._designed(task, case))
        reader = GaugeReader(found) if isinstance(found, Result) else None
        for name, output in outputs.items():
            try:
                if isinstance(output, Gauge):
                    self.add(name, _gauge_value(output, found, reader))
                elif not isinstance(output, str):
                    self.add(name, output(found))
                elif case and (task := task_of(output)):
                    self.add(name, designed(task).get(output))
                else:
                    self.add(name, look_up(found, output))
            except SetupError:
                raise
            except (Exception, SystemExit) as error:
                self.errors.append(f"The output {name} failed: {error_text(error)}.")

    def _designed(self, task: str, case: Case | None) -> dict[str, Any]:
        assert case
        values, result = design_values(task, case)
        self.values[f"{task}.verdict"] = result.verdict
        self.warnings += [text for text in result.warnings if text not in case.warnings]
        # A check that fails is an answer; the steel of a design that fails is not.
        if result.verdict == "incomplete" or (task == "design" and result.failure):
            self.warnings.append(f"The {task} does not pass: {result.failure}.")
        return values

    def outcome(self, own: Outcome) -> Outcome:
        warnings = list(dict.fromkeys([*own.get("warnings", ()), *self.warnings]))
        outcome: Outcome = _SOUND | own | {"verdict": "worked", "warnings": warnings}
        outcome |= {"values": self.values, "tables": self.tables}
        if self.errors:
            outcome["error"] = " ".join(filter(None, [outcome["failure"], *self.errors]))
        return outcome


def _gauge_value(gauge: Gauge, found: Any, reader: GaugeReader | None) -> float:
    if reader:
        check_gauge(gauge, found.case)
        return reader.read(gauge)
    solution = found if isinstance(found, Solution) else getattr(found, "solution", None)
    if not isinstance(solution, Solution):
        raise InputError(f"a gauge needs a model or a case, not a {type(found).__name__}")
    return read_model_gauge(gauge, solution)


@dataclass(frozen=True)
class CaseWork:
    """What a worker does with each case of a study that has outputs."""

    outputs: Mapping[str, Output]
    analyze: bool

    def __call__(self, case: Case) -> Outcome:
        result = run.analyze(case) if self.analyze else None
        gathered = _Gathered()
        gathered.read(self.outputs, result or case, case)
        return gathered.outcome(outcome_of(result) if result else {})


@dataclass(frozen=True)
class FunctionWork:
    """What a worker does with each set of arguments of a swept function."""

    function: Callable[..., Any]
    outputs: Mapping[str, Output]

    def __call__(self, arguments: Mapping[str, Any]) -> Outcome:
        try:
            found = self.function(**arguments)
        except SetupError:
            raise
        except (Exception, SystemExit) as error:
            return {"error": error_text(error)}
        return self.gather(found)

    def gather(self, found: Any) -> Outcome:
        """From what the function returned."""
        if found is None:
            return {"error": "the function returned nothing"}
        if isinstance(found, Model):
            found = solve(found)
        elif isinstance(found, Case):
            found = run.analyze(found)
        gathered = _Gathered()
        if self.outputs:
            gathered.read(self.outputs, found, found.case if isinstance(found, Result) else None)
        elif isinstance(found, Solution | Result):
            return {"error": "a model or a case needs `outputs`, to say what is wanted of it"}
        elif isinstance(found, Mapping | pd.Series):
            gathered.add("", {key: x for key, x in found.items() if key not in _SOUND})
        else:
            gathered.add("value", found)
        return gathered.outcome(_how_it_went(found))


def _how_it_went(found: Any) -> Outcome:
    """Of any result with `converged`, `failure` or `warnings`; or of a dictionary of them."""

    def told(name: str, otherwise: Any) -> Any:
        is_table = isinstance(found, Mapping)
        return found.get(name, otherwise) if is_table else getattr(found, name, otherwise)

    converged = bool(told("converged", True))
    warnings = told("warnings", None) or []
    return {
        "converged": converged,
        "failure": "" if converged else str(told("failure", "") or "It did not converge."),
        "warnings": [warnings] if isinstance(warnings, str) else list(map(str, warnings)),
    }
