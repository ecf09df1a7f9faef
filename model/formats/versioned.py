"""The versioned JSON format of a schedule."""

import json
from dataclasses import fields
from typing import Any

from ..files import InputError
from ..game import Game, Schedule
from . import json_text
from .draft import Draft, short_name, unknown
from .text import read_step

FORMAT = "pebblecheck-schedule"
VERSION = 1
KEYS = ("format", "version", "game", "steps")


def read(text: str) -> Draft:
    document = json_text.parse(text)
    content = read_envelope(document, FORMAT, VERSION, KEYS)
    draft = Draft(read_game_fields(content.get("game", {}), document.key_lines))
    steps = content.get("steps")
    if not isinstance(steps, list) or not all(isinstance(step, list) for step in steps):
        cause = '"steps" must be a list of steps, each a list such as ["P2", "G1"]'
        raise InputError(cause, document.key_lines.get("steps", 1))
    for step, line in zip(steps, document.row_lines.get("steps", []), strict=True):
        if not all(isinstance(move, str) and move.strip() for move in step):
            raise InputError(
                f'moves must be strings such as "P2", not {json_text.spelled(step)}', line
            )
        draft.add_step((move for word in step for move in read_step(word.strip(), line)), line)
    return draft


def read_envelope(
    document: json_text.Document, name: str, version: int, keys: tuple[str, ...]
) -> dict[str, Any]:
    """The top-level object of one of our JSON formats, with its version and keys checked."""
    content, lines = document.value, document.key_lines
    if not isinstance(content, dict) or content.get("format") != name:
        raise InputError(f'expected an object with "format": "{name}"', lines.get("format", 1))
    found = content.get("version")
    if type(found) is not int or not 1 <= found <= version:
        cause = (
            f"this release reads format versions up to {version}, not {json_text.spelled(found)}"
        )
        raise InputError(cause, lines.get("version", 1))
    for key in content:
        if key not in keys:
            raise unknown("key", key, keys, lines.get(key))
    return content


def read_game_fields(content: Any, lines: dict[str, int]) -> dict[str, Any]:
    if not isinstance(content, dict):
        raise InputError('"game" must be an object', lines.get("game", 1))
    names = [field.name for field in fields(Game)]
    draft = Draft()
    for name, value in content.items():
        if name not in names:
            raise unknown("game key", name, names, lines.get(name))
        draft.set_field(name, value, lines.get(name))
    return draft.fields


def write(schedule: Schedule) -> str:
    """One step a line, so that a violation can name its line."""
    steps = ",\n".join(f"    {json.dumps(list(map(short_name, s)))}" for s in schedule.steps)
    return (
        f'{{\n  "format": "{FORMAT}",\n  "version": {VERSION},\n'
        f'  "game": {json.dumps(schedule.game.to_data())},\n'
        f'  "steps": [\n{steps}\n  ]\n}}\n'
    )
