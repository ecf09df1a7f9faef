"""Checking a DRAT proof, with dratify. Nothing here is shared with the solvers.

Only lemmas that follow by unit propagation are accepted, which is all that CaDiCaL needs here.
Every one is checked, used or not, and each is a consequence of the formula.
"""

import re
from contextlib import suppress

import dratify

from ....model.files import InputError, quoted
from ...encoding import Clause

MAX_PROOF_BYTES = 512 * 2**20

ProofStep = tuple[str, tuple[int, ...]]
"""As dratify takes it: "a" to add or "d" to delete, and literals in its own numbering."""

_LINE = re.compile(rb"(d )?((?:-?[1-9][0-9]{0,9} )*+)0")


def parse(proof: bytes, variables: int) -> list[ProofStep]:
    """One clause a line, ended by 0, over the formula's own variables; the last is empty."""
    if len(proof) > MAX_PROOF_BYTES:
        raise InputError(f"larger than the limit of {MAX_PROOF_BYTES:,} bytes")
    literals = {
        b"%d" % literal: dratify.from_dimacs(literal)
        for literal in range(-variables, variables + 1)
        if literal
    }
    steps: list[ProofStep] = []
    for line, text in enumerate(proof.splitlines(), 1):
        match = _LINE.fullmatch(text)
        if not match:
            cause = f"expected a clause ending in 0, not {quoted(text.decode(errors='replace'))}"
            raise InputError(cause, line)
        try:
            clause = tuple(map(literals.__getitem__, match[2].split()))
        except KeyError as error:
            cause = (
                f"the literal {int(error.args[0])} is not among the formula's {variables} variables"
            )
            raise InputError(cause, line) from None
        steps.append(("d" if match[1] else "a", clause))
    if steps[-1:] != [("a", ())]:
        raise InputError("the proof does not end in the empty clause: it is truncated or empty")
    return steps


def check_refutation(clauses: list[Clause], variables: int, proof: bytes) -> None:
    """Raise InputError unless the proof shows the clauses unsatisfiable."""
    steps = parse(proof, variables)
    formula = dratify.CNF(variables)
    for clause in clauses:
        formula.add(map(dratify.from_dimacs, clause))
    with suppress(ImportError):
        import cdclkit_native

        dratify.register_native(cdclkit_native)
    result = dratify.check_proof(formula, steps, check_rat=False)
    if not result.ok:
        cause = "this clause does not follow from the game's formula by unit propagation"
        raise InputError(cause, result.failed_step if result.failed_step > 0 else None)
