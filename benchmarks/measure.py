"""Timing a command. Needs a POSIX system."""

import os
import subprocess
import sys
import time
from pathlib import Path

PEBBLECHECK = str(Path(sys.executable).with_name("pebblecheck"))


def measure(*command: object) -> tuple[float, float, str]:
    """Wall-clock seconds, the peak MiB of its largest process, and its standard output."""
    started = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    assert process.stdout
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed:\n{output}")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return time.perf_counter() - started, usage.ru_maxrss / unit, output


def report(words: str, repeats: int = 1) -> None:
    """Print the median time of `pebblecheck WORDS`, with its first line of output."""
    runs = sorted(measure(PEBBLECHECK, *words.split()) for _ in range(repeats))
    seconds, memory, output = runs[repeats // 2]
    print(f"{seconds:8.2f} s {memory:6.0f} MiB  {words}")
    print(f"{'':23}{output.splitlines()[0][:110]}", flush=True)
