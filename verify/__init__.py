"""Solving games, estimating the cost of factoring, and checking the paper."""

from .certifying import certify
from .claims.runner import Outcome, verify
from .estimating import Estimate, estimate
from .pictures import draw
from .solving import Solution, solve
from .sweeps.rows import SweepRow
from .sweeps.running import sweep

__all__ = [
    "Estimate",
    "Outcome",
    "Solution",
    "SweepRow",
    "certify",
    "draw",
    "estimate",
    "solve",
    "sweep",
    "verify",
]
