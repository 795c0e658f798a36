"""Design under the finite-element earth load."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from ssi import InputError, SsiError, load_case
from ssi.culvert import run
from ssi.design.earth import SoilModel
from ssi.design.lrfd.loading import Analysis, load_cases
from ssi.design.run import check_culvert, design_culvert

STUDIES = Path(__file__).parents[2] / "studies"


@pytest.mark.parametrize(
    ("name", "changes"),
    [("design", {}), ("design-soft-zone", {}), ("design", {"box.cells": 2, "box.haunch": 8})],
)
def test_the_frame_agrees_with_the_soil_model(name, changes):
    case = load_case(STUDIES / f"{name}.toml").with_({"box.thickness": 12, **changes})
    soil, source = run.analyze(case), SoilModel(case)
    frame = Analysis(case, source).frame
    loads = load_cases(case, frame, source(case))
    solution = frame.solve(loads["DC"] + loads["EV"] + loads["EHmax"], reaction="none")
    for member in ("top 1", "bottom 1"):
        inside = soil.members[member]
        expected = np.interp(4, inside.position, inside.moment)
        found = solution.forces(member, frame.parts[member].middle).moment[0, 0] / 1000
        assert found == approx(expected, rel=0.1)
    forces = soil.fill_forces
    down = 150 * case.box_geometry().area
    down -= sum(forces.total(face)[1] for face in ("top", "left", "right"))
    assert forces.total("bottom")[1] == approx(down, rel=1e-3)
    assert np.abs(solution.reactions).max() < 1e-3 * down


@pytest.mark.slow
def test_a_soft_zone_saves_concrete():
    plain, soft = (
        design_culvert(load_case(STUDIES / f"{name}.toml"))
        for name in ("design", "design-soft-zone")
    )
    assert plain.passed and soft.passed
    assert soft.effective_density < 1 < plain.effective_density
    assert soft.thickness["top"] < plain.thickness["top"]
    # The load is that on the box designed, not on an earlier trial.
    assert check_culvert(soft.case).governing["ratio"] == approx(soft.governing["ratio"])


def test_an_analysis_that_does_not_converge_designs_nothing(monkeypatch):
    stuck = SimpleNamespace(converged=False, failure="lift 7 did not converge")
    monkeypatch.setattr(run, "analyze", lambda case, progress: stuck)
    with pytest.raises(SsiError, match="lift 7 did not converge"):
        design_culvert(load_case(STUDIES / "design.toml"))


@pytest.mark.parametrize("key", ["installation.fill_height", "design.lrfd.least_fill"])
def test_the_soil_model_needs_fill(key):
    with pytest.raises(InputError, match=r"needs fill|least_fill = 0"):
        design_culvert(load_case(STUDIES / "design.toml").with_({key: 0}))
