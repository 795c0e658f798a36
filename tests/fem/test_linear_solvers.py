"""The frontal factorisations, beside SuperLU."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ssi import InputError, fem, materials
from ssi.fem.driver import Driver
from ssi.fem.linear.dissection import dissect
from ssi.fem.linear.frontal import FrontalCholesky, FrontalLU
from ssi.fem.linear.interface import Outlook
from ssi.fem.linear.superlu import SuperLU


@pytest.mark.parametrize("solver", [FrontalCholesky, FrontalLU])
@settings(max_examples=20)
@given(nx=st.integers(1, 14), ny=st.integers(4, 14), seed=st.integers(0, 1000))
def test_frontal_solver_with_reused_fronts_equals_superlu(grid, rollers, solver, nx, ny, seed):
    draw, mesh = np.random.default_rng(seed), grid(nx, ny, 9.0, 7.0, jitter=0.2, seed=seed)
    lifts = dict(zip("abcd", np.array_split(np.argsort(mesh.centres[:, 1]), 4), strict=True))
    for name, cells in lifts.items():
        mesh = mesh.with_cells(name, cells)
    soils = [materials.Linear(10 ** draw.uniform(4, 7), 0.3, 100) for _ in lifts]
    stages = [fem.Stage(name, add=name) for name in lifts]
    model = fem.Model(mesh, list(map(fem.Solid, lifts, soils)), rollers, stages)
    found, expected = (Driver(model, solver=each).run().stage() for each in (solver, SuperLU))
    assert found.displacement == pytest.approx(expected.displacement, rel=1e-7, abs=1e-12)


@pytest.fixture
def yielding(grid, confined):
    """Its flow is not associated, and so its tangent is not symmetric."""
    mesh = grid(9, 7, 9.0, 7.0, jitter=0.1).with_edges("strip", lambda x, y: (y == 7) & (x <= 2))
    soil = materials.MohrCoulomb(3e4, 0.3, 10, 30, dilation_angle=5, unit_weight=18)
    stages = [fem.Stage("weight"), fem.Stage("load", pressures=fem.Pressure("strip", 300))]
    return fem.Model(mesh, [fem.Solid("all", soil)], confined, stages)


def test_linear_soil_that_changes_after_all_is_factored_again(grid, rollers):
    mesh = grid(24, 20, 9.0, 7.0).with_cells("pit", lambda x, y: (x < 2) & (y > 5))
    mesh = mesh.with_cells("lens", lambda x, y: (x > 6) & (y < 1))
    mesh = mesh.with_cells("rest", lambda x, y: ~((x < 2) & (y > 5)) & ~((x > 6) & (y < 1)))
    soil = materials.Linear(1e4, 0.3, 20)
    stages = [fem.Stage("weight"), fem.Stage("dig", remove="pit")]
    stages += [fem.Stage("grout", laws={"lens": materials.Linear(1e6, 0.2, 30)})]
    parts = [fem.Solid(name, soil) for name in ("pit", "lens", "rest")]
    model = fem.Model(mesh, parts, rollers, stages)
    found, expected = (Driver(model, solver=each).run().stage() for each in (None, SuperLU))
    assert found.displacement == pytest.approx(expected.displacement, rel=1e-8, abs=1e-12)


def test_lu_solves_an_unsymmetric_tangent_as_superlu_does(yielding):
    found, expected = (Driver(yielding, solver=each).run() for each in (FrontalLU, SuperLU))
    assert found.converged
    assert found.stress_points().plastic_strain.max() > 0
    assert found.stage().displacement == pytest.approx(expected.stage().displacement, abs=1e-9)


def test_cholesky_refuses_an_unsymmetric_tangent(yielding):
    with pytest.raises(InputError, match="not symmetric"):
        Driver(yielding, solver=FrontalCholesky).run()


@pytest.mark.parametrize("solver", [FrontalCholesky, FrontalLU])
@pytest.mark.parametrize(("side", "rounds"), [(23, 30), (130, 3)])
def test_any_mix_of_kept_fleeting_and_lasting_fronts_balances_the_load(grid, solver, side, rounds):
    """The larger grid has fronts that go by panels and by chunks, and is shared among threads."""
    draw, mesh = np.random.default_rng(side), grid(side, side, 1.0, 1.0)
    nodes, (x, y) = mesh.blocks["quad"], mesh.centres.T
    dissection = dissect(mesh.points, nodes, np.tile([True, True, False], (len(mesh.points), 1)))
    equations = dissection.equations[nodes, :2].reshape(-1, 8)
    system = solver(dissection, equations)
    matrices, active = np.zeros((len(nodes), 8, 8)), np.ones(len(nodes), bool)
    changed = active.copy()
    for number in range(rounds):
        lasting = y < 0.2 + 0.2 * number / rounds
        fleeting = (y > draw.uniform(0.4, 1.2)) & (x < draw.uniform(0, 1.5))
        changed |= fleeting | ((draw.random(len(nodes)) < 2 / len(nodes)) & ~lasting)
        new = draw.uniform(-1, 1, (changed.sum(), 8, 8))
        new = new + new.transpose(0, 2, 1) if solver is FrontalCholesky else new
        matrices[changed] = new + 16 * np.eye(8)
        assert system.factor(matrices, active, changed, Outlook(fleeting, lasting)) == -1
        load = draw.normal(size=equations.max() + 1)
        forces = np.einsum("eab,eb->ea", matrices, system.solve(load)[equations])
        assert np.abs(np.bincount(equations.ravel(), forces.ravel()) - load).max() < 1e-10
        changed = fleeting
