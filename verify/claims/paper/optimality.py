"""Section 2.4 and Appendix B: the search for optimal depths, and Figure 2."""

from collections.abc import Callable, Iterator
from itertools import product

from ....model import Game, Move, Schedule
from ....model.auditor import require_legal
from ....model.formats.draft import short_name
from ....model.game import ENDINGS, Kind
from ....smt.encoding import Clause, Formula, encode
from ...certifying import certified
from ...search import engines
from ...solving import Solution, solve, updated
from .. import published, searches
from ..claim import Erratum, Result, Table, claim, listed, require, verdict

QUICK_PEBBLES = 7
CREDIT = "The points are those that github.com/yokoyama-lab/reversible-pebbling extracted."

Rule = Callable[[Formula, int, int], Iterator[Clause]]
"""The clauses that a rule of Appendix B adds for one step and site."""


def spelled(schedule: Schedule | None) -> str:
    assert schedule
    return " / ".join(" ".join(map(short_name, step)) for step in schedule.steps)


def certified_optimum(game: Game, least_cost: bool = False, method: str = "auto") -> Solution:
    """The optimum, for which a certificate has just been made and checked."""
    [(solution, files)] = certified(game, least_cost, method)
    require(files and solution, f"{game} has a certificate")
    return solution


def _alone(engine: str, game: Game) -> Solution:
    known = Solution(game)
    for finding in engines.run(engine, [game], least_cost=False, pinned=False):
        known = updated(known, engine, finding, least_cost=False)
    return known


@claim(
    "small-optima",
    "Section 2.4",
    "With a fixed number of pebbles, the least depth comes to exceed 2ℓ.",
)
def _small_optima(full: bool) -> Result:
    depths: dict[int, list[int]] = {}
    lengths = range(1, 9 if full else 6)
    for pebbles, length in product((2, 3, 4) if full else (2, 3), lengths):
        game = Game(length, pebbles)
        depth = certified_optimum(game, method="clauses").depth or 0
        for engine in ("exhaustive", "z3", "astar", "zdd"):
            found = _alone(engine, game)
            require(found.settled and found.depth == depth, f"{engine} finds {depth} for {game}")
        depths.setdefault(pebbles, []).append(depth)
    return Result(
        verdict(all(row[-1] > 2 * len(row) for row in depths.values())),
        "certified",
        "The least depths for ending clean. The four engines agree on each, and each has a clause "
        "proof, made and checked in this run.",
        Table(("s", *(f"ℓ={n}" for n in lengths)), [(s, *row) for s, row in depths.items()]),
    )


def _obeying(game: Game, depth: int | None, *rules: Rule) -> Schedule | None:
    """An audited schedule within `depth`, by the literal rules and these, if there is one."""
    from pysat.solvers import Cadical195

    formula = encode(game, depth or 0)
    places = list(product(formula.steps, formula.sites))
    added = [clause for rule in rules for t, i in places for clause in rule(formula, t, i)]
    with Cadical195(bootstrap_with=formula.clauses + added) as solver:
        if not solver.solve():
            return None
        schedule = formula.schedule(set(solver.get_model() or ()))
    require_legal(schedule)
    return schedule


def _move(formula: Formula, t: int, kind: Kind, i: int) -> int:
    """Its variable, or false if there is no such step or site."""
    return formula.moves.get((t, Move(kind, i)), -formula.true)


def _above(formula: Formula, i: int) -> range:
    """The sites above i, but for a kept ℓ."""
    return range(i + 1, formula.game.length + (formula.game.ending != "keep"))


def _pinned(formula: Formula, t: int, i: int) -> Iterator[Clause]:
    higher = [formula.pebble[t, j] for j in _above(formula, i)]
    yield [-formula.used[t, i], formula.pebble[t, i], *higher]


def _straight_run(formula: Formula, t: int, i: int) -> Iterator[Clause]:
    if t == i:
        yield [_move(formula, t, "Pebble", i)]


def _late_unpebble(formula: Formula, t: int, i: int) -> Iterator[Clause]:
    yield from (
        [-_move(formula, t, "Unpebble", i), -formula.used[t, j]] for j in _above(formula, i)
    )


