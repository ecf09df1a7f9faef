"""Readers for the output of two other pebbling tools."""

import re

from ..auditor import EMPTY, GHOST, PEBBLE
from ..files import InputError, quoted
from ..game import Kind, Move
from . import json_text
from .draft import Draft, whole_number

REVPEBBLE_MOVES = re.compile(r"^[^\S\n]*v[^\S\n]+-?[0-9]", re.I | re.M)

# A ghost that vanishes is read as the Unpebble that it would take, for the auditor to reject.
_CHANGES: dict[tuple[int, int], tuple[Kind, ...]] = {
    (EMPTY, PEBBLE): ("Pebble",),
    (EMPTY, GHOST): ("Pebble", "Ghost"),
    (GHOST, PEBBLE): ("Pebble",),
    (GHOST, EMPTY): ("Unpebble",),
    (PEBBLE, EMPTY): ("Unpebble",),
    (PEBBLE, GHOST): ("Ghost",),
}


def read_revpebble(text: str) -> Draft:
    """MassimoLauria/pebble: the `v` line has one move a step, 3 to pebble and -3 to unpebble."""
    draft = Draft()
    for line, raw in enumerate(text.split("\n"), 1):
        words = raw.lower().split()
        if not words or words[0] == "c" or words == ["s", "satisfiable"]:
            continue
        if words[0] == "s":
            raise InputError(f"the status {quoted(raw.strip())} comes with no schedule", line)
        if words[0] == "v":
            for word in words[1:]:
                site = whole_number(word.removeprefix("-"), "site", line)
                draft.add_step([Move("Unpebble" if word[0] == "-" else "Pebble", site)], line)
        elif not draft.skip_title(raw.strip(), line):
            raise InputError(f"expected a line that starts with c, s or v: {quoted(raw)}", line)
    return draft


def read_state_matrix(text: str) -> Draft:
    """Quist-A/spooky-pebble-game: a row a state, a column a site; 0 empty, 1 pebble, 2 ghost."""
    document = json_text.parse(text)
    rows = document.value
    if not (isinstance(rows, list) and rows and all(isinstance(row, list) for row in rows)):
        raise InputError("a state matrix must be a list of rows, each a list", 1)
    lines = document.row_lines[None]
    for number, (row, line) in enumerate(zip(rows, lines, strict=True), 1):
        if len(row) != len(rows[0]):
            raise InputError(f"row {number} has {len(row)} sites, row 1 has {len(rows[0])}", line)
        for cell in row:
            if isinstance(cell, bool) or cell not in (EMPTY, PEBBLE, GHOST):
                cause = f"row {number} has {json_text.spelled(cell)}; a site is 0, 1 or 2"
                raise InputError(cause, line)
    if any(rows[0]):
        raise InputError("row 1 must be the start, with every site 0", lines[0])
    draft = Draft()
    draft.set_field("length", len(rows[0]), lines[0])
    for before, after, line in zip(rows, rows[1:], lines[1:], strict=False):
        changes = enumerate(zip(before, after, strict=True), 1)
        moves = (Move(kind, site) for site, pair in changes for kind in _CHANGES.get(pair, ()))
        draft.add_step(moves, line)
    return draft
