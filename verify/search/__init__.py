"""The engines behind `solve`. Nothing here is public."""

__all__: list[str] = []
