"""Section 3 and Appendix C: lattice reduction, and the bound on log D."""

from fractions import Fraction
from math import ceil

import sympy

from ....model.factoring import lattice
from ....smt.proofs.factoring import LOG_D_BOUND
from .. import published
from ..claim import Result, Table, claim, require, span, unchecked, verdict
from .construction import proved

TABLE_2_DIMENSION = 600

unchecked(
    "definition-3.1",
    "Definition 3.1",
    "The short bounded basis problem.",
    "A definition. Its first condition has z_t for z_i.",
)
unchecked("remark-3.2", "Remark 3.2", "Related lattice problems.", "Commentary on cited work.")
unchecked("definition-3.3", "Definition 3.3", "The root-Hermite factor.", "A definition.")
unchecked(
    "assumption-3.1", "Assumption 3.1", "BKZ solves SBBP with α = √r δ^(2r) / 2.", "A heuristic."
)
unchecked("conjecture-3.1", "Conjecture 3.1", "Regev's lattice has a short basis.", "A conjecture.")
unchecked(
    "lemma-3.4", "Lemma 3.4", "When the runs suffice to factor N.", "A result cited from elsewhere."
)
unchecked(
    "remark-3.5",
    "Remark 3.5",
    "A complete factorisation follows.",
    "A result cited from elsewhere.",
)


@claim("appendix-c.1", "Appendix C.1", "In a size-reduced basis, ‖b_i‖² ≤ ¼ Σ_{j≤i} ‖b*_j‖².")
def _appendix_c_1(_: bool) -> Result:
    basis = [sympy.Matrix([1, 0]), sympy.Matrix([0, 1])]
    first, star = basis[0], sympy.GramSchmidt(basis)[0]
    left, right = first.dot(first), sympy.Rational(1, 4) * star.dot(star)
    least = min(lattice.root_hermite(row.bkz)[0] for row in published.lattice_rows())
    return Result(
        verdict(left <= right),
        "computed",
        f"The term j = i has coefficient 1: for the unit basis and i = 1 the sides are {left} and "
        f"{right}. So r/4 becomes (r+3)/4. The next step has a factor δ⁴ to spare, which covers "
        f"this for r ≥ {ceil(3 / (least**4 - 1))}, and so in every row of Tables 4-6.",
    )


@claim(
    "appendix-c.3", "Appendix C.3", "The bound on log D follows from Lemma 3.4 and Assumption 3.1."
)
def _appendix_c_3(_: bool) -> Result:
    return proved(
        [LOG_D_BOUND],
        "The algebra is proved by sympy, on the formula that the tables are computed with. Lemma "
        "3.4 and Assumption 3.1 are its premises, with C = 1 and D = 2√d R, and are not checked.",
    )


@claim("table-2", "Table 2, Appendix C.2", "Root-Hermite factors and costs of BKZ.")
def _table_2(_: bool) -> Result:
    rows, agree = [], True
    for row in published.lattice_rows():
        factors = {round(end, 14) for end in lattice.root_hermite(row.bkz)}
        cycles = {ceil(end) for end in lattice.log_cycles(row.bkz, TABLE_2_DIMENSION)}
        require(len(factors) == len(cycles) == 1, "the intervals are narrow enough to round")
        agree &= factors == {Fraction(row.root_hermite)} and cycles == {row.log_cycles}
        rows.append((row.bkz, f"{float(*factors):.14f}", *cycles))
    dimensions = [
        row.d + row.m for row in (*published.fibonacci_rows(), *published.pebbling_rows())
    ]
    return Result(
        verdict(agree),
        "computed",
        "Recomputed in interval arithmetic from the formulas of the lattice estimator, with "
        f"exponents rounded up. The costs are for dimension {TABLE_2_DIMENSION}; Tables 4-6 use d "
        f"+ m = {span(dimensions)}.",
        Table(("β", "Root-Hermite factor", "log₂ cycles"), rows),
    )
