"""Replays a schedule against Definitions 2.1-2.8. No engine is trusted; this is.

It shares nothing with the engines, and takes time linear in the number of moves.
"""

from dataclasses import dataclass

from .game import Game, Move, Schedule, Step, active_set

EMPTY, PEBBLE, GHOST = 0, 1, 2
SYMBOLS = ".o~"
BOARD_RADIUS = 8

RULES = {
    "site-range": "Definition 2.2: moves act on sites 1 to ℓ",
    "input-missing": "Definition 2.2: Pebble(i) and Unpebble(i) need a pebble on site i-1",
    "site-occupied": "Definition 2.2: Pebble(i) needs site i empty or a ghost",
    "pebble-missing": "Definition 2.2: Unpebble(i) and Ghost(i) need a pebble on site i",
    "active-sets-overlap": "Definition 2.3: the active sets of a step are pairwise disjoint",
    "sequential": "Definition 2.3: a sequential step has at most one Pebble or Unpebble",
    "no-ghosts": "the classical reversible game has no Ghost move",
    "space": "Definition 2.8: a step's space, ancilla included, is within the limit",
    "target-not-reached": "Definition 2.1: site ℓ is pebbled at some time",
    "final-state": "Definition 2.1: the line ends empty, or with only ℓ pebbled for ending keep",
}


@dataclass(frozen=True)
class Violation:
    """The first rule broken. `step` counts from 1; a wrong ending is laid to the last step.

    `board` shows the sites from `board_start` on, as the offending move found them:
    `o` is a pebble, `~` a ghost and `.` an empty site.
    """

    step: int
    rule: str
    message: str
    move: Move | None
    site: int
    board: str
    board_start: int

    @property
    def definition(self) -> str:
        return RULES[self.rule]


@dataclass(frozen=True)
class Audit:
    """The auditor's verdict. After a violation, the figures cover the legal steps before it."""

    depth: int
    cost: int
    space: int
    space_per_step: tuple[int, ...]
    violation: Violation | None

    @property
    def legal(self) -> bool:
        return self.violation is None


class RuleBroken(Exception):
    def __init__(self, rule: str, message: str, site: int, move: Move | None = None) -> None:
        super().__init__(message)
        self.rule, self.site, self.move = rule, site, move


class Board:
    """The state of Definition 2.1, and the rules that change it."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.sites = bytearray(game.length + 1)
        self.sites[0] = PEBBLE
        self.pebbles = 0
        self.reached = False

    def play(self, step: Step) -> int:
        """Apply one time step (Definition 2.3) and return its space, or raise RuleBroken."""
        for move in step:
            if not 1 <= move.site <= self.game.length:
                message = f"{move} is off the line, whose sites are 1 to {self.game.length}"
                raise RuleBroken("site-range", message, move.site, move)
        first_phase = [move for move in step if move.kind != "Ghost"]
        space = self._check_first_phase(first_phase)
        for move in first_phase:
            self._apply(move)
        for move in step:
            if move.kind == "Ghost":
                if not self.game.ghosts:
                    raise RuleBroken("no-ghosts", f"{move} is not allowed", move.site, move)
                self._need_pebble(move)
                self._apply(move)
        return space

    def finish(self) -> None:
        """Raise RuleBroken unless the game is won."""
        length = self.game.length
        if not self.reached:
            raise RuleBroken("target-not-reached", f"site {length} is never pebbled", length)
        for site in range(length, 0, -1):
            wanted = PEBBLE if site == length and self.game.ending == "keep" else EMPTY
            if self.sites[site] != wanted:
                raise RuleBroken("final-state", f"at the end, {self._describe(site)}", site)

    def _check_first_phase(self, moves: list[Move]) -> int:
        """Check simultaneous moves against the state before them, and return their space.

        Space is Definition 2.8's, except that a pebble placed and ghosted in one step counts.
        """
        if self.game.sequential and len(moves) > 1:
            message = f"{moves[0]} and {moves[1]} share a step"
            raise RuleBroken("sequential", message, moves[1].site, moves[1])
        space = self.pebbles
        user: dict[int, Move] = {}
        for move in moves:
            for site in active_set(move):
                if site in user:
                    message = f"{user[site]} and {move} both use site {site}"
                    raise RuleBroken("active-sets-overlap", message, site, move)
                user[site] = move
            if self.sites[move.site - 1] != PEBBLE:
                message = f"{move} has no input: {self._describe(move.site - 1)}"
                raise RuleBroken("input-missing", message, move.site - 1, move)
            if move.kind == "Unpebble":
                self._need_pebble(move)
            elif self.sites[move.site] == PEBBLE:
                message = f"{move} is blocked: {self._describe(move.site)}"
                raise RuleBroken("site-occupied", message, move.site, move)
            else:
                space += 1
            space += self.game.ancilla_at(move.site)
        # A step with no first phase takes no more space than the one before it.
        if self.game.pebbles is not None and space > self.game.pebbles:
            message = f"the step takes space {space}, over the limit of {self.game.pebbles}"
            raise RuleBroken("space", message, moves[-1].site, moves[-1])
        return space

    def _need_pebble(self, move: Move) -> None:
        if self.sites[move.site] != PEBBLE:
            message = f"{move} has no pebble to remove: {self._describe(move.site)}"
            raise RuleBroken("pebble-missing", message, move.site, move)

    def _apply(self, move: Move) -> None:
        if move.kind != "Pebble":
            self.sites[move.site] = GHOST if move.kind == "Ghost" else EMPTY
            self.pebbles -= 1
            return
        if move.site == self.game.length:
            self.reached = True
            if self.game.ending == "measure":
                return
        self.sites[move.site] = PEBBLE
        self.pebbles += 1

    def _describe(self, site: int) -> str:
        return f"site {site} " + ("is empty", "holds a pebble", "is a ghost")[self.sites[site]]


def audit(schedule: Schedule) -> Audit:
    """Replay a schedule: its depth, cost and space (Definitions 2.4, 2.8) or first violation."""
    board = Board(schedule.game)
    spaces: list[int] = []
    cost = 0
    violation = None
    try:
        for step in schedule.steps:
            spaces.append(board.play(step))
            cost += sum(move.kind != "Ghost" for move in step)
        board.finish()
    except RuleBroken as broken:
        step_number = min(len(spaces) + 1, len(schedule.steps))
        start = max(0, min(broken.site, schedule.game.length) - BOARD_RADIUS)
        shown = "".join(SYMBOLS[s] for s in board.sites[start : start + 2 * BOARD_RADIUS + 1])
        violation = Violation(
            step_number, broken.rule, str(broken), broken.move, broken.site, shown, start
        )
    return Audit(len(spaces), cost, max(spaces, default=0), tuple(spaces), violation)


def require_legal(schedule: Schedule) -> Audit:
    """Audit a schedule that an engine made. A violation there is a bug, and is raised."""
    result = audit(schedule)
    if result.violation:
        raise RuntimeError(
            f"the auditor rejected a schedule for {schedule.game} "
            f"at step {result.violation.step}: {result.violation.message}"
        )
    return result
