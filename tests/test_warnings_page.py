"""docs/warnings.md quotes only what the source says, and has an entry for all that it warns of."""

import re
from pathlib import Path

from ssi.cli.main import main
from tests.warning_texts import PACKAGE, VALUE, warning_texts

PAGE = (Path(__file__).parents[1] / "docs/warnings.md").read_text(encoding="utf-8")
QUOTES = re.findall("“(.+?)”", PAGE)
JOINED_LINES = re.compile(r"""["']\n +f?["']""")
ADDED_TO_ANOTHER = " "  # such a text starts with a blank, and needs no entry of its own


def quotes(quote, text):
    """A quotation may skip the values in a text, with an ellipsis."""
    start = 0
    for words in quote.split(" … "):
        start = text.find(words, start)
        if start < 0:
            return False
    return True


def without_an_entry(texts):
    return {
        place: text
        for place, text in texts.items()
        if not (text.startswith(ADDED_TO_ANOTHER) or any(quotes(each, text) for each in QUOTES))
    }


def test_the_page_and_the_source_agree():
    sources = {path: path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py")}
    warnings = warning_texts(sources)
    assert len(warnings) > 300, "the source is no longer understood"
    assert without_an_entry(warnings) == {}

    # A few warnings reach the user by a way that is not followed. Their words must still exist.
    others = [each for each in QUOTES if not any(quotes(each, x) for x in warnings.values())]
    strings = [JOINED_LINES.sub("", source) for source in sources.values()]
    assert [each for each in others if not any(quotes(each, x) for x in strings)] == []


def test_a_new_warning_is_caught(tmp_path):
    source = """
def _wet(depth):
    text = f"The barrel is {depth} deep in treacle."
    return [text], ["Only a note is given here."]

def run(depth):
    warnings, notes = _wet(depth)
    warnings.append(f"{depth} has no effect on a box.")
"""
    path = tmp_path / "new.py"
    path.write_text(source, encoding="utf-8")
    missing = without_an_entry(warning_texts({path: source}))
    assert list(missing.values()) == [f"The barrel is {VALUE} deep in treacle."]


def test_the_terminal_points_to_the_page_only_after_a_warning(tmp_path, capsys):
    case = tmp_path / "box.toml"
    tables = "box = {span = 6, rise = 6, thickness = 12}\ninstallation = {fill_height = 60}\n"
    for units, pointers in (("", 1), ('units = "US"\n', 0)):
        case.write_text(units + tables, encoding="utf-8")
        assert main(["loads", str(case)]) == 0
        assert capsys.readouterr().err.count("docs/warnings.md") == pointers
