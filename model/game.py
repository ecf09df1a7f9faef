"""The parallel spooky pebble game on a line (Definitions 2.1-2.3).

With the auditor, this is the trusted core. It uses the standard library only.
"""

from dataclasses import asdict, dataclass
from typing import Any, Literal, get_args

Ending = Literal["clean", "keep", "measure"]
Kind = Literal["Pebble", "Unpebble", "Ghost"]

ENDINGS: tuple[Ending, ...] = get_args(Ending)
KINDS: tuple[Kind, ...] = get_args(Kind)
MAX_LENGTH = 10_000_000


@dataclass(frozen=True, slots=True)
class Move:
    """One of the three moves of Definition 2.2, at a site."""

    kind: Kind
    site: int

    def __post_init__(self) -> None:
        if self.kind not in KINDS or type(self.site) is not int:
            raise ValueError(f"not a move: {self.kind!r} at site {self.site!r}")

    def __str__(self) -> str:
        return f"{self.kind}({self.site})"


Step = tuple[Move, ...]
"""The moves of one time step. Ghosts act in its second phase wherever they stand."""


@dataclass(frozen=True, slots=True)
class Game:
    """A line of sites 1..length. Site 0 always holds a pebble and is never counted.

    pebbles: the space limit; None for no limit.
    ending: "clean" reaches the last site and ends empty (Definition 2.1). "keep" ends with
        only the last site pebbled. In "measure", the last site counts in the step that places
        it and then vanishes, leaving no ghost.
    ancilla: the extra space that Pebble(i) and Unpebble(i) take during their step. The list
        starts at site 1 and repeats.
    sequential: at most one Pebble or Unpebble a step.
    ghosts: False gives the classical reversible game.
    """

    length: int
    pebbles: int | None = None
    ending: Ending = "clean"
    ancilla: tuple[int, ...] = (0,)
    sequential: bool = False
    ghosts: bool = True

    def __post_init__(self) -> None:
        if not _is_count(self.length) or not 1 <= self.length <= MAX_LENGTH:
            raise ValueError(f"length must be a whole number from 1 to {MAX_LENGTH}")
        if self.pebbles is not None and not _is_count(self.pebbles):
            raise ValueError("pebbles must be a whole number, 0 or more")
        if self.ending not in ENDINGS:
            raise ValueError(f"ending must be one of {', '.join(ENDINGS)}")
        listed = isinstance(self.ancilla, tuple | list)
        if not (listed and self.ancilla and all(map(_is_count, self.ancilla))):
            raise ValueError("ancilla must be a list of whole numbers, each 0 or more")
        object.__setattr__(self, "ancilla", tuple(self.ancilla))
        if type(self.sequential) is not bool or type(self.ghosts) is not bool:
            raise ValueError("sequential and ghosts must be true or false")

    def ancilla_at(self, site: int) -> int:
        """The extra space that Pebble(site) or Unpebble(site) takes."""
        return self.ancilla[(site - 1) % len(self.ancilla)]

    def to_data(self) -> dict[str, Any]:
        """The game as plain data, for JSON. `Game(**data)` is the game again."""
        return asdict(self)

    def __str__(self) -> str:
        """The game as command-line flags, with default values left out."""
        flags = [f"--length {self.length}"]
        if self.pebbles is not None:
            flags.append(f"--pebbles {self.pebbles}")
        flags.append(f"--ending {self.ending}")
        if any(self.ancilla):
            flags.append(f"--ancilla {','.join(map(str, self.ancilla))}")
        if self.sequential:
            flags.append("--sequential")
        if not self.ghosts:
            flags.append("--no-ghosts")
        return " ".join(flags)


@dataclass(frozen=True, slots=True)
class Schedule:
    """Steps proposed for a game. Only the auditor says whether they are legal."""

    game: Game
    steps: tuple[Step, ...]


def active_set(move: Move) -> tuple[int, ...]:
    """The sites that a move reads or writes (Definition 2.2)."""
    return (move.site,) if move.kind == "Ghost" else (move.site - 1, move.site)


def _is_count(value: object) -> bool:
    return type(value) is int and value >= 0
