"""A sweep's results, as CSV or JSON Lines. The file is also its record of what is done."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, get_args

from ...model import Game, InputError
from ...model.files import PathLike, decode, quoted, read_bytes, write_atomically
from ...model.formats import json_text
from ...model.formats.draft import ancilla_list, unknown, whole_number
from ..solving import Status

_NUMBERS = ("length", "pebbles", "depth", "cost", "space", "lower_bound")
_FLAGS = ("sequential", "ghosts", "pinned", "least_cost")


@dataclass(frozen=True)
class SweepRow:
    """A Solution without its schedule. `certificate` is a folder's name, if one was made."""

    game: Game
    pinned: bool
    status: Status
    depth: int | None
    cost: int | None
    space: int | None
    lower_bound: int | None
    least_cost: bool
    engine: str | None
    stopped: str | None
    certificate: str | None


_GAME_COLUMNS = ["length", "pebbles", "ending", "ancilla", "sequential", "ghosts"]
COLUMNS = _GAME_COLUMNS + [field.name for field in fields(SweepRow)][1:]


def is_csv(path: PathLike) -> bool:
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".jsonl", ".ndjson"):
        raise InputError("a sweep's file name must end in .csv or .jsonl", source=str(path))
    return suffix == ".csv"


def render(rows: Iterable[SweepRow], as_csv: bool) -> str:
    records = [
        {name: getattr(row.game if name in _GAME_COLUMNS else row, name) for name in COLUMNS}
        for row in rows
    ]
    if not as_csv:
        return "".join(json.dumps(record) + "\n" for record in records)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([COLUMNS, *(map(_cell, record.values()) for record in records)])
    return text.getvalue()


def write(rows: Iterable[SweepRow], path: PathLike) -> None:
    write_atomically(path, render(rows, is_csv(path)))


def read(path: PathLike) -> list[SweepRow]:
    """The rows saved so far. Anything else is an error, since a rewrite would lose it."""
    records = _csv_records if is_csv(path) else _json_records
    if not Path(path).exists():
        return []
    try:
        return [_row(record, line) for line, record in records(decode(read_bytes(path)))]
    except InputError as error:
        raise InputError(f"cannot resume: {error.cause}", error.line, str(path)) from None


def _cell(value: Any) -> str:
    if isinstance(value, tuple):
        return " ".join(map(str, value))  # a spreadsheet may read 1,0 as a number
    return "" if value is None else str(value).lower()


def _csv_records(text: str) -> Iterator[tuple[int, Any]]:
    delimiter = max(",;\t|", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    names: list[str] = []
    try:
        for row in reader:
            cells, line = [cell.strip().lower() for cell in row], reader.line_num
            if not any(cells):
                continue
            if not names:
                names = cells
                while not names[-1]:
                    names.pop()
                _check_columns(names, line)
            elif len(cells) < len(names) or any(cells[len(names) :]):
                raise InputError(f"{len(cells)} cells under {len(names)} columns", line)
            else:
                named = zip(names, cells, strict=False)
                yield line, {name: _value(name, cell, line) for name, cell in named}
    except csv.Error as error:
        raise InputError(f"malformed CSV: {error}", reader.line_num) from None


def _value(name: str, cell: str, line: int) -> Any:
    if not cell:
        return None
    if name in _NUMBERS:
        return whole_number(cell, name, line)
    if name in _FLAGS:
        return {"true": True, "false": False}.get(cell, cell)
    return ancilla_list(cell, line) if name == "ancilla" else cell


def _json_records(text: str) -> Iterator[tuple[int, Any]]:
    for line, content in enumerate(text.split("\n"), 1):
        if content.strip():
            try:
                record = json_text.parse(content).value
            except InputError as error:
                raise InputError(error.cause, line) from None
            if not isinstance(record, dict):
                raise InputError("expected one object a line", line)
            _check_columns(list(record), line)
            yield line, record


def _check_columns(names: list[str], line: int) -> None:
    for name in names:
        if name not in COLUMNS:
            raise unknown("column", name, COLUMNS, line)
    for name in COLUMNS:
        if names.count(name) != 1:
            raise InputError(f"expected one column {name!r}", line)


def _row(record: dict[str, Any], line: int) -> SweepRow:
    try:
        game = Game(**{name: record.pop(name) for name in _GAME_COLUMNS})
    except ValueError as error:
        raise InputError(str(error), line) from None
    for name, value in record.items():
        if name == "status":
            fits = value in get_args(Status)
        elif name in _FLAGS:
            fits = type(value) is bool
        elif name in _NUMBERS:
            fits = value is None or type(value) is int
        else:
            fits = value is None or (
                isinstance(value, str) and value.replace("-", "").isalnum() and value[0] != "-"
            )
        if not fits:
            raise InputError(f"{quoted(value)} is not a value for {name}", line)
    return SweepRow(game, **record)
