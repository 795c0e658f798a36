"""Each page is followed from top to bottom, in an empty folder."""

import os
from importlib import metadata
from pathlib import Path

import pytest

import ssi
from tests.docs.pages import PAGES, RUNNABLE, blocks_of, text_of
from tests.docs.reader import CAN_VIEW, follow


@pytest.mark.parametrize("page", [page for page in PAGES if "```" in text_of(page)])
def test_a_reader_gets_what_the_page_shows(page, tmp_path, monkeypatch):
    """A page that uses `studies/` without making it relies on the command of the first page."""
    monkeypatch.chdir(tmp_path)
    blocks = blocks_of(text_of(page))
    typed = "".join(block.text for block in blocks if block.kind in RUNNABLE or block.title)
    if "studies/" in typed and "ssi init examples" not in typed:
        follow(blocks_of(text_of("index.md")))
    follow(blocks)
    if "ssi view" in typed and not CAN_VIEW:
        assert "SSI_NEEDS_WHEEL" not in os.environ, ".ci/run must install the view extra"
        pytest.skip("all but `ssi view` was followed; that needs the view extra")


@pytest.mark.skipif("SSI_NEEDS_WHEEL" not in os.environ, reason="only .ci/run installs the wheel")
def test_the_ssi_under_test_is_the_installed_wheel():
    """An editable install lists no module among its files."""
    installed = {file.locate().resolve() for file in metadata.files("ssi")}
    assert Path(ssi.__file__).resolve() in installed


@pytest.mark.parametrize(
    ("page", "complaint"),
    [
        ("```text\nssi run a.toml\n```", "nothing would run"),
        ("~~~\n$ ls\n~~~", "nothing would run"),
        ("Type\n\n    pip install ssi", "nothing would run"),
        ("```zsh\nls\n```", "nothing would run"),
        ("<!-- not run: -->\n```text\nimport ssi\n```", "nothing would run"),
        ("```console\nssi init\n```", "starts with"),
        ("```sh\nssi loads missing.toml\n```", "status 2"),
        ("1. Type\n\n    ```bash\n    ssi loads --no-such-flag\n    ```", "status 2"),
        ("```console\n$ ssi init  # exit status 1\n```", "status 0"),
        ("```console\n$ ssi init\nwrote trench.toml\n```", "the page shows"),
        ("```py\nprint(1.356)\n```\n```text\n1.38\n```", "the page shows"),
        (
            "```py\nprint(-1.3)\n```\nIt is\n<!-- output -->\n```text\n1.3\n```",
            "the page shows",
        ),
        ("```py\nprint('#9 @ 9 in')\n```\n```text\n#9 @ 10 in\n```", "the page shows"),
        ("```py\nprint('a b')\n```\n```text\nb\na\n```", "the page shows"),
        ('<!-- excerpt -->\n```toml title="box.toml"\n```', "no command wrote"),
        (
            '```sh\nssi init trench\n```\n<!-- excerpt -->\n```toml title="trench.toml"\n'
            "box.span = 99\n```",
            "not as shown",
        ),
    ],
)
def test_a_page_that_is_wrong_is_caught(page, complaint, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(AssertionError, match=complaint):
        follow(blocks_of(page))
