"""The commands certify and check."""

from typing import Any

import click

from ... import smt
from ...model import Game
from ...smt import Limits
from .. import certifying
from . import game_options, options
from .searching import EXIT_CODES
from .terminal import NO, YES, activity, say, say_json


@click.command()
@game_options.game(required=True)
@click.option("--output", required=True, metavar="DIR", help="A new or empty folder.")
@options.least_cost
@options.limits
@options.as_json
def certify(
    fields: dict[str, Any], output: str, least_cost: bool, limits: Limits, as_json: bool
) -> int:
    """Write a certificate of a game's least depth."""
    with activity("solving and proving"):
        best = certifying.certify(Game(**fields), output, least_cost=least_cost, limits=limits)
    cost = best.cost if least_cost else None
    if as_json:
        say_json({"game": best.game, "status": best.status, "depth": best.depth, "cost": cost})
    elif best.schedule:
        say(f"certified in {output}: {_statement(best.game, best.depth, cost)}")
    else:
        say(f"infeasible: {best.game} has no schedule, and so no certificate")
    return EXIT_CODES[best.status]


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
