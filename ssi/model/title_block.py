"""Who made a calculation, and a digest that ties it to its input."""

import datetime
import hashlib
import json
from collections.abc import Iterable
from typing import Annotated

from pydantic import BeforeValidator, Field

from ssi.model.inputs import Input
from ssi.model.schema import Section


def _as_text(value: object) -> object:
    """TOML has dates of its own, and a project may be a number."""
    if isinstance(value, datetime.date):
        return value.isoformat()
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


Text = Annotated[str, BeforeValidator(_as_text), Field(max_length=200)]

# None of these moves a result. A print must keep its digest when a later release adds such a key.
_NOT_DIGESTED = ("report.", "title", "analysis.mesh_file", "analysis.most_elements")


class TitleBlock(Section):
    """Heads each page of the calculation package. What is left out stays blank, for a pen."""

    project: Text = Field("", description="The project's name or number.")
    by: Text = Field("", description="Who made the calculation.")
    checked: Text = Field("", description="Who checked it.")
    date: Text = Field("", description="A date, or any text.")


def input_digest(inputs: Iterable[Input], extra: bytes = b"") -> str:
    """Of every value, and of whether it was given, which some methods heed.

    Comments, the order of keys, the spelling of a unit and the title block do not change it.
    """
    values = sorted(
        (
            item.key,
            f"{item.value:.10g}" if isinstance(item.value, float) else str(item.value),
            item.written is None,
        )
        for item in inputs
        if not item.key.startswith(_NOT_DIGESTED)
    )
    return hashlib.sha256(json.dumps(values).encode() + extra).hexdigest()[:16]
