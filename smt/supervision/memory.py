"""How much memory may be taken, and how running out of it shows."""

import errno
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

MEMORY_SHARE = 0.6

CGROUPS = Path("/sys/fs/cgroup")
OWN_CGROUPS = Path("/proc/self/cgroup")
_FILES = {
    "": ("memory.max", "memory.current"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes"),
}
"""By controller: version 2 names none."""

_SYMPTOMS = (
    "can't start new thread",
    "failed to map segment",
    "cannot allocate memory",
    "out of memory",
    "bad_alloc",
)


def default_memory() -> int:
    """A share of the free memory: the machine's or, where it is less, a container's or a job's."""
    import psutil

    return int(MEMORY_SHARE * min([psutil.virtual_memory().available, *_free_in_cgroups()]))


def _free_in_cgroups() -> Iterator[int]:
    """Slurm and systemd set their limit on this process's group, or on one above it."""
    paths = dict.fromkeys(_FILES, "/")
    with suppress(OSError, ValueError):
        for line in OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            paths |= {name: path for name in controllers.split(",") if name in _FILES}
    for controller, path in paths.items():
        own = Path(path.lstrip("/"))
        for group in (own, *own.parents):
            with suppress(OSError, ValueError):
                folder = CGROUPS / controller / group
                most, used = (int((folder / name).read_text()) for name in _FILES[controller])
                # What is used includes page cache, which the kernel gives back.
                yield max(most - used, most // 2)


def address_space_is_limited() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    kinds = (resource.RLIMIT_AS, resource.RLIMIT_DATA)
    return any(resource.getrlimit(kind)[0] != resource.RLIM_INFINITY for kind in kinds)


def is_out_of_memory(error: BaseException | None) -> bool:
    """Only Python's own allocator says so with a MemoryError. Bad input is a ValueError."""
    while error and not isinstance(error, ValueError):
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        if not getattr(error, "filename", None) and any(s in str(error).lower() for s in _SYMPTOMS):
            return True
        error = error.__cause__ or error.__context__
    return False
