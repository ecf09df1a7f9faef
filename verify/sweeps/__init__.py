"""Solving many games into a file that can be resumed. Nothing here is public."""

__all__: list[str] = []
