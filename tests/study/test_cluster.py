"""Studies on a real Dask scheduler and workers, all on the loopback interface."""

import json
import logging
import os
import re
import shutil
import socket
import ssl
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd
import pytest
import tomli_w

import ssi
from ssi.study import cluster as dispatch
from ssi.study import worker
from ssi.study.run import run_study

distributed = pytest.importorskip("distributed")
PACKAGE = Path(ssi.__file__).parent
HEIGHTS = {"installation.fill_height": [20, 40, 60, 80]}
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
PATIENCE = 300  # seconds; only a test that fails waits this long


@contextmanager
def local_cluster(workers):
    """Its workers are threads of this process, but they talk over TCP like any others."""
    options = {"processes": False, "protocol": "tcp", "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, memory_limit=0, **LOOPBACK, **options
    ) as cluster:
        yield cluster


@contextmanager
def worker_process(cluster, folder, *options):
    """``folder`` is where it runs, and where it looks for ssi first."""
    command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
    command += ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-dashboard"]
    command += ["--nthreads=1", "--no-nanny", *options]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), str(PACKAGE.parent)])}
    with subprocess.Popen(command, cwd=folder, env=environment) as process:
        try:
            yield process
        finally:
            process.kill()


def on(cluster, path, **options):
    return run_study(path, scheduler=cluster.scheduler_address, **{"wait": PATIENCE} | options)


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def pause(cluster, index):
    chosen = cluster.workers[index]
    cluster.loop.add_callback(setattr, chosen, "status", distributed.Status.paused)
    until(lambda: cluster.scheduler.workers[chosen.address].status.name == "paused")


def test_dask_gives_the_local_table(write_study, tmp_path):
    path = write_study(grid={"refinement": [-2, 15], **HEIGHTS})
    with local_cluster(2) as cluster:
        remote = on(cluster, path, store=tmp_path / "dask")
    local = run_study(path, workers=2)
    assert remote.solved == local.solved == 8
    assert remote.table["status"].tolist() == ["ok"] * 4 + ["failed"] * 4
    pd.testing.assert_frame_equal(remote.table, local.table, check_exact=True)


def test_the_mesh_goes_with_the_case(study_on_a_mesh, mesh_files, tmp_path):
    """The workers find another mesh at its path, and then none."""
    mesh = tmp_path / "own.msh"
    mesh.write_bytes(mesh_files[0])
    local = run_study(study_on_a_mesh, workers=0, store=tmp_path / "local")

    def spoil(what, done, total):
        if (what, done) == ("solving", 0):
            mesh.write_bytes(mesh_files[1])
        if (what, done) == ("solving", 1):
            mesh.unlink()

    with local_cluster(1) as cluster:
        remote = on(cluster, study_on_a_mesh, progress=spoil)
    assert remote.failure == ""
    pd.testing.assert_frame_equal(remote.table, local.table, check_exact=True)


def edit_the_soils(folder):
    copy = shutil.copytree(PACKAGE, folder / "ssi", ignore=shutil.ignore_patterns("*.nb?"))
    soils = copy / "data" / "soils.toml"
    soils.write_bytes(soils.read_bytes().replace(b"k = 160", b"k = 170"))


def hide_ssi(folder):
    (folder / "ssi.py").write_text("raise ModuleNotFoundError('ssi')")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [(edit_the_soils, "they differ in data/soils.toml;"), (hide_ssi, "lacks the study's ssi")],
)
def test_an_unlike_worker_is_refused_by_name(write_study, tmp_path, spoil, cause):
    path = write_study(grid=HEIGHTS)
    (node := tmp_path / "node").mkdir()
    spoil(node)
    with local_cluster(0) as cluster, worker_process(cluster, node):
        with pytest.raises(ssi.SetupError, match=cause) as refusal:
            on(cluster, path)
        (address,) = cluster.scheduler.workers
    assert f"the worker {address} on {socket.gethostname()} " in str(refusal.value)
    assert run_study(path, workers=0).reused == 0


@pytest.mark.parametrize(("workers", "state"), [(0, "has no worker"), (1, "worker is paused")])
def test_a_cluster_with_no_running_worker_is_said_and_given_up(write_study, caplog, workers, state):
    with local_cluster(workers) as cluster, caplog.at_level(logging.INFO, "ssi"):
        if workers:
            pause(cluster, 0)
        with pytest.raises(ssi.SsiError, match=f"{state}.*none has run for 0.1 s"):
            on(cluster, write_study(grid=HEIGHTS), wait=0.1)
    assert re.search(f"{state}.*waiting up to 0.1 s", caplog.text)


def test_the_cases_of_a_paused_worker_go_to_another(write_study, monkeypatch):
    """The first worker is paused in the midst of its first case, with more in hand."""
    real = worker.solve

    def solve(case, task):
        if distributed.get_worker() is cluster.workers[0]:
            until(lambda: len(cluster.scheduler.tasks) > 2 or started)
            pause(cluster, 0)
        started.append(case)
        return real(case, task)

    started = []
    monkeypatch.setattr(worker, "solve", solve)
    path = write_study(grid={"fill_height": list(range(20, 100, 10))})
    with local_cluster(2) as cluster:
        cluster.sync(cluster.scheduler.extensions["stealing"].stop)
        assert on(cluster, path).table["status"].tolist() == ["ok"] * 8


def test_a_long_silence_is_explained(write_study, monkeypatch, caplog):
    def solve(case, task):
        until(lambda: "no case has finished" in caplog.text)
        return {"error": "slow"}

    monkeypatch.setattr(worker, "solve", solve)
    monkeypatch.setattr(dispatch, "_FIRST_REMINDER", 0.1)
    with local_cluster(1) as cluster, caplog.at_level(logging.INFO, "ssi"):
        on(cluster, write_study(grid={"fill_height": [50]}))
    assert "1 of 1 Dask workers run" in caplog.text


