"""The lines of a deck. Their order gives their meaning, and columns count from after the tag."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from ssi.errors import InputError
from ssi.legacy.cards import Card, split_cards

LARGEST = 1e12
SMALLEST = 1e-9
_ROUNDING = 1e-12
_PLAIN = re.compile(r"-?[0-9]+\.?[0-9]*")


@dataclass(frozen=True)
class Line(Card):
    """As in CANDE, a blank field is zero, and zero selects the default."""

    tag: str = ""

    def where(self, first: int | None = None, last: int | None = None) -> str:
        return f"{super().where(first, last)}, {self.tag}"

    def whole(
        self, first: int, last: int, name: str, default: int = 0, least: int = 0, most: int = 99999
    ) -> int:
        typed = self.raw[first - 1 : last].strip(" ")
        if "\t" in self.raw or (typed and not (typed.isascii() and typed.isdigit())):
            value = self.integer(first, last, name) or default
        else:  # a large deck has a hundred thousand fields, nearly all this plain
            value = int(typed or 0) or default
        if not least <= value <= most:
            raise self.error(first, last, name, f"must be from {least} to {most}, not {value}")
        return value

    def real(
        self,
        first: int,
        name: str,
        default: float = 0.0,
        least: float = -LARGEST,
        most: float = LARGEST,
    ) -> float:
        """A field of ten columns."""
        typed = self.raw[first - 1 : first + 9].strip(" ")
        if "\t" in self.raw or (typed and not _PLAIN.fullmatch(typed)):
            value = self.number(first, first + 9, name) or default
        else:
            value = float(typed or 0) or default
        # A limit that is worked out from other fields must not fail by rounding.
        if not least - _ROUNDING * abs(least) <= value <= most + _ROUNDING * abs(most):
            bound = "more than 0" if least == SMALLEST else f"at least {least:g}"
            bound = bound if value < least else f"at most {most:g}"
            raise self.error(first, first + 9, name, f"must be {bound}, not {value:g}")
        return value

    def size(self, first: int, name: str, default: float = 0.0) -> float:
        """A real that must be positive."""
        return self.real(first, name, default, SMALLEST)

    def is_last(self) -> bool:
        return bool(self.raw[:1].strip() and self.choice(1, 1, "last-line flag", ("L", "")))

    def error(self, first: int, last: int, name: str, problem: str) -> InputError:
        # A canned mesh's elements have no columns of their own.
        if ".L2." in self.tag and name in ("nodes", "material"):
            return self.fault(problem)
        return super().error(first, last, name, problem)

    def fault(self, problem: str) -> InputError:
        return InputError(f"{self.where()}: {problem}")

    def unsupported(self, what: str, instead: str = "") -> InputError:
        return self.fault(f"ssi does not model {what}" + (f"; {instead}" if instead else ""))


class Lines:
    """Hands out the lines in turn, and gathers what must be said about them."""

    def __init__(self, text: str, source: str) -> None:
        self._cards: Sequence[Card] = split_cards(text, source, keep_blank=True)
        self._source, self._next = source, 0
        self._tagged = any("!!" in card.raw[:40] for card in self._cards[:5])
        self._prefixes: dict[str, str] = {}  # how each tag was last written, to know it at once
        self.notes: list[str] = []

    def _next_filled(self) -> int:
        index = self._next
        while index < len(self._cards) and not self._cards[index].raw:
            index += 1
        return index

    def finished(self) -> bool:
        self._next = self._next_filled()
        return self._next == len(self._cards) or _is_stop(self._cards[self._next])

    def take(self, tag: str) -> Line:
        if self._next < len(self._cards) and tag in self._prefixes:
            card, prefix = self._cards[self._next], self._prefixes[tag]
            if card.raw.startswith(prefix) and "STOP" not in card.raw.upper():
                self._next += 1
                return Line(self._source, card.line, card.raw[len(prefix) :], tag)
        filled = self._next_filled()
        if filled == len(self._cards) or _is_stop(self._cards[self._next]):
            place = self._cards[min(self._next, len(self._cards) - 1)].where()
            raise InputError(f"{place}: the deck ends where line {tag} should come")
        # A blank line is a record of defaults, unless the tags show that none is wanted there.
        if self._tagged and _kind(self._cards[filled].raw.partition("!!")[0]) == _kind(tag):
            self._next = filled
        card = self._cards[self._next]
        self._next += 1
        prefix, record = split_tag(card.raw)
        written = prefix.removesuffix("!!")
        if written.strip() and _kind(written) != _kind(tag):
            raise InputError(
                f"{card.where()}: expected line {tag}, but this one is tagged "
                f"{written.strip()!r}. A line is missing or extra, an L that ends a list is "
                "misplaced, or the tag is wrong"
            )
        if written.strip():
            self._prefixes[tag] = prefix
        return Line(self._source, card.line, record, tag)

    def note(self, line: Line, text: str) -> None:
        self.notes.append(f"Line {line.line} ({line.tag}): {text}")


def split_tag(line: str) -> tuple[str, str]:
    """Any tag, with its "!!"; and the record, whose columns count from there."""
    tag, mark, record = line.partition("!!")
    return ("", line) if not mark or len(tag) > 40 else (tag + mark, record)


@cache
def _kind(tag: str) -> str:
    return tag.strip().upper().partition(".")[0]


def _is_stop(card: Card) -> bool:
    return card.raw.rpartition("!!")[2].strip().upper().startswith("STOP")
