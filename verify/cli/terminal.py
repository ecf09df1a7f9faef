"""Results go to standard output; progress and errors to standard error."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, is_dataclass
from typing import Any

YES, NO, BAD_INPUT, NO_VERDICT, INTERRUPTED = 0, 1, 2, 3, 130
LOG_SECONDS = 2.0


def printable(text: str) -> str:
    """Escape control characters, so that a file's name or content cannot drive the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def say(*lines: str) -> None:
    print(*map(printable, lines), sep="\n", flush=True)


def warn(message: str) -> None:
    print(printable(f"pebblecheck: {message}"), file=sys.stderr, flush=True)


def say_json(content: dict[str, Any]) -> None:
    def plain(value: Any) -> Any:
        return asdict(value) if is_dataclass(value) and not isinstance(value, type) else str(value)

    print(json.dumps(content, default=plain), flush=True)


def columns(rows: Iterable[Sequence[object]]) -> list[str]:
    cells = [[str(cell).replace("**", "") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


@contextmanager
def activity(first: str) -> Iterator[Callable[[str], None]]:
    """Show progress: a spinner on a terminal, and elsewhere a line every few seconds."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        layout = (
            SpinnerColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False),
        )
        with Progress(
            *layout, console=Console(stderr=True), transient=True, redirect_stdout=False
        ) as bar:
            task = bar.add_task(printable(first))
            yield lambda text: bar.update(task, description=printable(text))
        return
    started = shown = time.monotonic()

    def log(text: str) -> None:
        nonlocal shown
        if time.monotonic() - shown >= LOG_SECONDS:
            shown = time.monotonic()
            warn(f"[{shown - started:.0f} s] {text}")

    yield log
