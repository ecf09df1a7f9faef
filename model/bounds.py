"""What follows about a game from its rules alone, with no search. See docs/search.md."""

from .game import Game


def minimum_depth(game: Game) -> int:
    """Remark 2.7: no schedule is shorter, or cheaper, however many pebbles it has."""
    return 2 * game.length - (game.ending != "clean")


def capacity(game: Game) -> int:
    """The space limit as a number: no step can take more than every site and every ancilla."""
    most = game.length * (1 + max(game.ancilla))
    return most if game.pebbles is None else min(game.pebbles, most)


def too_few_pebbles(game: Game) -> bool:
    """Whether a move that every schedule makes cannot fit. With ghosts, all other games are won.

    Each site is pebbled beside its input and its ancilla. For ending keep, each site below ℓ
    is last unpebbled while ℓ holds its pebble too.
    """
    return any(
        min(site, 2) + game.ancilla_at(site) + (game.ending == "keep" and site < game.length)
        > capacity(game)
        for site in range(1, min(game.length, len(game.ancilla) + 1) + 1)
    )
