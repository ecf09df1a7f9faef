"""Making and checking certificates. Name the parts to run, or none for all.

drat-trim and lrat-check give their opinion too, if they are on the PATH.
"""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import measure, report

TABLES = "--ending measure --ancilla 1,0,0"


def invariants(games: tuple[tuple[int, int], ...] = ((106, 5), (106, 7), (100, 12))) -> None:
    for length, pebbles in games:
        game = f"--length {length} --pebbles {pebbles} {TABLES}"
        with TemporaryDirectory() as folder:
            report(f"certify {game} --method invariant --output {folder}")
            checking = report(f"check {folder}")
            solving = report(f"solve {game} --engine zdd")
            size = sum(path.stat().st_size for path in Path(folder).iterdir())
            print(f"{size / 1e6:8.2f} MB; check takes {checking / solving:.2f} times solve")
            if pebbles == 5:
                report(f"check {folder} --checker plain")


def largest() -> None:
    invariants(((106, 8), (106, 12)))


def clauses() -> None:
    for length, pebbles in ((12, 3), (24, 4), (30, 6)):
        with TemporaryDirectory() as folder:
            report(f"certify --length {length} --pebbles {pebbles} --output {folder}")
            report(f"check {folder}")
            for tool, suffix in (("drat-trim", "drat"), ("lrat-check", "lrat")):
                if shutil.which(tool):
                    seconds, _, out = measure(
                        tool, f"{folder}/depth.cnf", f"{folder}/depth.{suffix}"
                    )
                    verified = {"s VERIFIED", "c VERIFIED"} & set(out.splitlines())
                    print(f"{seconds:8.2f} s {tool}, verified: {bool(verified)}")


PARTS = {part.__name__: part for part in (invariants, largest, clauses)}

for name in sys.argv[1:] or PARTS:
    PARTS[name]()
