"""The CSV format: one move a row, in columns named step, move and site."""

import csv
import io
import re
from collections.abc import Iterator

from ..files import InputError, line_at, quoted
from ..game import Move, Schedule
from .draft import IDLE, KEYS, KIND_NAMES, Draft, header_lines, unknown, whole_number

COLUMNS = ("step", "move", "site")

_COLUMN_NAME = r"[,;\t|][^\S\n]{0,9}\"?(?:step|move|site)\b"
_HEADING = re.compile(rf"^[^#\n]{{0,500}}?{_COLUMN_NAME}.*", re.I | re.M)
_HEADER_LIKE = re.compile(rf"^\W*(?:{'|'.join(KEYS)})\W*[:=]", re.I)
_SEARCHED = 2**16


def find_heading(text: str) -> re.Match[str] | None:
    """The row of column names: the first near the top that has two of ours."""
    for row in _HEADING.finditer(text, 0, _SEARCHED):
        if len(set(re.findall("[a-z]+", row[0].lower())) & set(COLUMNS)) >= 2:
            return row
    return None


def read(text: str) -> Draft:
    heading = find_heading(text)
    if heading is None:
        raise InputError("no row names the columns step, move and site", 1)
    draft = Draft()
    _read_preamble(draft, text[: heading.start()])
    delimiter = max(",;\t|", key=heading[0].count)
    rows = _rows(text[heading.start() :], delimiter, line_at(text, heading.start()))
    line, names = next(rows, (1, []))
    names = [name.lower() for name in names]
    for column in COLUMNS:
        if names.count(column) != 1:
            raise InputError(f"expected one column {column!r} in {quoted(heading[0])}", line)
    if extra := [name for name in names if name and name not in COLUMNS]:
        draft.notes.append(f"columns ignored: {', '.join(map(quoted, extra))}")

    steps: dict[int, tuple[int, list[Move]]] = {}
    for line, cells in rows:
        if any(cells[len(names) :]):
            raise InputError("the row has more cells than there are columns", line)
        row = dict(zip(names, cells + [""] * len(names), strict=False))
        _, moves = steps.setdefault(whole_number(row["step"], "step", line), (line, []))
        name = row["move"].lower()
        if name in KIND_NAMES:
            moves.append(Move(KIND_NAMES[name], whole_number(row["site"], "site", line)))
        elif name != IDLE or row["site"]:
            raise unknown("move", row["move"], KIND_NAMES, line)
    for expected, number in enumerate(sorted(steps), 0 if 0 in steps else 1):
        line, moves = steps[number]
        if number != expected:
            cause = f"step {expected} has no row; give it the move {IDLE!r} if it is meant"
            raise InputError(cause, line)
        draft.add_step(moves, line)
    return draft


def write(schedule: Schedule) -> str:
    rows = [*(f"# {line}" for line in header_lines(schedule.game)), ",".join(COLUMNS)]
    for number, step in enumerate(schedule.steps, 1):
        rows += [f"{number},{move.kind},{move.site}" for move in step] or [f"{number},{IDLE},"]
    return "\n".join([*rows, ""])


def _read_preamble(draft: Draft, text: str) -> None:
    """Above the column names stand the game's headers, with or without `#`, and titles."""
    for line, raw in enumerate(text.split("\n"), 1):
        content = raw.replace('"', "").strip().strip(",;\t| ")
        bare = content.lstrip("# ")
        if not bare or content.lower().startswith("sep=") or draft.read_header(bare, line):
            continue
        is_comment = bare != content and not _HEADER_LIKE.search(bare)
        if not is_comment and not draft.skip_title(content, line):
            raise InputError(f"cannot read {quoted(content)} above the column names", line)


def _is_comment(cells: list[str]) -> bool:
    """A spreadsheet's error value, such as #N/A, must not hide the rest of its row."""
    return cells[0].startswith("#") and not (
        re.fullmatch(r"#[^\s\d]\S*", cells[0]) and any(cells[1:])
    )


def _rows(text: str, delimiter: str, first_line: int) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells) and not _is_comment(cells):
                yield first_line + reader.line_num - 1, cells
    except csv.Error as error:
        raise InputError(f"malformed CSV: {error}", first_line + reader.line_num - 1) from None
