"""A solution as it is shown: its cells and beams, and their values after each stage.

The report's explorer and the VTU files are both made from it. All is in internal units.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ssi.fem.elements.beam import Resultants
from ssi.fem.solution import Solution, reading
from ssi.kernel import Flags, Floats, Ints
from ssi.model import units as u

# What is drawn in grey, and left out of the colour scale that the soil needs.
STRUCTURAL = ("structure", "footing", "grout", "pavement")


class Window(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def round(cls, points: Floats, margin: float = 0.0) -> "Window":
        """``margin`` is a share of the longer side."""
        left, bottom = points.min(axis=0).tolist()
        right, top = points.max(axis=0).tolist()
        room = margin * max(right - left, top - bottom)
        return cls(left - room, right + room, bottom - room, top + room)


@dataclass(frozen=True)
class Frame:
    """After one stage. Values are the means in each cell, and zero in one that is not there."""

    name: str
    present: Flags
    beams_present: Flags
    stress: Floats  # σx, σy, σz, τxy
    stress_level: Floats
    failure: Ints  # 0 intact, 1 in shear, 2 in tension
    displacement: Floats  # of each node
    converged: bool
    beam_forces: Resultants
    water_table: float = -np.inf


@dataclass(frozen=True)
class Curve:
    """A face or a member. Each of its ``values`` is (frames, points), and NaN where unknown."""

    name: str
    points: Floats
    toward: Floats  # the side on which a positive value is drawn
    values: dict[str, Floats]


@dataclass(frozen=True)
class Scene:
    system: u.System
    points: Floats
    cells: Ints  # four corners each; a triangle repeats its last
    beams: Ints  # two nodes each
    parts: list[str]
    materials: list[str]  # of each part
    part_of: Ints  # each cell's
    frames: list[Frame]
    half: bool = False  # its mirror image is drawn too
    curves: list[Curve] = field(default_factory=list)
    windows: dict[str, Window] = field(default_factory=dict)  # to zoom to, by name
    note: str = ""

    @property
    def is_structural(self) -> Flags:
        """Of each cell."""
        return np.isin(self.materials, STRUCTURAL)[self.part_of]

    def structure_points(self) -> Floats:
        """Of the culvert, with its mirror image; of everything, if there is no culvert."""
        is_culvert = np.isin(self.materials, ("structure", "footing"))[self.part_of]
        nodes = np.concatenate([self.cells[is_culvert].ravel(), self.beams.ravel()])
        return self.whole(self.points[nodes] if len(nodes) else self.points)

    def whole(self, points: Floats) -> Floats:
        return np.vstack([points, points * [-1, 1]]) if self.half else points


def frame_of(solution: Solution, stage: int, name: str = "") -> Frame:
    read = reading(solution, stage)
    assembly = solution.assembly
    count = assembly.topology.cell_count
    present = np.zeros(count, bool)
    stress = np.zeros((count, 4))
    level = np.zeros(count)
    failure = np.zeros(count, np.int64)
    for solid, strength in zip(assembly.solids, read.strengths(), strict=True):
        state = read.state(solid)
        cells = solid.cells[state.active]
        points = solid.points_of(np.flatnonzero(state.active)).reshape(-1, solid.per_element)
        present[cells] = True
        stress[cells] = state.stress[points].mean(axis=1)
        level[cells] = strength.level[points].mean(axis=1)
        failure[cells] = strength.failure[points].max(axis=1)
    beams = read.state(assembly.beams).active if assembly.beams else np.zeros(0, bool)
    result = solution.stages[stage]
    moved = result.displacement[:, :2]
    fields = present, beams, stress, level, failure, moved
    return Frame(name or result.name, *fields, result.converged, read.beam_resultants())


def scene_of(
    solution: Solution,
    frames: Sequence[Frame],
    system: u.System,
    material_of: Callable[[str, Ints], str],
) -> Scene:
    """``material_of`` names the material of a part, from the part's name and its cells."""
    assembly = solution.assembly
    cells = np.zeros((assembly.topology.cell_count, 4), np.int64)
    part_of = np.zeros(len(cells), np.int64)
    parts: list[str] = []
    materials = []
    for name, pieces in assembly.pieces.items():
        solids = [piece for piece in pieces if piece.kind in assembly.solids]
        for solid, rows, source in solids:
            corners = [0, 1, 2, 2] if solid.kind.startswith("triangle") else [0, 1, 2, 3]
            cells[source] = solid.nodes[rows][:, corners]
            part_of[source] = len(parts)
        if solids:
            parts.append(name)
            materials.append(material_of(name, solids[0].source))
    beams = assembly.beams.nodes if assembly.beams else np.zeros((0, 2), np.int64)
    return Scene(system, solution.points, cells, beams, parts, materials, part_of, list(frames))


def usual_windows(scene: Scene, site: Window | None = None) -> dict[str, Window]:
    """From the whole model down to the structure's upper right corner."""
    structure = scene.structure_points()
    size = float(np.ptp(structure, axis=0).max())
    corner = structure[structure.sum(axis=1).argmax()]
    near = np.reshape(Window.round(structure, 0.6), (2, 2)).T
    is_soft = np.isin(scene.materials, ["soft-zone"])[scene.part_of]
    if is_soft.any():  # the arch over a soft zone is what one has come to see
        soft = Window.round(scene.whole(scene.points[scene.cells[is_soft].ravel()]), 0.3)
        near = np.vstack([near, np.reshape(soft, (2, 2)).T])
    return {
        "Model": Window.round(scene.whole(scene.points), 0.01),
        **({"Site": site} if site else {}),
        "Culvert": Window.round(near),
        "Corner": Window.round(corner + 0.22 * size * np.array([[-1, -1], [1, 1]])),
    }
