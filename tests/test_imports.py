import ast
import graphlib
import pickle
import subprocess
import sys
from pathlib import Path

import ssi
from ssi import girder

ROOT = Path(__file__).parents[1]
PACKAGE = Path(ssi.__file__).parent


def module_name(file):
    parts = file.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


def imports_of(file, modules):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in modules else node.module for name in inner)


def test_no_module_imports_itself_by_any_route():
    """Late imports, those for types alone, and those between a package and its modules count."""
    files = {module_name(file): file for file in PACKAGE.rglob("*.py")}
    graph = {name: set(imports_of(file, files)) & files.keys() for name, file in files.items()}
    order = list(graphlib.TopologicalSorter(graph).static_order())  # a circle raises, and is named
    assert order.index("ssi.displayed") < order.index("ssi.model.case") < order.index("ssi")


def test_results_unpickled_in_another_process_plot_write_and_display(linear, tmp_path):
    run = ssi.analyze(linear.with_(refinement=-2, lifts=2))
    beam = girder.check(girder.load_girder(ROOT / "studies/girder.toml"))
    (tmp_path / "kept").write_bytes(pickle.dumps((run, beam)))
    code = """import pickle, sys
run, beam = pickle.load(open(sys.argv[1] + "/kept", "rb"))
assert not [name for name in sys.modules if "report" in name and name.startswith("ssi")]
assert run.plot("members").axes
assert "<table" in run.case._repr_html_() and "<table" in beam._repr_html_()
run.write(sys.argv[1])"""
    subprocess.run([sys.executable, "-c", code, tmp_path], check=True, cwd=ROOT)
    assert (tmp_path / "report.html").stat().st_size > 100_000


def test_a_run_with_kept_kernels_loads_neither_the_compiler_nor_the_heavy_libraries(embankment):
    ssi.analyze(embankment.with_(refinement=-2))
    code = """import sys
from ssi.cli.main import as_process
assert as_process(["run", "studies/embankment.toml", "--json"]) == 0
heavy = {"numba.np.linalg", "scipy.linalg", "pandas", "matplotlib", "meshio"}
assert not heavy & sys.modules.keys(), heavy & sys.modules.keys()"""
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT, stdout=subprocess.DEVNULL)
