"""Running a sweep's searches on a Dask cluster."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ...smt.supervision.memory import default_memory
from .tasks import Answer, Task, answers


def on_cluster(tasks: Sequence[Task], scheduler: str) -> Iterator[Answer]:
    """The scheduler gives a lost worker's task to another, and only this process writes."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        cause = 'a scheduler needs the extra "cluster": pip install ".[cluster]"'
        raise ValueError(cause) from None

    with Client(scheduler, timeout=10) as client:
        if not client.nthreads():
            logging.getLogger("pebblecheck").warning(
                "the scheduler has no workers; waiting for one"
            )
        futures = [client.submit(_on_worker, task, pure=False) for task in tasks]
        for future in as_completed(futures):
            yield from future.result()


def _on_worker(task: Task) -> list[Answer]:
    from distributed import get_worker

    worker = get_worker()
    # Its other threads are starting searches too, and see the same free memory.
    memory = task.limits.memory or default_memory() // worker.state.nthreads
    task = replace(task, limits=replace(task.limits, memory=memory))
    return list(answers(task, _Abandoned(worker.state.tasks[worker.get_current_task()])))


class _Abandoned:
    """Dask cannot stop a running task whose client has gone; it only marks it."""

    def __init__(self, task_state: Any) -> None:
        self.task_state = task_state

    def is_set(self) -> bool:
        return self.task_state.state == "cancelled"
