"""Timing a command. Needs a POSIX system."""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path

PEBBLECHECK = str(Path(sys.executable).with_name("pebblecheck"))


def measure(*command: str) -> tuple[float, float, str]:
    """Wall-clock seconds, the peak MiB of its largest process, and its standard output.

    A small process starts it, since a child's peak memory begins at its parent's.
    """
    seconds, memory, output = json.loads(
        subprocess.check_output([sys.executable, "-S", __file__, *command])
    )
    return seconds, memory, output


def report(words: str, repeats: int = 1) -> float:
    """Print the median time of `pebblecheck WORDS`, with its first line of output."""
    runs = sorted(measure(PEBBLECHECK, *words.split()) for _ in range(repeats))
    seconds, memory, output = runs[repeats // 2]
    print(f"{seconds:8.2f} s {memory:6.0f} MiB  {words}")
    print(f"{'':23}{output.splitlines()[0][:110]}", flush=True)
    return seconds


if __name__ == "__main__":
    started = time.perf_counter()
    done = subprocess.run(sys.argv[1:], capture_output=True, encoding="utf-8")
    seconds = time.perf_counter() - started
    if done.returncode:
        raise SystemExit(done.stdout + done.stderr)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(json.dumps([seconds, peak / 2 ** (20 if sys.platform == "darwin" else 10), done.stdout]))
