"""Does what a page tells its reader to do, in the current folder."""

import html
import io
import re
import shlex
import subprocess
import sys
import tomllib
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from importlib.util import find_spec
from pathlib import Path

from ssi.cli.main import main
from tests.docs.pages import Kind

CAN_VIEW = bool(find_spec("pyvista"))
_WORD = re.compile(r"-?\d+(?:\.\d+)?|[^\W\d]+|[^\s─]")
_NUMBER = re.compile(r"-?\d+(?:\.(\d+))?")


def _is_same(shown, printed, tolerance):
    """A number may be off by the tolerance, and a decimal by one in its last place too."""
    number = _NUMBER.fullmatch(shown)
    if not (number and _NUMBER.fullmatch(printed)):
        return shown == printed
    last_place = 1.001 * 10 ** -len(number[1]) if number[1] else 0
    return abs(float(shown) - float(printed)) <= max(tolerance * abs(float(shown)), last_place)


def compare(shown, printed, tolerance):
    """Each line shown must be among those printed, in order. Spacing and wrapping do not count.

    So a page may leave out lines, and a table's last columns. `...` marks a gap.
    """
    words = _WORD.findall(printed)
    start = 0
    for line in re.split(r"\n|\.\.\.", shown):
        wanted = _WORD.findall(line)
        for place in range(start, len(words) - len(wanted) + 1):
            if all(_is_same(word, words[place + at], tolerance) for at, word in enumerate(wanted)):
                start = place + len(wanted)
                break
        else:
            raise AssertionError(
                f"the page shows\n{line}\nbut what was printed is\n{printed[:20_000]}"
            )


def _holds(table, excerpt):
    if not isinstance(excerpt, dict):
        return table == excerpt
    return all(key in table and _holds(table[key], value) for key, value in excerpt.items())


def _check_excerpt(block):
    file = Path(block.title)
    assert file.exists(), f"no command wrote {file}"
    written = file.read_text(encoding="utf-8-sig")
    if file.suffix == ".toml":
        is_shown = _holds(tomllib.loads(written), tomllib.loads(block.text))
        assert is_shown, f"{file} is not as shown:\n{written}"
    else:
        if file.suffix == ".html":
            written = html.unescape(re.sub(r"<[^>]*>", "", written))
        compare(block.text, written, block.tolerance)


@contextmanager
def _terminal():
    screen = io.StringIO()
    with redirect_stdout(screen), redirect_stderr(screen):
        yield screen


def _status_of(command):
    """`ssi` runs in this process, as a new one for each command would double the time."""
    words = shlex.split(command, comments=True)
    if words[:2] == ["sh", "bootstrap"]:  # the tests already run in its environment
        words = words[2:]
    program, *arguments = words
    if program == "pytest":  # that is this run
        return 0
    if words[:2] == ["ssi", "view"] and not CAN_VIEW:
        return 0
    if program == "ssi":
        try:
            return main(arguments)
        except SystemExit as stop:
            return stop.code or 0
    script = [] if program == "python" else [Path(sys.executable).parent / program]
    done = subprocess.run([sys.executable, *script, *arguments], capture_output=True, text=True)
    print(done.stdout, done.stderr)
    return done.returncode


def _type(command):
    stated = re.search(r"# exit status (\d)", command)
    with _terminal() as screen:
        status = _status_of(command)
    expected = int(stated[1]) if stated else 0
    assert status == expected, f"`{command}` ended with status {status}:\n{screen.getvalue()}"
    return screen.getvalue()


def _session(block):
    before, *exchanges = re.split(r"(?m)^\$ ", block.text)
    assert not before.strip(), "a console block starts with `$ ` and a command"
    all_printed = ""
    for exchange in exchanges:
        command, _, shown = exchange.partition("\n")
        printed = _type(command)
        compare(shown, printed, block.tolerance)
        all_printed += printed
    return all_printed


def follow(blocks):
    names = {"__name__": "__main__"}
    printed = ""
    for block in blocks:
        try:
            if block.kind is Kind.SESSION:
                printed = _session(block)
            elif block.kind is Kind.SCRIPT:
                printed = "".join(map(_type, re.findall(r"(?m)^[^#\s].*", block.text)))
            elif block.kind is Kind.SNIPPET:
                with _terminal() as screen:
                    exec(block.text, names)
                printed = screen.getvalue()
            elif block.kind is Kind.FILE:
                Path(block.title).write_text(block.text, encoding="utf-8")
            elif block.kind is Kind.EXCERPT:
                _check_excerpt(block)
            elif block.kind is Kind.OUTPUT:
                compare(block.text, printed, block.tolerance)
        except Exception as error:
            error.add_note(f"in the block at line {block.line} of the page")
            raise
