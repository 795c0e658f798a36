import re
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import ssi
from ssi.report.sketch.section import section_svg
from validation.gallery.exhibits import GALLERY
from validation.gallery.page import gallery_text, picture_of
from validation.sketches import keys
from validation.sketches.pictures import FOLDER, pictures

STUDIES = Path(__file__).parents[2] / "studies"


def dimensions(case):
    """By key: the text, and the length of its line in pixels."""
    found = {}
    for group in ElementTree.fromstring(section_svg(case)).iterfind(".//*[@data-key]"):
        if (line := group.find("{*}path")) is not None:
            x1, y1, x2, y2 = map(float, re.findall(r"-?[\d.]+", line.get("d"))[:4])
            found[group.get("data-key")] = (group.find("{*}text").text, np.hypot(x2 - x1, y2 - y1))
    return found


def test_dimensions_say_what_the_case_does_and_are_to_scale(sand):
    drawn = dimensions(sand.with_(installation={"type": "trench", "trench_width": 6}))
    assert {key: text for key, (text, _) in drawn.items()} == {
        "installation.fill_height": "12 m",
        "installation.trench_width": "6 m",
        "box.span": "3 m",
        "box.rise": "2.5 m",
        "box.thickness": "350 mm",
    }
    length = {key.partition(".")[2]: pixels for key, (_, pixels) in drawn.items()}
    assert length["fill_height"] / length["trench_width"] == pytest.approx(2, rel=0.01)
    assert length["span"] / length["thickness"] == pytest.approx(3 / 0.35, rel=0.01)


def test_a_thickness_that_design_has_yet_to_choose_is_not_dimensioned(sand):
    assert "box.thickness" not in dimensions(sand.with_({"box.thickness": None}))


def test_a_layers_description_stays_text(embankment):
    layers = [{"soil": "SW95", "description": "</text><b>\x07"}]
    svg = ElementTree.fromstring(section_svg(embankment.with_({"soil.layers": layers})))
    assert r"layer 1: </text><b>\x07" in list(svg.itertext())


@pytest.fixture(scope="module")
def manuals_pictures():
    return pictures()


def overlapping_labels(svg):
    found = []
    for panel in ElementTree.fromstring(svg).iterfind("{*}svg"):
        labels = [group for group in panel if group.find("{*}text") is not None]
        for pair in combinations(labels, 2):
            boxes = [group.find("{*}rect").attrib for group in pair]
            corners = np.array([[box["x"], box["y"]] for box in boxes], float)
            sizes = np.array([[box["width"], box["height"]] for box in boxes], float)
            if (corners.max(axis=0) < (corners + sizes).min(axis=0)).all():
                found.append([group.find("{*}text").text for group in pair])
    return found


@pytest.mark.parametrize("name", ["site", "arch", "pipe-arch", "three-sided", "imperfect-trench"])
def test_no_label_of_an_example_hides_another(name):
    assert overlapping_labels(section_svg(ssi.load_case(STUDIES / f"{name}.toml"))) == []


def test_the_manual_draws_or_explains_every_length_of_a_case(manuals_pictures):
    """Draw a new key in `ssi.report.sketch` and `validation.sketches`, or list it in its `keys`."""
    drawn = keys.drawn_keys(manuals_pictures.values())
    assert keys.lengths_left_out(drawn) == []
    assert keys.lengths_left_out(drawn - {"box.haunch"}) == ["box.haunch"]
    assert keys.LIKE.keys() <= drawn


def words_and_numbers(svg):
    number = r"-?\d+\.\d"
    return re.sub(number, "0", svg), np.array(re.findall(number, svg), float)


def test_the_manuals_sketches_are_current(manuals_pictures):
    """If not, run `python -m validation.sketches`. Another machine may round a pixel otherwise."""
    page = (FOLDER.parents[1] / "sketches.md").read_text(encoding="utf-8")
    assert keys.undrawn_tables() in page
    assert sorted(file.name for file in FOLDER.iterdir()) == sorted(manuals_pictures)
    for name, svg in manuals_pictures.items():
        assert f"(images/sketches/{name})" in page
        assert overlapping_labels(svg) == []
        words, numbers = words_and_numbers(svg)
        kept_words, kept_numbers = words_and_numbers((FOLDER / name).read_text(encoding="utf-8"))
        assert words == kept_words, name
        assert numbers == pytest.approx(kept_numbers, abs=0.11), name


def test_the_gallery_is_current_and_has_every_picture():
    """If not, run `python -m validation.gallery`."""
    docs = FOLDER.parents[1]
    assert gallery_text() in (docs / "gallery.md").read_text(encoding="utf-8")
    wanted = {docs / picture_of(exhibit) for own in GALLERY.values() for exhibit in own}
    assert set((docs / "images/gallery").iterdir()) == wanted
