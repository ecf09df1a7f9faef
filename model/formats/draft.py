"""What every reader produces, and the pieces of syntax that the formats share."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ..files import InputError, quoted
from ..game import ENDINGS, KINDS, MAX_LENGTH, Game, Kind, Move, Step
from .json_text import spelled

IDLE = "idle"
"""Stands for a step with no moves, since blank lines are skipped."""

KEYS = ("length", "pebbles", "ending", "ancilla", "sequential", "ghosts", "no-ghosts")
KIND_NAMES: dict[str, Kind] = {
    name: kind for kind in KINDS for name in (kind.lower(), kind[0].lower())
}

_HEADER = re.compile(r"([^\W\d](?:[^\W\d]|[ -])*)\s*[:=](.*)")
_MOVE_LIKE = re.compile(
    r"(?<![a-z])(?:[pug]\W?|(?:un)?peb[a-z]*\W*|gho[a-z]*\W*)\d|\w\(\s*\d", re.I
)
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass
class Draft:
    """A file's content, before the caller's flags complete its game."""

    fields: dict[str, Any] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add_step(self, step: Iterable[Move], line: int) -> None:
        self.steps.append(tuple(step))
        self.lines.append(line)

    def set_field(self, name: str, value: Any, line: int | None) -> None:
        try:
            Game(**{"length": int(name != "graph" or value is None), name: value})
        except ValueError as error:
            raise InputError(f"{error}, not {spelled(value)}", line) from None
        if self.fields.setdefault(name, value) != value:
            raise InputError(f"{name} is given twice, with different values", line)

    def read_header(self, text: str, line: int) -> bool:
        """Take a `key: value` line, if that is what `text` is."""
        match = _HEADER.fullmatch(text)
        if not match:
            return False
        key = re.sub("[ _]", "-", match[1].strip().lower())
        if key not in KEYS:
            raise unknown("header key", match[1].strip(), KEYS, line)
        value = _header_value(key, match[2].strip(), line)
        if key == "no-ghosts":
            key, value = "ghosts", not value
        self.set_field(key, value, line)
        return True

    def skip_title(self, text: str, line: int) -> bool:
        """Pass over a line of words above the content, unless it may be a mistyped part of it."""
        words = re.findall(r"[^\W\d]{2,}", text.lower())
        if not words or self.fields or self.steps or _MOVE_LIKE.search(text):
            return False
        if difflib.get_close_matches(words[0], (*KEYS, IDLE), cutoff=0.8) or IDLE in words:
            return False
        self.notes.append(f"line {line} was skipped as a title: {quoted(text)}")
        return True


def unknown(what: str, word: object, known: Iterable[str], line: int | None) -> InputError:
    """An error for a word that is not among the known ones, with the nearest as a suggestion."""
    known = list(known)
    close = difflib.get_close_matches(str(word)[:40].lower(), known, n=1)
    hint = f"did you mean {close[0]!r}?" if close else f"expected one of {', '.join(known)}"
    return InputError(f"unknown {what} {quoted(word)}; {hint}", line)


def whole_number(text: str, what: str, line: int | None) -> int:
    """A number within the site limit. A spreadsheet's `3.0` is 3; `1.000` is ambiguous."""
    match = re.fullmatch(r"\+?([0-9]+)(?:[.,]00?)?", text.strip())
    if not match:
        raise InputError(f"{what} must be a whole number in plain digits, not {quoted(text)}", line)
    if len(match[1]) > 20 or int(match[1]) > MAX_LENGTH:
        raise InputError(f"{what} {quoted(text)} is over the limit of {MAX_LENGTH:,}", line)
    return int(match[1])


def ancilla_list(text: str, line: int | None = None) -> tuple[int, ...]:
    entries = re.split(r"[,;]|(?<=[0-9])\s+(?=[0-9])", text.strip("[]() "))
    return tuple(whole_number(entry, "an ancilla entry", line) for entry in entries)


def short_name(move: Move) -> str:
    return f"{move.kind[0]}{move.site}"


def header_lines(game: Game) -> list[str]:
    """The lines from which `Draft.read_header` rebuilds this game."""
    lines = [f"length: {game.length}"]
    if game.pebbles is not None:
        lines.append(f"pebbles: {game.pebbles}")
    lines.append(f"ending: {game.ending}")
    if game.ancilla != (0,):
        lines.append(f"ancilla: {','.join(map(str, game.ancilla))}")
    if game.sequential:
        lines.append("sequential: true")
    if not game.ghosts:
        lines.append("ghosts: false")
    return lines


def _header_value(key: str, text: str, line: int) -> Any:
    if key in ("length", "pebbles"):
        return whole_number(text, key, line)
    if key == "ancilla":
        return ancilla_list(text, line)
    choices = {ending: ending for ending in ENDINGS} if key == "ending" else _TRUTH
    if text.lower() not in choices:
        raise unknown(f"value for {key}", text, choices, line)
    return choices[text.lower()]
