"""Sections 4.2 and 4.3: Tables 5 and 6, and the choices behind them."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import floor

from ....model import audit
from ....model.factoring import lattice, parameters
from ...catalogue.witnesses import witness
from ...solving import solve_all
from .. import published, searches
from ..claim import Result, Table, claim, listed, require, verdict
from ..published import WINDOW, PebblingRow, row_game
from .baselines import parameters_hold

OTHER_WINDOWS = (1, 3, 4)


def _name(row: PebblingRow) -> str:
    return f"ℓ={row_game(row).length}, s={row.pebbles}"


def _setting(row: PebblingRow) -> tuple[int, int, int]:
    return row.bkz, row_game(row).length, row.pebbles


def _change(printed: int, true: int) -> str:
    return str(true) if printed == true else f"{printed} → **{true}**"


def _proved(best: searches.Optimum) -> str:
    return "depth and cost" if best.cost_proved else "depth" if best.depth_proved else "neither"


def _deferred(
    results: list[tuple[PebblingRow, searches.Optimum]], frontier: str
) -> tuple[str, ...]:
    return tuple(
        dict.fromkeys(
            f"{_name(row)}{frontier} ({'cost' if best.depth_proved else 'depth and cost'})"
            for row, best in results
            if not best.cost_proved
        )
    )


def _corrected(bits: int, full: bool) -> Result:
    rows = published.pebbling_rows(bits)
    results = [(row, searches.table_optimum(row_game(row), False, full)) for row in rows]
    require(
        all(best.depth <= row.depth for row, best in results), "every published depth is reached"
    )
    beaten = [(row, best) for row, best in results if best.depth < row.depth]
    row, best = max(results, key=lambda pair: (pair[0].depth - pair[1].depth, pair[0].depth))
    headline = (
        f"Audited schedules beat {len(beaten)} of the {len(rows)} depths. ({_name(row)}) needs "
        f"depth {best.depth}, where the paper has {row.depth}."
    )
    return Result(
        verdict(not beaten),
        "certified",
        f"{headline} The table reads printed → corrected; costs are at the corrected depth.",
        Table(
            ("β", "ℓ", "s", "Depth", "Per run", "Overall", "Qubits/n", "Proved least in this run"),
            [
                (
                    *_setting(row),
                    _change(row.depth, best.depth),
                    _change(row.per_run, best.cost),
                    _change(row.overall, best.cost * row.m),
                    row.qubits,
                    _proved(best),
                )
                for row, best in results
            ],
        ),
        improvements=tuple(
            f"n={bits}, β={row.bkz}, s={row.pebbles}: the same depth takes {best.cost} "
            f"multiplications, for the printed {row.per_run}."
            for row, best in results
            if best.depth == row.depth and best.cost < row.per_run
        ),
        deferred=_deferred(results, ""),
        headline=headline,
    )


def _pinned(bits: int, full: bool) -> Result:
    rows = published.pebbling_rows(bits)
    results = [(row, searches.table_optimum(row_game(row), True, full)) for row in rows]
    depths = sum(best.depth == row.depth for row, best in results)
    equal = sum(best.cost == row.per_run for row, best in results)
    cheaper = [(row, best) for row, best in results if best.cost < row.per_run]
    return Result(
        verdict(depths == equal + len(cheaper) == len(rows)),
        "searched",
        f"Of {len(rows)} rows, audited pinned schedules have the printed depth in {depths}. They "
        f"have the printed cost in {equal} and a lower one in {len(cheaper)}, which is no error: "
        "the paper's search minimises depth alone. This run proved "
        f"{sum(best.depth_proved for _, best in results)} of the depths and "
        f"{sum(best.cost_proved for _, best in results)} of the costs the least with the frontier "
        "pinned. The authors' code was not available, so this match is our only evidence of the "
        "cause.",
        Table(
            ("β", "ℓ", "s", "Depth, pinned", "Per run, pinned"),
            [
                (*_setting(row), _change(row.depth, best.depth), _change(row.per_run, best.cost))
                for row, best in results
            ],
        ),
        deferred=_deferred(results, ", pinned"),
    )


def _parameters(bits: int, _: bool) -> Result:
    rows, same, settings = published.pebbling_rows(bits), 0, {}
    for row in rows:
        qubits = round(parameters.qubits_per_bit(bits, row.d, row.log_d, row.pebbles), 1)
        cells = qubits == Fraction(row.qubits) and row.overall == row.per_run * row.m
        same += cells and parameters_hold(row, 2**WINDOW - 1)
        settings[row.bkz] = row, parameters.choose_for_window(bits, row.bkz, WINDOW)
    return Result(
        verdict(same == len(rows)),
        "computed",
        f"In {same} of {len(rows)} rows, d ≤ d_max = "
        f"{parameters.largest_dimension(bits, 2**WINDOW - 1)}, m ≥ d + 4, log D is the least that "
        "the bound allows (in exact interval arithmetic), and the overall count and the qubits "
        "follow.",
        Table(
            ("β", "d", "m", "log D", "ℓ", "Fewest runs at that log D"),
            [
                (bkz, row.d, row.m, best.log_d, row_game(row).length, f"{best.m} (d={best.d})")
                for bkz, (row, best) in settings.items()
            ],
        ),
        improvements=tuple(
            f"n={bits}, β={bkz}: {best.m} runs (d={best.d}) reach the same log D as the printed "
            f"{row.m}."
            for bkz, (row, best) in settings.items()
            if best.m < row.m
        ),
    )


for _number, _bits in ((5, 2048), (6, 4096)):
    for _suffix, _statement, _check in (
        ("", f"The depths for n = {_bits} are optimal.", _corrected),
        (
            "-pinned",
            "With the frontier pinned, its depths are optimal and its costs reached.",
            _pinned,
        ),
        ("-parameters", "Its d, m, log D, overall counts and qubits.", _parameters),
    ):
        claim(f"table-{_number}{_suffix}", f"Table {_number}", _statement)(partial(_check, _bits))


@claim(
    "remark-4.2",
    "Remark 4.2",
    "Without its lower-order terms, the bound on log D falls from 44 to 26.",
)
def _remark_4_2(_: bool) -> Result:
    bits, block_size, d, m = 2048, 200, 222, 303
    whole = parameters.required_log_d(bits, block_size, d, m)
    coarse = {
        floor(2 * (m + d) * log_delta + Fraction(bits, d) + Fraction(bits, m)) + 1
        for log_delta in lattice.log_root_hermite(block_size)
    }
    finding = f"The least log D is {whole}, and {listed(coarse)} without those terms."
    return Result(verdict((whole, coarse) == (44, {26})), "computed", finding)


@claim(
    "remark-4.3",
    "Remark 4.3",
    "No schedule exists below s = 4, and at s = 4 depth is in the thousands.",
)
def _remark_4_3(_: bool) -> Result:
    lines = sorted(
        {replace(row_game(row), pebbles=3) for row in published.pebbling_rows()},
        key=lambda g: g.length,
    )
    games = [replace(line, pebbles=pebbles) for pebbles in (3, 4) for line in lines]
    true, pinned = (solve_all(games, "astar", pinned=pin) for pin in (False, True))
    three, four = games[0], games[len(lines)]
    require(all(pinned[line].status == "infeasible" for line in lines), "s=3 is lost when pinned")
    require(
        all((pinned[game].depth or 0) > 1000 for game in games[len(lines) :]),
        "s=4 is slow when pinned",
    )
    return Result(
        verdict(all(true[line].status == "infeasible" for line in lines)),
        "searched",
        f"Both hold only with the frontier pinned. At ℓ = {three.length}, s = 3 has depth "
        f"{true[three].depth}, and at s = 4 the depth falls from {pinned[four].depth} to "
        f"{true[four].depth}.",
        Table(
            ("ℓ", *(str(line.length) for line in lines)),
            [
                (
                    f"s={pebbles}, {name}",
                    *(best[game].depth or "none" for game in games if game.pebbles == pebbles),
                )
                for pebbles in (3, 4)
                for name, best in (("pinned", pinned), ("true", true))
            ],
        ),
    )


@claim(
    "remark-4.3-twelve", "Remark 4.3", "Twelve pebbles reach the minimum depth in most settings."
)
def _twelve_pebbles(full: bool) -> Result:
    rows = [row._replace(pebbles=12) for row in published.pebbling_rows() if row.pebbles == 5]
    results = [(row, searches.table_optimum(row_game(row), False, full)) for row in rows]
    reaching = sum(best.depth == 2 * row_game(row).length - 1 for row, best in results)
    row, best = max(results, key=lambda pair: pair[0].log_d)
    least = "both proved least" if best.cost_proved else "audited; `--full` proves both least"
    return Result(
        verdict(2 * reaching > len(rows)),
        "certified",
        f"Audited schedules reach it in {reaching} of {len(rows)}. With the last site measured, "
        "that minimum is 2ℓ-1; the remark has 2ℓ.",
        improvements=(
            f"n={row.bits}, β={row.bkz}, s=12, which the paper could not compute: depth "
            f"{best.depth} with {best.cost} multiplications ({least}).",
        ),
        deferred=_deferred([(row, best)], ""),
    )


@claim("window-2", "Section 4.3", "The window w = 2 is best.")
def _window_2(full: bool) -> Result:
    counts = (5, 7, 12) if full else (5, 12)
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
            depth = audit(witness(replace(games[WINDOW], pebbles=pebbles))).depth
            for rival in (replace(games[w], pebbles=pebbles) for w in OTHER_WINDOWS):
                rivals[rival] = max(depth, rivals.get(rival, 0))
    matched = list(searches.winnable_within(rivals))
    return Result(
        verdict(not matched),
        "searched",
        f"The windows {listed(OTHER_WINDOWS)} were searched in all {len(lengths)} settings, for "
        f"s = {listed(counts)}. Of those {len(rivals)} games, {len(matched)} match the depth of "
        "w = 2. The table gives ℓ. Where the paper has w < 1, w = 1 is meant.",
        Table(("n", "β", *(f"w={w}" for w in sorted((WINDOW, *OTHER_WINDOWS)))), lengths),
        deferred=() if full else ("the other windows at s=7",),
    )
