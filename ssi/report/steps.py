"""A scene as files for ParaView and `ssi view`: a VTU file for each step, and a series of them."""

from collections.abc import Mapping
from typing import Any
from xml.etree import ElementTree

import numpy as np

from ssi.kernel import Flags, Floats, Ints
from ssi.model import units as u
from ssi.report.explorer.scene import Frame, Scene
from ssi.report.files import OutputFolder, json_text

_FLAT = ((0, 0), (0, 1))  # pads x and y with a z of zero


def _places(scene: Scene, nodes: Ints) -> Floats:
    return np.pad(scene.points[nodes] / u.LENGTH.size(scene.system), _FLAT)


def _movements(scene: Scene, frame: Frame, nodes: Ints) -> dict[str, Any]:
    moved = frame.displacement[nodes].astype(np.float32)
    return {
        "displacement": np.pad(moved / u.LENGTH.size(scene.system), _FLAT),
        "settlement": -moved[:, 1] / u.THICKNESS.size(scene.system),
    }


def _grid(scene: Scene, frame: Frame, labels: Mapping[str, Ints]) -> Any:
    import meshio

    system = scene.system
    there = frame.present
    nodes, quads = np.unique(scene.cells[there], return_inverse=True)
    stress = (frame.stress[there] / u.PRESSURE.size(system)).astype(np.float32)
    cells = {name: values[there] for name, values in labels.items()} | {
        "vertical_stress": stress[:, 1],
        "horizontal_stress": stress[:, 0],
        "shear_stress": stress[:, 3],
        "out_of_plane_stress": stress[:, 2],
        "stress_level": frame.stress_level[there],
        "failure": frame.failure[there],
    }
    return meshio.Mesh(
        _places(scene, nodes),
        [("quad", quads.reshape(-1, 4))],
        point_data=_movements(scene, frame, nodes),
        cell_data={key: [values] for key, values in cells.items()},
    )


def _inside_is_right(scene: Scene) -> Flags:
    """Of each beam's own direction, by the member that is nearest to it."""
    members = [curve for curve in scene.curves if "moment" in curve.values]
    if not members:
        return np.ones(len(scene.beams), bool)
    points = np.vstack([curve.points for curve in members])
    inward = np.vstack([curve.toward for curve in members])
    # Between a member's points: at a corner, two members share one.
    is_within = np.concatenate([np.arange(len(curve.points)) > 0 for curve in members])[1:]
    middles = ((points[1:] + points[:-1]) / 2)[is_within]
    inward = (inward[1:] + inward[:-1])[is_within]
    start, end = scene.points[scene.beams.T]
    right = (end - start)[:, ::-1] * [1, -1]
    nearest = [np.hypot(*(middles - middle).T).argmin() for middle in (start + end) / 2]
    return np.asarray((right * inward[nearest]).sum(axis=1) >= 0)


def _beams(scene: Scene, frame: Frame, inside_is_right: Flags) -> Any:
    """Each has its own two points, since the forces jump from one to the next."""
    import meshio

    there = frame.beams_present
    nodes = scene.beams[there].ravel()
    moments, thrusts, shears = (values[there] for values in frame.beam_forces)
    sign = np.where(inside_is_right[there], 1, -1)  # to the report's: tension inside is positive
    forces = {
        "moment": (sign[:, None] * moments).ravel() / u.LINE_MOMENT.size(scene.system),
        "thrust": thrusts.repeat(2) / u.LINE_LOAD.size(scene.system),
        "shear": (sign * shears).repeat(2) / u.LINE_LOAD.size(scene.system),
    }
    lines = [("line", np.arange(len(nodes)).reshape(-1, 2))]
    return meshio.Mesh(_places(scene, nodes), lines, _movements(scene, frame, nodes) | forces)


def _series(steps: list[list[str]]) -> bytes:
    """Each step has a file for each part. ParaView's time is the number of the step."""
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for number, files in enumerate(steps, 1):
        for part, file in enumerate(files):
            place = {"timestep": str(number), "part": str(part), "file": file}
            ElementTree.SubElement(collection, "DataSet", place)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


def _description(scene: Scene, frames: list[Frame], zones: Ints) -> dict[str, Any]:
    """What the viewer needs and a VTU file does not say."""
    system = scene.system
    length = u.LENGTH.size(system)
    beams = np.array([frame.beams_present for frame in frames])
    return {
        "schema_version": 1,
        "units": system,
        "half": scene.half,
        "steps": [{"name": frame.name, "converged": frame.converged} for frame in frames],
        "windows": {name.lower(): np.divide(each, length) for name, each in scene.windows.items()},
        "structural_zones": np.unique(zones[scene.is_structural]),
        "zones": {
            str(zone): scene.materials[scene.part_of[cell]].partition(" layer")[0]
            for zone, cell in zip(*np.unique(zones, return_index=True), strict=True)
            if not scene.is_structural[cell]
        },
        "beams": (scene.points[scene.beams] / length).reshape(-1, 4).round(6),
        "first_step_of_beams": np.where(beams.any(axis=0), beams.argmax(axis=0), len(frames)) + 1,
    }


def write_steps(
    scene: Scene, count: int, labels: Mapping[str, Ints], folder: OutputFolder, inside: str = ""
) -> None:
    """The last ``count`` frames. ``labels`` are whole numbers for each cell, with its `zone`."""
    import meshio

    frames = scene.frames[-count:]
    inside_is_right = _inside_is_right(scene)
    files = []
    for index, frame in enumerate(frames):
        parts = {f"steps/step-{index + 1:03}.vtu": _grid(scene, frame, labels)}
        if len(scene.beams):
            parts[f"steps/beams-{index + 1:03}.vtu"] = _beams(scene, frame, inside_is_right)
        for file, part in parts.items():
            with folder.replacing(inside + file) as scratch:
                meshio.vtu.write(scratch, part)
        files.append(list(parts))
    folder.write(f"{inside}steps.pvd", _series(files))
    folder.write(f"{inside}steps.json", json_text(_description(scene, frames, labels["zone"])))


def write_deck_steps(scene: Scene, folder: OutputFolder, inside: str) -> None:
    """A cell's zone is its soil's place among those that the deck uses, from 1."""
    materials = list(dict.fromkeys(scene.materials))
    zones = np.array([materials.index(name) + 1 for name in scene.materials], np.int64)
    entry = np.argmax([frame.present for frame in scene.frames], axis=0) + 1
    labels = {"zone": zones[scene.part_of], "lift": entry}
    write_steps(scene, len(scene.frames), labels, folder, inside)
