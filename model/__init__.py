"""The game, the auditor, schedule files and the paper's construction."""

from .auditor import Audit, Violation, audit
from .circuits import parse_graph, read_graph
from .construction import construct
from .explaining import assert_legal
from .files import InputError
from .formats import ScheduleFile, parse_schedule, read_schedule, write_schedule
from .game import Game, Move, Schedule
from .graph import Graph

__all__ = [
    "Audit",
    "Game",
    "Graph",
    "InputError",
    "Move",
    "Schedule",
    "ScheduleFile",
    "Violation",
    "assert_legal",
    "audit",
    "construct",
    "parse_graph",
    "parse_schedule",
    "read_graph",
    "read_schedule",
    "write_schedule",
]
