"""The blocks of the manual's pages, and what each asks of its reader.

| Block | Is |
| --- | --- |
| `console` | Commands after `$ `, each followed by some of what it prints |
| `sh`, `bash`, `shell` | Commands, one to a line |
| `python`, `py` | A snippet. A page's snippets share their names |
| Any with `title="NAME"` | A file to save |
| `toml` with no title | Part of an input file |
| `text`, straight after commands or a snippet | Some of what they print |

A comment on the line before a block changes that:

| Comment | The block |
| --- | --- |
| `<!-- not run: REASON -->` | Cannot be run by a test |
| `<!-- output -->` | Is some of what the last commands or snippet printed |
| `<!-- excerpt -->` | Is part of the file of its title, which a command wrote |
| `<!-- within 5%: REASON -->` | Prints numbers that move by more than the usual tolerance |

A command that should fail ends with `# exit status 1`, or 2.
"""

import re
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
PAGES = {page.name: page for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
# Rounding steers the soil's iteration, so that loads differ by some 0.5% between processors.
TOLERANCE = 0.01

_PROGRAMS = "ssi|python3?|pip|uv|pytest|sh|bash|sudo|apt-get|micromamba|gmsh|chromium|dask|git|cd"
_COMMAND_OR_CODE = re.compile(
    rf"^\s*(\$ |>>> |({_PROGRAMS}) |import \w|from \S+ import |def \w+\(|\w+ = ssi\.)", re.MULTILINE
)


class Kind(Enum):
    SESSION = auto()
    SCRIPT = auto()
    SNIPPET = auto()
    FILE = auto()
    EXCERPT = auto()
    FRAGMENT = auto()
    OUTPUT = auto()
    NOT_RUN = auto()
    PROSE = auto()


RUNNABLE = {Kind.SESSION, Kind.SCRIPT, Kind.SNIPPET}
_LANGUAGES = {
    "console": Kind.SESSION,
    "sh": Kind.SCRIPT,
    "bash": Kind.SCRIPT,
    "shell": Kind.SCRIPT,
    "python": Kind.SNIPPET,
    "py": Kind.SNIPPET,
    "toml": Kind.FRAGMENT,
}


@dataclass(frozen=True)
class Block:
    kind: Kind
    text: str
    title: str
    line: int
    tolerance: float


def _kind(token, title, comment, follows_commands):
    language = token.info.partition(" ")[0]
    if re.search(r"<!-- not run: \w+ \w+", comment):
        return Kind.NOT_RUN
    if title:
        return Kind.EXCERPT if "<!-- excerpt -->" in comment else Kind.FILE
    if language in _LANGUAGES:
        return _LANGUAGES[language]
    if "<!-- output -->" in comment or (language == "text" and follows_commands):
        return Kind.OUTPUT
    assert language in ("", "text", "csv", "json") and not _COMMAND_OR_CODE.search(token.content), (
        f"line {token.map[0] + 1}: nothing would run this block. Fence it as console or python, "
        "or put `<!-- not run: the reason -->` on the line before it"
    )
    return Kind.PROSE


def blocks_of(markdown):
    """In the order printed, however they are fenced or indented."""
    blocks = []
    comment = ""
    follows_commands = False
    for token in MarkdownIt().parse(markdown):
        if token.type == "html_block":
            comment += token.content
            continue
        kind = None
        if token.type in ("fence", "code_block"):
            named = re.search(r'title="(.+?)"', token.info)
            title = named[1] if named else ""
            wider = re.search(r"<!-- within (\d+)%: \w+ \w+", comment)
            tolerance = int(wider[1]) / 100 if wider else TOLERANCE
            kind = _kind(token, title, comment, follows_commands)
            blocks.append(Block(kind, token.content, title, token.map[0] + 1, tolerance))
        follows_commands = kind in RUNNABLE
        comment = ""
    return blocks


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")
