"""A study's throughput on two cores against one; its shared runs; and its memory at 1,000 cases.

Throughput is by the wall clock, so measure it on an idle machine.
"""

import argparse
import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

import psutil
import tomli_w
from threadpoolctl import threadpool_limits

from ssi import analyze, load_case
from ssi.study.run import run_study

_CASE = Path(__file__).parents[2] / "studies" / "embankment.toml"
_LEAST_SPEED_UP, _MOST_GROWTH = 1.9, 1.10


def _run(cases: int, workers: int, analysis: dict[str, object]) -> tuple[float, int, int]:
    """Seconds in all, and the peak resident bytes of the study and of its largest worker."""
    base = {"units": "US", "box": {"span": 6, "rise": 6, "thickness": 12}}
    base |= {"installation": {"fill_height": 100}, "analysis": analysis}
    grid = {"fill_height": {"start": 50, "stop": 150, "count": cases}}
    me, peaks = psutil.Process(), [0, 0]

    def watch(what: str, done: int, total: int) -> None:
        if what == "solving" and done % 10 == 0:
            peaks[0] = max(peaks[0], me.memory_info().rss)
            peaks[1] = max([peaks[1], *(child.memory_info().rss for child in me.children())])

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.toml"
        path.write_text(tomli_w.dumps({"case": base, "grid": grid}), encoding="utf-8")
        start = time.perf_counter()
        result = run_study(path, workers=workers, progress=watch)
        seconds = time.perf_counter() - start
    assert result.solved == cases and not result.failure
    return seconds, max(peaks[0], me.memory_info().rss), peaks[1]


def throughput(cases: int) -> bool:
    _run(2, 1, {})  # compiles the solver, if that is still to do
    one, two = (_run(cases, workers, {})[0] for workers in (1, 2))
    print(f"{cases} default cases, start-up included: {cases / one:.2f} a second on one core,")
    print(f"{cases / two:.2f} on two: {one / two:.2f} times as many")
    return one / two >= _LEAST_SPEED_UP


def _bare_runs(count: int) -> None:
    case = load_case(_CASE)
    with threadpool_limits(1):
        for _ in range(count):
            analyze(case)


def ceiling() -> None:
    """What the machine itself gives two warm processes that share nothing."""
    ratios = []
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        list(pool.map(_bare_runs, [5, 5]))
        for _ in range(7):
            seconds = []
            for counts in ([10], [10, 10]):
                start = time.perf_counter()
                list(pool.map(_bare_runs, counts))
                seconds.append(time.perf_counter() - start)
            ratios.append(2 * seconds[0] / seconds[1])
    spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
    print(f"Two bare processes do {median(ratios):.2f} times the work of one ({spread})")


def heights() -> None:
    """In one process, with and without `heights_from_one_run`."""
    case = load_case(_CASE)
    analyze(case)  # loads the kernels
    for count in (6, 16, 30):
        study = {"case": case, "grid": {"fill_height": {"start": 50, "stop": 200, "count": count}}}
        seconds, tables = [], []
        for shares in (False, True):
            with tempfile.TemporaryDirectory() as store:
                start = time.process_time()
                found = run_study(study | {"heights_from_one_run": shares}, workers=0, store=store)
                seconds.append(time.process_time() - start)
            tables.append(found.table[["top_load", "base_load", "greatest_moment"]].to_numpy())
        difference = abs(tables[1] / tables[0] - 1).max()
        gain = seconds[0] / seconds[1]
        print(f"{count} heights from one run: {gain:.1f} times as fast, within {difference:.1%}")


def memory() -> bool:
    cheap = {"soil_model": "layered-linear", "refinement": -2, "lifts": 2, "side_lifts": 1}
    totals = []
    for cases in (100, 1000):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            _, study, worker = fresh.submit(_run, cases, 1, cheap).result()
        print(
            f"{cases:5} cases: the study {study / 2**20:.0f} MB, its worker {worker / 2**20:.0f} MB"
        )
        totals.append(study + worker)
    return totals[1] <= _MOST_GROWTH * totals[0]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("throughput", "ceiling", "heights", "memory"))
    parser.add_argument("--cases", type=int, default=400, help="for the throughput")
    args = parser.parse_args()
    fast = args.only not in (None, "throughput") or throughput(args.cases)
    if args.only in (None, "ceiling"):
        ceiling()
    if args.only in (None, "heights"):
        heights()
    flat = args.only not in (None, "memory") or memory()
    return 0 if fast and flat else 1


if __name__ == "__main__":
    raise SystemExit(main())
