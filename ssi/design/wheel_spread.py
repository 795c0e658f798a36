"""A box's live load from wheels in three dimensions, beside that from the code's spread."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from ssi.design import progress
from ssi.design.earth import EarthLoad, EarthSource
from ssi.design.results import DataTable, Outcome, Task
from ssi.errors import SsiError
from ssi.model import units as u
from ssi.model.case import Case

if TYPE_CHECKING:
    from ssi.culvert.wheels.surfaces import Surfaces

Step = Callable[[Case, EarthSource], Outcome]

_KEY = "design.lrfd.live_load_spread"
_OF_THE_ANALYSIS = ("tyre_width", "tyre_length", "segment_length", "tolerance")
_MOST_ROUNDS = 8
_NOTE = (
    "In three dimensions, LL is the worse of one lane and of two at 1/1.2 of its load, with the "
    "code's impact. LS is kept, though wheels beside the box press on it too."
)


def both_ways(case: Case, step: Step, task: Task, *, is_lrfd: bool) -> Step:
    """The method's own step, unless the case has `[wheels]` or takes its live load from them."""
    governs = case.design.lrfd.live_load_spread == "three-dimensional"
    if not (governs or case.wheels):
        return step
    if obstacle := _obstacle(case, task, is_lrfd=is_lrfd):
        if governs:
            raise case.error(_KEY, f"{obstacle}; remove it")
        return _warning_of(step, f"[wheels] has no effect on this {task}, as it {obstacle}.")
    return _BothWays(step, task, governs=governs)


def _obstacle(case: Case, task: Task, *, is_lrfd: bool) -> str:
    options = case.design.lrfd
    if not (case.box and is_lrfd):
        return "serves only a box by the lrfd method"
    if task == "rate" and options.rating.method == "lfr":
        return "does not serve a rating by LFR"
    if options.lane_load:
        return "has no design.lrfd.lane_load"
    if task != "rate" and options.live_load == "none":
        return "needs a design.lrfd.live_load"
    if not case.installation.fill_height or options.least_fill == 0:
        return "needs some fill over the box"
    return ""


def _warning_of(step: Step, warning: str) -> Step:
    def warned(case: Case, earth: EarthSource) -> Outcome:
        outcome = step(case, earth)
        return replace(outcome, warnings=[*outcome.warnings, warning])

    return warned


class _BothWays:
    """One sized box's influence surfaces are lent to every trial size, until the two agree."""

    def __init__(self, step: Step, task: Task, *, governs: bool) -> None:
        self._step = step
        self._task = task
        self._governs = governs
        self._analysed: dict[str, tuple[Surfaces, list[str], list[str]]] = {}

    def __call__(self, case: Case, earth: EarthSource) -> Outcome:
        by_code = self._step(case, earth)
        try:
            by_wheels = self._under_wheels(case, earth, by_code)
        except SsiError as error:
            if self._governs:
                raise
            warning = f"There is no comparison with [wheels]: {error}"
            return replace(by_code, warnings=[*by_code.warnings, warning])
        outcome = by_wheels if self._governs else by_code
        tables = [x for x in outcome.tables if not (self._governs and x.key == "live_load")]
        both = _comparison(self._task, by_code, by_wheels, governs=self._governs)
        worse = [] if self._governs else _worse_under_wheels(self._task, by_code, by_wheels)
        return replace(
            outcome,
            tables=[*tables, both],
            warnings=[*outcome.warnings, *by_wheels.warnings, *worse, *_idle_keys(case)],
            brief_notes=[*by_wheels.brief_notes, _NOTE],
        )

    def _under_wheels(self, case: Case, earth: EarthSource, start: Outcome) -> Outcome:
        history = [start]
        for _ in range(_MOST_ROUNDS):
            outcome = self._with_surfaces_of(history[-1].case, case, earth)
            if outcome.thickness == history[-1].thickness:
                return outcome
            if len(history) > 2 or any(outcome.thickness == x.thickness for x in history):
                case = outcome.case  # its sizes become minimums, which must end the hunt
            history.append(outcome)
        raise SsiError(
            f"the thicknesses did not settle in {_MOST_ROUNDS} analyses of the wheels; give them "
            "in the case and set design.keep_thickness = true"
        )

    def _with_surfaces_of(self, sized: Case, case: Case, earth: EarthSource) -> Outcome:
        warnings: dict[str, None] = {}
        notes: dict[str, None] = {}

        def with_wheels(trial: Case) -> EarthLoad:
            fill = trial.installation.fill_height
            key = repr((sized.box_geometry(), fill))
            if key not in self._analysed:
                self._analysed[key] = _analyse(sized, fill)
            surfaces, own_warnings, own_notes = self._analysed[key]
            warnings.update(dict.fromkeys(own_warnings))
            notes.update(dict.fromkeys(own_notes))
            return replace(earth(trial), wheels=surfaces)

        found = self._step(case, with_wheels)
        return replace(
            found, warnings=[*found.warnings, *warnings], brief_notes=[*found.brief_notes, *notes]
        )


