"""The `audit` command."""

from dataclasses import asdict, replace
from typing import Any

import click

from ... import model
from ...model import Audit, InputError, ScheduleFile, Violation
from ...model.bounds import minimum_depth
from ...model.files import source_name
from ...smt import Limits
from .. import Solution
from . import game_options, options
from .searching import watched_solve
from .terminal import BAD_INPUT, NO, NO_VERDICT, YES, columns, say, say_json, warn


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@game_options.game(required=False)
@game_options.file_format
@click.option("--optimal", is_flag=True, help="Also find how far the depth is from the least.")
@options.output("Convert the schedule to this .txt, .json or .csv file.")
@options.limits
@options.as_json
def audit(
    files: tuple[str, ...],
    fields: dict[str, Any],
    format: str | None,
    optimal: bool,
    output: str | None,
    limits: Limits,
    as_json: bool,
) -> int:
    """Replay schedules against the rules.

    FILE may be - for standard input. Flags override a file's headers. With --json, each file
    gets one line.
    """
    if output and len(files) > 1:
        raise click.UsageError("--output converts one file at a time")
    codes = set()
    for path in files:
        try:
            file = model.read_schedule(path, format, **fields)
        except InputError as error:
            warn(str(error))
            codes.add(BAD_INPUT)
            continue
        result = model.audit(file.schedule)
        if output:
            model.write_schedule(file.schedule, output)
        best = _least(file, result, limits) if optimal and result.legal else None
        if as_json:
            say_json({"file": path} | _record(file, result, best))
        else:
            say(*_lines(source_name(path), file, result, best))
        codes.add(
            NO if not result.legal else NO_VERDICT if best and _gap(result, best) is None else YES
        )
    return next(code for code in (BAD_INPUT, NO, NO_VERDICT, YES) if code in codes)


def _least(file: ScheduleFile, result: Audit, limits: Limits) -> Solution:
    """With no space limit given, the schedule is held against those of its own space."""
    game = file.schedule.game
    game = replace(game, pebbles=result.space) if game.pebbles is None else game
    if result.depth == minimum_depth(game):
        return Solution(game, lower_bound=result.depth)
    best = watched_solve(game, limits)
    if best.stopped == "interrupt":
        raise KeyboardInterrupt
    return best


def _gap(result: Audit, best: Solution) -> int | None:
    """The steps above the least depth, if that is known."""
    least = min(result.depth, best.depth or result.depth)
    return result.depth - least if least == best.lower_bound else None


def _line(file: ScheduleFile, violation: Violation) -> int | None:
    return file.lines[violation.step - 1] if violation.step else None


def _record(file: ScheduleFile, result: Audit, best: Solution | None) -> dict[str, Any]:
    record = {
        "legal": result.legal,
        "game": file.schedule.game,
        "format": file.format,
        "notes": file.notes,
    }
    if broken := result.violation:
        place = {"line": _line(file, broken), "move": broken.move and str(broken.move)}
        return record | {"violation": asdict(broken) | place | {"definition": broken.definition}}
    record |= {key: getattr(result, key) for key in ("depth", "cost", "space", "space_per_step")}
    if best:
        gap = _gap(result, best)
        record |= {
            "optimal": None if gap is None else not gap,
            "gap": gap,
            "lower_bound": best.lower_bound,
        }
    return record


def _lines(name: str, file: ScheduleFile, result: Audit, best: Solution | None) -> list[str]:
    details = [f"game: {file.schedule.game}", *(f"note: {note}" for note in file.notes)]
    if broken := result.violation:
        where = f"step {broken.step}, line {_line(file, broken)}" if broken.step else "the start"
        verdict = f"illegal at {where}: {broken.message}"
        details += [f"rule: {broken.rule} ({broken.definition})", *_board(broken)]
    else:
        verdict = f"legal; depth {result.depth}, cost {result.cost}, space {result.space}"
    if best:
        gap, within = _gap(result, best), f"with {best.game.pebbles} pebbles"
        if gap is None:
            most = min(result.depth, best.depth or result.depth)
            details.append(
                f"least depth {within}: from {best.lower_bound} to {most} ({best.stopped} limit)"
            )
        else:
            details.append(
                f"least depth {within}: {best.lower_bound}; this is "
                f"{f'{gap} more' if gap else 'optimal'}"
            )
    return [f"{name}: {verdict}", *(f"  {line}" for line in details)]


def _board(broken: Violation) -> list[str]:
    sites = range(broken.board_start, broken.board_start + len(broken.board))
    rows = [
        ("site:", *sites, ""),
        ("board:", *broken.board, "(o pebble, ~ ghost, . empty)"),
        ("", *("^" if site == broken.site else "" for site in sites), ""),
    ]
    return [line for line in columns(rows) if line]
