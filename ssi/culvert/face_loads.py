"""The soil's force on each face of a culvert. Cases and CANDE decks are both read with it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ssi.culvert.buoyancy import pressure_forces
from ssi.culvert.outline import BOTTOM, LEFT, RIGHT, TOP
from ssi.fem.faces import FaceForces, Stations
from ssi.fem.reading import Reading
from ssi.fem.solution import Solution, reading
from ssi.kernel import Flags, Floats, Ints
from ssi.loads.soil_forces import FACES, SoilForces
from ssi.mesh.cells import NO_NODE
from ssi.mesh.quads import on_axis


class Outline(NamedTuple):
    edges: Ints  # (n, 2), anticlockwise round the culvert; a third column is a middle node
    faces: Ints
    beside: Ints  # the cell of soil along each edge, or −1 for rock
    soil: Flags  # of each cell: whether it is outside the culvert
    half: bool
    same_as: Ints | None = None  # the culvert's node that each node is in contact with, or itself
    centre: float = 0.0  # the x of its axis
    has_feet: bool = False  # it is open, and ends on footings at y = 0

    def of_barrel(self, points: Floats, centre: float, width: float) -> "Outline":
        own = np.abs(points[self.edges, 0].mean(axis=1) - centre) < width / 2 + 1e-3
        return self._replace(
            edges=self.edges[own], faces=self.faces[own], beside=self.beside[own], centre=centre
        )


class WaterOutside(NamedTuple):
    levels: Sequence[float]  # in each stage
    unit_weight: float


class FaceLoads:
    """A stage is given by its number, from 0. The forces include those of any ``water``."""

    def __init__(
        self, solution: Solution, outline: Outline, water: WaterOutside | None = None
    ) -> None:
        self._water = water
        self._solution, self._outline, assembly = solution, outline, solution.assembly
        edges = np.full((len(outline.edges), 3), NO_NODE)
        edges[:, : outline.edges.shape[1]] = outline.edges
        self._stations = stations = Stations.on(solution.points, edges, outline.faces)
        self._of_ends, self._buried = stations.of_edges[:, :2], outline.beside >= 0
        self._forces = FaceForces(assembly, stations, outline.beside, outline.soil, outline.same_as)
        self._on_rock = np.unique(self._of_ends[~self._buried])
        self._of_springs = self._stations_of_springs() if assembly.topology.seams else None
        # The two stations of each corner, each way round.
        self._corner, self._round_corner = np.vstack(
            [stations.corners, stations.corners[:, ::-1]]
        ).T
        arrives = np.zeros(len(stations.nodes), np.int64)
        arrives[self._of_ends[self._buried]] = assembly.cell_entry[
            outline.beside[self._buried], None
        ]
        self._arrives = arrives[self._corner]
        self._of_soil_in: dict[int, Floats] = {}

    def _stations_of_springs(self) -> Ints | None:
        """A spring has the same edge as its station, and the same end of it; or else it has −1."""
        assembly = self._solution.assembly
        assert assembly.springs is not None
        stations = {}
        for (start, end), at in zip(self._outline.edges.tolist(), self._of_ends, strict=True):
            stations[start, end], stations[end, start] = at
        own = assembly.topology.origin[assembly.springs.nodes[:, 0]]
        other = assembly.spring_sites.edges.sum(axis=1) - own
        keys = zip(own.tolist(), other.tolist(), strict=True)
        found = np.array([stations.get(key, -1) for key in keys])
        return found if found.max() >= 0 else None

    def _of_soil(self, stage: int) -> Floats:
        if stage not in self._of_soil_in:
            read = reading(self._solution, stage)
            forces = self._forces.at_stations(read)
            if self._of_springs is not None:
                forces = self._through_springs(read, forces)
            if self._outline.has_feet:
                self._carry_down_to_the_feet(forces)
            self._of_soil_in[stage] = forces
        return self._of_soil_in[stage]

    def _carry_down_to_the_feet(self, forces: Floats) -> None:
        """A foot's node also bears on the footing, so it takes the traction just above it."""
        stations = self._stations
        at_foot = np.abs(self._solution.points[stations.nodes[self._of_ends], 1]) < 1e-7
        feet = self._of_ends[at_foot]
        above = self._of_ends[at_foot[:, ::-1]]
        forces[feet] = forces[above] * (stations.lengths[feet] / stations.lengths[above])[:, None]

    def _through_springs(self, read: Reading, of_elements: Floats) -> Floats:
        """The soil's corner node is hooked on the roof, so the spring there carries the side fill's
        drag too. The elements tell the two apart, as they do where there are no springs."""
        springs, forces = read.assembly.springs, np.zeros_like(of_elements)
        assert springs is not None and self._of_springs is not None
        own = self._of_springs >= 0
        on_culvert = springs.on_first_side(read.state(springs).traction)[own]
        np.add.at(forces, self._of_springs[own], on_culvert)
        on_roof = self._stations.faces == TOP
        hooked = self._corner[on_roof[self._corner] | on_roof[self._round_corner]]
        forces[hooked, 1] = of_elements[hooked, 1]
        return forces

    def _at_stations(self, stage: int, *, with_rock: bool) -> Floats:
        stations, forces = self._stations, self._of_soil(stage).copy()
        # Until soil lies along a face, its corner's force is the other face's.
        for own, other, arrives in zip(
            self._corner, self._round_corner, self._arrives, strict=True
        ):
            if arrives:
                before_soil = self._of_soil(min(stage, arrives - 1))[own]
                forces[own] -= before_soil
                forces[other] += before_soil
        stations.share_between_twins(forces)
        if len(self._on_rock) and self._of_springs is None:
            read, rock_nodes = reading(self._solution, stage), stations.nodes[self._on_rock]
            self._leave_soil_weight_to_rock(read, forces, np.isin(stations.nodes, rock_nodes))
            if with_rock:
                forces[self._on_rock] += read.reactions()[rock_nodes, :2]
        if self._water and np.isfinite(level := self._water.levels[stage]):
            pressed = pressure_forces(self._solution.points[self._outline.edges], level)
            on_stations = np.zeros_like(forces)
            np.add.at(on_stations, self._of_ends, self._water.unit_weight * pressed)
            stations.share_between_twins(on_stations)
            forces += on_stations
        return forces

    def _leave_soil_weight_to_rock(self, read: Reading, forces: Floats, held: Flags) -> None:
        """At the foot of a wall, the nodal force includes soil that bears straight on the rock."""
        ends, stations = self._of_ends[self._buried], self._stations
        shears = read.cell_field("stress")[self._outline.beside[self._buried], 3]
        for edge, end in np.argwhere(held[ends]):
            station = ends[edge, end]
            drag = shears[edge] * stations.normals[station, 0] * stations.lengths[station]
            excess = forces[station, 1] + drag
            forces[station, 1] -= excess
            rock = self._on_rock[stations.nodes[self._on_rock] == stations.nodes[station]]
            forces[rock[0], 1] += excess

    def vertical_loads(self, stage: int) -> tuple[float, float]:
        """Downward force on the top, and on both walls."""
        forces = self._at_stations(stage, with_rock=False)[:, 1] * (1 + self._outline.half)
        by_face = -np.bincount(self._stations.faces, forces, len(FACES))
        return float(by_face[TOP]), float(by_face[LEFT] + by_face[RIGHT])

    def on_whole_structure(self, stage: int) -> SoilForces:
        stations, forces = self._stations, self._at_stations(stage, with_rock=True)
        points, normals = self._solution.points[stations.nodes], stations.normals
        points = points - [self._outline.centre, 0]
        lengths, faces = stations.lengths, stations.faces
        if self._outline.half:
            axis, flip = on_axis(points), np.array([-1, 1])
            forces[axis] *= [0, 2]
            normals = np.where(axis[:, None], np.sign(normals) * [0, 1], normals)
            points, forces, normals = (
                np.vstack([values, values[~axis] * flip]) for values in (points, forces, normals)
            )
            lengths = np.concatenate([lengths * (1 + axis), lengths[~axis]])
            faces = np.concatenate([faces, np.where(faces == RIGHT, LEFT, faces)[~axis]])
        along = np.where((faces == TOP) | (faces == BOTTOM), points[:, 0], points[:, 1])
        order = np.lexsort((along, faces))
        return SoilForces(
            points[order], forces[order], normals[order], lengths[order], faces[order]
        )
