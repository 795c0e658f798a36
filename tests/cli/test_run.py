import csv
import json
import os
import subprocess
import sys
from importlib.util import find_spec

import meshio
import numpy as np
import pytest
from PIL import Image

from ssi.cli.main import main
from ssi.errors import InputError
from ssi.report.files import OutputFolder

CASE = """title = '=<b>Mill & Creek</b> $1$'
units = "US"
box = {span = 6, rise = 6, thickness = 12}
installation = {fill_height = 60}
[analysis]
refinement = -2
lifts = 3
"""


@pytest.fixture
def case_file(tmp_path):
    (tmp_path / "case.toml").write_text(CASE)
    return tmp_path / "case.toml"


def python(code, *args, **options):
    command = [sys.executable, "-c", code, *map(str, args)]
    return subprocess.run(command, capture_output=True, text=True, **options)


def test_run_prints_one_json_document_and_writes_every_file(case_file, tmp_path, capfd):
    out = tmp_path / "out"
    (out / "steps").mkdir(parents=True)
    (out / "steps" / "step-099.vtu").touch()
    assert main(["run", str(case_file), "--json", "--out", str(out)]) == 0
    data = json.loads(capfd.readouterr().out)
    assert data["converged"] is True
    assert data["top_load"] == pytest.approx(data["effective_density"] * 0.120 * 60 * 8)
    assert data["comparisons"]["aashto"] == 1.15
    assert data["defaults"]["soil.fill.name"] == "reference-fill"
    assert {"schema_version", "units", "elements", "equilibrium_error", "warnings"} <= data.keys()
    assert {"mesh", "solve"} <= data["timings"].keys()
    assert json.loads((out / "results.json").read_text()) == data

    report = (out / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;Mill &amp; Creek" in report
    assert report.count("<figure>") == 8
    with (out / "history.csv").open(encoding="utf-8") as file:
        assert float(list(csv.reader(file))[-1][2]) == data["top_load"]
    steps = sorted((out / "steps").iterdir())
    assert len(steps) == len(data["history"]) == 8
    assert len(meshio.read(steps[-1]).cells[0]) == data["elements"]


def test_no_convergence_exits_1_and_says_where(case_file, capsys):
    case_file.write_text(CASE + "max_iterations = 1\ntolerance = 1e-9\n")
    assert main(["run", str(case_file), "--json"]) == 1
    printed = capsys.readouterr()
    assert json.loads(printed.out)["converged"] is False
    assert "Lift 1 did not converge" in printed.err


@pytest.mark.parametrize("command", ["run", "loads"])
def test_bad_input_exits_2_with_nothing_on_stdout(case_file, capsys, command):
    case_file.write_text(CASE.replace("rise", "raise"))
    assert main([command, str(case_file), "--json"]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "case.toml: box.raise = 6: unknown key; did you mean 'rise'?" in printed.err
    assert main([command, str(case_file.parent / "absent.toml")]) == 2


def test_output_never_replaces_the_input(tmp_path):
    (tmp_path / "report.html").write_text(CASE)
    assert main(["loads", str(tmp_path / "report.html"), "--out", str(tmp_path)]) == 2
    assert (tmp_path / "report.html").read_text() == CASE


def test_failed_write_keeps_the_old_file_and_formulas_stay_text(tmp_path):
    folder = OutputFolder(tmp_path)
    folder.write_csv("a.csv", ["=1+1"], [["@x"], [-2.5]])
    with pytest.raises(InputError, match="disk full"), folder.replacing("a.csv") as scratch:
        scratch.write_text("half")
        raise OSError("disk full")
    assert [path.read_text().split() for path in tmp_path.iterdir()] == [["'=1+1", "'@x", "-2.5"]]


def test_without_gmshs_libraries_loads_works_and_run_gives_the_fix(case_file, tmp_path):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object')")
    code = """import sys; from ssi.cli.main import main
print(main(['loads', sys.argv[1]]), main(['run', sys.argv[1]]))"""
    done = python(code, case_file, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert done.stdout.endswith("0 2\n")
    assert "apt-get install -y --no-install-recommends libglu1-mesa" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], "numpy pydantic"),
        (["loads", "CASE"], "numba scipy gmsh matplotlib pandas"),
        (["run", "CASE", "--out", "out"], "matplotlib pandas plotly"),
    ],
)
def test_quick_commands_load_no_heavy_library(case_file, arguments, unwanted):
    code = """import sys, atexit; from ssi.cli.main import main
atexit.register(lambda: print(*sys.modules)); main(sys.argv[1:])"""
    words = (case_file if word == "CASE" else word for word in arguments)
    done = python(code, *words, cwd=case_file.parent)
    modules = set(done.stdout.splitlines()[-1].split())
    assert done.returncode == 0
    assert "ssi.cli.main" in modules
    assert not modules & set(unwanted.split())


@pytest.mark.skipif(sys.platform == "win32", reason="no SIGPIPE")
def test_closed_pipe_ends_quietly(case_file):
    command = [sys.executable, "-m", "ssi", "run", str(case_file), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.close()
        assert b"Error" not in child.stderr.read()
        assert child.wait() == 141


def test_ctrl_c_ends_cleanly(case_file, monkeypatch, capsys):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("ssi.fem.stepping.Stepper.step", interrupt)
    assert main(["run", str(case_file)]) == 130
    assert capsys.readouterr().err.endswith("interrupted\n")


def test_view_survives_a_renderer_that_crashes(tmp_path, monkeypatch, capsys):
    (tmp_path / "steps").mkdir()
    (tmp_path / "steps" / "step-001.vtu").touch()
    (tmp_path / "pyvista.py").write_text("import os; os.abort()")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert main(["view", str(tmp_path), "--picture", str(tmp_path / "a.png")]) == 2
    assert "no working OpenGL" in capsys.readouterr().err
    assert not list(tmp_path.glob("*.png"))


@pytest.mark.skipif(not find_spec("pyvista"), reason="needs the view extra")
def test_view_saves_a_picture_that_frames_the_whole_box(case_file, tmp_path):
    assert main(["run", str(case_file), "--out", str(tmp_path)]) == 0
    assert main(["view", str(tmp_path), "--picture", str(tmp_path / "a.png")]) == 0
    pixels = np.asarray(Image.open(tmp_path / "a.png").convert("RGB"))
    rows, columns = np.nonzero((pixels == (0xC9, 0xCE, 0xD4)).all(axis=2))  # the concrete
    height = np.subtract(*np.quantile(rows, [0.99, 0.01]))
    assert 0.3 < height / len(pixels) < 0.6
    assert np.subtract(*np.quantile(columns, [0.99, 0.01])) == pytest.approx(height, rel=0.03)


def test_summary_shows_the_least_thrust_since_it_may_be_tension(case_file, capsys):
    assert main(["run", str(case_file), "--json"]) == 0
    least = min(json.loads(capsys.readouterr().out)["members"]["bottom 1"]["thrust"])
    assert main(["run", str(case_file)]) == 0
    row = next(line for line in capsys.readouterr().out.splitlines() if "bottom 1" in line)
    assert float(row.split()[-2]) == pytest.approx(least, rel=1e-3)
