"""What `design`, `check` and `rate` share: a case file or a deck in, a calculation out."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ssi.cli.encoding import add_encoding_option
from ssi.cli.output import add_output_options, output_folder, present, progress_bar

if TYPE_CHECKING:
    from ssi.design.reported import Comparison, Result
    from ssi.model.case import Case


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, help="a case file, or an old program's input deck")
    add_encoding_option(parser)
    add_output_options(parser)


def calculate(args: argparse.Namespace, work: Callable[[Case], Result | Comparison]) -> int:
    """Several problems in a deck give a JSON list `problems`, and a folder each."""
    from ssi.design.progress import followed_by
    from ssi.design.reported import Result, worst_verdict
    from ssi.design.results import SCHEMA_VERSION
    from ssi.legacy import read_cases
    from ssi.report import calculation
    from ssi.report.document import Block, Document, Heading

    cases = read_cases(args.case, encoding=args.encoding)
    folder = output_folder(args, args.case, *(case.analysis.mesh_file for case in cases))
    summaries = []
    with progress_bar() as advance, followed_by(advance):
        results = [work(case) for case in cases]
        for number, result in enumerate(results, 1):
            prefix = f"problem-{number}/" if results[1:] else ""
            if isinstance(result, Result):
                summaries.append(calculation.summary(result))
                if folder:
                    calculation.write_result(result, folder, prefix)
            else:
                summaries.append(calculation.comparison_summary(result))
                if folder:
                    calculation.write_comparison(result, folder, prefix)
    if len(results) == 1:
        return present(args, results[0].to_dict(), summaries[0], folder)
    blocks: list[Block] = []
    warnings, failures = [], []
    for number, part in enumerate(summaries, 1):
        blocks += [Heading(f"Problem {number}. {part.title}"), *part.blocks]
        warnings += [f"problem {number}: {text}" for text in part.warnings]
        failures += [f"problem {number}: {part.failure}"] if part.failure else []
    whole = Document(args.case.name, blocks, warnings, "; ".join(failures))
    if folder:
        folder.write_report(whole)
    data = {
        "schema_version": SCHEMA_VERSION,
        "units": cases[0].units,
        "passed": not failures,
        "verdict": worst_verdict(result.verdict for result in results),
        "problems": [result.to_dict() for result in results],
        "warnings": warnings,
    }
    return present(args, data, whole, folder)
