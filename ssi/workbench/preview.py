"""All that the page shows of a text as it is typed: its form, problems, drawing and quick loads."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ssi.errors import InputError, SsiError
from ssi.loads.classical import classical_loads
from ssi.model import units as u
from ssi.model.case import Case, make_case
from ssi.model.provenance import reading_from
from ssi.model.reading import Decoded, parse_toml
from ssi.report.loads import METHOD_NAMES
from ssi.report.sketch.section import section_svg
from ssi.workbench.editing import Change, edited
from ssi.workbench.folder import Folder
from ssi.workbench.form import every_node, form_of
from ssi.workbench.typing_in import text_of, value_of

_KEY = r"[\w-]+(?:\[\d+\])?(?:\.[\w-]+(?:\[\d+\])?)*"
_BLAME = re.compile(rf"""({_KEY})(?: = (?:"(?:[^"\\]|\\.)*"|'[^']*'|[^:]*))?: (.*)""", re.DOTALL)
_MENTION = re.compile(rf"({_KEY}) ")


def problem(text: str, level: str, key: str = "", brief: str = "") -> dict[str, str]:
    """The page lists the whole ``text``, and shows the ``brief`` at the ``key``'s field."""
    return {"level": level, "key": key, "text": text, "brief": brief}


def problems_in(message: str, name: str, level: str = "error") -> list[dict[str, str]]:
    """One for each line of an error."""
    found = []
    for line in re.split(r"\n(?!\s)", message):
        text = line.removeprefix(f"{name}: ")
        blamed = _BLAME.match(text)
        mentioned = blamed or _MENTION.match(text)
        key = mentioned[1] if mentioned else ""
        found.append(problem(text, level, key, blamed[2] if blamed else text))
    return found


def table_of(text: str, name: str) -> dict[str, Any]:
    return parse_toml(Decoded(text), Path(name))


def case_of(table: dict[str, Any], name: str, folder: Folder) -> Case:
    with reading_from(folder.reader({})):
        case = make_case(table, origin=name, folder=folder.path)
    if case.analysis.mesh_file:
        try:
            folder.inside(case.analysis.mesh_file)
        except InputError:
            raise case.error("analysis.mesh_file", "is outside this folder; copy it in") from None
    return case


def _loads(case: Case) -> dict[str, Any]:
    try:
        case.outside_size()
    except InputError:
        return {"note": "The loads need the culvert's thickness. Give one, or press Design."}
    try:
        loads = classical_loads(case)
    except SsiError as error:
        return {"note": str(error)}
    rows = [
        {"name": METHOD_NAMES[name], "density": each.effective_density, "cautions": each.warnings}
        for name, each in loads.estimates.items()
        if each.effective_density is not None
    ]
    return {"prism": loads.prism_load, "unit": u.LINE_LOAD.unit(case.units), "rows": rows}


def preview(text: str, name: str, folder: Folder) -> dict[str, Any]:
    """With no `form` if the text is not TOML."""
    try:
        table = table_of(text, name)
    except InputError as error:
        return {"text": text, "valid": False, "problems": problems_in(str(error), name)}
    try:
        case = case_of(table, name, folder)
    except InputError as error:
        problems = problems_in(str(error), name)
        return {"text": text, "valid": False, "problems": problems, "form": form_of(table, None)}
    problems = [each for said in case.warnings for each in problems_in(said, name, "warning")]
    drawing = ""
    try:
        with reading_from(folder.reader({})):
            drawing = "" if case.analysis.mesh_file else section_svg(case)
    except SsiError as error:  # the soil model would refuse it, though a design may not
        problems += problems_in(str(error), name, "warning")
    fill = {"value": case.get("installation.fill_height"), "unit": u.LENGTH.unit(case.units)}
    shown = {"form": form_of(table, case), "drawing": drawing, "loads": _loads(case), "fill": fill}
    return {"text": text, "valid": True, "problems": problems, **shown}


def _pinned_units(table: dict[str, Any]) -> list[Change]:
    """Writes out the unit of each bare number, so that it keeps its size in the other system."""
    changes: list[Change] = []
    for node in every_node(form_of(table, None)):
        if node.get("unit") and node["given"]:
            value = value_of(node["text"], node["takes"])
            items = value if isinstance(value, list) else [value]
            pinned = [f"{text_of(x)} {node['unit']}" if _is_bare(x) else x for x in items]
            changes.append((node["path"], pinned if isinstance(value, list) else pinned[0]))
    return changes


def _is_bare(value: Any) -> bool:
    return bool(re.fullmatch(r"[\d.,/ +-]+(e[+-]?\d+)?", text_of(value)))


def _refuse_changed_meanings(old: str, new: str, name: str, folder: Folder) -> None:
    """Text such as bars at "#5 @ 8" holds a bare number that `_pinned_units` cannot reach."""
    try:
        before = case_of(table_of(old, name), name, folder).inputs()
        after = case_of(table_of(new, name), name, folder).inputs()
    except InputError:  # which the form will show
        return
    values = {item.key: item.value for item in after}
    for item in before:
        if item.written is not None and item.key != "units" and values.get(item.key) != item.value:
            raise InputError(f"{item.key} would change its size; first write its unit in it.")


def changed(text: str, name: str, requests: Sequence[dict[str, Any]], folder: Folder) -> str:
    """Each has a `path`, and a `value` or else what was `typed` and what the key `takes`."""
    table = table_of(text, name)
    changes: list[Change] = []
    for each in requests:
        value = value_of(each["typed"], each["takes"]) if "typed" in each else each["value"]
        if each["path"] == ["units"]:
            changes += _pinned_units(table)
        changes.append((each["path"], value))
    new = edited(text, changes)
    if any(each["path"] == ["units"] for each in requests):
        _refuse_changed_meanings(text, new, name, folder)
    return new
