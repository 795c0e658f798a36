"""A deck's fields by name, such as `soil.3.modulus`, and the deck with some of them changed.

The names are those that the reader gives in its messages, so every field that it reads has one.
"""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from numbers import Real
from typing import Any

from ssi.errors import InputError
from ssi.legacy.cande.deck import read_problem
from ssi.legacy.cande.field_units import unit_of
from ssi.legacy.cande.lines import Line, Lines, split_tag
from ssi.legacy.cards import TAB_WIDTH

_OWNERS = {6: "interface", 7: "composite"}  # by model; any other is a soil
_WORDS = ("soil name", "installation")
_NOT_SWEPT = ("material", "model", "beam elements", "canned mesh", "first element", "last element")


@dataclass(frozen=True)
class Field:
    line: int
    tag: str
    first: int
    last: int
    kind: type  # float, int or str
    unit: str = field(default="", compare=False)
    default: float = field(default=0, compare=False)  # what a blank stands for

    def is_like(self, other: "Field") -> bool:
        """Whether it has the same columns, on the same kind of line."""
        return replace(self, line=other.line) == other


@dataclass(frozen=True)
class _NotedLine(Line):
    seen: list[tuple[str, Field]] = field(default_factory=list, compare=False)

    def _note(self, name: str, first: int, last: int, kind: type, default: float = 0) -> None:
        unit = unit_of(self.tag, name) if kind is float else ""
        self.seen.append((name, Field(self.line, self.tag, first, last, kind, unit, default)))

    def whole(
        self, first: int, last: int, name: str, default: int = 0, *limits: Any, **named: Any
    ) -> int:
        self._note(name, first, last, int, default)
        return super().whole(first, last, name, default, *limits, **named)

    def real(self, first: int, name: str, default: float = 0, *limits: Any, **named: Any) -> float:
        self._note(name, first, first + 9, float, default)
        return super().real(first, name, default, *limits, **named)

    def field(self, first: int, last: int, name: str) -> str:
        if name in _WORDS:
            self._note(name, first, last, str)
        return super().field(first, last, name)


class _NotingLines(Lines):
    def __init__(self, text: str, source: str) -> None:
        super().__init__(text, source)
        self.by_owner: dict[str, list[tuple[str, Field]]] = {}
        self._owner, self._groups = "", 0

    def take(self, tag: str) -> Line:
        line = super().take(tag)
        if tag.startswith("A-2"):
            self._groups += 1
            self._owner = f"wall.{self._groups}"
        elif tag == "D-1":
            kind = _OWNERS.get(line.whole(6, 10, "model"), "soil")
            self._owner = f"{kind}.{line.whole(2, 5, 'material', 1)}"
        elif tag in ("E-1", "C-3.L1"):
            self._owner = f"factor.{line.whole(1, 5, 'first step', 1)}"
        elif tag[0] not in "BD":
            self._owner = "mesh" if ".L2." in tag or tag in ("C-1.L1", "C-2b.L3") else ""
        if not self._owner:
            return line
        seen = self.by_owner.setdefault(self._owner, [])
        return _NotedLine(line.source, line.line, line.raw, line.tag, seen)


def named_fields(text: str, source: str) -> dict[str, list[Field]]:
    """A name stands for its field on every like line. `interface.NAME` is that of them all."""
    lines = _NotingLines(text, source)
    read_problem(lines, "cande")
    if not lines.finished():
        raise InputError(f"{source}: holds several problems; a study takes a deck of one")
    return _by_name(lines)


def fields_read(text: str, source: str) -> dict[str, list[Field]]:
    """`named_fields` of any deck's first problem, as far as it can be read."""
    lines = _NotingLines(text, source)
    with suppress(InputError):
        read_problem(lines, "cande")
    return _by_name(lines)


def _by_name(lines: _NotingLines) -> dict[str, list[Field]]:
    found: dict[str, list[Field]] = {}
    for owner, seen in lines.by_owner.items():
        for name, each in dict.fromkeys(item for item in seen if item[0] not in _NOT_SWEPT):
            stem = f"{owner}.{_as_key(name)}"
            # Fields of one name, as the steel's modulus after the concrete's, are counted.
            keys = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
            key = next(key for key in keys if key not in found or each.is_like(found[key][0]))
            found.setdefault(key, []).append(each)
            if owner.startswith("interface"):
                found.setdefault(f"interface.{_as_key(name)}", []).append(each)
    return found


def _as_key(name: str) -> str:
    plain = name.lower().replace("poisson's ratio", "poisson").replace("soil name", "name")
    return re.sub(r"[^a-z0-9]+", "_", plain.partition(",")[0].replace("'", "")).strip("_")


def with_fields(text: str, fields: Mapping[str, Sequence[Field]], values: Mapping[str, Any]) -> str:
    """Values are in the deck's own units. As in any deck, 0 stands for a field's default."""
    lines = text.split("\n")
    for key, value in values.items():
        for each in fields[key]:
            lines[each.line - 1] = overtyped(lines[each.line - 1], each, _typed(key, value, each))
    return "\n".join(lines)


def tag_and_record(line: str) -> tuple[str, str]:
    """The tag has its "!!", and the record's tabs are expanded."""
    tag, record = split_tag(line)
    return tag, record.expandtabs(TAB_WIDTH)


def overtyped(line: str, place: Field, typed: str) -> str:
    """``typed`` is as wide as the field."""
    tag, record = tag_and_record(line)
    record = record.ljust(place.last)
    return tag + record[: place.first - 1] + typed + record[place.last :]


def _typed(key: str, value: Any, place: Field) -> str:
    width = place.last - place.first + 1
    if place.kind is str:
        if (
            isinstance(value, str)
            and re.fullmatch(r"[\w .-]+", value, re.A)
            and len(value) <= width
        ):
            return value.ljust(width)
        raise InputError(f"{key} = {value!r}: must be a name of at most {width} letters")
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{key} = {value!r}: must be a bare number, in the deck's own units")
    if place.kind is int and not (float(value).is_integer() and len(f"{value:.0f}") <= width):
        raise InputError(f"{key} = {value!r}: must be a whole number of at most {width} digits")
    texts = (f"{value:.{digits}g}" for digits in range(9, 0, -1))
    return next(each for each in texts if len(each) <= width).rjust(width)
