"""Which lengths of a case the sketches show, and what is said of the others."""

import re
from collections.abc import Iterable
from functools import cache

from ssi.model import units as u
from ssi.model.case import Case
from ssi.model.inputs import measured_in
from ssi.model.schema import Section, sections_in
from validation.page import markdown_table

# Keys that are measured just as one that is drawn.
LIKE = {
    "water.level": "design.lrfd.groundwater design.pipe.groundwater",
    "water.inside": "design.fhwa.fluid_depth design.pipe.fluid_depth",
    "installation.fill_height": (
        "design.lrfd.least_fill design.fdot.special_wheel.fill analysis.stop_at"
    ),
    "box.haunch": "design.fhwa.haunch_height design.fdot.top_haunch design.fdot.bottom_haunch",
    "pipe.crown_radius": "design.pipe.measured_top_radius",
    "wheels.spacings": "design.lrfd.rating.vehicles.spacings",
    "wheels.gauge": "design.lrfd.rating.vehicles.gauge",
    "wheels.segment_length": "design.lrfd.segment_length",
    "design.cover": "footing.cover design.fdot.wingwalls.cover design.fdot.wingwalls.front_cover",
    "design.inside_cover": "design.fhwa.top_inside_cover design.fhwa.bottom_inside_cover",
    "design.lrfd.stirrups.top.spacing": (
        "design.fhwa.stirrups.top.spacing design.pipe.stirrup_spacing"
    ),
    "design.cortcul.special_cases.loads.start": "design.fdot.point_loads.x",
    **{
        f"design.fhwa.inlet.wingwall.{part}": f"design.fdot.wingwalls.{part}"
        for part in ("stem", "footing", "toe", "heel")
    },
}
# Lengths that are no dimension of a section.
NOT_DRAWN = {
    "A limit or a step of design's search": (
        "design.min_spacing design.max_spacing design.min_thickness design.max_thickness "
        "design.thickness_step design.fdot.wall_step design.fdot.spacing_step"
    ),
    "A size of the materials": (
        "design.aggregate_size design.lrfd.detailing.stock_length design.fdot.stock_length "
        "design.fhwa.wires.outside.diameter design.fhwa.wires.outside.spacing "
        "design.pipe.inside_wire design.pipe.outside_wire design.pipe.inside_spacing "
        "design.pipe.outside_spacing analysis.slotted_joints.slot"
    ),
    "A pressure, given as a height of soil": (
        "design.lrfd.equivalent_height design.lrfd.rating.lfr.surcharge_height "
        "design.fdot.surcharge_height design.fdot.wingwalls.surcharge_height"
    ),
    "A depth lost from a face": (
        "design.lrfd.section_loss.concrete design.lrfd.section_loss.top_inside.concrete"
    ),
    "From a face to the centre of its bars, unlike every other cover": (
        "design.cortcul.cover.outside design.cortcul.cover.inside design.cortcul.cover.base "
        "design.cortcul.cover.interior_wall"
    ),
    "A scale of the mesh, or of a random field": (
        "analysis.element_size random_soil.horizontal_scale random_soil.vertical_scale"
    ),
}
Declared = tuple[type, str]  # the class that declares a key, and its name there


@cache
def _declared(model: type[Section] = Case, above: str = "") -> dict[str, tuple[Declared, bool]]:
    """Every key, with whether it is a length. One table may serve in several places."""
    found = {}
    for name, field in model.model_fields.items():
        owner = next(x for x in model.__mro__ if name in getattr(x, "__annotations__", {}))
        measured = measured_in(field)
        is_length = bool(measured and measured.kind.us in (u.LENGTH.us, u.THICKNESS.us))
        found[above + name] = (owner, name), is_length
        for table in sections_in(field.annotation):
            found |= _declared(table, f"{above}{name}.")
    return found


def drawn_keys(pictures: Iterable[str]) -> set[str]:
    keys = (key for picture in pictures for key in re.findall(r'data-key="(.*?)"', picture))
    return {re.sub(r"\[\d+\]", "", key) for key in keys}


def lengths_left_out(drawn: set[str]) -> list[str]:
    """Those that are neither drawn nor listed. A key that the case does not have is a KeyError."""
    declared = _declared()
    listed = " ".join([*LIKE.values(), *NOT_DRAWN.values()]).split()
    known = {declared[key][0] for key in (*drawn, *listed)}
    return [key for key, (own, is_length) in declared.items() if is_length and own not in known]


def undrawn_tables() -> str:
    def listed(keys: str) -> str:
        return ", ".join(f"`{key}`" for key in keys.split())

    alike = [(listed(keys), listed(drawn)) for drawn, keys in LIKE.items()]
    others = [(listed(keys), why) for why, keys in NOT_DRAWN.items()]
    tables = (("Key", "Is measured as"), alike), (("Key", "Is"), others)
    return "\n\n".join(markdown_table(*table) for table in tables)
