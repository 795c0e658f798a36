"""What can be checked in the manual without running it; tests/docs runs its examples."""

import argparse
import json
import re
import tomllib
from functools import cache

import pytest
from jsonschema import Draft202012Validator

import ssi
from ssi.cli.main import _parser
from ssi.girder.model import Girder
from ssi.model.calibration import CalibrationFile
from ssi.model.case import Case
from ssi.model.reference import json_schema, reference_tables
from ssi.model.study import StudyFile
from tests.docs.pages import PAGES, ROOT, Kind, blocks_of, text_of
from validation.api_page import api_reference


def with_nothing_required(schema):
    if isinstance(schema, list):
        return [with_nothing_required(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    kept = {key: with_nothing_required(value) for key, value in schema.items() if key != "required"}
    return {"anyOf" if key == "oneOf" else key: value for key, value in kept.items()}


@cache
def partial_schemas():
    models = (Case, StudyFile, CalibrationFile, Girder)
    return [Draft202012Validator(with_nothing_required(json_schema(model))) for model in models]


def is_part_of_an_input_file(text):
    tables = json.loads(json.dumps(tomllib.loads(text), default=str))  # JSON has no dates
    return any(schema.is_valid(tables) for schema in partial_schemas())


@pytest.mark.parametrize("page", PAGES)
def test_no_block_escapes_and_each_fragment_has_real_keys(page):
    """`blocks_of` refuses a block of commands that nothing would run."""
    fragments = [block for block in blocks_of(text_of(page)) if block.kind is Kind.FRAGMENT]
    assert [block.line for block in fragments if not is_part_of_an_input_file(block.text)] == []


def unknown_words(command, parser):
    """The flags and subcommands in this command that `ssi` lacks. It may be a part of one."""
    words = command.partition("#")[0].split()[1:]
    for word in words:
        choices = [each for each in parser._actions if isinstance(each, argparse._SubParsersAction)]
        if word.startswith("--"):
            if word.partition("=")[0] not in parser._option_string_actions:
                yield word
        elif choices and word in choices[0].choices:
            parser = choices[0].choices[word]
        elif choices and word.islower():
            yield word


def test_commands_in_prose_and_those_not_run_exist():
    parser = _parser()
    for page in PAGES:
        text = text_of(page)
        not_run = "".join(block.text for block in blocks_of(text) if block.kind is Kind.NOT_RUN)
        commands = re.findall(r"`(ssi [^`]+)`", text) + re.findall(r"(?m)^ssi .*", not_run)
        assert [each for each in commands if any(unknown_words(each, parser))] == [], page


def test_a_wrong_key_and_a_wrong_flag_are_caught():
    assert not is_part_of_an_input_file("[installation]\nfill_hieght = 3")
    assert list(unknown_words("ssi soil fit a.csv --outt a", _parser())) == ["--outt"]
    assert list(unknown_words("ssi soil fix", _parser())) == ["fix"]


def test_case_file_reference_is_current():
    """If not, run `python -m validation --write`."""
    assert reference_tables(Case) in text_of("case-file.md")


def test_api_reference_is_current():
    """If not, run `python -m validation --write`."""
    assert api_reference() in text_of("api.md")


def test_every_public_name_exists_and_is_documented():
    page = text_of("python.md")
    assert [name for name in ssi.__all__ if not (f"`{name}" in page and getattr(ssi, name))] == []


def test_readme_shows_the_result_that_its_command_gives():
    result = ssi.analyze(ssi.load_case(ROOT / "studies/embankment.toml"))
    shown = re.search(r"density (\S+) on top, (\S+) at", text_of("README.md"))
    computed = result.effective_density, result.base_effective_density
    assert tuple(map(float, shown.groups())) == pytest.approx(computed, abs=0.003)
