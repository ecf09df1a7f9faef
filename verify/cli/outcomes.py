"""The outcomes of `verify`, laid out for a terminal as narrow as 80 columns."""

import shutil
from collections.abc import Iterable, Sequence
from textwrap import wrap
from typing import Any

from ..claims.claim import Table
from ..claims.overview import overview
from ..claims.report import CORRECTED
from ..claims.runner import Outcome
from .terminal import columns

MAX_WIDTH = 100


def summary(outcomes: Sequence[Outcome]) -> list[str]:
    """In the report's order."""
    view = overview(outcomes)

    def headlines(chosen: Iterable[Outcome]) -> list[str]:
        return _items(f"{outcome.where}: {outcome.result.headline}" for outcome in chosen)

    tables = {title: o.result.table for o in view.substantive if (title := CORRECTED.get(o.id))}
    sections = {
        "Not as recorded": _items(map(str, view.differing)),
        "The finding": headlines(view.substantive),
        **{f"{title}, printed → corrected": _table(t) for title, t in tables.items() if t},
        "What stands": headlines(view.standing),
        "Improvements, which are not errors": _items(view.improvements),
        "Errata": _items(f"{e.place}: {e.printed} → {e.correction}" for _, e in view.errata),
    }
    lines = [line for title, body in sections.items() if body for line in (title, *body, "")]
    closing = f"{view.tally}. For one claim's details: pebblecheck verify CLAIM; --list names them."
    if view.deferred:
        closing += f" {len(view.deferred)} of them have more to check; see --full."
    return lines + wrap(closing, _width())


def details(outcomes: Sequence[Outcome]) -> list[str]:
    lines = []
    for outcome in outcomes:
        result = outcome.result
        lines += ["", str(outcome)]
        lines += _items([f"{outcome.where}: {outcome.statement}", result.finding], hang=0)
        lines += _table(result.table) if result.table else []
        for label, items in (
            ("follows from", filter(None, [result.follows])),
            ("assumes", result.assumes),
            ("erratum", (f"{e.place}: {e.printed} → {e.correction}" for e in result.errata)),
            ("improvement", result.improvements),
            ("not done in this run", result.deferred),
        ):
            lines += _items(f"{label}: {item}" for item in items)
    return lines[1:]


def _width() -> int:
    return max(40, min(shutil.get_terminal_size((80, 0)).columns, MAX_WIDTH))


def _items(texts: Iterable[str], hang: int = 2) -> list[str]:
    layout: dict[str, Any] = {"initial_indent": "  ", "subsequent_indent": " " * (2 + hang)}
    return [
        line
        for text in texts
        for line in wrap(text.replace("**", ""), _width(), break_on_hyphens=False, **layout)
    ]


def _table(table: Table) -> list[str]:
    """In columns if they fit, as they are or turned over; otherwise a paragraph for each row."""
    rows = [table.columns, *table.rows]
    for layout in (rows, zip(*rows, strict=True)):
        lines = [f"  {line}" for line in columns(layout)]
        if max(map(len, lines)) <= _width():
            return lines
    return _items(
        "; ".join(f"{name}: {cell}" for name, cell in zip(table.columns, row, strict=True))
        for row in table.rows
    )
