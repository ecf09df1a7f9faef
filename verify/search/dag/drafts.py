"""First timetables: an order, fitted into the space, and packed into steps."""

from collections.abc import Iterator
from itertools import count
from random import Random

from .circuit import Circuit, levels
from .orders import bennett, depth_first, hardest_first
from .reversible import without_ghosts
from .spooky import with_ghosts
from .timetable import Timetable, most_ghosts, pack

# A draft gives up after this much work a node, and this much besides.
WORK_PER_NODE, WORK_BESIDES = 60, 2000


def drafts(circuit: Circuit, pebbles: int, effort: int = 1) -> Iterator[Timetable | None]:
    """Legal timetables within `pebbles`, without end, and None for each attempt that fails.

    The likeliest ways come first, and then random ones.
    """
    game = circuit.game
    random = Random(0)
    level = levels(circuit)
    work = effort * (WORK_PER_NODE * len(circuit) + WORK_BESIDES)
    # Whole levels, spaced as the marks on a ruler, make checkpoints for a deep circuit.
    rulers = [[(each & -each) ** power for each in level] for power in (1, 0)]
    worths = [*rulers, level, [1 + len(operands) for operands in circuit.operands]]
    for attempt in count():
        planned = attempt < 4
        noise = 0 if planned else random.choice((0.01, 0.3, 1, 3))
        operands, outputs = hardest_first(circuit, random, noise)
        order = depth_first(operands, outputs)
        if attempt == 2:
            order = sorted(order, key=lambda node: circuit.sites[node])
            order = depth_first(operands, order)
        elif attempt == 3:
            order = sorted(order, key=lambda node: level[node])
        # Pebbles that the sequence leaves unused let its moves run side by side.
        spare = 0 if planned or game.sequential else int(pebbles * random.random() ** 2 / 2)
        table = None
        if game.ghosts:
            worth = worths[min(attempt, 1)] if planned else random.choice(worths)
            sequence = bennett(operands, order, circuit.staying)
            if fitted := with_ghosts(circuit, operands, sequence, pebbles - spare, worth, work):
                table = pack(circuit, fitted, pebbles)
                if game.max_ghosts is not None and most_ghosts(circuit, table) > game.max_ghosts:
                    table = None
        if table is None and (not game.ghosts or game.max_ghosts is not None):
            share = (0.5, 0.3)[attempt % 2] if planned else 0.1 + 0.5 * random.random()
            if fitted := without_ghosts(circuit, operands, order, pebbles - spare, share, work):
                table = pack(circuit, fitted, pebbles)
        yield table
