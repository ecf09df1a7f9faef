"""A schedule run as the circuit of Algorithms 4.1 and 4.2, on a small modulus.

Every gate but a measurement permutes basis states, so the superposition is held as one value for
each register and one sign on each branch. The rules of the game are not consulted: an absent
register reads as zero, and a schedule that breaks them simply computes the wrong thing.
"""

from dataclasses import dataclass
from math import prod

import numpy as np

from ..game import Schedule

MAX_MODULUS = 2**31


@dataclass(frozen=True)
class Circuit:
    """The two switches bring back what the paper prints, to show why it needs mending.

    max_branches: if there are more exponents than this, a seeded sample of them is run.
    ghost_last_t: ghost t at site ℓ even if the ending never calls Unpebble(ℓ) to repair it.
    closed_window: let the last line of Algorithm 4.2 read w+1 bits.
    """

    modulus: int = 241 * 251
    bases: tuple[int, ...] = (2, 3)
    window: int = 2
    max_branches: int = 2**16
    ghost_last_t: bool = False
    closed_window: bool = False


@dataclass(frozen=True)
class Outcome:
    branches: int
    correct: bool
    registers_clear: bool
    phase_left: bool
    multiplications: int

    @property
    def valid(self) -> bool:
        return self.correct and self.registers_clear and not self.phase_left


def run(schedule: Schedule, circuit: Circuit, seed: int = 0) -> Outcome:
    """Does the schedule yield the product of a_j^z_j mod N on every branch, and nothing else?"""
    if not prod(circuit.bases) ** (2**circuit.window - 1) < circuit.modulus <= MAX_MODULUS:
        raise ValueError(f"the modulus must be above every t, and at most {MAX_MODULUS}")
    machine = _Machine(schedule, circuit, np.random.default_rng(seed))
    for step in schedule.steps:
        for move in sorted(step, key=lambda move: move.kind == "Ghost"):
            getattr(machine, move.kind.lower())(move.site)
    if schedule.game.ending == "keep":
        machine.output = machine.registers.pop(schedule.game.length, machine.zero)
    return Outcome(
        branches=len(machine.sign),
        correct=machine.output.tolist() == machine.expected(),
        registers_clear=not any(
            value.any() for key, value in machine.registers.items() if key != 0
        ),
        phase_left=len(np.unique(machine.sign)) > 1,
        multiplications=machine.multiplications,
    )


class _Machine:
    """Register i holds y_i, and register -i the temporary t of site i."""

    def __init__(self, schedule: Schedule, circuit: Circuit, random: np.random.Generator) -> None:
        self.game, self.circuit, self.random = schedule.game, circuit, random
        # A line that ends in squarings stands for exponents that end in zeros.
        windows, self.zeros = divmod(self.game.length + circuit.window, circuit.window + 1)
        shape = (len(circuit.bases), windows * circuit.window)
        if 2 ** prod(shape) <= circuit.max_branches:
            bits = np.arange(2 ** prod(shape))[:, None] >> np.arange(prod(shape)) & 1
        else:
            bits = random.integers(2, size=(circuit.max_branches, prod(shape)))
        self.bits = bits.reshape(-1, *shape)
        self.zero = self.output = np.zeros(len(bits), np.int64)
        self.sign = self.zero + 1
        self.registers = {0: self.zero + 1}
        self.outcomes: dict[int, int] = {}
        self.multiplications = 0

    def pebble(self, site: int) -> None:
        """Algorithm 4.1."""
        self._multiply(site, +1)
        last = site == self.game.length
        never_unpebbled = last and self.game.ending != "clean"
        if never_unpebbled:
            self._repair(site)
        if -site in self.registers:
            if never_unpebbled and not self.circuit.ghost_last_t:
                self._clear_t(site)
            else:
                self.ghost(-site)
        if last:
            self.output = self.registers[site]
            if self.game.ending == "measure":
                del self.registers[site]

    def unpebble(self, site: int) -> None:
        """Algorithm 4.2, with the repair of the site's own phase that Section 1.1.1 implies."""
        self._repair(site)
        self._multiply(site, -1)
        if -site in self.registers:
            self._clear_t(site)

    def ghost(self, register: int) -> None:
        """Measure in the Hadamard basis: a uniform outcome s leaves (-1)^(s·x) on a branch."""
        outcome = int(self.random.integers(2 ** self.circuit.modulus.bit_length()))
        self._kick(outcome, self.registers.pop(register, self.zero))
        self.outcomes[register] = self.outcomes.get(register, 0) ^ outcome

    def expected(self) -> list[int]:
        """The answer on each branch, by Python's `pow`."""
        modulus, bases = self.circuit.modulus, self.circuit.bases
        places = [2 ** (self.zeros + place) for place in reversed(range(self.bits.shape[2]))]
        exponents = self.bits.astype(object) @ np.array(places, object)
        return [prod(map(pow, bases, z, [modulus] * len(z))) % modulus for z in exponents]

    def _multiply(self, site: int, direction: int) -> None:
        factor = source = self.registers.get(site - 1, self.zero)
        if site % (self.circuit.window + 1) == 1:
            factor = self.registers.get(-site, self.zero) + self._t(site, self.circuit.window)
            self.registers[-site] = factor
        total = self.registers.get(site, self.zero) + direction * factor * source
        self.registers[site] = total % self.circuit.modulus
        self.multiplications += 1

    def _t(self, site: int, width: int) -> np.ndarray:
        """Bits count from 0 here, as i' = 0 at site 1 requires."""
        first = (site - 1) * self.circuit.window // (self.circuit.window + 1)
        bits = self.bits[:, :, first : first + width]
        digits = bits @ (1 << np.arange(bits.shape[2])[::-1])
        return (np.array(self.circuit.bases) ** digits).prod(axis=1)

    def _clear_t(self, site: int) -> None:
        self._repair(-site)
        width = self.circuit.window + self.circuit.closed_window
        self.registers[-site] = self.registers[-site] - self._t(site, width)

    def _repair(self, register: int) -> None:
        """Undo the recorded outcomes, using only what the register now holds."""
        self._kick(self.outcomes.pop(register, 0), self.registers.get(register, self.zero))

    def _kick(self, outcome: int, values: np.ndarray) -> None:
        self.sign = np.where(np.bitwise_count(values & outcome) & 1, -self.sign, self.sign)
