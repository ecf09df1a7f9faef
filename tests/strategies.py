from hypothesis import strategies as st
from pebblecheck.model import Game, Graph, Move, Schedule, parse_schedule

endings = st.sampled_from(["clean", "keep", "measure"])
ancillas = st.lists(st.sampled_from([0, 0, 1, 1, 2, 3]), min_size=1, max_size=4).map(tuple)
kinds = st.sampled_from(["Pebble", "Unpebble", "Ghost"])
AWKWARD_NAMES = [*"P12 \"'#,([\\=/%é|₁$:_*`", "idle", "<-", ".0", ",step,move", "node", "v 1", "//"]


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


@st.composite
def graphs(draw, sizes=(1, 5), names=None):
    """In any order of nodes. Outputs may feed other nodes, and some nodes may be of no use."""
    size = draw(st.sampled_from(range(sizes[1], sizes[0] - 1, -1)))
    order = draw(st.permutations(range(1, size + 1)))
    operands = {
        site: draw(st.lists(st.sampled_from(order[:place]), max_size=3)) if place else []
        for place, site in enumerate(order)
    }
    labels = [f"n{site}" for site in range(1, size + 1)]
    if names is not None:
        labels = draw(st.lists(names, min_size=size, max_size=size, unique=True))
    outputs = draw(st.lists(st.sampled_from(order), max_size=2))
    return Graph(labels, [operands[site] for site in sorted(operands)], outputs)


@st.composite
def graph_games(draw, sizes=(1, 5), names=None):
    """Every variant, on a graph or now and then on a line, with a tight space limit."""
    graph, rules = draw(graphs(sizes, names)), draw(st.sampled_from(["active-sets", "states"]))
    length = len(graph.names)
    graph = graph if draw(st.sampled_from([True] * 5 + [False])) else None
    endings, ancilla = ["keep", "clean"], (0,)
    if rules == "active-sets":
        ancilla = draw(st.sampled_from([(0,), (0,), (0,), (1, 0), (0, 2, 1)]))
        if not (graph and set(graph.outputs) & set().union(*graph.operands)):
            endings.append("measure")
    return Game(
        length,
        draw(st.sampled_from([3, 4, 2, 5, None, 1])),
        draw(st.sampled_from(endings)),
        ancilla,
        draw(st.booleans()),
        graph=graph,
        rules=rules,
        max_ghosts=draw(st.sampled_from([None, 0, 1, None, 2])),
    )


@st.composite
def graph_schedules(draw):
    """With names that look like the formats' own syntax."""
    names = st.lists(st.sampled_from(AWKWARD_NAMES), min_size=1, max_size=3).map("".join)
    game = draw(graph_games(names=names))
    step = st.lists(st.builds(Move, kinds, st.integers(1, game.length)), max_size=3)
    return Schedule(game, draw(st.lists(step, max_size=5)))


def schedule_of(steps, **game):
    """Steps separated by `/`."""
    return parse_schedule(steps.replace("/", "\n"), "text", **game).schedule
