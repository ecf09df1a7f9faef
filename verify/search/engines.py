"""Choosing and running an engine. Each is imported only when it is used."""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import comb

from ...model import Game, audit
from ...model.bounds import capacity, minimum_depth, too_few_pebbles
from ...model.finding import Finding
from .normal_form import group_by_search

ENGINES = ("auto", "exhaustive", "z3", "astar", "zdd")
FEW_STATES = 50_000
"""Under about this many pebble sets, A* is done before numba has loaded."""


def choose(game: Game, engine: str, pinned: bool) -> str:
    """The engine that will run, or ValueError if the one asked for cannot play this game."""
    if engine not in ENGINES:
        raise ValueError(f"engine must be one of {', '.join(ENGINES)}")
    if not game.is_paper_line and (engine in ("astar", "zdd") or pinned):
        what = "a pinned frontier" if pinned else engine
        advice = "" if pinned else "; use the engine auto, exhaustive or z3"
        raise ValueError(f"{what} needs a line, the rules active-sets and no ghost cap{advice}")
    if engine in ("astar", "zdd") and not game.ghosts:
        raise ValueError(f"{engine} needs ghosts; use the engine auto, exhaustive or z3")
    if engine == "z3" and pinned:
        raise ValueError("z3 plays the literal rules only, and cannot pin the frontier")
    if engine != "auto":
        return engine
    if not (game.ghosts and game.is_paper_line):
        return "exhaustive"
    markers = max(0, min(capacity(game) - 2, game.length // 2, 20))
    return "astar" if comb(game.length, markers) <= FEW_STATES else "zdd"


def groups(games: Sequence[Game], engine: str, pinned: bool) -> list[list[Game]]:
    """Split games into those that one search answers, the longest game of each group first."""
    shared = [game for game in games if choose(game, engine, pinned) in ("astar", "zdd")]
    if len(shared) < 2:
        shared = []
    grouped = set(shared)
    return group_by_search(shared, pinned) + [[game] for game in games if game not in grouped]


def findings(
    games: Sequence[Game], engine: str, least_cost: bool, pinned: bool
) -> Iterator[tuple[str, Finding]]:
    """All that is learnt about one group of games, and who found it."""
    from . import planner

    name = choose(games[0], engine, pinned)
    unsettled = []
    for game in games:
        if engine == "auto" and too_few_pebbles(game):
            yield "bounds", Finding(game, infeasible=True)
            continue
        # A planned schedule is the answer at a limit, and if it meets Remark 2.7, the optimum.
        plans = () if pinned or not game.is_paper_line else planner.schedules(game)
        for plan in islice(plans, 1 if len(games) > 1 else None):
            cheapest = audit(plan).cost == minimum_depth(game)
            shortest = len(plan.steps) == minimum_depth(game)
            yield "planner", Finding(game, schedule=plan, cheapest=cheapest)
            if shortest and (cheapest or not least_cost) and engine not in ("exhaustive", "z3"):
                break
        else:
            unsettled.append(game)
    if unsettled:
        yield from ((name, finding) for finding in run(name, unsettled, least_cost, pinned))


def run(name: str, games: Sequence[Game], least_cost: bool, pinned: bool) -> Iterator[Finding]:
    """One engine alone, with no help from the planner."""
    if name == "exhaustive":
        from . import exhaustive

        return exhaustive.search(games[0], pinned)
    if name == "z3":
        from ...smt import bmc

        return bmc.search(games[0], least_cost)
    if name == "astar":
        from . import astar

        return astar.search(games, pinned, least_cost)
    from . import zdd

    return zdd.search(games, pinned, least_cost)
