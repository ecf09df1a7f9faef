"""Steps 3a and 3b of the Fibonacci circuit, as Appendix E describes them, on exact monomials.

A register holds a^i b^j R^k Z^l, written as its exponents. R is the classical product of the
a_i^r, and Z the product of the a_i^z_i.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple


class Monomial(NamedTuple):
    a: int = 0
    b: int = 0
    r: int = 0
    z: int = 0

    def times(self, other: "Monomial") -> "Monomial":
        return Monomial(*(x + y for x, y in zip(self, other, strict=True)))

    def inverse(self) -> "Monomial":
        return Monomial(*(-x for x in self))


class Multiplication(NamedTuple):
    """Write the product into a clean register or, to `erase`, subtract it from its register."""

    one: Monomial
    other: Monomial
    erase: bool = False


Block = list[Multiplication]
"""Multiplications that run in parallel."""

INPUTS = frozenset({Monomial(a=1), Monomial(a=-1), Monomial(b=1), Monomial(b=-1)})
_CONSTANT = Monomial(r=1)


@dataclass
class Registers:
    """`peak` is the most that were in use at once."""

    held: frozenset[Monomial] = INPUTS
    peak: int = len(INPUTS)
    depth: int = 0
    count: int = 0

    def write(self, values: Iterable[Monomial]) -> None:
        self.held = self.held.union(values)
        self.peak = max(self.peak, len(self.held))

    def play(self, block: Block) -> None:
        """Raises ValueError unless each multiplication has its operands, and has them to itself."""
        busy: set[Monomial] = set()
        for one, other, erase in block:
            product, read = one.times(other), {one, other} - {_CONSTANT, _CONSTANT.inverse()}
            if not read <= self.held or (product in self.held) != erase:
                raise ValueError(f"the registers do not allow the product of {one} and {other}")
            if busy & {*read, product}:
                raise ValueError(f"the product of {one} and {other} shares a register")
            busy |= {*read, product}
        self.write(m.one.times(m.other) for m in block)
        self.held -= {m.one.times(m.other) for m in block if m.erase}
        self.depth, self.count = self.depth + 1, self.count + len(block)


def step_3a(r: int, s: int) -> list[Block]:
    """b to a^r b, with the inverses: square up to a^s, multiply by it r/s times, and unsquare."""

    def both(one: Monomial, other: Monomial, erase: bool) -> Block:
        return [
            Multiplication(one, other, erase),
            Multiplication(one.inverse(), other.inverse(), erase),
        ]

    powers = [Monomial(a=2**j) for j in range(s.bit_length() - 1)]
    blocks = [both(power, power, False) for power in powers]
    for done in range(0, r, s):
        blocks.append(both(Monomial(a=s), Monomial(a=done, b=1), False))
        blocks.append(both(Monomial(a=-s), Monomial(a=done + s, b=1), True))
    return blocks + [both(power, power, True) for power in reversed(powers)]


def with_step_3b(r: int, s: int) -> tuple[Registers, list[frozenset[Monomial]]]:
    """Step 3b(ii) beside the last two blocks of 3a, and the four states that Appendix E prints.

    Steps 3b(i) and 3b(iii) are products of small numbers, and are no multiplications mod N.
    """
    *alone, next_to_last, last = step_3a(r, s)
    registers, shifted, inverse = Registers(), Monomial(r=1, z=-1), Monomial(z=-1)
    for block in alone:
        registers.play(block)
    registers.write([shifted])
    trace = [registers.held]
    for block in (
        [*next_to_last, Multiplication(shifted, _CONSTANT.inverse())],
        [*last, Multiplication(inverse, _CONSTANT, erase=True)],
    ):
        registers.play(block)
        trace.append(registers.held)
    registers.write([inverse.inverse()])
    return registers, [*trace, registers.held]
