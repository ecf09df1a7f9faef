"""The arithmetic of Theorem 4.1, and the derivation in Appendix C.3."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, cast

import sympy
import z3

from ...model.factoring.parameters import falling_terms, rising_terms
from ...model.lemmas import SPACE_OFFSET, SPACE_SLOPE
from .prover import Fact, Goal, Proof

QUBIT_FACTOR = Fraction("1.3")
LARGE_LOG_LOG_D = 14


def _theorem_steps(factor: Fraction) -> Iterator[Goal]:
    log_d, length, depth = z3.Ints("log_D length depth")
    yield Goal("depth 4 log D", [length == 2 * log_d, depth == 2 * length], depth == 4 * log_d)
    log_log_d, pebbles, moves, n, ancilla = cast(Any, z3.Reals("x pebbles moves n ancilla"))
    exact = cast(Any, z3.RealVal)
    slope, offset = exact(SPACE_SLOPE), exact(SPACE_OFFSET)
    yield Goal(
        f"the qubit bound, for log log D ≥ {LARGE_LOG_LOG_D}",
        [
            log_log_d >= LARGE_LOG_LOG_D,
            n > 0,
            ancilla >= 0,
            pebbles < slope * (log_log_d + 1) - offset + 1,  # the 1s: log 2, and rounding up
            2 * moves <= pebbles + 1,  # the 1: site 0, which Pebble(1) reads, is not counted
        ],
        pebbles * n + moves * ancilla <= exact(factor) * (2 * n + ancilla) * log_log_d,
    )


def _derivation_steps(rising: Any) -> Iterator[Fact]:
    n, d, m, delta, big_d = sympy.symbols("n d m delta D", positive=True)

    def log(value: Any) -> Any:
        return sympy.log(value, 2)

    alpha = sympy.sqrt(d + m) / 2 * delta ** (2 * (d + m))  # Assumption 3.1
    radius = big_d / (2 * sympy.sqrt(d))
    left = alpha * sympy.sqrt(m + 1) * 2 ** (n / d)  # Lemma 3.4, with C = 1
    right = sympy.sqrt(2) * radius / sympy.sqrt(d) * (4 * 2**n) ** (-1 / m) / 6
    margin = log(big_d) - rising(d, m, log(delta), log) - falling_terms(n, d, m)
    yield Fact(
        "the log of the ratio of Lemma 3.4's two sides is log D less the bound",
        sympy.simplify(sympy.expand_log(log(right) - log(left) - margin, force=True)) == 0,
    )


THEOREM_4_1 = Proof(_theorem_steps, QUBIT_FACTOR, Fraction("1.23"), "with 1.23 for 1.3")
LOG_D_BOUND = Proof(
    _derivation_steps,
    rising_terms,
    lambda *terms: rising_terms(*terms) - 1,
    "with the bound 1 lower",
)
