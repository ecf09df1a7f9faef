"""The catalogue of known optima. Nothing here is public."""

__all__: list[str] = []
