"""The answer does not hang on where the model ends, or on how thick its lifts are."""

import numpy as np
import pytest

import ssi
from ssi.culvert.layout import default_extents

PIPE = {"box": None, "pipe": {"diameter": 5, "thickness": 6}}
ZONE = {"width": 12, "height": 8, "cover": 2, "modulus": "50 ksf"}
SITES = {
    "deep trench": {"installation": {"type": "trench", "trench_width": 16}},
    "soft zone": {"installation": {"type": "imperfect-trench", "soft_zone": ZONE}},
    "wide and shallow": {"cells": 3, "span": 12, "fill_height": 2},
    "pipe in a sloped trench": PIPE
    | {"installation": {"type": "trench", "trench_width": 10, "wall_slope": 20, "fill_height": 40}},
    "pipe in stiff fill": PIPE | {"fill": "duncan-SM90", "ground": "selig-CL90", "fill_height": 15},
}


def answers(case):
    result = ssi.analyze(case)
    assert result.converged
    moment = max(np.abs(member.moment).max() for member in result.members.values())
    return result.top_load, result.base_load, moment


@pytest.mark.parametrize("site", SITES)
def test_doubling_the_extents_moves_the_loads_and_the_moment_by_under_one_percent(embankment, site):
    """A coarser mesh saves time, but at two of the sites rounding scatters its answer by 1%."""
    scatters = site in ("soft zone", "wide and shallow")
    case = embankment.with_(SITES[site], refinement=0 if scatters else -1)
    side, depth = default_extents(case)
    larger = case.with_(half_width=2 * side, foundation_depth=2 * depth)
    assert answers(larger) == pytest.approx(answers(case), rel=0.01)


def test_settlement_counts_from_a_datum_unless_the_rock_is_given(linear):
    """Under 58 ft of fill, ground of constrained modulus M shortens by γ·H/M for each foot."""
    case = linear.with_(refinement=-1)
    plain, shallow, deep = (
        ssi.analyze(case.with_(foundation_depth=depth)).settlements["base"]
        for depth in (None, 32, 132)
    )
    assert plain == pytest.approx(shallow, rel=0.05)
    assert deep - shallow == pytest.approx(12 * 100 * 120 * 58 / (288e3 * 0.7 / 0.52), rel=0.03)


def test_the_default_lifts_give_the_load_of_thin_ones_over_a_soft_zone(sand):
    zone = {"width": 3.7, "height": 2, "modulus": "500 kPa"}
    case = sand.with_(
        fill="selig-SW95", installation={"type": "imperfect-trench", "soft_zone": zone}
    )
    result = ssi.analyze(case)
    assert result.top_load == pytest.approx(ssi.analyze(case.with_(lifts=80)).top_load, rel=0.03)
    assert [lift.name for lift in result.history[-2:]] == ["lift 23", "lift 24"]
    p, s, tau = result.fields.stresses[-1][result.fields.mesh.zone == 1].T
    assert (p - np.hypot(s, tau)).min() > -100  # psf: the least strength


def test_the_check_finds_a_model_that_is_too_narrow(embankment):
    case = embankment.with_(SITES["deep trench"], refinement=-2, lifts=5, fill_height=60)
    wide, narrow = ssi.analyze(case), ssi.check_mesh(case.with_(half_width=30))
    top = narrow.effective_density
    assert top.value + top.extent_change == pytest.approx(wide.effective_density, rel=0.01)
    assert top.error > wide.effective_density - top.value > 0.05 * top.value
