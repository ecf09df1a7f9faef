"""Section 2.3 and Appendix A: the schedule of depth 2ℓ, and its space."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate

from ....model import Game, Schedule, audit, construct, lemmas
from ....model.auditor import GHOST, PEBBLE, Board
from ....model.construction import blast, full_line
from ....model.lemmas import REPLAYED, Case, holds
from ....model.sequence import a, covering_index
from ....smt.proofs import induction, sequence
from ....smt.proofs.prover import Proof, prove
from ..claim import Result, Table, claim, listed, require, unchecked, verdict

REPLAYED_K = 26
REPLAYED_LENGTHS = (*range(7, 201), 1000, 10_000)

_RULE = f"read off the algorithm and resting on its replay for k ≤ {REPLAYED_K}"
_TESTED = f"Also tested against audited schedules for k ≤ {REPLAYED_K}."


def proved(proofs: Sequence[Proof], finding: str, *assumes: str) -> Result:
    rows = [("; ".join(prove(proof)), proof.control) for proof in proofs]
    table = Table(("Steps proved", "Control: the proof fails"), rows)
    return Result("confirmed", "proved", finding, table, assumes)


def _replay(first_k: int, *statements: Callable[..., Iterable[Case]]) -> None:
    """Test statements about (terms, k, t) on every step of the real algorithms."""
    for k in range(first_k, REPLAYED_K + 1):
        for t in range(1, a(k)):
            require(all(holds(s(REPLAYED, k, t)) for s in statements), f"k={k}, t={t} replays so")


def _replay_depth(depth: Callable[[int], int], rule: Callable[..., Iterable[Case]]) -> None:
    for k in range(2, REPLAYED_K + 1):
        as_stated = depth(k) == lemmas.segment_depth(REPLAYED, k)
        require(as_stated and (k < 4 or holds(rule(REPLAYED, k))), f"k={k} replays so")


unchecked("definition-2.13", "Definition 2.13", "The A-sequence.", "A definition, used as stated.")
unchecked(
    "definition-2.17",
    "Definition 2.17",
    "b_k(t) and u_k(t), the space while blasting and unblasting.",
    "A definition. Both are measured by the auditor.",
)


@claim("proposition-2.14", "Proposition 2.14, Appendix A.1", "Five properties of the A-sequence.")
def _proposition_2_14(_: bool) -> Result:
    finding = "Items 1 to 5, a row each, are proved for every k by sympy, with α exact."
    return proved(sequence.PROPOSITION_2_14, finding)


@claim("lemma-2.15", "Lemma 2.15, Appendix A.2", "Blast takes A_k - 1 steps.")
def _lemma_2_15(_: bool) -> Result:
    _replay_depth(REPLAYED.blast_depth, lemmas.blast_depth_rule)
    finding = f"Proved for every k by induction in Z3. {_TESTED}"
    return proved(
        [induction.BLAST_DEPTH], finding, "proposition-2.14", f"Blast's depth rule, {_RULE}"
    )


@claim("lemma-2.16", "Lemma 2.16, Appendix A.3", "Unblast takes A_k - 1 steps.")
def _lemma_2_16(_: bool) -> Result:
    _replay_depth(REPLAYED.unblast_depth, lemmas.unblast_depth_rule)
    finding = f"Proved for every k by induction in Z3. {_TESTED}"
    assumes = ("proposition-2.14", "lemma-2.15", f"Unblast's depth rule, {_RULE}")
    return proved([induction.UNBLAST_DEPTH], finding, *assumes)


@claim("lemma-2.18", "Lemma 2.18, Appendix A.4", "A closed form for b_k(t).")
def _lemma_2_18(_: bool) -> Result:
    _replay(2, lambda x, k, t: [Case((), lambda: x.b(k, t) == lemmas.blast_space(x, k, t))])
    _replay(4, lemmas.blast_space_rule)
    finding = f"Proved for every k and t by induction in Z3. {_TESTED}"
    return proved(
        [induction.BLAST_SPACE], finding, "proposition-2.14", f"Blast's space rule, {_RULE}"
    )


@claim("lemma-2.19", "Lemma 2.19, Appendix A.5", "A recurrence for u_k(t).")
def _lemma_2_19(_: bool) -> Result:
    _replay(5, lemmas.unblast_space_rule, lemmas.unblast_recurrence)
    finding = (
        "Proved for every k and t in Z3. Three of its four cases restate Unblast's space rule; the "
        f"value at t = A_{{k-2}} and the covering of every t are derived. {_TESTED}"
    )
    assumes = ("proposition-2.14", "lemma-2.18", f"Unblast's space rule, {_RULE}")
    return proved([induction.UNBLAST_RECURRENCE], finding, *assumes)


@claim("lemma-2.20", "Lemma 2.20, Appendix A.6", "u_k(t) is at most k - 3, and less as t grows.")
def _lemma_2_20(_: bool) -> Result:
    _replay(6, lambda x, k, t: lemmas.unblast_bounds(x, k, t, lemmas.covering_r(x, k, t)))
    finding = f"Proved for every k, t and r by induction in Z3. {_TESTED}"
    return proved(
        [induction.UNBLAST_BOUND], finding, "proposition-2.14", "lemma-2.18", "lemma-2.19"
    )


@claim(
    "appendix-a.6", "Appendix A.6", "A_{k-5} = A_{k-1} - A_k, a step in the proof of Lemma 2.20."
)
def _appendix_a_6(_: bool) -> Result:
    k = 9
    return Result(
        verdict(a(k - 5) == a(k - 1) - a(k)),
        "computed",
        f"The sign is reversed: at k = {k} the sides are {a(k - 5)} and {a(k - 1) - a(k)}. The "
        "proof goes on to use the right one, and the lemma stands.",
    )


@claim("algorithm-2.1", "Algorithm 2.1", "It wins the game of length A_k.")
def _algorithm_2_1(_: bool) -> Result:
    schedules = (Schedule(Game(a(k)), tuple(full_line(k))) for k in range(2, REPLAYED_K + 1))
    legal = all(audit(schedule).legal for schedule in schedules)
    return Result(verdict(legal), "certified", f"Audited for k = 2 to {REPLAYED_K}.")


@claim("algorithm-2.2", "Algorithm 2.2", "Blast leaves pebbles on its markers and ghosts between.")
def _algorithm_2_2(_: bool) -> Result:
    def as_specified(k: int) -> bool:
        board = Board(Game(a(k) - 1))
        for step in blast(0, k):
            board.play(step)
        markers = {0, a(k) - 1, *accumulate(a(i) for i in range(k - 3, 0, -2))}
        return list(board.sites) == [PEBBLE if i in markers else GHOST for i in range(a(k))]

    holding = all(map(as_specified, range(2, REPLAYED_K + 1)))
    return Result(verdict(holding), "computed", f"Tested by replay for k = 2 to {REPLAYED_K}.")


@claim("algorithm-2.3", "Algorithm 2.3", "Its recursive calls meet their preconditions.")
def _algorithm_2_3(_: bool) -> Result:
    empty = [k for k in range(4, REPLAYED_K + 1) if a(k - 3) - 1 < 1]
    return Result(
        verdict(not empty),
        "computed",
        f"At k = {listed(empty)} it calls Blast and Unblast on an empty segment, which both "
        "exclude. If such a call does nothing, the algorithm is right: see algorithm-2.1.",
    )


@claim(
    "theorem-2.12", "Theorem 2.12", "For ℓ ≥ 7, depth 2ℓ takes at most ⌈2.47 log ℓ - 2.77⌉ pebbles."
)
def _theorem_2_12(_: bool) -> Result:
    above = sequence.alpha_enclosure()[1]
    for length in REPLAYED_LENGTHS:
        replay = audit(construct(length))
        # A space s is within the first bound if 0.94 α^(s+2) < ℓ.
        within = lemmas.GROWTH_FACTOR * above ** (replay.space + 2) < length
        require(replay.legal and replay.depth == 2 * length and within, f"ℓ={length} replays so")
    result = proved(
        [induction.THEOREM_SPACE, sequence.CONSTANTS],
        "Space k - 3 is proved for every k ≥ 7 in Z3, and the constants in exact arithmetic; "
        "0.94 is item 5 of Proposition 2.14. The bound is also tested on audited schedules.",
        *("proposition-2.14", "lemma-2.15", "lemma-2.16", "lemma-2.18", "lemma-2.20", "remark-2.7"),
        f"that Algorithm 2.1 is legal, resting on its replay for k ≤ {REPLAYED_K}",
        "that cutting the line to length ℓ keeps it legal at depth 2ℓ, resting on replay for "
        "ℓ = 7 to 200, 1000 and 10,000",
    )
    headline = (
        "Depth 2ℓ in about 2.47 log ℓ pebbles. Its lemmas are proved for every k, from rules "
        "checked by replay."
    )
    return replace(result, headline=headline)


@claim(
    "theorem-2.12-cut",
    "Proof of Theorem 2.12",
    "Dropping the moves at i < A_k - ℓ leaves depth 2ℓ.",
)
def _theorem_2_12_cut(_: bool) -> Result:
    length = 8
    k = covering_index(length)
    kept = (tuple(m for m in step if m.site >= 0) for step in full_line(k, length - a(k)))
    steps = tuple(step for step in kept if step)
    return Result(
        verdict(audit(Schedule(Game(length), steps)).legal and len(steps) == 2 * length),
        "computed",
        f"At ℓ = {length}, A_k = {a(k)}, this keeps moves on site 0 and has {len(steps)} steps. "
        "With i ≤ A_k - ℓ the proof is right, and the theorem stands.",
    )
