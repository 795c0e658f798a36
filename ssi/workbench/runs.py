"""The runs of a workbench. Each is an ordinary `--out` folder, with a note of how it went."""

import json
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ssi.errors import InputError
from ssi.model.reading import read_disk
from ssi.report.files import OutputFolder
from ssi.workbench.decks import deck_form
from ssi.workbench.editing import differences, edited
from ssi.workbench.folder import DECK, Folder
from ssi.workbench.form import every_node, form_of
from ssi.workbench.headlines import headlines
from ssi.workbench.preview import problems_in, table_of
from ssi.workbench.sweeps import Sweep
from ssi.workbench.worker import Reply, Worker

RUNS = "ssi-runs"
TASKS = ("run", "design", "check", "rate", "sweep")
_NOTE = "run.json"
_SWEEP = "workbench sweep.toml"
_MOST_WAITING = 20


@dataclass
class Run:
    """Its `state` is waiting or running, and then done, failed, refused or cancelled."""

    number: int
    task: str
    name: str
    text: str
    state: str = "waiting"
    swept: str = ""
    progress: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, str] = field(default_factory=dict)
    headlines: list[tuple[str, Any]] = field(default_factory=list)
    problems: list[dict[str, str]] = field(default_factory=list)
    warnings: int = 0
    failure: str = ""

    @property
    def is_over(self) -> bool:
        return self.state not in ("waiting", "running")


def _inputs(name: str, text: str) -> dict[str, str]:
    """What was written, by key, with its unit."""
    is_deck = name.lower().endswith(DECK)
    form = deck_form(text, name) if is_deck else form_of(table_of(text, name), None)
    found = {}
    for node in every_node(form):
        if node["given"] and (own := node.get("text") or node.get("picker", {}).get("chosen")):
            unit = node.get("unit", "") if own[-1].isdigit() and " " not in own else ""
            found[node["key"]] = f"{own.removeprefix('law:')} {unit}".strip()
    return found


class Runs:
    """They take their turns in one worker, and are still here after a restart."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._worker = Worker(folder.path)
        self._queue = ThreadPoolExecutor(1)
        self._lock = threading.RLock()
        self._runs: dict[int, Run] = {}
        for number in self._numbers_on_disk():
            with suppress(InputError, ValueError, TypeError):
                note = json.loads(read_disk(self._file(number, _NOTE)))
                self._runs[number] = Run(**note | {"number": number})

    def _numbers_on_disk(self) -> list[int]:
        names = (path.name for path in self._folder.inside(Path(RUNS)).glob("[0-9]*"))
        return sorted(int(name) for name in names if name.isascii() and name.isdigit())

    def _file(self, number: int, *names: str) -> Path:
        return self._folder.inside(Path(RUNS, str(number), *names))

    def get(self, number: int) -> Run:
        if number not in self._runs:
            raise InputError(f"there is no run {number}")
        return self._runs[number]

    def listed(self) -> list[dict[str, Any]]:
        with self._lock:
            return [asdict(run) | {"text": None} for run in self._runs.values()]

    def start(self, task: str, name: str, text: str, sweep: Sweep) -> Run:
        """Only the task "sweep" heeds ``sweep``."""
        self._folder.file(name)
        if task not in TASKS:
            raise InputError(f"there is no task {task!r}")
        files = {name: text}
        if task == "sweep":
            files[_SWEEP] = sweep.study_text(name, text)
        inputs = _inputs(name, text) | ({sweep.key: sweep.values} if task == "sweep" else {})
        with self._lock:
            if sum(not run.is_over for run in self._runs.values()) >= _MOST_WAITING:
                raise InputError(f"{_MOST_WAITING} runs are waiting; let some finish first")
            number = max([0, *self._runs, *self._numbers_on_disk()]) + 1
            self._file(number).mkdir(parents=True)
            run = Run(number, task, name, text, swept=sweep.key, inputs=inputs)
            self._runs[number] = run
        self._queue.submit(self._carry_out, run, files)
        return run

    def _arguments(self, run: Run) -> list[str]:
        out = ["--out", str(self._file(run.number, "results"))]
        if run.task != "sweep":
            return [run.task, run.name, *out]
        store = str(self._file(run.number, "store"))
        return ["study", _SWEEP, "--workers", "0", "--store", store, *out]

    def _carry_out(self, run: Run, files: dict[str, str]) -> None:
        def advance(progress: Reply) -> None:
            with self._lock:
                run.progress = progress
                if run.is_over:
                    self._worker.stop()
                else:
                    run.state = "running"

        try:
            reply = {} if run.is_over else self._worker.run(self._arguments(run), files, advance)
            with self._lock:
                if run.state != "cancelled":
                    self._finish(run, reply)
        except Exception as error:  # a thread has no caller to tell, and the page must hear
            run.problems = problems_in(str(error), run.name)
            run.state = "refused"
        if run.state in ("cancelled", "refused"):
            shutil.rmtree(self._file(run.number), ignore_errors=True)

    def _finish(self, run: Run, reply: Reply) -> None:
        if "data" not in reply:
            run.problems = problems_in(reply["error"], run.name)
            run.state = "refused"
            return
        run.headlines = headlines(run.task, reply["data"])
        run.warnings = len(reply["warnings"])
        run.failure = reply["failure"]
        run.state = "failed" if reply["status"] else "done"
        own = OutputFolder(self._file(run.number))
        own.write("summary.html", reply["summary"])
        own.write(_NOTE, json.dumps(asdict(run)))

    def cancel(self, number: int) -> None:
        with self._lock:
            run = self.get(number)
            if run.state == "running":
                self._worker.stop()
            if not run.is_over:
                run.state = "cancelled"

    def remove(self, number: int) -> None:
        with self._lock:
            if not self.get(number).is_over:
                raise InputError(f"run {number} has not finished; cancel it first")
            if self._runs.pop(number).state in ("done", "failed"):
                shutil.rmtree(self._file(number))

    def read(self, number: int, *names: str) -> bytes:
        return read_disk(self._file(self.get(number).number, *names))

    def results(self, number: int) -> Path:
        return self._file(self.get(number).number, "results")

    def designed_text(self, number: int) -> str:
        """The text that was designed, comments and all, with the design's sizes and steel."""
        run = self.get(number)
        designed = self.read(number, "results", "designed.toml").decode()
        changes = differences(table_of(run.text, run.name), table_of(designed, run.name))
        # The design's file has whole paths, so that it can be moved.
        kept = [(path, new) for path, new in changes if path[-1] not in ("mesh_file", "boring_log")]
        return edited(run.text, kept)

    def close(self) -> None:
        for number in list(self._runs):
            self.cancel(number)
        self._worker.stop(for_good=True)
        self._queue.shutdown()
