"""Reproduce other tools' optima on graphs: python graph_optima.py REFERENCE.csv FOLDER [SECONDS]

The CSV has the columns graph (a file in FOLDER), flags, depth (a number or "infeasible") and
status. Each row whose status is "optimal" goes to one engine alone, with no help from the planner.
"""

import csv
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

import click
from pebblecheck.model import Game, assert_legal
from pebblecheck.smt import LimitReached, Limits
from pebblecheck.smt.supervision.limits import supervised
from pebblecheck.verify.cli import game_options
from pebblecheck.verify.search import engines


@click.command()
@game_options.game(required=True)
def game_of(fields: dict[str, Any]) -> Game:
    return Game(**fields)


def least_depth(game: Game, engine: str, seconds: float) -> str | None:
    """The depth or "infeasible"; None if the engine was stopped."""
    try:
        found = list(supervised(Limits(seconds, 2**32), engines.run, engine, [game], False, False))
    except LimitReached:
        return None
    if found[-1].infeasible:
        return "infeasible"
    depth = min(assert_legal(finding.schedule).depth for finding in found if finding.schedule)
    assert depth == found[-1].lower_bound
    return str(depth)


def main(reference: str, folder: str, seconds: str = "120") -> bool:
    tally: Counter[tuple[str, str]] = Counter()
    with open(reference, newline="", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["status"] == "optimal"]
    for row in rows:
        words = ["--graph", str(Path(folder, row["graph"])), *row["flags"].split()]
        game = game_of(words, standalone_mode=False)
        # Long runs of single moves suit a search of states; wide steps suit a SAT solver.
        engine = "exhaustive" if game.sequential else "z3"
        started = time.monotonic()
        found = least_depth(game, engine, float(seconds))
        outcome = "stopped" if found is None else "agrees" if found == row["depth"] else "DIFFERS"
        tally["up to 21 nodes" if game.length <= 21 else "larger", outcome] += 1
        print(
            f"{time.monotonic() - started:7.1f} s  {engine:10} {outcome:7} {found or '':>10}  "
            f"{row['graph']} {row['flags']} ({row['depth']})",
            flush=True,
        )
    for (size, outcome), count in sorted(tally.items()):
        print(f"{size}: {outcome} {count}")
    return any(outcome == "DIFFERS" for _, outcome in tally)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if 3 <= len(sys.argv) <= 4 else __doc__)
