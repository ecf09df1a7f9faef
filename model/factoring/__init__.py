"""Regev's algorithm as a pebble game: its parameters, costs and circuit. Nothing here is public."""

__all__: list[str] = []
