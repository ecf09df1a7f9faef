"""Making and checking certificates. If drat-trim is on the PATH, it checks them too."""

import shutil
from tempfile import TemporaryDirectory

from measure import measure, report

for length, pebbles in ((12, 3), (24, 4), (27, 5), (30, 6)):
    with TemporaryDirectory() as folder:
        report(f"certify --length {length} --pebbles {pebbles} --output {folder}")
        report(f"check {folder}", repeats=3)
        if shutil.which("drat-trim"):
            runs = (
                measure("drat-trim", f"{folder}/depth.cnf", f"{folder}/depth.drat")
                for _ in range(3)
            )
            seconds, _, output = sorted(runs)[1]
            print(f"{seconds:8.2f} s drat-trim, verified: {'s VERIFIED' in output}")
