"""What a look at a finished run finds."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ssi.kernel import Floats
from ssi.model import units as u

if TYPE_CHECKING:
    from ssi.model.case import Case

EQUILIBRIUM_LIMIT = 1e-4
LARGE_STRAIN, CRUSHED = 0.25, 0.8
PIPE_DEFLECTS, PIPE_REVERSES = 0.05, 0.20  # of the diameter


@dataclass
class Findings:
    failures: list[str] = field(default_factory=list)  # the loads mean nothing
    warnings: list[str] = field(default_factory=list)  # the loads are in doubt
    of_structure: list[str] = field(default_factory=list)  # its members are, but not the top load

    def add(self, other: "Findings") -> None:
        """Takes on those that are new."""
        for name, texts in vars(other).items():
            own = getattr(self, name)
            own += [text for text in texts if text not in own]

    def grade(self, text: str, value: float, warn_above: float, fail_above: float) -> None:
        """File a finding by how far ``value`` has gone."""
        if not value <= fail_above:
            self.failures.append(f"{text} No such state can exist, so the loads mean nothing.")
        elif value > warn_above:
            self.warnings.append(text)


def place_in(case: "Case", point: Floats | tuple[float, float]) -> str:
    x, y = (u.LENGTH.show(value, case.units, 3) for value in point)
    return f"{x} from the centreline and {y} above the culvert's underside"
