"""A study, from a file or from Python, and the cases that it stands for."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from ssi.errors import InputError
from ssi.model.case import Case, load_case, make_case
from ssi.model.gauges import Gauge
from ssi.model.provenance import note_seed
from ssi.model.reading import read_toml
from ssi.model.schema import tidy_key, validate
from ssi.model.study import Range, StudyFile
from ssi.study import axes as sweeps
from ssi.study.axes import BASE, Axis, Point, Subject, flatten, key_of, lost_with_a_name
from ssi.study.decks import COLUMNS, SweptDeck, deck_named, swept_deck
from ssi.study.named_outputs import task_of
from ssi.study.outputs import Output, read_outputs
from ssi.study.swept import Swept
from ssi.study.variables import PLAIN_EMBANKMENT, SIZES, describe

MAX_CASES = 1_000_000
UNSET = "unset"
# Stands for the file of a study that is made in Python: in messages, and in its store's name.
_FROM_PYTHON = Path("study")
StudySource = str | os.PathLike[str] | Mapping[str, Any] | Sequence[Any]


@dataclass(frozen=True)
class Study:
    """Made by `load_study`."""

    path: Path
    file: StudyFile
    base: Subject
    axes: tuple[Axis, ...]
    random_keys: tuple[str, ...]
    relative: dict[str, str]
    files: tuple[Path, ...]
    outputs: Mapping[str, Output] = field(default_factory=dict)
    written: Mapping[str, Any] = field(default_factory=dict, repr=False)

    @cached_property
    def analyzes(self) -> bool:
        """Whether each case is run through the soil model, for the table's usual columns."""
        if isinstance(self.base, Swept) or self.file.analyze is not None:
            return bool(self.file.analyze)
        of_designs = self.outputs and all(map(task_of, self.outputs.values()))
        return self.file.versus_embankment or not of_designs

    @property
    def is_listed(self) -> bool:
        """Whether its first sweep is a list of whole cases."""
        return isinstance(self.file.case, list | tuple)

    @property
    def size(self) -> int:
        return math.prod(axis.size for axis in self.axes)

    @property
    def keys(self) -> list[str]:
        return [key for axis in self.axes for key in axis.keys]

    @property
    def labels(self) -> list[str]:
        return [label for axis in self.axes for label in axis.labels]

    def points(self) -> Iterator[Point]:
        for number, parts in enumerate(product(*(axis.points() for axis in self.axes)), 1):
            places = "; ".join(part.place for part in parts if part.place)
            yield Point(
                {key: value for part in parts for key, value in part.changes.items()},
                {key: value for part in parts for key, value in part.labels.items()},
                f"case {number} ({places})",
                parts[0].base,
            )

    def case(self, point: Point) -> Case:
        base = point.base or self.base
        assert isinstance(base, Case)
        changes = {key: v for key, v in point.changes.items() if key not in self.relative}
        for key, name in self.relative.items():
            multiple = point.changes.get(key, 1)
            if isinstance(multiple, bool) or not isinstance(multiple, int | float):
                raise InputError(f"{key} = {multiple!r}: must be a bare multiple of {name}")
            changes[key] = self._multiple(base, changes, name, multiple)
        return changed(base, changes)

    def _multiple(
        self, base: Case, changes: dict[str, Any], name: str, multiple: float
    ) -> float | str:
        if name in SIZES or not name.startswith("installation."):
            # Until every multiple is known, the trench or the soft zone may not fit the culvert.
            changes = {k: v for k, v in changes.items() if not k.startswith("installation.")}
            changes |= PLAIN_EMBANKMENT
        unit = dict.fromkeys(SIZES, "ft" if base.units == "US" else "m")
        value = describe(changed(base, changes), [name], {}, unit)[name]
        if not isinstance(value, int | float):
            raise InputError(f"relative: {name!r} is not a number of this case")
        value = float(f"{value * multiple:.12g}")
        return f"{value!r} {unit[name]}" if name in unit else value

    def blame(self, point: Point, error: InputError) -> str:
        problem = str(error).replace(f"{BASE}: ", "").replace("\n", "\n  ")
        return f"{self.path}: {point.place}: {problem}"


def changed(base: Case, changes: Mapping[str, Any]) -> Case:
    """A whole table is set before any key inside it."""
    ordered = sorted(changes.items(), key=lambda item: item[0].count("."))
    return base.with_(
        {
            key: None if isinstance(value, str) and value == UNSET else value
            for key, value in ordered
        }
    )


def _one_case(given: Any, path: Path) -> Case:
    if isinstance(given, Case):
        return given
    if isinstance(given, str | os.PathLike):
        return load_case(path.parent / str(given).replace("\\", "/"))
    if isinstance(given, Mapping):
        return make_case(given, origin=str(path), folder=path.absolute().parent)
    raise InputError(f"{path}: case: must be the name of a case file, or a table")


def base_case(given: Any, changes: Mapping[str, Any], path: Path) -> tuple[Case, list[Path]]:
    """From the keys ``case`` and ``set`` of the file at ``path``; and the files of that case."""
    case = _one_case(given, path)
    base = make_case(case.to_dict(), origin=BASE, folder=case.files[0].parent)
    try:
        flat = flatten(base, changes, {"model", "name"}, BASE)
        return changed(base, flat).with_remarks(*lost_with_a_name(base, flat)), case.files
    except InputError as error:
        raise InputError(str(error).replace(BASE, f"{path}: set")) from None


