"""A fill-height table: the least and the greatest cover of each size in each class."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from ssi.design.cover import deepest_fill
from ssi.design.results import out
from ssi.displayed import Displayed, renderer_of
from ssi.errors import InputError
from ssi.fem.driver import Progress
from ssi.model import units as u
from ssi.model.case import Case, make_case
from ssi.model.fill_table import FillTableFile
from ssi.model.provenance import Recipe, noting, whole_path
from ssi.model.reading import read_toml
from ssi.model.schema import validate
from ssi.study.axes import flatten, lost_with_a_name
from ssi.study.batch import ORIGIN, SCHEMA_VERSION, Entry, Running, listed, run_batch
from ssi.study.sweep import base_case, changed
from ssi.study.tasks import Task

MOST_CELLS = 10_000
_LABEL = "label"


class Choice(NamedTuple):
    """One size or one class."""

    label: str
    changes: dict[str, Any]


class Layout(NamedTuple):
    """A table file, read. ``files`` are all those that it names, and itself."""

    path: Path
    file: FillTableFile
    base: Case
    sizes: list[Choice]
    classes: list[Choice]
    files: list[Path]


@dataclass(frozen=True)
class FillTable(Displayed):
    """What `fill_height_table` returns. ``cells`` has a record for each size in each class."""

    title: str
    units: u.System
    sizes: list[str]
    classes: list[str]
    cells: list[dict[str, Any]] = field(repr=False)
    worked: int  # cells worked this time
    reused: int  # and those found in the store
    warnings: list[str]
    layout: Layout = field(repr=False)  # private to ssi
    recipe: Recipe | None = field(default=None, repr=False)

    @property
    def files(self) -> list[Path]:
        return self.layout.files

    @property
    def failure(self) -> str:
        """The cells that are bad or incomplete. One in which no cover will do is a result."""
        reasons = []
        for verdict, what in (("error", "could not be checked"), ("incomplete", "incomplete")):
            if cells := [cell for cell in self.cells if cell["verdict"] == verdict]:
                names = listed([_name(cell["size"], cell["class"]) for cell in cells])
                reasons.append(f"{names}: {what}. The first: {cells[0]['reason']}")
        return " ".join(reasons)

    def to_dict(self) -> dict[str, Any]:
        """What `ssi table --json` prints."""
        return {
            "schema_version": SCHEMA_VERSION,
            "units": self.units,
            "title": self.title,
            "by": self.layout.file.by,
            "sizes": self.sizes,
            "classes": self.classes,
            "cells": self.cells,
            "worked": self.worked,
            "reused": self.reused,
            "failure": self.failure or None,
            "warnings": self.warnings,
        }

    def write(self, folder: str | os.PathLike[str], figures: str | None = None) -> Path:
        """Write what `--out` does, and return the report's path."""
        return renderer_of(self).write(self, folder, figures)


def _name(size: str, kind: str) -> str:
    return " in ".join(filter(None, (size, kind)))


def _rows(base: Case, given: Any, origin: str) -> list[dict[str, Any]]:
    """By full dotted key, from either form."""
    marks = {"model", "name"}
    if isinstance(given, list) and given and all(isinstance(row, Mapping) for row in given):
        return [flatten(base, row, marks, f"{origin}[{i}]") for i, row in enumerate(given, 1)]
    lists = flatten(base, given, marks, origin) if isinstance(given, Mapping) else {}
    if not lists or not all(isinstance(x, list) and x for x in lists.values()):
        raise InputError(f'{origin}: give a list for each key, as in "pipe.diameter" = [2, 3, 4]')
    if len({len(values) for values in lists.values()}) > 1:
        counts = ", ".join(f"{key} has {len(values)}" for key, values in lists.items())
        raise InputError(f"{origin}: its lists change together, so must be as long; {counts}")
    return [dict(zip(lists, values, strict=True)) for values in zip(*lists.values(), strict=True)]


