"""A sweep's row: what it holds, and whether it agrees with itself."""

from dataclasses import dataclass, fields
from typing import Any, get_args

from ...model import Game
from ...model.bounds import minimum_depth, too_few_pebbles
from ...model.files import quoted
from ..solving import Status

NUMBERS = ("length", "pebbles", "depth", "cost", "space", "lower_bound")
FLAGS = ("sequential", "ghosts", "pinned", "least_cost")


@dataclass(frozen=True, repr=False)
class SweepRow:
    """A Solution without its schedule. `certificate` is a folder's name, if one was made.

    It is true if the game has a schedule.
    """

    game: Game
    pinned: bool
    status: Status
    depth: int | None
    cost: int | None
    space: int | None
    lower_bound: int | None
    least_cost: bool
    engine: str | None
    stopped: str | None
    certificate: str | None

    def __bool__(self) -> bool:
        return self.status in ("optimal", "feasible")

    def __repr__(self) -> str:
        return f"<SweepRow {self.game}: {self.status}{f', depth {self.depth}' * bool(self)}>"


GAME_COLUMNS = ["length", "pebbles", "ending", "ancilla", "sequential", "ghosts"]
COLUMNS = GAME_COLUMNS + [field.name for field in fields(SweepRow)][1:]


def to_record(row: SweepRow) -> dict[str, Any]:
    return {name: getattr(row.game if name in GAME_COLUMNS else row, name) for name in COLUMNS}


def from_record(record: dict[str, Any]) -> SweepRow:
    """The row of a saved record, or ValueError if no sweep could have written it."""
    game = Game(**{name: record[name] for name in GAME_COLUMNS})
    results = {name: record[name] for name in COLUMNS if name not in GAME_COLUMNS}
    for name, value in results.items():
        if not _fits(name, value):
            raise ValueError(f"{quoted(value)} is not a value for {name}")
    row = SweepRow(game, **results)
    if cause := _contradiction(row):
        raise ValueError(f"the row for {game} contradicts itself: {cause}")
    return row


def _fits(name: str, value: Any) -> bool:
    if name == "status":
        return value in get_args(Status)
    if name in FLAGS:
        return type(value) is bool
    if value is None or name in NUMBERS:
        return value is None or type(value) is int
    return isinstance(value, str) and value.replace("-", "").isalnum() and value[0] != "-"


def _contradiction(row: SweepRow) -> str | None:
    """A file has no schedules to audit, so this is all that can be asked of it."""
    game = row.game
    if not row:
        if (row.depth, row.cost, row.space) != (None, None, None):
            return f"it is {row.status}, but has a schedule's figures"
        if row.status == "infeasible" and game.ghosts and not (row.pinned or too_few_pebbles(game)):
            return "it is infeasible, but has pebbles enough"
        return None
    if row.depth is None or row.cost is None or row.space is None or row.lower_bound is None:
        return f"it is {row.status}, but lacks a depth, cost, space or lower bound"
    if row.depth < (least := max(row.lower_bound, minimum_depth(game))):
        return f"depth {row.depth} is below the lower bound of {least}"
    if row.status == "optimal" and row.depth > row.lower_bound:
        return f"it is optimal at depth {row.depth}, but its lower bound is {row.lower_bound}"
    if row.cost < minimum_depth(game):
        return f"no schedule costs as little as {row.cost}"
    if too_few_pebbles(game) or (game.pebbles is not None and row.space > game.pebbles):
        return "its schedule cannot fit in its pebbles"
    return None
