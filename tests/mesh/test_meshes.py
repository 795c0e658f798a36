import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import ssi
from ssi.culvert.layout import default_extents, layer_tops
from ssi.culvert.meshing import make_mesh
from ssi.mesh import quads as m


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    spans=st.lists(st.floats(3, 14), min_size=1, max_size=3),
    rise=st.floats(3, 12),
    haunch=st.sampled_from([0, 1, 6, 12, 17.9]),
    fill=st.floats(0.2, 200),
    gap=st.none() | st.just(0) | st.floats(0, 30),
    slope=st.sampled_from([0, 20, 60]),
    bedding=st.sampled_from([None, {"thickness": 9, "soil": "SW90"}]),
    foundation=st.sampled_from(["yielding", "unyielding"]),
    lifts=st.integers(1, 9),
)
def test_any_section_is_meshed_whole_and_along_its_lifts(
    embankment, spans, rise, haunch, fill, gap, slope, bedding, foundation, lifts
):
    case = embankment.with_(span=spans, rise=rise, haunch=haunch, fill_height=fill, refinement=-1)
    case = case.with_(bedding=bedding, foundation=foundation, lifts=lifts, side_lifts=lifts)
    box = case.box_geometry()
    if gap is not None:
        site = {"type": "trench", "trench_width": box.width + gap, "wall_slope": slope}
        case = case.with_(installation=site)
    mesh = make_mesh(case)[0].mirrored()
    assert mesh.areas[mesh.zone == m.STRUCTURE].sum() == pytest.approx(box.area, rel=1e-3)
    width = 2 * default_extents(case)[0] if gap is None else box.width + gap
    flare = 0 if gap is None else fill**2 * np.tan(np.radians(slope))
    area = width * (box.height + fill) + flare - box.width * box.height
    assert mesh.areas[mesh.zone == m.FILL].sum() == pytest.approx(area, rel=1e-3)
    tops, placed = np.array([0, *layer_tops(case)]), mesh.lift > 0
    levels, slack = mesh.points[mesh.quads[placed], 1], 0.051 * np.diff(tops).min()
    assert (levels.max(axis=1) < tops[mesh.lift[placed]] + slack).all()
    assert (levels.min(axis=1) > tops[mesh.lift[placed] - 1] - slack).all()


@pytest.mark.parametrize("change", [{"refinement": 20}, {"refinement": 4}, {"element_size": 0.01}])
def test_too_large_a_model_is_refused_before_meshing(embankment, monkeypatch, change):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    with pytest.raises(ssi.InputError, match=f"analysis.{next(iter(change))}.*limit of 300,000"):
        ssi.analyze(embankment.with_(change))


def test_the_limit_on_elements_can_be_raised(embankment, monkeypatch):
    """With no Gmsh, a model that is within the limit gets as far as asking for it."""
    monkeypatch.setitem(sys.modules, "gmsh", None)
    with pytest.raises(ssi.SsiError, match="Gmsh cannot be imported"):
        ssi.analyze(embankment.with_(refinement=4, most_elements=1_000_000))
    with pytest.raises(ssi.InputError, match="limit of 1,000,000"):
        ssi.analyze(embankment.with_(refinement=5, most_elements=1_000_000))


@pytest.mark.skipif(sys.platform == "win32", reason="no SIGPIPE")
def test_meshing_leaves_the_signals_as_they_were(linear):
    before = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGPIPE)
    make_mesh(linear)
    assert (signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGPIPE)) == before


@pytest.mark.skipif(sys.platform == "win32", reason="no SIGPIPE")
def test_meshing_in_a_thread_leaves_the_process_as_it_was(linear):
    """In a process of its own, which Gmsh has not yet been in."""
    script = f"""
import os, resource, subprocess, sys, threading
from ssi import make_case
from ssi.culvert.meshing import make_mesh
def state():
    return subprocess.check_output(["env"]), resource.getrlimit(resource.RLIMIT_STACK), sys.stderr
before = state()
meshes = []
thread = threading.Thread(target=lambda: meshes.append(make_mesh({linear!r})))
thread.start()
thread.join()
assert meshes and state() == before
reader, writer = os.pipe()
os.close(reader)
try:
    os.write(writer, b"x")
except BrokenPipeError:
    print("alive")
"""
    root = Path(ssi.__file__).parents[1]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=root) == b"alive\n"
