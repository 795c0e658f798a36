"""Readers of old programs' input decks.

A module or subpackage here is a reader if it has ``recognises(text) -> bool``, which judges by
the look of the deck and never raises, and ``read(path, text) -> list[Case]``, whose errors name
the line. The text is decoded and has plain line ends. ``FORMAT`` names the deck in messages.
"""

from __future__ import annotations

import importlib
import os
import pkgutil
import re
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from ssi.errors import InputError
from ssi.legacy.cards import decode_deck
from ssi.model.reading import read_text

if TYPE_CHECKING:  # a CANDE deck needs none of a case's many classes
    from ssi.model.case import Case

_FIRST_LINE = re.compile(r"\s*(A-1[\w. ]*!!|(ANALYS|DESIGN)(IS)?\s+[123]\b)", re.IGNORECASE)


def _format_of(reader: ModuleType) -> str:
    return getattr(reader, "FORMAT", reader.__name__.rpartition(".")[2])


def read_deck(path: str | os.PathLike[str], *, encoding: str | None = None) -> list[Case]:
    """A case for each problem in a deck. ``encoding`` names the code page of one not in Unicode."""
    path = Path(path)
    text, guess = decode_deck(path, encoding)
    if path.suffix.lower() == ".cid" or re.search(r"(?m)^\s*A-1!!", text):
        raise InputError(
            f"{path}: a CANDE deck is a finite-element model, not a case; `ssi run` takes it"
        )
    modules = [
        importlib.import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__)
    ]
    readers = [module for module in modules if hasattr(module, "recognises")]
    willing = [reader for reader in readers if reader.recognises(text)]
    if not willing:
        formats = f" ({', '.join(map(_format_of, readers))})" if readers else ""
        raise InputError(f"{path}: neither a TOML case file nor a deck that ssi reads{formats}")
    errors = []
    for reader in willing:
        try:
            cases: list[Case] = reader.read(path, text)
        except InputError as error:
            errors.append(f"{error} (read as {_format_of(reader)})" if willing[1:] else str(error))
            continue
        if not cases:
            raise InputError(f"{path}: the deck holds no problem")
        return [case.with_remarks(guess) for case in cases] if guess else cases
    raise InputError("\n".join(errors))


def is_cande_deck(path: Path) -> bool:
    return bool(_FIRST_LINE.match(read_text(path))) or path.suffix.lower() == ".cid"


def is_case_file(path: Path) -> bool:
    table = r"(?im)^\s*(\[\s*installation\b|installation\s*[.=])"
    return path.suffix.lower() == ".toml" or re.search(table, read_text(path)) is not None


def read_cases(path: str | os.PathLike[str], *, encoding: str | None = None) -> list[Case]:
    """The one case of a TOML file, or those of a deck."""
    path = Path(path)
    if not is_case_file(path):
        return read_deck(path, encoding=encoding)
    refuse_encoding(path, encoding)
    from ssi.model.case import load_case

    return [load_case(path)]


def refuse_encoding(path: Path, encoding: str | None) -> None:
    """For a case file, which other programs read as UTF-8."""
    if encoding:
        raise InputError(f"{path}: --encoding is for decks; save a case file as UTF-8")