def _listed_cases(file: StudyFile, path: Path) -> tuple[list[Case], list[Path]]:
    cases: list[Case] = []
    files: list[Path] = []
    for number, given in enumerate(file.case, 1):
        try:
            case, own = base_case(given, file.set, path)
        except InputError as error:
            raise InputError(f"item {number} of the list of cases: {error}") from None
        if cases and case.units != cases[0].units:
            raise InputError(
                f"{path}: item {number} of the list of cases is in {case.units} units and the "
                f"first in {cases[0].units}; a table can hold only one"
            )
        cases.append(case)
        files += own
    if not cases:
        raise InputError(f"{path}: the list of cases is empty")
    return cases, files


def _swept(file: StudyFile, path: Path, deck: Swept | None = None) -> Swept:
    if file.case is not None and not deck:
        raise InputError(f"{path}: give either case or model")
    if not (deck or callable(file.model) or isinstance(file.model, Swept)):
        raise InputError(f"{path}: model: must be a Python function, given to ssi.run_study")
    for key in ("relative", "versus_embankment", "analyze", "heights_from_one_run"):
        if key in file.model_fields_set:
            raise InputError(f"{path}: {key}: is for a study of a case, not a function or a deck")
    swept = deck or (file.model if isinstance(file.model, Swept) else Swept(file.model))
    fixed = flatten(swept, file.set, set(), f"{path}: set")
    return replace(swept, fixed={**swept.fixed, **fixed})


def _subject(file: StudyFile, path: Path) -> tuple[Subject, list[Axis], list[Path]]:
    """What is swept; a sweep of its own, if it is a list; and its files."""
    if file.model is not None:
        return _swept(file, path), [], []
    if file.case is None:
        raise InputError(f"{path}: case: is missing; add it")
    if deck := deck_named(file.case, path):
        return _swept(file, path, swept_deck(deck)), [], [deck]
    if isinstance(file.case, list | tuple):
        cases, files = _listed_cases(file, path)
        return cases[0], [sweeps.cases_axis(cases)], files
    base, files = base_case(file.case, file.set, path)
    return base, [], files


def _check(study: Study) -> None:
    path = study.path
    if not study.axes:
        raise InputError(f"{path}: sweeps nothing; add [grid], [[rows]], [sheet] or [random]")
    names = study.keys + study.labels
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{path}: {twice[0]}: is swept twice; keep it in one sweep")
    if study.size > MAX_CASES:
        raise InputError(
            f"{path}: has {study.size:,} cases, over the limit of {MAX_CASES:,}; "
            "use fewer values, or random samples in place of a grid"
        )
    if study.file.limit and not study.file.random:
        raise InputError(f"{path}: limit: a probability needs samples; add [random]")
    if study.file.heights_from_one_run and study.outputs:
        raise InputError(
            f"{path}: heights_from_one_run: gives the usual columns only; remove it, or `outputs`"
        )
    if study.file.analyze is False and (study.file.versus_embankment or not study.outputs):
        raise InputError(f"{path}: analyze = false: needs outputs, and no versus_embankment")


def make_study(table: Mapping[str, Any], path: Path) -> Study:
    """From the tables of a study; files that it names are beside ``path``."""
    origin = str(path)
    if "installation" in table and "case" not in table:
        raise InputError(f'{path}: is a case file; a study names one, as in case = "{path.name}"')
    file = validate(StudyFile, table, origin)
    base, axes, files = _subject(file, path)
    if file.rows:
        axes.append(sweeps.rows_axis(base, file.rows, origin))
    if file.sheet:
        files.append(path.parent / file.sheet.file.replace("\\", "/"))
        axes.append(sweeps.sheet_axis(base, file.sheet, files[-1]))
    grid = flatten(base, file.grid, {*Range.model_fields, "from", "to"}, f"{origin}: grid")
    axes += [sweeps.grid_axis(key, given, origin) for key, given in grid.items()]
    if file.random:
        note_seed("random.seed", file.random.seed)
        swept_keys = [key for axis in axes for key in axis.keys]
        axes.append(sweeps.random_axis(base, file.random, origin, swept_keys))
    relative = {
        key: key_of(base, str(name), f"{origin}: relative")
        for key, name in flatten(base, file.relative, set(), f"{origin}: relative").items()
    }
    random_keys = axes[-1].keys if file.random else ()
    outputs = read_outputs(file.outputs, origin)
    if isinstance(base, SweptDeck):
        outputs = {name: name for name in COLUMNS} | outputs
    files.insert(0, path)
    study = Study(
        path, file, base, tuple(axes), random_keys, relative, tuple(files), outputs, table
    )
    _check(study)
    return study


def load_study(source: StudySource, outputs: Any = None) -> Study:
    """From a file, a dictionary laid out like one, or a list of cases; with any more ``outputs``.

    Its cases are validated when it is run, before the first is solved.
    """
    path = _FROM_PYTHON
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        table = read_toml(path)
    elif isinstance(source, Mapping):
        table = dict(source)
    elif isinstance(source, Case) or callable(source) or not hasattr(source, "__iter__"):
        raise InputError(
            'a study is a file, a list of cases, or a dictionary such as {"case": case, "grid": …} '
            f'or {{"model": function, "grid": …}}; not a {type(source).__name__}'
        )
    else:
        table = {"case": list(source)}
    if outputs is not None:
        own = next((key for key in table if tidy_key(key) == "outputs"), "outputs")
        table[own] = _as_table(table.get(own, {}), path) | _as_table(outputs, path)
    return make_study(table, path)


def _as_table(outputs: Any, path: Path) -> dict[str, Any]:
    return {
        name: output.model_dump(exclude_unset=True) if isinstance(output, Gauge) else output
        for name, output in read_outputs(outputs, str(path)).items()
    }
