"""The game, the auditor, schedule files and the paper's construction."""

from .auditor import Audit, Violation, audit
from .construction import construct
from .files import InputError
from .formats import ScheduleFile, parse_schedule, read_schedule, write_schedule
from .game import Game, Move, Schedule

__all__ = [
    "Audit",
    "Game",
    "InputError",
    "Move",
    "Schedule",
    "ScheduleFile",
    "Violation",
    "audit",
    "construct",
    "parse_schedule",
    "read_schedule",
    "write_schedule",
]
