"""The form of a case, from its schema, so that a new key appears in it unaided.

Each node has a `kind`: a "value", a "table" with `children`, or a "list" of tables.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, get_args

from pydantic.fields import FieldInfo

from ssi.model import units as u
from ssi.model.case import Case
from ssi.model.inputs import Input, measured_in
from ssi.model.schema import Section, fixed_words, sections_in, takes_list, tidy_key
from ssi.model.soils import named_soils
from ssi.model.walls import Walled
from ssi.workbench.editing import KeyPath
from ssi.workbench.typing_in import text_of

Node = dict[str, Any]
# Of a pipe or an arch. The schema has its wall first, which would fold its size away.
_LEADING = ("material", "diameter", "span", "rise", "thickness", "corrugation")


def dotted(path: KeyPath) -> str:
    """As messages name it."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)
    return "".join(parts).removeprefix(".")


def _types(annotation: Any) -> set[Any]:
    own = {annotation} if isinstance(annotation, type) else set()
    return own.union(*map(_types, get_args(annotation)))


@cache
def _facts(field: FieldInfo) -> Node:
    """What the schema says of a value, whatever the case."""
    types = _types(field.annotation) - {type(None)}
    words = fixed_words(field.annotation)
    takes = "value"
    if takes_list(field.annotation):
        takes = "list"
    elif types == {bool}:
        takes = "flag"
        words = ["true", "false"]
    elif types <= {str, Path} and (types or words):
        takes = "text"
    is_closed = bool(words) and takes != "list" and types <= {bool}
    is_number = takes != "flag" and bool(types & {int, float})
    return {
        "takes": takes,
        "choices": words,
        "closed": is_closed,
        "number": is_number,
        "whole": is_number and float not in types,
    }


def _law_of(table: type[Section]) -> str:
    return str(table.model_fields["model"].default)


def _tidy(written: Any) -> dict[str, Any]:
    return {tidy_key(k): v for k, v in written.items()} if isinstance(written, Mapping) else {}


class _Builder:
    """A ``live`` value is the validated one, with the defaults that this very case gets."""

    def __init__(self, system: u.System) -> None:
        self._system = system

    def children(self, model: type[Section], path: KeyPath, written: Any, live: Any) -> list[Node]:
        given = _tidy(written)
        nodes = [
            self._node(field, (*path, name), given.pop(name, None), live)
            for name, field in model.model_fields.items()
        ]
        if issubclass(model, Walled):
            by_name = {node["path"][-1]: node for node in nodes}
            nodes = [by_name.pop(name) for name in _LEADING if name in by_name]
            nodes += by_name.values()
        # An unknown key is shown too, so that its error has a place and it can be cleared.
        unknown = {"kind": "value", "takes": "value", "choices": [], "help": ""}
        return nodes + [
            self._named((*path, name)) | unknown | {"text": text_of(value), "given": True}
            for name, value in given.items()
        ]

    @staticmethod
    def _named(path: KeyPath) -> Node:
        last = path[-1]
        label = f"No. {last + 1}" if isinstance(last, int) else last.replace("_", " ")
        return {"path": path, "key": dotted(path), "label": label}

    def _node(self, field: FieldInfo, path: KeyPath, written: Any, holder: Any) -> Node:
        live = getattr(holder, str(path[-1]), None)
        node = self._named(path) | {"help": field.description or "", "given": written is not None}
        tables = sections_in(field.annotation)
        is_shorthand = tables and tables[0].has_shorthand and not isinstance(written, Mapping)
        if not tables or is_shorthand:
            return node | self._value(field, written, live if holder else field.default)
        if not takes_list(field.annotation):
            node["help"] = node["help"] or (tables[0].__doc__ or "").partition("\n")[0]
            node["optional"] = field.default is None
            if node["optional"] and written is None and not tables[1:]:
                return node | {"kind": "table", "children": []}
            return node | self._table(tables, path, written, live, field.default)
        items = []
        for number, item in enumerate(written if isinstance(written, list) else []):
            own = live[number] if live and number < len(live) else None
            head = self._named((*path, number)) | {"help": "", "given": True, "optional": True}
            items.append(head | self._table(tables, (*path, number), item, own, None))
        return node | {"kind": "list", "children": items}

    def _value(self, field: FieldInfo, written: Any, default: Any) -> Node:
        measured = measured_in(field)
        facts = _facts(field)
        text = text_of(written)
        text = next((word for word in facts["choices"] if tidy_key(word) == tidy_key(text)), text)
        shown = ""
        if written is None:
            values = default if isinstance(default, tuple) else [default]
            plain = [x for x in values if isinstance(x, bool | int | float | str)]
            outs = (Input("", x, None, measured).out(self._system) for x in plain)
            shown = ", ".join(
                u.format_number(x, 6) if type(x) is float else text_of(x) for x in outs
            )
        unit = measured.kind.unit(self._system) if measured else ""
        own = {"text": text, "default": shown, "unit": unit, "required": field.is_required()}
        return {"kind": "value", **facts, **own}

    def _table(
        self, tables: list[type[Section]], path: KeyPath, written: Any, live: Any, default: Any
    ) -> Node:
        if not tables[1:]:
            return {"kind": "table", "children": self.children(tables[0], path, written, live)}
        # A soil: a name, or a law with its parameters.
        given = {"name": written} if isinstance(written, str) else _tidy(written)
        laws = {_law_of(table): table for table in tables}
        name = text_of(given.get("name"))
        usual = default if isinstance(default, str) else ""
        named = named_soils().get(getattr(live, "name", None) or name or usual, {})
        law = tidy_key(given.get("model") or getattr(live, "model", None) or named.get("model"))
        table = next((own for key, own in laws.items() if tidy_key(key) == law), None)
        is_named = bool(name) or "model" not in given
        children = self.children(table, path, given, live) if table else []
        for child in children if is_named else []:
            child["required"] = False  # a named soil supplies what its law requires
            child["default"] = child.get("default", "") if live else ""
        picker = {
            "names": list(named_soils()),
            "laws": list(laws),
            "chosen": name if is_named else f"law:{_law_of(table) if table else law}",
            "default": usual,
        }
        kept = [child for child in children if child["path"][-1] not in ("name", "model")]
        return {"kind": "table", "picker": picker, "children": kept}


def form_of(table: Mapping[str, Any], case: Case | None) -> list[Node]:
    """``case`` is the table validated, if it is valid."""
    system: u.System = "SI" if tidy_key(_tidy(table).get("units")) == "si" else "US"
    nodes = _Builder(system).children(Case, (), table, case)
    return [node for node in nodes if node["key"] != "format_version" or node["given"]]


def every_node(nodes: list[Node]) -> Iterator[Node]:
    for node in nodes:
        yield node
        yield from every_node(node.get("children", []))
