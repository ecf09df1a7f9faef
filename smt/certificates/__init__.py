"""Optimality certificates: making them, and in trusted/ checking them. Nothing here is public."""

__all__: list[str] = []
