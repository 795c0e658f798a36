"""The sweeps of a study: listed cases, rows, a sheet, a grid and random samples."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ssi.errors import InputError
from ssi.kernel import Floats
from ssi.model.case import Case
from ssi.model.schema import suggestion, tidy_key, validate
from ssi.model.sheets import read_sheet
from ssi.model.study import Distribution, Random, Range, SheetSource
from ssi.study import sampling
from ssi.study.swept import Swept
from ssi.study.variables import full_key, is_case_key

LABELS = ("label", "name", "id", "note", "notes", "comment", "remarks")
BASE = "base case"
SOIL_SEED = "random_soil.seed"
_SEEDS = 2**31
Subject = Case | Swept


@dataclass(frozen=True)
class Point:
    """Changes to the base case, the labels that go with them, and where they were written."""

    changes: dict[str, Any]
    labels: dict[str, Any] = field(default_factory=dict)
    place: str = ""
    base: Case | None = None  # its own, in a list of cases


@dataclass(frozen=True)
class Axis:
    """One sweep. Its points are made on demand, so that too large a study is refused at once."""

    keys: tuple[str, ...]
    size: int
    points: Callable[[], list[Point]]
    labels: tuple[str, ...] = ()


def flatten(
    base: Subject, table: Mapping[str, Any], marks: set[str], origin: str, above: str = ""
) -> dict[str, Any]:
    """By full dotted key. A table that has one of ``marks`` among its keys is a value."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        is_argument = isinstance(base, Swept) and above + name in base.named
        is_table = isinstance(value, Mapping) and value and not is_argument
        if is_table and not marks & set(map(tidy_key, value)):
            found = flatten(base, value, marks, origin, f"{above}{name}.")
        else:
            found = {key_of(base, above + name, origin): value}
        if twice := flat.keys() & found.keys():
            raise InputError(f"{origin}: {min(twice)}: is given twice")
        flat |= found
    return flat


def lost_with_a_name(base: Case, changes: Mapping[str, Any]) -> list[str]:
    """TOML reads `soil.fill.name = …` as a whole table, which takes the place of the case's."""
    warnings = []
    for key, table in changes.items():
        given = set(map(tidy_key, table)) if isinstance(table, Mapping) else set()
        if "name" not in given or "model" in given:
            continue
        old: Any = base.to_dict()
        for part in key.split("."):
            old = old.get(part) if isinstance(old, Mapping) else None
        own = old if isinstance(old, Mapping) and "name" in old else {}
        if lost := [name for name in own if name not in given and f"{key}.{name}" not in changes]:
            warnings.append(
                f"{key} is replaced whole, and loses the case's {', '.join(lost)}. To change only "
                f'its name, put the key in quotes: "{key}.name".'
            )
    return warnings


def key_of(base: Subject, name: str, origin: str) -> str:
    try:
        return base.key(name) if isinstance(base, Swept) else full_key(base, name)
    except InputError as error:
        problem = str(error).replace(f"{BASE}: ", "")
        raise InputError(f"{origin}: {problem}") from None


def _is_key(base: Subject, name: str) -> bool:
    if isinstance(base, Case):
        return is_case_key(base, name)
    try:
        return bool(base.key(name))
    except InputError:
        return False


def _labels(base: Subject) -> list[str]:
    return [name for name in LABELS if not (isinstance(base, Swept) and name in base.named)]


def _listed(points: list[Point]) -> Axis:
    keys = dict.fromkeys(key for point in points for key in point.changes)
    labels = dict.fromkeys(label for point in points for label in point.labels)
    return Axis(tuple(keys), len(points), lambda: points, tuple(labels))


def rows_axis(base: Subject, rows: tuple[dict[str, Any], ...], origin: str) -> Axis:
    points = []
    for number, row in enumerate(rows, 1):
        labels = {tidy_key(name): row[name] for name in row if tidy_key(name) in _labels(base)}
        keys = {name: value for name, value in row.items() if tidy_key(name) not in labels}
        changes = flatten(base, keys, {"model", "name"}, f"{origin}: rows[{number}]")
        points.append(Point(changes, labels, f"rows[{number}]"))
    return _listed(points)


