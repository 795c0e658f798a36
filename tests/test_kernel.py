"""The cache is tried on a package of two small kernels, built round a copy of ssi/kernel.py."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ssi

ROOT = Path(__file__).parents[1]
SOURCES = {
    "__init__.py": "",
    "unrelated.py": "",
    "constants.py": "STEP = 1",
    "laws/__init__.py": "",
    "laws/callee.py": """from ssi.constants import STEP
from ssi.kernel import kernel
@kernel
def stepped(x): return x + STEP""",
    "caller.py": """from ssi.kernel import kernel
from ssi.laws import (
    callee,
)
@kernel
def doubled(x): return 2 * callee.stepped(x)""",
}
# Importing the modules afresh makes new kernels, which know only what is on the disk.
PRELUDE = """import errno, importlib, logging, sys
from pathlib import Path
from unittest.mock import patch
logging.getLogger("ssi").setLevel("INFO")
logging.getLogger("ssi").addHandler(logging.StreamHandler())
def call():
    for name in [name for name in sys.modules if name.startswith("ssi") and name != "ssi.kernel"]:
        del sys.modules[name]
    doubled = importlib.import_module("ssi.caller").doubled
    print(doubled(1), "cached" if doubled.stats.cache_hits else "compiled")
def set_step(step):
    Path("ssi/constants.py").write_text(f"STEP = {step}")
"""


@pytest.fixture
def script(tmp_path):
    (tmp_path / "ssi/laws").mkdir(parents=True)
    shutil.copy(Path(ssi.__file__).with_name("kernel.py"), tmp_path / "ssi")
    for name, text in SOURCES.items():
        (tmp_path / "ssi" / name).write_text(text)

    def run(code):
        settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", PRELUDE + code]
        done = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines(), done.stderr

    return run


def test_cache_is_reused_until_a_constant_two_imports_away_changes_or_it_is_damaged(script):
    calls, _ = script("""call()
Path("ssi/unrelated.py").write_text("x = 1")
call()
set_step(100)
call()
for pattern, kept in ("*.nbi", 0), ("*.nbc", 100):
    for file in Path("cache").rglob(pattern):
        file.write_bytes(file.read_bytes()[:kept])
    call()
    call()""")
    repaired = ["202 compiled", "202 cached"]
    assert calls == ["4 compiled", "4 cached", "202 compiled", *repaired, *repaired]


def test_full_disk_is_said_once_and_leaves_no_old_code_under_a_new_index(script):
    calls, said = script("""call()
set_step(100)
full = OSError(errno.ENOSPC, "No space left on device")
with patch("numba.core.caching.IndexDataCacheFile._save_data", side_effect=full):
    call()
call()""")
    assert calls == ["4 compiled", "202 compiled", "202 compiled"]
    assert said.count("No space left on device") == 1


def test_with_compilation_off_the_answer_is_the_same(embankment):
    """Iterated far, as rounding steers an iteration that stops at 1% by some millionths."""
    case = embankment.with_(refinement=-2, lifts=2, fill_height=10, tolerance=1e-5)
    code = f"import ssi; print(ssi.analyze(ssi.make_case({case.to_dict()})).effective_density)"
    settings = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=settings, cwd=ROOT)
    assert json.loads(printed) == pytest.approx(ssi.analyze(case).effective_density, rel=1e-6)
