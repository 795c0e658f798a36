"""Checks that on each system in docs/install.md, pip would install wheels and compile nothing."""

import re
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
# The manual's name for a system, and uv's.
TARGETS = {
    "Linux, x86-64": "x86_64-manylinux_2_28",
    "Linux, ARM": "aarch64-manylinux_2_28",
    "macOS, Apple silicon": "aarch64-apple-darwin",
    "macOS, Intel": "x86_64-apple-darwin",
    "Windows, x86-64": "x86_64-pc-windows-msvc",
    "Windows, ARM": "x86_64-pc-windows-msvc",  # the manual prescribes the x86-64 Python
}


def promised() -> Iterator[tuple[str, str]]:
    """Each system of the manual's table, with its oldest and its newest Python."""
    page = (ROOT / "docs/install.md").read_text(encoding="utf-8")
    for system, oldest, newest in re.findall(r"(?m)^\| (.+?) \| (3\.\d+) to (3\.\d+) \|", page):
        yield system, oldest
        yield system, newest


def resolve(system: str, python: str) -> list[dict[str, Any]]:
    """What would be installed, each with the wheels that suit. Exits with uv's reason if none."""
    command = [sys.executable, "-m", "uv", "pip", "compile", str(ROOT / "pyproject.toml")]
    command += ["--python-platform", TARGETS[system], "--python-version", python]
    command += ["--quiet", "--no-header", "--format", "pylock.toml", "--system-certs"]
    command += ["--python", sys.executable, "--no-python-downloads"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{system}, Python {python}: {done.stderr}")
    return tomllib.loads(done.stdout)["packages"]


def problem(promise: tuple[str, str]) -> str:
    """pip takes the newest version even where only an older one has a wheel."""
    system, python = promise
    packages = resolve(system, python)
    compiled = [f"{each['name']}=={each['version']}" for each in packages if not each.get("wheels")]
    return f"{system}, Python {python}: no wheel for {sorted(compiled)}" if compiled else ""


if __name__ == "__main__":
    promises = list(promised())
    if missing := TARGETS.keys() - dict(promises).keys():
        sys.exit(f"docs/install.md has no row for {sorted(missing)}")
    with ThreadPoolExecutor(4) as pool:
        sys.exit("\n".join(filter(None, pool.map(problem, promises))) or 0)
