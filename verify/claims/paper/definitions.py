"""Sections 2.1 and 2.2: the game, and earlier results."""

from ....model import Game, audit, parse_schedule
from ....model.auditor import PEBBLE, Board
from ....smt.proofs.depth import MINIMUM_DEPTH
from ..claim import Result, claim, require, unchecked, verdict
from .construction import proved

_IMPLEMENTED = "A definition. The auditor implements it."

unchecked(
    "definition-2.1",
    "Definition 2.1",
    "The states of the game, its start and its end.",
    _IMPLEMENTED,
)
unchecked(
    "definition-2.2", "Definition 2.2", "The three moves and their active sets.", _IMPLEMENTED
)
unchecked("definition-2.3", "Definition 2.3", "Sequential and parallel time steps.", _IMPLEMENTED)
unchecked("definition-2.4", "Definition 2.4", "Cost and depth.", _IMPLEMENTED)
unchecked(
    "remark-2.6",
    "Remark 2.6",
    "Ghosts are cheap, and are left out of the cost.",
    "A modelling choice. It speaks of three other operations; there are two.",
)


@claim("remark-2.5", "Remark 2.5", "In a sequential game, cost and depth are always equal.")
def _remark_2_5(_: bool) -> Result:
    steps = "P1 / G1 / P1 / U1"
    result = audit(parse_schedule(steps.replace("/", "\n"), sequential=True).schedule)
    require(result.legal, "a step may hold a Ghost alone")
    return Result(
        verdict(result.depth == result.cost),
        "certified",
        f"Definition 2.3 allows a step with no Pebble or Unpebble: `{steps}` has depth "
        f"{result.depth} and cost {result.cost}. The remark holds once such steps are merged into "
        "the one before, as they are in any optimal schedule.",
    )


@claim("remark-2.7", "Remark 2.7", "Every schedule has depth at least 2ℓ.")
def _remark_2_7(_: bool) -> Result:
    return proved(
        [MINIMUM_DEPTH],
        "Proved for symbolic ℓ by an invariant, in Z3.",
        "that the encoding, whose clauses are alike at every site, allows the auditor's steps, "
        "resting on a comparison of all steps on lines of up to 4 sites",
    )


@claim("definition-2.8", "Definition 2.8", "The sites counted as space contain every active set.")
def _definition_2_8(_: bool) -> Result:
    [step] = parse_schedule("P1 G1").schedule.steps
    board = Board(Game(1))
    before = board.sites[1]
    space = board.play(step)
    counted = PEBBLE in (before, board.sites[1])
    return Result(
        verdict(counted),
        "certified",
        "In the legal step `P1 G1`, site 1 is active but holds a pebble neither before nor "
        f"after. The definition gives space {int(counted)}; the auditor counts the site and gives "
        f"{space}. No schedule in the paper has such a step.",
    )
