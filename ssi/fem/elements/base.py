"""What the driver asks of every kind of element."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ssi.kernel import Flags, Floats, Ints


class Elements(ABC):
    """All of a model's elements of one kind.

    ``state`` is a named tuple of all that has converged, with ``active`` among it. Its arrays are
    replaced and never changed, so a step is undone, and a stage is kept, by keeping the tuple.
    """

    nodes: Ints  # (n, k)
    directions: int  # at each node: 2, or 3 with the rotation
    state: Any
    # Their rows of the linear system's arrays.
    matrices: Floats
    in_system: Flags
    changed: Flags
    fleeting: Flags  # of a matrix that is to serve one solve, so that nothing of it need be kept
    steady: Flags  # of one that is not expected to change
    spread: Floats | None = None  # the thickness that each stands for, in a stage that spreads

    def uses(self) -> Flags | bool:
        """(n, k, directions): the unknowns that each has stiffness in."""
        return True

    def retire(self) -> None:
        """Frees the linear system's arrays, once the solving is over."""
        del self.matrices, self.in_system, self.changed, self.fleeting, self.steady

    def switch(self, rows: Ints, *, on: bool, **values: Any) -> None:
        self.in_system[rows] = on
        self.changed[rows] = True
        self.replace_rows(rows, active=on, **values)

    def replace_rows(self, rows: Any, **values: Any) -> None:
        """Gives these rows of some of the state's arrays new values."""
        arrays = list(self.state)
        for name, value in values.items():
            index = self.state._fields.index(name)
            arrays[index] = arrays[index].copy()
            arrays[index][rows] = value
        self.state = self.state._make(arrays)

    def scatter(self, nodal: Floats, rows: Any, forces: Floats) -> None:
        """Adds (rows, k, directions) forces to those of the nodes."""
        assert nodal.flags.c_contiguous  # or they would go to a copy
        unknowns = nodal.shape[1] * self.nodes[rows][..., None] + np.arange(forces.shape[2])
        np.add.at(nodal.reshape(-1), unknowns.ravel(), forces.ravel())  # quick only when flat

    @abstractmethod
    def attempt(self, displacement: Floats) -> None:
        """Work out the step that this displacement since the last converged state would make."""

    @abstractmethod
    def take_step_forces(self, nodal: Floats) -> None:
        """Take off ``nodal`` the forces that the attempted step balances."""

    @abstractmethod
    def commit(self) -> None:
        """Add the attempted step to the state."""

    @abstractmethod
    def resisting(self, state: Any, rows: Ints) -> Floats:
        """(rows, k, directions): the forces on their nodes that these elements balance."""
