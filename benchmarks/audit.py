"""A million-step audit beside an older release: python audit.py OLDER_PEBBLECHECK"""

import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import PEBBLECHECK

SITES = 500_000
REPEATS = 3


def processor_seconds(*command: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


if len(sys.argv) != 2:
    sys.exit(__doc__)
with TemporaryDirectory() as folder:
    path, sites = Path(folder, "million.txt"), range(1, SITES + 1)
    path.write_text("".join([*(f"P{i}\n" for i in sites), *(f"U{i}\n" for i in reversed(sites))]))
    runs = [
        [processor_seconds(command, "audit", str(path)) for command in (sys.argv[1], PEBBLECHECK)]
        for _ in range(REPEATS)
    ]
older, ours = map(min, zip(*runs, strict=True))
print(f"older {older:.1f} s, this {ours:.1f} s, ratio {ours / older:.2f}")
