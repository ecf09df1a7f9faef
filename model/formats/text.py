"""The text format: `key: value` headers, then one step a line."""

import re

from ..files import InputError, quoted
from ..game import Move, Schedule, Step
from .draft import IDLE, KIND_NAMES, Draft, header_lines, short_name, unknown, whole_number

_STEP_NUMBER = re.compile(r"(?:(?:step|t)[\s=]*)?([0-9]+)(?:\s*[:.),;]|\s|$)\s*", re.I)
_MOVE = re.compile(r"([A-Za-z]+)\s*(?:\(\s*([0-9]+)\s*\)|([0-9]+))(?:[\s,;]+|$)")
_PADDING = " \t,;"


def read(text: str) -> Draft:
    draft = Draft()
    numbers: list[int | None] = []
    for line, raw in enumerate(text.split("\n"), 1):
        content = raw.partition("#")[0].strip().strip(_PADDING)
        if not content:
            continue
        numbered = _STEP_NUMBER.match(content)
        if not numbered and (":" in content or "=" in content) and draft.read_header(content, line):
            if draft.steps:
                raise InputError("a header after the first step; is this two schedules?", line)
            continue
        try:
            step = read_step(content[numbered.end() :] if numbered else content, line)
        except InputError:
            if draft.skip_title(content, line):
                continue
            raise
        numbers.append(whole_number(numbered[1], "a step number", line) if numbered else None)
        _check_numbering(numbers, line)
        draft.add_step(step, line)
    return draft


def read_step(text: str, line: int) -> Step:
    """The moves of `P3 G2` or `Pebble(3), Ghost(2)`."""
    if not text:
        raise InputError(f"a step with no moves; write {IDLE!r} if that is meant", line)
    if text.lower() == IDLE:
        return ()
    moves = []
    position = 0
    while position < len(text):
        match = _MOVE.match(text, position)
        if not match:
            raise InputError(
                f"cannot read {quoted(text[position:])}; expected a move such as P3 or Pebble(3), "
                "a header such as 'length: 3', or a comment after #",
                line,
            )
        kind = KIND_NAMES.get(match[1].lower())
        if kind is None:
            raise unknown("move", match[1], KIND_NAMES, line)
        moves.append(Move(kind, whole_number(match[2] or match[3], "site", line)))
        position = match.end()
    return tuple(moves)


def write(schedule: Schedule) -> str:
    steps = [" ".join(map(short_name, step)) or IDLE for step in schedule.steps]
    return "\n".join([*header_lines(schedule.game), *steps, ""])


def _check_numbering(numbers: list[int | None], line: int) -> None:
    """A gap or a repeat could be an idle step, a lost line or one step on two lines."""
    first, last = numbers[0], numbers[-1]
    if first is None and last is None:
        return
    if first is None or last is None:
        raise InputError("some steps are numbered and some are not", line)
    expected = min(first, 1) + len(numbers) - 1
    if last != expected:
        raise InputError(f"step number {last} where {expected} was expected", line)
