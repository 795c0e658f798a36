"""The usual slips in a TOML file each get their own fix."""

import tomllib
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ssi
from ssi import girder
from ssi.cli.main import main
from ssi.girder.model import Girder
from ssi.model.case import Case
from ssi.model.reference import json_schema, reference_tables
from ssi.model.study import StudyFile
from ssi.model.toml_slips import advice_for

STUDIES = Path(__file__).parents[2] / "studies"
CASE = 'units = "US"\n[box]\nspan = 6\nrise = 6\nthickness = 12\n[installation]\nfill_height = 9\n'


def refusal(folder, text):
    (folder / "a.toml").write_text(text, encoding="utf-8")
    with pytest.raises(ssi.InputError) as caught:
        ssi.load_case(folder / "a.toml")
    return str(caught.value)


@pytest.mark.parametrize(
    ("line", "mended"),
    [
        ("thickness = 12 in", 'thickness = "12 in"'),
        ("thickness = 12in  # slab", 'thickness = "12in"'),
        ('thickness = 12"', 'thickness = "12 in"'),
        ("span = 8'-6\"", 'span = "8 ft 6 in"'),
        ('span = "8\'-6""', 'span = "8 ft 6 in"'),
        ("span = [6 ft, 8 ft]", 'span = ["6 ft", "8 ft"]'),
        ("rise = 6,5", "rise = 6.5"),
        ("rise = 6.", "rise = 6"),
        ("poisson = .3", "poisson = 0.3"),
        ("strength = 4,000", "strength = 4000"),
        ("cracked = True", "cracked = true"),
        ("type = trench", 'type = "trench"'),
        ("type = “trench”", 'type = "trench"'),
        ('type = "trench', 'type = "trench"'),
        ("fill height: 20;", "fill_height = 20"),
        ("inside = #5 @ 6 in", 'inside = "#5 @ 6 in"'),
        ('mesh_file = "C:\\my\\box.msh"', "mesh_file = 'C:\\my\\box.msh'"),
        ('fill = {name = "SW95", cohesion = 2 psi}', 'fill = {name = "SW95", cohesion = "2 psi"}'),
        ("[soft zone", "[soft_zone]"),
    ],
)
def test_a_line_that_is_not_toml_is_shown_as_it_should_be(tmp_path, line, mended):
    assert refusal(tmp_path, f"{CASE}{line}\n").endswith(f"write: {mended}")


@given(st.text("ab =:,.[]{}\"'\\#1é", max_size=14))
def test_a_mended_line_is_always_toml(line):
    _, found, mended = advice_for(line.strip(), "").partition("write: ")
    assert not found or tomllib.loads(mended)


@pytest.mark.parametrize(
    ("more", "advice"),
    [
        ('[soil.fill]\nname = "SW95"\nphi = 34', "fill.phi = 34: .* 'friction_angle'"),
        ("[soil.fill]\nphi = 34\ndensity = 120", "'friction_angle'.*\n.*density.*'unit_weight'"),
        ("[soil]\ngamma = 120", r"'unit_weight' in \[soil.fill\]"),
        ('[concrete]\n"f\'c" = 4000\nfy = 60000', r"'strength'.*\n.*'steel_strength' in \[design"),
        ('units = "SI"', "'units' at the top"),
        ("cells = 2", r"'cells' in \[box\]"),
        ("trench_width_ft = 12", "'trench_width', with the unit in its value"),
        ("surcharge = [10, 20]", r"surcharge = \[10, 20\]: takes one value.*`ssi study`"),
        ('foundation = ["yielding", "unyielding"]', "`ssi study`"),
        ('[soil]\nfill = ["SW95", "ML90"]', "`ssi study`"),
        ("[[analysis]]\nlifts = 5", "single brackets"),
        ("[installation.surface_loads]\nwidth = 2", "double brackets"),
        ("fill_height = 10", "given twice"),
    ],
)
def test_a_wrong_key_is_told_the_right_one(tmp_path, more, advice):
    (tmp_path / "a.toml").write_text(CASE + more, encoding="utf-8")
    with pytest.raises(ssi.InputError, match=advice):
        ssi.load_case(tmp_path / "a.toml")


@pytest.mark.parametrize("command", [["loads"], ["study"], ["design"], ["girder", "check"]])
@pytest.mark.parametrize(
    "line",
    [
        "[grid]\n" + "a." * 2000 + "a = [1]",
        "[" + "a." * 2000 + "a]",
        '[grid]\n"box.' + "a." * 2000 + 'a" = [1]',
        "set = " + "{a = " * 2000 + "1" + "}" * 2000,
        "rows = " + "[" * 100 + "]" * 100,
    ],
    ids=["dotted", "heading", "quoted", "tables", "lists"],
)
def test_deep_nesting_is_refused_by_every_reader(tmp_path, capsys, command, line):
    (tmp_path / "a.toml").write_text(f'case = "b.toml"\n{line}\n')
    assert main([*command, str(tmp_path / "a.toml")]) == 2
    assert "limit of 32 levels" in capsys.readouterr().err


def test_deep_nesting_is_refused_from_python(embankment):
    endless = {}
    endless["box"] = endless
    for reader in (ssi.make_case, girder.make_girder, embankment.with_):
        with pytest.raises(ssi.InputError, match="limit of 32 levels"):
            reader(endless)


def keywords(schema):
    if isinstance(schema, list):
        return {word for part in schema for word in keywords(part)}
    if not isinstance(schema, dict):
        return set()
    inner = [[*v.values()] if k in ("properties", "$defs") else v for k, v in schema.items()]
    return set(schema) | keywords(inner)


@pytest.mark.parametrize("model", [Case, StudyFile, Girder])
def test_a_schema_holds_no_keyword_that_validators_ignore(model):
    notes = {"$schema", "$defs", "title", "description", "x-unit"}
    assert keywords(json_schema(model)) - notes <= set(jsonschema.Draft202012Validator.VALIDATORS)


@pytest.mark.parametrize(("key", "value"), [("cells", -3), ("cells", 10), ("rise", 0), ("top", -1)])
def test_the_schema_refuses_a_number_out_of_bounds(key, value):
    validator = jsonschema.Draft202012Validator(json_schema(Case))
    table = tomllib.loads(CASE)
    assert validator.is_valid(table)
    table["box"][key] = value
    assert not validator.is_valid(table)


def test_the_reference_heads_each_table_once_and_shows_listed_defaults():
    page = reference_tables(Case)
    headings = [line for line in page.splitlines() if line.startswith("## ")]
    assert len(set(headings)) == len(headings)
    anchors = [line for line in page.splitlines() if line.startswith("<a id=")]
    assert len(set(anchors)) == len(headings), "two tables' classes have one name"
    assert '## `[soil.fill]` with `model = "duncan"`' in headings
    assert "| `dc` |  | [1.25, 0.9] |" in page
