"""The paper's schedule of depth 2ℓ: Algorithms 2.1-2.3 and the proof of Theorem 2.12."""

from itertools import zip_longest

from .auditor import require_legal
from .game import Game, Move, Schedule, Step
from .sequence import a, covering_index

MAX_CONSTRUCTED_LENGTH = 1_000_000


def blast(start: int, k: int) -> list[Step]:
    """Algorithm 2.2 on the sites start+1 .. start+A_k-1, leaving marker pebbles.

    k = 1 is an empty segment. Algorithm 2.3 asks for one at k = 4, outside the paper's
    precondition; doing nothing there is what Lemmas 2.15 and 2.16 assume.
    """
    if k == 1:
        return []
    first: Step = (Move("Pebble", start + 1),)
    if k <= 3:
        return [first]
    marker = start + a(k - 3)
    run = [(Move("Pebble", j), Move("Ghost", j - 1)) for j in range(start + 2, marker + 1)]
    return [first, *run, *blast(marker, k - 2)]


def unblast(start: int, k: int) -> list[Step]:
    """Algorithm 2.3: clear the sites that `blast(start, k)` covered."""
    if k == 1:
        return []
    if k <= 3:
        return [(Move("Unpebble", start + 1),)]
    marker = start + a(k - 3)
    right = unblast(marker, k - 2)
    alone = a(k - 2) - a(k - 3)
    together = zip_longest(right[alone:], blast(start, k - 3), fillvalue=())
    return [
        *right[:alone],
        *(clearing + blasting for clearing, blasting in together),
        (Move("Unpebble", marker),),
        *unblast(start, k - 3),
    ]


def full_line(k: int, origin: int = 0) -> list[Step]:
    """Algorithm 2.1 on the A_k sites above `origin`."""
    top = origin + a(k)
    return [
        *blast(origin, k),
        (Move("Pebble", top),),
        (Move("Unpebble", top),),
        *unblast(origin, k),
    ]


def construct(length: int) -> Schedule:
    """The audited schedule of Theorem 2.12, whose game has as many pebbles as it uses.

    It is Algorithm 2.1 for the least A_k >= length, without the first A_k - length sites.
    """
    if Game(length).length > MAX_CONSTRUCTED_LENGTH:
        raise ValueError(f"length must be at most {MAX_CONSTRUCTED_LENGTH}")
    k = covering_index(length)
    kept = (tuple(m for m in step if m.site >= 1) for step in full_line(k, origin=length - a(k)))
    steps = tuple(step for step in kept if step)
    space = require_legal(Schedule(Game(length), steps)).space
    return Schedule(Game(length, space), steps)
