"""The shipped schedules that fit a game. They are schedules only: none brings a lower bound."""

from collections.abc import Iterator
from dataclasses import replace

from ...model import Game, Schedule
from ...model.bounds import capacity
from .witnesses import shipped_games, witness


def has_optimum(game: Game, pinned: bool = False) -> bool:
    """Whether a shipped schedule is on record as this game's least in depth, and then in cost."""
    return game in shipped_games(pinned)


def schedules(game: Game, pinned: bool = False) -> Iterator[Schedule]:
    """Those made for as many of the game's pebbles as there are any for."""
    fitting = [
        other
        for other in shipped_games(pinned)
        if replace(other, pebbles=game.pebbles) == game and capacity(other) <= capacity(game)
    ]
    if fitting:
        yield Schedule(game, witness(max(fitting, key=capacity), pinned).steps)
