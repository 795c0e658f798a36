"""A sweep of one key, as the study file that `ssi study` runs."""

from dataclasses import dataclass
from typing import Any

import tomli_w

from ssi.errors import InputError
from ssi.model.keys import tidy_key
from ssi.workbench.folder import DECK
from ssi.workbench.preview import table_of
from ssi.workbench.typing_in import value_of

_MOST_VALUES = 200
_MEMBERS = {"box": ("top", "bottom", "wall"), "frame": ("top", "wall")}


def _of_a_design(table: dict[str, Any]) -> dict[str, str]:
    tables = {tidy_key(name): keys for name, keys in table.items()}
    members = next((own for name, own in _MEMBERS.items() if name in tables), None)
    outputs = {"steel": "design.quantities.steel"}
    if members:
        outputs["concrete"] = "design.quantities.concrete"
        outputs |= {member: f"design.thickness.{member}" for member in members}
    return outputs | {"demand over capacity": "design.ratio"}


@dataclass(frozen=True)
class Sweep:
    """``values`` are as typed. ``each`` is the task that is done for each of them."""

    key: str
    values: str
    each: str

    def _outputs(self, name: str, text: str) -> dict[str, str]:
        if self.each == "run":
            return {}
        if name.lower().endswith(DECK):
            raise InputError("A CANDE deck can only be run.")
        if self.each == "design":
            return _of_a_design(table_of(text, name))
        if self.each == "check":
            return {"demand over capacity": "check.ratio"}
        if self.each == "rate":
            return {"least rating factor": "rate.rating_factor"}
        raise InputError(f"a sweep cannot {self.each!r}")

    def study_text(self, name: str, text: str) -> str:
        """Of the case or deck of that name and text."""
        values = value_of(self.values, "list")
        if not (isinstance(values, list) and 2 <= len(values) <= _MOST_VALUES):
            raise InputError(f"Give from 2 to {_MOST_VALUES} values, such as 10, 20, 40.")
        study = {"title": f"Sweep of {self.key}", "case": name, "grid": {self.key: values}}
        outputs = self._outputs(name, text)
        return tomli_w.dumps(study | ({"outputs": outputs} if outputs else {}))
