"""Pictures, drawn with matplotlib."""

import io
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, NullFormatter, ScalarFormatter

from ...model import Schedule, audit
from ...model.factoring.baselines import SHOR_WINDOW
from ...model.factoring.parameters import qubits_per_bit
from ...model.files import write_atomically
from ..catalogue.witnesses import PEBBLES, witness
from ..claims import published, searches
from ..claims.published import row_game
from .timeline import caption, timeline

INK, MIST, ALARM, GREY, GREEN = "#0b4f8a", "#cfe0ee", "#d55e00", "#777777", "#009e73"
MAX_CELLS = 1000

_TIMELESS = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def save(figure: Figure, path: str) -> None:
    format, content = Path(path).suffix.lower()[1:], io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "pebblecheck"}):
        figure.savefig(content, format=format, dpi=130, metadata=_TIMELESS[format])
    write_atomically(path, content.getvalue())


def schedules(*titled: tuple[str, Schedule]) -> Figure:
    """Space-time diagrams side by side, each above its space per step."""
    figure = Figure(figsize=(4 + 4 * len(titled), 5), layout="constrained")
    axes: Any = figure.subplots(
        2, len(titled), squeeze=False, sharex=True, sharey="row", height_ratios=(4, 1)
    )
    for (title, schedule), board, space in zip(titled, axes[0], axes[1], strict=True):
        _draw_schedule(title, schedule, board, space)
    steps_drawn = max(1, *(min(len(s.steps), audit(s).depth + 1) for _, s in titled))
    axes[0, 0].set(ylabel="site", xlim=(0.5, steps_drawn + 0.5))
    axes[1, 0].set(ylabel="space")
    keys: list[Any] = [Patch(color=INK, label="pebble"), Patch(color=MIST, label="ghost")]
    if any(schedule.game.pebbles is not None for _, schedule in titled):
        keys.append(Line2D([], [], color=GREY, linestyle="--", label="space limit"))
    if not all(audit(schedule).legal for _, schedule in titled):
        keys.append(Line2D([], [], color=ALARM, marker="X", linestyle="", label="violation"))
    figure.legend(handles=keys, loc="outside lower center", ncols=4, frameon=False)
    return figure


def _draw_schedule(title: str, schedule: Schedule, board: Any, space: Any) -> None:
    view, game = timeline(schedule, MAX_CELLS, MAX_CELLS), schedule.game
    edges = [0.5 + row * view.steps_per_row for row in range(len(view.cells) + 1)]
    if view.cells:
        board.imshow(
            list(zip(*view.cells, strict=True)),
            cmap=ListedColormap(["white", INK, MIST]),
            vmin=0,
            vmax=2,
            origin="lower",
            aspect="auto",
            interpolation="antialiased",
            interpolation_stage="rgba",
            extent=(0.5, edges[-1], 0.5, 0.5 + len(view.cells[0]) * view.sites_per_column),
        )
        space.stairs(view.space, edges, fill=True, color=INK)
    if broken := view.result.violation:
        site = min(max(broken.site, 1), game.length)
        board.plot(broken.step, site, "X", color=ALARM, markersize=13, mec="white", clip_on=False)
    if game.pebbles is not None:
        space.axhline(game.pebbles, color=GREY, linestyle="--")
    board.set_title(f"{title}\n{caption(view.result)}", parse_math=False, fontsize=10)
    board.set(ylim=(0.5, game.length + 0.5))
    space.set(xlabel="step", ylim=(0, 1.15 * max(1, game.pebbles or 0, *view.space)))
    for axis, ticks in ((board.yaxis, 8), (space.yaxis, 3), (space.xaxis, 8)):
        axis.set_major_locator(MaxNLocator(ticks, integer=True, min_n_ticks=1))


def counterexample() -> Figure:
    _, true, pinned = searches.smallest_counterexamples()
    assert true.schedule and pinned.schedule
    game = f"ℓ = {true.game.length}, s = {true.game.pebbles}"
    return schedules(
        (f"{game}: the optimum", true.schedule),
        (f"{game}: the best with the frontier pinned", pinned.schedule),
    )


def figure_1() -> Figure:
    figure = Figure(figsize=(11, 4.8), layout="constrained")
    axes: Any = figure.subplots(1, 2, sharey=True)
    for bits, panel in zip((2048, 4096), axes, strict=True):
        rows = published.pebbling_rows(bits)
        for number, setting in enumerate(row for row in rows if row.pebbles == PEBBLES[0]):
            points = [
                (
                    float(qubits_per_bit(bits, setting.d, setting.log_d, s)),
                    audit(witness(row_game(setting._replace(pebbles=s)))).depth,
                )
                for s in PEBBLES
            ]
            label = None if number else "pebbling, corrected (a line for each β)"
            panel.plot(*zip(*points, strict=True), ".-", color=INK, linewidth=0.8, label=label)
        fibonacci = [row for row in published.fibonacci_rows() if row.bits == bits and row.r > 1]
        shor = [
            r
            for r in published.shor_rows()
            if (r.bits, r.window) == (bits, SHOR_WINDOW) and r.runs > 1
        ]
        for table, style, color, label in (
            (rows, "o", ALARM, "pebbling, published"),
            (fibonacci, "s", GREY, "Fibonacci, published"),
            (shor, "^:", GREEN, "Shor, published"),
        ):
            qubits, depths = [float(r.qubits) for r in table], [r.depth for r in table]
            panel.plot(qubits, depths, style, color=color, fillstyle="none", label=label)
        panel.set(title=f"n = {bits}", xlabel="qubits / n", ylim=(0, 780))
        panel.grid(alpha=0.25)
    axes[0].set(ylabel="depth of one run, in multiplications mod N")
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False
    )
    return figure


def figure_2() -> Figure:
    figure = Figure(figsize=(11, 4.8), layout="constrained")
    axes: Any = figure.subplots(1, 2, width_ratios=(2, 3))
    left, right = axes
    printed = published.figure_2_longest()
    counts, longest = list(printed), list(printed.values())
    true = [searches.longest_at_minimum_depth(pebbles, False) for pebbles in counts]
    left.plot(true, counts, ".-", color=INK, label="true")
    left.plot(longest, counts, "o", color=ALARM, fillstyle="none", markersize=9, label="published")
    left.set(xlabel="longest ℓ at depth 2ℓ-1", ylabel="pebbles s", xscale="log")
    left.set_xticks([3, 5, 10, 20, 40, 80])
    left.xaxis.set(major_formatter=ScalarFormatter(), minor_formatter=NullFormatter())
    for number, (pebbles, delays) in enumerate(published.figure_2_delays().items()):
        curve = searches.figure_2_curve(pebbles, False)
        lengths, ours, theirs = list(delays), list(curve.values()), list(delays.values())
        right.plot(lengths, ours, color=INK, label=None if number else "true")
        right.plot(lengths, theirs, "--", color=ALARM, label=None if number else "published")
        right.fill_between(lengths, ours, theirs, color=ALARM, alpha=0.15, linewidth=0)
        right.annotate(f" s={pebbles}", (lengths[-1], ours[-1]), va="center")
    right.set(xlabel="length ℓ", ylabel="least depth above 2ℓ-1", xlim=(0, 66))
    for panel in axes:
        panel.legend(frameon=False, loc="upper left")
        panel.grid(alpha=0.25)
    return figure
