"""The searches that several claims and the pictures share."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache

from ...model import Game, audit
from ...model.bounds import minimum_depth
from ..catalogue.witnesses import shipped_games, witness
from ..search.engines import groups
from ..solving import Solution, progress, solve_all
from . import published
from .claim import require

QUICK_PEBBLES = 5
"""Plain `verify` repeats the searches behind the shipped schedules up to this many pebbles."""

CROSS_CHECKED_PEBBLES = 6
"""Up to this many pebbles, A* repeats what the decision diagrams found. `--full` adds Figure 2."""


@dataclass(frozen=True)
class Optimum:
    """An audited schedule's figures, and whether this run proved each the least."""

    depth: int
    cost: int
    depth_proved: bool
    cost_proved: bool


def table_optimum(game: Game, pinned: bool, full: bool) -> Optimum:
    shipped = audit(witness(game, pinned))
    searched = full or (game.pebbles or 0) <= QUICK_PEBBLES
    if searched:
        best = _table_search(game.pebbles, pinned)[game]
        require(_figures(best) == (shipped.depth, shipped.cost), f"the shipped {game} is optimal")
    return Optimum(
        shipped.depth, shipped.cost, searched or shipped.depth == minimum_depth(game), searched
    )


@cache
def _table_search(pebbles: int | None, pinned: bool) -> dict[Game, Solution]:
    games = [game for game in shipped_games(pinned) if game.pebbles == pebbles]
    return cross_checked(games, pinned, least_cost=True)


def cross_checked(
    games: Sequence[Game], pinned: bool, least_cost: bool = False, every: bool = False
) -> dict[Game, Solution]:
    """The optima by decision diagrams, and by A* too for `every` game or the quick ones."""
    solutions = solve_all(games, "zdd", least_cost, pinned)
    few = [game for game in games if every or (game.pebbles or 0) <= CROSS_CHECKED_PEBBLES]
    for game, second in solve_all(few, "astar", least_cost, pinned).items():
        compared = 1 + least_cost
        agree = _figures(second)[:compared] == _figures(solutions[game])[:compared]
        require(agree, f"zdd and astar agree on {game}")
    return solutions


def _figures(solution: Solution) -> tuple[int | None, int | None]:
    return solution.depth, solution.cost


@cache
def figure_2_curve(pebbles: int, pinned: bool, full: bool = False) -> dict[int, int]:
    """The least depth above 2ℓ-1 for ending keep, at the lengths that were published."""
    games = [Game(length, pebbles, "keep") for length in published.figure_2_delays()[pebbles]]
    solutions = cross_checked(games, pinned, every=full)
    return {game.length: (solutions[game].depth or 0) - minimum_depth(game) for game in games}


@cache
def longest_at_minimum_depth(pebbles: int, pinned: bool) -> int:
    """For ending keep. Lengths are tried up to some way past the published one."""
    lengths = range(1, 3 * published.figure_2_longest()[pebbles] // 2 + 2)
    games = {Game(length, pebbles, "keep"): 2 * length - 1 for length in lengths}
    return max(game.length for game in winnable_within(games, pinned))


def winnable_within(depths: Mapping[Game, int], pinned: bool = False) -> Iterator[Game]:
    """The games that have a schedule within their depth. Each search stops once that is known."""
    for group in groups(list(depths), "zdd", pinned):
        undecided = set(group)
        with closing(progress(group, "zdd", pinned=pinned)) as stream:
            for known in stream:
                within = known.depth is not None and known.depth <= depths[known.game]
                beyond = known.lower_bound is None or known.lower_bound > depths[known.game]
                if known.game in undecided and (within or beyond):
                    undecided.remove(known.game)
                    if within:
                        yield known.game
                if not undecided:
                    break
        require(not undecided, "the search decides every game")


@cache
def smallest_counterexamples() -> tuple[Solution, Solution, Solution]:
    """Against Appendix B, for ending clean, by length and then pebbles.

    First the optimum of the smallest game that cannot be won pinned. Then the true and the pinned
    optimum of the smallest game that can, but more slowly.
    """
    games = [Game(length, pebbles) for length in range(1, 17) for pebbles in range(1, length + 1)]
    true, pinned = (solve_all(games, "astar", False, pin) for pin in (False, True))
    beaten = [game for game in games if true[game].depth != pinned[game].depth]
    lost = next(game for game in beaten if pinned[game].status == "infeasible")
    slower = next(game for game in beaten if pinned[game].status == "optimal")
    return true[lost], true[slower], pinned[slower]
