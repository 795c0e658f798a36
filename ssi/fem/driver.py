"""The one step loop. Each stage is applied in steps, and a step that will not converge is cut."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np

from ssi.errors import InputError
from ssi.fem import checks
from ssi.fem.assembly import Assembly
from ssi.fem.buckling import buckling_factor
from ssi.fem.elements.solid import needs_newton
from ssi.fem.linear.interface import NotSymmetric, SolverFactory
from ssi.fem.model import Model, Stage
from ssi.fem.moving_soil import MovingSoil
from ssi.fem.progress import Collapse, Effort, Snapshot, StageResult
from ssi.fem.solution import Solution
from ssi.fem.spreading import Spreading
from ssi.fem.staging import Increment, Staging
from ssi.fem.stepping import FLOWING, SETTLED, Stepper
from ssi.fem.system import own_solver
from ssi.materials.base import Law
from ssi.threads import together

Progress = Callable[[str, int, int], None]
# With more stress points than this in all of its stages, a solution keeps single precision.
_MOST_KEPT_EXACTLY = 2_000_000
_SMALLEST_PART, _SMALLEST_PLASTIC_PART = 1 / 32, 1 / 1024  # of a step
_COLLAPSE_ACCURACY = 0.01  # of the load that is carried


def solve(
    model: Model,
    *,
    tolerance: float = 0.01,
    max_iterations: int = 40,
    progress: Progress | None = None,
) -> Solution:
    """Solve a model, stage by stage. Bad input raises `InputError` before any solving.

    A model that cannot carry a stage is a result and no error: `converged` is false, `collapse`
    says how far it got, and the solution ends with the last state that was in equilibrium.

    Args:
        tolerance: How far a step may be left from its laws, as a share of the stress that it adds.
            Plastic soil follows its law exactly, and a tenth of this is left out of balance.
        max_iterations: Before a step is cut in two.
        progress: Is told the name of each stage, how many are done, and how many there are.
    """
    if not isinstance(model, Model):
        raise InputError(f"solve takes a fem.Model, not {model!r}")
    if not (0 < tolerance < 1 and max_iterations >= 1):
        raise InputError("tolerance must be between 0 and 1, and max_iterations 1 or more")
    warnings = checks.check(model)
    solution = Driver(model, tolerance, max_iterations).run(progress)
    solution = replace(solution, warnings=[*solution.warnings, *warnings])
    for warning in solution.warnings:  # a script that never looks must still hear of them
        logging.getLogger("ssi").warning(warning)
    return solution


def _in_single_precision(state: Any) -> Any:
    changing = {"stress", "strain", "variables", "bending", "weight"} & set(state._fields)
    conversions = [partial(getattr(state, name).astype, np.float32) for name in changing]
    converted = together(conversions, len(state.active))
    return state._replace(**dict(zip(changing, converted, strict=True)))


class Driver:
    """``persist`` goes on past a step of hyperbolic soil that does not converge, and marks it.

    ``laws`` choose the way that steps are converged, where they are not all of the model's.
    """

    def __init__(
        self,
        model: Model,
        tolerance: float = 0.01,
        max_iterations: int = 40,
        *,
        persist: bool = False,
        solver: SolverFactory | None = None,
        laws: list[Law] | None = None,
    ) -> None:
        self._started = perf_counter()
        self._assembly = Assembly(model)
        solver = solver or own_solver(self._assembly.laws, has_walls=bool(self._assembly.walls))
        self._staging = Staging(self._assembly, solver)
        self._limits = tolerance, max_iterations
        self._stepper = Stepper(self._staging, *self._limits, laws or self._assembly.laws)
        self._tolerance, self._persist = tolerance, persist and not self._stepper.plastic
        self._moving_soil = MovingSoil.of(self._assembly)
        stress_points = sum(len(solid.places) for solid in self._assembly.solids)
        self._is_large = stress_points * len(model.stages) > _MOST_KEPT_EXACTLY

    def run(
        self, progress: Progress | None = None, watch: Callable[[Assembly], None] | None = None
    ) -> Solution:
        """``watch`` is shown the elements after each stage, with what a solution does not keep."""
        stages = self._assembly.model.stages
        results: list[StageResult] = []
        collapse = None
        for stage in stages:
            if progress:
                progress(stage.name, len(results), len(stages))
            try:
                result, collapse = self._stage(stage, is_last=stage is stages[-1])
            except NotSymmetric:
                names = ", ".join({law.name for law in self._assembly.laws if needs_newton(law)})
                raise InputError(
                    f"in stage {stage.name!r} a tangent is not symmetric, though its law says that "
                    f"it is; the laws are {names}"
                ) from None
            results.append(result)
            if watch:
                watch(self._assembly)
            if collapse:
                break
        timings = {"solve": perf_counter() - self._started} | self._staging.system.seconds
        for kind in self._assembly.kinds:
            kind.retire()
        warnings = [str(collapse)] if collapse else self._past_strength(results[-1].overshoot)
        return Solution(tuple(results), collapse, warnings, timings, self._assembly, self._limits)

    def _past_strength(self, overshoot: float) -> list[str]:
        if overshoot > FLOWING:
            cause = "Duncan soil cannot predict a collapse, and nor can a stage with no rest"
            return [
                f"The soil ends {overshoot:.0%} past its strength, and is still flowing. {cause}."
            ]
        if overshoot > SETTLED and self._stepper.plastic:
            return [f"A few points end up to {overshoot:.0%} past their strength, even after rest."]
        return []

    def _stage(self, stage: Stage, *, is_last: bool) -> tuple[StageResult, Collapse | None]:
        staging, stepper = self._staging, self._stepper
        if self._moving_soil:
            self._moving_soil.begin_stage(stepper.displacement)
        increment = staging.begin(stage)
        if stage.remove:
            stepper.displacement = stepper.displacement * staging.still_placed
        if stage.rezero:
            stepper.displacement = np.zeros_like(stepper.displacement)
        stepper.begin_stage()
        if stage.spread and stepper.plastic:
            raise InputError(f"stage {stage.name!r}: a load cannot spread with plastic laws")
        spreading = Spreading(self._assembly, staging.system, stage)
        effort, share, failed = self._apply(increment, stage)
        walls, factor = self._assembly.walls, None
        if walls and stage.buckling and not failed:
            factor = buckling_factor(walls, staging.system, stepper.displacement.shape)
        spreading.finish(staging.loads.applied)
        if stage.rest and stage.rest != "plastic" and not failed:
            effort += stepper.rest_hyperbolic()
        if is_last and stage.rest and not failed:
            effort += stepper.polish()
        if self._moving_soil:
            self._moving_soil.end_stage()
        points, collapse = self._assembly.points, None
        applied = staging.loads.applied.copy()
        if failed:
            applied -= (1 - share) * increment.load
            place = tuple(points[failed.worst].tolist())
            stalled = not (failed.flows or failed.free)
            where = place, failed.free, failed.worst
            collapse = Collapse(stage.name, share, *where, bool(walls), stalled)
        snapshot, displacement = None, stepper.displacement
        if stage.keep or is_last or failed:
            states = tuple(kind.state for kind in self._assembly.kinds)
            if self._is_large and not (is_last or failed):
                states = tuple(map(_in_single_precision, states))
                applied = applied.astype(np.float32)
                displacement = displacement.astype(np.float32)
            snapshot = Snapshot(states, applied, staging.supports.reacting(), staging.loads.gravity)
        result = StageResult(
            name=stage.name,
            converged=effort.converged and not failed,
            share=share,
            iterations=effort.iterations,
            parts=effort.parts,
            mismatch=effort.mismatch * self._tolerance,
            worst=tuple(points[effort.worst].tolist()),
            overshoot=stepper.overshoot(plastic_only=stage.rest == "plastic" and not is_last),
            displacement=displacement,
            snapshot=snapshot,
            buckling_factor=factor,
        )
        return result, collapse

    def _apply(self, increment: Increment, stage: Stage) -> tuple[Effort, float, Effort | None]:
        """The effort, the share that was carried, and the attempt that failed, if any did."""
        stepper, effort = self._stepper, Effort()
        done = failed_at = 0.0  # in steps; its parts are powers of two, and so add up exactly
        part, is_loaded = 1.0, stepper.plastic and bool(increment.load.any())
        while done < stage.steps:
            part = min(part, 1 - done % 1)
            may_cut = part > self._smallest_part(done, is_loaded) and effort.converged
            saved = stepper.save()
            # Only a load can bring a collapse, and so needs each step to be a true equilibrium.
            fully = bool(stage.rest) and (done + part == stage.steps or is_loaded)
            trial = stepper.step(increment, part / stage.steps, may_cut=may_cut, rests=fully)
            if trial.converged and stepper.plastic and stage.rest:
                trial += stepper.rest_plastic(fully=fully)
            if not trial.converged and (may_cut or trial.free or not self._persist):
                stepper.restore(saved)
                effort += Effort(trial.iterations)
                may_stiffen = stepper.plastic or self._assembly.springs or self._assembly.walls
                stays_free = trial.free and not may_stiffen
                if not may_cut or stays_free:
                    return effort, done / stage.steps, trial
                failed_at, part = done + part, part / 2
                continue
            if not trial.converged:
                stepper.commit()
            effort += trial
            done += part
            increment.new_soil = []
            if stepper.plastic:  # it closes in on what failed, and grows again once past it
                part = 2 * part if done >= failed_at else part / 2 if may_cut else part
            elif not effort.converged or done % 1 == 0:
                part = 1.0  # a step that has failed is finished without more cutting
        return effort, 1.0, None

    def _smallest_part(self, done: float, is_loaded: bool) -> float:
        if not self._stepper.plastic:
            may_collapse = self._assembly.walls and not self._persist
            return _SMALLEST_PART / 4 if may_collapse else _SMALLEST_PART
        return max(_COLLAPSE_ACCURACY * done * is_loaded, _SMALLEST_PLASTIC_PART)
