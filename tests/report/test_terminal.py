import io

from hypothesis import given, settings
from hypothesis import strategies as st
from rich.console import Console

from ssi.report.document import Document, Table, cell_text
from ssi.report.terminal import render_terminal


def printed(table, width):
    screen = io.StringIO()
    Console(file=screen, width=width).print(render_terminal(Document("Title", [table])))
    return screen.getvalue()


@settings(max_examples=40, derandomize=True)
@given(width=st.integers(60, 130), columns=st.integers(1, 14), words=st.integers(1, 30))
def test_no_word_or_number_is_split_or_lost_at_any_width(width, columns, words):
    header = ["installation.fill_height", *(f"effective_density_{n}" for n in range(columns))]
    numbers = [-12345.0 - n for n in range(columns)]
    remark = "remark " * words
    text = printed(Table([*header, "Notes"], [[100, *numbers, remark]]), width)
    assert max(map(len, text.splitlines())) <= width
    assert {*header, *map(cell_text, numbers)} <= set(text.split())
    assert text.split().count("remark") == words


def test_each_part_of_a_wide_table_says_whose_rows_they_are():
    header = ["Case", *(f"a_long_heading_{n}" for n in range(6))]
    table = Table(header, [["first", *range(6)]])
    assert printed(table, 200).count("first") == 1
    rows = [line.split() for line in printed(table, 70).splitlines() if "first" in line]
    assert rows == [["first", "0", "1", "2"], ["first", "3", "4", "5"]]
