"""The workbench as its user meets it: started by its command, on a port of this machine."""

import http.client
import json
import subprocess
import sys
import time
import tomllib
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import psutil
import pytest

import ssi
from ssi.cli.main import main

pytest.importorskip("flask", reason="needs the serve extra")

CASE = """title = "<b>Mill</b>"  # a title of HTML
units = "US"
box = {span = 6, rise = 6, thickness = 12}
installation = {fill_height = 20}
analysis = {refinement = -2, lifts = 3}
"""


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    folder = tmp_path_factory.mktemp("above") / "job"
    folder.mkdir()
    command = [sys.executable, "-m", "ssi", "serve", folder, "--no-browser", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[2]) as server:
        try:
            url = json.loads(server.stdout.readline())["url"]
            yield SimpleNamespace(url=url, folder=folder, process=psutil.Process(server.pid))
        finally:
            workers = psutil.Process(server.pid).children()
            server.terminate()
    assert not psutil.wait_procs(workers, timeout=30)[1]


def ask(bench, address, body=None, *, path=None, **headers):
    """The status, and the answer."""
    url = urlsplit(bench.url)
    connection = http.client.HTTPConnection(url.hostname, url.port, timeout=300)
    sent = body if body is None or isinstance(body, bytes) else json.dumps(body)
    headers = {"Content-Type": "application/json"} | headers
    connection.request("POST" if sent else "GET", path or f"{url.path}api/{address}", sent, headers)
    with connection.getresponse() as response:
        text = response.read().decode()
        is_json = "json" in response.getheader("Content-Type")
    connection.close()
    return response.status, json.loads(text) if is_json else text


def state_of(bench, number, *, until):
    for _ in range(3000):
        run = next(run for run in ask(bench, "runs")[1]["runs"] if run["number"] == number)
        if run["state"] not in until:
            return run
        time.sleep(0.1)
    raise TimeoutError(run)


def finished(bench, **asked):
    number = ask(bench, "runs", {"name": "a.toml", "text": CASE} | asked)[1]["number"]
    return state_of(bench, number, until=("waiting", "running"))


def test_from_an_empty_workbench_to_a_designed_box_that_passes_its_check(page, bench):
    page.goto(bench.url)
    page.get_by_role("button", name="Box in an embankment").click()
    page.get_by_role("button", name="File", exact=True).click()
    text = page.get_by_label("The file's text")
    page.locator("[data-key='box.span']").wait_for()
    coarse = "\n[analysis]\nrefinement = -2\nlifts = 3\n"
    text.fill(text.input_value().replace("span = 8", "span = 8 # surveyed") + coarse)
    page.get_by_role("button", name="Form", exact=True).click()

    rise = page.get_by_label("Rise", exact=True)
    rise.fill("-3")
    beside = page.locator(".field", has=rise).locator(".message .error")
    assert beside.inner_text() == "must be more than 0"
    assert page.locator("[data-task=design]").is_disabled()
    rise.fill("5 ft")
    page.locator("[data-key='box.rise']", has_text="5 ft").wait_for()
    assert beside.count() == 0
    page.get_by_label("Span", exact=True).fill("6")
    page.get_by_label("Title", exact=True).fill("<img src=x> Mill")
    page.locator("#fill").fill("30")
    page.locator("[data-key='installation.fill_height']", has_text="30 ft").wait_for()
    live = page.locator("#loads .own:not(.stale) .number").first.inner_text()
    typed = ssi.make_case(tomllib.loads(text.input_value()))
    assert live == f"{ssi.analyze(typed).effective_density:.3f}"

    page.locator("[data-task=design]").click()
    assert page.locator(".summary h1").inner_text().endswith("<img src=x> Mill")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the report").click()
    assert "Made by ssi" in download.value.path().read_text(encoding="utf-8")
    page.get_by_role("button", name="Use this design").click()
    page.locator("#notice.note").wait_for()
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_text("saved", exact=True).wait_for()

    saved = bench.folder / "culvert.toml"
    assert "span = 6 # surveyed" in saved.read_text()
    assert main(["check", str(saved), "--json"]) == 0
    page.get_by_role("button", name="Compare").click()
    assert "passes" in page.locator("#compare").inner_text()
    assert all(url.startswith((bench.url, "data:")) for url in page.requests)


