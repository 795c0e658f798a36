"""The system's Chromium, for the tests and the manual's pictures."""

import shutil

# The first has no window to draw, so it starts several times faster.
_PROGRAMS = ("chromium-headless-shell", "chromium", "google-chrome")


def find_browser() -> str | None:
    return next(filter(None, map(shutil.which, _PROGRAMS)), None)
