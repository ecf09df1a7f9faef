"""Proofs for every size, by sympy and by induction in Z3. Nothing here is public."""

__all__: list[str] = []
