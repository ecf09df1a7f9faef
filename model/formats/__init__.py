"""Schedule files: recognising, reading and writing them. See docs/formats.md."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..files import InputError, PathLike, decode, read_bytes, source_name, write_atomically
from ..game import Game, Schedule
from . import outside, table, text, versioned
from .draft import Draft, unknown

__all__: list[str] = []

READERS: dict[str, Callable[[str], Draft]] = {
    "text": text.read,
    "json": versioned.read,
    "csv": table.read,
    "revpebble": outside.read_revpebble,
    "state-matrix": outside.read_state_matrix,
}
_JSON_OPENING = re.compile(r"^[ \t]*+(\{|\[(?!\s*+[^\W\d]))", re.M)
_WRITERS = {".json": versioned.write, ".csv": table.write}
_PICTURES = (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".gif", ".eps", ".webp", ".tif", ".tiff")


@dataclass(frozen=True)
class ScheduleFile:
    """A schedule as read: `lines[i]` is where step i+1 stands, `notes` what was assumed."""

    schedule: Schedule
    format: str
    lines: Sequence[int]
    notes: tuple[str, ...]


def read_schedule(path: PathLike, format: str | None = None, **game: Any) -> ScheduleFile:
    """Read a file, or standard input for `-`. Fields of Game override the file's headers."""
    try:
        return parse_schedule(read_bytes(path), format, **game)
    except InputError as error:
        raise InputError(error.cause, error.line, source_name(path)) from None


def parse_schedule(content: str | bytes, format: str | None = None, **game: Any) -> ScheduleFile:
    """As `read_schedule`, from a file's content."""
    decoded = decode(content.encode(errors="replace") if isinstance(content, str) else content)
    format = format or _recognise(decoded)
    if format not in READERS:
        raise unknown("format", format, READERS, None)
    draft = READERS[format](decoded)
    if not draft.steps and not draft.fields:
        raise InputError("no schedule found: there are no steps and no headers")
    fields = draft.fields | game
    if "length" not in fields:
        fields["length"] = max([1, *(move.site for step in draft.steps for move in step)])
        draft.notes.append(
            f"no length was given, so the highest site, {fields['length']}, is taken"
        )
    schedule = Schedule(Game(**fields), tuple(draft.steps))
    return ScheduleFile(schedule, format, draft.lines, tuple(draft.notes))


def write_schedule(schedule: Schedule, path: PathLike) -> None:
    """Write JSON or CSV if the name ends so, and text otherwise. `-` is standard output."""
    write_atomically(path, writer(path)(schedule))


def writer(path: PathLike) -> Callable[[Schedule], str]:
    """The format that a name asks for."""
    suffix = Path(path).suffix.lower()
    if suffix in _PICTURES:
        cause = "a schedule is saved as .txt, .json or .csv; `pebblecheck plot` draws a saved one"
        raise InputError(cause, source=source_name(path))
    return _WRITERS.get(suffix, text.write)


def _recognise(content: str) -> str:
    """By content, since a name may mislead and standard input has none."""
    if opening := _JSON_OPENING.search(content):
        return "json" if opening[1] == "{" else "state-matrix"
    if table.find_heading(content):
        return "csv"
    if outside.REVPEBBLE_MOVES.search(content) or content.lstrip().startswith(("c ", "s ")):
        return "revpebble"
    return "text"
