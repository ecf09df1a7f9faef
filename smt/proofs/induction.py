"""Lemmas 2.15-2.20 and the space of Theorem 2.12, by strong induction on k in Z3.

The sequences are uninterpreted. Z3 cannot decide them under quantified axioms, so each goal is
given the instances, for the terms in it, of Definition 2.13 and of item 1 of Proposition 2.14.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import permutations
from typing import Any

import z3

from ...model import lemmas
from ...model.lemmas import REPLAYED, Case, Terms, holds
from ...model.sequence import BASE_CASES, a, recurrence
from .prover import Fact, Goal, Proof


def _function(name: str, arity: int) -> Any:
    return z3.Function(name, *[z3.IntSort()] * (arity + 1))


X = Terms(
    a=_function("A", 1),
    a_inverse=_function("A_inverse", 1),
    half=lambda n: n / 2,
    blast_depth=_function("blast_depth", 1),
    unblast_depth=_function("unblast_depth", 1),
    b=_function("b", 2),
    u=_function("u", 2),
)
k: Any = z3.Int("k")
t: Any = z3.Int("t")
r: Any = z3.Int("r")


def _goal(name: str, hypotheses: list[Any], conclusion: Any) -> Goal:
    stated = [*hypotheses, conclusion]
    known = [X.a(index) == value for index, value in BASE_CASES.items()]
    known += [z3.Implies(i >= 4, X.a(i) == recurrence(X.a, i)) for i in _arguments(X.a, stated)]
    for n in _arguments(X.a_inverse, stated):
        j = X.a_inverse(n)
        known.append(z3.Implies(n >= 1, z3.And(j >= 1, X.a(j) <= n, n < X.a(j + 1))))
    for i, j in permutations(_arguments(X.a, stated + known), 2):
        least_gap = z3.If(z3.Or(i == j, z3.And(i == 2, j == 3)), 0, 1)
        known.append(z3.Implies(z3.And(i >= 1, i <= j), X.a(j) - X.a(i) >= least_gap))
    return Goal(name, hypotheses + known, conclusion)


def _arguments(function: Any, formulas: list[Any]) -> list[Any]:
    """The distinct terms that a unary function is applied to."""
    found, seen, todo = {}, set(), list(formulas)
    while todo:
        term = todo.pop()
        if term.get_id() not in seen:
            seen.add(term.get_id())
            todo += term.children()
            if term.decl().eq(function):
                argument = z3.simplify(term.arg(0), sort_sums=True)
                found[argument.sexpr()] = argument
    return [found[text] for text in sorted(found)]


def _all(cases: Iterable[Case]) -> Any:
    return z3.And([z3.Implies(z3.And(*case.conditions), case.conclusion()) for case in cases])


def _some_applies(cases: Iterable[Case]) -> Any:
    return z3.Or([z3.And(*case.conditions) for case in cases])


def _is_step(k: Any, t: Any) -> Any:
    return z3.And(t >= 1, t < X.a(k))


def _by_cases(cases: list[Case], domain: list[Any], known: list[Any], claim: Any) -> Iterator[Goal]:
    yield _goal("the cases of the step cover everything", domain, _some_applies(cases))
    for number, case in enumerate(cases, 1):
        hypotheses = [*domain, *known, *case.conditions, case.conclusion()]
        yield _goal(f"the step, case {number} of {len(cases)}", hypotheses, claim)


def _blast_depth_steps(depth: Any) -> Iterator[Fact | Goal]:
    yield from _by_cases(
        lemmas.blast_depth_rule(X, k),
        [k >= 4],
        [X.blast_depth(k - 2) == depth(X, k - 2)],
        X.blast_depth(k) == depth(X, k),
    )
    yield Fact("k = 1, 2, 3", all(REPLAYED.blast_depth(i) == depth(REPLAYED, i) for i in (1, 2, 3)))


def _unblast_depth_steps(depth: Any) -> Iterator[Fact | Goal]:
    known = [X.unblast_depth(i) == depth(X, i) for i in (k - 2, k - 3)]
    known.append(X.blast_depth(k - 3) == lemmas.segment_depth(X, k - 3))
    claim = X.unblast_depth(k) == depth(X, k)
    yield from _by_cases(lemmas.unblast_depth_rule(X, k), [k >= 4], known, claim)
    yield Fact(
        "k = 1, 2, 3", all(REPLAYED.unblast_depth(i) == depth(REPLAYED, i) for i in (1, 2, 3))
    )


def _blast_space(k: Any, t: Any, space: Any = lemmas.blast_space) -> Any:
    """Lemma 2.18 at one point."""
    return z3.Implies(z3.And(k >= 2, _is_step(k, t)), X.b(k, t) == space(X, k, t))


def _blast_space_steps(space: Any) -> Iterator[Fact | Goal]:
    yield from _by_cases(
        lemmas.blast_space_rule(X, k, t),
        [k >= 4, _is_step(k, t)],
        [_blast_space(k - 2, t - X.a(k - 3), space)],
        _blast_space(k, t, space),
    )
    yield Fact("k = 2, 3", all(REPLAYED.b(i, 1) == space(REPLAYED, i, 1) for i in (2, 3)))


def _unblast_recurrence_steps(cases: Any) -> Iterator[Goal]:
    domain = [k >= 5, _is_step(k, t)]
    yield _goal("the lemma's cases cover every t", domain, _some_applies(cases(X, k, t)))
    known = [_blast_space(k - 3, X.a(k - 3) - 1)]
    yield from _by_cases(lemmas.unblast_space_rule(X, k, t), domain, known, _all(cases(X, k, t)))


def _unblast_bound(k: Any, t: Any, bounds: Any = lemmas.unblast_bounds) -> Any:
    """Lemma 2.20 at one point."""
    cases = bounds(X, k, t, lemmas.covering_r(X, k, t))
    return z3.Implies(z3.And(k >= 6, _is_step(k, t)), _all(cases))


def _unblast_bound_steps(bounds: Any) -> Iterator[Fact | Goal]:
    known = [
        _unblast_bound(k - 2, t, bounds),
        _unblast_bound(k - 3, t - X.a(k - 2), bounds),
        _blast_space(k - 3, t - X.a(k - 2) + X.a(k - 3)),
    ]
    claim = _all(bounds(X, k, t, r))
    yield from _by_cases(lemmas.unblast_recurrence(X, k, t), [k >= 9, _is_step(k, t)], known, claim)
    yield _goal(
        "the lemma's ranges cover every t",
        [k >= 6, _is_step(k, t)],
        _some_applies(bounds(X, k, t, lemmas.covering_r(X, k, t))),
    )
    points = ((i, time) for i in (6, 7, 8) for time in range(1, a(i)))
    yield Fact("k = 6, 7, 8", all(holds(bounds(REPLAYED, i, time, 3)) for i, time in points))


def _theorem_space_steps(saving: int) -> Iterator[Goal]:
    domain, last = [k >= 7, _is_step(k, t)], X.a(k) - 1
    yield _goal("while blasting", [*domain, _blast_space(k, t)], X.b(k, t) <= k - saving)
    yield _goal("at site ℓ", [*domain, _blast_space(k, last)], X.b(k, last) + 1 <= k - saving)
    yield _goal("while unblasting", [*domain, _unblast_bound(k, t)], X.u(k, t) <= k - saving)


def _one_higher(x: Terms) -> Terms:
    return replace(x, u=lambda k, t: x.u(k, t) + 1)


BLAST_DEPTH = Proof(
    _blast_depth_steps, lemmas.segment_depth, lambda x, k: x.a(k - 1), "with A_{k-1} steps"
)
UNBLAST_DEPTH = Proof(
    _unblast_depth_steps, lemmas.segment_depth, lambda x, k: x.a(k), "with A_k steps"
)
BLAST_SPACE = Proof(
    _blast_space_steps,
    lemmas.blast_space,
    lambda x, k, t: lemmas.blast_space(x, k, t + 1),
    "with t+1 for t",
)
UNBLAST_RECURRENCE = Proof(
    _unblast_recurrence_steps,
    lemmas.unblast_recurrence,
    lambda x, k, t: lemmas.unblast_recurrence(replace(x, half=lambda n: x.half(n + 1)), k, t),
    "with (k-1)/2 rounded up",
)
UNBLAST_BOUND = Proof(
    _unblast_bound_steps,
    lemmas.unblast_bounds,
    lambda x, *point: lemmas.unblast_bounds(_one_higher(x), *point),
    "with every bound one lower",
)
THEOREM_SPACE = Proof(_theorem_space_steps, 3, 4, "with k-4 pebbles")
