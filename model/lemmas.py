"""The statements of Section 2.3, each written once.

They take their sequences from a `Terms`. Given numbers they are tested against replays of the
algorithms, and given a solver's symbols they are proved, so the two cannot drift apart.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from .auditor import require_legal
from .construction import blast, full_line, unblast
from .game import Game, Schedule
from .sequence import a, a_inverse

GROWTH_FACTOR = Fraction("0.94")
SPACE_SLOPE = Fraction("2.47")
SPACE_OFFSET = Fraction("2.77")


@dataclass(frozen=True)
class Terms:
    """A_k, its inverse, halving rounded down, the two depths, and b_k(t) and u_k(t)."""

    a: Callable[[Any], Any]
    a_inverse: Callable[[Any], Any]
    half: Callable[[Any], Any]
    blast_depth: Callable[[Any], Any]
    unblast_depth: Callable[[Any], Any]
    b: Callable[[Any, Any], Any]
    u: Callable[[Any, Any], Any]


class Case(NamedTuple):
    """If all conditions hold, so does the conclusion, which is only evaluated then."""

    conditions: tuple[Any, ...]
    conclusion: Callable[[], Any]


def holds(cases: Iterable[Case]) -> bool:
    """For numbers: some case applies, and each that applies is true."""
    applying = [case for case in cases if all(case.conditions)]
    return bool(applying) and all(case.conclusion() for case in applying)


# Proposition 2.14. Each function is the difference of an item's two sides.


def increase(a: Callable[[Any], Any], k: Any) -> Any:
    """Item 1: positive for k >= 2, but zero at k = 3."""
    return a(k) - a(k - 1)


def partial_sum_excess(a: Callable[[Any], Any], k: Any, total: Callable[..., Any]) -> Any:
    """Item 2: zero for k >= 4. `total(f, n)` is f(1) + ... + f(n)."""
    return a(k) - 2 - total(lambda i: a(k - 2 * i - 1), (k - 2) // 2)


def difference_excess(a: Callable[[Any], Any], k: Any) -> Any:
    """Item 3: zero for k >= 6."""
    return a(k) - a(k - 1) - a(k - 5)


def convexity(a: Callable[[Any], Any], k: Any) -> Any:
    """Item 4: not negative for k >= 4."""
    return increase(a, k) - increase(a, k - 1)


def growth_excess(a: Callable[[Any], Any], k: Any, alpha: Any) -> Any:
    """Item 5: not negative for k >= 7."""
    return a(k) - GROWTH_FACTOR * alpha**k


# The lemmas.


def segment_depth(x: Terms, k: Any) -> Any:
    """Lemmas 2.15 and 2.16: the depth of Blast, and of Unblast."""
    return x.a(k) - 1


def blast_space(x: Terms, k: Any, t: Any) -> Any:
    """Lemma 2.18: b_k(t), for k >= 2."""
    return x.half(k - x.a_inverse(x.a(k) - t + 1) + 1) + 1


def unblast_recurrence(x: Terms, k: Any, t: Any) -> list[Case]:
    """Lemma 2.19, for k >= 5."""
    return _unblast_cases(x, k, t, lambda: x.half(k - 1))


def unblast_bounds(x: Terms, k: Any, t: Any, r: Any) -> list[Case]:
    """Lemma 2.20, for k >= 6 and any r."""

    def between(upper: Any, lower: Any) -> tuple[Any, Any]:
        return x.a(k) - x.a(upper) + 2 <= t, t <= x.a(k) - x.a(lower) + 1

    def at_most(bound: Any) -> Callable[[], Any]:
        return lambda: x.u(k, t) <= bound

    in_range = (r >= 3, r <= x.half(k - 3))
    undefined = any(condition is False for condition in in_range)
    return [
        Case((t >= 1, t <= x.a(k) - x.a(k - 1) + 1), at_most(k - 3)),
        Case(between(k - 1, k - 2), at_most(k - 4)),
        Case(between(k - 2, k - 3), at_most(k - 5)),
        Case(between(k - 3, k - 5), at_most(k - 6)),
        Case(
            in_range + (() if undefined else between(k - 2 * r + 1, k - 2 * r - 1)),
            at_most(k - r - 5),
        ),
    ]


def covering_r(x: Terms, k: Any, t: Any) -> Any:
    """The r of Lemma 2.20 whose range holds t, if none of the first four ranges does."""
    return x.half(k - x.a_inverse(x.a(k) - t + 1))


# What Algorithms 2.2 and 2.3 do, read off their text. Proofs rest on these, and these on replay.


def blast_depth_rule(x: Terms, k: Any) -> list[Case]:
    """For k >= 4."""
    return [Case((), lambda: x.blast_depth(k) == x.a(k - 3) + x.blast_depth(k - 2))]


def unblast_depth_rule(x: Terms, k: Any) -> list[Case]:
    """For k >= 4. The stage run in parallel lasts as long as the longer of its halves."""
    alone = x.a(k - 2) - x.a(k - 3)
    right, left = x.unblast_depth(k - 2) - alone, x.blast_depth(k - 3)
    rest = alone + 1 + x.unblast_depth(k - 3)
    return [
        Case((right >= left,), lambda: x.unblast_depth(k) == rest + right),
        Case((right <= left,), lambda: x.unblast_depth(k) == rest + left),
    ]


def blast_space_rule(x: Terms, k: Any, t: Any) -> list[Case]:
    """For k >= 4."""
    marker = x.a(k - 3)
    return [
        Case((t == 1,), lambda: x.b(k, t) == 1),
        Case((t >= 2, t <= marker), lambda: x.b(k, t) == 2),
        Case((t > marker, t < x.a(k)), lambda: x.b(k, t) == 1 + x.b(k - 2, t - marker)),
    ]


def unblast_space_rule(x: Terms, k: Any, t: Any) -> list[Case]:
    """For k >= 5. The marker is unpebbled beside what the last step of a Blast holds."""
    return _unblast_cases(x, k, t, lambda: x.b(k - 3, x.a(k - 3) - 1) + 1)


def _unblast_cases(x: Terms, k: Any, t: Any, at_marker: Callable[[], Any]) -> list[Case]:
    alone, marker_time = x.a(k - 2) - x.a(k - 3), x.a(k - 2)
    return [
        Case((t >= 1, t <= alone), lambda: x.u(k, t) == 1 + x.u(k - 2, t)),
        Case(
            (t > alone, t < marker_time),
            lambda: x.u(k, t) == x.b(k - 3, t - alone) + 1 + x.u(k - 2, t),
        ),
        Case((t == marker_time,), lambda: x.u(k, t) == at_marker()),
        Case((t > marker_time, t < x.a(k)), lambda: x.u(k, t) == x.u(k - 3, t - marker_time)),
    ]


@cache
def _replay(k: int) -> tuple[int, ...]:
    """The space of each step of Algorithm 2.1, as the auditor counts it."""
    return require_legal(Schedule(Game(a(k)), tuple(full_line(k)))).space_per_step


_blast_depth = cache(lambda k: len(blast(0, k)))

REPLAYED = Terms(
    a=a,
    a_inverse=a_inverse,
    half=lambda n: n // 2,
    blast_depth=_blast_depth,
    unblast_depth=lambda k: len(unblast(0, k)),
    b=lambda k, t: _replay(k)[t - 1],
    u=lambda k, t: _replay(k)[_blast_depth(k) + 1 + t],
)
"""The numbers that the real algorithms give."""
