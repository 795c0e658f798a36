"""The project's one way to compile a numba kernel, with a cache that is never stale.

numba notices a change only in a kernel's own file, though its machine code also holds its callees
and the constants that it reads. So here each entry is stamped with a digest of the kernel's module
and of every module of the package that it imports, directly or not.
"""

import hashlib
import inspect
import logging
import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numba import njit
from numba.core import caching, config, event
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# False under NUMBA_DISABLE_JIT, where kernels run as plain Python and intrinsics cannot run at all.
COMPILED = not vars(config)["DISABLE_JIT"]

# Reordered sums and fused multiply-adds, but NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "arcp", "nsz"},
    "nogil": True,
}
_INNER_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_LEAN: dict[str, Any] = {"_nrt": False}
_PACKAGE = Path(__file__).parent
# Parsing the modules would cost ten times as much. The lint rules keep imports absolute.
_IMPORT = re.compile(r"\n *(?:from (ssi[\w.]*) import (\([^)]*\)|.*)|import (ssi[\w.]*))")
_notices = logging.getLogger("ssi")
_said: set[str] = set()


def _say_once(topic: str, message: str) -> None:
    if topic not in _said:
        _said.add(topic)
        _notices.info(message)


class _FirstCompilation(event.Listener):
    """Explains the one long wait. numba raises this event only when its cache has no answer."""

    def on_start(self, _: event.Event) -> None:
        _say_once("compiling", "compiling the solver; only the first run waits for this")

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:compile", _FirstCompilation())


# Paths are plain text here: pathlib's objects would cost a twentieth of a whole run.
@cache
def _file_of(module: str) -> str | None:
    stem = os.path.join(_PACKAGE.parent, *module.split("."))  # noqa: PTH118
    candidates = f"{stem}.py", f"{stem}{os.sep}__init__.py"
    return next(filter(os.path.isfile, candidates), None)


def _imported_files(source: str) -> Iterator[str]:
    """The package's own files that this source imports."""
    for origin, names, module in _IMPORT.findall("\n" + source):
        file = _file_of(origin or module)
        if file:
            yield file
        if file and file.endswith("__init__.py"):  # `from package import name` may name a module
            inner = (_file_of(f"{origin}.{name}") for name in re.findall(r"\w+", names))
            yield from filter(None, inner)


@cache
def _scan(file: str, changed_at: int) -> tuple[bytes, set[str]]:
    """A file's digest and its imports. ``changed_at`` makes a reloaded module be read again."""
    source = Path(file).read_bytes()
    return hashlib.sha256(source).digest(), set(_imported_files(source.decode()))


def _source_digest(file: str) -> str:
    """Changes with any edit to this file, or to what it imports from the package."""
    digests: dict[str, bytes] = {}
    waiting = {file}
    while waiting:
        current = waiting.pop()
        digests[current], imported = _scan(current, os.stat(current).st_mtime_ns)  # noqa: PTH116
        waiting.update(name for name in imported if name not in digests)
    return hashlib.sha256(b"".join(digests[name] for name in sorted(digests))).hexdigest()


class _Entries(caching.IndexDataCacheFile):
    """One kernel's files. What is damaged, or is not what the index says, counts as absent.

    numba writes the index before the code, so a full disk or another process can leave a new index
    that points at old code. Each entry therefore carries its own stamp and key.
    """

    def __init__(self, folder: str, name: str, stamp: object) -> None:
        super().__init__(folder, name, stamp)
        self._stamp = (stamp, caching.numba.__version__)

    def _load_index(self) -> dict[Any, str]:
        with suppress(Exception):  # unpickling a damaged file can raise anything
            return super()._load_index()
        return {}

    def load(self, key: Any) -> Any:
        with suppress(Exception):
            stamp, own_key, code, needs_runtime = super().load(key)
            if stamp == self._stamp and own_key == key:
                if needs_runtime:  # which is compiled in each process, and so is worth sparing
                    rtsys.initialize(cpu_target.target_context)
                return code
        return None

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (self._stamp, key, data, b"NRT_" in dumps(data)))


class _Cache(caching.FunctionCache):
    _impl: Any

    def __init__(self, function: Callable[..., Any], digest: str) -> None:
        super().__init__(function)
        stamp = (digest, vars(config)["BOUNDSCHECK"])
        self._cache_file = _Entries(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """numba would first import its whole compiler, and scipy, which kept code does not need."""
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError as error:
            _say_without_cache(f"{self.cache_path}: {error.strerror}")


def _say_without_cache(cause: str) -> None:
    fix = "set NUMBA_CACHE_DIR to a folder with room"
    _say_once("no cache", f"the compiled solver cannot be kept ({cause}); {fix}")


def _kept(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    compiled: Any = njit(**options)(function)
    file = Path(inspect.getfile(function))
    if COMPILED and file.is_relative_to(_PACKAGE):
        try:
            compiled._cache = _Cache(function, _source_digest(str(file)))
        except (RuntimeError, OSError):  # a read-only install with no writable home
            _say_without_cache("no folder for it can be written")
    return compiled


def kernel(function: Callable[..., Any]) -> Any:
    """Compile ``function`` on its first call. Kernels may call each other across modules.

    A function from outside the package is compiled in every process, as nothing here can tell when
    what it reads has changed.
    """
    return _kept(function, _OPTIONS)


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A `kernel` that makes and returns no array, and so need not count references to its own.

    Each count is atomic, and threads that share an array wait for each other to make it.
    """
    return _kept(function, _OPTIONS | _LEAN)


def inner(function: Callable[..., Any]) -> Any:
    """For a function that only kernels call. With no way in from Python, it compiles sooner."""
    return njit(**_INNER_OPTIONS)(function)


def leaf(function: Callable[..., Any]) -> Any:
    """An `inner` function that makes no array, as in a `lean_kernel`."""
    return njit(**_INNER_OPTIONS | _LEAN)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A `leaf` that does too little to be worth a call."""
    return njit(**_INNER_OPTIONS | _LEAN, forceinline=True)(function)


def uncached(function: Callable[..., Any]) -> Any:
    """For a user's function, and what calls it. An index out of range is an error there."""
    return njit(error_model="numpy", nogil=True, boundscheck=True)(function)
