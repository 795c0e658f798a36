"""A CANDE deck as the page shows it: a form of the fields that its reader names, and its mesh."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from ssi.errors import InputError, SsiError
from ssi.legacy.cande.build import build
from ssi.legacy.cande.deck import read_problems
from ssi.legacy.cande.fields import Field, fields_read, overtyped, tag_and_record
from ssi.report.sketch.deck import deck_svg
from ssi.workbench.form import Node
from ssi.workbench.preview import problem

_MOST_FIELDS = 600
_PLACE = re.compile(r"line (\d+), columns? (\d+)[^:]*: (.*)")
_OF_EVERY_INTERFACE = re.compile(r"interface\.\D")


def _fields(text: str, name: str) -> dict[str, Field]:
    """Each once. Those that share a name, as in the rows of a table, are told apart by line."""

    def each() -> Iterator[tuple[str, Field]]:
        for key, places in fields_read(text, name).items():
            for place in [] if _OF_EVERY_INTERFACE.match(key) else places:
                yield (f"{key}, line {place.line}" if places[1:] else key), place

    in_order = sorted(each(), key=lambda item: (item[1].line, item[1].first))
    return dict(islice(in_order, _MOST_FIELDS))


def _value_node(key: str, place: Field, lines: list[str]) -> Node:
    _, record = tag_and_record(lines[place.line - 1])
    typed = record[place.first - 1 : place.last].strip()
    path = key.split(".")
    where = f"Line {place.line} ({place.tag}), columns {place.first} to {place.last}."
    rounded = float(f"{place.default:.4g}")
    default = f"{rounded:.10g}" if rounded else ""
    return {
        **{"kind": "value", "path": path, "key": key, "label": path[-1].replace("_", " ")},
        **{"help": where, "takes": "text", "unit": place.unit},
        **{"text": typed, "given": bool(typed), "default": default, "choices": []},
        **{"swept": "," not in key, "whole": place.kind is int},
    }


def _form(text: str, fields: dict[str, Field]) -> list[Node]:
    lines = text.split("\n")
    tables: dict[str, Node] = {}
    for key, place in fields.items():
        owner = key.rpartition(".")[0]
        named = {"path": owner.split("."), "key": owner, "label": owner.replace(".", " ")}
        table = {"kind": "table", **named, "help": "", "given": False, "children": []}
        tables.setdefault(owner, table)["children"].append(_value_node(key, place, lines))
    return list(tables.values())


def deck_form(text: str, name: str) -> list[Node]:
    return _form(text, _fields(text, name))


def _at_its_field(message: str, fields: dict[str, Field]) -> dict[str, str]:
    first_line = message.partition("\n")[0]
    if found := _PLACE.match(first_line):
        for key, place in fields.items():
            if (place.line, place.first) == (int(found[1]), int(found[2])):
                return problem(first_line, "error", key, found[3])
    return problem(first_line, "error")


def _typed_in(text: str, place: Field, typed: str) -> str:
    width = place.last - place.first + 1
    if len(typed) > width or not (typed.isascii() and typed.isprintable()) or "!!" in typed:
        raise InputError(f"has room for {width} plain letters or digits")
    lines = text.split("\n")
    filled = typed.ljust(width) if place.kind is str else typed.rjust(width)
    lines[place.line - 1] = overtyped(lines[place.line - 1], place, filled)
    return "\n".join(lines)


def deck_preview(text: str, name: str, requests: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """As `preview`, after any changes. The form and the drawing are of the first problem."""
    fields = _fields(text, name)
    problems = []
    for request in requests:
        key = ".".join(map(str, request["path"]))
        if key not in fields:
            raise InputError("The form cannot make that change; make it on the File tab.")
        try:
            text = _typed_in(text, fields[key], request.get("typed", "").strip())
        except InputError as error:
            problems.append(problem(f"{key}: {error}", "error", key, str(error)))
    drawing = ""
    try:
        first, *others = read_problems(text, name)
        built = None if first.fills else build(first)
    except SsiError as error:  # the form keeps the fields from before the change
        problems.append(_at_its_field(str(error).removeprefix(f"{name}, "), fields))
    else:
        fields = _fields(text, name) if requests else fields
        drawing = deck_svg(first) if built else ""
        notes = built.warnings if built else first.notes
        if others:
            notes = [f"The form and the drawing are of problem 1 of {len(others) + 1}.", *notes]
        problems += [problem(note, "warning") for note in notes]
    is_valid = all(each["level"] != "error" for each in problems)
    shown = {"form": _form(text, fields) or None, "drawing": drawing, "problems": problems}
    return {"text": text, "valid": is_valid, "deck": True, **shown}
