"""The abstract, the introduction and Section 4.3.1, which quote the tables."""

from collections.abc import Iterable
from math import ceil, floor

from ....model.bounds import minimum_depth
from ...catalogue.witnesses import shipped_games
from .. import published, searches
from ..claim import Result, Table, claim, span, verdict
from ..published import row_game

HEADLINE_BKZ = 160
"""The block size at which all of the headline figures stand together."""

Quote = tuple[str, str, object]
"""What is quoted, the figure printed, and the figure found."""


def _pebbling(bits: int, pebbles: int, bkz: int | None = None) -> list[published.PebblingRow]:
    return [
        r for r in published.pebbling_rows(bits) if r.pebbles == pebbles and bkz in (None, r.bkz)
    ]


def _fibonacci(bits: int, bkz: int | None = None) -> list[int]:
    return [
        r.depth
        for r in published.fibonacci_rows()
        if (r.bits, r.r) == (bits, 4) and bkz in (None, r.bkz)
    ]


def _shor(bits: int, parts: int) -> int:
    return min(row.depth for row in published.shor_rows() if (row.bits, row.parts) == (bits, parts))


def _compare(quotes: Iterable[Quote]) -> tuple[list[Quote], Table]:
    quotes = list(quotes)
    wrong = [quote for quote in quotes if quote[1] != str(quote[2])]
    return wrong, Table(("Figure", "Quoted", "Found"), quotes)


def _headline(bits: int, depth: str, fibonacci: str, shor: str) -> Result:
    [row] = _pebbling(bits, 12, HEADLINE_BKZ)
    pinned, true = (
        searches.table_optimum(row_game(row), pin, False).depth for pin in (True, False)
    )
    wrong, table = _compare(
        [
            ("pebbling, frontier pinned", depth, pinned),
            ("pebbling, true rules", depth, true),
            ("2ℓ-1", depth, minimum_depth(row_game(row))),
            ("Fibonacci, in Table 4 as printed", fibonacci, span(_fibonacci(bits, HEADLINE_BKZ))),
            ("Shor, in Table 3", shor, _shor(bits, 1)),
        ]
    )
    finding = (
        f"At β = {HEADLINE_BKZ} and s = 12, an audited schedule has depth {true}. None can be "
        "below 2ℓ-1."
    )
    return Result(
        verdict(not wrong),
        "certified",
        finding,
        table,
        headline=f"Depth {true} for {bits} bits is reached, and is optimal.",
    )


@claim(
    "abstract", "Abstract", "4096-bit integers take multiplication depth 193, against 680 and 444."
)
def _abstract(_: bool) -> Result:
    return _headline(4096, "193", "680", "444")


@claim(
    "introduction",
    "Section 1",
    "2048-bit integers take multiplication depth 157, against 580 and 230.",
)
def _introduction(_: bool) -> Result:
    return _headline(2048, "157", "580", "230")


@claim("figure-1", "Figure 1", "Pebbling beats the Fibonacci circuits in both depth and space.")
def _figure_1(full: bool) -> Result:
    points = {
        game: searches.table_optimum(game, False, full) for game in shipped_games(pinned=False)
    }
    rows = published.fibonacci_rows()
    beaten = sum(
        any(
            (ours.bits, ours.bkz) == (row.bits, row.bkz)
            and ours.qubits < row.qubits
            and points[row_game(ours)].depth < row.depth
            for ours in published.pebbling_rows()
        )
        for row in rows
    )
    lengths = sorted({game.length for game in points})
    counts = dict.fromkeys(game.pebbles for game in points)
    return Result(
        verdict(beaten == len(rows)),
        "computed",
        f"{beaten} of the {len(rows)} rows of Table 4 are beaten in both by an audited schedule "
        "for the same n and β. The figure's own points were not available; those of Tables 3-6 "
        "stand in. The table gives depth (cost) of the shipped schedules.",
        Table(
            ("s", *(f"ℓ={length}" for length in lengths)),
            [
                (s, *(f"{p.depth} ({p.cost})" for game, p in points.items() if game.pebbles == s))
                for s in counts
            ],
        ),
        deferred=() if full else (f"the points with s > {searches.QUICK_PEBBLES}",),
    )


@claim("section-4.3.1", "Section 4.3.1", "The figures that it quotes are those of Tables 3-6.")
def _section_4_3_1(_: bool) -> Result:
    def depths(bits: int, pebbles: int) -> str:
        return span(row.depth for row in _pebbling(bits, pebbles))

    def costs(bits: int) -> str:
        return span(row.per_run for row in _pebbling(bits, 12))

    qubits = [row.qubits for row in published.pebbling_rows()]
    wrong, table = _compare(
        [
            ("Fibonacci depth, n=2048", "560-620", span(_fibonacci(2048))),
            ("Fibonacci depth, n=4096", "680-740", span(_fibonacci(4096))),
            ("depth, n=2048, s=5", "396-465", depths(2048, 5)),
            ("depth, n=2048, s=7", "229-263", depths(2048, 7)),
            ("depth, n=2048, s=12", "157-175", depths(2048, 12)),
            ("depth, n=4096, s=5", "513-610", depths(4096, 5)),
            ("depth, n=4096, s=7", "286-334", depths(4096, 7)),
            ("depth, n=4096, s=8", "287", depths(4096, 8)),
            ("depth, n=4096, s=12", "187-200", depths(4096, 12)),
            ("Shor depth, n=2048", "230", _shor(2048, 1)),
            ("Shor depth, n=2048, p=5", "100", _shor(2048, 5)),
            ("Shor depth, n=4096", "444", _shor(4096, 1)),
            ("Shor depth, n=4096, p=3", "299", _shor(4096, 3)),
            ("multiplications, n=2048, s=12", "253-295", costs(2048)),
            ("multiplications, n=4096, s=12", "326-345", costs(4096)),
            (
                "Fibonacci qubits/n, at least",
                "13",
                floor(min(row.qubits for row in published.fibonacci_rows())),
            ),
            ("pebbling qubits/n", "7-15", span([floor(min(qubits)), ceil(max(qubits))])),
        ]
    )
    most = max(row.per_run for row in _pebbling(4096, 12))
    slips = "; ".join(
        f"{what} is quoted as {quoted}, and the table has {found}" for what, quoted, found in wrong
    )
    return Result(
        verdict(not wrong),
        "computed",
        f"{len(wrong)} of {len(table.rows)} differs: {slips}. The conclusion drawn from it "
        f"compares {most} with Shor's {_shor(4096, 1)}, and "
        f"{'stands' if most < _shor(4096, 1) else 'falls'}.",
        table,
    )
