"""Start-up, the auditor, the construction and estimates.

Given an older `pebblecheck` command, small calls of `solve` are measured in its release too.
"""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import measure, report

SITES = 500_000

with TemporaryDirectory() as folder:
    os.chdir(folder)
    Path("small.txt").write_text("P1\nP2\nU2\nU1\n")
    # A million steps with no move repeated, which is the worst case for memory.
    up, down = range(1, SITES + 1), range(SITES, 0, -1)
    Path("million.txt").write_text("".join([*(f"P{i}\n" for i in up), *(f"U{i}\n" for i in down)]))
    report("--help", repeats=9)
    report("audit small.txt", repeats=9)
    report("audit million.txt")
    report("construct --length 100000 --output built.txt")
    for pebbles in (5, 7, 10, 12):
        report(f"estimate --bits 4096 --bkz 60 --pebbles {pebbles}")
    for rows in (1000, 4000):
        report(f"sweep --length 1-{rows} --pebbles 1 --output {rows}.csv")
    os.chdir("..")

LOOP = """
import time
from pebblecheck.model import Game
from pebblecheck.verify import solve
started = time.perf_counter()
assert all(solve(Game(4 + n % 8, 3)).status == "optimal" for n in range(100))
print((time.perf_counter() - started) * 10)
"""
for python in (sys.executable, *(Path(older).with_name("python") for older in sys.argv[1:])):
    milliseconds = float(measure(str(python), "-c", LOOP)[2])
    print(f"{milliseconds:8.1f} ms for each of 100 small calls of solve, in {python}")
