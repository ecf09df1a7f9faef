"""The engines on the game of Tables 5-6. Name the parts to run, or none for all."""

import heapq
import sys
import time

from measure import measure, report
from pebblecheck.model import Game, audit
from pebblecheck.verify import sweep
from pebblecheck.verify.catalogue import witnesses
from pebblecheck.verify.claims import published
from pebblecheck.verify.search import astar, paths
from pebblecheck.verify.search.normal_form import Course
from pebblecheck.verify.solving import solve_all

TABLES = "--ending measure --ancilla 1,0,0"


def plain_astar(game: Game) -> tuple[int, int]:
    """The least delay and retreats by the textbook method: a heap, a set, and the heuristic ℓ-f."""
    course = Course([game], pinned=False)
    heap: list[tuple[int, int, int, paths.Pebbles]] = [(0, 0, 0, ())]
    seen = set()
    while True:
        delay, cost, stage, pebbles = heapq.heappop(heap)
        if stage == len(course.stages):
            return delay, cost
        if (stage, pebbles) not in seen:
            seen.add((stage, pebbles))
            for state, retreats in paths.successors(course, (stage, pebbles)):
                if state not in seen:
                    heapq.heappush(
                        heap, (delay + (state[0] == stage), cost + len(retreats), *state)
                    )


def numpy_astar() -> None:
    report(f"solve --length 106 --pebbles 5 {TABLES} --least-cost --engine astar")
    game = Game(79, 5, "measure", (1, 0, 0))
    started = time.perf_counter()
    *_, best = astar.search([game], least_cost=True)
    middle = time.perf_counter()
    delay, _ = plain_astar(game)
    fast, slow = middle - started, time.perf_counter() - middle
    assert best.lower_bound == 2 * game.length - 1 + delay
    print(f"{game}: numpy {fast:.2f} s, heapq {slow:.1f} s, {slow / fast:.0f} times")


def diagrams() -> None:
    for pebbles in (5, 7):
        report(f"solve --length 106 --pebbles {pebbles} {TABLES} --engine zdd", repeats=3)


def tables() -> None:
    """One sweep of the games of all 24 rows, in a process of its own so as to measure it."""
    seconds, memory, output = measure(sys.executable, __file__, "--sweep")
    print(f"{seconds:8.2f} s {memory:6.0f} MiB  the least depths of Tables 5-6\n{output}")


def sweep_tables() -> None:
    for row in sweep(map(published.row_game, published.pebbling_rows()), jobs=1):
        print(row.game, row.status, row.depth)


def twelve_pebbles() -> None:
    report(f"solve --length 106 --pebbles 12 {TABLES}")


def cross_check() -> None:
    """A* repeats the shipped optima for s=7, in more memory than `verify --full` may take."""
    seconds, memory, output = measure(sys.executable, __file__, "--cross-check")
    print(f"{seconds:8.2f} s {memory:6.0f} MiB  A* on the shipped games with s=7\n{output}")


def repeat_with_astar() -> None:
    for pinned in (True, False):
        games = [game for game in witnesses.shipped_games(pinned) if game.pebbles == 7]
        for game, best in solve_all(games, "astar", least_cost=True, pinned=pinned).items():
            shipped = audit(witnesses.witness(game, pinned))
            assert (best.status, best.depth, best.cost) == ("optimal", shipped.depth, shipped.cost)
            print(game, "pinned" if pinned else "free", best.depth, best.cost)


def long_line() -> None:
    report("solve --length 1000 --pebbles 10 --time-limit 30")


PARTS = {
    part.__name__: part
    for part in (numpy_astar, diagrams, tables, twelve_pebbles, cross_check, long_line)
}
MEASURED = {"--sweep": sweep_tables, "--cross-check": repeat_with_astar}

for name in sys.argv[1:] or PARTS:
    (PARTS | MEASURED)[name]()
