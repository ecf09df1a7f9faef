"""Compiling with numba, so that no kernel made from other source is ever loaded.

numba dates a cached kernel by the file that defines it, though it builds in functions and constants
from other files too. So each cache lies in a folder named by the hash of all the source that its
module imports from this package. Where no folder can be written, kernels are compiled afresh.
"""

import ast
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path
from threading import RLock
from typing import Any

import numba

config: Any = import_module("numba.core.config")
_configuring = RLock()


def kernel(signature: str | None = None, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """As `numba.njit`, cached and without the interpreter's lock."""

    def decorate(function: Callable[..., Any]) -> Any:
        folder = _cache_folder(function.__module__)
        # numba reads this setting once, as it decorates.
        with _configuring:
            theirs, config.CACHE_DIR = config.CACHE_DIR, folder or ""
            try:
                return numba.njit(signature, cache=bool(folder), nogil=True, **options)(function)
            finally:
                config.CACHE_DIR = theirs

    return decorate


@cache
def _cache_folder(module: str) -> str | None:
    try:
        digest = hashlib.sha256(repr(sorted(_sources(module, {}).items())).encode()).hexdigest()
    except OSError:
        return None
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for root in (
        os.environ.get("NUMBA_CACHE_DIR"),
        Path(str(sys.modules[module].__file__)).with_name("__pycache__"),
        os.path.isabs(home) and Path(home, "pebblecheck"),
    ):
        with suppress(OSError):
            if root:
                folder = Path(root, f"kernels-{digest[:20]}")
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return str(folder)
    return None


def _sources(module: str, found: dict[str, bytes]) -> dict[str, bytes]:
    """The source of a loaded module, and of all that it has imported relatively."""
    if module not in found and getattr(sys.modules.get(module), "__file__", None):
        found[module], imported = _read(module)
        for name in imported:
            _sources(name, found)
    return found


@cache
def _read(module: str) -> tuple[bytes, list[str]]:
    """Read once, so that an upgrade under a running process does not relabel what it holds."""
    loaded = sys.modules[module]
    source, imported = Path(str(loaded.__file__)).read_bytes(), []
    for node in ast.parse(source).body:
        if isinstance(node, ast.ImportFrom) and node.level:
            base = resolve_name("." * node.level + (node.module or ""), loaded.__package__)
            imported += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    return source, imported
