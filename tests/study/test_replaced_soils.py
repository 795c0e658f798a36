"""A table with a `name` is a whole soil, and TOML makes one of a dotted key that is not quoted."""

import pytest

import ssi

CASE = """
[case]
units = "US"
box = { span = 6, rise = 6, thickness = 12 }
installation = { fill_height = 10 }
soil.fill = { name = "selig-SW90", unit_weight = 125 }
analysis = { refinement = -3, lifts = 3 }
"""
SWEEPS = ["[[rows]]\n{} = 'selig-SW85'", "[grid]\nfill_height = [10]\n[set]\n{} = 'selig-SW85'"]


@pytest.mark.parametrize("sweep", SWEEPS)
@pytest.mark.parametrize(("key", "weight"), [("soil.fill.name", 120), ('"soil.fill.name"', 125)])
def test_a_study_says_when_a_soil_loses_its_keys(tmp_path, sweep, key, weight):
    (tmp_path / "study.toml").write_text(CASE + sweep.format(key))
    found = ssi.run_study(tmp_path / "study.toml", workers=0)
    assert found.table["prism_load"][0] == pytest.approx(weight * 10 * 8 / 1000)
    assert ("loses the case's unit_weight" in " ".join(found.warnings)) == (weight == 120)


@pytest.mark.parametrize(
    "sweep",
    [
        "[classes]\nsoil.fill = [{ name = 'selig-SW85' }]",
        "[sizes]\nspan = [6]\n[set]\nsoil.fill.name = 'selig-SW85'",
    ],
)
def test_so_does_a_fill_height_table(tmp_path, sweep):
    (tmp_path / "table.toml").write_text(CASE + sweep)
    found = ssi.fill_height_table(tmp_path / "table.toml", workers=0)
    assert "loses the case's unit_weight" in " ".join(found.warnings)
