"""The planner's entry points. Its schedules are not audited yet."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ....model.finding import Finding
from ....model.game import Game
from .bounds import least_depth, least_space
from .circuit import Circuit, circuit_of
from .drafts import drafts
from .timetable import Timetable, depth_of, schedule_of


def findings(game: Game, quick: bool = False) -> Iterator[Finding]:
    """A lower bound, or that the game cannot be won, and then ever shallower schedules."""
    circuit = circuit_of(game)
    if least_space(circuit) > circuit.capacity:
        yield Finding(game, infeasible=True)
        return
    bound = least_depth(circuit)
    yield Finding(game, bound)
    best = None
    for table in islice(drafts(circuit, circuit.capacity), 4 if quick else 20):
        if table is not None and (best is None or depth_of(circuit, table) < best):
            best = depth_of(circuit, table)
            yield Finding(game, bound, schedule_of(circuit, table))
            if best == bound:
                return


def least_pebbles_bound(game: Game) -> int:
    """No schedule of the game takes less space, whatever its own limit."""
    return least_space(circuit_of(game))


def fewest_pebbles(game: Game, max_depth: int | None = None) -> Iterator[Finding]:
    """Schedules for the game with ever fewer pebbles, each within `max_depth`."""
    circuit = circuit_of(game)
    low, high = least_space(circuit), circuit.capacity
    pebbles = high
    while low <= high:
        limited = replace(circuit, game=replace(game, pebbles=pebbles))
        if (table := _draft_within(limited, max_depth)) is None:
            low = pebbles + 1
        else:
            yield Finding(limited.game, least_depth(limited), schedule_of(limited, table))
            high = pebbles - 1
        pebbles = (low + high) // 2


def _draft_within(circuit: Circuit, max_depth: int | None) -> Timetable | None:
    for table in islice(drafts(circuit, circuit.capacity), 4):
        if table is not None and (max_depth is None or depth_of(circuit, table) <= max_depth):
            return table
    return None
