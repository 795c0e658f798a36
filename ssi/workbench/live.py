"""The soil model's load for the text as it stands, with nothing written."""

import threading
from time import monotonic

from ssi.workbench.folder import Folder
from ssi.workbench.worker import Reply, Worker

_PATIENCE = 3.0  # seconds, after which a run that is no longer wanted is stopped


class Live:
    """Only the newest request matters: any that it overtakes is answered as `superseded`."""

    def __init__(self, folder: Folder) -> None:
        self.worker = Worker(folder.path)
        self._turn = threading.Lock()
        self._newest = object()
        self._solving_since: float | None = None

    def _advance(self, progress: Reply) -> None:
        # Starting up and compiling are never thrown away.
        if not progress["total"]:
            self._solving_since = None
        elif self._solving_since is None and progress["done"]:
            self._solving_since = monotonic()

    def loads(self, name: str, text: str) -> Reply:
        self._newest = ticket = object()
        while not self._turn.acquire(timeout=0.05):
            if self._newest is not ticket:
                return {"superseded": True}
            since = self._solving_since
            if since is not None and monotonic() - since > _PATIENCE:
                self._solving_since = None
                self.worker.stop()
        try:
            reply = self.worker.run(["live", name], {name: text}, self._advance)
        finally:
            self._solving_since = None
            self._turn.release()
        if self._newest is not ticket:
            return {"superseded": True}
        if "data" not in reply:
            return {"note": reply["error"].removeprefix(f"{name}: ")}
        return dict(reply["data"])
