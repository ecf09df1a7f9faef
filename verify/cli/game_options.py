"""The flags that describe a game, and the format of a schedule's file."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from ...model.formats import READERS
from ...model.formats.draft import ancilla_list
from ...model.game import ENDINGS, MAX_LENGTH
from .options import Command, parsed, ranges


def game(required: bool, many: bool = False) -> Callable[[Command], Command]:
    """Pass the flags that were given as `fields`, a dictionary of Game's fields."""

    def count(least: int) -> dict[str, Any]:
        if many:
            return {"callback": parsed(ranges), "metavar": "RANGES", "required": required}
        return {"type": click.IntRange(least, MAX_LENGTH), "metavar": "N", "required": required}

    flags = (
        click.option("--length", **count(1), help="The number of sites, ℓ."),
        click.option("--pebbles", **count(0), help="The space limit, s."),
        click.option(
            "--ending", type=click.Choice(ENDINGS), help="How the game ends (default: clean)."
        ),
        click.option(
            "--ancilla",
            callback=parsed(ancilla_list),
            metavar="LIST",
            help="Extra space of a move at sites 1, 2, ...; repeats.",
        ),
        click.option(
            "--sequential/--parallel", default=None, help="At most one Pebble or Unpebble a step."
        ),
        click.option(
            "--ghosts/--no-ghosts",
            default=None,
            help="Without ghosts, the classical reversible game.",
        ),
    )

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_fields(**arguments: Any) -> Any:
            names = ("length", "pebbles", "ending", "ancilla", "sequential", "ghosts")
            given = {name: value for name in names if (value := arguments.pop(name)) is not None}
            return command(fields=given, **arguments)

        for flag in reversed(flags):
            flag(with_fields)
        return with_fields

    return decorate


file_format = click.option(
    "--format", type=click.Choice(list(READERS)), help="Override the recognised format."
)
