"""Find the earth load on a buried culvert by staged finite elements."""

import argparse
from pathlib import Path

from ssi.cli.encoding import add_encoding_option
from ssi.cli.output import add_output_options, output_folder, present, progress_bar
from ssi.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, help="a TOML case file, or a CANDE .cid deck")
    parser.add_argument(
        "--check-mesh",
        action="store_true",
        help="also run other meshes, more lifts and a larger model, to estimate their error",
    )
    parser.add_argument(
        "--conventions",
        choices=("cande", "ssi"),
        type=str.lower,
        help="for a deck: CANDE's schemes for soil and walls (the default), or a case file's",
    )
    add_encoding_option(parser)
    add_output_options(parser)


def run(args: argparse.Namespace) -> int:
    from ssi.cli.decks import case_not_deck, run_deck
    from ssi.legacy import is_cande_deck, refuse_encoding

    if is_cande_deck(args.case):
        if args.check_mesh:
            raise InputError("--check-mesh: a deck fixes its own mesh; use it with a case file")
        return run_deck(args)
    case = case_not_deck(args.case)
    if args.conventions:
        raise InputError("--conventions is for decks; a case has the key analysis.conventions")
    refuse_encoding(args.case, args.encoding)
    folder = output_folder(args, *case.files)

    if args.check_mesh:
        from ssi.report.mesh_check import mesh_check_summary, write_mesh_check
        from ssi.study.mesh_check import check_mesh

        with progress_bar() as advance:
            check = check_mesh(case, progress=advance)
            if folder:
                write_mesh_check(check, folder)
        return present(args, check.to_dict(), mesh_check_summary(check), folder)

    from ssi.culvert.run import analyze
    from ssi.report.run import summary

    with progress_bar() as advance:
        result = analyze(case, progress=advance)
        if folder:
            from ssi.report.run_files import write_run

            advance("writing the report", 1, 1)
            write_run(result, folder)
    return present(args, result.to_dict(), summary(result), folder)
