from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
import z3
from pebblecheck.model import Game, audit
from pebblecheck.model.lemmas import REPLAYED, covering_r, holds, unblast_bounds
from pebblecheck.smt import LimitReached
from pebblecheck.smt.proofs import prover
from pebblecheck.smt.proofs.prover import Fact, Goal, Proof, ProofFailed, prove
from pebblecheck.verify import verify
from pebblecheck.verify.catalogue.witnesses import witness
from pebblecheck.verify.claims import published, report, runner, searches
from pebblecheck.verify.claims.claim import REGISTRY, CheckBroke, Result
from pebblecheck.verify.claims.paper import construction
from pebblecheck.verify.solving import solve_all

ROOT = Path(__file__).parent.parent


@cache
def outcome(id):
    [result] = verify(id, limits=None)
    return result


@pytest.mark.parametrize("id", runner.recorded())
def test_claim(id):
    assert outcome(id).as_recorded, outcome(id).result.finding
    assert (outcome(id).verdict, outcome(id).evidence) == runner.recorded()[id]


def test_the_report_is_current():
    fresh = report.render(list(map(outcome, runner.recorded())), False, report.PICTURES.values())
    assert (ROOT / "REPORT.md").read_text("utf-8") == fresh, (
        "run: pebblecheck verify --report REPORT.md"
    )
    assert "(ℓ=88, s=5) needs depth 410, where the paper has 465" in fresh
    assert all((ROOT / report.picture_path(name)).exists() for name in report.PICTURES.values())


def test_proofs_rest_on_other_proofs_or_on_a_named_replay():
    def depth(id, seen=()):
        assert id not in seen and outcome(id).evidence == "proved"
        assumed = outcome(id).result.assumes
        assert all(a in runner.recorded() or "resting on" in a for a in assumed)
        return 1 + max(
            (depth(a, (*seen, id)) for a in assumed if a in runner.recorded()), default=0
        )

    assert (
        max(depth(id) for id, (_, evidence) in runner.recorded().items() if evidence == "proved")
        > 3
    )


def test_every_numbered_item_of_the_paper_has_a_claim():
    numbers = {
        "definition": "2.1 2.2 2.3 2.4 2.8 2.13 2.17 3.1 3.3",
        "remark": "2.5 2.6 2.7 3.2 3.5 4.2 4.3",
        "theorem": "2.9 2.10 2.12 4.1",
        "lemma": "2.15 2.16 2.18 2.19 2.20 3.4",
        "algorithm": "1.1 2.1 2.2 2.3 4.1 4.2",
        "table": "1 2 3 4 5 6",
        "figure": "1 2-left 2-right",
        "corollary": "2.11",
        "proposition": "2.14",
        "assumption": "3.1",
        "conjecture": "3.1",
    }
    assert {f"{kind}-{n}" for kind in numbers for n in numbers[kind].split()} <= set(
        runner.claims()
    )


@pytest.mark.parametrize(
    ("id", "source", "change"),
    [
        ("table-2", "lattice_rows", {"log_cycles": 51}),
        ("table-3", "shor_rows", {"depth": 6019}),
        ("table-4-costs", "fibonacci_rows", {"m": 170}),
        ("table-5-parameters", "pebbling_rows", {"d": 95}),
        ("table-5-parameters", "pebbling_rows", {"overall": 101501}),
        ("table-5-pinned", "pebbling_rows", {"depth": 464}),
        ("table-5-pinned", "pebbling_rows", {"per_run": 499}),
    ],
)
def test_a_misprinted_cell_is_refuted(monkeypatch, id, source, change):
    rows = getattr(published, source)
    monkeypatch.setattr(
        published, source, lambda *bits: [rows(*bits)[0]._replace(**change), *rows(*bits)[1:]]
    )
    [result] = verify(id, limits=None)
    assert (result.verdict, result.as_recorded) == ("refuted", False)


def test_a_shipped_schedule_that_is_not_optimal_breaks_the_check(monkeypatch):
    game = Game(88, 5, "measure", (1, 0, 0))
    monkeypatch.setattr(searches, "witness", lambda g, pinned: witness(g, pinned or g == game))
    [result] = verify("table-5", limits=None)
    assert not result.as_recorded and "is optimal" in result.result.finding
    assert "Checks that broke" in report.render([result], False)


@pytest.mark.parametrize("pinned", [False, True])
def test_a_shipped_optimum_that_is_left_to_full(pinned):
    game = Game(79, 7, "measure", (1, 0, 0))
    best, shipped = solve_all([game], "zdd", True, pinned)[game], audit(witness(game, pinned))
    assert (best.status, best.depth, best.cost) == ("optimal", shipped.depth, shipped.cost)


def test_engines_that_disagree_break_the_check(monkeypatch):
    def astar_pins(games, engine, least_cost, pinned):
        return solve_all(games, engine, least_cost, engine == "astar")

    monkeypatch.setattr(searches, "solve_all", astar_pins)
    with pytest.raises(CheckBroke, match="zdd and astar agree"):
        searches.cross_checked([Game(12, 3)], pinned=False)


def test_a_replay_that_differs_breaks_the_check(monkeypatch):
    heavier = replace(REPLAYED, u=lambda k, t: REPLAYED.u(k, t) + (k == 20))
    monkeypatch.setattr(construction, "REPLAYED", heavier)
    [result] = verify("lemma-2.19", limits=None)
    assert not result.as_recorded and "k=20" in result.result.finding


def test_a_step_that_no_case_covers_is_rejected():
    late = REPLAYED.a(20) - 5
    assert holds(unblast_bounds(REPLAYED, 20, late, covering_r(REPLAYED, 20, late)))
    assert not holds(unblast_bounds(REPLAYED, 20, late, 99))


def test_an_error_is_text_in_the_report(monkeypatch):
    def check(_):
        return Result("refuted", "computed", "<script>\n# x")

    monkeypatch.setitem(REGISTRY, "table-2", replace(runner.claims()["table-2"], check=check))
    text = report.render(list(verify("table-2", limits=None)), False)
    assert "<script>" not in text and "\n# x" not in text


x = z3.Int("x")


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        (lambda bound: [Goal("step", [x > 0, x < 0], x > bound)], "contradict"),
        (lambda bound: [Goal("step", [x >= 0], x > bound)], "is false"),
        (lambda bound: [Goal("step", [x > 9], x > bound)], "also goes through"),
        (lambda _: [Fact("undecided by sympy", None)], "is false"),
        (lambda _: [], "also goes through"),
    ],
)
def test_the_prover_rejects(steps, cause):
    with pytest.raises(ProofFailed, match=cause):
        prove(Proof(steps, 0, 1, "with 1"))


def test_unknown_is_no_proof(monkeypatch):
    proof = Proof(lambda bound: [Goal("step", [x > 0], x * x * x > bound)], 0, 1, "with 1")
    assert prove(proof) == ["step"]
    monkeypatch.setattr(prover, "RESOURCE_LIMIT", 1)
    with pytest.raises(LimitReached):
        prove(proof)
