"""What the driver asks of a linear solver."""

from collections.abc import Callable
from typing import Protocol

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


class LinearSolver(Protocol):
    def factor(self, stiffness: Floats, active: Flags, changed: Flags, fleeting: Flags) -> int:
        """Factor the active elements' matrices. Returns −1, or an equation that nothing holds.

        Elements that are ``fleeting`` are ``changed`` now, and must be so next time.
        """

    def solve(self, load: Floats) -> Floats: ...


# It keeps the elements' equations, which the caller may change as it marks those elements changed.
SolverFactory = Callable[[Dissection, Ints], LinearSolver]
