"""The tables of a study file."""

import math
from collections.abc import Mapping
from statistics import NormalDist
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ssi.model.schema import BadKey, Count, Number, Section, one_or_more, tidy_table

Names = Annotated[tuple[str, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]
Form = Literal["power", "log-linear", "log-quadratic", "power-quadratic"]


def _with_unit(value: float, unit: str, digits: int) -> float | str:
    """Rounded, so that a case's key does not hang on one machine's last digit."""
    value = float(f"{value:.{digits}g}")
    return f"{value!r} {unit}" if unit else value


class Range(Section):
    """Evenly spaced values of one key."""

    start: Number = Field(description="The first value.")
    stop: Number = Field(description="The last value.")
    step: Number | None = Field(None, gt=0, description="Between values; or give `count`.")
    count: Count | None = Field(None, ge=2, description="How many values.")
    spacing: Literal["linear", "log"] = Field("linear", description="`log` needs `count`.")
    unit: str = Field("", description="Of the numbers; else the case's.")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.step is None) == (self.count is None):
            raise BadKey("step", "give either step or count")
        if self.stop <= self.start:
            raise BadKey("stop", "must be more than start")
        if self.spacing == "log" and (self.step or self.start <= 0):
            raise BadKey("spacing", "needs a count, and a start above 0")
        return self

    @property
    def size(self) -> int:
        steps = (self.stop - self.start) / (self.step or 1)
        return self.count or int(min(steps, 1e18) + 1e-9) + 1

    def values(self) -> list[float | str]:
        if self.spacing == "log":
            growth = (self.stop / self.start) ** (1 / (self.size - 1))
            values = [self.start * growth**index for index in range(self.size)]
        else:
            step = self.step or (self.stop - self.start) / (self.size - 1)
            values = [self.start + step * index for index in range(self.size)]
        return [_with_unit(value, self.unit, 10) for value in values]


# The keys that each distribution needs, and those that it may have.
_PARAMETERS = {
    "uniform": ("low high", "unit"),
    "log-uniform": ("low high", "unit"),
    "triangular": ("low mode high", "unit"),
    "normal": ("mean", "sd cov low high unit"),
    "lognormal": ("mean", "sd cov low high unit"),
    "choice": ("values", ""),
}


class Distribution(Section):
    """The distribution of one random input."""

    distribution: Literal[
        "uniform", "log-uniform", "triangular", "normal", "lognormal", "choice"
    ] = Field(description="Its family.")
    low: Number = Field(-math.inf, description="Least value; it truncates a (log)normal.")
    high: Number = Field(math.inf, description="Greatest value.")
    mode: Number = Field(0.0, description="Peak of a triangular distribution.")
    mean: Number = Field(0.0, description="Of the value itself, before any truncation.")
    sd: Number = Field(0.0, gt=0, description="Standard deviation of the value itself.")
    cov: Number = Field(0.0, gt=0, description="Or its coefficient of variation, sd/mean.")
    values: tuple[Any, ...] = Field((), min_length=1, description="Equally likely choices.")
    unit: str = Field("", description="Of the numbers; else the case's.")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        kind, given = self.distribution, self.model_fields_set - {"distribution"}
        needed, optional = (set(names.split()) for names in _PARAMETERS[kind])
        if missing := sorted(needed - given):
            raise BadKey(missing[0], f"is missing; a {kind} distribution needs it")
        if extra := sorted(given - needed - optional):
            raise BadKey(extra[0], f"has no meaning in a {kind} distribution")
        if self.low >= self.high:
            raise BadKey("high", "must be more than low")
        if kind == "triangular" and not self.low <= self.mode <= self.high:
            raise BadKey("mode", "must lie between low and high")
        positive = {"log-uniform": "low", "lognormal": "mean"}.get(kind, "mean" if self.cov else "")
        if positive and getattr(self, positive) <= 0:
            raise BadKey(positive, "must be more than 0")
        if "mean" in needed:
            if bool(self.sd) == bool(self.cov):
                raise BadKey("sd", "give either sd or cov")
            _, below, above = self._bell()
            if above - below < 1e-6:
                raise BadKey("low", "low and high leave none of the distribution")
        return self

    def _bell(self) -> tuple[NormalDist, float, float]:
        """The underlying normal distribution, and its probabilities at `low` and `high`."""
        sd, ends = self.sd or self.cov * self.mean, [self.low, self.high]
        bell = NormalDist(self.mean, sd)
        if self.distribution == "lognormal":
            variance = math.log1p((sd / self.mean) ** 2)
            bell = NormalDist(math.log(self.mean) - variance / 2, math.sqrt(variance))
            ends = [math.log(end) if end > 0 else -math.inf for end in ends]
        return bell, bell.cdf(ends[0]), bell.cdf(ends[1])

    def quantile(self, share: float) -> Any:
        """The value that this share of the distribution lies below."""
        low, high = self.low, self.high
        match self.distribution:
            case "choice":
                return self.values[int(share * len(self.values))]
            case "uniform":
                value = low + share * (high - low)
            case "log-uniform":
                value = low * (high / low) ** share
            case "triangular" if share * (high - low) < self.mode - low:
                value = low + math.sqrt(share * (high - low) * (self.mode - low))
            case "triangular":
                value = high - math.sqrt((1 - share) * (high - low) * (high - self.mode))
            case _:
                bell, below, above = self._bell()
                value = bell.inv_cdf(min(max(below + share * (above - below), 1e-15), 1 - 1e-15))
                value = math.exp(value) if self.distribution == "lognormal" else value
        return _with_unit(value, self.unit, 6)


