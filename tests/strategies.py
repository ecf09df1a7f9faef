from hypothesis import strategies as st
from pebblecheck.model import Game, Move, Schedule, parse_schedule

endings = st.sampled_from(["clean", "keep", "measure"])
ancillas = st.lists(st.sampled_from([0, 0, 1, 1, 2, 3]), min_size=1, max_size=4).map(tuple)
kinds = st.sampled_from(["Pebble", "Unpebble", "Ghost"])


@st.composite
def games(draw, lengths=(1, 7), ghosts=(True, False), spare=(-1, 3)):
    """Every field varied. Pebbles lie near the fewest that can win, so games are tight."""
    ancilla = draw(st.just((0,)) | ancillas)
    return Game(
        length=draw(st.sampled_from(range(lengths[1], lengths[0] - 1, -1))),
        pebbles=2 + max(ancilla) + draw(st.sampled_from(range(spare[1], spare[0] - 1, -1))),
        ending=draw(endings),
        ancilla=ancilla,
        sequential=draw(st.booleans()),
        ghosts=draw(st.sampled_from(ghosts)),
    )


@st.composite
def any_schedules(draw):
    """Well formed, and hardly ever legal."""
    step = st.lists(st.builds(Move, kinds, st.integers(0, 20)), max_size=3).map(tuple)
    return Schedule(draw(games()), tuple(draw(st.lists(step, max_size=8))))


def schedule_of(steps, **game):
    """Steps separated by `/`."""
    return parse_schedule(steps.replace("/", "\n"), "text", **game).schedule
