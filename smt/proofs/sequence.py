"""Proposition 2.14 and the constants of Theorem 2.12, by sympy in exact arithmetic."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from typing import Any

import sympy

from ...model import lemmas
from ...model.sequence import BASE_CASES, a, recurrence
from .prover import Fact, Proof

REACH = 10
"""A_k is rewritten in the three terms from A_{k-REACH} on, which exist for k > REACH."""

_x: Any = sympy.Symbol("x")
_A: Any = sympy.Function("A")
_k: Any = sympy.Symbol("k", integer=True)
_window: Any = sympy.symbols("p q r", positive=True)

CHARACTERISTIC: Any = sympy.Poly(_x**3 - recurrence(lambda k: _x**k, 3), _x)


@cache
def alpha_enclosure() -> tuple[Fraction, Fraction]:
    """Exact fractions on either side of α. There is one real root, or this fails."""
    [((low, high), _)] = CHARACTERISTIC.intervals(eps=sympy.Rational(1, 10**20))
    return Fraction(low.p, low.q), Fraction(high.p, high.q)


def _in_window(index: Any) -> Any:
    offset = int(index - _k) + REACH
    return _window[offset] if offset < 3 else recurrence(_in_window, index)


def _sign_steps(first: int, sign: Callable[[Any], str], difference: Any) -> Iterator[Fact]:
    """Show that `difference` has the sympy property `sign(k)` for every k >= first."""
    positive = min(BASE_CASES.values()) > 0 and recurrence(_in_window, _k - REACH + 3).is_positive
    yield Fact("every term is positive, by induction", positive)
    yield Fact(
        f"k = {first}..{REACH}, by evaluation",
        all(getattr(sympy.Integer(difference(a, k)), sign(k)) for k in range(first, REACH + 1)),
    )
    yield Fact(
        f"every k > {REACH}, by rewriting in three earlier terms",
        getattr(sympy.expand(difference(_in_window, _k)), sign(REACH + 1)),
    )


def _partial_sum_steps(excess: Any) -> Iterator[Fact]:
    def total(term: Callable[[int], int], n: int) -> int:
        return sum(map(term, range(1, n + 1)))

    yield Fact("k = 4, 5, by evaluation", excess(a, 4, total) == excess(a, 5, total) == 0)
    i, j = sympy.symbols("i j", integer=True, positive=True)

    def whole(term: Any, n: Any) -> Any:
        return sympy.Sum(term(i), (i, 1, n))

    def first_term_apart(term: Any, n: Any) -> Any:
        rest: Any = sympy.Sum(term(i), (i, 2, n))
        return term(1) + rest.change_index(i, i - 1)

    for parity, k in (("even", 2 * j + 4), ("odd", 2 * j + 5)):
        change = excess(_A, k, first_term_apart) - excess(_A, k - 2, whole)
        change = change.subs(_A(k), recurrence(_A, k))
        yield Fact(f"the step from k-2 to k, for {parity} k >= 6", sympy.expand(change) == 0)


def _growth_steps(excess: Any) -> Iterator[Fact]:
    root = sympy.sqrt(69)
    printed = (sympy.cbrt(9 - root) + sympy.cbrt(9 + root)) / sympy.cbrt(18)
    yield Fact(
        "the printed α is the one real root of x³ - x - 1",
        printed.is_real
        and CHARACTERISTIC.count_roots() == 1
        and sympy.minimal_polynomial(printed, _x) == CHARACTERISTIC.as_expr(),
    )
    above = alpha_enclosure()[1]
    yield Fact(
        "k = 7, 8, 9, with a fraction above α", all(excess(a, k, above) >= 0 for k in (7, 8, 9))
    )
    change = excess(_A, _k, _x) - recurrence(lambda k: excess(_A, k, _x), _k)
    change = sympy.expand(change.subs(_A(_k), recurrence(_A, _k)) / _x ** (_k - 3))
    yield Fact(
        "the excess obeys the recurrence, so it stays non-negative",
        sympy.rem(sympy.powsimp(change), CHARACTERISTIC.as_expr(), _x) == 0,
    )


def _constant_steps(constants: tuple[Fraction, Fraction]) -> Iterator[Fact]:
    slope, shift = constants[0], 3 - constants[1]
    below = alpha_enclosure()[0]
    yield Fact("1 / log α ≤ 2.47, as α^247 ≥ 2^100", below**slope.numerator >= 2**slope.denominator)
    yield Fact(
        "-log 0.94 / log α ≤ 3 - 2.77, as α^23 · 0.94^100 ≥ 1",
        below**shift.numerator * lemmas.GROWTH_FACTOR**shift.denominator >= 1,
    )


PROPOSITION_2_14 = (
    Proof(
        partial(_sign_steps, 2, lambda k: "is_zero" if k == 3 else "is_positive"),
        lemmas.increase,
        lambda a, k: lemmas.increase(a, k) - 1,
        "with the increase lessened by 1",
    ),
    Proof(
        _partial_sum_steps,
        lemmas.partial_sum_excess,
        lambda a, k, total: lemmas.partial_sum_excess(a, k, total) + a(k - 1) - a(k - 2) - 1,
        "with a term added that vanishes only for small k",
    ),
    Proof(
        partial(_sign_steps, 6, lambda _: "is_zero"),
        lemmas.difference_excess,
        lambda a, k: lemmas.increase(a, k) - a(k - 4),
        "with A_{k-4} for A_{k-5}",
    ),
    Proof(
        partial(_sign_steps, 4, lambda _: "is_nonnegative"),
        lemmas.convexity,
        lambda a, k: -lemmas.convexity(a, k),
        "with the inequality reversed",
    ),
    Proof(
        _growth_steps,
        lemmas.growth_excess,
        lambda a, k, alpha: lemmas.growth_excess(a, k, alpha) - alpha**k / 100,
        "with 0.95 for 0.94",
    ),
)

CONSTANTS = Proof(
    _constant_steps,
    (lemmas.SPACE_SLOPE, lemmas.SPACE_OFFSET),
    (Fraction("2.46"), lemmas.SPACE_OFFSET),
    "with 2.46 for 2.47",
)
