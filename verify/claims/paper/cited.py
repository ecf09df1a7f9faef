"""What the paper takes from other work, or only sketches."""

from ..claim import unchecked

_CITED = "A result cited from elsewhere."

unchecked(
    "table-1",
    "Table 1",
    "Asymptotic costs of pebbling a line.",
    "Results cited from elsewhere, but for the last row, which is theorem-2.12.",
)
unchecked(
    "powers-of-two",
    "Sections 1.1.1 and 2.3",
    "Markers at powers of two give depth 2ℓ with about 3 log ℓ pebbles.",
    "A sketch, with no exact algorithm or bound. Theorem 2.12 supersedes it.",
)
unchecked(
    "theorem-2.9",
    "Theorem 2.9",
    "Bounds for sequential spooky pebbling.",
    f"{_CITED} Its last sentence has n for ℓ.",
)
unchecked("theorem-2.10", "Theorem 2.10", "Bounds for parallel pebbling without ghosts.", _CITED)
unchecked(
    "corollary-2.11",
    "Corollary 2.11",
    "Linear depth needs Ω(log ℓ) pebbles.",
    "Asymptotic, with unstated constants, and it rests on the cited Theorem 2.9.",
)
unchecked(
    "appendix-e",
    "Appendix E",
    "The Fibonacci circuit can be parallelised to the stated depth, count and space.",
    "It modifies a circuit in a cited paper, which is not modelled here. Its formulas are "
    "evaluated in table-4-costs.",
)
