"""ssi beside CANDE and OpenSeesPy on the same meshes: time, memory and answers.

    python -m validation.benchmarks.peers [--parts peers process scaling]
        [--sizes 400 2000 8000] [--cases linear hyperbolic frictional sand silt]
        [--rounds 1] [--no-peers]

The peers come with the `peers` extra. Times are CPU seconds on one core, and the programs take
turns. CANDE's plot files are off, so its answers are read to three digits, about 0.3%.
"""

import argparse
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from statistics import median

from ssi.fem.model import Model
from validation.benchmarks import engines
from validation.benchmarks.deck_writer import write_deck
from validation.benchmarks.embankment import PLASTIC_FILLS, embankment
from validation.benchmarks.engines import Ring, Run

SIZES = {400: 24, 2000: 6, 8000: 3, 32000: 1.5, 128000: 0.74}  # elements: inches at the box
CASES = {
    "linear": ("linear", None),
    "hyperbolic": ("SW95", None),
    "frictional": ("SW95", 0.5),
    **{name: (name, None) for name in PLASTIC_FILLS},
}


def _elements(model: Model) -> int:
    return len(model.mesh.cells) + sum(map(len, model.mesh.edge_sets.values()))


def _answers(ring: Ring) -> tuple[float, ...]:
    """Midspan and corner moment of the top slab, thrust at mid-wall, and crown settlement."""
    corner, middle = ring.points.sum(axis=1).argmax(), len(ring.points) // 2
    return ring.moment[0], ring.moment[corner], ring.thrust[middle], ring.displacement[0, 1]


def _in_turn(programs: dict[str, Callable[[], Run]], rounds: int) -> dict[str, Run]:
    """Each program's run of median time."""
    runs = [{name: work() for name, work in programs.items()} for _ in range(rounds)]
    return {
        name: sorted((each[name] for each in runs), key=lambda run: run.seconds)[rounds // 2]
        for name in programs
    }


def _remark(name: str, run: Run, ours: Run) -> str:
    if name == "ssi":
        return f"{1 / run.factor_share:.1f} × its factorisations {run.failure}"
    if run.failure or not (run.ring and ours.ring):
        return run.failure
    pairs = zip(_answers(ours.ring), _answers(run.ring), strict=True)
    differences = " ".join(f"{own / theirs - 1:+.1%}" for own, theirs in pairs)
    return f"ssi is {run.seconds / ours.seconds:5.1f} × faster; differs by {differences}"


def _table(sizes: list[int], cases: list[str], rounds: int, peers: bool) -> None:
    print(f"{'case':11}{'elements':>9}  {'program':11}{'CPU, s':>8}{'MB':>6}{'solves':>7}")
    for case in cases:
        for size in sizes:
            model = embankment(SIZES[size], *CASES[case])
            programs: dict[str, Callable[[], Run]] = {"ssi": partial(engines.run_ssi, model)}
            if peers and case not in PLASTIC_FILLS:
                programs["CANDE"] = partial(engines.run_cande, write_deck(model))
            if peers and case in ("linear", *PLASTIC_FILLS):
                programs["OpenSeesPy"] = partial(engines.run_opensees, model)
            runs = _in_turn(programs, rounds)
            for name, run in runs.items():
                print(
                    f"{case:11}{_elements(model):9}  {name:11}{run.seconds:8.3f}"
                    f"{run.megabytes:6.0f}{run.solves:7}  {_remark(name, run, runs['ssi'])}",
                    flush=True,
                )


def _whole_processes(rounds: int) -> None:
    model = embankment(SIZES[2000], *CASES["hyperbolic"])
    deck = write_deck(model)
    engines.run_ssi_command(deck)  # compiles the kernels, if this is their first use
    times = [
        (engines.run_ssi_command(deck), engines.run_cande(deck).process_seconds)
        for _ in range(rounds)
    ]
    ours, theirs = map(median, zip(*times, strict=True))
    print(
        f"Whole process, SW95 deck of {_elements(model)} elements: `ssi run` {ours:.2f} s, "
        f"CANDE {theirs:.2f} s, ratio {theirs / ours:.1f}"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parts, small = ["peers", "process", "scaling"], [400, 2000, 8000]
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--sizes", nargs="+", type=int, choices=small, default=small)
    parser.add_argument("--cases", nargs="+", choices=list(CASES), default=list(CASES))
    parser.add_argument("--rounds", type=int, choices=range(1, 10), default=1, metavar="N")
    parser.add_argument("--no-peers", action="store_true", help="run ssi alone")
    args = parser.parse_args()
    peers = not args.no_peers and args.parts != ["scaling"]
    if peers and not (find_spec("cande_wrapper") and find_spec("openseespy")):
        parser.error('the peers are not installed: pip install ".[peers]", or give --no-peers')
    if "peers" in args.parts:
        print("Differences: top midspan moment, top corner moment, wall thrust, settlement.")
        _table(args.sizes, args.cases, args.rounds, peers)
    if "process" in args.parts and peers:
        _whole_processes(args.rounds)
    if "scaling" in args.parts:
        _table([8000, 32000, 128000], args.cases, args.rounds, peers=False)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
