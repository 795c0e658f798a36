"""Finds the commands, runs one, and turns errors into exit statuses."""

import argparse
import gc
import importlib
import logging
import os
import pkgutil
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import NoReturn

from ssi.cli import commands
from ssi.cli.streams import say, show
from ssi.errors import InputError, SetupError, SsiError
from ssi.model.provenance import noting

_OBJECTS_BEFORE_COLLECTING = 300_000


class _Parser(argparse.ArgumentParser):
    """Writes through our streams, since it repeats what the user typed."""

    def print_help(self, file: object = None) -> None:
        show(self.format_help())

    def error(self, message: str) -> NoReturn:
        say(f"{self.format_usage()}{self.prog}: error: {message}")
        self.exit(2)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        show(f"ssi {version('ssi')}")
        parser.exit()


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno == logging.INFO:  # the commands print their own warnings
            say(record.getMessage())


def _parser(wanted: str = "") -> argparse.ArgumentParser:
    """With only the ``wanted`` command, if there is such a one; the others take time to load."""
    parser = _Parser(
        prog="ssi",
        description="Earth loads on buried culverts, and their design.",
        epilog="Exit status: 0 done; 1 a check fails or there is no convergence; 2 bad input.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version")
    choices = parser.add_subparsers(metavar="COMMAND", required=True)
    names = [found.name for found in pkgutil.iter_modules(commands.__path__)]
    for name in [wanted] if wanted in names else names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        summary = (module.__doc__ or "").split("\n")[0]
        command = choices.add_parser(name, help=summary, description=module.__doc__)
        command.set_defaults(run=module.run)
        module.configure(command)
    return parser


def _run(argv: Sequence[str] | None) -> int:
    command = list(sys.argv[1:] if argv is None else argv)
    args = _parser(*command[:1]).parse_args(command)
    args.whole_parser = _parser
    args.command = command
    for name, value in vars(args).items():
        if isinstance(value, Path):
            # No shell expands `--out=~/results`, and Windows' expand nothing. Path's own method
            # would raise on a name such as `~copy.toml`.
            setattr(args, name, Path(os.path.expanduser(value)))  # noqa: PTH111
    with ExitStack() as args.cleanup, noting() as args.sources:
        return args.run(args)


def as_command(work: Callable[[], int]) -> int:
    """Its notices and any error go to standard error. Returns the exit status."""
    notices = logging.getLogger("ssi")
    notices.setLevel(logging.INFO)
    notices.handlers = [_Notices()]
    try:
        return work()
    except SsiError as error:
        say(f"error: {error}")
        return 2 if isinstance(error, InputError | SetupError) else 1
    except MemoryError:
        say("error: out of memory; use a coarser mesh or fewer cases")
        return 1
    except KeyboardInterrupt:
        say("interrupted")
        return 130
    except BrokenPipeError:
        return 141
    except OSError as error:  # the machine's refusal, met inside a library
        place = f"{error.filename}: " if error.filename else ""
        say(f"error: {place}{error.strerror or error}")
        return 2


def main(argv: Sequence[str] | None = None) -> int:
    return as_command(partial(_run, argv))


def as_process(argv: Sequence[str] | None = None) -> int:
    """`main`, for a process that ends with it.

    Most of what a command makes is its modules, which live to the end. Searching them for garbage,
    as they load and again on exit, would take a fifth of a short run.
    """
    # Or pydantic would look through every installed package for them.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    gc.set_threshold(_OBJECTS_BEFORE_COLLECTING)
    status = main(argv)
    gc.freeze()
    return status
