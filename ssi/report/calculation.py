"""The files of a design, check or rating by any method."""

from importlib.metadata import version
from typing import Any

import tomli_w

from ssi.design import progress
from ssi.design.drawing import box_section, sketches
from ssi.design.reported import Comparison, Result
from ssi.design.takeoff import takeoff
from ssi.model.case import Case
from ssi.report.design_summary import TITLES, VERDICTS, comparison_table
from ssi.report.design_summary import comparison_summary as comparison_summary
from ssi.report.design_summary import summary as summary
from ssi.report.files import OutputFolder
from ssi.report.package import package


def _title_block(result: Result) -> list[str]:
    """As the package has it, so that a drawing can be traced to its calculation."""
    given = result.case.report
    signed = {"By": given.by, "Checked": given.checked, "Date": given.date}
    return [
        *filter(None, [given.project]),
        "; ".join(f"{name} {text or '________'}" for name, text in signed.items()),
        f"ssi {version('ssi')}, input {result.input_digest}",
    ]


def case_text(case: Case) -> str:
    """The case as a file that works from any folder."""
    if case.analysis.mesh_file:
        case = case.with_({"analysis.mesh_file": str(case.analysis.mesh_file.absolute())})
    return tomli_w.dumps({"units": case.units} | case.to_dict())


def _write_exports(result: Result, folder: OutputFolder, prefix: str) -> None:
    """The schedule, quantities and section travel without the report, so each says if it fails."""
    from ssi.report.sheet.dxf import dxf
    from ssi.report.sheet.layout import lay_out
    from ssi.report.sheet.svg import svg
    from ssi.report.workbook import workbook

    found, case, system = result._outcome, result.case, result.case.units
    heading = [case.title or TITLES[result.task], found.standard]
    heading += [] if result.passed else [f"{VERDICTS[result.verdict]}: {result.failure}"]
    tables = takeoff(found)
    for table in tables:
        folder.write_csv(f"{prefix}{table.key}.csv", table.header(system), table.converted(system))
    folder.write(f"{prefix}schedule.xlsx", workbook(tables, system, heading))
    drawn = sketches(found) or ([box_section(case)] if case.box else [])
    if drawn:
        heading.append("Dimensions in " + ("inches" if system == "US" else "millimetres"))
        heading += _title_block(result)
        schedule = next((table for table in tables if table.key == "bar_schedule"), None)
        sheet = lay_out(drawn, system, heading, schedule, found.drawing_notes)
        folder.write(f"{prefix}section.dxf", dxf(sheet, system))
        folder.write(f"{prefix}section.svg", svg(sheet, system))


def _flat_rating(row: dict[str, Any]) -> dict[str, Any]:
    """One line of a CSV file: the governing check, then the rating."""
    return row["governing"] | {k: x for k, x in row.items() if k not in ("governing", "working")}


def write_result(result: Result, folder: OutputFolder, prefix: str = "") -> None:
    found, system = result._outcome, result.case.units
    if result.task == "design":
        note = {
            "passes": "",
            "fails": "# This culvert FAILS its checks: see the report.\n",
            "incomplete": "# The checks of this culvert are INCOMPLETE: see the report.\n",
        }[result.verdict]
        folder.write(f"{prefix}designed.toml", note + case_text(result.case))
    envelopes = [
        {"member": member.member} | dict(zip(data, row, strict=True))
        for member in found.envelopes
        for data in [member.to_dict(system)]
        for row in zip(*data.values(), strict=True)
    ]
    records = {
        "checks": result.checks,
        "steel": [{"location": name, **steel} for name, steel in result.steel.items()],
        "envelopes": envelopes,
        "ratings": [_flat_rating(row) for row in result.ratings],
    }
    for name, rows in records.items():
        if rows:
            folder.write_csv(f"{prefix}{name}.csv", list(rows[0]), [list(x.values()) for x in rows])
    progress.tell("drawing the section", 0, 0)
    _write_exports(result, folder, prefix)
    for table in found.tables:
        folder.write_csv(f"{prefix}{table.key}.csv", table.header(system), table.converted(system))
    for name, content in found.files.items():
        folder.write(prefix + name, content)
    folder.write_report(package(result), f"{prefix}report.html")


def write_comparison(comparison: Comparison, folder: OutputFolder, prefix: str = "") -> None:
    """The table, and a folder for the design under each earth load."""
    table = comparison_table(comparison)
    folder.write_csv(f"{prefix}comparison.csv", table.header, table.rows)
    folder.write_report(comparison_summary(comparison), f"{prefix}report.html")
    for name, result in comparison.designs.items():
        if result:
            write_result(result, folder, f"{prefix}{name}/")
