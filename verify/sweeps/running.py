"""Solving or certifying many games, on local processes or a Dask cluster."""

import os
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from queue import Queue
from threading import Event

from ...model import Game, audit, read_schedule
from ...model.files import PathLike
from ...smt import LimitReached, Limits, check
from ...smt.certificates.making import save
from ...smt.certificates.trusted.folder import SCHEDULE
from ...smt.supervision.limits import DEFAULT_LIMITS, Cancel, supervised
from ...smt.supervision.memory import default_memory
from ..certifying import certified
from ..search import engines
from ..solving import Solution, progress, without_schedule
from . import results
from .results import SweepRow

Answer = tuple[Solution, dict[str, bytes]]
"""A game's result, and its certificate's files if it has one."""


@dataclass(frozen=True)
class Task:
    """One search."""

    games: Sequence[Game]
    engine: str
    least_cost: bool
    pinned: bool
    certify: bool
    limits: Limits


def sweep(
    games: Iterable[Game],
    output: PathLike | None = None,
    *,
    engine: str = "auto",
    least_cost: bool = False,
    pin_frontier: bool = False,
    certificates: PathLike | None = None,
    limits: Limits = DEFAULT_LIMITS,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry: bool = False,
) -> Generator[SweepRow, None, None]:
    """Yield a row for each game: first those that `output` already has, then the rest as found.

    Each new row is saved before it is yielded. The time limit is for each search. The memory limit
    is shared among local jobs, and is for each search on a cluster. A row that was stopped at a
    limit is computed again only with `retry`.
    """
    if certificates is not None and (pin_frontier or engine != "auto"):
        raise ValueError("certificates are for the true rules, with no engine or pinned frontier")
    saved = {(row.game, row.pinned): row for row in results.read(output)} if output else {}
    certify = certificates is not None

    def keep(solution: Solution, files: dict[str, bytes]) -> SweepRow:
        name = _certificate_name(solution.game, least_cost)
        if files and certificates is not None:
            save(files, Path(certificates, name))
        certificate = name if certify and solution.status == "optimal" else None
        row = SweepRow(pinned=pin_frontier, certificate=certificate, **without_schedule(solution))
        saved[solution.game, pin_frontier] = row
        if output:
            results.write(in_order(saved.values()), output)
        return row

    todo = []
    for game in dict.fromkeys(games):
        row = saved.get((game, pin_frontier))
        name = _certificate_name(game, least_cost)
        folder = None if certificates is None else Path(certificates, name)
        if row and _is_done(row, least_cost, folder, retry):
            yield row
        elif folder and folder.is_dir():
            yield keep(_from_certificate(game, folder), {})
        else:
            todo.append(game)
    groups = [[game] for game in todo] if certify else engines.groups(todo, engine, pin_frontier)
    tasks = [Task(group, engine, least_cost, pin_frontier, certify, limits) for group in groups]
    if tasks:
        for answer in _on_cluster(tasks, scheduler) if scheduler else _locally(tasks, jobs):
            yield keep(*answer)


def in_order(rows: Iterable[SweepRow]) -> list[SweepRow]:
    return sorted(
        rows, key=lambda row: (row.pinned, row.game.ending, row.game.pebbles or 0, row.game.length)
    )


def _is_done(row: SweepRow, least_cost: bool, folder: Path | None, retry: bool) -> bool:
    if row.stopped:
        return not retry
    has_certificate = folder is None or (row.certificate == folder.name and folder.is_dir())
    return row.status == "infeasible" or (has_certificate and (row.least_cost or not least_cost))


def _certificate_name(game: Game, least_cost: bool) -> str:
    words = str(game).replace("--", "").replace(",", " ").split()
    return "-".join(words) + "-least-cost" * least_cost


def _from_certificate(game: Game, folder: Path) -> Solution:
    """A run may be killed between writing a certificate and writing its row."""
    verdict = check(folder)
    if verdict.game != game:
        raise ValueError(f"{folder} is in the way: {verdict.cause or 'it is for another game'}")
    found = audit(read_schedule(folder / SCHEDULE).schedule)
    figures = (found.depth, found.cost, found.space, found.depth, verdict.cost is not None)
    return Solution(game, "optimal", None, *figures, "certificate")


def _answers(task: Task, cancel: Cancel | None = None) -> Iterator[Answer]:
    if task.certify:
        [game] = task.games
        try:
            yield from supervised(task.limits, certified, game, task.least_cost, cancel=cancel)
        except LimitReached as stop:
            yield Solution(game, stopped=stop.limit), {}
        return
    # A planned schedule can settle a game that the engine then settles again.
    waiting = set(task.games)
    stream = progress(task.games, task.engine, task.least_cost, task.pinned, task.limits, cancel)
    for known in stream:
        if known.game in waiting and (known.settled or known.stopped):
            waiting.remove(known.game)
            yield known, {}


def _locally(tasks: Sequence[Task], jobs: int | None) -> Iterator[Answer]:
    """Each thread only watches the process that does its search."""
    jobs = min(jobs or os.cpu_count() or 1, len(tasks))
    share = (tasks[0].limits.memory or default_memory()) // jobs
    cancel = Event()
    arrivals: Queue[Answer | Exception | None] = Queue()

    def watch(task: Task) -> None:
        task = replace(task, limits=replace(task.limits, memory=share))
        try:
            for answer in _answers(task, cancel):
                arrivals.put(answer)
            arrivals.put(None)
        except Exception as error:
            arrivals.put(error)

    pool = ThreadPoolExecutor(jobs)
    try:
        for task in tasks:
            pool.submit(watch, task)
        for _ in tasks:
            while arrival := arrivals.get():
                if isinstance(arrival, Exception):
                    raise arrival
                yield arrival
    finally:
        cancel.set()
        pool.shutdown(cancel_futures=True)


def _all_answers(task: Task) -> list[Answer]:
    return list(_answers(task))


def _on_cluster(tasks: Sequence[Task], scheduler: str) -> Iterator[Answer]:
    """The scheduler gives a lost worker's task to another, and only this process writes."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        cause = 'a scheduler needs the extra "cluster": pip install ".[cluster]"'
        raise ValueError(cause) from None

    with Client(scheduler, timeout=10) as client:
        futures = [client.submit(_all_answers, task, pure=False) for task in tasks]
        for future in as_completed(futures):
            yield from future.result()
