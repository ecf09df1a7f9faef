"""Time and memory limits, enforced from outside.

Solvers and compiled kernels cannot be relied on to stop themselves. So the work runs in a child
process that streams its results, and the parent ends it at a limit or on Ctrl-C.
"""

import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, Queue
from threading import Event, Thread
from typing import IO, Any, TypeVar

T = TypeVar("T")

MEMORY_SHARE = 0.6
POLL_SECONDS = 0.02

_CGROUP_FILES = (
    ("memory.max", "memory.current"),
    ("memory/memory.limit_in_bytes", "memory/memory.usage_in_bytes"),
)


@dataclass(frozen=True)
class Limits:
    """Wall-clock seconds (None: no limit) and resident bytes (None: 60% of what is free)."""

    seconds: float | None = None
    memory: int | None = None

    def __post_init__(self) -> None:
        if not all(limit is None or limit > 0 for limit in (self.seconds, self.memory)):
            raise ValueError("a time or memory limit must be more than 0")


DEFAULT_LIMITS = Limits()


class LimitReached(Exception):
    """The work was stopped with no verdict. `limit` is "time", "memory" or "solver"."""

    def __init__(self, limit: str) -> None:
        super().__init__(limit)
        self.limit = limit

    def __str__(self) -> str:
        return f"stopped at the {self.limit} limit"


def default_memory() -> int:
    """A share of the free memory: the machine's or, where it is less, the container's."""
    import psutil

    free = psutil.virtual_memory().available
    for names in _CGROUP_FILES:
        with suppress(OSError, ValueError):
            most, used = (int(Path("/sys/fs/cgroup", name).read_text()) for name in names)
            # What is used includes page cache, which the kernel gives back.
            free = min(free, max(most - used, most // 2))
    return int(MEMORY_SHARE * free)


def supervised(
    limits: Limits | None,
    work: Callable[..., Iterable[T]],
    *arguments: Any,
    cancel: Event | None = None,
) -> Generator[T, None, None]:
    """Yield from `work(*arguments)`, or raise LimitReached. With None, run it in this process.

    Another thread can set `cancel` to bring the time limit forward to now.
    """
    if limits is None:
        yield from work(*arguments)
        return
    import psutil

    deadline = time.monotonic() + (limits.seconds or float("inf"))
    memory = limits.memory or default_memory()
    # A new interpreter, since a fork is unsafe beside threads and multiprocessing would import
    # the caller's script again. In its own session, it leaves Ctrl-C to the parent.
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.worker", str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    )
    assert child.stdin and child.stdout
    messages: Queue[tuple[str, Any]] = Queue()
    reader = Thread(target=_receive, args=(child.stdout, messages), daemon=True)
    try:
        reader.start()
        process = psutil.Process(child.pid)
        with suppress(BrokenPipeError), child.stdin:
            pickle.dump((work, arguments), child.stdin)
        while True:
            with suppress(psutil.Error):
                if process.memory_info().rss > memory:
                    raise LimitReached("memory")
            if time.monotonic() > deadline or (cancel and cancel.is_set()):
                raise LimitReached("time")
            try:
                kind, content = messages.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            if kind == "done":
                return
            if kind != "item":
                raise content or _cause_of_death(child.wait())
            yield content
    finally:
        child.kill()
        child.wait()


def _receive(stream: IO[bytes], messages: Queue[tuple[str, Any]]) -> None:
    try:
        with stream, suppress(EOFError, pickle.UnpicklingError):
            while True:
                messages.put(pickle.load(stream))
    finally:
        messages.put(("error", None))


def _cause_of_death(code: int) -> Exception:
    """SIGKILL that we did not send is the kernel's answer to a machine out of memory."""
    if code == -9:
        return LimitReached("memory")
    return RuntimeError(f"the worker process ended unexpectedly, with code {code}")
