"""Running claims, and comparing their outcomes with the recorded ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from ...model.formats.draft import unknown
from ...smt import LimitReached, Limits
from ...smt.supervision.limits import DEFAULT_LIMITS, supervised
from . import paper
from .claim import REGISTRY, Claim, Result
from .published import data_rows


@dataclass(frozen=True)
class Outcome:
    """A claim as checked. `as_recorded` is False if the check broke or came out otherwise."""

    id: str
    where: str
    statement: str
    result: Result
    as_recorded: bool

    @property
    def verdict(self) -> str:
        return self.result.verdict

    @property
    def evidence(self) -> str | None:
        return self.result.evidence


@cache
def recorded() -> dict[str, tuple[str, str | None]]:
    """Each claim's expected verdict and evidence, in the paper's order."""
    return {
        row["id"]: (row["verdict"], row["evidence"] or None) for row in data_rows("recorded.csv")
    }


def claims() -> dict[str, Claim]:
    """Those that are recorded, in that order, then any that are not recorded yet."""
    for part in iter_modules(paper.__path__):
        import_module(f"{paper.__name__}.{part.name}")
    return {id: REGISTRY[id] for id in (*recorded(), *REGISTRY)}


def select(ids: Sequence[str]) -> list[str]:
    """The given ids without repeats, or all of them for none."""
    for id in ids:
        if id not in recorded() and id not in claims():
            raise unknown("claim", id, recorded(), None)
    return list(dict.fromkeys(ids or recorded()))


def verify(
    *ids: str, full: bool = False, limits: Limits | None = DEFAULT_LIMITS
) -> Iterator[Outcome]:
    """Check the named claims, or all. `full` recomputes every lower bound."""
    return supervised(limits, _outcomes, select(ids), full)


def _outcomes(ids: Sequence[str], full: bool) -> Iterator[Outcome]:
    for claim in map(claims().__getitem__, ids):
        try:
            result = claim.check(full)
            as_recorded = (result.verdict, result.evidence) == recorded().get(claim.id)
        except (MemoryError, LimitReached):
            raise
        except Exception as error:
            result = Result("unchecked", None, f"The check broke: {type(error).__name__}: {error}")
            as_recorded = False
        yield Outcome(claim.id, claim.where, claim.statement, result, as_recorded)
