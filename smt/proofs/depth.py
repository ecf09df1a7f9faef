"""Remark 2.7, that depth is at least 2ℓ, for symbolic ℓ."""

from collections.abc import Iterator
from typing import Any

import z3

from ...model import Game
from ..encoding import Formula
from .prover import Goal, Proof


def _local_rule(before: Any, after: Any, i: Any) -> Any:
    """A site fills only beside a non-empty one, and empties only beside one that stays so."""
    return z3.And(
        z3.Implies(after(i), z3.Or(before(i), before(i - 1))),
        z3.Implies(before(i), z3.Or(after(i), after(i - 1))),
    )


def _steps(extra: int) -> Iterator[Goal]:
    formula = Formula(Game(3), 1)

    def literal(number: int) -> Any:
        return z3.Bool(f"x{number}") if number > 0 else z3.Not(z3.Bool(f"x{-number}"))

    def non_empty(time: int) -> Any:
        return lambda site: literal(formula.used[time, site] if site else formula.true)

    yield Goal(
        "the encoded rules give the local rule at a first, an inner and a last site",
        [z3.Or([literal(number) for number in clause]) for clause in formula.clauses],
        z3.And([_local_rule(non_empty(0), non_empty(1), site) for site in formula.sites]),
    )

    integers: Any = z3.Ints("length time f next_f i")
    length, time, f, next_f, i = integers
    before, after = (z3.Function(name, z3.IntSort(), z3.BoolSort()) for name in ("was", "is"))
    reached = z3.Bool("reached")

    def rightmost(state: Any, site: Any) -> Any:
        beyond = z3.ForAll(i, z3.Implies(i > site, z3.Not(state(i))))
        return z3.And(site >= 0, site <= length, state(site), beyond)

    def invariant(time: Any, f: Any, reached: Any) -> Any:
        return z3.And(f <= time, z3.Implies(reached, time + f >= 2 * length + extra))

    yield Goal("the invariant at the start", [time == 0, f == 0], invariant(time, f, False))
    yield Goal(
        "each step keeps f ≤ t and, once ℓ is reached, t + f ≥ 2ℓ (f the rightmost non-empty site)",
        [
            rightmost(before, f),
            rightmost(after, next_f),
            *(z3.Implies(site >= 1, _local_rule(before, after, site)) for site in (f, next_f)),
            invariant(time, f, reached),
        ],
        invariant(time + 1, next_f, z3.Or(reached, after(length))),
    )
    yield Goal("the end", [invariant(time, f, True), f == 0], time >= 2 * length + extra)


MINIMUM_DEPTH = Proof(_steps, 0, 1, "with 2ℓ+1")
