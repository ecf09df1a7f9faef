"""The commands that make schedules and certificates: solve, construct, certify, check, sweep."""

import sys
from contextlib import closing
from dataclasses import replace
from typing import Any

import click

from ... import model, smt
from ...model import Game, Schedule
from ...model.formats import text
from ...smt import Limits
from .. import solving
from ..solving import Solution
from ..sweeps import results, running
from . import options
from .terminal import INTERRUPTED, NO, NO_VERDICT, YES, activity, say, say_json, warn

MAX_SWEEP_GAMES = 100_000

_CODES = {"optimal": YES, "feasible": YES, "infeasible": NO, "unknown": NO_VERDICT}
_SCHEDULE_FILE = "Write the schedule here: JSON or CSV if the name ends so, else text."


def watched_solve(
    game: Game, limits: Limits, engine: str = "auto", least_cost: bool = False, pinned: bool = False
) -> Solution:
    """Solve, showing the bounds as they close. Ctrl-C gives what is known, as a limit does."""
    known = Solution(game)
    try:
        with (
            activity("searching") as show,
            closing(solving.progress([game], engine, least_cost, pinned, limits)) as stream,
        ):
            for known in stream:
                show(f"depth at least {known.lower_bound}, best so far {known.depth or 'none'}")
    except KeyboardInterrupt:
        return replace(known, stopped="interrupt")
    return known


@click.command()
@options.game(required=True)
@options.engine
@options.least_cost
@options.pin_frontier
@options.output(_SCHEDULE_FILE)
@options.limits
@options.as_json
def solve(
    fields: dict[str, Any],
    engine: str,
    least_cost: bool,
    pin_frontier: bool,
    output: str | None,
    limits: Limits,
    as_json: bool,
) -> int:
    """Find a schedule of least depth.

    At a limit or on Ctrl-C, gives the best audited schedule and the proved lower bound.
    """
    best = watched_solve(Game(**fields), limits, engine, least_cost, pin_frontier)
    summary = best.status + " with the frontier pinned" * pin_frontier
    if best.schedule:
        least = " (the least)" * best.least_cost
        summary += f": depth {best.depth}, cost {best.cost}{least}, space {best.space}"
    if not best.settled:
        summary += f"; depth is at least {best.lower_bound}; stopped by: {best.stopped}"
    record = solving.without_schedule(best) | {"pinned": pin_frontier}
    _deliver(best.schedule, output, summary, record if as_json else None)
    return INTERRUPTED if best.stopped == "interrupt" else _CODES[best.status]


@click.command()
@click.option("--length", type=int, required=True, metavar="N", help="The number of sites, ℓ.")
@options.output(_SCHEDULE_FILE)
@options.as_json
def construct(length: int, output: str | None, as_json: bool) -> int:
    """Build the schedule of Theorem 2.12, of depth 2ℓ."""
    schedule = model.construct(length)
    result = model.audit(schedule)
    record = {
        "game": schedule.game,
        "depth": result.depth,
        "cost": result.cost,
        "space": result.space,
    }
    summary = f"depth {result.depth}, cost {result.cost}, space {result.space}"
    _deliver(schedule, output, summary, record if as_json else None)
    return YES


def _deliver(
    schedule: Schedule | None, output: str | None, summary: str, record: dict[str, Any] | None
) -> None:
    """With nowhere else to go, the schedule is printed under its summary, ready for `audit -`."""
    if schedule and output:
        model.write_schedule(schedule, output)
    if record:
        say_json(record)
    elif schedule and not output:
        sys.stdout.write(f"# {summary}\n{text.write(schedule)}")
        sys.stdout.flush()
    else:
        say(summary)


@click.command()
@options.game(required=True)
@click.option("--output", required=True, metavar="DIR", help="A new or empty folder.")
@options.least_cost
@options.limits
@options.as_json
def certify(
    fields: dict[str, Any], output: str, least_cost: bool, limits: Limits, as_json: bool
) -> int:
    """Write a certificate of a game's least depth."""
    with activity("solving and proving"):
        best = solving.certify(Game(**fields), output, least_cost=least_cost, limits=limits)
    cost = best.cost if least_cost else None
    if as_json:
        say_json({"game": best.game, "status": best.status, "depth": best.depth, "cost": cost})
    elif best.schedule:
        say(f"certified in {output}: {_statement(best.game, best.depth, cost)}")
    else:
        say(f"infeasible: {best.game} has no schedule, and so no certificate")
    return _CODES[best.status]


@click.command()
@click.argument("folder", metavar="DIR")
@options.limits
@options.as_json
def check(folder: str, limits: Limits, as_json: bool) -> int:
    """Check a certificate, with no solver and no search."""
    with activity("checking"):
        verdict = smt.check(folder, limits=limits)
    if as_json:
        say_json(vars(verdict))
    elif verdict.valid:
        say(f"valid: {_statement(verdict.game, verdict.depth, verdict.cost)}")
    else:
        say(f"invalid: {verdict.cause}")
    return YES if verdict.valid else NO


def _statement(game: Game | None, depth: int | None, cost: int | None) -> str:
    return f"the least depth of {game} is {depth}" + (
        f", and the least cost at that depth {cost}" if cost else ""
    )


@click.command()
@options.game(required=True, many=True)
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
    rows = []
    with activity("sweeping") as show, closing(running.sweep(games, output, **settings)) as stream:
        for row in stream:
            rows.append(row)
            show(f"{len(rows)} of {len(games)} games")
    if as_json or not output:
        sys.stdout.write(results.render(running.in_order(rows), as_csv=not as_json))
    else:
        say(f"{len(rows)} games in {output}")
    if stopped := sum(row.stopped is not None for row in rows):
        warn(f"{stopped} stopped at a limit; raise it and add --retry")
    return NO_VERDICT if stopped else YES
