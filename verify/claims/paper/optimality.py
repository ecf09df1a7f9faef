"""Section 2.4 and Appendix B: the search for optimal depths, and Figure 2."""

from ....model import Game, Schedule
from ....model.formats.draft import short_name
from ....model.game import ENDINGS
from ...certifying import certified
from ...search import engines
from ...solving import Solution, solve, updated
from .. import published, searches
from ..claim import Result, Table, claim, listed, require, verdict

SMALL_GAMES = [Game(length, pebbles) for pebbles in (2, 3, 4) for length in range(1, 9)]


def spelled(schedule: Schedule | None) -> str:
    assert schedule
    return " / ".join(" ".join(map(short_name, step)) for step in schedule.steps)


def certified_optimum(game: Game, least_cost: bool = False) -> Solution:
    """The optimum, for which a certificate has just been made and checked."""
    [(solution, files)] = certified(game, least_cost)
    require(files, f"{game} has a certificate")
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
def _small_optima(_: bool) -> Result:
    depths: dict[int | None, list[int]] = {}
    for game in SMALL_GAMES:
        depth = certified_optimum(game).depth or 0
        for engine in ("exhaustive", "z3", "astar", "zdd"):
            found = _alone(engine, game)
            require(found.settled and found.depth == depth, f"{engine} finds {depth} for {game}")
        depths.setdefault(game.pebbles, []).append(depth)
    return Result(
        verdict(all(row[-1] > 2 * len(row) for row in depths.values())),
        "certified",
        "The least depths for ending clean. The four engines agree on each, and each has a "
        "certificate, made and checked in this run.",
        Table(("s", *(f"ℓ={n}" for n in range(1, 9))), [(s, *row) for s, row in depths.items()]),
    )


@claim(
    "appendix-b",
    "Appendix B",
    "In an optimal schedule, the ghosts extend only to the highest pebble (the frontier is "
    "pinned).",
)
def _appendix_b(_: bool) -> Result:
    lost, true, pinned = searches.smallest_counterexamples()
    for best in (lost, true):
        require(certified_optimum(best.game).depth == best.depth, f"{best.game} is certified")
        literal = solve(best.game, engine="exhaustive", pin_frontier=True, limits=None)
        require(
            literal.depth == (pinned.depth if best is true else None), "the literal search agrees"
        )
    return Result(
        verdict(true.depth == pinned.depth),
        "certified",
        "Definition 2.2 lets the rightmost pebble be ghosted like any other, which frees it for "
        f"use further left. With ℓ = {true.game.length} and s = {true.game.pebbles} the least "
        f"depth is {true.depth}, and with the frontier pinned {pinned.depth}. With ℓ = "
        f"{lost.game.length} and s = {lost.game.pebbles} it is {lost.depth}, and pinned there is "
        "no schedule. These are the shortest lines of each kind, for ending clean. The optima "
        "are certified; the pinned results come from the literal search. The paper's depths "
        "still stand as upper bounds.",
        Table(
            ("Game", "Frontier", "Schedule"),
            [
                (f"`{best.game}`", frontier, f"`{spelled(best.schedule)}`")
                for best, frontier in ((lost, "free"), (true, "free"), (pinned, "pinned"))
            ],
        ),
        headline="The search takes it that the rightmost pebble is never ghosted (a *pinned "
        f"frontier*). The rules allow ghosting it, and that helps: ℓ={true.game.length}, "
        f"s={true.game.pebbles} has depth {true.depth}, not {pinned.depth}.",
    )


@claim(
    "appendix-b-other-reductions",
    "Appendix B",
    "One may open with a straight run, ghost in place of an early Unpebble, and ghost at once.",
)
def _other_reductions(_: bool) -> Result:
    games = [
        Game(length, pebbles, ending, ancilla)
        for length in (1, 4, 7)
        for pebbles in range(2, 7)
        for ending in ENDINGS
        for ancilla in ((0,), (1, 0, 0))
    ]
    literal, reduced = (
        {game: _alone(engine, game).depth for game in games} for engine in ("exhaustive", "astar")
    )
    return Result(
        verdict(literal == reduced),
        "searched",
        f"The reduced search matches the literal one on {len(games)} small games like the paper's. "
        "docs/search.md argues each reduction. The straight run is safe when no site needs more "
        "ancilla than ℓ does, as in Tables 5-6, and not for every ancilla list.",
    )


@claim("figure-2-left", "Figure 2, left", "The fewest pebbles that reach the minimum depth.")
def _figure_2_left(_: bool) -> Result:
    printed = published.figure_2_longest()
    pinned, true = (
        [searches.longest_at_minimum_depth(s, pin) for s in printed] for pin in (True, False)
    )
    return Result(
        verdict(true == list(printed.values())),
        "searched",
        "The longest line at minimum depth, for ending keep. That minimum is 2ℓ-1; the caption "
        "has 2ℓ.",
        Table(
            ("s", *map(str, printed)),
            [("published", *printed.values()), ("pinned", *pinned), ("true", *true)],
        ),
    )


@claim(
    "figure-2-right", "Figure 2, right", "The least depth for each length and number of pebbles."
)
def _figure_2_right(full: bool) -> Result:
    rows, count = [], 0
    for pebbles, printed in published.figure_2_delays().items():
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
        f"Audited schedules beat {count} of the {sum(row[1] for row in rows)} points up to ℓ = "
        f"60, on the curves s = {listed(row[0] for row in rows if row[2])}. The table gives depth "
        "above 2ℓ-1 for ending keep, published → true. Points beyond ℓ = 60 were not available.",
        Table(("s", "Points", "Beaten", "First beaten", "Last point"), rows),
        headline=f"{count} of the plotted depths up to ℓ=60 can be beaten.",
    )


@claim("figure-2-pinned", "Figure 2, right", "Its depths are the least with the frontier pinned.")
def _figure_2_pinned(full: bool) -> Result:
    printed = published.figure_2_delays()
    pinned = {s: searches.figure_2_curve(s, pinned=True, full=full) for s in printed}
    same = sum(pinned[s][n] == printed[s][n] for s in printed for n in printed[s])
    points = sum(map(len, printed.values()))
    return Result(
        verdict(same == points),
        "searched",
        f"The pinned search gives {same} of the {points} points.",
    )
