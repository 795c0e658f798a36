"""One run of 128,000 elements on one thread and on two. Run it on an idle machine."""

import os
from statistics import median
from time import perf_counter

import numpy as np

from ssi.fem.driver import Driver
from validation.benchmarks.embankment import embankment
from validation.benchmarks.peers import SIZES


def main() -> int:
    Driver(embankment(SIZES[400], "SW95")).run()  # loads the kernels
    model = embankment(SIZES[128000], "SW95")
    times: dict[int, list[float]] = {1: [], 2: []}
    answers = {}
    for threads in (1, 2, 2, 1) * 3:
        os.environ["SSI_THREADS"] = str(threads)
        started = perf_counter()
        answers[threads] = Driver(model, persist=True).run().stages[-1].displacement
        times[threads].append(perf_counter() - started)
    one, two = median(times[1]), median(times[2])
    is_same = np.array_equal(answers[1], answers[2])
    print(f"one thread {one:.1f} s, two {two:.1f} s, ratio {one / two:.2f}; same answer: {is_same}")
    return int(not is_same)


if __name__ == "__main__":
    raise SystemExit(main())
