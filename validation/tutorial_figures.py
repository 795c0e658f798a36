"""Draws the tutorials' pictures from their own files: `python -m validation.tutorial_figures`."""

import re
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

from playwright.sync_api import sync_playwright

import ssi
from ssi.cli.main import main
from validation.browser import find_browser
from validation.page import DOCS

PICTURES = DOCS.resolve() / "images" / "tutorials"


def save_as_shown(page: str, name: str) -> None:
    """The file as the page first gives it."""
    text = (DOCS / page).read_text(encoding="utf-8")
    shown = re.findall(rf'title="{re.escape(name)}"\n(.*?)```', text, re.DOTALL)[0]
    Path(name).write_text(shown, encoding="utf-8")


def plot(case: str, what: str, name: str) -> None:
    figure = ssi.analyze(ssi.load_case(case)).plot(what)
    figure.savefig(PICTURES / name, dpi=110, bbox_inches="tight")


def photograph_the_shear_check(report: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser())
        page = browser.new_page(viewport={"width": 1000, "height": 385})
        page.goto(report.resolve().as_uri())
        heading = page.get_by_role("heading", name="Shear: top 1")
        heading.first.evaluate("heading => heading.scrollIntoView()")
        page.screenshot(path=PICTURES / "mill-creek-package.png")


def draw() -> None:
    main(["init", "embankment"])
    plot("embankment.toml", "pressures", "first-pressures.png")

    save_as_shown("tutorial-study.md", "heights.toml")
    main(["study", "heights.toml", "--out", "heights"])
    shutil.copy("heights/plot-1.png", PICTURES / "heights.png")

    save_as_shown("tutorial-design.md", "boring.csv")
    save_as_shown("tutorial-design.md", "mill-creek.toml")
    plot("mill-creek.toml", "site", "mill-creek-site.png")
    main(["design", "mill-creek.toml", "--out", "design"])
    shutil.copy("design/section.svg", PICTURES / "mill-creek-section.svg")
    photograph_the_shear_check(Path("design/report.html"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        draw()
