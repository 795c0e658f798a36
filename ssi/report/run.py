"""The summary and the report of a finite-element run."""

from dataclasses import astuple, replace
from typing import Any

from ssi.culvert.datum import datum_depth
from ssi.culvert.result import Result
from ssi.culvert.worst_stage import WORST_KINDS
from ssi.errors import InputError
from ssi.model import units as u
from ssi.model.case import earth_load_inputs
from ssi.model.schema import suggestion
from ssi.report import wheels
from ssi.report.document import (
    Block,
    Document,
    Drawing,
    Heading,
    Paragraph,
    Picture,
    Table,
    input_table,
)
from ssi.report.explorer.scene import Scene
from ssi.report.loads import comparison_table, implied_blocks, working_blocks
from ssi.report.pipe_run import footing_tables, liner_tables, pipe_summary, ring
from ssi.report.seismic import seismic_summary, seismic_working
from ssi.report.site import site_summary, site_tables


def _loads_table(result: Result) -> Table:
    prism = result.prism_load
    loads = (
        ("Prism γ·H·Bc", prism),
        ("Top (effective density)", result.top_load),
        ("Downdrag on both walls", result.wall_downdrag),
        ("Base (top and downdrag)", result.base_load),
        ("Lateral, on each wall", result.lateral_load),
    )
    header = ("Load", u.LINE_LOAD.unit(result.units), "÷ prism")
    return Table(header, [(name, load, round(load / prism, 4)) for name, load in loads])


def _members_table(result: Result) -> Table:
    moment, load = u.LINE_MOMENT.unit(result.units), u.LINE_LOAD.unit(result.units)
    header = (
        *("Member", f"Max moment, {moment}", "Min moment"),
        *(f"Max thrust, {load}", "Min thrust", "Max shear"),
    )
    rows = []
    for name, m in result.members.items():
        extremes = (m.moment.max(), m.moment.min(), m.thrust.max(), m.thrust.min())
        rows.append((name, *map(float, extremes), float(abs(m.shear).max())))
    signs = "positive moment is tension inside, and positive thrust compression"
    return Table(header, rows, f"Unfactored member forces; {signs}")


def _worst_table(result: Result) -> Table:
    rows = [
        (f"{kind.capitalize()}, {WORST_KINDS[kind].unit(result.units)}", *astuple(worst))
        for kind, worst in result.worst_stages.items()
    ]
    header = ("Greatest", "At", "Where", "Value", "Size under the finished fill")
    return Table(header, rows, "The stage at which the culvert is worst off")


def history_table(result: Result) -> Table:
    length, load = u.LENGTH.unit(result.units), u.LINE_LOAD.unit(result.units)
    header = (
        *("Step", f"Fill, {length}", f"Top load, {load}", f"Downdrag, {load}", "Effective density"),
        f"Base settlement, {u.THICKNESS.unit(result.units)}",
        *("Iterations", "Parts", "Mismatch", "Converged"),
    )
    flagged = [index for index, lift in enumerate(result.history) if not lift.converged]
    return Table(header, [astuple(lift) for lift in result.history], flagged=flagged)


def _state_tables(result: Result) -> list[Block]:
    system, failed = result.units, result.failed_zones
    settlements = [(name.replace("_", " "), value) for name, value in result.settlements.items()]
    depth = datum_depth(result.case)
    datum = f", against distant ground {u.LENGTH.show(depth, system, 3)} down" if depth else ""
    area, length = u.AREA.unit(system), u.LENGTH.unit(system)
    zones = [(zone, a, failed["tension_area"][zone]) for zone, a in failed["shear_area"].items()]
    blocks: list[Block] = [
        Table(
            ("Point", f"Settlement, {u.THICKNESS.unit(system)}"),
            settlements,
            f"Settlements, each since its point was placed{datum}",
        ),
        Table(
            ("Zone", f"In shear, {area}", f"In tension, {area}"), zones, "Failed hyperbolic soil"
        ),
    ]
    if result.case.interface.type != "bonded":
        slipping, opened = (u.format_number(failed[f"{k}_length"]) for k in ("slipping", "open"))
        blocks.append(
            Paragraph(f"The interface slips over {slipping} {length}, and is open over {opened}.")
        )
    return blocks