# Stands in for the solver, which takes long to import. The case of 20 ft kills its worker, once
# that worker also holds the other.
_DEADLY = """
import json, os, time
from distributed import get_worker
def answer(line):
    if json.loads(line)["case"]["installation"]["fill_height"] == 20:
        while not os.path.exists("died") and len(get_worker().state.tasks) < 2:
            time.sleep(0.05)
        open("died", "w").close()
        os._exit(1)
    while not os.path.exists("died"):
        time.sleep(0.05)
    return json.dumps({"error": "it was tried"})
"""


def test_only_the_case_that_kills_a_worker_is_blamed(write_study, tmp_path):
    (tmp_path / "node/ssi/study").mkdir(parents=True)
    (tmp_path / "node/ssi/__init__.py").touch()
    (tmp_path / "node/ssi/study/worker.py").write_text(_DEADLY)
    path = write_study(grid={"fill_height": [20, 40]})
    with local_cluster(0) as cluster, ThreadPoolExecutor(1) as thread:
        cluster.scheduler.allowed_failures = 0
        study = thread.submit(on, cluster, path)
        while not study.done():
            with worker_process(cluster, tmp_path / "node", "--nthreads=2") as process:
                until(lambda process=process: study.done() or process.poll() is not None)
    deadly, bystander = study.result().table["reason"]
    assert "worker died" in deadly and bystander == "it was tried"


@pytest.mark.parametrize("text", [None, "", "[]", "{}"])
def test_a_bad_scheduler_file_is_named(write_study, tmp_path, monkeypatch, text):
    monkeypatch.chdir(tmp_path)
    if text is not None:
        Path("scheduler.json").write_text(text)
    with pytest.raises(ssi.InputError, match=r"--scheduler scheduler\.json: is n.* file"):
        run_study(write_study(grid=HEIGHTS), scheduler="scheduler.json")


def test_a_lost_scheduler_is_one_line(write_study):
    command = [sys.executable, "-m", "ssi", "study", str(write_study(grid=HEIGHTS))]
    with local_cluster(0) as cluster:
        command += ["--scheduler", cluster.scheduler_address, "--wait", str(PATIENCE)]
        study = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, cwd=PACKAGE.parent)
        waiting = study.stderr.readline()
    line = study.communicate()[1]
    assert "has no worker" in waiting and study.returncode == 1
    assert re.fullmatch("error: the Dask scheduler stopped answering.*\n", line), line


@pytest.fixture
def slurm_job(write_study, quick, tmp_path):
    """Starts the manual's script, with ``commands`` standing in for those of the same names."""
    if sys.platform == "win32" or not shutil.which("openssl"):
        pytest.skip("needs bash and openssl")
    page = (Path(__file__).parents[2] / "docs/studies.md").read_text(encoding="utf-8")
    (tmp_path / "job.sh").write_text(re.search(r"```sh\n(#!/bin/bash.*?)```", page, re.DOTALL)[1])
    (tmp_path / "embankment.toml").write_text(tomli_w.dumps(quick.to_dict()))
    write_study(grid=HEIGHTS)
    (tools := tmp_path / "bin").mkdir()

    def start(**commands):
        python = f'exec "{sys.executable}" -m'
        for name, line in (
            {"ssi": f'{python} ssi "$@"', "dask": f'{python} dask "$@"'} | commands
        ).items():
            (tools / name).write_text(f"#!/bin/sh\n{line}\n")
            (tools / name).chmod(0o755)
        environment = os.environ | {
            "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": str(PACKAGE.parent),
            "SLURMD_NODENAME": "127.0.0.1",
        }
        return subprocess.Popen(["bash", "job.sh"], cwd=tmp_path, env=environment)

    return start


def is_greeted(port, folder, *, with_key):
    """Dask speaks first to a client that it admits."""
    context = ssl.create_default_context(cafile=folder / "cert.pem")
    context.check_hostname = False
    if with_key:
        context.load_cert_chain(folder / "cert.pem", folder / "key.pem")
    with (
        suppress(ssl.SSLError, ConnectionError),
        socket.create_connection(("127.0.0.1", port), PATIENCE) as plain,
        context.wrap_socket(plain) as secured,
    ):
        return bool(secured.recv(1))
    return False


@pytest.mark.slow
def test_the_manual_s_slurm_job_runs_and_admits_no_one_without_its_key(slurm_job, tmp_path):
    held_back = 'touch started; until [ -e go ]; do sleep 0.1; done; exec "$@" --host 127.0.0.1'
    with slurm_job(srun=held_back) as job:
        try:
            until(lambda: (tmp_path / "started").exists() or job.poll() is not None)
            (folder,) = tmp_path.glob("dask.*")
            assert folder.stat().st_mode & 0o077 == 0
            address = json.loads((folder / "scheduler.json").read_text())["address"]
            port = int(address.removeprefix("tls://127.0.0.1:"))
            assert is_greeted(port, folder, with_key=True)
            assert not is_greeted(port, folder, with_key=False)
        finally:
            (tmp_path / "go").touch()
    assert job.returncode == 0 and not folder.exists()
    assert json.loads((tmp_path / "results/results.json").read_text("utf-8"))["solved"] == 4


def test_the_manual_s_slurm_job_ends_if_its_scheduler_does(slurm_job, tmp_path):
    with slurm_job(ssi="true", dask="exit 1", srun="touch started") as job:
        assert job.wait(PATIENCE) == 1
    assert not (tmp_path / "started").exists()
