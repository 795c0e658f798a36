"""A process that stays warm and runs the workbench's commands, just as the command line does.

Each line of its input is a request in JSON: the command's `arguments`, and the `files` that it is
to read in place of any on disk. It answers with lines of progress, and then one with a `status`.
The arguments `live CASE` ask only for that case's load, since a slider cannot wait for a summary.
"""

import io
import json
import os
import sys
from contextlib import redirect_stderr
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TextIO

from ssi.cli.main import as_command, main
from ssi.cli.output import WATCHER
from ssi.model.case import load_case
from ssi.model.provenance import reading_from
from ssi.report.document import Document
from ssi.report.files import json_text
from ssi.report.html import render_html
from ssi.workbench.folder import Folder

_OF_A_LIVE_RUN = ("fill_effective_density", "warnings", "failure")


class _Exchange(io.StringIO):
    """The watcher of one command, and its standard error."""

    def __init__(self, replies: TextIO) -> None:
        super().__init__()
        self._replies = replies
        self.presented: dict[str, Any] = {}

    def send(self, **message: Any) -> None:
        print(json.dumps(message), file=self._replies, flush=True)

    def write(self, text: str) -> int:
        if text.startswith("compiling"):
            self.advance(text, 0, 0)
        return super().write(text)

    def advance(self, what: str, done: int, total: int) -> None:
        self.send(what=what, done=done, total=total)

    def present(self, data: dict[str, Any], summary: Document) -> None:
        self.presented = {
            "data": json.loads(json_text(data)),
            "summary": render_html(replace(summary, title_block=None), whole_page=False),
            "failure": summary.failure,
            "warnings": list(summary.warnings),
        }


def _live(name: str, exchange: _Exchange) -> int:
    """The analysis of `ssi run`, and its exit status."""
    from ssi.culvert.run import analyze

    result = analyze(load_case(name), progress=exchange.advance)
    figures = {key: getattr(result, key) for key in _OF_A_LIVE_RUN}
    exchange.presented = {"data": json.loads(json_text(figures))}
    return 1 if result.failure else 0


def _answer(request: dict[str, Any], replies: TextIO) -> None:
    exchange = _Exchange(replies)
    WATCHER.set(exchange)
    reader = Folder(Path.cwd()).reader(request["files"])
    with redirect_stderr(exchange), reading_from(reader):
        command, *rest = arguments = request["arguments"]
        if command == "live":
            status = as_command(partial(_live, rest[0], exchange))
        else:
            status = main(arguments)
    error = exchange.getvalue().partition("error: ")[2].strip()
    exchange.send(status=status, **(exchange.presented or {"error": error}))


def serve() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "w", encoding="ascii")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library's print must not be taken for one
    for line in sys.stdin:
        _answer(json.loads(line), replies)


if __name__ == "__main__":
    serve()
