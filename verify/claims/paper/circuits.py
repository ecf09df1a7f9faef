"""Sections 1.1.2 and 4.1, and Appendix D: the pebble game as Regev's circuit."""

from ....model import Schedule, audit, construct, parse_schedule
from ....model.factoring import lattice
from ....model.factoring.circuit import Circuit, run
from ....model.factoring.parameters import pebble_game
from ....smt.proofs.factoring import LARGE_LOG_LOG_D, QUBIT_FACTOR, THEOREM_4_1
from ...catalogue.witnesses import shipped_games, witness
from ...solving import solve
from .. import published
from ..claim import Result, claim, require, verdict
from ..searches import smallest_counterexamples
from .construction import proved

SEEDS = range(20)
SAMPLED = Circuit(max_branches=256)
REPLAYED_LOG_D = range(4, 101)


def _small_table_game() -> Schedule:
    """The game of Tables 5-6 for log D = 6, whose 4096 branches can all be run."""
    schedule = solve(pebble_game(6, published.WINDOW, 4), limits=None).schedule
    assert schedule
    return schedule


@claim("algorithm-1.1", "Algorithm 1.1", "Square and multiply gives the product of a_j^z_j mod N.")
def _algorithm_1_1(_: bool) -> Result:
    outcome = run(construct(11), Circuit(window=1))
    return Result(
        verdict(outcome.valid),
        "computed",
        f"Tested on all {outcome.branches} pairs of 6-bit exponents.",
    )


@claim(
    "algorithm-1.1-invariant",
    "Section 1.1.2",
    "After round i*, the bit z_{j,i} has weight 2^(log D - i) in the exponent of x.",
)
def _algorithm_1_1_invariant(_: bool) -> Result:
    base, bits = 2, (1, 0)
    after_one_round = 1**2 * base ** bits[0]
    stated = base ** (bits[0] * 2 ** (len(bits) - 1))
    return Result(
        verdict(after_one_round == stated),
        "computed",
        f"The weight is 2^(i* - i). With a = {base}, z = 2 and log D = 2, round 1 leaves x = "
        f"{after_one_round}, not {stated}. The two agree after the last round, so the algorithm "
        "stands.",
    )


@claim(
    "theorem-4.1",
    "Theorem 4.1, Appendix D",
    "Depth 4 log D, in 1.3 (2n + S + o(n)) log log D qubits.",
)
def _theorem_4_1(_: bool) -> Result:
    for log_d in REPLAYED_LOG_D:
        schedule = construct(2 * log_d)
        moves = max(sum(move.kind != "Ghost" for move in step) for step in schedule.steps)
        allowed = QUBIT_FACTOR * lattice.log2(log_d)[0]
        require(audit(schedule).space <= 2 * allowed and moves <= allowed, f"log D = {log_d} fits")
    return proved(
        [THEOREM_4_1],
        f"The arithmetic is proved in Z3 for log log D ≥ {LARGE_LOG_LOG_D}, and the bound is "
        f"tested on audited schedules for log D = {REPLAYED_LOG_D[0]} to {REPLAYED_LOG_D[-1]}. "
        "Appendix D's 1.24 drops lower-order terms, which the theorem's 1.3 absorbs. As in the "
        "paper, the registers of z and of the result are not counted.",
        "theorem-2.12",
        "that a move is one multiplication, resting on the runs of pebbling-is-a-circuit",
    )


@claim(
    "pebbling-is-a-circuit",
    "Section 4.1",
    "A legal schedule computes the product and leaves nothing else.",
)
def _pebbling_is_a_circuit(_: bool) -> Result:
    counterexample = smallest_counterexamples()[1].schedule
    assert counterexample
    small, tables = [counterexample, _small_table_game()], list(map(witness, shipped_games(False)))
    runs = [(s, run(s, Circuit())) for s in small] + [(s, run(s, SAMPLED)) for s in tables]
    valid = all(outcome.valid and outcome.multiplications == audit(s).cost for s, outcome in runs)
    haunted = parse_schedule("P1\nP2\nU2 G1").schedule
    require(
        any(run(haunted, Circuit(), seed).phase_left for seed in SEEDS), "a ghost leaves a phase"
    )
    return Result(
        verdict(valid),
        "computed",
        f"Run mod {SAMPLED.modulus} with random Hadamard outcomes: the counterexample to Appendix "
        f"B and a small table game on every exponent, and all {len(tables)} shipped optima on "
        f"{SAMPLED.max_branches} sampled exponents. Each gives the product with every register "
        "clear, no phase, and as many multiplications as its cost. So ghosting the frontier is "
        "physically valid. A schedule that leaves a ghost does leave a phase. Algorithms 4.1 and "
        "4.2 are mended as their own claims describe.",
    )


@claim(
    "algorithm-4.1", "Algorithm 4.1", "Pebble(i) may ghost t, since Unpebble(i) repairs the phase."
)
def _algorithm_4_1(_: bool) -> Result:
    schedule = _small_table_game()
    require(
        all(run(schedule, Circuit(), seed).valid for seed in SEEDS), "the mended circuit is valid"
    )
    phases = sum(run(schedule, Circuit(ghost_last_t=True), seed).phase_left for seed in SEEDS)
    return Result(
        verdict(not phases),
        "computed",
        "Not at site ℓ. Section 4.1 measures that site as soon as it is made, so Unpebble(ℓ) "
        f"never runs and its t is never repaired. On `{schedule.game}`, {phases} of {len(SEEDS)} "
        "seeded runs end with a phase. Uncomputing t in that one move mends it, with no further "
        "multiplication mod N and no further space, so the tables stand. Two slips of index: i' "
        "starts at 0 while bits are counted from 1, and it is log D, not the last index, that w "
        "should divide.",
        headline="The temporary t of the last site is ghosted and never repaired, which leaves a "
        "phase. Uncomputing it mends this, and changes no table.",
    )


@claim("algorithm-4.2", "Algorithm 4.2", "Unpebble(i) returns t to zero.")
def _algorithm_4_2(_: bool) -> Result:
    schedule = _small_table_game()
    require(run(schedule, Circuit()).registers_clear, "the half-open window clears t")
    return Result(
        verdict(run(schedule, Circuit(closed_window=True)).registers_clear),
        "computed",
        "Its last line has the bits [i' : i'+w], one more than the [i' : i'+w) that made t. Read "
        f"so, it leaves t uncleared on `{schedule.game}`. With the half-open range the algorithm "
        "is right.",
    )
