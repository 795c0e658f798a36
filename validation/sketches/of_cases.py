"""Installations and shapes: real cases, drawn as the workbench draws them but with their keys."""

from typing import Any
from xml.etree.ElementTree import Element

from ssi.model.case import make_case
from ssi.report.sketch.canvas import Canvas
from ssi.report.sketch.marks import Marks
from ssi.report.sketch.section import Sketch, draw_key
from validation.sketches.sheet import WIDTH, paper

Table = dict[str, Any]
_BOX = {"span": 8, "rise": 6, "thickness": 10}
_SOFT = {"modulus": "50 ksf"}
_STEEL = {"material": "steel", "corrugation": "6x2", "thickness": 0.17}
_FOOTING = {"width": 5, "thickness": 20}
_NARROW = {"width": 2.6, "thickness": 22}
_SITE_HEIGHT = 360
_GAP = 12


def _points(*pairs: tuple[float, float]) -> list[Table]:
    return [{"x": x, "rise": rise} for x, rise in pairs]


_SITES: dict[str, Table] = {
    "embankment": {"bedding": {"thickness": 14, "width": 15, "soil": "SW95"}},
    "trench": {"type": "trench", "trench_width": 15, "wall_slope": 25},
    "negative-projection": {"type": "negative-projection", "trench_width": 15, "trench_depth": 5},
    "imperfect-trench": {
        "type": "imperfect-trench",
        "soft_zone": {"width": 13, "height": 3.5, "cover": 2.5, **_SOFT},
    },
    "soft-zones": {
        "soft_zones": [
            {"width": 13, "height": 2.5, "wrap": 4, **_SOFT},
            {"width": 7, "height": 2.5, "cover": 5.5, "x": -13, **_SOFT},
        ],
    },
    "fills": {
        "side_fill": {"width": 24, "soil": "SW95"},
        "cover_fill": {"width": 17, "height": 4, "soil": "SW90"},
        "pavement": {"thickness": 15, "modulus": "400 ksi"},
    },
    "surfaces": {
        "surface": _points((-22, -6), (-10, 0), (10, 0), (20, -3)),
        "ground_surface": _points((-8, 0), (8, 0), (21, 5)),
    },
    "barrels": {"barrels": 2, "barrel_spacing": 4, "fill_lead": 4, "surface_slope": 8},
    "surface-loads": {"surface_loads": [{"x": 11, "width": 8, "pressure": 500}]},
}
_LAYERED = {
    "installation": {"type": "trench", "trench_width": 14, "fill_height": 7},
    "soil": {
        "layers": [
            {"thickness": 5, "soil": "ML90"},
            {"thickness": 13, "soil": "CL95", "slope": 7},
            {"soil": "SW95"},
        ]
    },
    "water": {"level": 4, "final_level": 11},
}
_OUTLINE = [
    {"x": 0, "y": 0},
    {"x": 8, "y": 0},
    {"x": 8, "y": 4.5, "radius": 4.6},
    {"x": 0, "y": 4.5},
]
# Each picture's height, and the cases that stand side by side in it.
_SHAPES: dict[str, tuple[int, list[Table]]] = {
    "box": (340, [{"box": _BOX | {"haunch": 12}, "water": {"inside": 1.2}}]),
    "cells": (
        300,
        [
            {
                "box": {
                    "span": [9, 7],
                    "rise": 6,
                    "top": 14,
                    "bottom": 16,
                    "wall": 12,
                    "interior_wall": 9,
                }
            }
        ],
    ),
    "round": (
        300,
        [
            {"pipe": {"diameter": 6, "thickness": 7}},
            {"pipe": {"span": 8, "rise": 5, "thickness": 7}},
        ],
    ),
    "ellipse": (
        340,
        [{"pipe": {"span": 8, "rise": 5, "side_radius": 1.9, "crown_radius": 5.85, **_STEEL}}],
    ),
    "pipe-arch": (
        380,
        [{"pipe": {"span": 12, "rise": 8, "corner_radius": 2.2, "invert_radius": 18, **_STEEL}}],
    ),
    "outline": (320, [{"pipe": {"outline": _OUTLINE, "thickness": 8}}]),
    "liner": (
        340,
        [
            {
                "pipe": {"diameter": 8, **_STEEL},
                "liner": {"diameter": 5.5, "thickness": 4, "gap_below": 6},
            }
        ],
    ),
    "arch": (
        380,
        [
            {
                "arch": {"span": 20, "rise": 8, "thickness": 10},
                "footing": _FOOTING | {"offset": 1.2, "bed_depth": 2.8, "scour_depth": 2},
            }
        ],
    ),
    "high-arch": (
        330,
        [
            {
                "arch": _STEEL
                | {
                    "span": 24,
                    "rise": 14,
                    "crown_radius": 16,
                    "side_radius": 6,
                    "lower_radius": 16,
                },
                "footing": _FOOTING,
            }
        ],
    ),
    "metal-box": (
        340,
        [
            {
                "arch": _STEEL
                | {"span": 18, "rise": 8, "crown_radius": 24, "side_radius": 2.5, "leg_angle": 15},
                "footing": _FOOTING,
            }
        ],
    ),
    "frame": (
        280,
        [
            {"frame": {"span": 14, "rise": 10, "thickness": 14, "haunch": 18}, "footing": _NARROW},
            {"frame": {"span": 14, "rise": 10, "top": 18, "wall": 12}, "footing": _NARROW},
        ],
    ),
}