def _ghost_after_use(formula: Formula, t: int, i: int) -> Iterator[Clause]:
    uses = [_move(formula, t, kind, i + 1) for kind in ("Pebble", "Unpebble")]
    yield [-_move(formula, t, "Ghost", i), *uses]


def _ghost_after_pebble(formula: Formula, t: int, i: int) -> Iterator[Clause]:
    """In the same step or the next, which is the kinder reading."""
    pebbles = [_move(formula, time, "Pebble", i + 1) for time in (t, t - 1)]
    yield [-_move(formula, t, "Ghost", i), *pebbles]


@claim(
    "appendix-b",
    "Appendix B",
    "In an optimal schedule, the ghosts extend only to the highest pebble (the frontier is "
    "pinned).",
)
def _appendix_b(_: bool) -> Result:
    lost, true, pinned = searches.smallest_counterexamples()
    _, kept, kept_pinned = searches.smallest_counterexamples("keep")
    for best in (lost, true, kept):
        again = certified_optimum(best.game, method="invariant")
        require(again.depth == best.depth, f"{best.game} is certified")
    stuck = solve(lost.game, engine="exhaustive", pin_frontier=True, limits=None)
    require(stuck.status == "infeasible", "the literal search finds no pinned schedule")
    slower = [not _obeying(best.game, best.depth, _pinned) for best in (true, kept)]

    def example(free: Solution, pinned: Solution) -> str:
        game = free.game
        return f"ℓ={game.length}, s={game.pebbles} has depth {free.depth}, not {pinned.depth}"

    return Result(
        verdict(not any(slower)),
        "certified",
        "Definition 2.2 lets the rightmost pebble be ghosted like any other, which frees it for "
        f"use further left. In the appendix's own game, which keeps site ℓ, "
        f"{example(kept, kept_pinned)}. "
        f"Ending clean, as in Definition 2.1, {example(true, pinned)}; and ℓ={lost.game.length}, "
        f"s={lost.game.pebbles} has depth {lost.depth}, where pinned there is no schedule. These "
        "are the shortest lines of each kind. The optima are certified, and the literal rules "
        "confirm that no pinned schedule matches them. The appendix's heuristic needs 'pebble or "
        "ghost' for 'pebble', as in Remark 2.7. The paper's depths still stand as upper bounds.",
        Table(
            ("Game", "Frontier", "Schedule"),
            [
                (f"`{best.game}`", frontier, f"`{spelled(best.schedule)}`")
                for best, frontier in ((true, "free"), (pinned, "pinned"), (kept, "free"))
            ],
        ),
        headline="As described there, the search never ghosts the rightmost pebble (a pinned "
        "frontier). Definition 2.2 allows ghosting it, and that helps: in the search's own game, "
        f"{example(kept, kept_pinned)}.",
        severity="substantive",
    )


@claim(
    "appendix-b-ghost-rule",
    "Appendix B",
    "Ghost(i) need only ever be applied immediately after Pebble(i+1).",
)
def _ghost_rule(_: bool) -> Result:
    _, best, pinned = searches.smallest_counterexamples("keep")
    game = best.game
    require(_obeying(game, pinned.depth, _ghost_after_pebble), "the rule allows the pinned depth")
    require(_obeying(game, best.depth, _ghost_after_use), "its parenthesis allows the optimum")
    return Result(
        verdict(_obeying(game, best.depth, _ghost_after_pebble)),
        "searched",
        "To the letter this forbids Ghost(i) after Unpebble(i+1), which is how the frontier is "
        f"ghosted. With this rule alone, `{game}` takes {pinned.depth} steps for {best.depth}. So "
        "a mended search needs it mended too. Its parenthesis, 'after position i is used as "
        "input', is the sound reading.",
        severity="minor",
        errata=(Erratum("Appendix B", "after Pebble(i+1)", "after Pebble(i+1) or Unpebble(i+1)"),),
        follows="appendix-b",
    )


