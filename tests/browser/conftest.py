"""The system's Chromium, driven by Playwright, which then downloads no browser of its own."""

import os
from importlib.util import find_spec

import pytest

from validation.browser import find_browser

FRUGAL = ["--disable-gpu", "--disable-software-rasterizer", "--num-raster-threads=1"]


@pytest.fixture(scope="module")
def browser():
    """Closed after each file, as Playwright's event loop would upset the tests of Dask."""
    program = find_browser()
    if not (program and find_spec("playwright")):
        give_up = pytest.fail if os.environ.get("SSI_NEEDS_BROWSER") else pytest.skip
        give_up("needs Chromium and Playwright; `sh bootstrap pytest` installs them")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=program, args=FRUGAL)
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    """At a laptop's size. It lists its `errors`, of which a test may leave none, and `requests`."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(120_000)
    page.errors = []
    page.requests = []
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.on("console", lambda said: said.type == "error" and page.errors.append(said.text))
    page.on("request", lambda request: page.requests.append(request.url))
    yield page
    page.close()
    assert page.errors == []
