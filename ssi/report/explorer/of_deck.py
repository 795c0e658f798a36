"""The scene of a CANDE deck's run."""

from dataclasses import replace

import numpy as np

from ssi.culvert.face_loads import FaceLoads
from ssi.fem.solution import Solution, reading
from ssi.legacy.cande.result import DeckResult, GroupForces
from ssi.model import units as u
from ssi.report.explorer.curves import pressure_curves
from ssi.report.explorer.scene import Curve, Scene, frame_of, scene_of, usual_windows


def _curve(number: int, group: GroupForces) -> Curve:
    points = np.column_stack([group.x, group.y])
    # A corner comes twice, so each of its copies takes the direction of its own side.
    along = np.gradient(points, axis=0)
    along /= np.maximum(np.hypot(*along.T), 1e-12)[:, None]
    inward = np.column_stack([along[:, 1], -along[:, 0]])  # the nodes run clockwise
    values = {
        "moment": group.moment * u.LINE_MOMENT.size("US"),
        "thrust": group.thrust * u.LINE_LOAD.size("US"),
        "shear": group.shear * u.LINE_LOAD.size("US"),
    }
    return Curve(f"group {number}", points, inward, values)


def _mirrored(curve: Curve) -> Curve:
    """Shear is the moment's slope going clockwise, so the mirror turns its sign."""
    values = curve.values | {"shear": -curve.values["shear"]}
    return Curve(f"{curve.name}, mirrored", curve.points * [-1, 1], curve.toward * [-1, 1], values)


def _is_half(scene: Scene, solution: Solution) -> bool:
    """Whether beams end on a left edge that is held along x = 0, which is then a mirror."""
    on_axis = np.abs(scene.points[:, 0]) < 1e-6
    held = reading(solution, -1).reacting[:, 0]
    has_edge = scene.points[:, 0].min() > -1e-6 and on_axis[scene.beams].any()
    solid = np.unique(scene.cells[scene.frames[-1].present])
    return bool(has_edge and held[solid[on_axis[solid]]].all())


def deck_scene(result: DeckResult) -> Scene:
    solution = result.solution
    assert solution is not None
    frames = [frame_of(solution, stage) for stage in range(len(result.history))]
    scene = scene_of(solution, frames, "US", lambda part, _: part.partition(",")[0])
    curves = [_curve(number, group) for number, group in enumerate(result.groups, 1)]
    if _is_half(scene, solution):
        scene = replace(scene, half=True, note="The deck's right half is mirrored.")
        curves += [_mirrored(curve) for curve in curves]
    # The left half of the pressures is a mirror image about x = 0.
    if (outline := result._outline) and outline.half == scene.half:
        loads = FaceLoads(solution, outline)
        forces = [loads.on_whole_structure(stage) for stage in range(len(frames))]
        curves += pressure_curves(forces, len(frames))
    return replace(scene, curves=curves, windows=usual_windows(scene))
