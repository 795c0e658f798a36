"""The calculation package of a design, check or rating, in the order of a hand calculation."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ssi.design import progress
from ssi.design.drawing import sketches
from ssi.design.earth_report import SOIL_PRESSURES
from ssi.design.reported import Result
from ssi.design.results import Part
from ssi.design.run import idle_keys, unused_methods
from ssi.model import units as u
from ssi.model.methods.fhwa import FhwaOptions
from ssi.model.methods.pipe import LRFD_KEYS
from ssi.report.design_summary import data_table, overview, ratings_table, title_of, verdict
from ssi.report.document import (
    Block,
    Document,
    Heading,
    Paragraph,
    Table,
    TitleBlock,
    Working,
    input_table,
)
from ssi.report.package.checks import check_blocks, lines_of, rating_blocks
from ssi.report.package.diagrams import load_svg

_BOX_ONLY = FhwaOptions.model_fields.keys() - {"inlet"}
_HOW_TO_READ = (
    "Each step gives its formula, the same with numbers, and the result. The numbers are in the "
    "units of that result, and a calculator gives it as printed; angles are in degrees. A step "
    "with an arrow is told in words: it comes from a table, a search or the analysis."
)
_SYMBOLS = (
    "H is the fill, Bc and Hc the outside width and height, S and R the clear span and rise, t a "
    "thickness, and q the surcharge. γ is the unit weight of the fill, γc of concrete and γw of "
    "water. Each diagram is drawn from the load that was analysed, with its reaction."
)
_STRIP = {
    "US": "Forces and steel are for a foot of barrel, so the width b is 12 in.",
    "SI": "Forces and steel are for a metre of barrel, so the width b is 1000 mm.",
}


def inputs_of(result: Result) -> Table:
    """As the user gave them. Leaves out the defaults that played no part."""
    case = result.given_case
    unused = [f"design.{name}." for name in unused_methods(case)]
    unused += [] if result.task == "rate" else ["design.lrfd.rating."]
    unused += ["design.barrel_length"] if case.design.fhwa.inlet else []
    unused += [] if result.earth_load in ("aashto", "marston-spangler") else ["marston."]
    unused += idle_keys(case)
    if case.walled:
        unused += case.walled.idle_keys()
    if case.is_flexible and case.pipe:
        unused += ["concrete."]
    if case.pipe and result.method != "lrfd":
        unused += [f"design.pipe.{key}" for key in LRFD_KEYS]
        unused += ["design.method", *(f"design.fhwa.{key}" for key in _BOX_ONLY)]
    if case.design.earth_load != "finite-element":
        unused += ["analysis.", "interface.", "soil."]
    used = [
        item
        for item in case.inputs()
        if item.written is not None
        or item.key == "soil.fill.unit_weight"
        or not item.key.startswith(tuple(unused))
    ]
    if result.earth_load == "method":
        used = [item for item in used if item.key != "design.earth_load"]
    table = input_table([x for x in used if not x.key.startswith("report.")], case.units)
    return replace(table, in_columns=True)


def _tables(result: Result, part: Part) -> list[Block]:
    found = result._outcome
    takeoff = {table.key for table in found.takeoff}
    own = [table for table in found.tables if table.part == part and table.key not in takeoff]
    return [data_table(table, result.case.units) for table in own]


def _structure(result: Result) -> Iterator[Block]:
    from ssi.report.design_figures import sketch_picture

    found = result._outcome
    yield from overview(result)
    yield from (sketch_picture(sketch, result.case.units) for sketch in sketches(found))
    yield from _tables(result, "structure")
    yield from map(Paragraph, found.notes)


def _loads(result: Result) -> Iterator[Block]:
    from ssi.report.design_figures import pressure_picture

    found = result._outcome
    system = result.case.units
    loads = found.loads()
    if loads:
        yield Paragraph(_SYMBOLS)
    for load in loads:
        drawing = load_svg(load.diagram, system) if load.diagram else b""
        yield Working(load.heading, lines_of(load.steps, system), load.remark, drawing=drawing)
    yield from (pressure_picture(x, system) for x in found.tables if x.key == SOIL_PRESSURES)
    yield from _tables(result, "loads")
    yield from _soil_model(result)


def _soil_model(result: Result) -> Iterator[Block]:
    """The run that gave the earth load, to explore."""
    run = result._outcome.earth.run
    if run is None:
        return
    from ssi.report.explorer.of_run import run_scene
    from ssi.report.explorer.packing import explorer

    width, height = (u.LENGTH.show(size, run.units) for size in run.case.outside_size())
    fill = u.LENGTH.show(run.case.installation.fill_height, run.units)
    yield Heading("Explore the soil model", 3)
    yield Paragraph(
        f"This is the analysis of a culvert {width} wide and {height} high outside, under {fill} "
        "of fill. Its member forces are the soil model's own, with no load factors and no design "
        "vehicle, so they are not those of the checks."
    )
    yield explorer(run_scene(run))


def _combinations(result: Result) -> Iterator[Block]:
    from ssi.report.design_figures import envelope_pictures

    yield from _tables(result, "combinations")
    yield from envelope_pictures(result._outcome.envelopes, result.case.units)


def _ratings(result: Result) -> Iterator[Block]:
    if result._outcome.ratings:
        yield ratings_table(result)
        yield Paragraph("Each capacity is taken with the forces of the rated load.")
    for rating in result._outcome.ratings:
        yield from rating_blocks(result._outcome, rating, result.case.units)


def _quantities(result: Result) -> Iterator[Block]:
    found = result._outcome
    takeoff = {table.key for table in found.takeoff}
    yield from (data_table(x, result.case.units) for x in found.tables if x.key in takeoff)


def package(result: Result) -> Document:
    """A part with nothing in it is left out."""
    found = result._outcome
    case = result.given_case
    parts: dict[str, Iterable[Block]] = {
        "Inputs and defaults": [inputs_of(result)],
        "The structure, and the basis": _structure(result),
        "Loads": _loads(result),
        "Unfactored effects": _tables(result, "effects"),
        "Combinations": _combinations(result),
        "Ratings": _ratings(result),
        "Checks": check_blocks(found, case.units),
        "Further results": _tables(result, "results"),
        "Quantities and bars": _quantities(result),
    }
    names = progress.one_by_one(parts, lambda name: "writing the report")
    filled = {name: own for name in names if (own := list(parts[name]))}
    contents = "; ".join(f"{number}. {name}" for number, name in enumerate(filled, 1))
    blocks: list[Block] = [
        Paragraph(verdict(result)),
        Paragraph(f"Contents: {contents}."),
        Paragraph(f"{_HOW_TO_READ} {_STRIP[case.units]}"),
    ]
    for number, (name, own) in enumerate(filled.items(), 1):
        blocks += [Heading(f"{number}. {name}"), *own]
    block = TitleBlock(**dict(case.report), digest=result.input_digest)
    return Document(title_of(result), blocks, result.warnings, result.failure, block)
