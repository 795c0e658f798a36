"""A document as one self-contained HTML page."""

import base64
import json
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from typing import Any

from jinja2 import Environment, Template

from ssi.report.document import Document, Interactive, cell_text
from ssi.report.explorer import script
from ssi.report.plain_data import finite

_LONGEST_HEADER = 60


def _css_text(text: str) -> str:
    """For a CSS string inside the page, in which only letters and digits are safe as they are."""
    short = " ".join(text.split())
    short = short if len(short) <= _LONGEST_HEADER else short[: _LONGEST_HEADER - 1] + "…"
    return "".join(c if c.isascii() and c.isalnum() else f"\\{ord(c):06x} " for c in short)


def _script_data(data: dict[str, Any]) -> str:
    """JSON that cannot end its script element."""
    return json.dumps(finite(data), separators=(",", ":")).replace("<", "\\u003c")


@cache
def _template() -> Template:
    """Compiled once, as the workbench and a notebook render many documents."""
    environment = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["cell"] = cell_text
    environment.filters["css"] = _css_text
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["script_data"] = _script_data
    text = files("ssi").joinpath("data/report.html").read_text(encoding="utf-8")
    return environment.from_string(text)


def render_html(document: Document, *, whole_page: bool = True) -> str:
    """Without ``whole_page``, an unstyled fragment for a notebook."""
    is_drawn = whole_page and any(isinstance(block, Interactive) for block in document.blocks)
    return _template().render(
        document=document,
        whole_page=whole_page,
        version=version("ssi"),
        script=script if is_drawn else None,
    )
