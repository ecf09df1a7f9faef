"""The `estimate` command."""

import click

from ...smt import Limits
from .. import estimating
from ..solving import without_schedule
from . import options
from .terminal import NO, YES, activity, columns, say, say_json, warn

_OPTIMALITY = {
    "proved": "The depth is optimal.",
    "recorded": "The depth is optimal, on record: the shipped schedule was audited now, and "
    "`pebblecheck verify --full figure-1` recomputes its lower bound.",
    "upper-bound": "The depth is only an upper bound; the least is at least {}. "
    "A longer --time-limit may close the gap.",
}


@click.command()
@click.option("--bits", type=int, required=True, metavar="N", help="The size of the modulus.")
@click.option("--bkz", type=int, required=True, metavar="B", help="The BKZ block size.")
@click.option(
    "--pebbles", type=click.IntRange(0), required=True, metavar="S", help="The space limit."
)
@click.option(
    "--window",
    type=int,
    default=2,
    show_default=True,
    metavar="W",
    help="Exponent bits a multiplication.",
)
@options.limits
@options.as_json
def estimate(bits: int, bkz: int, pebbles: int, window: int, limits: Limits, as_json: bool) -> int:
    """Estimate the cost of factoring, beside the baselines.

    Depth and counts are in multiplications mod N.
    """
    try:
        with activity("searching for a schedule"):
            ours = estimating.estimate(bits, bkz, pebbles, window, limits=limits)
    except estimating.TooFewPebbles as error:
        warn(str(error))
        return NO
    if as_json:
        say_json(without_schedule(ours))
        return YES
    costs = {f"Regev, {pebbles} pebbles": ours} | {other.name: other for other in ours.baselines}
    rows = [(n, c.depth, c.per_run, c.overall, f"{c.qubits_per_bit:.1f}") for n, c in costs.items()]
    say(
        f"d = {ours.d}, m = {ours.m}, log D = {ours.log_d}, length {ours.length}",
        *columns([("", "depth", "per run", "overall", "qubits/n"), *rows]),
        _OPTIMALITY[ours.optimality].format(ours.lower_bound),
    )
    return YES
