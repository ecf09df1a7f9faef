"""Solving a game and writing its certificate."""

from collections.abc import Iterator

from ..model import Game
from ..model.files import PathLike
from ..smt import LimitReached, Limits
from ..smt.supervision.limits import DEFAULT_LIMITS, supervised
from .solving import Solution, solve


def certify(
    game: Game,
    folder: PathLike,
    *,
    least_cost: bool = False,
    limits: Limits | None = DEFAULT_LIMITS,
) -> Solution:
    """Solve a game and write its certificate. An infeasible game has none, and nothing is written.

    At a limit, LimitReached is raised and nothing is written.
    """
    from ..smt.certificates.making import require_vacant, save

    require_vacant(folder)
    [(solution, files)] = supervised(limits, certified, game, least_cost)
    if files:
        save(files, folder)
    return solution


def certified(game: Game, least_cost: bool) -> Iterator[tuple[Solution, dict[str, bytes]]]:
    """The optimum and its certificate's files, as work for `supervised`."""
    from ..smt.certificates.making import certificate_files

    solution = solve(game, least_cost=least_cost, limits=None)
    if solution.stopped:
        raise LimitReached(solution.stopped)
    yield solution, certificate_files(solution.schedule, least_cost) if solution.schedule else {}
