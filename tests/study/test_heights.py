"""Many heights of fill from one run, beside a run for each."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ssi
from ssi.culvert.heights import analyze_heights, at_height
from ssi.culvert.layout import lift_tops

LOADS = ["top_load", "base_load", "lateral_load", "greatest_moment"]
BOX = ssi.make_case(
    {
        "units": "US",
        "box": {"span": 6, "rise": 6, "thickness": 12},
        "installation": {"fill_height": 60},
        "analysis": {"refinement": -2, "lifts": 6},
    }
)


def swept(case, heights, store, **more):
    study = {"case": case, "grid": {"fill_height": heights}, "heights_from_one_run": True} | more
    return ssi.run_study(study, workers=0, store=store)


@given(st.lists(st.integers(1, 599), max_size=8), st.integers(1, 30))
def test_a_lift_ends_at_each_stop_and_none_is_thicker_than_in_its_own_run(tenths, lifts):
    stops = [tenth / 10 for tenth in tenths]
    covers = np.array(lift_tops(BOX.with_(stop_at=stops, lifts=lifts))[3:]) - 8
    assert (np.diff(covers) > 0).all()
    for stop in (*stops, 60):
        under = covers[covers < stop + 1e-9]
        assert under[-1] == pytest.approx(stop)
        assert np.diff(under).max() <= stop / lifts * (1 + 1e-5)


def test_a_stop_over_the_fill_is_refused():
    with pytest.raises(ssi.InputError, match=r"stop_at.*must not exceed"):
        BOX.with_(stop_at=[10, 61])


def test_in_linear_soil_on_rock_a_height_is_read_as_a_run_that_ends_there():
    """The two then have the same mesh under that height, so nothing but rounding differs."""
    fill = {"model": "linear", "modulus": "20 MPa", "poisson": 0.3}
    case = BOX.with_(fill=fill, foundation="unyielding", element_size=2, refinement=0, lifts=10)
    read = analyze_heights(case, [5.0, 10.0, 20.0])[1]
    own = ssi.analyze(at_height(case, 10.0, [5.0]))
    assert read.elements == own.elements
    assert read.warnings == own.warnings
    assert read.top_load == pytest.approx(own.top_load, rel=1e-8)
    assert read.members["top 1"].moment == pytest.approx(own.members["top 1"].moment, rel=1e-7)


def test_a_study_shares_its_runs_and_keeps_them(tmp_path):
    """2% is well within this coarse mesh's own error."""
    heights = [40, 10, 20, 30]
    shared = swept(BOX, heights, tmp_path, versus_embankment=True)
    alone = swept(BOX, heights, tmp_path, heights_from_one_run=False)
    assert list(shared.table["why_own_run"]) == ["", "it checks the shared run", "", ""]
    assert (shared.solved, alone.solved) == (1, 4)  # neither takes the other's rows
    assert shared.table[LOADS].to_numpy() == pytest.approx(alone.table[LOADS].to_numpy(), rel=0.02)
    assert "3 of 4 cases were read from" in shared.notes[-1]
    again = swept(BOX, heights, tmp_path)
    assert again.solved == 0
    assert again.table[LOADS].equals(shared.table[LOADS])


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"surcharge": 500}, "a load or a pavement"),
        ({"installation.type": "trench", "trench_width": 16}, "the trench"),
    ],
)
def test_a_case_that_is_not_the_deepest_part_built_has_its_own_run(tmp_path, changes, reason):
    found = swept(BOX.with_(changes), [10, 20, 30, 40], tmp_path)
    assert found.solved == 4
    assert found.table["why_own_run"].str.startswith(reason).all()


def test_an_unforeseen_dependence_on_the_height_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr("ssi.study.heights.why_heights_differ", lambda case: "")
    case = BOX.with_(soil_model="layered-linear")
    found = swept(case, [5, 20, 50, 200], tmp_path).table
    assert found["why_own_run"][1:].str.contains("from the lowest case's own").all()
    assert found["top_load"][1] == pytest.approx(ssi.analyze(case.with_(fill_height=20)).top_load)


def test_outputs_are_refused(tmp_path):
    with pytest.raises(ssi.InputError, match="heights_from_one_run: gives the usual columns"):
        swept(BOX, [10, 20], tmp_path, outputs=["settlements.surface"])