def _sketch(tables: Table) -> Sketch:
    """With one lift, so that no lines of lifts cross the dimensions."""
    plain = {"installation": {"fill_height": 12}, "analysis": {"lifts": 1, "side_lifts": 1}}
    return Sketch(make_case({"units": "US"} | plain | tables))


def _site(tables: Table) -> Element:
    sketch = _sketch({"box": _BOX} | tables)
    svg = paper(_SITE_HEIGHT)
    marks = sketch.site_panel(svg, (0, 0, WIDTH, _SITE_HEIGHT), None)
    if bed := sketch.site.bedding:  # the workbench dimensions it in its closer view
        ends = (bed.right, bed.bottom), (bed.right, 0.0)
        marks.dimension(*ends, "installation.bedding.thickness", offset=14)
    marks.finish()
    key = {name.partition(":")[0]: colour for name, colour in sketch.key.items()}
    draw_key(svg, key, WIDTH, _SITE_HEIGHT, column=110)
    return svg


def _shapes(height: int, cases: list[Table]) -> Element:
    svg = paper(height)
    pitch = (WIDTH + _GAP) // len(cases)
    for number, tables in enumerate(cases):
        frame = (number * pitch, 0, pitch - _GAP, height)
        _sketch(tables).culvert_panel(svg, frame, None).finish()
    return svg


def _extents() -> Element:
    side = 30
    depth = 14
    analysis = {"half_width": side, "foundation_depth": depth, "lifts": 1, "side_lifts": 1}
    sketch = _sketch({"box": _BOX, "analysis": analysis})
    top = sketch.site.extent.top
    svg = paper(300)
    canvas = sketch.paint(Canvas(svg, (0, 0, WIDTH, 300), (-side, side, -depth - 3, top + 5)))
    for edge in (-1, 1):
        outside = sorted([edge * side, edge * 4 * side])
        canvas.rectangle(outside[0], outside[1], canvas.bottom - 1, canvas.top, fill="#fff")
    marks = Marks(canvas, None, "analysis")
    marks.dimension((0, top), (side, top), "analysis.half_width", offset=-16)
    marks.dimension((0, -depth), (0, 0), "analysis.foundation_depth")
    marks.finish()
    return svg


def drawings() -> dict[str, Element]:
    sites = {name: {"installation": {"fill_height": 12} | own} for name, own in _SITES.items()}
    found = {name: _site(tables) for name, tables in (sites | {"layers": _LAYERED}).items()}
    found |= {name: _shapes(*shapes) for name, shapes in _SHAPES.items()}
    return found | {"extents": _extents()}