@claim(
    "appendix-b-other-reductions",
    "Appendix B",
    "One may open with a straight run, ghost in place of an early Unpebble, and ghost a site only "
    "just after it is used as input.",
)
def _other_reductions(full: bool) -> Result:
    games = [
        Game(length, pebbles, ending, ancilla)
        for length in ((4, 7, 10) if full else (4, 7))
        for pebbles in (4, 5)
        for ending in ENDINGS
        for ancilla in ((0,), (1, 0, 0))
    ]
    rules = (_straight_run, _late_unpebble, _ghost_after_use)
    depths = {game: certified_optimum(game, method="invariant").depth for game in games}
    return Result(
        verdict(all(_obeying(game, depth, *rules) for game, depth in depths.items())),
        "certified",
        f"In {len(games)} small games like the paper's, an audited schedule that obeys all three "
        "has the certified least depth. docs/search.md argues each. The straight run is safe when "
        "no site needs more ancilla than ℓ does, as in Tables 5-6, and not for every ancilla list.",
        errata=(Erratum("Appendix B", "exluding", "excluding"),),
    )


@claim(
    "figure-2-left",
    "Figure 2, left",
    "The fewest pebbles that reach the minimum depth.",
    "figure-2",
)
def _figure_2_left(_: bool) -> Result:
    printed = published.figure_2_longest()
    true = [searches.longest_at_minimum_depth(pebbles) for pebbles in printed]
    return Result(
        verdict(true == list(printed.values())),
        "searched",
        "The longest line at minimum depth, for ending keep. The curve for s = 12 runs to the "
        f"plot's edge, and is left out. {CREDIT}",
        Table(("s", *map(str, printed)), [("published", *printed.values()), ("true", *true)]),
        errata=(Erratum("Figure 2, Remark 4.3", "optimal depth 2ℓ", "2ℓ-1, in these games"),),
    )


def _points(full: bool) -> tuple[dict[int, dict[int, int]], str, tuple[str, ...]]:
    """The right panel's points that are checked, the same in words, and what is left."""
    printed = {
        s: c for s, c in published.figure_2_delays(full).items() if full or s <= QUICK_PEBBLES
    }
    count, total = (
        sum(map(len, each.values())) for each in (printed, published.figure_2_delays(True))
    )
    if full:
        return printed, f"the {count} points", ()
    words = f"the {count} points with s ≤ {QUICK_PEBBLES} and ℓ ≤ {published.QUICK_LENGTH}"
    return printed, words, (f"the other {total - count} points",)


@claim(
    "figure-2-right",
    "Figure 2, right",
    "The least depth for each length and number of pebbles.",
    "figure-2",
)
def _figure_2_right(full: bool) -> Result:
    rows, count, (curves, points, deferred) = [], 0, _points(full)
    for pebbles, printed in curves.items():
        true = searches.figure_2_curve(pebbles, pinned=False, full=full)
        require(all(true[n] <= printed[n] for n in printed), "every published depth can be reached")
        beaten = [n for n in printed if true[n] < printed[n]]
        count += len(beaten)
        first, last = (
            f"ℓ={n}: {printed[n]} → {true[n]}" for n in (min(beaten or printed), max(printed))
        )
        rows.append((pebbles, len(printed), len(beaten), first if beaten else "none", last))
    return Result(
        verdict(not count),
        "searched",
        f"Audited schedules beat {count} of {points}, on the curves s = "
        f"{listed(row[0] for row in rows if row[2])}. The table gives depth above 2ℓ-1 for ending "
        f"keep, published → true. {CREDIT}",
        Table(("s", "Points", "Beaten", "First beaten", "Last point"), rows),
        deferred=deferred,
        headline=f"Audited schedules beat {count} of {points}.",
        severity="substantive",
        follows="appendix-b",
    )


@claim(
    "figure-2-pinned",
    "Figure 2, right",
    "Its depths are the least with the frontier pinned.",
    "figure-2-pinned",
)
def _figure_2_pinned(full: bool) -> Result:
    printed, points, deferred = _points(full)
    pinned = {s: searches.figure_2_curve(s, pinned=True, full=full) for s in printed}
    same = sum(pinned[s][n] == printed[s][n] for s in printed for n in printed[s])
    return Result(
        verdict(same == sum(map(len, printed.values()))),
        "searched",
        f"The pinned search gives {same} of {points}.",
        deferred=deferred,
    )
