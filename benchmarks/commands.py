"""Start-up, the auditor, the construction and estimates."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import report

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
    os.chdir("..")
