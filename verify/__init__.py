"""Solving games, estimating the cost of factoring, and checking the paper."""

from .claims.runner import Outcome, verify
from .estimating import Estimate, estimate
from .solving import Solution, certify, solve
from .sweep_file import SweepRow
from .sweeping import sweep

__all__ = [
    "Estimate",
    "Outcome",
    "Solution",
    "SweepRow",
    "certify",
    "estimate",
    "solve",
    "sweep",
    "verify",
]
