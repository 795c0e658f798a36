"""The mesh check and the soft-zone search."""

import json

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

import ssi
from ssi.cli.main import main
from ssi.study.mesh_check import check_mesh, extrapolate
from ssi.study.soft_zone import least_area, optimize_soft_zone

ZONE = {"type": "imperfect-trench", "soft_zone": {"width": 9, "height": 1, "modulus": "40 ksf"}}


@given(st.floats(0.5, 3), st.floats(0.01, 0.2), st.sampled_from([-1, 1]))
def test_the_error_estimate_covers_any_power_law(order, size, sign):
    values = [1 + sign * size * h**order for h in (1, 0.5, 0.25)]
    found = extrapolate(*values, own=values[1])
    assert found.error >= abs(values[1] - 1)
    assert order > 1 or found.extrapolated == pytest.approx(1)


def test_the_check_of_a_coarse_mesh_reaches_the_converged_load(quick, tmp_path, capsys):
    """An independent solver converges to 1.309 for this case, and has 1.243 on a 1 ft mesh."""
    soil = {"model": "linear", "modulus": "288 ksf", "poisson": 0.3}
    case = quick.with_(analysis=None, soil={"fill": soil, "ground": soil}).with_(element_size=1)
    (path := tmp_path / "case.toml").write_text(tomli_w.dumps(case.to_dict()))
    assert main(["run", str(path), "--check-mesh", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    top = data["mesh_check"]["effective_density"]
    assert top["value"] == data["effective_density"]
    assert abs(top["value"] - 1.309) < top["error"] < 2.5 * abs(top["value"] - 1.309)
    assert any("The mesh may change the top" in warning for warning in data["warnings"])


@given(st.lists(st.integers(1, 12), min_size=5, max_size=5))
def test_the_search_equals_brute_force(needed):
    widths, heights = [4, 5, 6, 7, 8], range(1, 11)
    found = least_area(widths, heights, lambda width, height: height >= needed[width - 4])
    areas = [width * height for width, height in zip(widths, needed, strict=True) if height <= 10]
    assert (found and found[0] * found[1]) == min(areas, default=None)


def test_the_chosen_zone_reaches_the_target_and_a_lower_one_does_not(quick, tmp_path, capsys):
    (path := tmp_path / "case.toml").write_text(
        tomli_w.dumps(quick.with_(installation=ZONE).to_dict())
    )
    assert main(["optimize", str(path), "--top-load", "36", "--json", "--out", str(tmp_path)]) == 0
    data, chosen = json.loads(capsys.readouterr().out), ssi.load_case(tmp_path / "optimized.toml")
    lower = chosen.with_({"installation.soft_zone.height": data["height"] - 0.25})
    assert ssi.analyze(chosen).top_load <= 36 < ssi.analyze(lower).top_load
    assert data["with_zone"]["wall_downdrag"] > data["without_zone"]["wall_downdrag"]


def test_targets_that_need_no_zone_or_that_none_reaches(quick):
    case = quick.with_(installation=ZONE)
    assert optimize_soft_zone(case, effective_density=2).height == 0
    assert not optimize_soft_zone(case, effective_density=0.1, max_height=1).feasible
    with pytest.raises(ssi.InputError, match="soft_zone"):
        optimize_soft_zone(quick, effective_density=0.5)


@pytest.mark.parametrize("is_a_trench", [True, False])
def test_a_small_error_in_a_trench_is_not_trusted(embankment, monkeypatch, is_a_trench):
    """Every run here gives the same loads, so the check by itself finds no error."""
    site = {"type": "trench", "trench_width": 16} if is_a_trench else {}
    case = embankment.with_(installation=site, fill_height=10, refinement=-3, lifts=3)
    result = ssi.analyze(case)
    monkeypatch.setattr("ssi.study.mesh_check.analyze", lambda *_, **__: result)
    assert ("Allow at least 3%" in " ".join(check_mesh(case).warnings)) == is_a_trench