def sheet_axis(base: Subject, source: SheetSource, path: Path) -> Axis:
    labels = {*_labels(base), *map(tidy_key, source.labels)}
    sheet = read_sheet(
        path,
        lambda name: name in labels or _is_key(base, name),
        "installation.fill_height",
        source.worksheet,
        {*labels, "title"},
    )
    names = [c.name if c.name in labels else key_of(base, c.name, str(path)) for c in sheet.columns]
    for column, name in zip(sheet.columns, names, strict=True):
        if names.count(name) > 1:
            raise InputError(f"{path}: the column {name} is given twice")
        if name not in labels and not _is_key(base, name):
            raise InputError(
                f"{path}: the column {column.heading!r} is not a case key; write it like "
                "installation.fill_height, or list it in sheet.labels"
            )
    points = []
    for line, cells in sheet.rows:
        point = Point({}, {}, f"{path.name} row {line}")
        for column, name, cell in zip(sheet.columns, names, cells, strict=True):
            if name in labels or name == "title":
                point.labels[name] = sheet.text(cell)
            elif cell != "":
                value = sheet.value(line, column, cell)
                is_bare = isinstance(value, int | float) and column.unit not in ("", "-")
                point.changes[name] = f"{value!r} {column.unit}" if is_bare else value
        if not point.changes:
            raise InputError(f"{path}: row {line}: has no values; delete it, or fill one in")
        points.append(point)
    filled = _listed(points)
    return replace(filled, keys=tuple(name for name in names if name in filled.keys))


def grid_axis(key: str, given: Any, origin: str) -> Axis:
    def points(values: list[Any]) -> list[Point]:
        return [Point({key: value}, place=f"{key} = {value!r}") for value in values]

    if isinstance(given, range | tuple) or hasattr(given, "tolist"):
        given = given.tolist() if hasattr(given, "tolist") else list(given)
    if isinstance(given, Mapping):
        steps = validate(Range, given, f"{origin}: grid.{key}")
        return Axis((key,), steps.size, lambda: points(steps.values()))
    if not isinstance(given, list) or not given:
        raise InputError(
            f"{origin}: grid.{key} = {given!r}: give a list of values, or "
            "{ start = 10, stop = 50, step = 10 }"
        )
    return _listed(points(given))


def cases_axis(cases: Sequence[Case]) -> Axis:
    """Its keys are those that some case writes, and in which the cases differ."""
    written: dict[str, None] = {}
    values = []
    for case in cases:
        inputs = [item for item in case.inputs() if "." in item.key]
        written |= dict.fromkeys(item.key for item in inputs if item.written is not None)
        values.append({item.key: item.value for item in inputs})
    keys = [key for key in written if len({own.get(key) for own in values}) > 1]
    labels = ("title",) if any(case.title for case in cases) else ()
    points = [
        Point({}, dict.fromkeys(labels, case.title), f"item {number} of the list", case)
        for number, case in enumerate(cases, 1)
    ]
    return Axis(tuple(keys), len(points), lambda: points, labels)


def _correlations(base: Subject, given: Random, keys: list[str], origin: str) -> Floats | None:
    ranks: dict[tuple[str, str], float] = {}
    for number, item in enumerate(given.correlations, 1):
        where = f"{origin}: random.correlations[{number}]"
        first, second = sorted(key_of(base, name, where) for name in item.between)
        for key in (first, second):
            if key not in keys:
                raise InputError(f"{where}: {key}: is not a random input; {suggestion(key, keys)}")
        if first == second or (first, second) in ranks:
            raise InputError(f"{where}: name two different inputs, and each pair once")
        ranks[first, second] = item.value
    try:
        return sampling.normal_correlations(ranks, keys) if ranks else None
    except InputError as error:
        raise InputError(f"{origin}: random.correlations: {error}") from None


def random_axis(base: Subject, given: Random, origin: str, swept: Sequence[str]) -> Axis:
    """``swept`` are the keys of the other sweeps."""
    laws: dict[str, Callable[[float], Any]] = {}
    marks = set(Distribution.model_fields)
    for key, table in flatten(base, given.inputs, marks, f"{origin}: random.inputs").items():
        law = table if isinstance(table, Mapping) else {}
        laws[key] = validate(Distribution, law, f"{origin}: random.inputs.{key}").quantile
    if isinstance(base, Case) and base.random_soil and SOIL_SEED not in swept:
        laws.setdefault(SOIL_SEED, lambda share: int(share * _SEEDS))
    if not laws:
        raise InputError(f"{origin}: random.inputs: is missing; give a distribution for some key")
    keys = list(laws)
    factor = _correlations(base, given, keys, origin)
    labels = ("sample", sampling.SAMPLE_SET) if given.sobol_indices else ("sample",)

    def points() -> list[Point]:
        if given.sobol_indices:
            sets = sampling.saltelli_sets(given, keys)
        else:
            sets = {"": sampling.shares(given, keys, factor)}
        return [
            Point(
                {key: laws[key](share) for key, share in zip(keys, shares, strict=True)},
                dict(zip(labels, (number, name), strict=False)),
                f"sample {number}",
            )
            for name, rows in sets.items()
            for number, shares in enumerate(rows.tolist(), 1)
        ]

    size = given.samples * (len(keys) + 2 if given.sobol_indices else 1)
    return Axis(tuple(keys), size, points, labels)
