"""What the workbench opens, changes and saves, is what the command line runs."""

import codecs
import json
import tomllib
from pathlib import Path

import pytest

pytest.importorskip("flask", reason="needs the serve extra")

import ssi
from ssi.cli.main import main
from ssi.design.progress import followed_by
from ssi.workbench import starters
from ssi.workbench.decks import deck_preview
from ssi.workbench.folder import Folder, version_of
from ssi.workbench.form import every_node
from ssi.workbench.preview import changed, preview
from ssi.workbench.sweeps import Sweep

STUDIES = Path(__file__).parents[2] / "studies"
DECK = (STUDIES / "box.cid").read_text()
CASES = [example for example in starters.examples() if example["name"].endswith(".toml")]
SMALL = """# Café Creek
units = "US"
box = {span = 6, rise = 6, thickness = 12}
installation = {fill_height = 20}  # surveyed
analysis = {refinement = -2, lifts = 2}
"""


def typed(key, text):
    return [{"path": key.split("."), "typed": text, "takes": "value"}]


def comments(text):
    return [line.partition("#")[2] for line in text.splitlines() if "# " in line]


@pytest.mark.parametrize("example", CASES, ids=lambda example: example["name"])
def test_every_example_is_drawn_and_saved_with_its_comments(example, tmp_path):
    folder = Folder(tmp_path)
    name = example["name"]
    before = ssi.make_case(tomllib.loads(example["text"]))
    fill = before.get("installation.fill_height") + 0.5
    text = changed(example["text"], name, typed("installation.fill_height", str(fill)), folder)
    assert preview(text, name, folder)["drawing"]
    folder.save(name, text, "", replace=False)
    assert comments(text) == comments(example["text"])
    assert ssi.load_case(tmp_path / name).to_dict() == before.with_(fill_height=fill).to_dict()


@pytest.mark.parametrize(
    "contents",
    [
        codecs.BOM_UTF8 + SMALL.replace("\n", "\r\n").encode(),
        SMALL.replace("\n", "\r\n").encode("utf-16"),
        SMALL.encode("cp1252"),
        SMALL.replace("fill_height", "Fill_Height").encode(),
    ],
    ids=["bom", "utf-16", "cp1252", "capitals"],
)
def test_a_file_as_people_save_it_comes_back_as_the_same_case(contents, tmp_path):
    folder = Folder(tmp_path)
    (tmp_path / "a.toml").write_bytes(contents)
    (opened,) = starters.opened("a.toml", contents)
    text = changed(opened["text"], "a.toml", typed("installation.fill_height", "25"), folder)
    folder.save("a.toml", text, version_of(contents), replace=False)
    assert comments((tmp_path / "a.toml").read_text(encoding="utf-8")) == comments(SMALL)
    assert ssi.load_case(tmp_path / "a.toml").installation.fill_height == 25


def test_a_decks_form_changes_only_the_columns_of_its_field():
    view = deck_preview(DECK, "box.cid", typed("mesh.half_span", "84"))
    assert view["text"] == DECK.replace("        60        48", "        84        48")
    assert view["valid"]
    assert ">7 ft<" in view["drawing"]
    texts = {node["key"]: node.get("text") for node in every_node(view["form"])}
    assert (texts["mesh.half_span"], texts["soil.3.name"]) == ("84", "SW90")


def test_a_decks_form_gives_each_fields_unit_and_default():
    view = deck_preview(DECK, "box.cid", [])
    nodes = {node["key"]: node for node in every_node(view["form"])}
    keys = ("mesh.cover", "wall.1.cover", "mesh.half_span", "wall.1.fc", "wall.1.poisson")
    assert [nodes[key]["unit"] for key in keys] == ["ft", "in", "in", "psi", ""]
    assert (nodes["wall.1.fc"]["default"], nodes["wall.1.poisson"]["default"]) == ("4000", "0.17")
    assert nodes["mesh.half_span"]["default"] == ""


@pytest.mark.parametrize(
    ("text", "complaint"),
    [("-4", "must be more than 0"), ("6,5", "a decimal point"), ("12345678901", "room for 10")],
)
def test_a_bad_value_in_a_deck_stands_at_its_field_and_can_be_mended(text, complaint):
    view = deck_preview(DECK, "box.cid", typed("mesh.half_span", text))
    (problem,) = view["problems"]
    assert (view["valid"], problem["key"]) == (False, "mesh.half_span")
    assert complaint in problem["brief"]
    assert deck_preview(view["text"], "box.cid", typed("mesh.half_span", "60"))["text"] == DECK


@pytest.mark.parametrize(("each", "column"), [("run", "top_load"), ("design", "steel")])
def test_a_sweep_gives_what_each_case_does_alone(each, column, tmp_path):
    (tmp_path / "a.toml").write_text(SMALL, encoding="utf-8")
    study = Sweep("installation.fill_height", "12; 6 m", each).study_text("a.toml", SMALL)
    (tmp_path / "sweep.toml").write_text(study)
    table = ssi.run_study(tmp_path / "sweep.toml", workers=0).table
    case = ssi.load_case(tmp_path / "a.toml").with_(fill_height="6 m")
    alone = (
        ssi.analyze(case).top_load
        if each == "run"
        else ssi.design_culvert(case).quantities["steel"]
    )
    assert table[column][1] == pytest.approx(alone)
    assert table[column][0] < alone


def test_a_design_under_the_soil_model_tells_its_progress_and_can_be_explored(tmp_path, capfd):
    (tmp_path / "a.toml").write_text(SMALL + 'design = {earth_load = "finite-element"}', "utf-8")
    assert main(["design", str(tmp_path / "a.toml"), "--out", str(tmp_path / "out"), "--json"]) == 0
    sizes = json.loads(capfd.readouterr().out)["thickness"]
    report = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert report.count('data-figure="explorer"') == 1
    assert f"a culvert {6 + sizes['wall'] / 6:g} ft wide" in report

    told = []
    with followed_by(lambda *progress: told.append(progress)):
        rating = ssi.rate_culvert(ssi.load_case(tmp_path / "out/designed.toml"))
    assert told[0][0].startswith("soil model, ")
    assert ("HL-93, operating", 1, len(rating.ratings)) in told
