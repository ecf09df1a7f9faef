"""The `verify` command."""

from dataclasses import asdict
from pathlib import Path
from textwrap import wrap

import click

from ...model.files import write_atomically
from ...smt import Limits
from ..claims import report, runner
from ..claims.runner import Outcome
from . import options
from .terminal import NO, YES, activity, columns, say, say_json, warn


@click.command()
@click.argument("ids", nargs=-1, metavar="[CLAIM]...")
@click.option("--full", is_flag=True, help="Recompute every lower bound. This is slow.")
@click.option("--list", "only_list", is_flag=True, help="List the claims, and check none.")
@options.output("Write the report, in Markdown, here.", "--report")
@options.limits
@options.as_json
def verify(
    ids: tuple[str, ...],
    full: bool,
    only_list: bool,
    limits: Limits,
    as_json: bool,
    **paths: str | None,
) -> int:
    """Check the paper's claims, or those named.

    Exits with 0 if each comes out as recorded, refuted ones included.
    """
    chosen = runner.select(ids)
    if only_list:
        claims = list(map(runner.claims().__getitem__, chosen))
        if as_json:
            records = [{"id": c.id, "where": c.where, "statement": c.statement} for c in claims]
            say_json({"claims": records})
        else:
            say(*columns((claim.id, claim.statement) for claim in claims))
        return YES

    outcomes: list[Outcome] = []
    with activity(f"claim 1 of {len(chosen)}: {chosen[0]}") as show:
        for outcome in runner.verify(*chosen, full=full, limits=limits):
            outcomes.append(outcome)
            if len(outcomes) < len(chosen):
                show(f"claim {len(outcomes) + 1} of {len(chosen)}: {chosen[len(outcomes)]}")
    if path := paths["report"]:
        folder = Path(path).parent
        beside = [n for n in report.PICTURES.values() if (folder / report.picture_path(n)).exists()]
        write_atomically(path, report.render(outcomes, full, beside))
    if as_json:
        say_json({"full": full, "claims": [_record(outcome) for outcome in outcomes]})
    else:
        say(*(_details(outcomes) if ids else _overview(outcomes)))
    differing = [outcome for outcome in outcomes if not outcome.as_recorded]
    for outcome in differing:
        warn(f"{outcome.id} is not as recorded: {outcome.verdict}. {outcome.result.finding}")
    return NO if differing else YES


def _record(outcome: Outcome) -> dict[str, object]:
    record = asdict(outcome)
    result = record.pop("result")
    # A finding's table and headline are layout for the report, and no promise.
    return record | {
        key: value for key, value in result.items() if key not in ("table", "headline")
    }


def _overview(outcomes: list[Outcome]) -> list[str]:
    lines = [*columns((o.id, o.verdict, o.evidence or "") for o in outcomes), ""]
    for outcome in outcomes:
        if outcome.result.headline:
            lines += wrap(
                f"{outcome.where}: {outcome.result.headline}", 140, subsequent_indent="  "
            )
    lines += ["", f"{report.tally(outcomes)}. For details: pebblecheck verify CLAIM"]
    return lines + ["Some lower bounds were left to --full."] * any(
        o.result.deferred for o in outcomes
    )


def _details(outcomes: list[Outcome]) -> list[str]:
    lines = []
    for outcome in outcomes:
        result = outcome.result
        body = wrap(f"{outcome.where}: {outcome.statement}", 140) + wrap(result.finding, 140)
        body += columns([result.table.columns, *result.table.rows]) if result.table else []
        for label, items in (
            ("assumes", result.assumes),
            ("improvement", result.improvements),
            ("needs --full", result.deferred),
        ):
            body += [f"{label}: {item}" for item in items]
        evidence = f" ({result.evidence})" if result.evidence else ""
        lines += [f"{outcome.id}: {result.verdict}{evidence}", *(f"  {line}" for line in body)]
    return lines
