"""A million elements of Duncan soil in 24 lifts, beside 128,000. Run it on an idle machine."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from time import perf_counter

from ssi.fem.driver import Driver
from validation.benchmarks.embankment import embankment
from validation.benchmarks.peers import SIZES
from validation.benchmarks.worker import peak_megabytes

_MILLION = 0.2635  # inches, at the box
_MOST_RATIO, _MOST_MEGABYTES = 14, 8e9 / 2**20


def _run(size: float) -> tuple[float, float]:
    Driver(embankment(SIZES[400], "SW95")).run()  # loads the kernels
    model = embankment(size, "SW95")
    started = perf_counter()
    solution = Driver(model).run()
    seconds = perf_counter() - started
    megabytes = peak_megabytes()
    solves = sum(stage.iterations for stage in solution.stages)
    assert solution.converged
    print(
        f"{len(model.mesh.cells):9,} elements, {solves} solves, {seconds:5.1f} s, "
        f"{megabytes:.0f} MB; equilibrium error {solution.equilibrium_error:.0e}",
        flush=True,
    )
    return seconds, megabytes


def main() -> int:
    """The smaller is run before and after, each time in a fresh process."""
    runs = []
    for size in (SIZES[128000], _MILLION, SIZES[128000]):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            runs.append(fresh.submit(_run, size).result())
    (before, _), (seconds, megabytes), (after, _) = runs
    ratio = 2 * seconds / (before + after)
    print(f"{ratio:.1f} times as long")
    return int(ratio > _MOST_RATIO or megabytes > _MOST_MEGABYTES)


if __name__ == "__main__":
    raise SystemExit(main())
