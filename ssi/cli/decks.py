"""Tells decks from case files by their content, and runs those of CANDE."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ssi.cli.output import output_folder, present, progress_bar
from ssi.errors import InputError
from ssi.legacy import is_cande_deck as is_cande_deck
from ssi.legacy import is_case_file, read_deck

if TYPE_CHECKING:
    from ssi.model.case import Case


def case_not_deck(path: Path) -> "Case":
    """For the commands that take a case file only: a deck is told where to go."""
    from ssi.model.case import load_case

    if is_cande_deck(path):
        raise InputError(f"{path}: is a CANDE deck, not a case; `ssi run` takes it")
    if not is_case_file(path):
        try:
            read_deck(path)
        except InputError:
            return load_case(path)
        raise InputError(f"{path}: is an old program's deck; `ssi convert` makes its case file")
    return load_case(path)


def run_deck(args: argparse.Namespace) -> int:
    from ssi.legacy.cande.run import analyze_deck
    from ssi.report.deck import summary

    folder = output_folder(args, args.case)
    with progress_bar() as advance:
        results = analyze_deck(
            args.case,
            progress=advance,
            encoding=args.encoding,
            conventions=args.conventions or "cande",
        )
        if folder:
            from ssi.report.deck_files import write_deck_results

            advance("writing the report", 1, 1)
            write_deck_results(results, folder)
    first, *further = (result.to_dict() for result in results)
    return present(args, {**first, "further_problems": further}, summary(results), folder)
