"""Runs a model in ssi, CANDE or OpenSeesPy, each in a process of its own on one core.

CANDE keeps static state and can loop for ever on a bad deck, so every run has a time limit.
"""

import json
import os
import pickle
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from ssi.fem.model import Model
from ssi.kernel import Floats
from ssi.materials.linear import Linear
from ssi.materials.mohr_coulomb import MohrCoulomb
from ssi.model import units as u
from validation.benchmarks.arrays import Arrays, arrays_of
from validation.benchmarks.deck_writer import clockwise_beams

_ROOT = Path(__file__).parents[2]
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "SSI_THREADS")
# OpenSees's element and solver. The others tried were UmfPack, SparseGeneral and BandGeneral.
_QUICKEST_IF_LINEAR = {"element": "quad", "system": "SparseSYM"}
_QUICKEST_IF_PLASTIC = {"element": "SSPquad", "system": "Mumps"}
_XML_TAGS = ("xCoord", "yCoord", "xDisp", "yDisp", "bendingMoment", "thrustForce")


@dataclass(frozen=True)
class Ring:
    """The beams' nodes after the last step, clockwise from the crown, in internal units.

    Moment is positive with the inside in tension. Thrust, positive in compression, is the mean of
    the beams at a node.
    """

    points: Floats
    displacement: Floats
    moment: Floats
    thrust: Floats


@dataclass(frozen=True)
class Run:
    seconds: float  # CPU time of the solution, without starting Python or importing
    process_seconds: float
    megabytes: float  # peak resident memory of the process
    solves: int
    failure: str  # empty if every step converged
    ring: Ring | None
    factor_share: float = 0.0  # ssi: the share of its time in the bare factorisations


def work(engine: str, target: Path, limit: float) -> dict[str, Any]:
    """Call the worker. It reports through a file, as the peers write to both streams."""
    environment = {**os.environ, **dict.fromkeys(_THREADS, "1")}
    command = [sys.executable, "-m", "validation.benchmarks.worker", engine, str(target.absolute())]
    done = subprocess.run(
        command, capture_output=True, cwd=_ROOT, env=environment, timeout=limit, check=False
    )
    report = target.with_suffix(".json")
    if not report.exists():
        said = (done.stdout + done.stderr).decode(errors="replace")[-800:]
        raise RuntimeError(f"{engine} failed on {target.name}:\n{said}")
    return json.loads(report.read_text())


def run_cande(deck: str, folder: Path | None = None, *, limit: float = 600) -> Run:
    """The engine's files, `deck.out` and so on, are kept if ``folder`` is given.

    Its answers have six digits if the deck asks for plot files, and three if not.
    """
    with tempfile.TemporaryDirectory() as scratch:
        path = (folder or Path(scratch)) / "deck.cid"
        for stale in ("deck.json", "deck_BeamResults.xml"):
            path.with_name(stale).unlink(missing_ok=True)
        path.write_text(deck)
        measured = work("cande", path, limit)
        log = path.with_suffix(".log").read_text(errors="replace")
        steps = re.findall(r"(?m)^[> ]*(\d+) +-?\d+ +\d+\s*$", log)
        finished = "NORMAL EXIT" in log and "ITERATION LIMIT =" not in log
        failure = "" if finished else f"stopped in step {steps[-1] if steps else 0}"
        ring = _cande_ring(path) if finished else None
    return Run(solves=len(steps), failure=failure, ring=ring, **measured)


def _cande_ring(deck: Path) -> Ring | None:
    results = deck.with_name("deck_BeamResults.xml")
    if results.exists():
        last = list(ElementTree.parse(results).iter("beamResults"))[-1]
        rows = [[node.findtext(tag) for tag in _XML_TAGS] for node in last.iter("resultsData")]
    else:
        report = deck.with_suffix(".out").read_text(errors="replace")
        table = report.rpartition("STRUCTURAL RESPONSES OF")[2]
        number = r" *(-?\d*\.\d+(?:E[-+]\d+)?)"
        found = re.findall(rf"(?m)^ *\d+ {number * 6}\s*\n{number * 3}", table)
        rows = [[row[column] for column in (0, 6, 1, 7, 3, 4)] for row in found]
    if not rows:
        return None
    values = np.array(rows, float)
    inches = values[:, :4] * u.INCH
    return Ring(inches[:, :2], inches[:, 2:], values[:, 4], -values[:, 5] / u.INCH)


def _run_model(engine: str, model: Arrays, payload: object, limit: float) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "model.pickle"
        path.write_bytes(pickle.dumps(payload))
        measured = work(engine, path, limit)
    movements, moments, thrusts = (np.array(each) for each in measured.pop("beams"))
    order, chain = clockwise_beams(model)
    backward = chain[:, 0] != model.beams.nodes[order, 0]
    moments = np.where(backward[:, None], -moments[order, ::-1], moments[order])
    movements = np.where(backward[:, None, None], movements[order, ::-1], movements[order])
    thrusts = np.pad(thrusts[order], 1, mode="edge")
    ring = Ring(
        model.points[[*chain[:, 0], chain[-1, 1]]],
        np.vstack([movements[:, 0], movements[-1, 1]]),
        np.append(moments[:, 0], moments[-1, 1]),
        (thrusts[1:] + thrusts[:-1]) / 2,
    )
    return Run(ring=ring, **measured)


def run_ssi(model: Model, *, limit: float = 3600) -> Run:
    """Warm, and including the ordering and the building of the solver."""
    return _run_model("ssi", arrays_of(model), model, limit)


def run_opensees(given: Model, *, limit: float = 3600) -> Run:
    """For bonded models under their own weight. The time includes building the model."""
    model = arrays_of(given)
    has_laws = all(isinstance(law, Linear | MohrCoulomb) for law in model.laws)
    if not has_laws or len(model.contacts.nodes) or model.beams.weight.any():
        raise ValueError("OpenSeesPy needs linear or Mohr–Coulomb soil, bonded to weightless beams")
    # Plain arrays, so that the peer's process loads nothing of ssi.
    arrays = {"points": model.points, "fixed": model.fixed, "steps": model.steps}
    arrays["laws"] = [law.parameters for law in model.laws]
    is_linear = all(isinstance(law, Linear) for law in model.laws)
    arrays["options"] = _QUICKEST_IF_LINEAR if is_linear else _QUICKEST_IF_PLASTIC
    arrays |= {"quads": vars(model.quads), "beams": vars(model.beams)}
    return _run_model("opensees", model, arrays, limit)


def run_ssi_command(deck: str, *, limit: float = 600) -> float:
    """The CPU time of a whole `ssi run` process on the deck."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "deck.cid"
        path.write_text(deck)
        return work("command", path, limit)["process_seconds"]