class Correlation(Section):
    """Of two random inputs."""

    between: tuple[str, str] = Field(description="Their keys.")
    value: Number = Field(gt=-1, lt=1, description="Spearman's rank correlation.")


class Random(Section):
    """Random samples."""

    samples: Count = Field(ge=1, description="How many.")
    seed: Count = Field(0, description="The same seed gives the same samples everywhere.")
    inputs: dict[str, Any] = Field({}, description="A distribution for each case key.")
    method: Literal["monte-carlo", "latin-hypercube", "sobol"] = Field(
        "monte-carlo", description='How the samples are spread; with `sobol_indices`, "sobol".'
    )
    correlations: tuple[Correlation, ...] = Field((), description="Else inputs are independent.")
    sobol_indices: bool = Field(False, description="It takes (inputs + 2) × samples cases.")

    @model_validator(mode="before")
    @classmethod
    def _takes_sobol_points_for_indices(cls, table: Any) -> Any:
        if isinstance(table, Mapping) and (tidy := tidy_table(table)).get("sobol_indices") is True:
            return {"method": "sobol"} | tidy
        return table

    @model_validator(mode="after")
    def _suits_its_method(self) -> Self:
        if self.method == "sobol" and self.samples.bit_count() != 1:
            below = 2 ** (self.samples.bit_length() - 1)
            raise BadKey("samples", f"Sobol points need a power of two, as {below} or {2 * below}")
        if self.sobol_indices and self.correlations:
            raise BadKey("correlations", "Sobol indices are defined for independent inputs only")
        return self


class Limit(Section):
    """The probability that a variable passes a value."""

    output: str = Field(description="A variable.")
    above: float | str | None = Field(None, description="The value that it should not exceed.")
    below: float | str | None = Field(None, description="Or the one that it should reach.")

    @model_validator(mode="after")
    def _has_one_side(self) -> Self:
        if (self.above is None) == (self.below is None):
            raise BadKey("above", "give either above or below")
        return self


class SheetSource(Section):
    """Rows of a CSV or xlsx sheet whose headings are case keys."""

    file: str = Field(description="Relative to the study file.")
    worksheet: str | None = Field(None, description="Of a workbook that has several.")
    labels: Names = Field((), description="Columns that are copied to the table, not case keys.")


class Plot(Section):
    """One chart of the table."""

    x: str = Field(description="A variable.")
    y: str = Field("effective_density", description="A variable.")
    by: Names = Field((), description="One line for each combination of these.")
    panels: Names = Field((), description="One panel for each combination of these.")


class FitRequest(Section):
    """A least-squares fit of ln y."""

    form: Form = Field(description="Linear or quadratic, in x (`log-`) or in ln x (`power`).")
    x: Names = Field(min_length=1, description="One variable or several.")
    y: str = Field("effective_density", description="The variable to predict.")
    by: Names = Field((), description="One fit for each combination of these.")
    where: dict[str, str | float | bool] = Field({}, description="Only cases with these values.")
    hold_out: Number = Field(0.0, ge=0, le=0.5, description="Share of the cases kept for testing.")
    keep_warned: bool = Field(False, description="Also fit the cases whose status is `warned`.")


class StudyFile(Section):
    """A base case and its sweeps. Every combination of the sweeps is run."""

    format_version: Literal[1] = Field(1, description="Version of the study-file format.")
    title: str = Field("", description="Heads the report.")
    case: Any = Field(
        None, description="A case file, relative to the study file; a case's tables; or a list."
    )
    model: Any = Field(None, description="From Python, in place of `case`: a function to sweep.")
    set: dict[str, Any] = Field({}, description="Changes to the base case.")
    rows: tuple[dict[str, Any], ...] = Field((), description="Keys that change together.")
    sheet: Annotated[
        SheetSource | None, BeforeValidator(lambda v: {"file": v} if isinstance(v, str) else v)
    ] = Field(None, description="Such rows, from a sheet.")
    grid: dict[str, Any] = Field({}, description="A list or a range for each case key.")
    random: Random | None = Field(None, description="Random samples.")
    relative: dict[str, Any] = Field(
        {}, description="For a case key, the variable that its values are multiples of."
    )
    versus_embankment: bool = Field(
        False, description="Also run each case with no trench or soft zone, for `load_reduction`."
    )
    heights_from_one_run: bool = Field(
        False, description="Read cases that differ only in fill height from the deepest one's run."
    )
    outputs: Any = Field({}, description="More columns: for each, a name or a gauge's table.")
    analyze: bool | None = Field(
        None, description="Run the soil model; else yes, unless only a design's outputs are wanted."
    )
    limit: Annotated[tuple[Limit, ...], one_or_more] = Field((), description="Probabilities.")
    plot: tuple[Plot, ...] = Field((), description="Charts; else one for each swept number.")
    fit: tuple[FitRequest, ...] = Field((), description="Fits.")
