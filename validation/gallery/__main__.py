"""Runs the gallery's commands in an empty folder, and takes its pictures in Chromium.

It needs the `test` and `view` extras, and takes a few minutes.
"""

import argparse
import io
import json
import subprocess
import sys
from contextlib import chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageOps, ImageSequence
from playwright.sync_api import Page, sync_playwright

from ssi.cli.main import main
from ssi.report.files import OutputFolder
from validation.browser import find_browser
from validation.gallery.exhibits import GALLERY, Exhibit
from validation.gallery.page import gallery_text, picture_of
from validation.page import DOCS, replace_section

_COLOURS = 128
_FILM_WIDTH = 680


def _run(command: str) -> None:
    """Unless what it writes, which is its last word, is there already."""
    words = command.split()[1:]
    if Path(words[-1]).exists():
        return
    with redirect_stdout(io.StringIO()):
        status = main(words)
    if status:
        raise SystemExit(f"{command}: exit status {status}")


def _small(png: bytes, border: int = 0) -> bytes:
    packed = io.BytesIO()
    picture = ImageOps.expand(Image.open(io.BytesIO(png)).convert("RGB"), border, "white")
    picture.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=2).save(
        packed, "PNG", optimize=True
    )
    return packed.getvalue()


def _small_film(file: Path) -> bytes:
    """Every other frame, and the last."""
    frames = [frame.convert("RGB") for frame in ImageSequence.Iterator(Image.open(file))]
    frames = frames[::-2][::-1]
    for frame in frames:
        frame.thumbnail((_FILM_WIDTH, _FILM_WIDTH))
    first, *rest = (frame.quantize(48) for frame in frames)
    packed = io.BytesIO()
    times = [450] * len(rest) + [2000]
    first.save(packed, "GIF", save_all=True, append_images=rest, duration=times, loop=0)
    return packed.getvalue()


def _picture(exhibit: Exhibit, page: Page) -> bytes:
    source = Path(exhibit.source).resolve()
    if source.suffix == ".gif":
        return _small_film(source)
    if source.suffix != ".html":
        return source.read_bytes()
    page.goto(source.as_uri())
    for label, value in exhibit.controls.items():
        control = page.locator(".controls label", has_text=label).locator("select, input").first
        if isinstance(value, bool):
            control.set_checked(value)
        else:
            control.select_option(value)
    page.add_style_tag(content=".modebar, figcaption { display: none }")
    return _small(page.locator(exhibit.part).first.screenshot(), border=10)


def _workbench(page: Page) -> bytes:
    command = [sys.executable, "-m", "ssi", "serve", "studies/site.toml", "--no-browser", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            page.set_viewport_size({"width": 1366, "height": 768})
            page.goto(json.loads(server.stdout.readline())["url"])
            page.get_by_label("Span", exact=True).focus()
            page.locator("#loads .own:not(.stale)").wait_for()
            return _small(page.screenshot(animations="disabled"))
        finally:
            server.terminate()


def _take_pictures(names: list[str]) -> None:
    docs = OutputFolder(DOCS)
    program = find_browser()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 900, "height": 900})
        page.set_default_timeout(120_000)
        for exhibit in (exhibit for own in GALLERY.values() for exhibit in own):
            if exhibit.name in names or not names:
                for command in exhibit.commands:
                    _run(command)
                docs.write(picture_of(exhibit), _picture(exhibit, page))
        if "workbench" in names or not names:
            docs.write("images/workbench.png", _workbench(page))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only these pictures, or `workbench`")
    parser.add_argument(
        "--keep", type=Path, metavar="DIR", help="work here, and use its results again"
    )
    asked = parser.parse_args()
    with TemporaryDirectory() as scratch, chdir(asked.keep or scratch):
        if not Path("studies").exists():
            main(["init", "examples"])
        _take_pictures(asked.names)
    replace_section("gallery", gallery_text(), "gallery.md")
