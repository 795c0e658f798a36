import json
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

import ssi
from ssi.cli.main import main
from ssi.legacy.cande.run import analyze_deck
from ssi.report.explorer import packing
from ssi.report.explorer.of_deck import deck_scene
from ssi.report.explorer.of_run import run_scene

STUDIES = Path(__file__).parents[2] / "studies"


@pytest.fixture
def result(sand):
    return ssi.analyze(sand.with_(refinement=-2, lifts=3))


def test_paraview_gets_a_series_with_every_field_in_every_step(result, tmp_path):
    result.write(tmp_path)
    series = ElementTree.parse(tmp_path / "steps.pvd").findall(".//DataSet")
    assert [int(each.get("timestep")) for each in series] == list(range(1, len(result.history) + 1))
    first, last = (meshio.read(tmp_path / series[at].get("file")) for at in (1, -1))
    assert first.cell_data.keys() == last.cell_data.keys()
    assert len(first.cells[0]) < len(last.cells[0]) == result.elements
    stress = result.solution.stress_points().sort_values("cell").stress_y * 0.04788026
    assert last.cell_data["vertical_stress"][0] == pytest.approx(stress.to_numpy(), rel=1e-5)
    about = json.loads((tmp_path / "steps.json").read_text())
    assert [step["name"] for step in about["steps"]] == [lift.name for lift in result.history]


@pytest.mark.parametrize("name", ["pipe.toml", "box.cid"])
def test_paraviews_series_has_the_beams_with_their_forces(name, tmp_path, capfd):
    assert main(["run", str(STUDIES / name), "--out", str(tmp_path), "--json"]) == 0
    data = json.loads(capfd.readouterr().out)
    *_, soil, last = ElementTree.parse(tmp_path / "steps.pvd").findall(".//DataSet")
    assert (soil.get("timestep"), "1") == (last.get("timestep"), last.get("part"))
    beams = meshio.read(tmp_path / last.get("file"))
    assert [block.type for block in beams.cells] == ["line"]
    assert beams.point_data["settlement"].max() > 0
    # The report gives the mean of the two beams at a node.
    for force, tolerance in (("moment", 0.01), ("thrust", 0.1)):
        reported = [x for member in data.get("members", {}).values() for x in member[force]]
        reported = reported or data["groups"][0][force][-1]
        found = beams.point_data[force]
        assert (found.min(), found.max()) == pytest.approx(
            (min(reported), max(reported)), abs=tolerance * max(reported)
        )


def test_a_large_model_leaves_out_stages_and_says_so(result, monkeypatch):
    scene = run_scene(result)
    monkeypatch.setattr(packing, "_MOST_BYTES", 100 * len(scene.cells))
    thinned = packing.explorer(scene)
    names = [frame["name"] for frame in thinned.data["frames"]]
    assert (len(names), names[-1]) == (3, result.history[-1].name)
    assert f"holds 3 of the {len(result.history)} stages" in thinned.caption


def test_the_pressure_drawn_on_a_decks_roof_adds_up_to_its_top_load():
    (deck,) = analyze_deck(STUDIES / "box.cid")
    scene = deck_scene(deck)
    roof = next(curve for curve in scene.curves if curve.name == "top")
    assert scene.half
    drawn = np.trapezoid(roof.values["normal"][-1], roof.points[:, 0]) / 1000
    assert drawn == pytest.approx(deck.top_load)
