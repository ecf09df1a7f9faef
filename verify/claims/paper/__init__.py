"""The paper's claims, one module for each part of it. Nothing here is public."""

__all__: list[str] = []
