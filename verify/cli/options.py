"""Flags that several commands share."""

import os
import re
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from ...model import InputError
from ...model.formats import READERS
from ...model.formats.draft import ancilla_list, whole_number
from ...model.game import ENDINGS, MAX_LENGTH
from ...smt import Limits
from ..search.engines import ENGINES

Command = Callable[..., Any]
MAX_SWEEP_VALUES = 10_000


def size(text: str) -> int:
    """Bytes, from a figure such as 500M or 4GiB. A bare number is ambiguous."""
    match = re.fullmatch(r"([0-9]{1,12}(?:\.[0-9]+)?) *([KMGT])(?:i?B)?", text.strip(), re.I)
    if not match or not float(match[1]):
        raise ValueError("expected a size with a unit, such as 500M or 4G")
    return int(float(match[1]) * 1024 ** ("KMGT".index(match[2].upper()) + 1))


def ranges(text: str) -> list[int]:
    """The numbers of a list such as 5,7,10-20 or 79-106:3."""
    values: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"([0-9]+)(?:(?:-|\.\.)([0-9]+)(?::([0-9]+))?)?", part.strip())
        if not match:
            raise ValueError("expected numbers or ranges, such as 5,7,10-20 or 79-106:3")
        first, last, stride = (
            whole_number(x, "a number", None)
            for x in (match[1], match[2] or match[1], match[3] or "1")
        )
        if last < first or not stride:
            raise ValueError(f"the range {part} is empty")
        values += range(first, last + 1, stride)[: MAX_SWEEP_VALUES + 1]
        if len(values) > MAX_SWEEP_VALUES:
            raise ValueError(f"more than {MAX_SWEEP_VALUES:,} values")
    return values


def writable(text: str) -> str:
    """Refuse now what could not be written after a long search."""
    path = Path(text)
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(
            "is a folder" if path.is_dir() else "its folder does not exist", source=text
        )
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError("cannot be written", source=text)
    return text


def _parsed(parse: Callable[[str], Any]) -> Callable[..., Any]:
    def callback(_context: click.Context, _parameter: click.Parameter, text: str | None) -> Any:
        try:
            return None if text is None else parse(text)
        except ValueError as error:
            raise click.BadParameter(ascii(str(error))[1:-1]) from None

    return callback


def output(help: str, name: str = "--output") -> Callable[[Command], Command]:
    return click.option(name, callback=_parsed(writable), metavar="FILE", help=help)


def game(required: bool, many: bool = False) -> Callable[[Command], Command]:
    """Pass the flags that were given as `fields`, a dictionary of Game's fields."""

    def count(least: int) -> dict[str, Any]:
        if many:
            return {"callback": _parsed(ranges), "metavar": "RANGES", "required": required}
        return {"type": click.IntRange(least, MAX_LENGTH), "metavar": "N", "required": required}

    flags = (
        click.option("--length", **count(1), help="The number of sites, ℓ."),
        click.option("--pebbles", **count(0), help="The space limit, s."),
        click.option(
            "--ending", type=click.Choice(ENDINGS), help="How the game ends (default: clean)."
        ),
        click.option(
            "--ancilla",
            callback=_parsed(ancilla_list),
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


def limits(command: Command) -> Command:
    """Pass the two limits as `limits`."""

    @click.option(
        "--time-limit",
        type=click.FloatRange(0, min_open=True),
        metavar="SECONDS",
        help="Stop after this long.",
    )
    @click.option(
        "--memory-limit",
        callback=_parsed(size),
        metavar="SIZE",
        help="Such as 4G (default: 60% of what is free).",
    )
    @wraps(command)
    def with_limits(time_limit: float | None, memory_limit: int | None, **arguments: Any) -> Any:
        return command(limits=Limits(time_limit, memory_limit), **arguments)

    return with_limits


as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
engine = click.option("--engine", type=click.Choice(ENGINES), default="auto", show_default=True)
least_cost = click.option(
    "--least-cost", is_flag=True, help="Also minimise the cost, at the least depth."
)
pin_frontier = click.option(
    "--pin-frontier",
    is_flag=True,
    help="Never ghost the rightmost pebble, as in the paper's search.",
)
file_format = click.option(
    "--format", type=click.Choice(list(READERS)), help="Override the recognised format."
)
