"""Points, cells and named sets: what every model is built on."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ssi.errors import InputError
from ssi.mesh import cells as cell_types
from ssi.mesh.cells import NO_NODE, Sides, chained
from ssi.mesh.rectangle import rectangle
from ssi.model.schema import suggestion

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Where = Callable[[Floats, Floats], ArrayLike] | ArrayLike


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """A plane mesh, with named sets of cells, edges and nodes. Its methods return changed copies.

    Args:
        points: (n, 2) coordinates, with y up.
        blocks: The cells' nodes, anticlockwise, by meshio's names for their types: `triangle`,
            `quad`, `triangle6`, `quad8` or `quad9`. Cells are numbered through the blocks in order.
        cell_sets: The cells of each name. `all` is always there.
        edge_sets: (n, 2) end nodes of the edges of each name.
        node_sets: The nodes of each name.

    Any set serves where nodes are wanted. Where edges are wanted, a set of cells gives its outline,
    and a set of nodes gives the sides that join them.
    """

    points: Floats
    blocks: Mapping[str, Ints]
    cell_sets: Mapping[str, Ints] = field(default_factory=dict)
    edge_sets: Mapping[str, Ints] = field(default_factory=dict)
    node_sets: Mapping[str, Ints] = field(default_factory=dict)

    def __post_init__(self) -> None:
        points = np.ascontiguousarray(self.points, float)
        if points.ndim != 2 or points.shape[1] != 2 or not np.isfinite(points).all():
            raise InputError("the mesh's points must be finite, and of shape (n, 2)")
        blocks = {
            kind: cell_types.checked(kind, nodes, len(points))
            for kind, nodes in self.blocks.items()
        }
        count = sum(map(len, blocks.values()))
        fields = {
            "points": points,
            "blocks": blocks,
            "cell_sets": {"all": np.arange(count)} | _indices(self.cell_sets, count, (-1,)),
            "edge_sets": _indices(self.edge_sets, len(points), (-1, 2)),
            "node_sets": _indices(self.node_sets, len(points), (-1,)),
        }
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        blocks = ", ".join(f"{len(nodes)} {kind}" for kind, nodes in self.blocks.items())
        return f"<Mesh of {len(self.points)} points and {blocks}; sets: {', '.join(self.names)}>"

    @classmethod
    def rectangle(cls, x: ArrayLike, y: ArrayLike, element: str = "quad") -> "Mesh":
        """A grid on the rising coordinates `x` and `y`, of any type of `element`.

        Its sets are `all`, and the edges `left`, `right`, `top` and `bottom`.
        """
        return cls(*rectangle(x, y, element))

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Mesh":
        """A Gmsh file, or any other that meshio reads. Its physical groups become the sets."""
        from ssi.mesh.files import read_mesh_file

        return cls(*read_mesh_file(path))

    def with_cells(self, name: str, where: Where) -> "Mesh":
        """Name the cells whose centroid satisfies `where(x, y)`, or those of a list of numbers."""
        return self._with("cell_sets", name, _chosen(name, where, self.centres))

    def with_nodes(self, name: str, where: Where) -> "Mesh":
        """Name the nodes that satisfy `where(x, y)`, or those of a list of numbers."""
        return self._with("node_sets", name, _chosen(name, where, self.points))

    def with_edges(self, name: str, where: Where) -> "Mesh":
        """Name the cells' sides whose two ends satisfy `where(x, y)`, or any pairs of nodes.

        Sides that are found run in order: anticlockwise round a loop, or else from the end that
        is farthest to the left, and then lowest.
        """
        if callable(where):
            where = self._joining(_chosen(name, where, self.points))
        return self._with("edge_sets", name, np.asarray(where))

    def with_pairs(self, name: str, first: str, second: str) -> "Mesh":
        """Name the edges from each node of one set to the nearest of another, for a `Link`."""
        starts, ends = self.nodes(first), self.nodes(second)
        nearest = [
            np.hypot(*(self.points[ends] - point).T).argmin() for point in self.points[starts]
        ]
        return self.with_edges(name, np.column_stack([starts, ends[nearest]]))

    def with_points(self, points: ArrayLike) -> "Mesh":
        """Add nodes that no cell has, for a beam or a link. They are numbered after the others."""
        return replace(self, points=np.vstack([self.points, points]))

    def mapped(self, function: Callable[[Floats, Floats], tuple[ArrayLike, ArrayLike]]) -> "Mesh":
        """Move every node to `function(x, y)`: to bend a rectangle into a ring, for instance."""
        points = np.column_stack(function(*self.points.T))
        if not (cell_types.areas(points, self.cells) < 0).all():
            return replace(self, points=points)
        blocks = {kind: cell_types.turned_over(kind, nodes) for kind, nodes in self.blocks.items()}
        return replace(self, points=points, blocks=blocks)

    @property
    def names(self) -> list[str]:
        """Of all the sets."""
        return list(dict.fromkeys([*self.cell_sets, *self.edge_sets, *self.node_sets]))

    @cached_property
    def cells(self) -> Ints:
        """(cells, 8): four corners, then the middles of four sides; −1 for a node that it lacks."""
        padded = [cell_types.padded(kind, nodes) for kind, nodes in self.blocks.items()]
        return np.concatenate([np.zeros((0, 8), np.int64), *padded])

    @cached_property
    def centres(self) -> Floats:
        """The mean of each cell's corners."""
        corners = self.cells[:, :4]
        real = (corners != NO_NODE)[..., None]
        return (self.points[corners] * real).sum(axis=1) / real.sum(axis=1)

    @cached_property
    def _sides(self) -> Sides:
        return Sides(self.cells, len(self.points))

    def cells_of(self, name: str) -> Ints:
        """The numbers of a set's cells."""
        self._require(name)
        if name not in self.cell_sets:
            raise InputError(
                f"{name!r} is not a set of cells; those are {', '.join(self.cell_sets)}"
            )
        return self.cell_sets[name]

    def edges(self, name: str) -> Ints:
        """(n, 2): the ends of a set's edges."""
        self._require(name)
        if name in self.edge_sets:
            return self.edge_sets[name]
        if name in self.node_sets:
            return self._joining(self.node_sets[name])
        return chained(self._sides.outline(self.cell_sets[name]), self.points)

    def nodes(self, name: str) -> Ints:
        """The numbers of a set's nodes."""
        self._require(name)
        if name in self.node_sets:
            return self.node_sets[name]
        if name in self.edge_sets:
            edges = self.edge_sets[name]
            nodes = np.append(edges, self.middles(edges))
        else:
            nodes = self.cells[self.cell_sets[name]].ravel()
        return np.unique(nodes[nodes != NO_NODE])

    def middles(self, edges: Ints) -> Ints:
        """The node in the middle of each of these edges, or −1."""
        if self.blocks.keys() <= {"triangle", "quad"}:
            return np.full(len(edges), NO_NODE)
        return self._sides.middles_of(edges)

    def _require(self, name: str) -> None:
        if not (name in self.cell_sets or name in self.edge_sets or name in self.node_sets):
            raise InputError(f"the mesh has no set {name!r}; {suggestion(str(name), self.names)}")

    def _joining(self, nodes: Ints) -> Ints:
        return chained(self._sides.between(nodes), self.points)

    def _with(self, kind: str, name: str, members: NDArray[Any]) -> "Mesh":
        if not members.size:
            raise InputError(f"the set {name!r} would be empty")
        sets = {
            each: {key: value for key, value in getattr(self, each).items() if key != name}
            for each in ("cell_sets", "edge_sets", "node_sets")
        }
        sets[kind][name] = members
        return Mesh(self.points, self.blocks, **sets)


def _indices(sets: Mapping[str, Ints], count: int, shape: tuple[int, ...]) -> dict[str, Ints]:
    checked = {}
    for name, members in sets.items():
        array = np.asarray(members)
        whole = array.dtype.kind in "iu" and array.shape[1:] == shape[1:]
        if array.size and not (whole and array.min() >= 0 and array.max() < count):
            what = "pairs of whole numbers" if shape[1:] else "whole numbers"
            raise InputError(f"the set {name!r} must hold {what} from 0 to {count - 1}")
        checked[name] = array.astype(np.int64, copy=False).reshape(shape)
    return checked


def _chosen(name: str, where: Where, places: Floats) -> Ints:
    chosen = np.asarray(where(*places.T) if callable(where) else where)
    if chosen.dtype != bool and not callable(where):
        return np.unique(chosen)
    if chosen.dtype != bool or chosen.shape not in ((), (len(places),)):
        raise InputError(f"the set {name!r} must be chosen by true or false for each x and y")
    return np.flatnonzero(np.broadcast_to(chosen, len(places)))
