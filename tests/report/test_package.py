"""The title block of a calculation package."""

import datetime
from pathlib import Path

import pytest

import ssi
from ssi.model.case import digest_of
from ssi.report.html import render_html
from ssi.report.package import package

PROJECT = 'Route "9" </style><b>\\'


def pipe(**report):
    table = {"units": "US", "pipe": {"material": "steel", "diameter": 4}, "report": report}
    return ssi.make_case(table | {"installation": {"fill_height": 6}})


@pytest.fixture(scope="module")
def page():
    case = pipe(project=PROJECT, by="AB", date=datetime.date(2030, 1, 2))
    return render_html(package(ssi.design_culvert(case)))


def test_the_title_block_keeps_users_text_as_text(page):
    assert page.count("</style>") == 1 and "<b>\\" not in page
    assert "Route &#34;9&#34;" in page and "2030-01-02" in page
    assert ssi.design_culvert(pipe()).to_dict()["input_digest"] in page


def test_the_digest_follows_the_values_and_not_their_spelling():
    def digest(**changes):
        return ssi.design_culvert(pipe().with_(**changes)).input_digest

    assert digest() == digest(fill_height="72 in", title="Mill", by="CD")
    assert digest() != digest(fill_height=6.001) != digest(soil={"fill": {"unit_weight": 121}})


@pytest.mark.parametrize(
    ("example", "printed"),
    [("design-rating", "9af42d3513a054db"), ("arch", "d9f4ede6b2a8c79a")],
)
def test_a_digest_that_a_release_printed_still_belongs_to_its_file(example, printed):
    case = ssi.load_case(Path(__file__).parents[2] / "studies" / f"{example}.toml")
    assert digest_of(case) == printed


def test_a_key_of_the_title_block_at_the_top_is_sent_to_its_table():
    with pytest.raises(ssi.InputError, match=r"'project' in \[report\]"):
        ssi.make_case(pipe().to_dict() | {"project": "Route 9"})