def test_only_its_own_page_with_the_token_is_answered(bench):
    assert ask(bench, "runs")[0] == 200
    for path in ("/", "/api/runs", "/wrong/api/runs", "/static/main.js"):
        assert ask(bench, "", path=path)[0] == 403
    assert ask(bench, "runs", Host="culverts.example")[0] == 403
    assert ask(bench, "runs", Origin="http://culverts.example")[0] == 403
    assert ask(bench, "runs", Origin="null")[0] == 403
    listening = [x for x in bench.process.net_connections() if x.status == psutil.CONN_LISTEN]
    assert [each.laddr.ip for each in listening] == ["127.0.0.1"]


def test_no_file_outside_the_folder_is_read_or_written(bench):
    outside = bench.folder.parent / "outside.toml"
    outside.write_text(CASE)
    names = ["../outside.toml", str(outside), "..\\outside.toml"]
    if sys.platform != "win32":
        (bench.folder / "link.toml").symlink_to(outside)
        names.append("link.toml")
    for name in names:
        assert ask(bench, "open", {"name": name})[0] == 400
        assert ask(bench, "save", {"name": name, "text": "lost", "replace": True})[0] == 400
    assert outside.read_text() == CASE
    meshed = CASE.replace("refinement = -2", 'mesh_file = "../outside.toml"')
    run = finished(bench, task="run", text=meshed)
    assert run["state"] == "refused"
    assert "outside the workbench's folder" in run["problems"][0]["text"]


def test_a_large_upload_is_refused(bench):
    status, answer = ask(bench, "upload?name=big.toml", b"#" * (4 * 2**20 + 1))
    assert (status, answer["error"]) == (413, "That is over the workbench's limit of 4 MB.")


def test_saving_never_replaces_what_the_user_has_not_seen(bench):
    file = bench.folder / "kept.toml"
    file.write_bytes(CASE.replace("\n", "\r\n").encode())
    version = ask(bench, "open", {"name": "kept.toml"})[1]["version"]
    asked = {"name": "kept.toml", "text": "# mine\n", "version": version}
    assert "question" in ask(bench, "save", asked | {"version": ""})[1]
    assert "version" in ask(bench, "save", asked)[1]
    assert file.read_bytes() == b"# mine\r\n"
    file.write_text("# changed elsewhere\n")
    assert "question" in ask(bench, "save", asked)[1]
    assert file.read_text() == "# changed elsewhere\n"


def test_a_run_gives_the_commands_numbers(bench):
    result = ssi.analyze(ssi.make_case(tomllib.loads(CASE)))
    run = finished(bench, task="run")
    assert dict(run["headlines"])["Top load, kip/ft"] == result.top_load
    assert "&lt;b&gt;Mill" in ask(bench, f"runs/{run['number']}/summary")[1]["html"]


def test_a_deck_is_changed_in_its_form_swept_and_saved(page, bench):
    deck = (Path(__file__).parents[2] / "studies/box.cid").read_text()
    (bench.folder / "old.cid").write_text(deck)
    page.goto(bench.url)
    page.get_by_role("button", name="old.cid").click()
    page.get_by_label("Half span").fill("84")
    page.locator("#drawing").get_by_text("7 ft").wait_for()
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_text("saved", exact=True).wait_for()
    assert (bench.folder / "old.cid").read_text() == deck.replace("   60   ", "   84   ")

    page.locator("[data-task=sweep]").click()
    page.locator("#sweep-values").fill("10, 15")
    page.get_by_role("button", name="Start the sweep").click()
    page.locator(".summary", has_text="Sweep of mesh.cover").wait_for(state="attached")
    assert "2 cases: " in page.locator(".summary").text_content()


def test_a_long_design_shows_its_progress_and_can_be_cancelled(page, bench):
    long = CASE.replace("refinement = -2, lifts = 3", "refinement = 1, lifts = 60")
    (bench.folder / "long.toml").write_text(long + 'design = {earth_load = "finite-element"}')
    page.goto(bench.url)
    page.locator("#live").evaluate("box => box.checked = false")
    page.get_by_role("button", name="long.toml").click()
    page.locator("[data-task=design]").click()
    page.get_by_text("Design: soil model, lift").wait_for()
    assert page.locator("#progress progress").evaluate("bar => bar.max") > 60
    workers = bench.process.children()
    page.get_by_role("button", name="Cancel").click()
    page.get_by_text("The design was cancelled.").wait_for()
    assert sum(not worker.is_running() for worker in workers) == 1
