"""A document as text for the terminal. Pictures are left out."""

from collections.abc import Iterable
from itertools import zip_longest

from rich import box
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, Group, JustifyMethod, RenderableType, RenderResult
from rich.table import Table as RichTable
from rich.text import Text

from ssi.errors import printable
from ssi.report.document import Document, Heading, Paragraph, Table, cell_text
from ssi.report.spelling import spelled_for

_GAP = 3  # between columns
_LONGEST_WORD = 32  # a longer one, such as a path, may be folded


def _text(text: str, encoding: str, style: str = "") -> Text:
    """Spelled before it is laid out, so that columns stay in line."""
    return Text(spelled_for(encoding, printable(text)), style=style)


def render_terminal(document: Document, encoding: str = "utf-8") -> RenderableType:
    """For rich to print on a stream of this encoding."""
    parts: list[RenderableType] = [_text(document.title, encoding, "bold")]
    for block in document.blocks:
        if isinstance(block, Heading):
            parts.append(_text("\n" + block.text, encoding, "bold"))
        elif isinstance(block, Paragraph):
            parts.append(_text(block.text, encoding))
        elif isinstance(block, Table):
            if block.caption:
                parts.append(_text(block.caption, encoding, "italic"))
            parts.append(_FittedTable(block, encoding))
    return Group(*parts)


class _FittedTable:
    """One that is too wide goes in parts, each led by its first column, and so splits no number."""

    def __init__(self, block: Table, encoding: str) -> None:
        self._block = block
        lines = [block.header, *(map(cell_text, row) for row in block.rows)]
        self._columns = [
            [_text(cell, encoding) for cell in column]
            for column in zip_longest(*lines, fillvalue="")
        ]
        self._least = [_longest_word(column) for column in self._columns]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        part: list[int] = []
        for number in range(len(self._columns)):
            if part[1:] and _span(self._least[n] for n in (*part, number)) > options.max_width:
                yield self._table(part, options.max_width)
                part = [0]
            part.append(number)
        yield self._table(part, options.max_width)

    def _table(self, part: list[int], room: int) -> RichTable:
        table = RichTable(box=box.SIMPLE_HEAD)
        for number, width in self._widths(part, room).items():
            side: JustifyMethod = "right" if self._block.is_numeric(number) else "left"
            # Folding, not cutting: nothing may lose its end.
            table.add_column(self._columns[number][0], justify=side, overflow="fold", width=width)
        for index, row in enumerate(zip(*(self._columns[n][1:] for n in part), strict=True)):
            table.add_row(*row, style="bold red" if index in self._block.flagged else None)
        return table

    def _widths(self, part: list[int], room: int) -> dict[int, int]:
        """The widest columns wrap first. rich would go on to squeeze one below its longest word."""
        widths = {n: max(cell.cell_len for cell in self._columns[n]) for n in part}
        for _ in range(_span(widths.values()) - room):
            if slack := [n for n in part if widths[n] > self._least[n]]:
                widths[max(slack, key=widths.__getitem__)] -= 1
        return widths


def _longest_word(cells: list[Text]) -> int:
    lengths = [cell_len(word) for cell in cells for word in cell.plain.split()]
    return min(max(lengths, default=1), _LONGEST_WORD)


def _span(widths: Iterable[int]) -> int:
    """Of a table with such columns, with its margins."""
    return 1 + sum(width + _GAP for width in widths)
