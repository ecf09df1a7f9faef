"""Sections 4.2 and 4.3: Tables 5 and 6, and the choices behind them."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import floor

from ....model.bounds import minimum_depth
from ....model.factoring import lattice, parameters
from ...solving import solve_all
from .. import published, searches
from ..claim import Erratum, Result, Table, claim, listed, require, verdict
from ..published import WINDOW, PebblingRow, row_game
from .baselines import parameters_hold, require_same_settings

OTHER_WINDOWS = (1, 3, 4)


def _name(row: PebblingRow) -> str:
    return f"ℓ={row_game(row).length}, s={row.pebbles}"


def _setting(row: PebblingRow) -> tuple[int, int, int]:
    return row.bkz, row_game(row).length, row.pebbles


def _change(printed: int, true: int) -> str:
    return str(true) if printed == true else f"{printed} → **{true}**"


def _pebbles_left(rows: list[PebblingRow], done: list[bool]) -> str:
    return listed(sorted({row.pebbles for row, each in zip(rows, done, strict=True) if not each}))


def _corrected(bits: int, full: bool) -> Result:
    rows = published.pebbling_rows(bits)
    results = [(row, searches.shipped(row_game(row))) for row in rows]
    require(all(best.depth <= row.depth for row, best in results), "every printed depth is reached")
    certified = [searches.depth_is_certified(row_game(row), full) for row in rows]
    cheapest = all(searches.is_searched(row_game(row), False, full) for row in rows)
    beaten = [(row, best) for row, best in results if best.depth < row.depth]
    row, best = max(results, key=lambda pair: (pair[0].depth - pair[1].depth, pair[0].depth))
    headline = (
        f"Audited schedules beat {len(beaten)} of the {len(rows)} depths. ({_name(row)}) needs "
        f"depth {best.depth}, where the paper has {row.depth}."
    )
    deferred = [f"certificates for s = {_pebbles_left(rows, certified)}"] * (not all(certified))
    return Result(
        verdict(not beaten),
        "certified",
        f"{headline} This run certified {sum(certified)} of the corrected depths the least"
        + ", and its search found each cost the least at that depth" * cheapest
        + ".",
        Table(
            ("β", "ℓ", "s", "Depth", "Per run", "Overall", "Qubits/n", "Least depth"),
            [
                (
                    *_setting(row),
                    _change(row.depth, best.depth),
                    _change(row.per_run, best.cost),
                    _change(row.overall, best.cost * row.m),
                    row.qubits,
                    "certified" if checked else "in `--full`",
                )
                for (row, best), checked in zip(results, certified, strict=True)
            ],
        ),
        improvements=tuple(
            f"n={bits}, β={row.bkz}, s={row.pebbles}: the same depth takes {best.cost} "
            f"multiplications, for the printed {row.per_run}."
            for row, best in results
            if best.depth == row.depth and best.cost < row.per_run
        ),
        deferred=(*deferred, *["that the costs are the least"] * (not cheapest)),
        headline=headline,
        severity="substantive",
        follows="appendix-b",
    )


def _pinned(bits: int, full: bool) -> Result:
    rows = published.pebbling_rows(bits)
    results = [(row, searches.shipped(row_game(row), pinned=True)) for row in rows]
    least = [
        searches.is_searched(row_game(row), True, full)
        or best.depth == minimum_depth(row_game(row))
        for row, best in results
    ]
    depths = sum(best.depth == row.depth for row, best in results)
    equal = sum(best.cost == row.per_run for row, best in results)
    cheaper = sum(best.cost < row.per_run for row, best in results)
    return Result(
        verdict(depths == equal + cheaper == len(rows)),
        "searched" if all(least) else "computed",
        f"Of {len(rows)} rows, audited pinned schedules have the printed depth in {depths}, and "
        f"this run showed it the least pinned depth in {sum(least)}. They have the printed cost in "
        f"{equal} and a lower one in {cheaper}, which is no error: the paper's search minimises "
        "depth alone. We could not obtain the authors' code, so this match and Appendix B's "
        "words are our only evidence of the cause.",
        deferred=() if all(least) else (f"the searches for s = {_pebbles_left(rows, least)}",),
    )


def _parameters(bits: int, _: bool) -> Result:
    require_same_settings()
    rows, same, settings = published.pebbling_rows(bits), 0, {}
    for row in rows:
        qubits = round(parameters.qubits_per_bit(bits, row.d, row.log_d, row.pebbles), 1)
        cells = qubits == Fraction(row.qubits) and row.overall == row.per_run * row.m
        same += cells and parameters_hold(row, 2**WINDOW - 1)
        settings[row.bkz] = row, parameters.choose_for_window(bits, row.bkz, WINDOW)
    fewer = {bkz: pair for bkz, pair in settings.items() if pair[1].m < pair[0].m}
    return Result(
        verdict(same == len(rows)),
        "computed",
        f"In {same} of {len(rows)} rows, d ≤ d_max = "
        f"{parameters.largest_dimension(bits, 2**WINDOW - 1)}, m ≥ d + {parameters.EXTRA_RUNS}, "
        "log D is the least that the bound allows (in exact interval arithmetic), and the overall "
        "count and the qubits follow.",
        Table(
            ("β", "d", "m", "log D", "ℓ", "Fewest runs at that log D"),
            [
                (bkz, row.d, row.m, best.log_d, row_game(row).length, f"{best.m} (d={best.d})")
                for bkz, (row, best) in settings.items()
            ],
        ),
        improvements=(
            f"n={bits}: the same log D needs only "
            + listed(f"{best.m} runs for {row.m} (β={b})" for b, (row, best) in fewer.items())
            + ".",
        )
        * bool(fewer),
        errata=(Erratum("Tables 5-6, captions", "two sets of results", "three sets"),),
    )


for _number, _bits in ((5, 2048), (6, 4096)):
    for _suffix, _statement, _check, _shares in (
        ("", f"The depths for n = {_bits} are optimal.", _corrected, "tables"),
        (
            "-pinned",
            "With the frontier pinned, its depths are optimal and its costs reached.",
            _pinned,
            "pinned-tables",
        ),
        ("-parameters", "Its d, m, log D, overall counts and qubits.", _parameters, None),
    ):
        _register = claim(f"table-{_number}{_suffix}", f"Table {_number}", _statement, _shares)
        _register(partial(_check, _bits))


@claim(
    "remark-4.2",
    "Remark 4.2",
    "Without its lower-order terms, the bound on log D falls as printed.",
)
def _remark_4_2(_: bool) -> Result:
    printed = published.printed("costs")["remark_4_2"]
    bits, block_size, d, m = setting = tuple(printed[key] for key in ("bits", "bkz", "d", "m"))
    rows = [(row.bits, row.bkz, row.d, row.m) for row in published.fibonacci_rows()]
    require(setting in rows, "its example is a row of Table 4")
    whole = parameters.required_log_d(bits, block_size, d, m)
    coarse = {
        floor(2 * (m + d) * log_delta + Fraction(bits, d) + Fraction(bits, m)) + 1
        for log_delta in lattice.log_root_hermite(block_size)
    }
    finding = f"The least log D is {whole}, and {listed(coarse)} without those terms."
    return Result(
        verdict((whole, coarse) == (printed["whole"], {printed["coarse"]})), "computed", finding
    )


@claim(
    "remark-4.3",
    "Remark 4.3",
    "No schedule exists below s = 4, and at s = 4 depth is in the thousands.",
    "remark-4.3",
)
def _remark_4_3(full: bool) -> Result:
    fewest = published.printed("costs")["fewest_pebbles"]
    lines = sorted(set(map(row_game, published.pebbling_rows())), key=lambda game: game.length)
    lines = [game for game in lines if game.pebbles == 5][: None if full else 1]
    below, at = ([replace(line, pebbles=s) for line in lines] for s in (fewest - 1, fewest))
    true, pinned = (solve_all(below + at * full, "astar", pinned=pin) for pin in (False, True))
    require(all(pinned[game].status == "infeasible" for game in below), "pinned, fewer cannot win")
    headline = (
        f"s={fewest} is not the fewest pebbles that can win: at ℓ={lines[0].length}, "
        f"s={fewest - 1} does, in depth {true[below[0]].depth}."
    )
    finding = f"{headline} With the frontier pinned it cannot. The choice of s ≥ 5 stands."
    if full:
        require(all((pinned[game].depth or 0) > 1000 for game in at), "pinned, it takes thousands")
        finding += (
            f" At s={fewest} the depth falls from {pinned[at[0]].depth} to {true[at[0]].depth}."
        )
    rows = [
        (f"s={games[0].pebbles}, {name}", *(best[game].depth or "none" for game in games))
        for games in (below, at)[: 1 + full]
        for name, best in (("pinned", pinned), ("true", true))
    ]
    return Result(
        verdict(not any(true[game] for game in below)),
        "searched",
        finding,
        Table(("ℓ", *(str(line.length) for line in lines)), rows) if full else None,
        deferred=() if full else (f"s={fewest}, and the longer lines",),
        headline=headline,
        severity="substantive",
        follows="appendix-b",
    )


@claim(
    "remark-4.3-twelve",
    "Remark 4.3",
    "Twelve pebbles reach the minimum depth in most settings.",
    "tables",
)
def _twelve_pebbles(full: bool) -> Result:
    rows = [row._replace(pebbles=12) for row in published.pebbling_rows() if row.pebbles == 5]
    results = [(row, searches.shipped(row_game(row))) for row in rows]
    reaching = sum(best.depth == minimum_depth(row_game(row)) for row, best in results)
    row, best = max(results, key=lambda pair: pair[0].log_d)
    game = row_game(row)
    least = searches.depth_is_certified(game, full) and searches.is_searched(game, False, full)
    return Result(
        verdict(2 * reaching > len(rows)),
        "certified",
        f"Audited schedules reach it in {reaching} of {len(rows)}.",
        improvements=(
            f"n={row.bits}, β={row.bkz}, s=12, which the paper could not compute: depth "
            f"{best.depth} with {best.cost} multiplications{', both the least' * least}.",
        ),
        deferred=() if least else (f"that depth {best.depth} is the least for {_name(row)}",),
    )


@claim("window-2", "Section 4.3", "The window w = 2 is best.", "window-2")
def _window_2(full: bool) -> Result:
    counts = (5, 7, 12) if full else (12,)
    rivals, lengths = {}, []
    for row in published.pebbling_rows():
        if row.pebbles != 5:
            continue
        games = {
            w: parameters.pebble_game(
                parameters.choose_for_window(row.bits, row.bkz, w).log_d, w, None
            )
            for w in sorted((WINDOW, *OTHER_WINDOWS))
        }
        lengths.append((row.bits, row.bkz, *(game.length for game in games.values())))
        for pebbles in counts:
            depth = searches.shipped(replace(games[WINDOW], pebbles=pebbles)).depth
            for rival in (replace(games[w], pebbles=pebbles) for w in OTHER_WINDOWS):
                rivals[rival] = max(depth, rivals.get(rival, 0))
    matched = list(
        searches.winnable_within({g: d for g, d in rivals.items() if minimum_depth(g) <= d})
    )
    return Result(
        verdict(not matched),
        "searched",
        f"The windows {listed(OTHER_WINDOWS)} were searched in all {len(lengths)} settings, for "
        f"s = {listed(counts)}. Of those {len(rivals)} games, {len(matched)} match the depth of "
        "w = 2. The table gives ℓ.",
        Table(("n", "β", *(f"w={w}" for w in sorted((WINDOW, *OTHER_WINDOWS)))), lengths),
        deferred=() if full else ("s = 5 and 7",),
        errata=(Erratum("Section 4.3", "w < 1", "w = 1"),),
    )
