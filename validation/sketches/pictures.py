"""Every sketch, by the name of its file."""

from xml.etree.ElementTree import tostring

from validation.page import DOCS
from validation.sketches import bars, ends, loads, of_cases

FOLDER = DOCS / "images" / "sketches"


def pictures() -> dict[str, str]:
    drawn = of_cases.drawings()
    for draw in (*loads.DRAWINGS, *bars.DRAWINGS, *ends.DRAWINGS):
        drawn[draw.__name__.replace("_", "-")] = draw()
    return {f"{name}.svg": tostring(svg, encoding="unicode") + "\n" for name, svg in drawn.items()}
