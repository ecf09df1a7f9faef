"""The cost of factoring by Regev's algorithm with pebbling, beside the paper's two baselines."""

from dataclasses import dataclass, replace
from typing import Literal

from ..model import Game, Schedule
from ..model.bounds import minimum_depth, too_few_pebbles
from ..model.finding import Finding
from ..smt import LimitReached, Limits
from ..smt.supervision.limits import DEFAULT_LIMITS
from .catalogue.witnesses import shipped_games, witness
from .solving import Solution, solve, updated

BITS = range(64, 2**16 + 1)
BLOCK_SIZES = range(41, 2001)
WINDOWS = range(1, 9)
SECONDS_IF_SHIPPED = 2.5
SECONDS_OTHERWISE = 20


@dataclass(frozen=True)
class Baseline:
    name: str
    depth: int
    per_run: int
    overall: int
    qubits_per_bit: float


@dataclass(frozen=True)
class Estimate:
    """Depth and counts are in multiplications mod N, and are those of the audited `schedule`.

    optimality, of the depth: "proved" in this run; "recorded", for a shipped schedule whose lower
        bound `verify --full` recomputes; or "upper-bound".
    lower_bound: what this run proved.
    """

    d: int
    m: int
    log_d: int
    length: int
    depth: int
    per_run: int
    overall: int
    qubits_per_bit: float
    optimality: Literal["proved", "recorded", "upper-bound"]
    lower_bound: int
    baselines: tuple[Baseline, ...]
    schedule: Schedule


class TooFewPebbles(ValueError):
    pass


def estimate(
    bits: int, bkz: int, pebbles: int, window: int = 2, *, limits: Limits = DEFAULT_LIMITS
) -> Estimate:
    """Take the fewest runs among the parameters of least log D, and the best schedule to be had.

    With no time limit, a shipped schedule is used as it is, and other games get a short search.
    """
    from ..model.factoring import parameters

    for name, value, allowed in (
        ("bits", bits, BITS),
        ("bkz", bkz, BLOCK_SIZES),
        ("window", window, WINDOWS),
    ):
        if value not in allowed:
            raise ValueError(f"{name} must be from {allowed[0]} to {allowed[-1]}")
    d, m, log_d = parameters.choose_for_window(bits, bkz, window)
    game = parameters.pebble_game(log_d, window, pebbles)
    if too_few_pebbles(game):
        raise TooFewPebbles(f"no schedule exists for {game}")
    best, shipped = _best_schedule(game, limits)
    if not (best.schedule and best.depth and best.cost and best.space and best.lower_bound):
        raise LimitReached(best.stopped or "time")
    optimality = (
        "proved" if best.depth == best.lower_bound else "recorded" if shipped else "upper-bound"
    )
    return Estimate(
        d=d,
        m=m,
        log_d=log_d,
        length=game.length,
        depth=best.depth,
        per_run=best.cost,
        overall=best.cost * m,
        qubits_per_bit=float(parameters.qubits_per_bit(bits, d, log_d, best.space)),
        optimality=optimality,
        lower_bound=best.lower_bound,
        baselines=_baselines(bits, bkz),
        schedule=best.schedule,
    )


def _best_schedule(game: Game, limits: Limits) -> tuple[Solution, bool]:
    """The best of a search and the shipped schedules that fit, and whether the game has one."""
    fitting = [
        other
        for other in shipped_games(pinned=False)
        if replace(other, pebbles=game.pebbles) == game
        and (other.pebbles or 0) <= (game.pebbles or 0)
    ]
    best = Solution(game, lower_bound=minimum_depth(game))
    if limits.seconds or game not in fitting:
        seconds = limits.seconds or (SECONDS_IF_SHIPPED if fitting else SECONDS_OTHERWISE)
        best = solve(game, least_cost=True, limits=replace(limits, seconds=seconds))
    for other in fitting:
        best = updated(best, "shipped", Finding(game, schedule=witness(other)), least_cost=False)
    return best, game in fitting


def _baselines(bits: int, bkz: int) -> tuple[Baseline, ...]:
    from ..model.factoring import baselines

    many_runs = bits in baselines.SHOR_TRADEOFFS
    shor = baselines.shor(bits, baselines.SHOR_WINDOW, many_runs)
    name = f"Shor, {shor.runs} runs" if many_runs else "Shor, 1 run"
    costs = {name: shor}
    for parts, pebbles in baselines.SHOR_PRODUCT_PEBBLES.items():
        closing = solve(Game(parts - 1, pebbles, "keep"), engine="exhaustive", limits=None)
        assert closing.depth and closing.cost and closing.space
        costs[f"{name}, p={parts}"] = baselines.parallel_shor(
            shor, parts, closing.depth, closing.cost, closing.space
        )
    choices = baselines.fibonacci_choices(bits, bkz)
    r, s = min(
        (choice for choice in choices if choice[1] <= 2), key=lambda choice: choices[choice].depth
    )
    costs[f"Fibonacci, r={r}, s={s}"] = choices[r, s]
    return tuple(
        Baseline(name, c.depth, c.per_run, c.overall, float(c.qubits_per_bit))
        for name, c in costs.items()
    )