def _wall_table(result: Result) -> list[Block]:
    stress, slip = (kind.unit(result.units) for kind in (u.STRENGTH, u.THICKNESS))
    labels = {
        "buckling_factor": "Buckling factor",
        "yielded": "Share of the depth that has yielded",
        "steel_stress": f"Stress in the bars at a crack, {stress}",
        "concrete_stress": f"Stress in the concrete, {stress}",
        "cracked": "Share of the thickness that is cracked",
        "effective_area": "Share of the area that local buckling leaves",
        "joint_slip": f"Slip of all the joints, {slip}",
    }
    found = vars(result.wall) if result.wall else {}
    rows = [(labels[key], value) for key, value in found.items() if value is not None]
    return [Table(("", "Worst"), rows, "The walls at the end")] if rows else []


def summary(result: Result) -> Document:
    solves = sum(lift.iterations for lift in result.history)
    seconds = result.timings["mesh"] + result.timings["solve"]
    status = (
        f"{result.elements:,} elements, {len(result.history)} steps, {solves} solves, "
        f"{seconds:.1f} s; {'converged' if result.converged else 'NOT CONVERGED'}; "
        f"equilibrium error {result.equilibrium_error:.0e}."
    )
    headline = (
        f"Effective density {result.effective_density:.3f} on top, "
        f"{result.base_effective_density:.3f} at the base."
    )
    if result.soft_zone_compression is not None:
        headline += f" The soft zone compresses by {result.soft_zone_compression:.0%}."
    beside_rows = [note for each in result.classical.estimates.values() for note in each.warnings]
    loads: list[Block] = [Paragraph(headline), _loads_table(result)]
    blocks: list[Block] = [
        *(pipe_summary(result, result.pipe) if result.pipe else loads),
        comparison_table(result.classical, result.fill_effective_density),
        *site_summary(result),
        *implied_blocks(result.implied_marston),
        _members_table(result),
        *footing_tables(result),
        *liner_tables(result),
        *_wall_table(result),
        _worst_table(result),
        *wheels.wheel_tables(result),
        *seismic_summary(result),
        *(Paragraph(f"Note: {note}") for note in result.notes if note not in beside_rows),
        Paragraph(status),
    ]
    title = result.case.title or "Earth load on a buried culvert"
    return Document(title, blocks, result.warnings, result.failure)


def _figures(result: Result) -> dict[str, Any]:
    from ssi.report.run_figures import FIGURES

    of_wheels = wheels.FIGURES if result.wheels else {}
    return {**FIGURES, **of_wheels, **({"ring": ring} if result.pipe else {})}


def _site_drawing(result: Result) -> list[Block]:
    """A user's own mesh is its only true picture."""
    from ssi.report.sketch.section import section_svg

    if result.case.analysis.mesh_file:
        return []
    caption = "The site as it was understood. Fine lines part the lifts, and red ones any digging."
    return [Drawing(section_svg(result.case).encode(), caption)]


def paper_figures(result: Result) -> list[Picture]:
    """Drawn by matplotlib, for `--figures`."""
    from ssi.report.figures import picture

    figures = _figures(result).items()
    return [picture(draw(result), draw.__doc__ or name, name) for name, draw in figures]


def full_report(result: Result, scene: Scene | None = None) -> Document:
    """Keep matplotlib out of it: importing that costs as much as the run."""
    from ssi.report.explorer import of_run as drawn
    from ssi.report.explorer.packing import explorer

    brief, history = summary(result), history_table(result)
    rounded = [
        [round(v, 4) + 0 if isinstance(v, float) else v for v in row] for row in history.rows
    ]
    blocks = [
        *brief.blocks,
        drawn.comparison_chart(result),
        *(Heading("Explore the model"), explorer(scene or drawn.run_scene(result))),
        *(Heading("The site"), *_site_drawing(result), *site_tables(result)),
        *(Heading("Section and mesh"), drawn.SECTION),
        *(Heading("Pressures and member forces"), drawn.PRESSURES, drawn.MEMBERS),
        *([drawn.ring_chart(result)] if result.pipe else []),
        *(Heading("Stress, settlement and failure"), drawn.CONTOURS, *_state_tables(result)),
        *wheels.wheel_pictures(result),
        Heading("Construction history"),
        *(drawn.history_chart(result), replace(history, rows=rounded)),
        *([Heading("The classical loads, worked")] if result.classical.working else []),
        *working_blocks(result.classical, on_a_page=True),
        *seismic_working(result),
        Heading("Inputs"),
        replace(input_table(earth_load_inputs(result.case), result.units), in_columns=True),
    ]
    return replace(brief, blocks=blocks)


def plot(result: Result, what: str) -> Any:
    figures = _figures(result)
    if what not in figures:
        raise InputError(f"there is no plot {what!r}; {suggestion(what, figures)}")
    return figures[what](result)
