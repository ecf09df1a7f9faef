"""A schedule as a space-time grid, and that grid as text. It needs no plotting library."""

from contextlib import suppress
from dataclasses import dataclass

from ...model import Audit, Schedule, audit
from ...model.auditor import EMPTY, GHOST, PEBBLE, SYMBOLS, Board, RuleBroken


@dataclass(frozen=True)
class Timeline:
    """A row for every `steps_per_row` steps, up to the violation if there is one.

    A cell is a pebble if one of its sites counts as space in one of its steps, and otherwise a
    ghost if one is. `space` has each row's peak; an illegal step has none.
    """

    cells: list[list[int]]
    space: list[int]
    steps_per_row: int
    sites_per_column: int
    result: Audit


def timeline(schedule: Schedule, max_rows: int, max_columns: int) -> Timeline:
    result, length = audit(schedule), schedule.game.length
    steps = schedule.steps[: result.violation.step] if result.violation else schedule.steps
    height, width = max(1, -(-len(steps) // max_rows)), -(-length // max_columns)
    board, cells, space = Board(schedule.game), [], []
    for start in range(0, len(steps), height):
        sites = bytearray(board.sites)
        with suppress(RuleBroken):
            for step in steps[start : start + height]:
                board.play(step)
                for move in step:
                    sites[move.site] = PEBBLE
        blocks = (sites[first : first + width] for first in range(1, length + 1, width))
        cells.append([PEBBLE if PEBBLE in b else GHOST if GHOST in b else EMPTY for b in blocks])
        space.append(max(result.space_per_step[start : start + height], default=0))
    return Timeline(cells, space, height, width, result)


def caption(result: Audit) -> str:
    if broken := result.violation:
        return f"illegal at step {broken.step}: {broken.message}"
    return f"depth {result.depth}, cost {result.cost}, space {result.space}"


def as_text(schedule: Schedule, max_rows: int, max_columns: int) -> list[str]:
    view = timeline(schedule, max_rows, max_columns)
    rows = [[SYMBOLS[cell] for cell in row] for row in view.cells]
    if (broken := view.result.violation) and rows:
        site = min(max(broken.site, 1), schedule.game.length)
        rows[-1][(site - 1) // view.sites_per_column] = "X"
    lines = [
        f"{schedule.game}: {caption(view.result)}",
        "o pebble, ~ ghost, . empty" + ", X violation" * bool(broken),
    ]
    if view.steps_per_row > 1 or view.sites_per_column > 1:
        lines.append(f"a cell is {view.steps_per_row} steps by {view.sites_per_column} sites")
    lines.append(f"{'step':>7} space")
    for number, (row, space) in enumerate(zip(rows, view.space, strict=True)):
        lines.append(f"{number * view.steps_per_row + 1:>7} {space or '':>5} {''.join(row)}")
    return lines
