"""Make a results folder again from its own record, and compare the two.

It reads only the folder's copies of the inputs, and uses no store. The exit status is 1 if the
results differ.
"""

from __future__ import annotations

import argparse
import json
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ssi.cli.output import add_output_options
from ssi.cli.streams import say
from ssi.errors import InputError

if TYPE_CHECKING:
    from ssi.report.record import Record

_SHOWN = 5
_WITHOUT_A_RECORD = ("rerun", "init", "convert", "schema", "view")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, help="a folder that --out or `write` wrote")
    parser.add_argument("--workers", type=int, metavar="N", help="for a command that has them")
    parser.add_argument(
        "--trust", action="store_true", help="run the Python functions that the record holds"
    )
    add_output_options(parser)


def _recorded_arguments(args: argparse.Namespace, record: Record) -> argparse.Namespace:
    command = record.command or ["study", "from-python"]
    if command[0] in _WITHOUT_A_RECORD or command[0].startswith("-"):
        raise InputError(f"{args.results}: its record is damaged; `{command[0]}` makes none")
    if not (record.command or args.trust):
        raise InputError(
            f"{args.results}: was made by Python functions, which can do anything on this machine; "
            "add --trust if you trust whoever made it"
        )
    own: argparse.Namespace = args.whole_parser().parse_args(command)
    settings = {"out": args.out, "json": args.json, "cleanup": args.cleanup, **record.paths}
    settings["figures"] = args.out and (args.figures or own.figures)
    if "store" in own:
        scratch = args.cleanup.enter_context(tempfile.TemporaryDirectory())
        settings |= {"store": Path(scratch), "workers": args.workers}
        settings |= {"scheduler": None, "wait": None}
    vars(own).update(settings, command=record.command, sources=args.sources)
    return own


def _recorded_results(record: Record) -> Any:
    file = record.copies.with_name("results.json")
    try:
        return json.loads(file.read_bytes())
    except (OSError, ValueError):
        say(f"warning: {file} cannot be read, so there is nothing to compare with")
    return None


def run(args: argparse.Namespace) -> int:
    from ssi.model.provenance import reading_from
    from ssi.report.files import json_text
    from ssi.report.record import differences, read_record

    record = read_record(args.results)
    if args.out and args.out.exists() and args.out.samefile(record.copies.parent):
        raise InputError(f"--out {args.out}: holds the record itself; choose another folder")
    if args.figures and not args.out:
        raise InputError("--figures needs a folder; add --out DIR")
    own = _recorded_arguments(args, record)
    if changed := record.changed_versions():
        say(f"note: it was made with {', '.join(changed)}")
    then = _recorded_results(record)
    with reading_from(record.read):
        status: int = own.run(own)
    if then is None:
        return status
    found = list(differences(then, json.loads(json_text(own.presented))))
    if found:
        say(f"failed: {len(found)} results differ from the record's: {'; '.join(found[:_SHOWN])}")
        return 1
    say("the results are the same as the record's")
    return status