def _choices(base: Case, given: Any, origin: str) -> list[Choice]:
    if given is None:
        return [Choice("", {})]
    choices = []
    for row in _rows(base, given, origin):
        label = row.pop(_LABEL, None)
        if "installation.fill_height" in row:
            raise InputError(f"{origin}: installation.fill_height: is what the table finds")
        choices.append(
            Choice(" × ".join(map(str, row.values())) if label is None else str(label), row)
        )
    labels = [choice.label for choice in choices]
    if twice := [label for label in labels if labels.count(label) > 1]:
        raise InputError(f"{origin}: {twice[0]!r} is there twice; give each its own label")
    return choices


def load_table(path: str | os.PathLike[str]) -> Layout:
    """Read a table file. A cell whose case is bad is found when the table is made."""
    path = Path(path)
    table = read_toml(path)
    if "installation" in table and "case" not in table:
        raise InputError(
            f"{path}: is a case file; `ssi cover` takes it, or name it in a table file"
        )
    file = validate(FillTableFile, table, str(path))
    if file.sizes is None and file.classes is None:
        raise InputError(f"{path}: has no [sizes] and no [classes]; add one, or use `ssi cover`")
    base, files = base_case(file.case, file.set, path)
    sizes = _choices(base, file.sizes, f"{path}: sizes")
    classes = _choices(base, file.classes, f"{path}: classes")
    if len(sizes) * len(classes) > MOST_CELLS:
        raise InputError(f"{path}: has over the limit of {MOST_CELLS:,} cells; split it")
    keys = ({key for choice in axis for key in choice.changes} for axis in (sizes, classes))
    if twice := set.intersection(*keys):
        raise InputError(f"{path}: {min(twice)}: is in both sizes and classes; keep it in one")
    try:
        deepest_fill(file.deepest, base.units)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    renamed = make_case(base.to_dict(), origin=ORIGIN, folder=files[0].parent)
    base = renamed.with_remarks(*base._remarks)
    return Layout(path, file, base, sizes, classes, [path, *files])


def _entry(base: Case, size: Choice, kind: Choice) -> Entry:
    name = _name(size.label, kind.label)
    changes = size.changes | kind.changes
    try:
        return Entry(name, changed(base, changes).with_remarks(*lost_with_a_name(base, changes)))
    except InputError as error:
        return Entry(name, error)


def make_table(layout: Layout, running: Running) -> FillTable:
    system = layout.base.units
    pairs = list(product(layout.sizes, layout.classes))
    task = Task("cover", {"by": layout.file.by, "deepest": layout.file.deepest})
    batch = run_batch([_entry(layout.base, *pair) for pair in pairs], task, layout.path, running)
    cells = [
        {
            "size": size.label,
            "class": kind.label,
            "least": out(outcome.get("least"), u.LENGTH, system),
            "greatest": out(outcome.get("greatest"), u.LENGTH, system),
            "verdict": outcome["verdict"],
            "below": outcome.get("below", ""),
            "above": outcome.get("above", ""),
            "reason": outcome["failure"],
            "warnings": " ".join(outcome["warnings"]),
        }
        for (size, kind), outcome in zip(pairs, batch.outcomes, strict=True)
    ]
    sizes, classes = ([choice.label for choice in axis] for axis in (layout.sizes, layout.classes))
    title = layout.file.title or layout.path.stem
    counts = batch.worked, batch.reused
    return FillTable(title, system, sizes, classes, cells, *counts, batch.warnings, layout)


def fill_height_table(
    path: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    store: str | os.PathLike[str] | None = None,
    fresh: bool = False,
    progress: Progress | None = None,
    wait: float | None = None,
) -> FillTable:
    """Make the table that a file describes, or resume it. The keywords are those of `run_study`."""
    with noting() as sources:
        table = make_table(
            load_table(path), Running(workers, scheduler, store, fresh, progress, wait)
        )
    file = whole_path(Path(path))
    return replace(table, recipe=Recipe(["table", file.name], {"table": file}, sources))
