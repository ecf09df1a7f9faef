"""Checking the paper: its claims, their runner and the report. Nothing here is public."""

__all__: list[str] = []