def _analyse(sized: Case, fill: float) -> tuple["Surfaces", list[str], list[str]]:
    """With its warnings, which are for HL-93 and the user's own vehicles, and its notes."""
    from ssi.culvert.run import analyze
    from ssi.culvert.wheels.response import envelope

    written = sized.to_dict().get("wheels", {})
    kept = {key: written[key] for key in _OF_THE_ANALYSIS if key in written}
    absent = {key: None for key in ("wheels", "seismic") if getattr(sized, key)}
    case = sized.with_(absent).with_(wheels={"vehicle": "HL-93", **kept})
    if fill != case.installation.fill_height:
        pond = {"water.pond": True} if case.water else {}  # over a lesser fill
        case = case.with_({"installation.fill_height": f"{fill!r} ft", **pond})
    result = analyze(case, progress=progress.within("wheels"))
    surfaces = result.driven.surfaces
    if not (result.converged and surfaces and case.wheels):
        raise SsiError(f"the wheels' forces cannot be used: {result.failure}")
    warnings = list(result.driven.warnings)
    for own in case.design.lrfd.rating.vehicles:
        keys = {"axles": own.axles, "spacings": own.spacings, "gauge": own.gauge}
        _, of_soil = envelope(surfaces, case.wheels.model_copy(update=keys))
        warnings += [f"{own.name}: {text}" for text in of_soil if text not in warnings]
    return surfaces, warnings, result.driven.notes


def _idle_keys(case: Case) -> list[str]:
    """`vehicle` is left out: it is plain that a rating has its own."""
    given = case.wheels.model_dump(exclude_defaults=True, warnings=False) if case.wheels else {}
    keys = [f"wheels.{key}" for key in given if key not in (*_OF_THE_ANALYSIS, "vehicle")]
    why = "here the method's own vehicles cross the span, in one lane and in two"
    return [f"Only `ssi run` uses {', '.join(keys)}; {why}."] if keys else []


def _ratios(outcome: Outcome) -> dict[str, float]:
    ratios: dict[str, float] = {}
    for check in outcome.checks:
        if not check.detailing:
            ratios[check.name] = max(check.ratio, ratios.get(check.name, 0.0))
    return ratios


def _comparison(task: Task, code: Outcome, wheels: Outcome, *, governs: bool) -> DataTable:
    rows: list[tuple[object, ...]]
    labels: tuple[str, ...]
    if task == "rate":
        what, labels = "Rating factors", ("vehicle", "level")
        pairs = zip(code.ratings, wheels.ratings, strict=True)
        rows = [(a.vehicle, a.level, a.factor, b.factor) for a, b in pairs]
    elif task == "check":
        what, labels = "The greatest demand/capacity", ("check",)
        rows = [(name, x, _ratios(wheels).get(name)) for name, x in _ratios(code).items()]
    else:
        what, labels = "The design", ("item", "unit")
        rows = _designs(code, wheels)
    used = "three dimensions" if governs else "the code's spread"
    caption = f"{what} with the live load both ways; all else here is by {used}"
    columns = dict.fromkeys((*labels, "code_spread", "three_dimensional"))
    return DataTable("live_load_both_ways", caption, columns, rows, brief=True)


def _designs(code: Outcome, wheels: Outcome) -> list[tuple[object, ...]]:
    system = code.case.units
    sizes = [
        (f"{x} thickness", u.THICKNESS, a, wheels.thickness[x]) for x, a in code.thickness.items()
    ]
    sizes += [
        (f"{x.replace('_', ' ')} steel", u.STEEL_PER_LENGTH, steel.area, wheels.steel[x].area)
        for x, steel in code.steel.items()
        if x in wheels.steel
    ]
    return [
        (name, kind.unit(system), kind.out(a, system), kind.out(b, system))
        for name, kind, a, b in sizes
    ]


def _worse_under_wheels(task: Task, code: Outcome, wheels: Outcome) -> list[str]:
    """The code's spread is not always the safe side."""
    pairs = zip(code.ratings, wheels.ratings, strict=True)
    lost = [a.vehicle for a, b in pairs if (b.factor or 0) < 1 <= (a.factor or 0)]
    if task == "check":
        found = _ratios(wheels)
        lost = [name for name, x in _ratios(code).items() if x <= 1 < found.get(name, 0)]
    if not lost:
        return []
    named = ", ".join(dict.fromkeys(lost))
    return [f"What passes by the code's spread fails in three dimensions: {named}."]
