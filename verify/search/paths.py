"""Single steps of the normal form in plain Python, to turn a search's states into a schedule."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from ...model import Game, Move, Schedule
from .normal_form import Course, spine, with_ghosts

Pebbles = tuple[int, ...]
State = tuple[int, Pebbles]
"""A stage and its pebbles, highest site first."""


def successors(course: Course, state: State) -> Iterator[tuple[State, Pebbles]]:
    """Each state one step on, with the sites that retreat on the way."""
    stage, pebbles = state
    here, game = course.stages[stage], course.rules
    most = 1 if game.sequential else len(pebbles) + 1

    def below(sites: Pebbles, read: int, room: int, most: int) -> list[tuple[Pebbles, Pebbles]]:
        held = (read,) if read else ()
        sites = sites[1:] if sites[:1] == held else sites
        room -= len(held)
        if room < 0 or most < 0:
            return []
        if not sites:
            return [(held, ())]
        site, left = sites[0], room - 1 - game.ancilla_at(sites[0])
        return [(held + after, moved) for after, moved in below(sites, site, room, most)] + [
            (held + after, (site, *moved))
            for after, moved in below(sites[1:], site - 1, left, most - 1)
        ]

    top = (here.site,) if here.stays else ()
    others = tuple(site for site in pebbles if site != here.site)
    for after, retreats in below(others, here.site - 1, here.lead_room, most - 1):
        yield (stage + 1, top + after), retreats
    for after, retreats in below(pebbles, here.frozen, here.wait_room, most):
        yield (stage, after), retreats


def walk_back(
    course: Course, delay: int, end: State, reached: Callable[[int, State], bool]
) -> list[State]:
    """A path from the start to `end` through states that `reached(delay, state)` vouches for."""
    path = [end]
    while path[-1][0]:
        stage = path[-1][0]
        before = next(
            state
            for state in _candidates(course, path[-1], waiting=delay > 0)
            if reached(delay - (state[0] == stage), state)
            and any(after == path[-1] for after, _ in successors(course, state))
        )
        delay -= before[0] == stage
        path.append(before)
    return path[::-1]


def to_schedule(course: Course, game: Game, path: Sequence[State]) -> Schedule:
    """The schedule of a path, in forward time, opened by a straight run for the leads left."""
    leads = spine(game)
    steps = []
    for before, after in pairwise(path):
        retreats = min((r for state, r in successors(course, before) if state == after), key=len)
        steps.append([*leads[before[0] : after[0]], *(Move("Pebble", site) for site in retreats)])
    steps += [[lead] for lead in leads[path[-1][0] :]]
    return with_ghosts(game, steps[::-1])


def _candidates(course: Course, state: State, waiting: bool) -> Iterator[State]:
    """A superset of the states one step before: each pebble stayed, or came from above."""
    stage, pebbles = state

    def origins(sites: Pebbles, spare: int) -> Iterator[Pebbles]:
        if not sites:
            yield from ((), (1,)) if spare > 0 else ((),)
            return
        site = sites[0]
        yield from ((site, *rest) for rest in origins(sites[1:], spare))
        if spare > 0:
            for rest in origins(sites[1:], spare - 1):
                yield from ((site + 1, *rest), (site + 1, site, *rest))

    last = course.stages[stage - 1]
    below = tuple(site for site in pebbles if site < last.site - 1)
    top = (last.site,) if last.frozen == last.site else ()
    for rest in origins(below, last.lead_room - len(below) - (last.site > 1)):
        yield from ((stage - 1, top + rest), (stage - 1, (*top, last.site - 1, *rest)))
    if waiting and stage < len(course.stages):
        for before in origins(pebbles, course.stages[stage].wait_room - len(pebbles)):
            yield stage, before
