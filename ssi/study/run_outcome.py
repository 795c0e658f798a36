"""What a study keeps of one run of the soil model."""

from ssi.culvert.cautions import idle_keys
from ssi.culvert.result import Result
from ssi.study.store import Outcome
from ssi.study.variables import OF_A_PIPE, OF_FOOTINGS, SOLVED


def outcome_of(result: Result) -> Outcome:
    moments = [float(abs(member.moment).max()) for member in result.members.values()]
    # These hang on how the case was written, which its key leaves out.
    not_the_solvers = [*result.classical.warnings, *idle_keys(result.case)]
    apart = [*not_the_solvers, *result.structure_warnings]
    return {
        **{name: getattr(result, name) for name in SOLVED if name != "greatest_moment"},
        **{name: getattr(result.pipe, name) for name in OF_A_PIPE if result.pipe},
        **{
            name: max(getattr(footing, key) for footing in result.footings.values())
            for name, key in OF_FOOTINGS.items()
            if result.footings
        },
        "greatest_moment": max(moments, default=None),
        "converged": result.converged,
        "failure": result.failure,
        "warnings": [text for text in result.warnings if text not in apart],
        "structure_warnings": result.structure_warnings,
    }
