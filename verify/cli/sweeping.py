"""The `sweep` command."""

import sys
from contextlib import closing
from typing import Any

import click

from ...model import Game
from ..sweeps import results, running
from . import game_options, options
from .terminal import NO_VERDICT, YES, activity, say, warn

MAX_SWEEP_GAMES = 100_000


@click.command()
@game_options.game(required=True, many=True)
@options.engine
@options.least_cost
@options.pin_frontier
@options.output("A .csv or .jsonl file. If it exists, the sweep resumes from it.")
@click.option(
    "--certify", "certificates", metavar="DIR", help="Certify each game, into a folder under DIR."
)
@click.option(
    "--jobs", type=click.IntRange(1), metavar="N", help="Local processes (default: one a core)."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--retry", is_flag=True, help="Redo the rows that stopped at a limit.")
@options.limits
@options.as_json
def sweep(fields: dict[str, Any], output: str | None, as_json: bool, **settings: Any) -> int:
    """Solve or certify many games into a table.

    RANGES is a list such as 5,7,10-20 or 79-106:3. The time limit is for each search.
    """
    lengths, counts = set(fields.pop("length")), set(fields.pop("pebbles"))
    if len(lengths) * len(counts) > MAX_SWEEP_GAMES:
        raise click.UsageError(f"a sweep takes at most {MAX_SWEEP_GAMES:,} games")
    games = [
        Game(length, pebbles, **fields) for pebbles in sorted(counts) for length in sorted(lengths)
    ]
    rows, output = [], None if output == "-" else output
    with (
        activity("sweeping", len(games)) as show,
        closing(running.sweep(games, output, **settings)) as stream,
    ):
        for row in stream:
            rows.append(row)
            show(f"{len(rows)} of {len(games)} games", len(rows))
    if as_json or not output:
        sys.stdout.write(results.render(results.in_order(rows), as_csv=not as_json))
    else:
        say(f"{len(rows)} games in {output}")
    if stopped := sum(row.stopped is not None for row in rows):
        warn(f"{stopped} stopped at a limit; raise it and add --retry")
    return NO_VERDICT if stopped else YES
