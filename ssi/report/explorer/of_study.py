"""The linked plots and the sorting table of a study."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from ssi.model.study import Plot
from ssi.report.document import Interactive
from ssi.study.plan import swept
from ssi.study.run import StudyResult, plain

_MOST_CASES = 10_000
_MOST_COLOURS = 10
_NOT_SHOWN = ("converged", "reason", "warnings", "comparison_warnings", "notes", "units")


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return float(f"{value:.7g}") if math.isfinite(value) else None
    return value if isinstance(value, int | str | None) else str(value)


def linked_cases(
    result: StudyResult, plots: Sequence[Plot], title_of: Callable[[str], str]
) -> Interactive:
    """It starts with the first two of ``plots``, or with one of them and the base's load."""
    table = result.table[:_MOST_CASES]
    asked = [name for plot in plots for name in (plot.x, plot.y, *plot.by, *plot.panels)]
    first = ["case", *result.study.labels, *swept(result.study, result.study.keys), *asked]
    cells = {
        name: [_cell(value) for value in values]
        for name, values in plain(table).to_dict("list").items()
    }
    varying = [name for name, own in cells.items() if len(set(own)) > 1 and name not in _NOT_SHOWN]
    names = [*dict.fromkeys([*first, *result.outputs, *varying, "status"])]
    names = [name for name in names if name in cells]
    starts = [(plot.x, plot.y, (*plot.by, *plot.panels)[:1]) for plot in plots[:2]]
    starts = starts or [("case", names[1], ())]
    if len(starts) == 1:
        x, y, by = starts[0]
        others = [name for name in [*result.outputs, "top_load"] if name in names and name != y]
        starts += [(x, other, by) for other in others[:1]]

    def colour(by: Sequence[str]) -> int:
        return names.index(by[0]) if by and len(set(cells[by[0]])) <= _MOST_COLOURS else -1

    data = {
        "columns": [{"title": title_of(name), "values": cells[name]} for name in names],
        "converged": cells["converged"],
        "plots": [
            {"x": names.index(x), "y": names.index(y), "by": colour(by)} for x, y, by in starts
        ],
    }
    caption = (
        "Drag over points in either plot, or click a row, to pick those cases out in all three. "
        "Click a heading to sort. Cases that did not converge are red, and are not plotted."
    )
    if len(result.table) > _MOST_CASES:
        caption += f" These are the first {_MOST_CASES:,}; table.csv has all."
    return Interactive("study", data, caption)
