"""The encoding is what a proof cannot vouch for, so it is held against the auditor directly."""

from itertools import combinations, product

import pytest
from hypothesis import example, given, settings
from pebblecheck.model import Game, Graph, Move, Schedule, audit
from pebblecheck.model.auditor import EMPTY, GHOST, PEBBLE, Board, RuleBroken
from pebblecheck.model.game import ENDINGS, KINDS
from pebblecheck.smt.encoding import Formula, encode
from pysat.solvers import Cadical195
from strategies import games, graph_games

FORK = Graph(("b", "a", "c"), ((2,), (), (2,)))
PAIR = Graph(("a", "b"), ((), ()))


def every_step(length):
    moves = [Move(kind, site) for site in range(1, length + 1) for kind in KINDS]
    return [step for size in range(len(moves) + 1) for step in combinations(moves, size)]


def solutions(formula, variables, assumptions=()):
    """Every set of the given variables that some model makes true."""
    with Cadical195(bootstrap_with=formula.clauses) as solver:
        while solver.solve(assumptions):
            true = {literal for literal in solver.get_model() if literal in variables}
            yield true
            solver.add_clause([-v if v in true else v for v in variables])


def audited_transitions(game, state, steps):
    for step in steps:
        board = Board(game)
        board.sites[1:], board.pebbles = state, state.count(PEBBLE)
        board.ghosts = state.count(GHOST)
        try:
            board.play(step)
        except RuleBroken:
            continue
        yield frozenset(step), tuple(board.sites[1:])


def encoded_transitions(formula, state):
    start = [
        variable if holds else -variable
        for i, site in enumerate(state, 1)
        for variable, holds in (
            (formula.pebble[0, i], site == PEBBLE),
            (formula.used[0, i], site != EMPTY),
        )
    ]
    after = [(formula.pebble[1, i], formula.used[1, i]) for i in formula.sites]
    for true in solutions(
        formula, {*formula.moves.values(), *(v for pair in after for v in pair)}, start
    ):
        moves = frozenset(move for (_, move), variable in formula.moves.items() if variable in true)
        yield (
            moves,
            tuple(PEBBLE if p in true else GHOST if used in true else EMPTY for p, used in after),
        )


@settings(max_examples=60)
@given(games(lengths=(1, 3), spare=(-2, 2)))
@example(Game(4, 3, "measure", (1, 0, 0)))
@example(Game(4, 3))
@example(Game(4, None, "keep", sequential=True))
def test_the_transitions_are_exactly_the_auditors(game):
    check_transitions(game)


@settings(max_examples=50)
@given(graph_games(sizes=(2, 3)))
@example(Game(graph=FORK, pebbles=2, rules="states", max_ghosts=1))
@example(Game(graph=FORK, pebbles=3, ending="measure", ancilla=(1, 0), max_ghosts=1))
def test_the_transitions_on_a_graph_are_exactly_the_auditors(game):
    check_transitions(game)


def check_transitions(game):
    """From every state that the game's limits allow."""
    formula, steps = Formula(game, 1), every_step(game.length)
    measured = game.outputs if game.ending == "measure" else ()
    for state in product((EMPTY, PEBBLE, GHOST), repeat=game.length):
        too_full = game.pebbles is not None and state.count(PEBBLE) > game.pebbles
        too_full |= state.count(GHOST) > (game.max_ghosts or game.length)
        if not too_full and all(state[site - 1] == EMPTY for site in measured):
            assert set(encoded_transitions(formula, state)) == set(
                audited_transitions(game, state, steps)
            )


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize(
    ("length", "depth", "cost"), [(1, 0, None), (1, 4, None), (1, 4, 2), (2, 4, None), (2, 4, 3)]
)
def test_the_whole_schedules_are_exactly_the_auditors(ending, length, depth, cost):
    check_whole_schedules(Game(length, 2, ending), depth, cost)


@pytest.mark.parametrize(
    "game",
    [
        Game(graph=PAIR, ending="measure"),
        Game(graph=PAIR, pebbles=1, rules="states"),
        Game(graph=PAIR, ending="keep", rules="states", sequential=True),
        Game(graph=Graph(("b", "a"), ((2,), ()), (1, 2)), ending="keep", max_ghosts=1),
        Game(graph=Graph(("a", "b"), ((), (1,)), (1,)), rules="states"),
    ],
    ids=str,
)
def test_the_whole_schedules_on_a_graph_are_exactly_the_auditors(game):
    check_whole_schedules(game, 3, None)


def check_whole_schedules(game, depth, cost):
    length = game.length
    possible = {
        step
        for state in product(range(3), repeat=length)
        if state.count(GHOST) <= (game.max_ghosts or length)
        and state.count(PEBBLE) <= (game.pebbles or length)
        for step, _ in audited_transitions(game, state, every_step(length))
    }
    audits = {
        steps: audit(Schedule(game, tuple(map(tuple, steps))))
        for steps in product(possible, repeat=depth)
    }
    legal = {
        steps for steps, result in audits.items() if result.legal and result.cost <= (cost or 99)
    }
    formula = encode(game, depth, cost)
    assert legal == {
        tuple(
            frozenset(m for (at, m), v in formula.moves.items() if at == t and v in true)
            for t in formula.steps
        )
        for true in solutions(formula, set(formula.moves.values()))
    }


def test_a_formula_past_the_size_limit_is_refused():
    with pytest.raises(ValueError, match="limit"):
        encode(Game(10_000, 5), 20_000)
