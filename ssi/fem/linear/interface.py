"""What the driver asks of a linear solver."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from ssi.errors import SsiError
from ssi.fem.linear.dissection import Dissection
from ssi.kernel import Flags, Floats, Ints


class NotSymmetric(SsiError):
    """Cholesky's method was given an unsymmetric matrix, which it would solve wrongly."""

    def __init__(self, element: int) -> None:
        super().__init__(
            f"Cholesky's method cannot take the unsymmetric matrix of element {element}"
        )
        self.element = element


class Outlook(NamedTuple):
    """What is promised of each element's matrix, so that the solver need keep less."""

    fleeting: Flags  # it has changed now, and will be marked as changed next time too
    lasting: Flags  # if any of these is ever marked as changed, they all will be


class LinearSolver(Protocol):
    def factor(self, stiffness: Floats, active: Flags, changed: Flags, outlook: Outlook) -> int:
        """Factor the active elements' matrices. Returns −1, or an equation that nothing holds."""

    def solve(self, load: Floats) -> Floats: ...


# It keeps the elements' equations, which the caller may change as it marks those elements changed.
SolverFactory = Callable[[Dissection, Ints], LinearSolver]
