"""What every command shares: `--json`, `--out`, warnings and progress."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from ssi.cli.streams import encoding_of, say, show, writing_stdout
from ssi.errors import InputError, printable

if TYPE_CHECKING:
    from ssi.report.document import Document
    from ssi.report.folders import RunFolder


class Watcher(Protocol):
    """Follows a command in place of a terminal, as the workbench does."""

    def advance(self, what: str, done: int, total: int) -> None: ...

    def present(self, data: dict[str, Any], summary: Document) -> None: ...


WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def add_output_options(parser: argparse.ArgumentParser, *, figures: bool = True) -> None:
    """Without ``figures``, for a command that writes no report."""
    parser.add_argument("--json", action="store_true", help="print one JSON document, nothing else")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write the report and data here")
    if figures:
        parser.add_argument(
            "--figures",
            type=str.lower,
            choices=("svg", "pdf", "both", "none"),
            help="also save the report's figures so, each with its data as CSV",
        )


def output_folder(args: argparse.Namespace, *inputs: Path | None) -> RunFolder | None:
    """Call it before the work, so that a bad `--out` is refused at once. `present` commits it."""
    from ssi.report.folders import RunFolder

    if not args.out:
        if args.figures:
            raise InputError("--figures needs a folder; add --out DIR")
        return None
    folder: RunFolder = args.cleanup.enter_context(RunFolder(args.out, inputs))
    folder.figures = args.figures
    return folder


def show_json(data: Any) -> None:
    from ssi.report.files import json_text

    with writing_stdout():
        sys.stdout.write(json_text(data))


def _show_document(document: Document) -> None:
    from rich.console import Console

    from ssi.report.terminal import render_terminal

    text = render_terminal(document, encoding_of(sys.stdout))
    with writing_stdout():
        console = Console(width=None if sys.stdout.isatty() else 120)
        if console.is_terminal:
            console.print(text)  # rich knows how to style an old Windows console
            return
        with console.capture() as captured:
            console.print(text)
    show("\n".join(line.rstrip() for line in captured.get().splitlines()) + "\n")


def _write_record(args: argparse.Namespace, folder: RunFolder) -> None:
    from ssi.model.provenance import Recipe
    from ssi.report.record import write_record

    paths = {
        name: value
        for name, value in vars(args).items()
        if name not in ("out", "store", "presented")
        and isinstance(value[0] if isinstance(value, list) and value else value, Path)
    }
    write_record(folder, Recipe(args.command, paths, args.sources))


def present(
    args: argparse.Namespace, data: dict[str, Any], summary: Document, folder: RunFolder | None
) -> int:
    """Put the run's files in place with `results.json`, print it, and return the exit status."""
    args.presented = data
    if folder:
        folder.write_results(data)
        _write_record(args, folder)
        for warning in folder.commit():
            say(f"warning: {warning}")
    if watcher := WATCHER.get():
        watcher.present(data, summary)
    elif args.json:
        show_json(data)
    else:
        _show_document(summary)
    warnings = [warning for warning in summary.warnings if warning not in summary.failure]
    for warning in warnings:
        say(f"warning: {warning}")
    if warnings:
        say('See "What to do about each warning" in the manual (docs/warnings.md).')
    if folder:
        report = folder.path / "report.html"
        say(f"wrote {report if report.exists() else folder.path}")
    if summary.failure:
        say(f"failed: {summary.failure}")
    return 1 if summary.failure else 0


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """Yields ``advance(what, done, total)``. The bar shows only on a terminal."""
    if watcher := WATCHER.get():
        yield watcher.advance
        return
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda what, done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress, TextColumn

    label = TextColumn("{task.description}", markup=False)
    columns = (label, *Progress.get_default_columns()[1:])
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda what, done, total: bar.update(
            task, description=printable(what), completed=done, total=total or 1
        )
