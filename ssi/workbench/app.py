"""The workbench's addresses."""

import io
import zipfile
from importlib.resources import files
from pathlib import PureWindowsPath
from typing import Any

from flask import Blueprint, Flask, Response, request, send_file
from pydantic import BaseModel, Field, ValidationError
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from ssi.errors import SsiError
from ssi.report.plain_data import finite
from ssi.workbench import starters
from ssi.workbench.decks import deck_preview
from ssi.workbench.folder import DECK, MOST_BYTES, Folder, WouldReplace, version_of
from ssi.workbench.live import Live
from ssi.workbench.preview import changed, preview
from ssi.workbench.runs import Runs
from ssi.workbench.sweeps import Sweep

_PAGE_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'"
)
# A report runs its own scripts, but as a stranger to the workbench.
_REPORT_POLICY = "sandbox allow-scripts allow-modals; frame-ancestors 'self'"
_TYPES = {"js": "text/javascript", "css": "text/css"}  # Windows' registry may have others


class _Change(BaseModel):
    path: list[str | int] = Field(min_length=1, max_length=12)
    value: Any = None
    typed: str = ""
    takes: str = "value"


class _Asked(BaseModel):
    """What a request may hold."""

    name: str
    text: str = ""
    changes: list[_Change] = Field([], max_length=50)
    version: str = ""
    replace: bool = False
    task: str = ""
    key: str = ""
    values: str = ""
    each: str = "run"


def _asked() -> _Asked:
    return _Asked.model_validate(request.get_json())


def _files(folder: Folder, first: str) -> Blueprint:
    routes = Blueprint("files", __name__)

    @routes.get("/start")
    def start() -> Any:
        own = {"folder": str(folder.path), "files": folder.names(), "first": first}
        return own | {"starters": starters.starters(), "examples": starters.examples()}

    @routes.post("/open")
    def open_file() -> Any:
        name = _asked().name
        contents = folder.read(name)
        return {"texts": starters.opened(name, contents), "version": version_of(contents)}

    @routes.post("/upload")
    def upload() -> Any:
        name = PureWindowsPath(request.args.get("name", "")).name or "case"
        return {"texts": starters.opened(name, request.get_data()), "version": ""}

    @routes.post("/edit")
    def edit() -> Any:
        asked = _asked()
        requests = [change.model_dump(exclude_unset=True) for change in asked.changes]
        if asked.name.lower().endswith(DECK):
            return deck_preview(asked.text, asked.name, requests)
        text = asked.text
        if requests:
            text = changed(text, asked.name, requests, folder)
        return finite(preview(text, asked.name, folder))

    @routes.post("/save")
    def save() -> Any:
        asked = _asked()
        try:
            version = folder.save(asked.name, asked.text, asked.version, replace=asked.replace)
        except WouldReplace as error:
            return {"question": f"{error} Replace it?"}
        return {"version": version}

    return routes


def _runs(folder: Folder, runs: Runs, live: Live) -> Blueprint:
    routes = Blueprint("runs", __name__)

    @routes.post("/live")
    def live_loads() -> Any:
        asked = _asked()
        return live.loads(folder.file(asked.name).name, asked.text)

    @routes.get("/runs")
    def listed() -> Any:
        return {"runs": runs.listed()}

    @routes.post("/runs")
    def start() -> Any:
        asked = _asked()
        sweep = Sweep(asked.key, asked.values, asked.each)
        return {"number": runs.start(asked.task, asked.name, asked.text, sweep).number}

    @routes.post("/runs/<int:number>/cancel")
    def cancel(number: int) -> Any:
        runs.cancel(number)
        return {}

    @routes.post("/runs/<int:number>/remove")
    def remove(number: int) -> Any:
        runs.remove(number)
        return {}

    @routes.get("/runs/<int:number>/summary")
    def summary(number: int) -> Any:
        return {"html": runs.read(number, "summary.html").decode()}

    @routes.get("/runs/<int:number>/<any(given, designed):which>")
    def text(number: int, which: str) -> Any:
        run = runs.get(number)
        return {
            "name": run.name,
            "text": run.text if which == "given" else runs.designed_text(number),
        }

    @routes.get("/runs/<int:number>/report.html")
    def report(number: int) -> Response:
        page = io.BytesIO(runs.read(number, "results", "report.html"))
        saved = {"as_attachment": "download" in request.args, "download_name": f"run-{number}.html"}
        response = send_file(page, "text/html", **saved)  # type: ignore[arg-type]
        response.headers["Content-Security-Policy"] = _REPORT_POLICY
        return response

    @routes.get("/runs/<int:number>/results.zip")
    def everything(number: int) -> Response:
        results = runs.results(number)
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for file in sorted(path for path in results.rglob("*") if path.is_file()):
                archive.write(folder.inside(file), file.relative_to(results))
        packed.seek(0)
        return send_file(packed, as_attachment=True, download_name=f"run-{number}.zip")

    return routes


def _explain(error: Exception) -> tuple[dict[str, str], int]:
    if isinstance(error, RequestEntityTooLarge):
        return {"error": f"That is over the workbench's limit of {MOST_BYTES >> 20} MB."}, 413
    if isinstance(error, HTTPException):
        return {"error": error.description or error.name}, error.code or 400
    if isinstance(error, OSError):
        return {"error": f"{error.filename or 'The folder'}: {error.strerror}"}, 400
    return {"error": str(error)}, 400


def make_app(folder: Folder, runs: Runs, live: Live, first: str = "") -> Flask:
    """``first`` names a file for the page to open at once."""
    pages = str(files("ssi").joinpath("data/workbench"))
    app = Flask(__name__, static_folder=pages, static_url_path="/static")
    app.config["MAX_CONTENT_LENGTH"] = MOST_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.register_blueprint(_files(folder, first), url_prefix="/api")
    app.register_blueprint(_runs(folder, runs, live), url_prefix="/api")
    app.add_url_rule("/", "page", lambda: app.send_static_file("index.html"))
    for kind in (SsiError, OSError, ValidationError, HTTPException):
        app.register_error_handler(kind, _explain)

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.setdefault("Content-Security-Policy", _PAGE_POLICY)
        response.headers["Referrer-Policy"] = "no-referrer"
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Cache-Control"] = "no-store"
        if response.status_code == 200 and (own := _TYPES.get(request.path.rpartition(".")[2])):
            response.mimetype = own
        return response

    return app
